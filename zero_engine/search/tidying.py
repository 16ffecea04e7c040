"""A tidy form of a mixed equilibrium with curved payoffs, which sampling only surrounds with nearly equal points.

Where a player's cost is convex in its continuous variables, support points with the same integers are *merged* into
their mean. That changes nothing for the others, and costs the player no more. The result is then *polished* by
Newton's method on the equations that hold at an equilibrium with these integers and these active rows:

- each point y is stationary: ``c + 2 Q y + Rᵀμ = 0`` in its free variables, and ``R y = b`` in its active rows;
- each point costs its player the same: ``c·y + yᵀQy = v``;
- the probabilities add up to 1, and the costs c follow from the means ``x = Σ p y``.

Both are only proposals: the certificate decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from zero_engine.mathopt.arrays import Sparse, Vector, as_sparse, assemble, largest, placed
from zero_engine.mathopt.convexity import is_convex
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic.active_set import active_set, nearness
from zero_engine.mathopt.quadratic.convex_qp import minimise_convex
from zero_engine.mathopt.scaling import equilibrate
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import Mixture
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.strategy_sets.quadratic import linear_parts
from zero_engine.tolerances.quadratic import DAMPING, NEARLY_EQUAL, POLISHED

_MOST_STEPS = 12
_MOST_ROUNDS = 4


def tidy_forms(game: NumericGame, profile: Sequence[Mixture], clock: Clock) -> Iterator[Sequence[Mixture]]:
    """Tidier forms of the profile, the tidiest first. There are none unless products hold continuous variables."""
    if game.kind != "ipg" or not game.quadratic or game.shared is not None:
        return
    parts = linear_parts(game.sets)
    if all(part.integer.all() for part in parts):
        return
    curvatures = [
        sparse.csr_array((part.size, part.size)) if each.quadratic is None else each.quadratic
        for each, part in zip(game.sets, parts, strict=True)
    ]
    convex = [is_convex(Q, part.integer) for Q, part in zip(curvatures, parts, strict=True)]
    merged = [_merged(*player) for player in zip(parts, profile, convex, strict=True)]
    with suppress(Stalled):  # the merged form is left
        if (polished := _polished(game, merged, curvatures, convex, clock)) is not None:
            yield _whole(game, polished)
    yield _whole(game, merged)


def _whole(game: NumericGame, profile: Sequence[Mixture]) -> list[Mixture]:
    """The profile with the coordinates of the products added."""
    whole = []
    for strategies, (probabilities, points) in zip(game.sets, profile, strict=True):
        lifted = np.array([strategies.rounded(strategies.lift(x)) for x in points])
        whole.append(Mixture(probabilities / probabilities.sum(), lifted))
    return whole


def _merged(part: MixedIntegerSet, mixture: Mixture, convex: bool) -> Mixture:
    points = mixture.points[:, : part.size]
    near = np.where(part.integer, 0.0, np.inf if convex else NEARLY_EQUAL * np.abs(points).max(axis=0))
    groups: list[list[int]] = []
    for index in np.argsort(-mixture.probabilities, kind="stable").tolist():
        group = next((each for each in groups if (np.abs(points[each[0]] - points[index]) <= near).all()), None)
        if group is None:
            groups.append([index])
        else:
            group.append(index)
    weights = [mixture.probabilities[group] for group in groups]
    means = [points[g[0]] + w @ (points[g] - points[g[0]]) / w.sum() for g, w in zip(groups, weights, strict=True)]
    return Mixture(np.array([weight.sum() for weight in weights]), np.array(means))


def _polished(
    game: NumericGame, profile: list[Mixture], curvatures: Sequence[Sparse], convex: Sequence[bool], clock: Clock
) -> list[Mixture] | None:
    parts = linear_parts(game.sets)
    for _ in range(_MOST_ROUNDS):
        costs, supports = game.costs(np.concatenate([each.mean for each in _whole(game, profile)])), []
        for player, (part, Q, (_, points)) in enumerate(zip(parts, curvatures, profile, strict=True)):
            cost = costs[game.slices[player]][: part.size]
            # An exact best response with the same integers shows which rows are active.
            exact = convex[player] and Q.nnz
            supports.append([_Point(part, Q, _best_alike(part, cost, Q, x, clock) if exact else x) for x in points])
        solved = _Equations(game, supports, [mixture.probabilities for mixture in profile]).solve(clock)
        if solved is None:
            return None
        profile = [Mixture(p[p > 0], points[p > 0]) for p, points in solved]
        feasible = all(part.rule.holds(x) for part, each in zip(parts, profile, strict=True) for x in each.points)
        if feasible and all((mixture.probabilities > 0).all() for mixture in solved):
            return profile
    return None


def _best_alike(part: MixedIntegerSet, cost: Vector, Q: Sparse, x: Vector, clock: Clock) -> Vector:
    optimum = minimise_convex(part.region.fixing(part.integer, x), cost, Q, clock)
    return optimum.x if optimum.status == "optimal" else x


class _Point:
    """A support point, with its free variables and its active rows."""

    def __init__(self, part: MixedIntegerSet, Q: Sparse, x: Vector) -> None:
        region = part.region
        active = active_set(region, x, nearness(part.rule, x))
        self.x, self.free = active.x, np.flatnonzero(active.free & ~part.integer)
        rows = region.matrix[active.rows]
        movable = np.flatnonzero(np.diff(rows[:, self.free].indptr))
        self.Q, self.rows, self.sides = Q, rows[movable], active.sides[movable]
        self.multipliers = np.zeros(len(movable))


class _Equations:
    """The unknowns are the means x, each player's cost v, and then each point's p, free variables and multipliers."""

    def __init__(
        self, game: NumericGame, supports: Sequence[Sequence[_Point]], probabilities: Sequence[Vector]
    ) -> None:
        self._game = game
        self._points = [(player, point) for player, support in enumerate(supports) for point in support]
        self._p, self._v = np.concatenate(probabilities), np.zeros(len(supports))
        counts = [1 + len(point.free) + len(point.sides) for _, point in self._points]
        self._starts = game.size + len(supports) + np.cumsum([0, *counts])
        self._x = np.zeros(game.size)
        for (player, point), p in zip(self._points, self._p, strict=True):
            self._x[game.starts[player] + np.arange(len(point.x))] += p * point.x

    def solve(self, clock: Clock) -> list[Mixture] | None:
        for _ in range(_MOST_STEPS):
            clock.check()
            step = _least_step(*self._linearised())
            if step is None:
                return None
            self._take(step)
            if largest(step[: self._game.size]) <= POLISHED * largest(self._x):
                break
        owners = np.array([player for player, _ in self._points])
        points = [[point.x for player, point in self._points if player == each] for each in range(len(self._v))]
        return [Mixture(self._p[owners == player], np.array(own)) for player, own in enumerate(points)]

    def _take(self, step: Vector) -> None:
        size = self._game.size
        self._x += step[:size]
        self._v += step[size : self._starts[0]]
        self._p += step[self._starts[:-1]]
        for (_, point), start, end in zip(self._points, self._starts[:-1], self._starts[1:], strict=True):
            point.x[point.free] += step[start + 1 : start + 1 + len(point.free)]
            point.multipliers += step[start + 1 + len(point.free) : end]

    def _linearised(self) -> tuple[Sparse, Vector]:
        """The Jacobian and the residuals. Each equation stands in the place of the unknown that it mainly decides."""
        game, size, total = self._game, self._game.size, int(self._starts[-1])
        costs, residuals = game.linear + game.interaction @ self._x, np.zeros(total)
        residuals[:size], residuals[size : self._starts[0]] = self._x, -1.0
        blocks: list[tuple[Any, Any, Any]] = [(np.arange(size), np.arange(size), 1.0)]
        for (player, point), p, start in zip(self._points, self._p.tolist(), self._starts.tolist(), strict=False):
            own, free = game.starts[player] + np.arange(len(point.x)), point.free
            places, duals = start + 1 + np.arange(len(free)), start + 1 + len(free)
            slope, given, rows = costs[own] + 2 * (point.Q @ point.x), game.interaction[own], point.rows[:, free]
            residuals[own] -= p * point.x
            residuals[size + player] += p
            residuals[start] = (costs[own] + point.Q @ point.x) @ point.x - self._v[player]
            residuals[places] = slope[free] + point.multipliers @ rows
            residuals[duals : duals + len(point.sides)] = point.rows @ point.x - point.sides
            blocks += [(own, start, -point.x), (own[free], places, -p), (size + player, start, 1.0)]
            blocks += [
                (start, np.arange(size), point.x @ given),
                (start, places, slope[free]),
                (start, size + player, -1.0),
            ]
            blocks += [placed(given[free], start + 1, 0), placed(2 * point.Q[free][:, free], start + 1, start + 1)]
            blocks += [placed(as_sparse(rows.T), start + 1, duals), placed(rows, duals, start + 1)]
        return assemble((total, total), blocks), residuals


def _least_step(jacobian: Sparse, residuals: Vector) -> Vector | None:
    """The shortest step that zeroes the linearised equations, which need not be independent."""
    scaling = equilibrate(jacobian)
    matrix, identity = scaling.apply(Polyhedron(jacobian)).matrix, sparse.eye_array(len(residuals))
    system = sparse.block_array([[DAMPING * identity, matrix], [matrix.T, -DAMPING * identity]], format="csc")
    try:
        solution = splu(system).solve(np.concatenate([-residuals * scaling.rows, np.zeros(len(residuals))]))
    except RuntimeError:
        return None
    return solution[len(residuals) :] * scaling.columns if np.isfinite(solution).all() else None
