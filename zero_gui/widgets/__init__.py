"""Small widgets that every page uses. Call the dialogs through their module: ``dialogs.show_error(...)``."""

from zero_gui.widgets import dialogs
from zero_gui.widgets.basics import (
    Banner,
    ElidedLabel,
    EmptyState,
    PlainLabel,
    first_lines,
    make_action,
    menu_button,
    menu_text,
    named,
    restyle,
    separator,
    tool_button,
    tooltip,
)

__all__ = [
    "Banner",
    "ElidedLabel",
    "EmptyState",
    "PlainLabel",
    "dialogs",
    "first_lines",
    "make_action",
    "menu_button",
    "menu_text",
    "named",
    "restyle",
    "separator",
    "tool_button",
    "tooltip",
]
