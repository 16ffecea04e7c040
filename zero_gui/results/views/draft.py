"""The profile that a user is typing, and the table in which it is typed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeySequence
from PySide6.QtWidgets import QApplication

from zero_engine import Outcome, Play, ZeroError, algebra
from zero_engine.analysis import Cell, Probability, Table, figure
from zero_gui.results.tables import DISPLAY, Index, TableModel, TableView
from zero_gui.widgets import make_action

_EDIT = int(Qt.ItemDataRole.EditRole)
_FONT = int(Qt.ItemDataRole.FontRole)
_LARGEST = 1e20


@dataclass
class Column:
    """A pure strategy by variable name, so that it outlives edits of the game. An absent value is 0."""

    probability: float = 1.0
    values: dict[str, float] = field(default_factory=dict)

    def play(self, names: tuple[str, ...]) -> Play:
        """The strategy over these variables."""
        return Play(probability=self.probability, x=tuple(self.values.get(name, 0.0) for name in names))


def columns_of(outcome: Outcome) -> dict[str, list[Column]]:
    """Each player's support, ready to be edited."""
    return {
        player.name: [Column(p.probability, dict(zip(player.variables, p.x, strict=True))) for p in player.support]
        for player in outcome.players
    }


def _read(text: str, probability: bool) -> float:
    value = algebra.parse_number(text) if text.strip() else 0.0
    if not abs(value) < _LARGEST:
        raise ZeroError("the number must be finite")
    if probability and not 0 <= value <= 1:
        raise ZeroError(f"a probability lies between 0 and 1, which {figure(value)} does not")
    return value


class _DraftModel(TableModel):
    typed = Signal(int, int, str)

    weighted = True

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.isValid() and index.column() else flags

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == _EDIT and index.isValid():
            cell = self.cell(index.row(), index.column())
            return algebra.format_number(cell) if isinstance(cell, float) else cell
        if role == _FONT and self.weighted and index.row() == 0:
            font = QFont()
            font.setWeight(QFont.Weight.DemiBold)
            return font
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role != _EDIT or not index.isValid() or not index.column():
            return False
        self.typed.emit(index.row(), index.column(), str(value))
        return True

    def refill(self, table: Table) -> None:
        """Show other values in the same shape, without moving the cursor."""
        self.table = table
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))


class DraftTable(TableView):
    """Edits a list of columns in place. With `weighted`, the first row holds probabilities and a paste adds columns."""

    edited = Signal()
    refused = Signal(str)

    def __init__(self, name: str, *, weighted: bool) -> None:
        super().__init__(name, fitted=not weighted, model=_DraftModel)
        assert isinstance(self.source, _DraftModel)
        self._model = self.source
        self._model.weighted = self._weighted = weighted
        self._names: tuple[str, ...] = ()
        self._columns: list[Column] = []
        self.setShowGrid(True)
        self.setAlternatingRowColors(False)
        self._model.typed.connect(self._typed)
        keys = QKeySequence.StandardKey
        for text, slot, key in (("Paste", self.paste, keys.Paste), ("Set to zero", self._zero, keys.Delete)):
            action = make_action(self, text, slot, shortcut=key)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(action)

    def edit_columns(self, names: tuple[str, ...], columns: list[Column]) -> None:
        """Show these columns, over these variables."""
        self._names, self._columns = names, columns
        self.show_table(self._table())

    def paste(self) -> None:
        """Enter the block on the clipboard at the cursor: all of it, or nothing."""
        top, left = max(0, self.currentIndex().row()), max(1, self.currentIndex().column())
        lines = QApplication.clipboard().text().splitlines()
        self._enter({(top + r, left + c): t for r, line in enumerate(lines) for c, t in enumerate(line.split("\t"))})

    def _table(self) -> Table:
        rows: list[Sequence[Cell]] = [
            [name, *(column.values.get(name, 0.0) for column in self._columns)] for name in self._names
        ]
        if not self._weighted:
            return Table("", ("Market", "Price"), rows)
        titles = (f"Strategy {number}" for number in range(1, len(self._columns) + 1))
        rows.insert(0, ["Probability", *(Probability(column.probability) for column in self._columns)])
        return Table("", ("", *titles), rows)

    def _typed(self, row: int, column: int, text: str) -> None:
        self._enter({(row, column): text})

    def _zero(self) -> None:
        self._enter({(index.row(), index.column()): "" for index in self.selectedIndexes() if index.column()})

    def _enter(self, texts: dict[tuple[int, int], str]) -> None:
        labels = ("Probability",) * self._weighted + self._names
        values = {}
        for (row, column), text in texts.items():
            if row >= len(labels) or column > (math.inf if self._weighted else 1):
                self.refused.emit("What you pasted does not fit: it reaches past the end of the table.")
                return
            try:
                values[row, column] = _read(text, self._weighted and row == 0)
            except ZeroError as error:
                self.refused.emit(f"{labels[row]}: {error}.")
                return
        missing = max((column for _, column in values), default=0) - len(self._columns)
        self._columns += [Column(0.0) for _ in range(missing)]
        for (row, column), value in values.items():
            if self._weighted and row == 0:
                self._columns[column - 1].probability = value
            else:
                self._columns[column - 1].values[labels[row]] = value
        if missing > 0:
            self.show_table(self._table())
        else:
            self._model.refill(self._table())
        self.edited.emit()
