"""The open game and its history."""

from zero_gui.document.document import Document, same_problem
from zero_gui.document.lens import Lens

__all__ = ["Document", "Lens", "same_problem"]
