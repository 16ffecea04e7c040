"""The rows and markets of a `Model` as they were stated, and their forms in a plain game and in a formula game."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from zero_engine.algebra.polynomials import Polynomial
from zero_engine.building.expressions import Comparison, Expression, expand
from zero_engine.building.writing import as_comparison, as_sum, degree
from zero_engine.errors import GameError
from zero_engine.games import FormulaConstraint, FormulaDefinition, FormulaMarket, Market, Term
from zero_engine.games.parts import Relation
from zero_engine.games.terms import Factors


class Row(NamedTuple):
    """``terms relation 0``. With a `condition`, which is a formula, it holds only where that does."""

    name: str
    terms: Polynomial
    relation: Relation
    condition: str = ""

    @property
    def is_linear(self) -> bool:
        """Whether a plain game can hold it."""
        return not self.condition and degree(self.terms) <= 1

    @property
    def players(self) -> set[str]:
        """The players whose variables it holds outside text."""
        return {player for factors in self.terms for player, _ in factors}

    def as_formula(self, owner: str | None = None) -> FormulaConstraint:
        """The constraint of a formula game."""
        prefix = f"if {self.condition} then " if self.condition else ""
        return FormulaConstraint(name=self.name, formula=prefix + as_comparison(self.terms, self.relation, owner))


class Clearing(NamedTuple):
    """A market. Its `row` is supply less demand."""

    row: Row
    numeraire: bool

    @property
    def supplies(self) -> tuple[Term, ...]:
        """Each variable's part in the net supply of a linear market."""
        return tuple(Term(*factors[0], value) for factors, value in self.row.terms.items() if factors)

    def as_market(self) -> Market:
        """The market of a game among leaders."""
        name, terms, relation, _ = self.row
        demand = -terms.get((), 0.0)
        return Market(name=name, terms=self.supplies, relation="=" if relation == "=" else ">=", demand=demand)

    def as_formula(self) -> FormulaMarket:
        """The market of a formula game."""
        name = self.row.name
        return FormulaMarket(name=name, formula=self.row.as_formula().formula, numeraire=name if self.numeraire else "")


class Symbols:
    """What a model and all its players know of its names. Each expression belongs to one of these.

    `definitions` go by the name as formulas write it.
    """

    def __init__(self) -> None:
        self.binaries: set[Factors] = set()
        self.definitions: dict[str, FormulaDefinition] = {}

    def row(self, name: str, comparison: Comparison | bool, when: Comparison | None = None) -> Row:
        """The row of a comparison. To a type checker ``sum(x) <= 1`` may be a bool, since the sum of nothing is 0."""
        if isinstance(comparison, bool):
            raise GameError(f"the comparison holds no variable and is simply {comparison}")
        if not isinstance(comparison, Comparison):
            raise GameError(f"expected a comparison with <=, >= or ==, not {type(comparison).__name__}")
        condition = "" if when is None else self._condition(when)
        return Row(name, expand(comparison.difference, self), comparison.relation, condition)

    def definition_name(self, definition: Expression) -> str:
        """The name under which this expression was defined."""
        written = as_sum(expand(definition, self)) if isinstance(definition, Expression) else ""
        if written not in self.definitions:
            raise GameError("only what model.define returned can be taken as given: define the quantity first")
        return self.definitions[written].name

    def _condition(self, when: Comparison) -> str:
        terms = expand(when.difference, self) if isinstance(when, Comparison) else {}
        variables = terms.keys() - {()}
        if len(variables) != 1 or not variables <= self.binaries:
            raise GameError("when must compare one binary variable with a number, as in when=(on == 1)")
        return as_comparison(terms, when.relation)


@contextmanager
def about(where: str) -> Iterator[None]:
    """Say where an error in the block arose."""
    try:
        yield
    except GameError as error:
        raise GameError(error.cause, error.place, ", ".join(filter(None, (where, error.where)))) from None


def free_name(stem: str, taken: set[str]) -> str:
    """The stem with the next number that is not taken."""
    number = len(taken) + 1
    while f"{stem}{number}" in taken:
        number += 1
    return f"{stem}{number}"


def claim(name: str, taken: set[str]) -> str:
    """Add a name to those that are taken."""
    if name in taken:
        raise GameError(f"the name '{name}' is used twice")
    taken.add(name)
    return name
