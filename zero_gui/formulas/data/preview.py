"""The tables that an import would bring, with their numbers as they will be read."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QTabWidget

from zero_engine import Table
from zero_gui.formulas.data.members import member
from zero_gui.widgets import menu_text, named

_SHOWN_ROWS = 300
_SHOWN_COLUMNS = 40


class TablesPreview(QTabWidget):
    """A tab for each table."""

    def show_tables(self, tables: Sequence[Table]) -> None:
        """Show these in place of the former ones, and stay on the same tab."""
        current = self.currentIndex()
        while (page := self.widget(0)) is not None:
            self.removeTab(0)
            page.deleteLater()
        for table in tables:
            part = f" (first {_SHOWN_ROWS} rows)" if len(table.rows) > _SHOWN_ROWS else ""
            self.addTab(_grid(table), menu_text(table.name) + part)
        self.setCurrentIndex(max(current, 0))


def _grid(table: Table) -> QTableWidget:
    rows = table.rows[:_SHOWN_ROWS]
    columns = table.columns[:_SHOWN_COLUMNS]
    grid = named(QTableWidget(len(rows), len(columns)), f"{table.name} as it will be read")
    grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    grid.setTabKeyNavigation(False)
    grid.setHorizontalHeaderLabels([f"{name} (key)" if name in table.keys else name for name in columns])
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells[:_SHOWN_COLUMNS]):
            item = QTableWidgetItem(member(cell))
            if isinstance(cell, float):
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            grid.setItem(row, column, item)
    return grid
