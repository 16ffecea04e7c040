"""The dialog that asks where the blocks of a spreadsheet go, and shows their numbers as they will be read."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from zero_engine import FormulaGame, ZeroError
from zero_engine.spreadsheets import DecimalMarkError, identifier
from zero_gui.formulas.data import mapping, plans
from zero_gui.formulas.data.members import member, value_columns
from zero_gui.formulas.data.plans import OPEN, Outcome, Plan, Target
from zero_gui.formulas.data.preview import TablesPreview
from zero_gui.formulas.data.sheets import indexed
from zero_gui.widgets import ElidedLabel, PlainLabel, first_lines, named, restyle

_SHOWN_ROWS = 2
_SHOWN_COLUMNS = 40
_DECIMAL_MARKS = {"": "Automatic", ".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
_PREVIEW_HEIGHT = 190
_CHOOSE = "Choose…"
_GRID_NAMES = ("Rows are", "Columns are", "Values are")


def _in_words(target: Target) -> str:
    if target.verb != "replace":
        return "A new table" if target.verb == "new" else "Nowhere"
    return f"{target.table}: a grid of {target.column}" if target.column else f"{target.table}, in place of its rows"


def _show_choice(box: QComboBox, index: int) -> None:
    """Select an entry without a signal. With -1, the box asks for a choice."""
    with QSignalBlocker(box):
        box.setCurrentIndex(index)
    restyle(box, "open", index < 0)


def summary(outcome: Outcome) -> list[str]:
    """What came in, as formulas will know it."""
    lines = []
    for name in outcome.tables:
        table = plans.table_named(outcome.game, name)
        gives = ", ".join(indexed(table, column) for column in value_columns(table)) or ", ".join(table.keys)
        lines.append(f"{name} has {len(table.rows):,} row{'s' * (len(table.rows) != 1)}: {gives}.")
    return lines


class BlockForm(QWidget):
    """The first rows of one block, and where it goes. It changes its plan, and then says `changed`."""

    changed = Signal()

    def __init__(self, game: FormulaGame, plan: Plan) -> None:
        super().__init__()
        self._game = game
        self._plan = plan
        self._targets = plans.targets(game)
        self.target = named(QComboBox(placeholderText=_CHOOSE), "Goes to")
        self.target.addItems([_in_words(each) for each in self._targets])
        self.side = named(QComboBox(placeholderText="Its rows are…"), "Its rows are")
        self._shown: Target | None = None
        self.name = named(QLineEdit(plan.name), "Name of the new table")
        self.shape = named(QComboBox(), "Shape")
        self.shape.addItems(["A list: a column for each thing", "A grid: names along both edges"])
        self.shape.setCurrentIndex(plan.grid is not None)
        names = zip(_GRID_NAMES, plan.grid or mapping.guessed_grid(plan.block, game), strict=True)
        self.grid_names = [named(QLineEdit(name), title) for title, name in names]
        self.preview = named(QTableWidget(), f"First rows of {plan.block.name}")
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.headings: list[QComboBox] = []
        self._lay_out()
        self.refresh()
        self.side.currentIndexChanged.connect(self._read_side)
        self.target.currentIndexChanged.connect(self._aim)
        self.shape.currentIndexChanged.connect(self._read_new_table)
        for field in (self.name, *self.grid_names):
            field.textEdited.connect(self._read_new_table)

    def _lay_out(self) -> None:
        block = self._plan.block
        top = QHBoxLayout()
        top.addWidget(ElidedLabel(block.name, "strong"))
        top.addWidget(PlainLabel(f"({len(block.rows) - 1:,} rows) goes to", "muted"))
        for control in (self.target, self.side, self.name, self.shape):
            top.addWidget(control)
        top.addStretch()
        self._grid_line = QWidget()
        line = QHBoxLayout(self._grid_line)
        line.setContentsMargins(0, 0, 0, 0)
        for title, field in zip(_GRID_NAMES, self.grid_names, strict=True):
            line.addWidget(PlainLabel(title, "muted"))
            line.addWidget(field)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 8)
        column.addLayout(top)
        column.addWidget(self._grid_line)
        column.addWidget(self.preview)

    def _is_new(self) -> bool:
        target = self._plan.target
        return target.verb == "new" or (
            target.verb == "replace" and not plans.table_named(self._game, target.table).keys
        )

    def refresh(self) -> None:
        """Catch up with the plan, which an answer about another block may have settled."""
        plan = self._plan
        if self._shown != plan.target:
            self._shown = plan.target
            self._show_plan()
        _show_choice(self.target, self._targets.index(plan.target) if plan.target in self._targets else -1)
        _show_choice(self.side, self.side.findData(plan.side))
        for box, heading in zip(self.headings, plan.headings, strict=False):
            _show_choice(box, box.findData(heading))

    def _show_plan(self) -> None:
        plan, preview = self._plan, self.preview
        self.side.setVisible(bool(plan.target.column))
        with QSignalBlocker(self.side):
            self.side.clear()
            for key in plans.table_named(self._game, plan.target.table).keys if plan.target.column else ():
                self.side.addItem(f"A row for each {key}", key)
        self.name.setVisible(plan.target.verb == "new")
        self.shape.setVisible(self._is_new())
        self._grid_line.setVisible(self._is_new() and plan.grid is not None)
        headings = [member(cell) for cell in plan.block.rows[0][:_SHOWN_COLUMNS]]
        rows = plan.block.rows[1 : 1 + _SHOWN_ROWS]
        first = 1 if plan.headings else 0
        preview.setRowCount(0)
        preview.setRowCount(first + len(rows))
        preview.setColumnCount(len(headings))
        preview.setHorizontalHeaderLabels(headings)
        preview.setVerticalHeaderLabels(["Use as"] * first + [str(each) for each in plan.block.row_numbers[1:3]])
        for row, cells in enumerate(rows, first):
            for column, cell in enumerate(cells[:_SHOWN_COLUMNS]):
                preview.setItem(row, column, QTableWidgetItem(member(cell)))
        self.headings = [self._chooser(column, heading) for column, heading in enumerate(headings) if plan.headings]
        preview.horizontalHeader().setDefaultSectionSize(130 if plan.headings else 96)
        height = preview.horizontalHeader().sizeHint().height() + preview.verticalHeader().length()
        preview.setFixedHeight(height + preview.horizontalScrollBar().sizeHint().height())
        preview.setEnabled(plan.target.verb != "skip")

    def _chooser(self, column: int, heading: str) -> QComboBox:
        table = plans.table_named(self._game, self._plan.target.table)
        box = named(QComboBox(placeholderText=_CHOOSE), f"Use {heading} as")
        for name in dict.fromkeys(filter(None, (*table.columns, identifier(heading)))):
            box.addItem(name if name in table.columns else f"{name} (new)", name)
        box.addItem("Leave out", "")
        box.currentIndexChanged.connect(partial(self._read_heading, column))
        self.preview.setCellWidget(0, column, box)
        return box

    def _aim(self, index: int) -> None:
        mapping.aim(self._game, self._plan, self._targets[index])
        self.changed.emit()

    def _read_side(self) -> None:
        self._plan.side = self.side.currentData()
        self.changed.emit()

    def _read_heading(self, column: int, _: int) -> None:
        """Two columns cannot be the same one, so they change places."""
        headings, name = self._plan.headings, self.headings[column].currentData()
        other = headings.index(name) if name and name in headings else column
        headings[other], headings[column] = headings[column], name
        is_offered = other < len(self.headings) and self.headings[other].findData(headings[other]) >= 0
        if not is_offered and headings[other] != OPEN:
            headings[other] = ""
        self.changed.emit()

    def _read_new_table(self) -> None:
        down, across, value = (identifier(field.text()) for field in self.grid_names)
        self._plan.name = identifier(self.name.text())
        self._plan.grid = (down, across, value) if self.shape.currentIndex() else None
        self._grid_line.setVisible(self._plan.grid is not None)
        self.changed.emit()


class ImportForm(QDialog):
    """Tries each choice at once, and says what it would bring. Once accepted, `outcome` has the new game."""

    def __init__(self, game: FormulaGame, planned: Sequence[Plan], source: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Bring in tables")
        self._carry_out = partial(plans.carry_out, game, planned, source)
        self._game = game
        self._planned = planned
        self.outcome: Outcome | None = None
        self.blocks = [BlockForm(game, plan) for plan in planned]
        content = QWidget()
        stack = QVBoxLayout(content)
        stack.setContentsMargins(0, 0, 0, 0)
        for block in self.blocks:
            block.changed.connect(self._try)
            stack.addWidget(block)
        stack.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(content)
        self.decimal = named(QComboBox(), "Decimal mark")
        for mark, words in _DECIMAL_MARKS.items():
            self.decimal.addItem(words, mark)
        self.decimal.setCurrentIndex(self.decimal.findData(planned[0].block.decimal))
        self.decimal.currentIndexChanged.connect(self._choose_decimal)
        self.preview = named(TablesPreview(), "The tables as they will be read")
        self.preview.setMinimumHeight(_PREVIEW_HEIGHT)
        heading = QHBoxLayout()
        heading.addWidget(PlainLabel("As it will be read", "strong"))
        heading.addStretch()
        heading.addWidget(PlainLabel("Decimal mark", "muted"))
        heading.addWidget(self.decimal)
        self.verdict = PlainLabel(wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.accept_button = buttons.addButton("Bring in", QDialogButtonBox.ButtonRole.AcceptRole)
        self.guess_button = buttons.addButton("Guess from the order", QDialogButtonBox.ButtonRole.ResetRole)
        self.guess_button.setToolTip("Answer the open questions from the tables' shapes and the order of their columns")
        self.guess_button.clicked.connect(self._guess)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 18, 20, 16)
        column.addWidget(scroll, 2 * len(planned))
        column.addLayout(heading)
        column.addWidget(self.preview, 3)
        column.addWidget(self.verdict)
        column.addWidget(buttons)
        self.accept_button.setDefault(True)  # only now, for a button tells the dialog that it is in
        self._try()
        if planned[0].target.verb == "new" and self.outcome is not None:
            self.blocks[0].name.setFocus()
            self.blocks[0].name.selectAll()
        height = content.sizeHint().height() + self.verdict.heightForWidth(780) + _PREVIEW_HEIGHT + 190
        self.resize(QSize(820, height).boundedTo(self.screen().availableSize() - QSize(40, 80)))

    def _choose_decimal(self) -> None:
        plans.choose_decimal(self._planned, self.decimal.currentData())
        self._try()

    def _guess(self) -> None:
        mapping.fill_by_position(self._game, self._planned)
        self._try()

    def _try(self) -> None:
        mapping.deduce(self._game, self._planned)
        for block in self.blocks:
            block.refresh()
        questions = mapping.questions(self._game, self._planned)
        self.guess_button.setVisible(bool(questions))
        self.preview.setVisible(not questions)
        if questions:
            self.outcome = None
            self.verdict.setText(first_lines(questions, 10))
            self.verdict.set_role("warning")
        else:
            self._show_outcome()
        self.accept_button.setEnabled(self.outcome is not None and bool(self.outcome.tables))

    def _show_outcome(self) -> None:
        try:
            self.outcome = self._carry_out()
        except ZeroError as error:
            self.outcome = None
            self.preview.show_tables([])
            self.verdict.setText(str(error))
            if isinstance(error, DecimalMarkError):
                self.decimal.setFocus()
        else:
            self.preview.show_tables([plans.table_named(self.outcome.game, name) for name in self.outcome.tables])
            self.verdict.setText(first_lines([*summary(self.outcome), *self.outcome.notices], 10))
        self.verdict.set_role("bad" if self.outcome is None else "")
