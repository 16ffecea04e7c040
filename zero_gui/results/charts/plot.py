"""What a chart shows, apart from how it is drawn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtGui import QColor

from zero_gui import theme

Colour = int | str
"""A player's index, or the name of one of the theme's colours."""


def resolve(colour: Colour) -> QColor:
    """The colour in the theme that is in force."""
    return theme.player_colour(colour) if isinstance(colour, int) else getattr(theme.colours(), colour)


@dataclass(frozen=True)
class Series:
    """Points of one colour. A NaN leaves a gap, and a series without a name stays out of the legend.

    A "marked" series is a line with dots, "segments" joins the points in pairs and an "area" is a filled polygon.
    `size` scales its lines, marks and bars.
    """

    name: str
    kind: Literal["line", "marked", "dashed", "segments", "area", "dots", "ring", "star", "bars"]
    colour: Colour
    x: Sequence[float]
    y: Sequence[float]
    size: float = 1.0


@dataclass(frozen=True)
class Plot:
    """Series on shared axes.

    `categories` name the whole numbers of the x axis. `describe` gives the tooltip for a position in the first
    series. `box` fixes the ranges of x and y. `empty` is shown while there is no point.
    """

    series: Sequence[Series] = ()
    x_label: str = ""
    y_label: str = ""
    categories: Sequence[str] = ()
    whole_x: bool = False
    whole_y: bool = False
    from_zero: bool = False
    box: tuple[tuple[float, float], tuple[float, float]] | None = None
    describe: Callable[[int], str] | None = None
    empty: str = ""

    @property
    def blank(self) -> bool:
        """Whether there is nothing to draw."""
        return not any(y == y for series in self.series for y in series.y)
