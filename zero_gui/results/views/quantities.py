"""The definitions and prices that lead the summary of a formula game."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QGridLayout, QVBoxLayout, QWidget

from zero_engine.analysis import Cell, Table, cell_text
from zero_gui.results.tables import TitledTable
from zero_gui.results.views.base import GAP, row_of, selectable
from zero_gui.widgets import ElidedLabel, PlainLabel

_FIGURES_IN_A_ROW = 6
_MOST_FIGURES = 12
_MOST_TABLES = 3
_NARROW_COLUMNS = 4


class KeyFigures(QFrame):
    """A card with a few numbers in large type, each under its name. It is hidden if there are none, or too many."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.labels: list[tuple[ElidedLabel, PlainLabel]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(12, 8, 12, 8)
        self._grid.setVerticalSpacing(0)
        for column in range(_FIGURES_IN_A_ROW):
            self._grid.setColumnStretch(column, 1)  # so that no figure moves while a slider is dragged

    def show_figures(self, figures: Sequence[Sequence[Cell]]) -> None:
        """Show pairs of a name and a value."""
        figures = figures if len(figures) <= _MOST_FIGURES else ()
        while len(self.labels) < len(figures):
            row, column = divmod(len(self.labels), _FIGURES_IN_A_ROW)
            self.labels.append((ElidedLabel(role="muted"), selectable(PlainLabel(role="heading"))))
            for line, label in enumerate(self.labels[-1]):
                self._grid.addWidget(label, 2 * row + line, column)
        for (title, number), (name, value) in zip(self.labels, figures, strict=False):
            title.setText(str(name))
            number.setText(cell_text(value) or "undefined")
        for position, pair in enumerate(self.labels):
            for label in pair:
                label.setVisible(position < len(figures))
        self.setVisible(bool(figures))


class Quantities(QWidget):
    """Single figures on a card, and below it the first few tables side by side."""

    def __init__(self) -> None:
        super().__init__()
        self.figures = KeyFigures()
        self.tables = [TitledTable() for _ in range(_MOST_TABLES)]
        self._rest = PlainLabel(role="muted", wrap=True)
        self._filler = QWidget()  # across the whole width, a table's names would lie far from its values
        row = row_of(*((table, 1) for table in (*self.tables, self._filler)))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        column.addWidget(self.figures)
        column.addLayout(row)
        column.addWidget(self._rest)

    def show_tables(self, definitions: Sequence[Table], prices: Table | None) -> None:
        """A list of names and values goes on the card while there is room."""
        figures: list[Sequence[Cell]] = []
        tables = []
        for table in [*definitions[:1], *([prices] if prices and prices.rows else []), *definitions[1:]]:
            is_list = table is prices or table.columns == ("Name", "Value")
            if is_list and len(figures) + len(table.rows) <= _MOST_FIGURES:
                figures += table.rows
            else:
                tables.append(table)
        self.figures.show_figures(figures)
        for position, holder in enumerate(self.tables):
            holder.show_table(tables[position] if position < len(tables) else None)
        self._filler.setVisible(len(tables) == 1 and len(tables[0].columns) <= _NARROW_COLUMNS)
        rest = [table.title for table in tables[_MOST_TABLES:]]
        self._rest.setText(f"The tab Variables also has {', '.join(rest)}.")
        self._rest.setVisible(bool(rest))
        self.setVisible(bool(figures or tables))
