"""Cut-and-Play's game over outer polyhedra, which gain cuts from round to round."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.search.polyhedra.polyhedral import PolyhedralGame, Solution
from zero_engine.search.state import Search


class RelaxedGame(PolyhedralGame):
    """While only cuts are added, the LCP gains their rows and is not built again."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._bases: list[Polyhedron] = []
        self._counts: list[int] = []

    def solve_with_cuts(self, bases: list[Polyhedron], cuts: Sequence[Sequence[Inequality]]) -> Solution | None:
        """An equilibrium over each player's polyhedron with its cuts, or None, which proves that there is none."""
        solution = self._resume(cuts) if bases == self._bases else None
        self._bases = bases
        self._counts = [len(each) for each in cuts]
        return solution or self.solve([_with_cuts(base, own) for base, own in zip(bases, cuts, strict=True)])

    def _resume(self, cuts: Sequence[Sequence[Inequality]]) -> Solution | None:
        """The equilibrium to which the last one leads after the new cuts, if any."""
        lifted = self._lifted
        new = [(player, cut) for player, count in enumerate(self._counts) for cut in cuts[player][count:]]
        if lifted is None or not new:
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
