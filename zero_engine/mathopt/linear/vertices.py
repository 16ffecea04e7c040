"""The vertices of ``{x >= 0 : A x <= 1}`` for a positive integer matrix, in exact arithmetic."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from zero_engine.runs.clock import Clock

Numbers = tuple[int, ...]


class Tableau(NamedTuple):
    """Whole numbers that stand for ``rows / divisor``. Each row has a `basic` variable, and each column a `free` one.

    The columns beyond those of the free variables are right-hand sides.
    """

    rows: tuple[Numbers, ...]
    divisor: int
    basic: Numbers
    free: Numbers

    def pivoted(self, row: int, column: int) -> Tableau:
        """The tableau after a pivot, whose entry is the next divisor. Dividing by the last one leaves no remainder."""
        rows, divisor, basic, free = self
        pivot_row = rows[row]
        pivot = pivot_row[column]
        result = []
        for index, old in enumerate(rows):
            factor = old[column]
            if index == row:
                new = list(old)
                new[column] = divisor
            else:
                new = [(a * pivot - factor * b) // divisor for a, b in zip(old, pivot_row, strict=True)]
                new[column] = -factor
            result.append(tuple(new) if pivot > 0 else tuple(-entry for entry in new))
        new_basic = (*basic[:row], free[column], *basic[row + 1 :])
        return Tableau(tuple(result), abs(pivot), new_basic, (*free[:column], basic[row], *free[column + 1 :]))


class Vertex(NamedTuple):
    """A multiple of a vertex x. Bit j of `zeros` is set if x[j] is 0, and bit i of `tight` if row i holds as equal."""

    weights: tuple[int, ...]
    zeros: int
    tight: int


def vertices(matrix: Sequence[Sequence[int]], clock: Clock) -> list[Vertex]:
    """Every vertex but the origin.

    The search visits the lexicographically feasible bases, which are connected and cover every vertex, also of a
    degenerate polytope. Integer pivoting keeps all entries whole. Variable j < n is x[j]; n + i is row i's slack.
    """
    m, n = len(matrix), len(matrix[0])
    tableau = Tableau(tuple((*row, 1) for row in matrix), 1, tuple(range(n, n + m)), tuple(range(n)))
    found: dict[int, Vertex] = {}
    seen = {(1 << n) - 1}
    # Plain tuples of integers drop out of the garbage collector's sweeps, which would otherwise stall other threads.
    pending: deque[tuple[tuple[Any, ...], int, int]] = deque()
    try:
        while True:
            clock.check()
            key = sum(1 << variable for variable in tableau.free)
            values = {variable: row[n] for variable, row in zip(tableau.basic, tableau.rows, strict=True)}
            labels = key | sum(1 << variable for variable, value in values.items() if not value)
            if labels not in found and any(weights := tuple(values.get(j, 0) for j in range(n))):
                found[labels] = Vertex(weights, labels & ((1 << n) - 1), labels >> n)
            for column, entering in enumerate(tableau.free):
                row = _leaving(tableau, column)
                if (neighbour := key ^ (1 << entering) ^ (1 << tableau.basic[row])) not in seen:
                    seen.add(neighbour)
                    pending.append((tuple(tableau), row, column))
            if not pending:
                return list(found.values())
            fields, row, column = pending.popleft()
            tableau = Tableau(*fields).pivoted(row, column)
    finally:
        # Freeing the tableaux in one go would hold the GIL for as long as a window may stall.
        while pending:
            pending.pop()


def _leaving(tableau: Tableau, column: int) -> int:
    """The row of the lexicographically least ratio: by the right-hand side, then by the slacks' columns."""
    rows, divisor, basic, free = tableau
    n, best = len(free), -1
    for index, row in enumerate(rows):
        if row[column] <= 0:
            continue
        if best < 0:
            best = index
            continue
        rival = rows[best]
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
