"""A formula game's variables in the shape of the user's own tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox

from zero_engine import FileError, Outcome, analysis, export, spreadsheets
from zero_engine.analysis import VariableTable, figure
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.charts.heat import Heat, HeatMap, heat_colour, value_range
from zero_gui.results.files import write_csv
from zero_gui.results.tables import DISPLAY, Index, TableModel, TableView
from zero_gui.results.views.base import View, choice_box, fill_choices, row_of
from zero_gui.results.views.why import WhyNot
from zero_gui.solving import Run
from zero_gui.widgets import ElidedLabel, dialogs, make_action, named, tool_button

_BACKGROUND = int(Qt.ItemDataRole.BackgroundRole)
_CELL_DEPTH = 0.3
_DESCRIBED_LINES = 20
_MOST_LINES = 40
_HEAT_MAP, _LINES, _BARS = "Heat map", "Lines", "Bars"
_FILTERS = ("Workbook with every variable (*.xlsx)", "CSV with this variable (*.csv)")


class _TintedModel(TableModel):
    largest = 0.0

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role != _BACKGROUND or not index.isValid():
            return super().data(index, role)
        cell = self.cell(index.row(), index.column())
        return heat_colour(cell, self.largest, _CELL_DEPTH) if isinstance(cell, float) and cell else None


def _heat(table: VariableTable) -> Heat:
    rows = [", ".join(map(str, row[: table.keys])) for row in table.rows]
    values = [[cell if isinstance(cell, float) else None for cell in row[table.keys :]] for row in table.rows]
    return Heat(rows, table.columns[table.keys :], values)


def _lines(table: VariableTable, heat: Heat, colours: list[int]) -> Plot:
    """Lines along the last index: one for each player and each combination of the other indices."""
    last = table.keys - 1
    steps = {member: at for at, member in enumerate(dict.fromkeys(str(row[last]) for row in table.rows))}
    lines: dict[tuple[int, str], list[float]] = {}
    for column, player in enumerate(heat.columns):
        owner = [player] if len(heat.columns) > 1 or not last else []
        for row, values in zip(table.rows, heat.values, strict=True):
            if (value := values[column]) is not None:
                name = ", ".join([*owner, *map(str, row[:last])])
                lines.setdefault((column, name), [math.nan] * len(steps))[steps[str(row[last])]] = value
    series = [
        Series(name, "marked", number if last else colours[column], range(len(y)), y)
        for number, ((column, name), y) in enumerate(lines.items())
    ]
    members = list(steps)

    def describe(at: int) -> str:
        known = [f"{each.name}: {figure(each.y[at])}" for each in series if not math.isnan(each.y[at])]
        return "\n".join([members[at], *known[:_DESCRIBED_LINES]])

    return Plot(series, x_label=table.columns[last], categories=members, from_zero=True, describe=describe)


def _bars(heat: Heat, colours: list[int]) -> Plot:
    """A bar for each cell of a single row, or of a single column."""
    values = [value or 0.0 for row in heat.values for value in row]
    names = heat.columns if len(heat.rows) == 1 else heat.rows
    return Plot(
        [Series("", "bars", colours[at % len(colours)], [at], [value]) for at, value in enumerate(values)],
        categories=names,
        from_zero=True,
        describe=lambda at: f"{names[at]}: {figure(values[at])}",
    )


def _tables(run: Run, outcome: Outcome) -> list[VariableTable]:
    """The variables, then the definitions and the prices."""
    tables = analysis.variable_tables(run.game, outcome)
    taken = {table.title for table in tables}
    for table in analysis.definition_tables(run.game, outcome):
        tables.append(replace(table, title=f"{table.title} (definition)") if table.title in taken else table)
    if (prices := analysis.price_table(run.expanded, outcome)).rows:
        tables.append(VariableTable(prices.title, prices.columns, prices.rows, 1, False))
    return tables


def _looks(table: VariableTable) -> list[str]:
    """The ways to draw a table, the most fitting first."""
    if len(table.rows) == 1:
        return [_BARS, _HEAT_MAP]
    if len(table.columns) == table.keys + 1 and len(table.rows) <= _MOST_LINES and not table.ordered:
        return [_BARS, _HEAT_MAP]
    groups = len({tuple(row[: table.keys - 1]) for row in table.rows})
    if groups * (len(table.columns) - table.keys) > _MOST_LINES:
        return [_HEAT_MAP]
    return [_LINES, _HEAT_MAP] if table.ordered else [_HEAT_MAP, _LINES]


class VariablesView(View):
    """An item × player grid for each variable, beside a heat map, or lines if the items are in order."""

    def __init__(self, title: Callable[[], str]) -> None:
        super().__init__()
        self._title = title
        self._tables: list[VariableTable] = []
        self._players: dict[str, int] = {}
        self._chosen_looks: dict[str, str] = {}
        self._expected = False
        self._asked_of: tuple[Run, Outcome] | None = None
        self.why_not = WhyNot()
        self.variable, self.look = choice_box("Variable", 12), choice_box("Chart", 7)
        self.note = ElidedLabel(role="muted")
        self.hide_zeros = named(QCheckBox("Hide zeros"), tip="Leave out the rows that are zero for every player.")
        self.table = TableView("Values by player", model=_TintedModel)
        self.table.setAlternatingRowColors(False)
        self.table.setShowGrid(True)
        self.heat_map, self.chart = HeatMap(""), Chart("")
        self.copy_action = make_action(self, "Copy", self.table.copy_all, tip="Copy the grid with its headings")
        self.save_action = make_action(self, "Save…", self._save, icon="export", tip="Save as a workbook or as CSV")
        buttons = tool_button(self.copy_action), tool_button(self.save_action)
        self.column.addLayout(row_of(self.variable, (self.note, 1), self.hide_zeros, *buttons, self.look))
        self.column.addLayout(row_of((self.table, 1), (self.heat_map, 1), (self.chart, 1), (self.why_not, 1)), 1)
        self.table.clicked.connect(self._ask_why_not)
        self.table.activated.connect(self._ask_why_not)
        self.why_not.toggled.connect(self._refresh)
        self.variable.currentIndexChanged.connect(self._refresh)
        self.hide_zeros.toggled.connect(self._refresh)
        self.look.currentTextChanged.connect(self._choose_look)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None or outcome is None:
            return
        self._tables = _tables(run, outcome)
        self._players = {player.name: index for index, player in enumerate(outcome.players)}
        self._expected = not outcome.pure
        notes = [f"{analysis.standing(outcome).capitalize()}."] * (not outcome.is_equilibrium)
        notes += ["Expected values: Strategies has each pure one."] * self._expected
        self.note.setText(" ".join([*notes, "Click a value to ask why not another."]))
        self._asked_of = run, outcome
        self.why_not.follow(run, outcome)
        fill_choices(self.variable, [table.title for table in self._tables], self.variable.currentText())
        self._refresh()

    def shutdown(self) -> None:
        self.why_not.shutdown()

    def _ask_why_not(self, cell: QModelIndex) -> None:
        table = self._shown()
        if self._asked_of is None or cell.column() < table.keys:
            return
        members = ",".join(str(self.table.source.cell(cell.row(), column)) for column in range(table.keys))
        for name in (f"{table.title}[{members}]", members if table.columns[0] == "Variable" else ""):
            self.why_not.ask(*self._asked_of, table.columns[cell.column()], name)

    def _shown(self) -> VariableTable:
        table = self._tables[self.variable.currentIndex()]
        if not self.hide_zeros.isChecked():
            return table
        rows = [row for row in table.rows if any(row[table.keys :])]
        return VariableTable(table.title, table.columns, rows, table.keys, table.ordered)

    def _choose_look(self, look: str) -> None:
        self._chosen_looks[self.variable.currentText()] = look
        self._refresh()

    def _refresh(self) -> None:
        if not self._tables:
            return
        table = self._shown()
        heat = _heat(table)
        assert isinstance(self.table.source, _TintedModel)
        self.table.source.largest = max(map(abs, value_range(heat.values)))
        self.table.show_table(table)
        fill_choices(self.look, _looks(table), self._chosen_looks.get(table.title, ""))
        look = self.look.currentText()
        picture, other = (self.heat_map, self.chart) if look == _HEAT_MAP else (self.chart, self.heat_map)
        other.hide()
        picture.setVisible(not self.why_not.is_open)
        picture.set_title(f"{table.title}, on average" if self._expected else table.title)
        colours = [self._players.get(player, 0) for player in heat.columns]
        if look == _HEAT_MAP:
            self.heat_map.show_heat(heat)
        else:
            self.chart.show_plot(_lines(table, heat, colours) if look == _LINES else _bars(heat, colours))

    def _save(self) -> None:
        chosen = dialogs.save_file(self, "Save values", f"{self._title()} values", _FILTERS) if self._tables else None
        if chosen is None:
            return
        path, kind = chosen
        try:
            self._write(path, as_csv={".csv": True, ".xlsx": False}.get(path.suffix.lower(), kind == 1))
        except FileError as error:
            dialogs.show_error(self, "The file was not written", str(error))

    def _write(self, path: Path, *, as_csv: bool) -> None:
        if as_csv:
            table = self._shown()
            write_csv(path, export.csv_text([table.columns, *table.rows]))
        else:
            spreadsheets.write_workbook(path, {table.title: [table.columns, *table.rows] for table in self._tables})
