"""What the figures of a solve's progress are called. A bilevel program's are those of an optimisation, not a game."""

from __future__ import annotations

from typing import NamedTuple

from zero_engine import Progress, StackelbergGame, analysis
from zero_gui.solving import Run


class Figure(NamedTuple):
    """A field of `Progress`, with the name and the colour of its line."""

    field: str
    name: str
    colour: str
    negated: bool = False

    def value(self, event: Progress) -> float | None:
        """The figure as it is shown, if the event has it."""
        value: float | None = getattr(event, self.field)
        return -value if self.negated and value else value


class Figures(NamedTuple):
    """The figures that share a chart."""

    title: str
    y_label: str
    lines: tuple[Figure, ...]


def bilevel_sense(run: Run) -> str | None:
    """Whether the leader of a bilevel program has "min" or "max" as its goal. None for any other game."""
    game = run.expanded
    if isinstance(game, StackelbergGame) and len(game.players) == 1:
        return game.players[0].objective.sense
    return None


def bounds_of(run: Run) -> Figures:
    """The bound and the incumbent. The engine reports them as welfare, which is minus a lone leader's cost."""
    sense = bilevel_sense(run)
    if sense is not None:
        y_label = analysis.objective_word([sense])
    else:
        y_label = f"gain of {run.options.best_for}" if run.options.best_for else "welfare"
    bound = Figure("bound", "bound", "warning", negated=sense == "min")
    incumbent = Figure("incumbent", "incumbent", "accent", negated=sense == "min")
    return Figures("Bound and incumbent", y_label, (bound, incumbent))


def nearness_of(run: Run) -> Figures:
    """How far the best profile so far is from an answer."""
    if bilevel_sense(run) is not None:
        return Figures("Gap", "", (Figure("nearest_regret", "gap", "accent"),))
    regret = Figure("nearest_regret", "nearest profile", "accent")
    return Figures("Largest regret", "", (regret, Figure("regret_bound", "regret bound", "warning")))
