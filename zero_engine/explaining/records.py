"""What the explanations return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class PayoffTerm:
    """A term of an objective, with its sign, and its expected `value`. A player's terms add up to its payoff.

    If it is a sum, `items` has its value for each member of the sets that it runs `over`.
    """

    text: str
    value: float
    over: str = ""
    items: Mapping[str, float] = field(default_factory=dict)


class Change(NamedTuple):
    """A variable, or a term of a payoff, `before` and `after` a choice was forced."""

    name: str
    before: float
    after: float


@dataclass(frozen=True)
class ForcedPlan:
    """A player's best `plan` with some variables `forced`, while the others and the prices stay as they are.

    `loss` is how much worse its `payoff` is than before. `changes` has the other variables that move, and `terms` the
    terms of the payoff that do. An ``infeasible`` plan is `forbidden_by` constraints that cannot all hold. An
    ``unproved`` one is the best that was found, in a nonlinear game.
    """

    player: str
    forced: Mapping[str, float]
    status: Literal["optimal", "unproved", "infeasible", "unbounded"]
    plan: Mapping[str, float] | None = None
    payoff: float | None = None
    loss: float | None = None
    changes: tuple[Change, ...] = ()
    terms: tuple[Change, ...] = ()
    forbidden_by: tuple[str, ...] = ()
