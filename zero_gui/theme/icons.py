"""Icons, drawn from the SVG files in the colours of the theme."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication

from zero_gui.theme.palette import blend, colours

_ICON_PROPERTY = "themeIcon"


def asset(name: str) -> Path:
    """A file of assets/, which lies inside the package when installed and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return (package / "assets" if (package / "assets").is_dir() else package.parent / "assets") / name


def _blank(size: int) -> QPixmap:
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap


def _add_sizes(result: QIcon, svg: str, sizes: tuple[int, ...], modes: tuple[QIcon.Mode, ...]) -> None:
    renderer = QSvgRenderer(QByteArray(svg.encode()))
    for size in sizes:
        pixmap = _blank(size)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        for mode in modes:
            result.addPixmap(pixmap, mode)


@cache
def _tinted(name: str, normal: str, disabled: str) -> QIcon:
    svg = asset(f"icons/{name}.svg").read_text(encoding="utf-8")
    result = QIcon()
    _add_sizes(result, svg.replace("currentColor", normal), (16, 32, 64), (QIcon.Mode.Normal, QIcon.Mode.Selected))
    _add_sizes(result, svg.replace("currentColor", disabled), (16, 32), (QIcon.Mode.Disabled,))
    return result


def icon(name: str, colour: QColor | None = None) -> QIcon:
    """The icon assets/icons/NAME.svg. Ask again when the theme changes, or use `set_icon`."""
    theme = colours()
    normal = blend(theme.text, theme.muted, 0.4) if colour is None else colour
    return _tinted(name, normal.name(), blend(theme.window, theme.muted, 0.45).name())


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give a button, or an action that is shown in some widget, an icon that follows the theme."""
    target.setProperty(_ICON_PROPERTY, name)
    target.setIcon(icon(name, colours().base if target.property("primary") else None))


def refresh_icons() -> None:
    """Redraw every icon that was given by `set_icon`."""
    for widget in QApplication.allWidgets():
        for target in (widget, *widget.actions()):
            if isinstance(target, QAction | QAbstractButton) and (name := target.property(_ICON_PROPERTY)):
                set_icon(target, name)


def dot(colour: QColor, hollow: bool = False) -> QIcon:
    """A disc or a ring that marks a player."""
    return _dot(colour.name(), hollow)


@cache
def _dot(colour: str, hollow: bool) -> QIcon:
    pixmap = _blank(64)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QRectF(12, 12, 40, 40))
        if hollow:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
            painter.drawEllipse(QRectF(20, 20, 24, 24))
    result = QIcon(pixmap)
    result.addPixmap(pixmap, QIcon.Mode.Selected)
    return result


@cache
def app_icon() -> QIcon:
    """The icon of the application."""
    result = QIcon()
    _add_sizes(result, asset("zero.svg").read_text(encoding="utf-8"), (16, 32, 64, 128, 256), (QIcon.Mode.Normal,))
    return result
