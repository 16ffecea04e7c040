"""The thresholds of the global minimisation of expression graphs."""

from __future__ import annotations

from zero_engine.tolerances.judge import EPSILON

OUTWARD = 4 * EPSILON
"""Each computed end of an interval moves out by this share, which covers the error of NumPy's exp, log and power."""

HUGE = 1e300
"""An interval's lower end is never above this, so that an overflow leaves a true bound and never ``inf - inf``."""

FARTHEST = 1e100
"""No range is split beyond this size, nor within its reciprocal of 0. Cubes of such numbers are still floats."""

NARROWEST = 16 * EPSILON
"""A range narrower than this share of its ends is not split."""

OBJECTIVE_NOISE = 1e-13
"""The share of an objective's terms that is put down to round-off, and allowed on top of a gap."""

SCALE_MARGIN = 16.0
"""A payoff's scale is taken to be at most this many times its largest terms at any listed profile."""

LOG_ORDER = 1 / 32
"""Towards infinity, a logarithm is bounded by this power of its argument."""

SMOOTH_PRECISION = 1e-14
"""A local descent ends when a step gains less than this share of the objective's terms."""

SCIP_FEASIBILITY = 1e-9
"""How far SCIP may miss a nonlinear row."""

SCIP_SCALED_GAP = 1e-4
"""SCIP sees the objective in units in which the gap is this large, well above its own tolerances."""

SCIP_RANGE = 1e9
"""SCIP's bound counts only if every variable in a nonlinear term lies within this size."""
