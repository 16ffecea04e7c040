"""Cut-and-Play's game over outer polyhedra, which gain cuts from round to round."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.complementarity.nash_solver import PivotingSolver
from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.search.polyhedra.polyhedral import Lifted, PolyhedralGame, Solution
from zero_engine.search.state import Search


class RelaxedGame:
    """While only cuts are added, the LCP gains their rows and is not built again."""

    def __init__(self, search: Search) -> None:
        self._search, self._complete = search, PolyhedralGame(search)
        pivots = search.options.lcp == "lemke" and search.game.interaction.nnz
        self._pivoting = PivotingSolver(search.rng, search.clock) if pivots else None
        self._lifted: Lifted | None = None
        self._bases: list[Polyhedron] = []
        self._counts: list[int] = []
        self._regions: dict[int, tuple[Polyhedron, int, Polyhedron]] = {}

    def solve(self, bases: Sequence[Polyhedron], cuts: Sequence[Sequence[Inequality]]) -> Solution | None:
        """An equilibrium over each player's polyhedron with its cuts, or None, which proves that there is none."""
        solution = self._after_cuts(bases, cuts)
        self._bases, self._counts = list(bases), [len(each) for each in cuts]
        if solution is not None:
            return solution
        regions = [self._region(player, base, cuts[player]) for player, base in enumerate(bases)]
        if self._pivoting is not None:
            self._lifted = Lifted(self._search.game, regions)
            nash = self._lifted.nash_game()
            if (z := self._pivoting.solve(nash)) is not None:
                return self._lifted.solution(nash, z)
        return self._complete.solve(regions)

    def _region(self, player: int, base: Polyhedron, cuts: Sequence[Inequality]) -> Polyhedron:
        """A player's polyhedron with its cuts. Cuts are only ever added, so only the new ones need appending."""
        known_base, count, region = self._regions.get(player, (base, 0, base))
        if known_base is not base:
            count, region = 0, base
        region = _with_cuts(region, cuts[count:])
        self._regions[player] = base, len(cuts), region
        return region

    def _after_cuts(self, bases: Sequence[Polyhedron], cuts: Sequence[Sequence[Inequality]]) -> Solution | None:
        lifted = self._lifted
        if lifted is None or self._pivoting is None or self._bases != list(bases):
            return None
        new = [(player, cut) for player, count in enumerate(self._counts) for cut in cuts[player][count:]]
        if not new:
            return None
        rows = np.zeros((len(new), lifted.size))
        for row, (player, cut) in zip(rows, new, strict=True):
            row[lifted.starts[player] :][: len(cut.coefficients)] = cut.coefficients
        z = self._pivoting.cut(rows, np.array([cut.rhs for _, cut in new]))
        return None if z is None else lifted.play(z, z[lifted.size :] * lifted.price_unit)


def _with_cuts(base: Polyhedron, cuts: Sequence[Inequality]) -> Polyhedron:
    if not cuts:
        return base
    return base.with_rows([cut.coefficients for cut in cuts], row_upper=[cut.rhs for cut in cuts])
