"""Minima that no deviation restricts: the social optimum, and the best point of a pattern."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.forms import Form
from zero_engine.algorithms.zero_regrets.slices import Slice
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, assemble, entries
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic.quadratic_mip import QuadraticIntegerProgram
from zero_engine.runs.clock import Clock


def minimum(linear: Vector, hessian: Sparse, region: Polyhedron, integer: Mask, clock: Clock) -> Vector | None:
    """A global minimum of ``linear·x + ½ xᵀ·hessian·x`` in a region, or None if there is none."""
    program = IntegerProgram(region, integer)
    names = [f"column {column + 1}" for column in range(region.size)]
    solver = QuadraticIntegerProgram(program, hessian / 2, names) if hessian.nnz else program
    optimum = solver.minimise(linear, clock)
    return optimum.x if optimum.status == "optimal" else None


def least_on(form: Form, slice_: Slice, region: Polyhedron, clock: Clock) -> Vector | None:
    """The profile of the least cost in a region that begins with a slice's free variables."""
    free, size = slice_.free, region.size
    linear = np.pad(form.gradient(slice_.origin)[free], (0, size - len(free)))
    hessian = assemble((size, size), [entries(form.hessian[free][:, free])])
    point = minimum(linear, hessian, region, np.zeros(size, dtype=bool), clock)
    return None if point is None else slice_.profile(point)
