"""A market's numeraire, and what a game among leaders can hold of a market."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from zero_engine.algebra import AlgebraError
from zero_engine.errors import Place
from zero_engine.formulas.context import Context
from zero_engine.formulas.errors import Fault, code, listed, way_forward
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import NOWHERE, Ints, Keys
from zero_engine.formulas.members import label
from zero_engine.formulas.polynomials import Polynomials, Terms
from zero_engine.formulas.variables import Family, Role
from zero_engine.games import FormulaMarket


def numeraire_of(prices: Family[FormulaMarket], context: Context) -> list[int]:
    """The column of the price that is 1, if the market has one. A market without indices gives its own name."""
    typed = label(prices.model.numeraire)
    if not typed:
        return []
    if context.has_followers:
        raise AlgebraError("a game with followers has no numeraire: leave this empty, or remove the followers")
    members = [prices.frame.members.names(ids) for ids in prices.subscripts]
    keys = [", ".join(key) for key in zip(*members, strict=True)] if members else [prices.model.name]
    for spelling in (typed, ", ".join(member.strip(' "') for member in typed.split(","))):
        if spelling in keys[: prices.frame.size]:
            return [prices.start + keys.index(spelling)]
    advice = f"write {listed([code(key) for key in keys], 'or')}" if keys else "leave this empty"
    raise AlgebraError(f"the market has no member {code(typed)}{way_forward(typed, keys, advice)}")


class Trades:
    """The markets of a game among leaders, in which each leader earns the price times its own net supply.

    `spare` has each market's supply less its demand. The methods raise `FormulaError` for any other use of a price.
    """

    def __init__(self, context: Context, spare: Iterable[Polynomials]) -> None:
        self._context = context
        self._first_price = sum(family.frame.size for family in context.variables)
        self._supplies = [(prices.start, each.of_degree(1)) for prices, each in zip(context.prices, spare, strict=True)]

    def require_no_price(self, value: Polynomials, place: Place, frame: Frame) -> None:
        """Refuse a formula that holds a price."""
        cause = "with followers, a price can only stand in a leader's objective: move it there, or remove the followers"
        for terms in value.terms.values():
            self._refuse(terms.rows[np.maximum.reduce(terms.factors) >= self._first_price], cause, place, frame)

    def without_earnings(self, value: Polynomials, sign: float, role: Role) -> Polynomials:
        """A leader's objective less what the markets add to it. `sign` is 1 if it maximises, and else -1."""
        for start, supply in self._supplies:
            (goods,) = supply.factors
            leaders = Keys([role.ids], role.frame.size).find([self._context.owners[goods]], len(goods))
            earnings = Terms(leaders, (goods, start + supply.rows), -sign * supply.values).take(leaders != NOWHERE)
            value = value.plus(Polynomials(np.zeros(role.frame.size), {2: earnings}, value.dropped))
        value = value.merged()
        for terms in value.terms.values():
            prices = np.maximum.reduce(terms.factors)
            for term in np.flatnonzero(prices >= self._first_price)[:1]:
                name = next(each for each in reversed(self._context.prices) if each.start <= prices[term]).model.name
                cause = f"with followers, a leader earns {code(name)} on what it supplies to that market and pays it on"
                cause += " what it demands, and on nothing else: make the objective and the market agree"
                self._refuse(terms.rows[[term]], cause, (*role.place, "objective"), role.frame)
        return value

    def _refuse(self, rows: Ints, cause: str, place: Place, frame: Frame) -> None:
        if len(rows):
            raise self._context.located(Fault(cause, 0, frame.at(rows[0])), place, frame)
