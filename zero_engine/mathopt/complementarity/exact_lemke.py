"""Lemke's method on whole numbers, for small problems on which floating point fails.

The problem is ``w = M z + q`` with ``0 <= z ⟂ w >= 0``, except that the first few z are free and have w = 0. The
tableau holds the equations ``w - M z - t d = q``, and pivots keep all its entries whole. A second right-hand side of
random numbers stands for an infinitesimal perturbation, which breaks the ties of the ratio test. Variable j is
z_j, ``size + j`` is w_j, and ``2·size`` is t.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from zero_engine.mathopt.linear.vertices import Tableau
from zero_engine.runs.clock import Clock

_RANDOM_BELOW = 2**40


def _whole(row: Sequence[Fraction]) -> tuple[int, ...]:
    """A positive multiple of an equation of w, which changes no solution."""
    factor = math.lcm(*(entry.denominator for entry in row))
    return tuple(int(entry * factor) for entry in row)


def _first_to_block(tableau: Tableau, column: int, free: int, sign: int) -> int | None:
    """The row with the least ratio among those whose entry in the column has this sign."""
    ratios = [
        (Fraction(row[-2], abs(row[column])), Fraction(row[-1], abs(row[column])), index)
        for index, row in enumerate(tableau.rows)
        if sign * row[column] > 0 and tableau.basic[index] >= free
    ]
    return min(ratios)[2] if ratios else None


def exact_lemke(
    M: Sequence[Sequence[Fraction]],
    q: Sequence[Fraction],
    free: int,
    inside: Sequence[int],
    rng: np.random.Generator,
    clock: Clock,
) -> list[Fraction] | None:
    """A solution, or None after a ray.

    The path starts where the z in `inside` are basic, which include the free ones, and covers all other w. The z in
    `inside` that are not free must be positive there, whatever t is.
    """
    size = len(q)
    cover = [0 if pair in inside else int(rng.integers(1, _RANDOM_BELOW)) for pair in range(size)]
    t = 2 * size
    rows = tuple(_whole([*(-entry for entry in M[i]), Fraction(-cover[i]), q[i]]) for i in range(size))
    tableau = Tableau(rows, 1, tuple(range(size, t)), (*range(size), t))
    for pair in inside:
        clock.check()
        column = tableau.free.index(pair)
        pivot_row = next(i for i in inside if tableau.basic[i] >= size and tableau.rows[i][column])
        tableau = tableau.pivoted(pivot_row, column)
    nudged = zip(tableau.rows, rng.integers(1, _RANDOM_BELOW, size).tolist(), strict=True)
    tableau = tableau._replace(rows=tuple((*row, nudge * tableau.divisor) for row, nudge in nudged))
    column = tableau.free.index(t)
    row = _first_to_block(tableau, column, free, -1)
    if row is not None and tableau.rows[row][-2] < 0:
        while t not in (tableau := tableau.pivoted(row, column)).free:
            clock.check()
            column = tableau.free.index((tableau.free[column] + size) % t)  # the complement of the one that left
            row = _first_to_block(tableau, column, free, 1)
            if row is None:
                return None
    values = {variable: row[-2] for variable, row in zip(tableau.basic, tableau.rows, strict=True)}
    return [Fraction(values.get(pair, 0), tableau.divisor) for pair in range(size)]
