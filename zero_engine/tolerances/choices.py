"""Thresholds of the dense simplex method. They only steer it: its bounds are proved on the data."""

from __future__ import annotations

ZERO = 1e-7
"""A smaller cell is round-off, as a pivot or as an infeasibility. Rows and costs are scaled to about 1."""

WHOLE = 1e-5
"""A share this near 0 or 1 is taken for it, and a slack below it for a tight row."""

TIE_BREAK = 1e-6
"""Costs are raised by up to this much, at random, so that equal ratios do not make the pivots go round in circles."""
