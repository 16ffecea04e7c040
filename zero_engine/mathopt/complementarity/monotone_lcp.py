"""The complementarity problems of convex programs and games, in any units and up to thousands of variables.

The problem is scaled by powers of two first. *Block pivoting* guesses which variables rest at a bound, solves the
equations of the others, and corrects all wrong guesses at once (Júdice and Pires, 1994). It needs a few sparse
factorisations, but can cycle, unless an *interior point method* gives it a good first guess. *Lemke's method* needs a
pivot for each change, and ends with a solution of any monotone problem that has one. A failure of all proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Mask, Vector, assemble, entries, maxima
from zero_engine.mathopt.complementarity.interior import factored, interior_guesses
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.nash_solver import solve_by_lemke
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import balance
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.quadratic import PROXIMITY, SETTLED

_SMALL = 150
"""Up to this size, Lemke's method is the quicker one."""

_MOST_GUESSES = 60
_QUICK_GUESSES = 6
_REFINEMENTS = 4


def balanced(lcp: LCP) -> tuple[LCP, Vector]:
    """The same problem with entries near 1, and the factors that turn its solution into that of `lcp`."""
    scaling = balance(Polyhedron(lcp.M, lcp.q, lcp.q))
    scaled = scaling.apply(Polyhedron(lcp.M, lcp.q, lcp.q, lcp.lower, lcp.upper))
    return LCP(scaled.matrix, scaled.row_lower, scaled.lower, scaled.upper), scaling.columns


def monotone_solutions(lcp: LCP, clock: Clock, seed: int = 0) -> Iterator[Vector]:
    """The solution of each method that reaches one, the quickest first."""
    scaled, units = balanced(lcp)
    return (z * units + 0.0 for z in _attempts(scaled, clock, seed) if z is not None)


def _attempts(lcp: LCP, clock: Clock, seed: int) -> Iterator[Vector | None]:
    if lcp.size <= _SMALL:
        yield from _by_lemke_then_blocks(lcp, clock, seed)
    z = np.clip(0.0, lcp.lower, lcp.upper)
    falls = (lcp.M @ z + lcp.q >= 0) | (lcp.lower == lcp.upper)
    plain = z, (z == lcp.lower) & falls, (z == lcp.upper) & ~falls
    yield _by_blocks(lcp, *plain, _QUICK_GUESSES, clock)
    for guess in interior_guesses(lcp, clock):
        yield _by_blocks(lcp, *guess, _QUICK_GUESSES, clock)
    yield _by_blocks(lcp, *plain, _MOST_GUESSES, clock)
    if lcp.size > _SMALL:
        yield from _by_lemke_then_blocks(lcp, clock, seed)


def _by_lemke_then_blocks(lcp: LCP, clock: Clock, seed: int) -> Iterator[Vector | None]:
    """Lemke's solution, and then the same without the round-off of its pivots."""
    if (z := _by_lemke(lcp, clock, seed)) is not None:
        yield z
        yield _by_blocks(lcp, z, z <= lcp.lower, (z >= lcp.upper) & (z > lcp.lower), _QUICK_GUESSES, clock)


def _by_lemke(lcp: LCP, clock: Clock, seed: int) -> Vector | None:
    """Lemke's method starts at the bounds, so each free variable becomes the difference of two non-negative ones."""
    free = np.flatnonzero(np.isinf(lcp.lower) & np.isinf(lcp.upper))
    if not len(free):
        return solve_by_lemke(lcp, np.random.default_rng(seed), clock)
    own, twins = np.arange(lcp.size), lcp.size + np.arange(len(free))
    split = assemble((lcp.size, lcp.size + len(free)), [(own, own, 1.0), (free, twins, -1.0)])
    lower = np.append(lcp.lower, np.zeros(len(free)))
    lower[free] = 0.0
    doubled = LCP(split.T @ lcp.M @ split, split.T @ lcp.q, lower, np.append(lcp.upper, np.full(len(free), np.inf)))
    z = solve_by_lemke(doubled, np.random.default_rng(seed), clock)
    return None if z is None else split @ z


def _by_blocks(lcp: LCP, z: Vector, at_lower: Mask, at_upper: Mask, guesses: int, clock: Clock) -> Vector | None:
    M, lower, upper = lcp.M, lcp.lower, lcp.upper
    magnitudes, movable = abs(M), lower < upper
    seen: set[bytes] = set()
    for _ in range(guesses):
        clock.check()
        inside = np.flatnonzero(~(at_lower | at_upper))
        z = np.where(at_lower, lower, np.where(at_upper, upper, np.clip(z, lower, upper)))
        if len(inside) and not _solve_inside(lcp, z, inside):
            return None
        w = M @ z + lcp.q
        room = SETTLED * (magnitudes @ np.abs(z) + np.abs(lcp.q))
        below, above = z < lower - SETTLED, z > upper + SETTLED
        released = movable & ((at_lower & (w < -room)) | (at_upper & (w > room)))
        wrong = below | above | released
        if not wrong.any():
            return np.clip(z, lower, upper) if (np.abs(w) <= room + SETTLED)[inside].all() else None
        guess = at_lower.tobytes() + at_upper.tobytes()
        if guess in seen:
            wrong[: np.flatnonzero(wrong)[-1]] = False  # one change at a time cannot cycle (Murty)
        seen.add(guess)
        at_lower = np.where(wrong, below, at_lower)
        at_upper = np.where(wrong, above, at_upper)
    return None


def _solve_inside(lcp: LCP, z: Vector, inside: np.ndarray) -> bool:
    """Make w zero for the variables inside their bounds, by changing them in z."""
    rows = lcp.M[inside]
    block = rows[:, inside]
    sizes = maxima(entries(block)[0], np.abs(block.data), len(inside))
    try:
        solve = factored(block + sparse.diags_array(PROXIMITY * np.where(sizes > 0, sizes, 1.0)))
    except RuntimeError:
        return False
    for _ in range(_REFINEMENTS):
        z[inside] -= solve(rows @ z + lcp.q[inside])
    return bool(np.isfinite(z).all())
