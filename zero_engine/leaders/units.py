"""Natural units for a game among leaders: powers of two in which each variable is about 1.

The terms of a sum that matters are of about one size. So each constraint, objective and market is a *sum* with an
unknown size 2^s, each continuous variable has an unknown unit 2^u, and a term ``a·x·y`` is evidence that

    log₂|a| + u_x + u_y = s.

A right-hand side is a term without variables, and a bound is a sum of two terms. The units minimise the weighted sum of
the absolute errors, by reweighted least squares. Other units in the game shift the solution and nothing else, and a big
M or a penalty is outvoted. Powers of two change no digit, so the game in these units is exactly the user's.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import spsolve

from zero_engine.games import Follower, Leader, StackelbergGame, Variable
from zero_engine.games.terms import Part, term_lists
from zero_engine.mathopt.arrays import Vector, assemble
from zero_engine.tolerances.leaders import FIT_PULL, FIT_SOFTNESS, ORDINARY_ENTRIES, ORDINARY_SIZES

_ROUNDS = 6
_NONE = -1

# What a term counts for. Bounds and the factors of integers are often just large, and costs differ for good reasons.
_CONSTRAINT, _BOUND, _SWITCH, _FOLLOWER, _LEADER = 1.0, 0.7, 0.4, 0.6, 0.2

_DECIDING = ("terms", "linear", "products", "interactions")
"""The fields whose terms can change a choice."""

Term = tuple[float, int, int]
"""A coefficient and the columns of its two factors, or `_NONE`."""


class Units(NamedTuple):
    """What 1 stands for in each leader's variables, and in each market's quantities."""

    variables: list[Vector]
    markets: Vector


def with_followers(leader: Leader) -> list[Leader | Follower]:
    """The leader, and then each of its followers."""
    return [leader, *leader.followers]


def natural_units(game: StackelbergGame) -> Units | None:
    """The units, or None if the user's own will do. Products magnify uneven units, so with them they never do."""
    linear = not any(leader.objective.products for leader in game.players)
    if linear and _looks_ordinary(game):
        return None
    variables = [variable for leader in game.players for variable in leader.all_variables]
    logs = _fit(list(_sums(game)), variables)
    sizes = np.exp2(logs.round())
    reach = np.array([max(-variable.lower, variable.upper) for variable in variables])
    units = np.minimum(sizes[: len(variables)], np.exp2(np.ceil(np.log2(np.where(reach > 0, reach, np.inf)))))
    markets = sizes[len(sizes) - len(game.markets) :]
    if linear and _within([*units.tolist(), *markets.tolist()], ORDINARY_SIZES):
        return None
    return Units(np.split(units, np.cumsum([len(leader.all_variables) for leader in game.players])[:-1]), markets)


def _within(numbers: Iterable[float], limits: tuple[float, float]) -> bool:
    sizes = np.abs(np.fromiter(numbers, float))
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    return bool(((sizes >= limits[0]) & (sizes <= limits[1])).all())


def _looks_ordinary(game: StackelbergGame) -> bool:
    """Whether all numbers but the leaders' costs are so plain that the fit can be spared."""
    sides = [market.demand for market in game.markets]
    coefficients = [term.coefficient for market in game.markets for term in market.terms]
    for leader in game.players:
        for owner in with_followers(leader):
            sides += [bound for variable in owner.variables for bound in (variable.lower, variable.upper)]
            sides += [constraint.rhs for constraint in owner.constraints]
            coefficients += [value for constraint in owner.constraints for value in constraint.terms.values()]
        for follower in leader.followers:
            coefficients += follower.objective.linear.values()
            coefficients += [product.coefficient for product in follower.objective.products]
    return _within(sides, ORDINARY_SIZES) and _within(coefficients, ORDINARY_ENTRIES)


def _sums(game: StackelbergGame) -> Iterator[tuple[float, list[Term]]]:
    """Each sum with its weight. The markets come last."""
    names = [(leader.name, variable.name) for leader in game.players for variable in leader.all_variables]
    column_of = {factor: column for column, factor in enumerate(names)}

    def terms(part: Part, owner: str, side: float = 0.0) -> list[Term]:
        found = [(side, _NONE, _NONE)]
        for field, _, values, factors in term_lists(part, owner):
            if field in _DECIDING:
                columns = [map(column_of.__getitem__, zip(*factor, strict=True)) for factor in factors]
                found += zip(values, columns[0], columns[1] if len(columns) > 1 else repeat(_NONE), strict=False)
        return found

    for leader in game.players:
        for owner in with_followers(leader):
            yield from ((_CONSTRAINT, terms(row, leader.name, row.rhs)) for row in owner.constraints)
            yield _LEADER if owner is leader else _FOLLOWER, terms(owner.objective, leader.name)
    yield from ((_CONSTRAINT, terms(market, "", market.demand)) for market in game.markets)


def _fit(sums: list[tuple[float, list[Term]]], variables: list[Variable]) -> Vector:
    """The logarithms of the variables' units, followed by those of the sums' sizes."""
    count = len(variables)
    scalable = np.array([each.kind == "continuous" for each in variables] + [False])
    evidence = [(*term, count + k, weight) for k, (weight, terms) in enumerate(sums) for term in terms if term[0]]
    for column, variable in enumerate(variables):
        if reach := max((abs(bound) for bound in (variable.lower, variable.upper) if math.isfinite(bound)), default=0):
            boxed = math.isfinite(variable.upper - variable.lower)
            evidence.append((1 / reach, column, _NONE, _NONE, _BOUND if boxed else _LEADER))
    values, first, second, totals, weights = np.array(evidence).reshape(-1, 5).T
    first, second, totals = first.astype(np.intp), second.astype(np.intp), totals.astype(np.intp)
    weights = np.where((first != _NONE) & ~scalable[first], np.minimum(weights, _SWITCH), weights)
    logs, size = np.log2(np.abs(values)), count + len(sums)
    # The error of a term is its logarithm plus these three unknowns, each times its sign. An absent one has the sign 0.
    unknowns = np.array([first, second, totals])
    signs = np.array([scalable[first], scalable[second], -1.0 * (totals != _NONE)], dtype=float)
    unknowns[signs == 0] = 0
    left, right = np.repeat(np.arange(3), 3), np.tile(np.arange(3), 3)
    products = signs[left] * signs[right]
    present = products != 0
    # Only the variables are pulled towards 1 in earnest. A sum may have any size.
    pull = np.arange(size), np.arange(size), FIT_PULL * np.where(np.arange(size) < count, 1.0, FIT_PULL**0.5)
    errors, solution = np.ones(len(values)), np.zeros(size)
    for _ in range(_ROUNDS):
        trust = weights / np.maximum(np.abs(errors), FIT_SOFTNESS)
        terms = unknowns[left][present], unknowns[right][present], (products * trust)[present]
        target = -np.bincount(unknowns.ravel(), (signs * trust * logs).ravel(), size)
        solution = np.atleast_1d(spsolve(assemble((size, size), [terms, pull]), target))
        errors = (signs * solution[unknowns]).sum(axis=0) + logs
    return solution
