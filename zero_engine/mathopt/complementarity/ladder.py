"""The order in which the solvers of a linear complementarity problem are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from zero_engine.mathopt.arrays import Sparse, Vector
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.lcp_mip import solve_by_mip
from zero_engine.mathopt.complementarity.monotone_lcp import balanced, monotone_solutions
from zero_engine.runs.clock import Clock


def lcp_solutions(
    lcp: LCP,
    clock: Clock,
    seed: int = 0,
    *,
    blocks: bool = False,
    lemke: Callable[[LCP], Vector | None] | None = None,
    balance: bool = False,
    objective: tuple[Vector | None, Sparse | None] = (None, None),
    report: Callable[[str], None] = lambda _: None,
) -> Iterator[Vector | None]:
    """Solutions from ever slower methods, for as long as the caller refuses them.

    With `blocks`, the first are those of `monotone_solutions`. Next is `lemke`, the paths that suit the caller's
    problem. The last item is SCIP's: the solution that minimises the linear terms and products of `objective`, or None,
    which proves that there is none. With `balance`, SCIP gets the problem with entries near 1, and no objective.
    """
    if blocks:
        yield from monotone_solutions(lcp, clock, seed)
    if lemke is not None:
        if (z := lemke(lcp)) is not None:
            yield z
        report("Pivoting found no solution; SCIP takes this LCP")
    scaled, units = balanced(lcp) if balance else (lcp, 1.0)
    z = solve_by_mip(scaled.solution_set(), clock, seed, *objective)
    yield None if z is None else z[: lcp.size] * units
