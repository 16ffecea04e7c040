"""The thresholds of nonlinear games: of Newton's method on their optimality conditions, and of their certificate."""

from __future__ import annotations

GAP_SHARE = 0.1
"""A nonlinear best response is sought to within this share of the allowed regret."""

SMALLEST_MOVE = 1e-6
"""A payoff's scale is measured by moves of at least this size, so that a value next to 0 does not make it vanish."""

LEAST_SCALE_SHARE = 1e-6
"""A deviation lowers a payoff's scale to no less than this share, since one that is next to 0 may be round-off."""

TYPED_AGREEMENT = 1e-9
"""The share of an output's terms by which the graph may differ from the formula that it was made from."""

FIRST_BARRIER = 0.1
WARM_BARRIER = 1e-4
LAST_BARRIER = 1e-14
"""The force of the bounds, as a share of the marginal costs: from a guess, from a best response, and at the end."""

SETTLING_BARRIER = 1e-2
"""Below this force, each point of the path is tried as a guess at which bounds hold."""

STATIONARY = 1e-11
"""The conditions count as met within this share of their terms. One more step then takes them to round-off."""

NEARLY_STATIONARY = 1e-7
"""A point that Newton's method cannot improve is still a candidate if it meets the conditions within this share."""

PROXIMAL = 1e-10
"""The relative weight of the proximal term that keeps Newton's matrix regular where solutions are not isolated."""

NEGLIGIBLE = 1e-9
"""A variable below this share of its starting size is measured against that share, since it may be on its way to 0."""

VANISHED = 1e-15
"""A variable below this share of 1, or of its starting size, is tried at 0."""

SAME_POINT = 1e-6
"""A stationary point within this relative distance of a refuted one is not examined again."""
