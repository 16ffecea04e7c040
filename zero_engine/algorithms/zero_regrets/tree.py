"""One branch-and-cut search of a box.

SCIP proposes the integral points of a relaxation, and never accepts one. Each is cut off by the inequality of a
deviation if it can be. Otherwise its *cell* is decided on the user's own numbers, and then excluded by its bits. A cell
is a single profile, or a smaller box if there are continuous or wide variables, or a pattern of tight rows if no
integer is left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.blocking import with_room
from zero_engine.algorithms.zero_regrets.boxes import Box
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint import Deviation
from zero_engine.algorithms.zero_regrets.lifting import exclusion
from zero_engine.algorithms.zero_regrets.program import Program
from zero_engine.algorithms.zero_regrets.slices import Slice
from zero_engine.algorithms.zero_regrets.stationarity import Stationarity
from zero_engine.algorithms.zero_regrets.stationary_cell import search_pattern
from zero_engine.algorithms.zero_regrets.taming import IMPOSSIBLE
from zero_engine.algorithms.zero_regrets.watch import Watch
from zero_engine.mathopt.arrays import Indices, Mask, Vector, largest
from zero_engine.mathopt.integer.branch_and_cut import Row, branch_and_cut
from zero_engine.runs.clock import Stalled
from zero_engine.tolerances import pure as tolerances

_SHALLOW = 2
"""Down to this depth, a fractional point is worth a best response on SCIP."""

_ROUNDS_IN_A_CELL = 6
"""Inequalities that leave the LP in the same cell this often are slower than a search of the cell."""

_MOST_IDLE_CELLS = 20_000
"""So many cells in a row without a result show that the relaxation cannot see what decides the game."""

_TIES = 50
"""After so many cells without a better profile, the rest are taken for ties if the LP cannot tell them apart."""

_MOST_INEXACT_BLOCKS = 60

_WORK_A_NODE = 2e4
"""What a node costs apart from its LP, in simplex steps times the size of the LP."""


class _Excluded(NamedTuple):
    """The values of the bits of some variables, or of the pattern."""

    variables: Indices | None
    ones: Mask


class Tree:
    """With `exact`, continuous variables must be stationary; without, they may use the allowance.

    `explore` searches a smaller box. Only the tree of the whole game has a `watch`.
    """

    def __init__(self, goal: Goal, box: Box, exact: bool, explore: Callable[[Box], None], watch: Watch | None) -> None:
        self._goal, self._box, self._explore, self._watch = goal, box, explore, watch
        self._joint = joint = goal.joint
        self._integers = np.flatnonzero(box.open & joint.integer)
        self._slice = None if len(self._integers) else Slice(joint, box, goal.search.clock)
        self._stationarity = Stationarity(joint, box) if exact and joint.coupled else None
        self._deviations: dict[tuple[int, bytes], Deviation] = {}
        self._excluded: dict[bytes, _Excluded] = {}
        self._rounds = Counter[bytes]()
        self._cuts = Counter[str]() if watch is None else watch.cuts
        self._idle = self._restarts = self._waiting = self._inexact = 0
        self._earlier_nodes = self._nodes = 0 if watch is None else watch.nodes
        self._most_work, self._gave_up = np.inf, False
        self._accepted, self._incumbent = goal.accepted, goal.incumbent
        self._restart = False
        self._by_pattern = self._slice is not None and self._stationarity is not None
        self._undecided: list[bytes] = []

    def run(self) -> None:
        """Search the box. Patterns that stay undecided are searched again, by spatial branching."""
        self._search()
        if self._undecided:
            for key in self._undecided:
                del self._excluded[key]
            self._by_pattern = False
            self._search()

    def try_briefly(self, work: float) -> bool:
        """Search a box of integers, unless that takes more work than this. True if the search came to its end."""
        self._most_work = work
        self._search()
        return not self._gave_up

    def _search(self) -> None:
        """The tree starts again, with all that it has learnt, when it needs new columns or units."""
        search = self._goal.search
        while not self._goal.finished:
            self._build()
            relaxation = self._lifting.relaxation(nonlinear=not self._by_pattern)
            self._restart, self._waiting = False, 0
            branch_and_cut(relaxation, self._objective.cost, self, search.clock, search.options.seed)
            if self._gave_up or not self._restart:
                return
            self._restarts += 1
            self._earlier_nodes = self._nodes

    def _build(self) -> None:
        self._program = program = Program(self._goal, self._box, strict=bool(self._undecided))
        self._lifting = lifting = program.lifting
        self._bits = lifting.bits(self._integers.tolist())
        if self._stationarity is not None:
            self._pattern = self._stationarity.add_to(lifting)
        for deviation in self._deviations.values():
            self._goal.search.clock.check()
            program.require(deviation)
        for variables, ones in self._excluded.values():
            lifting.require(exclusion(self._bits_of(variables), ones))
        self._objective = program.objective()
        self._pointwise = not np.any(self._box.open & (lifting.wide | ~self._joint.integer))
        self._visible = tolerances.CUTS_OFF if lifting.integer.all() else tolerances.CUTS_OFF_MIXED

    @property
    def cutoff(self) -> float:
        goal = self._goal
        if self._objective.is_stale(goal.wanted) or 0 <= goal.wanted < self._program.ceiling / 2:
            self._restart = True
        return -np.inf if self._restart or self._gave_up or goal.finished else self._objective.cutoff(goal.wanted)

    @property
    def prunes_by_cost(self) -> bool:
        goal = self._goal
        return goal.cost is not None and goal.best is not None and all(self._program.rules)

    def observe(self, bound: float, nodes: int, work: float) -> None:
        self._nodes = self._earlier_nodes + nodes
        self._gave_up |= work + _WORK_A_NODE * nodes > self._most_work
        if self._watch is not None:
            self._watch.observe(self._objective.bound(bound), self._nodes, work)

    def separate(self, z: Vector, depth: int) -> Sequence[Row]:
        goal, program, joint = self._goal, self._program, self._joint
        if not goal.strategic or self._slice is not None:
            return []
        x = self._lifting.point(z)
        if self._watch is not None:
            self._watch.hint(x)
        most = program.most_gain()
        exchanges = [row for rules in filter(None, program.rules) for row in rules.exchange(z, most[rules.player])]
        if exchanges:  # sparse rows first: they keep the LP quick
            self._cuts["exchange"] += len(exchanges)
            return exchanges
        rows = self._knapsack_rows(z, tolerances.WORTH_A_CUT)
        plain = self._stationarity is None and not joint.sides.shared.any()
        if depth <= _SHALLOW and self._watch is not None and plain and not all(program.rules):
            costs = joint.game.costs(joint.complete(x))
            for player in (player for player in joint.players if program.rules[player] is None):
                response = joint.game.sets[player].best_response(costs[joint.game.slices[player]], goal.search.clock)
                rows += self._cutting([Deviation(player, response.x)], z, tolerances.WORTH_A_CUT)
        self._cuts["equilibrium"] += len(rows)
        return rows

    def enforce(self, z: Vector) -> Sequence[Row]:
        if self._pointwise:
            return self._at_profile(z)
        if self._slice is None:
            return self._at_box(z)
        if self._by_pattern and self._stationarity is not None:
            return self._at_pattern(z, self._slice, self._stationarity)
        return self._at_continuous_point(z, self._slice)

    def _at_profile(self, z: Vector) -> Sequence[Row]:
        goal, joint, x = self._goal, self._joint, self._lifting.profile(z)
        for row in joint.rule.missed_rows(x):
            return self._exclude(joint.region.matrix[[row]].indices, z)
        if goal.cost is not None and not goal.improves(x):
            return self._exclude(goal.cost.form.variables, z)
        deviations = goal.examine(x)
        return self._refuting(deviations, z) or self._exclude(self._integers, z)

    def _at_box(self, z: Vector) -> Sequence[Row]:
        key = (z[self._bits] > 0.5).tobytes()
        self._rounds[key] += 1
        if self._rounds[key] <= _ROUNDS_IN_A_CELL:
            rows = self._refuting(self._goal.deviations(self._lifting.profile(z)), z)
            if rows:
                return rows
        if self._key(self._integers, z) not in self._excluded:
            self._explore(self._lifting.cell(z))
        return self._exclude(self._integers, z)

    def _at_pattern(self, z: Vector, slice_: Slice, stationarity: Stationarity) -> Sequence[Row]:
        if self._key(None, z) not in self._excluded:
            finding = search_pattern(self._goal, slice_, stationarity.polyhedron(slice_, z[self._pattern] > 0.5))
            if finding == "undecided" and self._goal.name != "any":
                self._undecided.append(self._key(None, z))
            if finding == "decided" and stationarity.has_one_solution:
                return [IMPOSSIBLE]
        return self._exclude(None, z)

    def _at_continuous_point(self, z: Vector, slice_: Slice) -> Sequence[Row]:
        """There are no bits to exclude, so the inequalities must do all the work."""
        goal, x = self._goal, self._on_exact_rows(z, slice_)
        if x is None:
            return [IMPOSSIBLE] if self._stationarity is None else self._exclude(None, z)
        deviations = goal.examine(x) if goal.improves(x) else []
        rows = self._refuting([each for each in deviations if not self._program.missing(each)], z)
        if not rows:
            rows = self._refuting(self._with_room(x, z, deviations), z)
        if rows or self._restart or goal.finished:
            return rows
        if goal.name not in ("any", "all") and self._accepts_gap(2 * (goal.incumbent - self._objective.at(z))):
            return []
        if goal.name == "all" and not deviations:
            raise Stalled("round-off hides whether an equilibrium is isolated. Ask for the best one instead")
        if self._joint.sides.shared.any():
            raise Stalled(
                "it cannot be proved where a shared constraint on continuous variables blocks a deviation. Make these "
                "variables integer, or ask for one pure equilibrium"
            )
        raise Stalled(f"some regrets are too near the limit for the LP to tell. {self._joint.trouble()}")

    def _on_exact_rows(self, z: Vector, slice_: Slice) -> Vector | None:
        """The point without what it takes from the relaxation's margins."""
        x = self._lifting.profile(z)
        if self._stationarity is not None:
            return slice_.nearest(x, self._stationarity.polyhedron(slice_, z[self._pattern] > 0.5))
        return x if self._joint.rule.holds(x) else slice_.nearest(x, slice_.region)

    def _with_room(self, x: Vector, z: Vector, deviations: list[Deviation]) -> list[Deviation]:
        """The deviations that gain too much at the point, kept clear of shared rows."""
        joint, allowed, clock = self._joint, self._program.allowed_at(z), self._goal.search.clock
        gainful = (each for each in deviations if joint.gain(each, x)[0] > allowed[each.player])
        return [with_room(joint, self._box, x, each, allowed[each.player], clock) for each in gainful]

    def _accepts_gap(self, gap: float) -> bool:
        """Give up on improvements below the gap, if it is small enough to count as a tie."""
        goal = self._goal
        if goal.best is None:
            return False
        if goal.cost is None:
            most = tolerances.REGRET_GAP * goal.incumbent
        else:
            most = min(
                tolerances.COST_GAP * goal.cost.form.size(goal.best), tolerances.TERM_GAP * self._objective.smallest
            )
        small = bool(gap <= most + goal.search.allowed.min())
        if small:
            goal.gap = goal.search.gaps[goal.name] = max(goal.gap, gap)
        return small

    def _refuting(self, deviations: list[Deviation], z: Vector) -> list[Row]:
        """Rows of the deviations, or stronger ones, that cut off an integral point."""
        if not deviations:
            return []
        rows = self._knapsack_rows(z, tolerances.CUTS_OFF) or self._cutting(deviations, z, self._visible)
        self._cuts["equilibrium"] += len(rows)
        return rows

    def _knapsack_rows(self, z: Vector, depth: float) -> list[Row]:
        program, rows = self._program, []
        for rules in filter(None, program.rules):
            row = rules.deviation(z)
            if row is not None:
                rows += self._if_cutting(program.allowing(rules.player, row), z, depth)
        return rows

    def _cutting(self, deviations: list[Deviation], z: Vector, depth: float) -> list[Row]:
        rows = []
        for deviation in deviations:
            missing = self._program.missing(deviation)
            row = [] if missing else self._if_cutting(self._program.inequality(deviation), z, depth)
            if row or (missing and self._waits_for(all(block.exact for block in missing))):
                self._deviations[deviation.player, deviation.strategy.tobytes()] = deviation
            rows += row
        return rows

    def _waits_for(self, exact: bool) -> bool:
        """Whether a deviation that needs new columns is kept for the next start, which comes ever less readily."""
        has_bits = self._slice is None
        if not exact and (has_bits or self._inexact >= _MOST_INEXACT_BLOCKS):
            return False
        self._inexact += not exact
        self._waiting += 1
        self._restart |= not has_bits or self._waiting > self._restarts
        return True

    def _if_cutting(self, row: Row, z: Vector, depth: float) -> list[Row]:
        safe = self._lifting.tame(row) if row.violation(z) > 0 else None
        if safe is None or safe.violation(z) <= max(depth * largest(safe.values), self._visible * abs(safe.limit)):
            return []
        return [safe]

    def _bits_of(self, variables: Indices | None) -> Indices:
        if variables is None:
            return self._pattern
        return self._bits if variables is self._integers else self._lifting.bits(variables.tolist())

    def _key(self, variables: Indices | None, z: Vector) -> bytes:
        name = b"" if variables is None or variables is self._integers else variables.tobytes()
        return name + b"|" + np.packbits(z[self._bits_of(variables)] > 0.5).tobytes()

    def _exclude(self, variables: Indices | None, z: Vector) -> list[Row]:
        """Forbid the point's values of these variables, or its pattern."""
        goal, bits = self._goal, self._bits_of(variables)
        self._excluded[self._key(variables, z)] = _Excluded(variables, z[bits] > 0.5)
        self._cuts["exclusion"] += 1
        news = (goal.accepted, goal.incumbent) != (self._accepted, self._incumbent)
        self._accepted, self._incumbent, self._idle = goal.accepted, goal.incumbent, 0 if news else self._idle + 1
        if self._idle > _MOST_IDLE_CELLS:
            raise Stalled(f"the integer program cannot tell good profiles from bad ones. {self._joint.trouble()}")
        if self._idle == _TIES and not self._joint.integer.all():
            self._accepts_gap(4 * self._objective.margin)
        return [exclusion(bits, z[bits] > 0.5)]
