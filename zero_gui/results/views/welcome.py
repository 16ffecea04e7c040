"""What the results page shows before the first solve."""

from __future__ import annotations

from PySide6.QtGui import QAction

from zero_engine import Outcome
from zero_gui.results.views.base import View
from zero_gui.solving import Run
from zero_gui.widgets import EmptyState


class WelcomeView(View):
    """Says what to do next."""

    def __init__(self, solve: QAction) -> None:
        super().__init__()
        text = "Choose a question in the bar above, then solve. Every equilibrium comes with a certificate."
        self.column.addWidget(EmptyState("No results yet", text, solve))

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        """There is nothing to update."""
