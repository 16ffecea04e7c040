"""Where Lemke's method starts for a Nash game, and what it tries when a path fails."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Sparse, Vector, assemble, entries, maxima
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, AT_UPPER, BASIC, Basis, Path, ScaledLCP, lemke
from zero_engine.mathopt.complementarity.quadratic import NashGame
from zero_engine.mathopt.complementarity.repair import repair
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.mixed import START_NOISE

_ATTEMPTS = 6

_DENSE = 500
"""Up to this size, a dense matrix is quicker than a sparse one."""

_LONGEST = 5000
"""With more variables, one path for the whole problem is not worth starting."""

_VARIABLES_A_REPAIR = 40
"""In a small game a whole path is short, and a repair only delays finding that there is no solution."""

_VARIABLES_A_GUESS = 60
_MOST_GUESSES = 12


class _Start(NamedTuple):
    """A vertex of each region, a cover that is zero on the constraints, and the offset that the basis solves."""

    basis: Basis
    cover: Vector
    offset: Vector


def scaled(lcp: LCP, first_row: int = 0) -> tuple[ScaledLCP, Vector]:
    """The problem as Lemke's method takes it, and the factors that turn its solution into that of `lcp`.

    Rows and columns from `first_row` on, the constraints and their multipliers, are scaled to a largest entry of 1.
    """
    rows, columns, values = entries(lcp.M)
    scale = np.ones(lcp.size)
    if first_row:
        sizes = maxima(rows, np.abs(values), lcp.size)
        scale[first_row:] = 1 / np.where(sizes > 0, sizes, 1.0)[first_row:]
    M = sparse.csr_array((values * scale[rows] * scale[columns], lcp.M.indices, lcp.M.indptr), shape=lcp.M.shape)
    return ScaledLCP(M.toarray() if lcp.size <= _DENSE else M, lcp.q * scale, lcp.lower, lcp.upper), scale


def solve_by_lemke(lcp: LCP, rng: np.random.Generator, clock: Clock) -> Vector | None:
    """Lemke's method for an LCP of no known structure: from the bounds, with a few covering vectors."""
    if lcp.size > _LONGEST:
        return None
    problem = scaled(lcp)[0]
    basis = np.where(np.isfinite(lcp.lower), AT_LOWER, np.where(np.isfinite(lcp.upper), AT_UPPER, BASIC))
    for attempt in range(_ATTEMPTS):
        cover = (rng.uniform(0.1, 1.0, lcp.size) if attempt else 1.0) * (basis != BASIC)
        path = lemke(problem, basis.astype(np.int8), cover, rng, clock, (200 + 10 * lcp.size) * 2**attempt)
        if path.z is not None:
            return path.z
    return None


def _bordered(M: Vector | Sparse, rows: Vector) -> Vector | Sparse:
    """M with a multiplier's row and column for each of these constraints on its first variables."""
    size, (count, width) = M.shape[0], rows.shape
    if sparse.issparse(M):
        new, columns = np.nonzero(rows)
        values = rows[new, columns]
        blocks = [entries(M), (size + new, columns, -values), (columns, size + new, values)]
        return assemble((size + count, size + count), blocks)
    grown = np.zeros((size + count, size + count))
    grown[:size, :size] = M
    grown[size:, :width], grown[:width, size:] = -rows, rows.T
    return grown


