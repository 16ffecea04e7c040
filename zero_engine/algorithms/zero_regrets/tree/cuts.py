"""Equilibrium inequalities that cut off a point of the LP, and the deviations that a restarted tree keeps."""

from __future__ import annotations

from collections.abc import Iterable

from zero_engine.algorithms.zero_regrets.joint.game import Deviation
from zero_engine.algorithms.zero_regrets.relaxation.program import Program
from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.mathopt.polyhedron import Row
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import pure as tolerances

_MOST_INEXACT_BLOCKS = 60


class EquilibriumCuts:
    """A deviation that a shared row may block needs new columns, so it waits for a restart of the tree.

    A tree that `has_bits` can exclude the point meanwhile, and so restarts ever less readily.
    """

    def __init__(self, has_bits: bool) -> None:
        self._has_bits = has_bits
        self._deviations: dict[tuple[int, bytes], Deviation] = {}
        self._starts = 0
        self._inexact = 0

    def start(self, program: Program, clock: Clock) -> None:
        """Give a new program the inequalities of all deviations so far."""
        self._program = program
        self._starts += 1
        self._waiting = 0
        for deviation in self._deviations.values():
            clock.check()
            program.require(deviation)
        self._visible = tolerances.CUTS_OFF if program.lifting.integer.all() else tolerances.CUTS_OFF_MIXED

    @property
    def needs_restart(self) -> bool:
        """Whether enough deviations wait for their columns."""
        return self._waiting >= (self._starts if self._has_bits else 1)

    def cutting_off(self, deviations: Iterable[Deviation], z: Vector) -> list[Row]:
        """The rows of these deviations that cut off an integral point."""
        rows = []
        for deviation in deviations:
            missing = self._program.missing(deviation)
            row = [] if missing else self._if_violated(self._program.inequality(deviation), z)
            if row or (missing and self._may_wait(all(block.exact for block in missing))):
                self._deviations[deviation.key] = deviation
            rows += row
        return rows

    def _may_wait(self, exact: bool) -> bool:
        if not exact and (self._has_bits or self._inexact >= _MOST_INEXACT_BLOCKS):
            return False
        self._inexact += not exact
        self._waiting += 1
        return True

    def _if_violated(self, row: Row, z: Vector) -> list[Row]:
        safe = self._program.lifting.scaled(row) if row.violation(z) > 0 else None
        if safe is None or safe.violation(z) <= self._visible * max(largest(safe.values), abs(safe.limit)):
            return []
        return [safe]
