"""The problems list of a game."""

from __future__ import annotations

from zero_engine.diagnostics.problem import Problem
from zero_engine.diagnostics.ranges import wide_ranges
from zero_engine.diagnostics.structure import structural_problems
from zero_engine.errors import GameError
from zero_engine.games import AnyGame, FormulaGame
from zero_engine.games.base import describe_place
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.runs.progress import StopToken


def problems(
    game: AnyGame | NonlinearGame, *, deep: bool = False, stop: StopToken | None = None
) -> tuple[Problem, ...]:
    """The game's errors, then its warnings.

    `deep` also runs solvers, to find infeasible and unbounded players; if stopped, it returns what it has.
    """
    if isinstance(game, FormulaGame):
        from zero_engine.diagnostics.formulas import formula_problems  # loads NumPy

        return tuple(formula_problems(game, lambda expanded: problems(expanded, deep=deep, stop=stop), stop))
    if isinstance(game, NonlinearGame):
        return tuple(sorted(structural_problems(game), key=lambda problem: problem.severity))
    found = [*structural_problems(game), *wide_ranges(game)]
    if deep and not any(problem.severity == "error" for problem in found):
        from zero_engine.diagnostics.infeasibility import deep_problems  # loads the solvers

        found += deep_problems(game, stop)
    return tuple(sorted(found, key=lambda problem: problem.severity))


def require_solvable(game: AnyGame | NonlinearGame) -> None:
    """Raise the first error that `problems` finds without solvers."""
    if isinstance(game, FormulaGame):
        from zero_engine.formulas import expand

        expand(game)  # its error has the position and the indices
    for problem in problems(game) if isinstance(game, FormulaGame) else structural_problems(game):
        if problem.severity == "error":
            empty = problem.place[-1] in ("players", "countries", "variables")  # the message names such a list itself
            raise GameError(problem.message, problem.place, "" if empty else describe_place(game, problem.place))
