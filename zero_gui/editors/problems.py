"""The list of what stands between the game and a solve."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

import zero_engine
from zero_engine import Constraint, Game, Place, Problem, SharedConstraint, Variable, algebra, edits
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.solving import LatestTask, TaskToken, error_text
from zero_gui.widgets import PlainLabel, named

_PAUSE_MS = 350
_MOST_ENTRIES = 100
_MOST_RELATED = 20


def _check(game: Game, token: TaskToken) -> tuple[Problem, ...]:
    token.report(zero_engine.problems(game, stop=token))
    return zero_engine.problems(game, deep=True, stop=token)


def _in_words(game: Game, place: Place) -> str:
    """A constraint, bound or field that takes part in a conflict."""
    value = edits.get_at(game, place)
    if isinstance(value, Constraint | SharedConstraint):
        text = algebra.format_constraint(value) if isinstance(value, Constraint) else algebra.format_shared(value)
        text = text.replace("<=", "≤").replace(">=", "≥")
        return f"{value.name}: {text if len(text) < 90 else f'{text[:60]} … {text[-20:]}'}"
    if isinstance(place[-1], int):
        return str(getattr(value, "name", value))
    owner = edits.get_at(game, place[:-1])
    text = algebra.format_number(value) if isinstance(value, float) else "(no limit)" if value is None else str(value)
    if isinstance(owner, Variable) and place[-1] in ("lower", "upper"):
        return f"{owner.name} {'≥' if place[-1] == 'lower' else '≤'} {text}"
    return f"{getattr(owner, 'name', '')}: {place[-1].replace('_', ' ')} {text}"


class ProblemList(QWidget):
    """Checks the game in the background, shortly after each edit. `chosen` gives the place of a clicked entry."""

    chosen = Signal(object)
    updated = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._game: Game = document.game
        self._places: list[Place] = []
        self.problems: tuple[Problem, ...] = ()
        self._unstored: list[tuple[Place, str]] = []
        self.heading = PlainLabel("Problems", "section")
        self.status = PlainLabel(role="muted", wrap=True)
        self.entries = named(QListWidget(), "Problems")
        self.entries.setWordWrap(True)
        self.entries.setIconSize(QSize(16, 16))
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.entries.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.entries.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.entries.itemClicked.connect(self._choose)
        self.entries.itemActivated.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        for widget in (self.heading, self.status, self.entries):
            column.addWidget(widget)
        self._check = LatestTask(self)
        self._check.reported.connect(self._show_first)
        self._check.succeeded.connect(self._show)
        self._check.failed.connect(self._fail)
        document.changed.connect(self._schedule)
        document.replaced.connect(self._restart)
        theme.notifier().changed.connect(self._fill)
        self._fill()

    @property
    def checking(self) -> bool:
        """Whether the list may still change without another edit."""
        return self._check.busy

    def marks(self) -> list[tuple[Place, Problem]]:
        """The places of the open game that have a problem."""
        current = self.problems[:_MOST_ENTRIES] if self._game is self._document.game else ()
        return [(place, each) for each in current for place in (each.place, *each.related[:_MOST_RELATED])]

    def set_unstored(self, entries: list[tuple[Place, str]]) -> None:
        """Also list the places where typed text was refused, each with a message."""
        if entries != self._unstored:
            self._unstored = entries
            self._fill()

    def shutdown(self) -> None:
        """End any check, for a window that closes."""
        self._check.shutdown()

    def _restart(self) -> None:
        self._schedule()
        self._show(())

    def _schedule(self) -> None:
        self._check.request(partial(_check, self._document.game), _PAUSE_MS)

    def _show_first(self, reports: list[tuple[Problem, ...]]) -> None:
        if reports[-1]:
            self._show(reports[-1])

    def _fail(self, error: BaseException) -> None:
        self._show(self.problems if self._game is self._document.game else ())
        self.status.setText(f"The check did not finish. {error_text(error)}")
        self.status.show()

    def _show(self, problems: tuple[Problem, ...]) -> None:
        self._game, self.problems = self._document.game, problems
        self._fill()
        self.updated.emit()

    def _fill(self) -> None:
        colours = theme.colours()
        self.entries.clear()
        self._places = [place for place, _ in self._unstored]
        for _, message in self._unstored:
            self.entries.addItem(QListWidgetItem(theme.icon("rename", colours.bad), message))
        for problem in self.problems[:_MOST_ENTRIES]:
            colour = colours.bad if problem.severity == "error" else colours.warning
            self.entries.addItem(QListWidgetItem(theme.icon(problem.severity, colour), problem.message))
            self._places.append(problem.place)
            for place in problem.related[:_MOST_RELATED]:
                item = QListWidgetItem(theme.icon("branch"), _in_words(self._game, place))
                item.setForeground(colours.accent)
                self.entries.addItem(item)
                self._places.append(place)
        count = len(self.problems) + len(self._unstored)
        self.heading.setText(f"Problems ({count:,})" if count else "Problems")
        self.status.setText("Checking…" if self.checking else "None found. The game is ready to solve.")
        self.status.setVisible(not count)
        self.entries.setVisible(bool(count))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._places[self.entries.row(item)])
