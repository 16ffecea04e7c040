"""The thresholds of quadratic programs, and of the complementarity problems of convex games."""

PROXIMITY = 1e-9
"""What block pivoting adds to the diagonal of a scaled LCP, so that a degenerate basis can be factored."""

INTERIOR_GAPS = (1e-9, 1e-13, 1e-18)
"""The gaps of the interior point method on a scaled LCP at which block pivoting tries to finish."""

SETTLED = 1e-11
"""A scaled LCP is solved when no condition is off by more than this share of its terms."""

CURVED_GAP = 1e-9
"""The share of a quadratic program's products to which SCIP's bound is precise. It excuses no gap."""

SCIP_TOLERANCES = (1e-7, 1e-9)
"""SCIP's tolerance on a quadratic program, and the one that is tried when its bound confirms no point."""

SCIP_GAP = 1e-5
"""How far SCIP's bound may be below a checked point, times the typical cost if that is below 1.

It is a tenth of the default tolerance. SCIP approaches a curve by tangents, so it comes no nearer.
"""

TAME_PRODUCTS = (1.0, 1e4)
"""SCIP sees the products as they are while their size is in this range."""

ACTIVE = 1e-6
"""A bound or row within this share of its size counts as active, when an approximate point is polished."""

POLISHED = 1e-13
"""Newton's method has polished a mixed equilibrium when its step is below this share of the values."""

DEFINITE = 1e-9
"""A symmetric matrix with ones on its diagonal is positive definite if its least eigenvalue is above this."""

DAMPING = 1e-8
"""What keeps a step of that method short where its scaled equations are not independent."""

NEARLY_EQUAL = 1e-2
"""Support points of a non-convex player that differ by less than this share in each variable are tried as one."""

EXACT_ENOUGH = 1e-8
"""A pure profile whose regrets are below this share of the allowance needs no polish."""

TAME_SPREAD = 1e4
"""SCIP gets a non-convex program only if its largest product is within this many times the typical one.

It must also be within the square of that times the smallest.
"""
