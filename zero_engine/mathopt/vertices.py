"""The vertices of ``{x >= 0 : A x <= 1}`` for a positive integer matrix, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from zero_engine.clock import Clock

Tableau = list[list[int]]


class Vertex(NamedTuple):
    """A vertex scaled to sum 1. Bit j of `zeros` is set if x[j] is 0, and bit i of `tight` if row i holds as equal."""

    x: tuple[Fraction, ...]
    zeros: int
    tight: int


def vertices(matrix: Sequence[Sequence[int]], clock: Clock) -> list[Vertex]:
    """Every vertex but the origin.

    The search visits the lexicographically feasible bases, which are connected and cover every vertex, also of a
    degenerate polytope. Integer pivoting keeps all entries whole. Variable j < n is x[j]; n + i is row i's slack.
    """
    m, n = len(matrix), len(matrix[0])
    start = [[*row, 1] for row in matrix]
    found: dict[int, Vertex] = {}
    seen = {(1 << n) - 1}
    # An entry is a basis to visit: its parent's tableau, divisor, basic and non-basic variables, and the pivot.
    pending: list[tuple[Tableau, int, list[int], list[int], int, int]] = []
    tableau, divisor, basic, free = start, 1, list(range(n, n + m)), list(range(n))
    while True:
        clock.check()
        key = sum(1 << variable for variable in free)
        labels = key | sum(1 << variable for variable, row in zip(basic, tableau, strict=True) if not row[n])
        if labels not in found:
            values = {variable: row[n] for variable, row in zip(basic, tableau, strict=True) if variable < n}
            if total := sum(values.values()):
                x = tuple(Fraction(values[j], total) if j in values else _ZERO for j in range(n))
                found[labels] = Vertex(x, labels & ((1 << n) - 1), labels >> n)
        for column, entering in enumerate(free):
            row = _leaving(tableau, divisor, basic, free, column)
            if (neighbour := key ^ (1 << entering) ^ (1 << basic[row])) not in seen:
                seen.add(neighbour)
                pending.append((tableau, divisor, basic, free, row, column))
        if not pending:
            return list(found.values())
        tableau, divisor, basic, free, row, column = pending.pop()
        tableau, divisor = _pivot(tableau, divisor, row, column), tableau[row][column]
        basic, free = basic.copy(), free.copy()
        basic[row], free[column] = free[column], basic[row]


_ZERO = Fraction(0)


def _leaving(tableau: Tableau, divisor: int, basic: list[int], free: list[int], column: int) -> int:
    """The row of the lexicographically least ratio: by the right-hand side, then by the slacks' columns."""
    n, best = len(free), -1
    for index, row in enumerate(tableau):
        if row[column] <= 0:
            continue
        if best < 0:
            best = index
            continue
        rival = tableau[best]
        difference, slack = row[n] * rival[column] - rival[n] * row[column], n
        while not difference:
            if slack in free:
                mine, theirs = row[free.index(slack)], rival[free.index(slack)]
            else:
                mine, theirs = divisor * (basic[index] == slack), divisor * (basic[best] == slack)
            difference, slack = mine * rival[column] - theirs * row[column], slack + 1
        if difference < 0:
            best = index
    return best


def _pivot(tableau: Tableau, divisor: int, row: int, column: int) -> Tableau:
    pivot_row, pivot = tableau[row], tableau[row][column]
    result = []
    for index, old in enumerate(tableau):
        factor = old[column]
        if index == row:
            new = old.copy()
            new[column] = divisor
        else:
            new = [(a * pivot - factor * b) // divisor for a, b in zip(old, pivot_row, strict=True)]
            new[column] = -factor
        result.append(new)
    return result
