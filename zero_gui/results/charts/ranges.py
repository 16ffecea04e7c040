"""The ranges of a chart's axes."""

from __future__ import annotations

import numpy as np

from zero_engine.analysis import differ
from zero_gui.results.charts.plot import Plot

Range = tuple[float, float]

_FEWEST_SLOTS = 4
_HEADROOM = 0.5


def fitted(plot: Plot, *, padded: bool = True) -> tuple[Range, Range]:
    """The ranges of x and y that show a plot, with or without some room around its data."""
    if plot.box is not None:
        return plot.box
    y = _padded(np.concatenate([series.y for series in plot.series]), plot.from_zero, 0.06 * padded)
    if plot.categories:
        spare = max(0, _FEWEST_SLOTS - len(plot.categories)) / 4 + 0.6
        return (-spare, len(plot.categories) - 1 + spare), y
    return _padded(np.concatenate([series.x for series in plot.series]).astype(float), False, 0.03 * padded), y


def held(shown: Range, needed: Range) -> Range:
    """The range on show while the data fit it. An end that they pass moves well beyond them, so it seldom moves."""
    headroom = _HEADROOM * (max(shown[1], needed[1]) - min(shown[0], needed[0]))
    low = shown[0] if needed[0] >= shown[0] else needed[0] - headroom
    high = shown[1] if needed[1] <= shown[1] else needed[1] + headroom
    return low, high


def _padded(values: np.ndarray, from_zero: bool, share: float) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    size = max(abs(low), abs(high))
    if not differ(low, high):
        margin = 0.1 * size if differ(size, 0.0) else 1.0
        return low - (0.05 if from_zero else margin), high + margin
    return low - share * (high - low), high + share * (high - low)
