"""The thresholds that decide only how an answer is shown. None of them changes a verdict."""

from __future__ import annotations

NOISE = 1e-11
"""A smaller number is shown as 0, in a game of ordinary scale: it is what is left where terms cancel."""

LAST_PLACES = 4e-15
"""Two numbers that differ by this share of their size differ only in the last few places that a float has."""

SOLVER_SHARE = 1e-9
SOLVER_GAP = 1e-7
"""Two solves may give one continuous value with this share of error. Beyond the gap, a difference is always shown."""

TYPED_DIGITS = 15
"""A float holds this many digits of a typed decimal. Any further ones come from arithmetic on it."""

NEAR_TIE = 1e-9
"""The certificate's allowance for round-off is never above this share of the terms of a payoff."""

CLIP_DISTANCE = 1e-7
CLIP_SHARE = 1e-12
"""A corner of a drawn polygon counts as on a line within this distance, plus this share of the line's constant."""

FAR = 1e8
FARTHEST = 1e15
"""An unbounded polygon is cut off at the first, or further out if its corners are, up to the second."""

JUMP_SHARE = 1e-6
"""A best response that moves by more than this share of its axis, between neighbouring floats, has jumped."""

OTHER_EQUILIBRIUM = 1e-2
"""Equilibria that differ by a smaller share count as one. A regret of 1e-4 lets a smooth optimum move that far."""

AT_BOUND = 1e-9
"""A variable is at a bound, or has not moved, if it is off by a smaller share of its strategy's largest value."""

STATIONARY = 1e-5
"""Prices are given if they balance each marginal cost to this share of its terms."""
