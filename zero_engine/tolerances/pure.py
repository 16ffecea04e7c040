"""Thresholds of the complete searches for pure equilibria.

None of them can make an answer wrong by letting a profile in, because every profile is judged on the user's numbers.
"""

from __future__ import annotations

LARGEST_WHOLE = 1e5
"""Whole coefficients up to this size go to SCIP as they are: one unit is still well above its tolerances."""

WHOLE_MULTIPLE = 1e-9
"""A ratio this near a whole number is one: the rest is the round-off of typed or computed decimals."""

STEP_SHARE = 0.9
"""Where costs move in steps, a better profile is better by at least this share of one, whatever the round-off."""

VISIBLE = 1e-6
"""A coefficient below this share of its row's largest is replaced by its bound before SCIP sees the row."""

ROW_MARGIN = 2e-7
"""A scaled row is moved out by this much, twice SCIP's tolerance, so that SCIP keeps every point that meets it."""

COST_MARGIN = 1e-6
"""The share of the largest cost coefficient by which an LP's bound may be too high."""

CONTINUOUS_PENALTY = 1e3
"""A continuous column's coefficient is cut to this many times its row's room. It then still holds the column near 0."""

COST_SIZE = 1000.0
"""Costs that are not whole are scaled to this largest coefficient, at which SCIP's absolute tolerances are tight."""

NO_BOUND = 1e19
"""SCIP reports a bound of this size or more while it has none."""

MIXED_FEASIBILITY = 1e-7
"""SCIP's feasibility tolerance in a tree with continuous columns."""

WIDE = 2.0**16
"""An integer with this many values is not spelt in full: its lowest bit would be lost in SCIP's tolerances."""

LEADING_BITS = 10
"""The bits by which a wide integer is cut into cells. A product of two such spellings is still visible."""

WORTH_NARROWING = 0.9
"""A bound is tightened only if no more than this share of the range is left."""

CUTS_OFF = 5e-6
"""A row that an integral point misses by this share of its largest number is sure to move the LP."""

CUTS_OFF_MIXED = 5e-7
"""The same in a tree with continuous columns."""

WORTH_AN_EXCHANGE = 0.1
"""A fractional point gets an exchange inequality, whose coefficients are 1, only if it misses it by this much."""

WORTH_A_ROUND = 0.02
"""Another round of inequalities follows only if the last one closed this share of a node's gap."""

SURE_MOVE = 0.999
"""A move with this share in an LP point counts as certain, and may complete an exchange."""

INSIDE_TOLERANCE = 0.999
"""Continuous variables use no more than this share of the allowance, so that round-off cannot fail the certificate."""

KEPT_GAIN = 0.5
"""A deviation gives up the rest of its excess gain to keep clear of a shared row, and so counts nearby too."""

SAME_POINT = 1e-6
"""Continuous parts that differ by a smaller share are one equilibrium."""

CLEAR_OF_A_ROW = 1e-4
"""In a cell's LP, a bound that was derived is moved out by this share of its size, far beyond the LP's tolerance."""

EQUAL_REGRET = 1e-3
"""Largest regrets that differ by less than this share of the allowance are equally close."""

COST_GAP = 1e-4
"""With continuous variables, welfares that differ by this share of their terms may be a tie that no LP can break."""

TERM_GAP = 0.01
"""Such a gap is also below this share of the smallest term, so that it cannot hide a profit beside a penalty."""

REGRET_GAP = 1e-3
"""The same for the least largest regret, which is a small difference of payoffs. The reported bound shows the gap."""
