"""Showing and explaining what the engine found."""

from zero_gui.results.keeping import RunKeeper
from zero_gui.results.page import ResultsPage

__all__ = ["ResultsPage", "RunKeeper"]
