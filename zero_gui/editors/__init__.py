"""Building a game: the outline, the tables, the typeset view and the problems list."""

from zero_gui.editors.page import ModelPage

__all__ = ["ModelPage"]
