"""Charts that can be described at once, and are drawn when they are first seen."""

from zero_gui.results.charts.chart import Chart, chart_library
from zero_gui.results.charts.picture import Picture, SvgPicture
from zero_gui.results.charts.plot import Plot, Series
from zero_gui.results.charts.saving import save_pictures

__all__ = ["Chart", "Picture", "Plot", "Series", "SvgPicture", "chart_library", "save_pictures"]
