"""The record of one solve."""

from __future__ import annotations

import time
import uuid
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from zero_engine import AnyGame, FormulaGame, Game, IntegerGame, Options, Outcome, Progress, Result

if TYPE_CHECKING:
    from zero_engine.formulas import NonlinearGame

QUESTIONS = {
    "one": ("One equilibrium", "Any equilibrium, pure or mixed. The quickest question."),
    "pure": ("A pure equilibrium", "One in which nobody randomises, or a proof that there is none."),
    "pure-best": ("The best pure one", "The pure equilibrium of the highest welfare, or the best for a player."),
    "pure-best-worst": ("Best and worst pure", "Also the worst pure equilibrium, and the price of anarchy."),
    "pure-all": ("All pure equilibria", "Every equilibrium in which nobody randomises."),
    "pure-closest": (
        "Closest pure profile",
        "A pure equilibrium or, if there is none, the pure profile whose largest regret is least.",
    ),
    "best": ("The best of all", "The best extreme equilibrium, pure or mixed, for two players with few strategies."),
    "best-worst": ("Best and worst of all", "Also the worst extreme equilibrium, and the price of anarchy."),
    "all": ("All, pure and mixed", "Every extreme equilibrium, for two players with few strategies."),
}
"""The title and description of each question, by `question_key`."""

ANY_EQUILIBRIUM = {"pure": False, "best": False, "all": False, "closest": False, "best_for": None, "worst": False}
"""The options that ask for one equilibrium."""


def has_shared_constraints(game: AnyGame | NonlinearGame) -> bool:
    """Whether the players restrict each other, so that only pure equilibria have a meaning."""
    return bool(getattr(game, "shared", ()))


def question_key(options: Options) -> str:
    """`Options.question`, marked if the worst equilibrium is wanted too."""
    return options.question + "-worst" * options.worst


@dataclass(eq=False)
class Run:
    """A question about one snapshot of a game, and as much of the answer as has arrived.

    `origin` says where a run came from when it is not a solve of the open game: a point of a sweep or, if it is
    `foreign`, a file. A `live` run follows a slider, and gives way to the next one. A run is `saved` once its result
    is in a file. `settled` is an answer that arrived before the solve ended, and still lacks the social optimum.
    `name` is the user's, `changes` says how the game differs from that of the run before, and `key` names its record.
    """

    game: AnyGame
    options: Options
    result: Result | None = None
    error: BaseException | None = None
    origin: str = ""
    foreign: bool = False
    notices: tuple[str, ...] = ()
    live: bool = False
    saved: bool = False
    number: int = 0
    name: str = ""
    changes: str = ""
    key: str = field(default_factory=lambda: f"run-{uuid.uuid4().hex}")
    began: float = field(default_factory=time.monotonic)
    events: list[Progress] = field(default_factory=list)
    found: list[Outcome] = field(default_factory=list)
    settled: Result | None = None
    _candidate: Progress | None = field(default=None, init=False, repr=False)
    _expanded: Game | NonlinearGame | None = field(default=None, init=False, repr=False)

    @property
    def running(self) -> bool:
        """Whether the solve is still going."""
        return self.result is None and self.error is None

    @property
    def answer(self) -> Result | None:
        """The result, or as much of it as is settled."""
        return self.result or self.settled

    @property
    def expanded(self) -> Game | NonlinearGame:
        """The game of single numbers that was solved. A formula game's is empty until the worker has expanded it."""
        if not isinstance(self.game, FormulaGame):
            return self.game
        # A solve that ended during the expansion has nothing to show, and the window must not take that work over.
        was_expanded = self.events or self.outcomes or (self.result is not None and self.result.answered)
        if self._expanded is None and was_expanded:
            from zero_engine.formulas import expand  # loads NumPy, which would slow the launch

            self._expanded = expand(self.game)
        return self._expanded or IntegerGame()

    @property
    def equilibria(self) -> tuple[Outcome, ...]:
        """The result's equilibria or, without a result, those that were certified along the way."""
        return tuple(self.found) if self.answer is None else self.answer.equilibria

    @property
    def candidate(self) -> Outcome | None:
        """The profile whose proof is under way. A search that has gone on to another step has refuted it."""
        event = self._candidate
        if event is None or not self.running or self.found:
            return None
        latest = self.events[-1]
        return event.candidate if (latest.algorithm, latest.iteration) == (event.algorithm, event.iteration) else None

    @property
    def nearest(self) -> Outcome | None:
        """The profile that is shown for want of an equilibrium."""
        return self.candidate if self.answer is None else self.answer.nearest

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        """What there is to look at: the equilibria, or else the nearest profile."""
        return self.equilibria if self.nearest is None else (self.nearest,)

    @property
    def question(self) -> str:
        """The question in words."""
        title = QUESTIONS[question_key(self.options)][0]
        return f"{title} for {self.options.best_for}" if self.options.best_for else title

    def record(self, events: list[Progress]) -> None:
        """Take in a batch of progress events."""
        self.events.extend(events)
        self.found.extend(event.equilibrium for event in events if event.equilibrium is not None)
        self._candidate = next((event for event in reversed(events) if event.candidate is not None), self._candidate)
        self.settled = next((event.result for event in events if event.result is not None), self.settled)

    def end(self, answer: object) -> None:
        """Take in the result, or the exception that came in its place."""
        if isinstance(answer, Result):
            self.result = answer
        elif isinstance(answer, BaseException):
            self.error = answer.with_traceback(None)  # the frames hold the solvers' memory
