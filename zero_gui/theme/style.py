"""Putting a theme in force."""

from __future__ import annotations

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from zero_gui.theme.icons import asset, refresh_icons
from zero_gui.theme.palette import blend, colours, notifier

MODES = ("system", "light", "dark")


def _shades() -> dict[str, QColor]:
    theme = colours()
    return {
        **theme._asdict(),
        "hover": blend(theme.window, theme.text, 0.07),
        "border": blend(theme.grid, theme.muted, 0.22),
        "faint": blend(theme.window, theme.muted, 0.6),
        "stripe": blend(theme.base, theme.window, 0.55),
        "selection": blend(theme.base, theme.accent, 0.2),
        "accent_hover": blend(theme.accent, theme.text, 0.15),
        **{f"{tone}_ground": blend(theme.base, getattr(theme, tone), 0.11) for tone in ("accent", "warning", "bad")},
    }


def _palette(shades: dict[str, QColor]) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(shades["base"], shades["window"])
    for name, roles in {
        "window": (role.Window,),
        "base": (role.Base, role.Button, role.ToolTipBase),
        "stripe": (role.AlternateBase,),
        "text": (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText),
        "muted": (role.PlaceholderText,),
        "selection": (role.Highlight,),
        "accent": (role.Link, role.LinkVisited, role.Accent),
        "grid": (role.Mid, role.Midlight),
    }.items():
        for each in roles:
            palette.setColor(each, shades[name])
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, shades["faint"])
    return palette


def apply(mode: str) -> None:
    """Use the theme "light" or "dark", or for "system" the one that the desktop prefers."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    prefers_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    notifier().dark = mode == "dark" or (mode == "system" and prefers_dark)
    shades = _shades()
    size = app.font().pointSizeF()
    sheet = Template(asset("style.qss").read_text(encoding="utf-8")).substitute(
        {name: colour.name() for name, colour in shades.items()},
        icons=asset("icons").as_posix(),
        heading_size=f"{size * 1.15:.1f}pt",
        title_size=f"{size * 1.5:.1f}pt",
    )
    if sheet == app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
    app.setPalette(_palette(shades))
    app.setStyleSheet(sheet)
    refresh_icons()
    notifier().changed.emit()
