"""The dialog that says which tables a game needs, before the user looks for a file."""

from __future__ import annotations

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from zero_engine import FileError, FormulaGame, Table
from zero_engine.spreadsheets import write_workbook
from zero_gui.formulas.data.members import member, value_columns
from zero_gui.widgets import PlainLabel, dialogs

_SAMPLE_ROWS = 2
_WIDTH = 680
_INTRODUCTION = (
    "Bring a workbook with a sheet or a block for each table, or one CSV file at a time. Your headings may differ: "
    "Zero goes by names and by members, and asks about the rest."
)


def need_of(table: Table) -> str:
    """What a table must hold, in a sentence or two."""
    values = value_columns(table)
    text = f"A row for each {' and '.join(table.keys)}" if table.keys else "One row"
    text += f", with {', '.join(values)}." if values else "."
    if len(table.keys) == 2 and values:
        text += f" Or a grid of {' by '.join(table.keys)}{' for each of them' * (len(values) > 1)}."
    return text


def _card(table: Table) -> QFrame:
    sample = QGridLayout()
    sample.setHorizontalSpacing(24)
    sample.setVerticalSpacing(1)
    sample.setColumnStretch(len(table.columns), 1)
    for row, cells in enumerate((table.columns, *table.rows[:_SAMPLE_ROWS])):
        for column, cell in enumerate(cells):
            sample.addWidget(PlainLabel(member(cell), "muted" if row else "strong"), row, column)
    card = QFrame()
    card.setProperty("role", "card")
    lines = QVBoxLayout(card)
    lines.addWidget(PlainLabel(f"{table.name}: {need_of(table)}", wrap=True))
    lines.addLayout(sample)
    return card


class NeedsForm(QDialog):
    """Accepted if the user goes on to choose a file."""

    def __init__(self, game: FormulaGame, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Use my own tables")
        self._game = game
        content = QWidget()
        cards = QVBoxLayout(content)
        cards.setContentsMargins(0, 0, 0, 0)
        for table in game.tables:
            cards.addWidget(_card(table))
        cards.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(content)
        self.note = PlainLabel(_INTRODUCTION, "muted", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.choose_button = buttons.addButton("Choose a file…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.sample_button = buttons.addButton("Save a workbook to fill in…", QDialogButtonBox.ButtonRole.ResetRole)
        self.sample_button.clicked.connect(self._save_sample)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        count = "this table" if len(game.tables) == 1 else f"these {len(game.tables)} tables"
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 18, 20, 16)
        column.setSpacing(10)
        column.addWidget(PlainLabel(f"{game.name or 'The game'} needs {count}", "heading", wrap=True))
        column.addWidget(scroll, 1)
        column.addWidget(self.note)
        column.addWidget(buttons)
        self.choose_button.setDefault(True)  # only now, for a button tells the dialog that it is in
        self.choose_button.setFocus()
        height = cards.heightForWidth(_WIDTH - 40) + 190
        self.resize(QSize(_WIDTH, height).boundedTo(self.screen().availableSize() - QSize(40, 80)))

    def _save_sample(self) -> None:
        chosen = dialogs.save_file(self, "Save a workbook", f"{self._game.name} tables.xlsx", ["Workbook (*.xlsx)"])
        if chosen is None:
            return
        try:
            write_workbook(chosen[0], {table.name: [table.columns, *table.rows] for table in self._game.tables})
        except FileError as error:
            dialogs.show_error(self, "The file was not written", str(error))
        else:
            self.note.setText(f"Saved {chosen[0]}. Put your rows in place of the samples, then choose that file.")
