"""Colours, icons and the style sheet, in light and dark."""

from zero_gui.theme.icons import app_icon, asset, dot, icon, set_icon
from zero_gui.theme.palette import Colours, blend, colours, is_dark, light_colours, notifier, player_colour
from zero_gui.theme.style import MODES, apply

__all__ = [
    "MODES",
    "Colours",
    "app_icon",
    "apply",
    "asset",
    "blend",
    "colours",
    "dot",
    "icon",
    "is_dark",
    "light_colours",
    "notifier",
    "player_colour",
    "set_icon",
]