class PivotingSolver:
    """Lemke's method for a series of games in which the players' regions gain rows."""

    def __init__(self, rng: np.random.Generator, clock: Clock) -> None:
        self._rng, self._clock = rng, clock
        self._game: NashGame | None = None
        self._lcp: ScaledLCP | None = None
        self._basis: Basis = np.zeros(0, dtype=np.int8)
        self._point: Vector = np.zeros(0)

    def solve(self, game: NashGame, conditions: LCP) -> Vector | None:
        """A solution of the game's LCP, `conditions`, or None if no path reached one.

        If the last game had the same columns, its point is the prior. If it had as many rows, its basis is tried first.
        """
        known, last = game.size + game.markets.size, self._game
        lcp, scale = scaled(conditions, known)
        path = prior = None
        if last is not None and np.array_equal(last.starts, game.starts):
            prior = self._point[:known]
            same_rows = np.array_equal(last.multiplier_starts, game.multiplier_starts)
            if same_rows and self._lcp is not None and len(self._basis) == conditions.size:
                path = self._resume(game, lcp, self._basis)
        if path is None or path.z is None:
            path = self._from_vertices(game, lcp, scale, prior)
        if path is None or path.z is None:
            self._lcp = None
            return None
        self._game, self._lcp, self._basis, self._point = game, lcp, path.basis, path.z
        return path.z * scale

    def cut(self, rows: Vector, limits: Vector) -> Vector | None:
        """The players' variables and the prices, once the last game has the further constraints ``rows @ y <= limits``.

        Each row is on the variables of one player. None if the last solution does not lead to a new one.
        """
        if self._game is None or self._lcp is None:
            return None
        sizes, (M, q, lower, upper) = np.abs(rows).max(axis=1), self._lcp
        count = len(limits)
        lcp = ScaledLCP(
            _bordered(M, rows / sizes[:, None]),
            np.append(q, limits / sizes),
            np.append(lower, np.zeros(count)),
            np.append(upper, np.full(count, np.inf)),
        )
        path = self._resume(self._game, lcp, np.append(self._basis, np.full(count, AT_LOWER, dtype=np.int8)))
        if path.z is None:
            self._lcp = None
            return None
        self._lcp, self._basis, self._point = lcp, path.basis, path.z
        return path.z[: self._game.size + self._game.markets.size]

    def _resume(self, game: NashGame, lcp: ScaledLCP, basis: Basis) -> Path:
        size = len(lcp.q)
        path = lemke(lcp, basis, None, self._rng, self._clock, 100 + size // 2)
        if path.z is None and not game.markets.size:
            path = repair(lcp, basis, np.zeros(size), self._rng, self._clock, 100 + size // 2)
        return path

    def _from_vertices(self, game: NashGame, lcp: ScaledLCP, scale: Vector, prior: Vector | None) -> Path | None:
        """Repairs, which are quick, take turns with whole paths, which end in a solution over bounded regions."""
        size, rng, clock = len(lcp.q), self._rng, self._clock
        solvers = [LinearProgram(program.region) for program in game.programs]
        repairs = 0 if game.markets.size else min(game.size // _VARIABLES_A_REPAIR, _ATTEMPTS)
        guess = prior
        for attempt in range(_ATTEMPTS):
            if attempt < repairs:
                if attempt or guess is None:
                    guess = self._guess(game, lcp, solvers, guess)
                start = self._vertex_start(game, lcp, scale, solvers, guess)
                if start is None:
                    return None
                path = repair(lcp, start.basis, start.offset, rng, clock, (100 + 4 * size) * 2**attempt)
                if path.z is not None:
                    return path
            if size <= _LONGEST:
                start = self._vertex_start(game, lcp, scale, solvers, None if attempt else prior)
                if start is None:
                    return None
                path = lemke(lcp, start.basis, start.cover, rng, clock, (200 + 10 * size) * 2**attempt)
                if path.z is not None:
                    return path
        return None

    @staticmethod
    def _costs(lcp: ScaledLCP, point: Vector) -> Vector:
        """What the variables cost at a point of variables and prices, leaving out the multipliers."""
        z = np.zeros(len(lcp.q))
        z[: len(point)] = point
        return (lcp.M @ z + lcp.q)[: len(point)]

    def _guess(self, game: NashGame, lcp: ScaledLCP, solvers: list[LinearProgram], near: Vector | None) -> Vector:
        """A few rounds of fictitious play, after which most variables of a large game are right."""
        point = np.clip(0.0, lcp.lower, lcp.upper)[: game.size] if near is None else near.copy()
        for lap in range(min(1 + game.size // _VARIABLES_A_GUESS, _MOST_GUESSES)):
            for player, solver in enumerate(solvers):
                own = slice(*game.starts[player : player + 2])
                solver.set_cost(self._costs(lcp, point)[own])
                if (vertex := solver.solve(self._clock)).status == "optimal":
                    point[own] += (vertex.x - point[own]) / (1 + lap / 3)
        return point

    def _vertex_start(
        self, game: NashGame, lcp: ScaledLCP, scale: Vector, solvers: list[LinearProgram], prior: Vector | None
    ) -> _Start | None:
        """With a `prior`, the vertices are best responses to it, and the path is that of the tracing procedure."""
        known, size, rng = game.size + game.markets.size, len(lcp.q), self._rng
        inward = np.where(np.isfinite(lcp.lower), 1.0, np.where(np.isfinite(lcp.upper), -1.0, 0.0))[:known]
        if prior is None:
            boxed = np.isfinite(lcp.upper - lcp.lower)[:known]
            costs = rng.uniform(0.5, 1.5, known) * np.where(boxed, rng.choice([-1.0, 1.0], known), inward)
        else:
            costs = self._costs(lcp, prior) + START_NOISE * inward * rng.uniform(0.5, 1.5, known)
        basis = np.full(size, AT_LOWER, dtype=np.int8)
        cover, offset, point = np.zeros(size), np.zeros(size), np.zeros(known)
        cover[game.size : known] = rng.uniform(0.5, 1.5, game.markets.size) * ~game.markets.exact
        floor = START_NOISE * rng.uniform(0.5, 1.5, size)
        for player, (solver, multipliers) in enumerate(zip(solvers, game.multipliers, strict=True)):
            own, region = slice(*game.starts[player : player + 2]), game.programs[player].region
            duals = slice(*game.multiplier_starts[player : player + 2])
            solver.set_cost(costs[own])
            if (vertex := solver.solve(self._clock)).status == "unbounded":
                costs[own] = inward[own] * rng.uniform(0.5, 1.5, region.size)
                solver.set_cost(costs[own])
                vertex = solver.solve(self._clock)
            if vertex.status != "optimal":
                return None
            point[own] = vertex.x
            basic_columns, basic_rows = solver.basis()
            at_upper = np.abs(vertex.x - region.upper) < np.abs(vertex.x - region.lower)
            basis[own] = np.where(basic_columns, BASIC, np.where(at_upper, AT_UPPER, AT_LOWER))
            activity = multipliers.signs * (region.matrix @ vertex.x)[multipliers.rows]
            active = ~basic_rows[multipliers.rows] & np.isclose(activity, multipliers.limits)
            basis[duals] = np.where(active, BASIC, AT_LOWER)
            prices = solver.duals()
            cover[own] = (np.abs(costs[own] - prices @ region.matrix) + floor[own]) * ~basic_columns
            cover[duals] = (np.abs(prices[multipliers.rows]) / scale[duals] + floor[duals]) * active
        # A free variable outside the basis needs w = 0 throughout, which no covering can arrange.
        cover[np.isinf(lcp.lower) & np.isinf(lcp.upper)] = 0.0
        offset[:known] = costs - self._costs(lcp, point)
        return _Start(basis, cover, offset)
