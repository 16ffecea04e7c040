"""Why a polyhedron is empty, from the program that lets each row be missed at a price of 1.

That program always has an optimum, so HiGHS solves it even where it cannot settle the rows themselves. Its duals
combine the rows into one that no point can meet.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.duality import cleaned, proves_empty
from zero_engine.mathopt.linear.highs import Highs
from zero_engine.mathopt.linear.refining import Basis
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import balance
from zero_engine.runs.clock import Clock


def conflict_of(region: Polyhedron, clock: Clock) -> Vector | None:
    """Multipliers of the rows that prove the region empty, or None if none were found."""
    scaling = balance(region)
    seen, misses = scaling.apply(region), np.ones(2 * region.rows)
    identity = sparse.eye_array(region.rows)
    matrix = sparse.hstack([seen.matrix, identity, -identity])
    bounds = np.append(seen.lower, 0 * misses), np.append(seen.upper, np.inf * misses)
    elastic = Polyhedron(matrix, seen.row_lower, seen.row_upper, *bounds)
    cost = np.append(np.zeros(region.size), misses)
    highs = Highs(elastic)
    highs.set_cost(cost)
    if highs.run(clock) != "optimal":
        return None
    duals = highs.duals()
    with suppress(RuntimeError):
        duals = Basis(elastic, highs.basic()).duals(duals, cost)
    multipliers = cleaned(duals) * scaling.rows
    return multipliers if proves_empty(region, multipliers) else None
