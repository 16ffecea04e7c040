"""The thresholds of linear and integer programs: when their data is tame, and when a solver's answer is believed."""

PRIMAL = 1e-9
"""How far HiGHS may miss a row, and the share of a row's terms by which its answer may then miss it."""

LOOSE_PRIMAL = 1e-7
"""The same as a last resort, and SCIP's tolerance."""

DROPPED_ENTRY = 1e-12
"""HiGHS drops smaller entries. It takes no lower value."""

SOLVER_INFINITY = 1e20
"""Both solvers take a bound of this size for infinite."""

TAME_ENTRIES = (1e-4, 1e5)
"""Within this range of entries, the solvers' absolute tolerances need no scaling."""

TAME_SIDES = 1e7
"""Likewise the largest finite bound or right-hand side."""

TINY_SIDES = 1e-3
"""If every bound and right-hand side is below this, the program is in small units."""

TAME_STEPS = 1e5
"""A row of an integer program that spans more of its smallest steps than this is within reach of SCIP's tolerance."""

TAME_COSTS = 1e6
"""Likewise the largest cost, in units of the typical cost or of 1, whichever is less."""

WIDE_COSTS = 1e7
"""SCIP may not reason from an objective that can reach this many times its least cost. Near 1e9 it loses optima."""

USUAL_COST_BITS = 10
"""The largest cost is scaled up to 2 to this power, where the solvers' absolute tolerances are tight."""

SHARP_COST_BITS = 30
"""Beyond 2 to this power, costs are scaled down. At that size, a solver sees the last digit of the largest cost."""

NEGLIGIBLE_COST = 1e-290
"""A cost vector below this cannot be scaled up without overflow."""

EXACT_DUALS = 1e-15
"""An optimum whose reduced costs are wrong by less than this share of the largest cost needs no further check."""

DUAL_NOISE = 1e-13
"""The share of the terms of a reduced cost, or of a bound from duals, that is round-off."""

RESOLUTION = 1e-10
"""A minimisation may miss its optimum by this much, times the typical cost if that is below 1.

It is a tenth of the least tolerance that a user can ask for.
"""

CLOSED_GAP = 1e-14
"""A solver's bound also confirms a point if they differ by this share of the point's continuous cost terms."""

SOLVER_GAP = 1e-7
"""How far SCIP's bound may be below a checked point's cost, times the typical cost if that is below 1."""

RAY_NOISE = 1e-12
"""A smaller entry of a solver's ray, against its largest, is round-off."""

WHOLE = 1e-10
"""A linear program's value this near a whole number is not worth branching on before its rounding was tried."""

WIDENINGS = (0.0, 1e-6, 1e-4, 1e-2, 0.1, 0.9)
"""The shares of the row allowance that are tried, in turn, to make continuous variables fit rounded data."""

ROUNDED_DECIMALS = (5, 12)
"""A number with more decimals than the first of these, and at most the second, may be a rounded fraction."""

SIMPLE_DENOMINATOR = 10**6
"""The largest denominator of a fraction that a user may have meant by a float."""

CONVEXITY = 1e-12
"""An eigenvalue this far below zero, against the diagonal, is round-off."""

KNAPSACK_BOUND = 1e-12
"""The share of a knapsack's fractional optimum that is round-off, when items are decided by their reduced profit."""

CUT_EFFORT = {"normal": (0.05, 1), "aggressive": (1e-3, 10)}
"""The least depth of an integer cut, and the most cuts for a player in one iteration."""
