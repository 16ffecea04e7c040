"""The thresholds of sweeps and of goal seek."""

from __future__ import annotations

SAME_VALUE = 1e-6
"""Two values of a variable are the same if they differ by less than this share of their size, or of 1."""

NEARBY = 0.1
"""An equilibrium continues the last one, with no search for a nearer one, if no variable moves by a larger share."""

STEEPER = 3.0
"""A variable may have jumped if it moves this many times as fast as in the step before."""

JUMP_SHARE = 0.3
"""It has jumped if this share of its move remains however often the step is halved."""

TARGET_SOUGHT = 1e-9
"""Goal seek ends once the measure is within this share of the target."""

TARGET_MET = 1e-6
"""Where it can come no nearer, this share still counts as met: a solver's answers are no more exact."""

SEEK_RESOLUTION = 1e-8
"""Goal seek does not tell apart values that differ by less than this share of their size."""
