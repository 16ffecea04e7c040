"""Choosing one of a game's numbers, and the values that it is to take."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListView, QSpinBox, QVBoxLayout, QWidget

from zero_engine import AnyGame, GameError, Place, StopToken, ZeroError, algebra, studies
from zero_engine.analysis import figure
from zero_engine.studies import Cell
from zero_gui.document import Document
from zero_gui.solving import Task
from zero_gui.widgets import PlainLabel, named, restyle

_MOST_POINTS = 1000
_USUAL_POINTS = 11
_LISTED_CELLS = 2000


def _cells(game: AnyGame, _: StopToken) -> list[Cell]:
    return studies.numeric_cells(game)


def _suggested(value: float | None) -> tuple[float, float, int]:
    """From zero to twice the value, in whole steps if it is a small whole number."""
    if value is None or math.isinf(value):
        return 0, 100, _USUAL_POINTS
    if value == 0:
        return 0, 10, _USUAL_POINTS
    low, high = sorted((0, 2 * value))
    return low, high, int(high - low) + 1 if value == round(value) and 2 <= abs(value) <= 10 else _USUAL_POINTS


class CellPicker(QWidget):
    """A searchable list of the open game's numbers, above a range. `submitted` follows Enter in the range."""

    submitted = Signal()

    def __init__(self, document: Document, *, points: bool = True) -> None:
        super().__init__()
        self.cell: Cell | None = None
        self._document = document
        self._listed_game: AnyGame | None = None
        self._all: list[Cell] = []
        self._matches: list[Cell] = []
        self._listing: Task | None = None
        self.search = named(QLineEdit(placeholderText="Search the game's numbers"), "Search")
        self.search.setClearButtonEnabled(True)
        self._labels = QStringListModel(self)
        self.list = named(QListView(uniformItemSizes=True), "Number to sweep")
        self.list.setModel(self._labels)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.more = PlainLabel(role="muted", wrap=True)
        self.chosen = PlainLabel(role="strong", wrap=True)
        self.chosen.setMinimumWidth(60)
        self.first, self.last = named(QLineEdit(), "From"), named(QLineEdit(), "To")
        self.count = named(QSpinBox(minimum=2, maximum=_MOST_POINTS, value=_USUAL_POINTS), "Points")
        self.problem = PlainLabel(role="bad", wrap=True)
        self.form = QFormLayout()
        for title, editor in (("From", self.first), ("To", self.last), ("Points", self.count)):
            self.form.addRow(title, editor)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for part in (self.search, self.list, self.more, self.chosen):
            column.addWidget(part)
        column.addLayout(self.form)
        self.form.setRowVisible(self.count, points)  # only now, for a row without a parent would open as a window
        column.addWidget(self.problem)
        self.more.hide()
        self._take(None)
        self.search.textChanged.connect(self._filter)
        self.list.selectionModel().currentChanged.connect(self._clicked)
        for line in (self.first, self.last):
            line.returnPressed.connect(self.submitted)
            line.textEdited.connect(self._forgive)
        document.changed.connect(self._follow)
        document.replaced.connect(self._start_afresh)

    def choose(self, place: Place) -> None:
        """Take the number at a place, and suggest a range."""
        try:
            self._take(studies.cell_at(self._document.game, place))
        except GameError as error:
            self._take(None)
            self.complain(f"This cell cannot be swept. {error}")
        self.search.clear()
        self._filter()

    def values(self) -> list[float] | None:
        """The values to try, or None after saying what is wrong with the form."""
        self._forgive()
        if self.cell is None:
            self.complain("Pick a number from the list first.")
            return None
        ends = []
        for line in (self.first, self.last):
            try:
                ends.append(algebra.parse_number(line.text()))
                if math.isinf(ends[-1]):
                    raise ZeroError("the range must be finite")
                if ends[1:] == ends[:1]:
                    raise ZeroError("the two ends must differ")
            except ZeroError as error:
                self.complain(f"{line.accessibleName()}: {error}.")
                restyle(line, "invalid", True)
                line.setFocus()
                return None
        steps = self.count.value() - 1
        return [float(f"{(ends[0] * (steps - at) + ends[1] * at) / steps:.15g}") for at in range(steps + 1)]

    def shutdown(self) -> None:
        """End the background work."""
        if self._listing is not None:
            self._listing.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        self._list()

    def _take(self, cell: Cell | None) -> None:
        self._describe(cell)
        self._forgive()
        if cell is not None:
            low, high, count = _suggested(cell.value)
            self.first.setText(algebra.format_number(low))
            self.last.setText(algebra.format_number(high))
            self.count.setValue(count)

    def _describe(self, cell: Cell | None) -> None:
        self.cell = cell
        now = "no limit" if cell is None or cell.value is None else figure(cell.value)
        self.chosen.setText(f"{cell.label} (now {now})" if cell else "No number is chosen")

    def complain(self, text: str) -> None:
        """Say under the form what is wrong, or nothing."""
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _forgive(self) -> None:
        self.complain("")
        for line in (self.first, self.last):
            restyle(line, "invalid", False)

    def _start_afresh(self) -> None:
        self._take(None)
        self.search.clear()
        self._follow()

    def _follow(self) -> None:
        """An edit may have moved the chosen number, so it is found again by its name."""
        game = self._document.game
        if self.cell is not None:
            try:
                self._describe(studies.cell_at(game, studies.parse_place(game, self.cell.text)))
            except ZeroError:
                self._take(None)
        if self.isVisible():
            self._list()

    def _list(self) -> None:
        if self._listed_game is self._document.game:
            return
        self._listed_game = self._document.game
        if self._listing is not None:
            self._listing.cancel()
            self._listing.deleteLater()
        self._listed([])
        self._listing = Task(partial(_cells, self._listed_game), self)
        self._listing.succeeded.connect(self._listed)
        self._listing.start()

    def _listed(self, cells: list[Cell]) -> None:
        self._all = cells
        self._filter()

    def _filter(self) -> None:
        matches = self._all
        for word in self.search.text().casefold().split():
            matches = [cell for cell in matches if word in cell.label.casefold()]
        self._matches = matches[:_LISTED_CELLS]
        self._labels.setStringList([cell.label for cell in self._matches])
        hidden = len(matches) - len(self._matches)
        self.more.setText(f"Search to reach {hidden:,} more." if hidden else "No number matches.")
        self.more.setVisible(hidden > 0 or bool(self._all and not matches))
        row = next((row for row, cell in enumerate(self._matches) if self.cell and cell.text == self.cell.text), -1)
        self.list.setCurrentIndex(self._labels.index(row))

    def _clicked(self, index: QModelIndex) -> None:
        if index.isValid() and (self.cell is None or self.cell.text != self._matches[index.row()].text):
            self._take(self._matches[index.row()])
