"""Finding and joining rows by their keys, for many rows at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
T = TypeVar("T", bound=np.generic)

NOWHERE = -1
"""In place of a row that does not exist, or of a member beyond the end of its set."""

_RADIX = 2**31


def picked(values: NDArray[T], rows: Ints, otherwise: float) -> NDArray[T]:
    """The value in each of the `rows`, and `otherwise` for `NOWHERE`. The cost does not grow with `values`."""
    if not len(values):
        return np.full(len(rows), otherwise, dtype=values.dtype)
    chosen = values[rows]
    chosen[rows == NOWHERE] = otherwise
    return chosen


class Keys:
    """`size` rows of members. Rows that agree in all `columns` form a group."""

    def __init__(self, columns: Sequence[Ints], size: int) -> None:
        self.size = size
        self.groups = np.zeros(size, dtype=np.int64)
        self.first = np.zeros(min(size, 1), dtype=np.int64)
        self._levels: list[Ints] = []
        # Numbering the groups again after each column keeps the codes small, however many columns there are.
        for column in columns:
            level, self.first, self.groups = np.unique(
                self.groups * _RADIX + (column - NOWHERE), return_index=True, return_inverse=True
            )
            self._levels.append(level)

    def _groups_of(self, columns: Sequence[Ints], size: int) -> Ints:
        if not self.size:
            return np.full(size, NOWHERE)
        groups = np.zeros(size, dtype=np.int64)
        for level, column in zip(self._levels, columns, strict=True):
            codes = groups * _RADIX + (column - NOWHERE)
            at = np.minimum(np.searchsorted(level, codes), len(level) - 1)
            groups = np.where(level[at] == codes, at, NOWHERE)
        return groups

    def find(self, columns: Sequence[Ints], size: int) -> Ints:
        """For each of `size` keys, the first row that has it, or `NOWHERE`."""
        return picked(self.first, self._groups_of(columns, size), NOWHERE)

    def join(self, columns: Sequence[Ints], size: int, allow: Callable[[int], None]) -> tuple[Ints, Ints]:
        """Every pair of one of `size` keys and a row that has it, in the order of the keys and then of the rows."""
        counts = np.bincount(self.groups, minlength=len(self.first) + 1)  # the last group is empty, for NOWHERE
        outer, inner = runs(counts, self._groups_of(columns, size), allow)
        return outer, self._by_group[inner]

    @cached_property
    def _by_group(self) -> Ints:
        return np.argsort(self.groups, kind="stable")

    def repeated(self) -> Ints:
        """The rows whose key an earlier row has."""
        return np.flatnonzero(self.first[self.groups] != np.arange(self.size))


def runs(counts: Ints, wanted: Ints, allow: Callable[[int], None]) -> tuple[Ints, Ints]:
    """From a list made of runs with the lengths `counts`, pick the runs `wanted`.

    Returns, for each entry picked, its place in `wanted` and its place in the list. `allow` is told their number first.
    """
    lengths = counts[wanted]
    total = int(lengths.sum())
    allow(total)
    outer = np.repeat(np.arange(len(wanted)), lengths)
    source_starts = (np.cumsum(counts) - counts)[wanted]
    target_starts = np.cumsum(lengths) - lengths
    return outer, np.arange(total) + (source_starts - target_starts)[outer]
