"""What the trees share: the relaxation, its restarts, and the exclusion of cells.

SCIP proposes the integral points of a relaxation, and never accepts one. Each is cut off by the inequality of a
deviation if it can be. Otherwise its *cell* is decided on the user's own numbers, and then excluded by a no-good cut
on its bits.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from zero_engine.algorithms.zero_regrets.continuous.stationarity import Stationarity
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.game import Deviation
from zero_engine.algorithms.zero_regrets.monitor import Monitor
from zero_engine.algorithms.zero_regrets.relaxation.program import Program
from zero_engine.algorithms.zero_regrets.tree.cuts import EquilibriumCuts
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.integer.branch_and_cut import branch_and_cut
from zero_engine.mathopt.polyhedron import Row
from zero_engine.runs.clock import Stalled

_MOST_IDLE_CELLS = 20_000
"""So many cells in a row without a result show that the relaxation cannot see what decides the game."""

_TIES = 50
"""After so many cells without a better profile, the rest are taken for ties if the LP cannot tell them apart."""

_WORK_A_NODE = 2e4
"""What a node costs apart from its LP, in simplex steps times the size of the LP."""


class Tree(ABC):
    """A `Separator` for one box. With `exact`, continuous variables must be stationary, and not just near it."""

    def __init__(self, goal: Goal, box: Box, exact: bool, monitor: Monitor) -> None:
        self._goal = goal
        self._box = box
        self._monitor = monitor
        self._stationarity = Stationarity(goal.joint, box) if exact and goal.joint.coupled else None
        self._cuts = EquilibriumCuts(has_bits=bool(goal.joint.integer[box.open].any()))
        self._excluded: dict[bytes, tuple[Indices, Mask]] = {}
        self._idle = 0
        self._last_result = goal.accepted, goal.incumbent

    def search(self, most_work: float = np.inf, strict: bool = False, nonlinear: bool = True) -> bool:
        """Search the box, and restart whenever new columns or units are needed. False if the work ran out.

        If `strict`, no gain is allowed. Without `nonlinear`, products of continuous variables are only enclosed.
        """
        search = self._goal.search
        self._most_work = most_work
        while not self._goal.finished:
            self._build(strict)
            relaxation = self._program.lifting.relaxation(nonlinear)
            self._monitor.start_tree()
            branch_and_cut(relaxation, self._objective.cost, self, search.clock, search.options.seed)
            if self._gave_up or not self._needs_restart:
                return not self._gave_up
        return True

    def _build(self, strict: bool) -> None:
        """Only the deviations' columns, which come last, differ between starts. So excluded bits keep their places."""
        self._program = Program(self._goal, self._box, strict)
        lifting = self._program.lifting
        self._bits = lifting.bits(np.flatnonzero(self._box.open).tolist())
        if self._stationarity is not None:
            self._pattern = self._stationarity.add_to(lifting)
        self._cuts.start(self._program, self._goal.search.clock)
        for bits, ones in self._excluded.values():
            lifting.require(_no_good(bits, ones))
        self._objective = self._program.objective()
        self._gave_up = False

    @property
    def _needs_restart(self) -> bool:
        wanted = self._goal.wanted
        return self._cuts.needs_restart or self._objective.is_stale(wanted) or 0 <= wanted < self._program.ceiling / 2

    @property
    def cutoff(self) -> float:
        if self._needs_restart or self._gave_up or self._goal.finished:
            return -np.inf
        return self._objective.cutoff(self._goal.wanted)

    def observe(self, bound: float, nodes: int, work: float) -> None:
        self._gave_up |= work + _WORK_A_NODE * nodes > self._most_work
        self._monitor.observe(self._objective.bound(bound), nodes, work)

    @abstractmethod
    def enforce(self, z: Vector) -> Sequence[Row]:
        """Rows that remove an integral point; none if nothing in its node is of interest."""

    def _refuting(self, deviations: list[Deviation], z: Vector) -> list[Row]:
        """Rows of the deviations that cut off an integral point."""
        rows = self._cuts.cutting_off(deviations, z)
        self._monitor.cuts["equilibrium"] += len(rows)
        return rows

    def _exclude(self, bits: Indices, z: Vector) -> list[Row]:
        """Forbid the point's values of these bits."""
        goal = self._goal
        self._excluded[cell_key(bits, z)] = bits, z[bits] > 0.5
        self._monitor.cuts["exclusion"] += 1
        result = goal.accepted, goal.incumbent
        self._idle = self._idle + 1 if result == self._last_result else 0
        self._last_result = result
        if self._idle > _MOST_IDLE_CELLS:
            raise Stalled(f"the integer program cannot tell good profiles from bad ones. {goal.joint.trouble()}")
        if self._idle == _TIES and not goal.joint.integer.all():
            goal.accept_gap(4 * self._objective.margin, self._objective.smallest)
        return [_no_good(bits, z[bits] > 0.5)]


def cell_key(bits: Indices, z: Vector) -> bytes:
    """A name for the point's values of these bits."""
    return np.where(z[bits] > 0.5, bits, ~bits).tobytes()


def _no_good(bits: Indices, ones: Mask) -> Row:
    """The row that forbids these values of the bits, and no others."""
    return Row(bits, np.where(ones, 1.0, -1.0), float(ones.sum()) - 1)
