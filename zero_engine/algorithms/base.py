"""What every algorithm declares: its name, and which games and questions it takes."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from zero_engine.algorithms.traits import Traits
from zero_engine.runs.clock import Stalled

if TYPE_CHECKING:
    from zero_engine.search.general import Verdict

    Runner = Callable[[Any, Any], Verdict]

KINDS = {
    "ipg": "an integer programming game",
    "nasp": "a game among Stackelberg leaders",
    "energy": "an energy-trade game",
    "nonlinear": "a nonlinear game",
    "custom": "a game with custom strategy sets",
}
QUESTIONS = {
    "one": "one equilibrium, pure or mixed",
    "pure": "a pure equilibrium",
    "best": "the best equilibrium",
    "all": "all extreme equilibria",
    "pure-best": "the best pure equilibrium",
    "pure-all": "all pure equilibria",
    "pure-closest": "the closest pure profile",
}
PURE_QUESTIONS = tuple(question for question in QUESTIONS if question.startswith("pure"))
FEATURES = {
    "quadratic": "products of a player's own variables",
    "shared": "shared constraints",
    "nonlinear": "payoffs that are not bilinear",
}
ONLY_PURE = (
    "A mixed equilibrium has no meaning under shared constraints: players who draw their strategies independently "
    "cannot know which of them will be allowed together"
)


class Obstacle(NamedTuple):
    """Why an algorithm does not take a game, in words that follow its name.

    Unless it is `certain`, only a solver can tell. Menus then leave the algorithm out, but it tries if it is run.
    """

    cause: str
    certain: bool = True


class Refused(Stalled):
    """A running algorithm found that an `Obstacle` which was not certain does hold."""

    def __init__(self, obstacle: Obstacle) -> None:
        super().__init__(f"it {obstacle.cause}")
        self.obstacle = obstacle


Limits = Callable[[Traits, str], Obstacle | None]


@dataclass(frozen=True)
class Algorithm:
    """An algorithm that takes these `kinds` of game, `questions` and `features`, within its `limits`.

    A built-in one runs the function of its own name in the module ``method`` of its folder.
    """

    name: str
    title: str
    description: str
    kinds: Collection[str]
    questions: Collection[str]
    options: tuple[str, ...] = ()
    features: Collection[str] = ()
    limits: Limits | None = None
    function: Runner | None = None

    def takes(self, traits: Traits) -> bool:
        """Whether the game is of a kind that it takes, and has no other features."""
        return traits.kind in self.kinds and traits.features.issubset(self.features)

    def obstacle(self, traits: Traits, question: str) -> Obstacle | None:
        """Why it does not take this game and question, or None if it does."""
        if traits.kind not in self.kinds:
            return Obstacle(f"cannot take {KINDS[traits.kind]}")
        if missing := traits.features.difference(self.features):
            why = f". {ONLY_PURE}" if "shared" in missing and "pure" not in self.questions else ""
            return Obstacle(f"cannot take {FEATURES[max(missing)]}{why}")
        if "shared" in traits.features and question == "one":
            question = "pure"
        if question not in self.questions:
            return Obstacle(f"does not look for {QUESTIONS[question]}")
        return None if self.limits is None else self.limits(traits, question)

    def runner(self) -> Runner:
        """The function of a game and a search. This is what loads the solvers."""
        module = self.name.replace("-", "_")
        return self.function or getattr(importlib.import_module(f"zero_engine.algorithms.{module}.method"), module)


def needs_bounded_integers(traits: Traits, question: str) -> Obstacle | None:
    """The limits of an algorithm that lists the values of the integers."""
    if variable := traits.unbounded_integer:
        return Obstacle(f"cannot take the unbounded integer {variable}", certain=False)
    return None
