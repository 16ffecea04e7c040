"""Searches that find good points and prove nothing: descents from several starts, and walks towards an open end."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.program import Program, Record
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.nonlinear import FARTHEST, SMOOTH_PRECISION

_SAMPLES = 256
_MOST_STEPS = 100
_MOST_DENSE = 300
"""A descent with rows uses dense matrices, so it is left out above this many variables."""
_MOST_MOVED = 64
"""At most this many variables are moved one at a time."""
_MOVES = np.concatenate([[-np.inf, np.inf], np.outer([-1, 1], 4.0 ** np.arange(-6, 6)).ravel()])
_STEADY = 0.999
_UNDEFINED = 1e10
"""What a descent is told where the objective is undefined, in units of its terms."""


def search(record: Record, clock: Clock, descents: int = 3) -> None:
    """Improve the record by steps in single variables and by random points, and descend from the best of those."""
    program = record.program
    points = program.snapped(np.hstack([_single_moves(program, record.x), _samples(program, record.x)]))
    start = record.x
    record.offer(points)
    values = program.appraise(points)[0]
    values[:-_SAMPLES] = np.inf  # the single moves lie too near each other to be different starts
    best = np.lexsort([-np.arange(len(values)), values])[: max(descents - 1, 0)]
    starts = [start, *points.T[best]][:descents]
    for x in starts if record.x is start else [record.x, *starts]:
        polish(record, x, clock)


def _units(x: Vector) -> Vector:
    return np.where(x == 0, np.abs(x).max(initial=0.0) or 1.0, np.abs(x))


def _single_moves(program: Program, x: Vector) -> Vector:
    moved = np.random.default_rng(0).permutation(program.size)[:_MOST_MOVED].repeat(len(_MOVES))
    points = np.tile(x[:, None], len(moved))
    steps = np.resize(_MOVES, len(moved)) * np.where(program.integer, 1.0, _units(x))[moved]
    targets = (x[moved] + steps).clip(program.box.low[moved], program.box.high[moved])
    points[moved, np.arange(len(moved))] = np.where(np.isfinite(targets), targets, x[moved])
    return points


@np.errstate(all="ignore")
def _samples(program: Program, x: Vector) -> Vector:
    """Points that are uniform in a finite range, or at distances of many sizes from x."""
    random = np.random.default_rng(0)
    low, high = program.box.low[:, None], program.box.high[:, None]
    shape = (program.size, _SAMPLES)
    near = x[:, None] + _units(x)[:, None] * random.normal(size=shape) * 10 ** random.uniform(-2, 3, _SAMPLES)
    near = np.where(near < low, 2 * low - near, np.where(near > high, 2 * high - near, near))
    uniform = low + (high - low) * random.random(shape)
    return np.where(np.isfinite(uniform) & (np.arange(_SAMPLES) % 2 == 0), uniform, near)


@np.errstate(all="ignore")
def polish(record: Record, start: Vector, clock: Clock) -> None:
    """Offer the record the end of a descent in the continuous variables: by SLSQP, or without rows by L-BFGS-B."""
    from scipy import optimize  # slow to import, and not needed where the candidate is proved at once

    program, graph = record.program, record.program.graph
    free = np.flatnonzero(~program.integer & (program.lower < program.upper))
    if not len(free) or (program.rows and len(free) > _MOST_DENSE):
        return
    units = _units(start)[free]
    sizes = graph.outputs.sizes(graph.values(start))
    sizes = np.where(sizes > 0, sizes, 1.0)

    def point(u: Vector) -> Vector:
        x = start.copy()
        x[free] = u * units
        return x.clip(program.lower, program.upper)

    @lru_cache(maxsize=1)
    def values(key: bytes) -> Vector:
        clock.check()
        return graph.values(point(np.frombuffer(key)))

    def outputs(u: Vector) -> Vector:
        return graph.outputs.at(values(u.tobytes())) / sizes

    def gradient(u: Vector) -> Vector:
        slopes = Derivatives(graph, values(u.tobytes())).adjoints(np.eye(1, len(sizes))[0])
        return _tamed(slopes[free] * units / sizes[0])

    @lru_cache(maxsize=1)
    def jacobian(key: bytes) -> Vector:
        return _tamed(Derivatives(graph, values(key)).jacobian().toarray()[:, free] * units / sizes[:, None])

    def constraint(kind: str, rows: np.ndarray, sides: Vector, sign: float) -> dict[str, Any]:
        return {
            "type": kind,
            "fun": lambda u: np.nan_to_num(sign * (outputs(u)[1:] - sides / sizes[1:])[rows], nan=-_UNDEFINED),
            "jac": lambda u: sign * jacobian(u.tobytes() if program.curved_rows.any() else first.tobytes())[1:][rows],
        }

    first = start[free] / units
    moving = graph.outputs.touching(graph.moved_by(free))[1:]
    equal = program.row_lower == program.row_upper
    kinds = [
        ("eq", moving & equal, program.row_lower, 1.0),
        ("ineq", moving & ~equal & np.isfinite(program.row_lower), program.row_lower, 1.0),
        ("ineq", moving & ~equal & np.isfinite(program.row_upper), program.row_upper, -1.0),
    ]
    constraints = [constraint(*kind) for kind in kinds if kind[1].any()]
    offset = graph.outputs.constant[0] / sizes[0]
    with warnings.catch_warnings(action="ignore"):
        found = optimize.minimize(
            lambda u: np.nan_to_num(outputs(u)[0] - offset, nan=_UNDEFINED),
            first,
            jac=gradient,
            method="SLSQP" if constraints or len(free) <= _MOST_MOVED else "L-BFGS-B",
            bounds=optimize.Bounds(program.lower[free] / units, program.upper[free] / units),
            constraints=constraints,
            tol=SMOOTH_PRECISION,
            options={"maxiter": _MOST_STEPS},
        )
    record.offer(point(found.x))


def _tamed(slopes: Vector) -> Vector:
    return np.nan_to_num(slopes).clip(-_UNDEFINED, _UNDEFINED)


@np.errstate(all="ignore")
def escape(program: Program, x: Vector, endless: bool) -> int | None:
    """A variable along which the objective falls all the way from x to infinity, or to a bound where it is undefined.

    If the fall must be `endless`, each doubling of the way must gain no less at the end than at the start.
    """
    # x may be as far out as floats allow already, so an endless fall is followed from a little before it.
    ratios = 2.0 ** np.arange(-4 if endless else 0, np.log2(FARTHEST))
    for variable in np.argsort(-np.abs(np.log(_units(x))))[:_MOST_MOVED].tolist():
        here = x[variable]
        for end in (program.lower[variable], program.upper[variable]):
            points = np.tile(x[:, None], len(ratios) + 1)
            if np.isinf(end):
                points = points[:, :-1]
                points[variable] = here + np.sign(end) * (abs(here) or 1.0) * (ratios - 1)
            else:
                points[variable] = np.append(end + (here - end) / ratios, end)
            values, noise = program.appraise(program.snapped(points))
            count = int(np.isfinite(values).sum())
            if count < 3 or np.isinf(values[:count]).any():
                continue
            overflowed = values[count - 1] < -FARTHEST
            if np.isinf(end):
                arrived = count == len(values) or overflowed or not endless
            else:
                arrived = count < len(values) and (overflowed or points[variable, count] == end)
            stopped_by_row = count < len(values) and np.isfinite(program.graph.at(points[:, count])).all()
            falls = -np.diff(values[:count])
            # Right beside a bound, what is left to gain is lost in round-off.
            falling = (falls >= -noise[1:count]).all() and (falls[0] > noise[1] or (np.isfinite(end) and not endless))
            if arrived and falling and not stopped_by_row and (not endless or falls[-1] >= _STEADY * falls[0]):
                return int(variable)
    return None
