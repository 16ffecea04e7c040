"""Thresholds of the searches among Stackelberg leaders."""

PAIR_MET = 1e-9
"""A side of a complementarity holds if it misses by no more: the simplex method's own feasibility tolerance."""

IMPROVEMENT = 1e-12
"""A branch is worth searching only if its bound beats the incumbent by this share, which is above round-off."""

SCIP_FEASIBILITY = 1e-7
"""SCIP's tolerance on a complementarity problem. Its LP solver cannot keep a much tighter one."""

SCIP_UNITS = (1.0, 1e6)
"""The largest unit of a column in each attempt of SCIP at an LCP. Where one scaling fails, the other seldom does."""

SELECTION_GAP = 1e-4
"""The gap at which SCIP stops selecting among an LCP's solutions. Any of them is right."""

AT_BOUND = 1e-11
"""A value this near to a bound is shown as the bound: the difference is round-off."""

SAME_POINT_DECIMALS = 9
"""Strategies that agree to this many decimals are one."""

REAL_WEIGHT = 1e-8
"""A piece of a hull with less weight holds no point: dividing its part by the weight would magnify round-off."""

REAL_RAY = 1e-7
"""The part of a piece without weight is a ray if it is longer than this, and round-off if not."""

NEGLIGIBLE_STEP = 1e-9
"""A shorter step along a ray moves no point."""

PRICE_NOISE = 1e-13
"""A dual value below this share of the largest is round-off, and its price is zero."""

PRICING_SHARE = 0.01
"""The market algorithm adds responses until each regret is below this share of the allowed one, for exact prices."""

LARGEST_IGNORED_GAIN = 1e-6
"""Beside a large penalty, the share `IMPROVEMENT` would hide cents. A gain above this always counts."""

WHOLE = 1e-9
"""An integer variable of a relaxation counts as whole if rounding it moves no row by more than this."""

SCIP_ENTRIES = (2.0**-10, 2.0**14)
"""SCIP's verdict on a bilevel program is taken only if the entries lie in this range, and no side lies above it."""

SCIP_COST_RANGE = 1e6
"""... and only if no cost is this many times another, since SCIP's tolerance would hide the small one."""

GAP_SHARE = 0.1
"""The share of a leader's allowed regret by which its best response may miss the optimum."""

DEFAULT_GAP = 1e-5
"""That gap under the default tolerance, for a search outside a solve."""

SCIP_LEAST_GAP = 1e-6
"""An objective is scaled until the allowed gap is at least this: ten times SCIP's tolerance on a reduced cost."""

SCIP_HEADROOM = 1e-6
"""The share of its terms by which SCIP's objective limit lies above a known solution: ten times SCIP's tolerance."""

SPATIAL_RESOLUTION = 1e-9
"""SCIP takes a smaller value for zero, so its bound may be off by this share of the largest value of a product."""

REPAIR_RADII = (1e-7, 1e-5, 1e-3, 1e9)
"""How far from SCIP's rough solution an exactly feasible point is sought, in turn, relative to its size."""

ON_FACE = 1e-10
"""A point lies on a bound or a row if it is this near, relative to the terms."""

FLAT = 1e-11
"""A curvature or a slope below this share of its terms is round-off."""

CANCELLED = 1e-13
"""A sum below this share of its terms is an exact cancellation."""

TIDY_DIGITS = 11
"""A value of a quadratic optimum within `CANCELLED` of a number with this many digits is shown as that number."""

ORDINARY_SIZES = (2.0**-5, 2.0**17)
"""A game keeps the user's units if all variables have their natural size in this range. The solvers cope with that."""

ORDINARY_ENTRIES = (2.0**-7, 2.0**10)
"""A row or a follower's objective whose typical coefficient is in this range is left as it is."""

FIT_SOFTNESS = 0.5
"""In the fit of natural units, a term within this many powers of two of its sum's size counts as matching it."""

FIT_PULL = 1e-7
"""The pull towards the user's unit in that fit. It decides only where nothing else tells a variable's size."""

TWIN_MARGIN = 1e-3
"""The share by which a column is made dearer if a twin is at least as cheap. It is never used, so any share will do."""

CLEAR_OF_ROUND_OFF = 1e-14
"""A ray of twins that breaks even is made to cost this share of its terms, so that no LP takes it for a gain."""

SHORTFALL_PRICE = 4.0
"""The first price of a shortfall in a market, in the largest cost. It only speeds the start: any value is right."""
