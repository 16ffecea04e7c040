"""What a formula game expands to when no linear or quadratic game holds it. It is never saved: its formulas are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from zero_engine.errors import GameError
from zero_engine.games.parts import Relation, Sense, Variable

if TYPE_CHECKING:
    from zero_engine.mathopt.expressions.graph import Graph, Undefined


class NonlinearObjective(NamedTuple):
    """The graph's `output` is the objective as it was typed."""

    sense: Sense
    output: int


class NonlinearConstraint(NamedTuple):
    """``output  relation  0``, where the graph's `output` is the left side less the right."""

    name: str
    relation: Relation
    output: int


class NonlinearMarket(NamedTuple):
    """The graph's `output` is supply less demand, and its input `column` is the price.

    With ``>=`` the price is non-negative, and zero if anything is left over. With ``=`` it has any sign. The price of
    a `numeraire` is 1.
    """

    name: str
    relation: Literal[">=", "="]
    output: int
    column: int
    numeraire: bool


class NonlinearDefinition(NamedTuple):
    """The graph's `output` is the value of a definition that an objective, a constraint or a market uses."""

    name: str
    output: int


@dataclass(frozen=True, eq=False)
class NonlinearPlayer:
    """A player whose `variables` are the graph's input `columns`.

    Its `constraints` bind it alone, whoever's variables they hold. In its best response the prices, and the nodes in
    the columns `given`, are constants. `starts` has for each variable where a local search begins, or None.
    """

    name: str
    variables: tuple[Variable, ...]
    constraints: tuple[NonlinearConstraint, ...]
    objective: NonlinearObjective
    columns: range
    given: tuple[int, ...]
    starts: tuple[float | None, ...]

    @property
    def all_variables(self) -> tuple[Variable, ...]:
        """The variables of a strategy, in the order of a result's ``x``."""
        return self.variables


@dataclass(frozen=True, eq=False)
class NonlinearGame:
    """A game on one expression graph, whose inputs are all players' variables in order, and then the prices.

    A `shared` row binds all whose variables it depends on. `explain` turns what `Graph.undefined` finds into an error
    with the formula, its place, the indices and the values.

    `typed` works out the formulas themselves at the graph's inputs, without the graph: the objectives, the players'
    rows, the shared rows and the markets, as one vector. It has NaN for what is undefined, and for the row of an ``if``
    whose case does not apply.
    """

    name: str
    description: str
    players: tuple[NonlinearPlayer, ...]
    shared: tuple[NonlinearConstraint, ...]
    markets: tuple[NonlinearMarket, ...]
    definitions: tuple[NonlinearDefinition, ...]
    graph: Graph
    explain: Callable[[Undefined], GameError]
    typed: Callable[[Any], Any]
    kind: Literal["nonlinear"] = "nonlinear"
