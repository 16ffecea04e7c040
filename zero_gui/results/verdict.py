"""The card that says how a solve is going, or how it ended."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QPushButton, QWidget

from zero_engine import UnsupportedError, ZeroError, analysis
from zero_gui import theme
from zero_gui.results.figures import bilevel_sense
from zero_gui.results.history import algorithm_title, duration, run_caption
from zero_gui.results.views.base import selectable
from zero_gui.solving import Run, error_text
from zero_gui.widgets import ElidedLabel, PlainLabel

_ICONS = {"good": "check", "accent": "info", "warning": "warning", "bad": "error"}
_LONGEST_MESSAGE = 600
_TICK_MS = 500
_AFTERMATH = "The social optimum is still being computed; Stop skips it."
_PROVING = "No better deviation was found so far. The proof that there is none is running; Stop keeps the candidate."
_COMMAND_LINE_FLAGS = re.compile(r" \((?:--[a-z]+ ?)+\)")


def tone_of(run: Run) -> str:
    """The name of the theme's colour for a run's state."""
    if run.error is not None:
        return "bad"
    if run.answer is None:
        return "accent"
    return {"equilibrium": "good", "no_equilibrium": "accent", "infeasible": "bad"}.get(run.answer.status, "warning")


def _so_far(run: Run) -> str:
    if run.found:
        return f"Certified so far: {len(run.found):,}. Stop keeps what was found."
    regret = next((event.nearest_regret for event in reversed(run.events) if event.nearest_regret is not None), None)
    if regret is None or math.isinf(regret):
        return "None is certified yet."
    if bilevel_sense(run) is not None:
        return f"The best solution so far is within {analysis.figure(regret)} of the optimum. Stop keeps it."
    return f"The nearest profile so far has a regret of {analysis.figure(regret)}. Stop keeps it."


def _words(run: Run) -> tuple[str, str]:
    if run.result is not None:
        return analysis.headline(run.result), run.result.message
    if run.error is None and run.settled is not None:
        return analysis.headline(run.settled), f"{run.settled.message} {_AFTERMATH}"
    if run.candidate is not None:
        return "A candidate, not proved yet", _PROVING
    if run.error is None:
        sought = "the " * run.options.closest + run.question[:1].lower() + run.question[1:]
        if run.options.question in ("one", "pure") and bilevel_sense(run) is not None:
            sought = "the leader's optimum"
        return "Solving…", f"Looking for {sought}. {_so_far(run)}"
    text = error_text(run.error)
    if isinstance(run.error, UnsupportedError):
        return "This cannot be solved as asked", _COMMAND_LINE_FLAGS.sub("", text)
    if isinstance(run.error, ZeroError):
        return "The game cannot be solved yet", text
    return "The solver failed", f"{text} Your game is untouched, and another algorithm may succeed."


class VerdictCard(QFrame):
    """A headline, the engine's sentence, and buttons for what to do next."""

    def __init__(self, corner: QWidget) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._run: Run | None = None
        self._updating = False
        self._look: object = None
        self._icon = QLabel()
        self.headline = ElidedLabel(role="heading")
        self.caption = PlainLabel(role="muted")
        self.message = selectable(PlainLabel(wrap=True))
        self.buttons: dict[str, QPushButton] = {}
        self._choices: Mapping[str, Callable[[], object]] = {}
        self._button_row = QHBoxLayout()
        self._button_row.addWidget(self.message, 1)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 8, 10)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for column, part in enumerate((self._icon, self.headline, self.caption, corner)):
            grid.addWidget(part, 0, column)
        grid.addLayout(self._button_row, 1, 1, 1, 3)
        self._clock = QTimer(self, interval=_TICK_MS)
        self._clock.timeout.connect(self._tick)

    def present(self, run: Run, choices: Mapping[str, Callable[[], object]], *, updating: bool = False) -> None:
        """Describe a run, with a button for each choice. It is `updating` while its live successor is awaited."""
        self._run, self._updating = run, updating
        headline, message = _words(run)
        if not getattr(run.error, "where", ""):  # which is a name of the user's, and keeps its spelling
            message = message[:1].upper() + message[1:]
        self.headline.setText(headline)
        self.message.setText(message if len(message) <= _LONGEST_MESSAGE else message[:_LONGEST_MESSAGE] + "…")
        tone = tone_of(run)
        colour = getattr(theme.colours(), tone)
        if self._look != (tone, colour):
            self._look = (tone, colour)
            self._icon.setPixmap(theme.icon(_ICONS[tone], colour).pixmap(22))
        self._offer(choices)
        self._tick()

    def _offer(self, choices: Mapping[str, Callable[[], object]]) -> None:
        self._choices = choices
        for title in [title for title in self.buttons if title not in choices]:
            self.buttons[title].hide()
            self.buttons.pop(title).deleteLater()
        for title in choices:
            if title not in self.buttons:
                button = self.buttons[title] = QPushButton(title)
                button.clicked.connect(self._clicked)
                self._button_row.addWidget(button, alignment=Qt.AlignmentFlag.AlignTop)
                button.show()

    def _clicked(self) -> None:
        self._choices[next(title for title, button in self.buttons.items() if button is self.sender())]()

    def _tick(self) -> None:
        run = self._run
        if run is None or not run.running or not self.isVisibleTo(self.parentWidget() or self):
            self._clock.stop()
            caption = run_caption(run) if run and run.result else ""
            self.caption.setText("Updating…" if self._updating else caption)
            return
        if not self._clock.isActive():
            self._clock.start()
        elapsed = time.monotonic() - run.began
        parts = [algorithm_title(run.events[-1].algorithm)] if run.events else []
        self.caption.setText(" · ".join(parts + [duration(elapsed)] * (elapsed >= 1)))
