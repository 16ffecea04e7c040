"""The open game: its history, its file and its recovery."""

from zero_gui.document.document import Document

__all__ = ["Document"]
