"""What counts as round-off when formulas are worked out."""

from __future__ import annotations

CANCELLATION = 1e-15
"""The share of its terms below which a sum is zero, as 0.1 + 0.2 - 0.3 is: a few units in the last place."""

LARGEST_RESIDUE = 1e-7
"""No sum above this is put down to round-off, so that a 1 survives beside terms of 1e15 that cancel."""

EVALUATION_ROUND_OFF = 1e-12
"""The share of its largest step by which a formula, worked out at a point, may differ from its expansion."""
