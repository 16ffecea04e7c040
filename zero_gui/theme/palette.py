"""The colours of the current theme."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor


class Colours(NamedTuple):
    """`base` is the ground of tables and charts, `window` the ground around them."""

    window: QColor
    base: QColor
    text: QColor
    muted: QColor
    grid: QColor
    accent: QColor
    good: QColor
    warning: QColor
    bad: QColor


_LIGHT = ("#f4f5f7", "#ffffff", "#1e2430", "#636c7c", "#dde1e7", "#2563c9", "#1a7a48", "#96600a", "#c0362c")
_DARK = ("#1b1e24", "#23272f", "#e4e7ec", "#9aa3b2", "#383e4a", "#6ea4f7", "#5cc38d", "#e3b04b", "#f2867d")

# Okabe and Ito's colour-blind-safe hues, darkened or lightened to stand out from each ground.
_PLAYERS_LIGHT = ("#0072b2", "#d55e00", "#009e73", "#b8609a", "#b98400", "#3d9fd6", "#5d5d5d", "#8a8200")
_PLAYERS_DARK = ("#56b4e9", "#f0873c", "#2fc49a", "#dd92bd", "#f0c242", "#a5d8f5", "#b5b5b5", "#f0e442")


class Notifier(QObject):
    """Emits `changed` once another theme is in force."""

    changed = Signal()
    dark = False


@cache
def notifier() -> Notifier:
    """The one notifier. Connect a method of a QObject to it, so that the connection ends with the object."""
    return Notifier()


def is_dark() -> bool:
    """Whether the dark theme is in force."""
    return notifier().dark


def colours() -> Colours:
    """The colours of the theme in force."""
    return Colours(*map(QColor, _DARK if is_dark() else _LIGHT))


@contextmanager
def light_colours() -> Iterator[None]:
    """Have the light theme's colours in force for a moment, with no signal, to draw something for paper."""
    was_dark = notifier().dark
    notifier().dark = False
    try:
        yield
    finally:
        notifier().dark = was_dark


def blend(ground: QColor, tint: QColor, share: float) -> QColor:
    """`ground` with a `share` of `tint` mixed in."""
    return QColor(*(round(a + (b - a) * share) for a, b in zip(_rgb(ground), _rgb(tint), strict=True)))


def _rgb(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()


def player_colour(index: int) -> QColor:
    """The colour of a player in every view. After eight players the hues return in other shades."""
    hues = _PLAYERS_DARK if is_dark() else _PLAYERS_LIGHT
    lap, position = divmod(index, len(hues))
    theme = colours()
    return blend(QColor(hues[position]), theme.text if lap % 2 else theme.base, 0.35 if lap % 3 else 0.0)
