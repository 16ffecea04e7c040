"""The building blocks of games among Stackelberg players, for use on their own with arrays."""

from __future__ import annotations

from functools import partial
from typing import Literal

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.nash_solver import solve_by_lemke
from zero_engine.mathopt.complementarity.quadratic import MarketClearing, NashGame, QuadraticProgram
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.runs.clock import Clock

__all__ = [
    "LCP",
    "ConvexHull",
    "DisjunctiveSet",
    "MarketClearing",
    "NashGame",
    "Optimum",
    "Polyhedron",
    "QuadraticProgram",
    "solve_lcp",
]


def solve_lcp(
    lcp: LCP, *, method: Literal["lemke", "mip"] = "lemke", time_limit: float | None = None, seed: int = 0
) -> Vector | None:
    """A solution z, or None, which proves that there is none. If Lemke's method fails, SCIP decides.

    Raises `ZeroError` at the time limit.
    """
    if lcp.parameters:
        raise ValueError("this LCP has parameters: optimise over its solution_set() instead")
    if method not in ("lemke", "mip"):
        raise ValueError(f"the method is 'lemke' or 'mip', not {method!r}")
    clock = Clock(time_limit)
    lemke = partial(solve_by_lemke, rng=np.random.default_rng(seed), clock=clock)
    return next(lcp_solutions(lcp, clock, seed, lemke=lemke if method == "lemke" else None))
