"""Parametrised convex quadratic programs, and Nash games among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Indices, Vector, as_sparse, as_vector, assemble, entries, placed
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.convexity import is_convex
from zero_engine.mathopt.polyhedron import Polyhedron


class QuadraticProgram:
    """Minimise ``½ yᵀQy + (c + C p)ᵀy`` over y, given parameters p.

    The constraints are those of `region`, with ``B p`` added to its rows' activity. `Q`, `C` and `B` default to zero.
    """

    def __init__(self, c: ArrayLike, region: Polyhedron, Q: Any = None, C: Any = None, B: Any = None) -> None:
        self.region, self.size = region, region.size
        self.c = as_vector(c, self.size, "c")
        self.Q, self.C, self.B = (None if matrix is None else as_sparse(matrix) for matrix in (Q, C, B))
        for name, matrix, rows in (("Q", self.Q, self.size), ("C", self.C, self.size), ("B", self.B, region.rows)):
            if matrix is not None and (matrix.shape[0] != rows or (name == "Q" and matrix.shape[1] != rows)):
                raise ValueError(f"{name} has the shape {matrix.shape}, which does not fit the region")
        if self.Q is not None:
            if not np.array_equal(*entries(self.Q)[:2]):  # a diagonal matrix is symmetric already
                self.Q = as_sparse((self.Q + self.Q.T) / 2)
            if not is_convex(self.Q):
                raise ValueError("Q is not positive semidefinite, so the program is not convex")


class Multipliers(NamedTuple):
    """A region's rows as ``signs·(A y)[rows] <= limits``, one for each multiplier, or ``=`` where it is `free`."""

    rows: Indices
    signs: Vector
    limits: Vector
    free: np.ndarray


def multipliers_of(region: Polyhedron) -> Multipliers:
    """The multipliers in the order of their rows, so that appending a row appends its multipliers."""
    equal = region.row_lower == region.row_upper
    above, below = np.flatnonzero(np.isfinite(region.row_upper)), np.flatnonzero(np.isfinite(region.row_lower) & ~equal)
    rows = np.concatenate([above, below])
    order = np.argsort(rows, kind="stable")
    rows, signs = rows[order], np.repeat([1.0, -1.0], [len(above), len(below)])[order]
    return Multipliers(rows, signs, np.where(signs > 0, region.row_upper[rows], -region.row_lower[rows]), equal[rows])


class MarketClearing:
    """Markets in which ``supply @ y >= demand`` at prices >= 0, which are 0 where something is left over.

    `supply` has a column for each variable of each player. Where `exact` is true, supply equals demand and the price
    has any sign.
    """

    def __init__(self, supply: Any, demand: ArrayLike = 0.0, exact: ArrayLike = False) -> None:
        self.supply = as_sparse(supply)
        self.size = int(self.supply.shape[0])
        self.demand = as_vector(demand, self.size, "demand")
        self.exact = as_vector(exact, self.size, "exact") != 0


class NashGame:
    """Players who each solve a `QuadraticProgram`, all at once.

    Every program sees the same parameter vector: all players' variables in order, then the prices, then `parameters`
    outside values, such as a leader's. Its `C` and `B` are zero on its own variables and may leave out trailing
    columns.
    """

    def __init__(
        self, programs: Sequence[QuadraticProgram], markets: MarketClearing | None = None, parameters: int = 0
    ) -> None:
        self.programs, self.parameters = tuple(programs), parameters
        self.starts: Indices = np.cumsum([0, *(program.size for program in programs)])
        self.size = int(self.starts[-1])
        self.markets = markets or MarketClearing(assemble((0, self.size), []))
        if self.markets.supply.shape[1] != self.size:
            raise ValueError(f"supply must have {self.size} columns, one for each variable")
        self.multipliers = [multipliers_of(program.region) for program in programs]
        counts = [len(multipliers.rows) for multipliers in self.multipliers]
        self.multiplier_starts: Indices = self.size + self.markets.size + np.cumsum([0, *counts])

    def lcp(self) -> LCP:
        """The joint optimality conditions. z is the players' variables, the prices, then each one's multipliers."""
        known, total = self.size + self.markets.size, int(self.multiplier_starts[-1])
        blocks = [placed(self.markets.supply, self.size, 0)]

        def column_of(columns: Indices, player: int, name: str) -> Indices:
            if np.any((columns >= self.starts[player]) & (columns < self.starts[player + 1])):
                raise ValueError(f"{name} of program {player} must be zero on the program's own variables")
            if np.any(columns >= known + self.parameters):
                raise ValueError(f"{name} of program {player} has more than {known + self.parameters} columns")
            return np.where(columns < known, columns, columns - known + total)

        for player, (program, multipliers) in enumerate(zip(self.programs, self.multipliers, strict=True)):
            start, first = self.starts[player], self.multiplier_starts[player]
            if program.Q is not None:
                rows, columns, values = entries(program.Q)
                blocks.append((start + rows, start + columns, values))
            if program.C is not None:
                rows, columns, values = entries(program.C)
                blocks.append((start + rows, column_of(columns, player, "C"), values))
            if not len(multipliers.rows):
                continue
            rows, columns, values = entries(program.region.matrix[multipliers.rows])
            values = values * multipliers.signs[rows]
            blocks += [(start + columns, first + rows, values), (first + rows, start + columns, -values)]
            if program.B is not None:
                rows, columns, values = entries(program.B[multipliers.rows])
                blocks.append((first + rows, column_of(columns, player, "B"), -values * multipliers.signs[rows]))
        rows, columns, values = (np.concatenate(side) for side in zip(*blocks, strict=True))
        inner = columns < total
        free = np.concatenate([self.markets.exact, *(multipliers.free for multipliers in self.multipliers)])
        return LCP(
            assemble((total, total), [(rows[inner], columns[inner], values[inner])]),
            np.concatenate(
                [*(p.c for p in self.programs), -self.markets.demand, *(m.limits for m in self.multipliers)]
            ),
            np.concatenate([*(program.region.lower for program in self.programs), np.where(free, -np.inf, 0.0)]),
            np.concatenate([*(program.region.upper for program in self.programs), np.full(len(free), np.inf)]),
            assemble((total, self.parameters), [(rows[~inner], columns[~inner] - total, values[~inner])]),
        )

    def split(self, z: Vector) -> tuple[list[Vector], Vector]:
        """Each player's variables, and the prices, in a solution of `lcp`."""
        return np.split(z[: self.size], self.starts[1:-1]), z[self.size : self.size + self.markets.size]
