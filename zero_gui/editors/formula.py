"""Typing a constraint or an objective as algebra."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from zero_engine import Place, ZeroError, algebra, edits
from zero_gui.document import Document
from zero_gui.editors import advice
from zero_gui.editors.completion import AlgebraEdit
from zero_gui.editors.drafts import Draft, Drafts
from zero_gui.editors.inline import CheckedEdit
from zero_gui.editors.sheets.base import Sheet, reason
from zero_gui.editors.sheets.constraints import InequalitySheet
from zero_gui.editors.sheets.program import indices
from zero_gui.widgets import ElidedLabel, PlainLabel, named

ALGEBRA = "algebra"
"""Ends the place of a draft of a whole objective or constraint."""
_MOST_TERMS = 400


class FormulaBar(QWidget):
    """The current constraint, a new one, or the objective with its sense and constant.

    `objective_controls` holds the last two, and is for the owner of the bar to place.
    """

    constraint_added = Signal()
    noted = Signal(str)

    def __init__(self, document: Document, drafts: Drafts, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._drafts = drafts
        self._sheet: Sheet | None = None
        self._place: Place = ()
        self._row: int | None = None
        self.label = ElidedLabel(role="muted")
        self.label.setMaximumWidth(120)
        self.sense = named(QComboBox(), "Sense")
        self.sense.addItem("Minimise", "min")
        self.sense.addItem("Maximise", "max")
        self.sense.activated.connect(self._set_sense)
        self.text = AlgebraEdit(self._accept, self._names)
        self.constant_label = PlainLabel("   Constant", "muted")
        self.constant = CheckedEdit(self._set_constant)
        self.constant.setAccessibleName("Constant")
        self.constant.setFixedWidth(70)
        self.problem = PlainLabel(role="bad", wrap=True)
        self.problem.hide()
        for field in (self.text, self.constant):
            field.refused.connect(partial(self._explain, field))
            field.settled.connect(partial(self._settle, field))
            field.cleared.connect(self.problem.hide)

        self.objective_controls = QWidget()
        controls = QHBoxLayout(self.objective_controls)
        controls.setContentsMargins(0, 0, 0, 0)
        for control in (self.sense, self.constant_label, self.constant):
            controls.addWidget(control)
        row = QHBoxLayout()
        row.addWidget(self.label)
        row.addWidget(self.text)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.problem)

    def follow(self, sheet: Sheet, row: int | None) -> None:
        """Show the objective of the sheet's owner or, on a sheet of constraints, the constraint in `row`."""
        if isinstance(sheet, InequalitySheet):
            self._row = sheet.row_count if row is None else row
            place = (*sheet.items, self._row)
        else:
            self._row, place = None, (*sheet.owner, "objective")
        shown = self._sheet is not None and self._sheet.game is sheet.game and self._place == place
        self._sheet, self._place = sheet, place
        if shown:
            return
        self.label.setVisible(self._row is not None)
        self.text.setAccessibleName("Objective as algebra" if self._row is None else "Constraint as algebra")
        if isinstance(sheet, InequalitySheet):
            self._show_constraint(sheet, int(place[-1]))
        else:
            self._show_objective(sheet)
        self._show_drafts()

    def begin_objective(self, typed: str) -> bool:
        """Take a key that can begin algebra but no number, if there is no objective yet that it would replace."""
        if self._sheet is None or self._row is not None or self.text.text() or _size(self._sheet.subject.objective):
            return False
        if not typed.isalpha() and typed != "(":
            return False
        self.text.setFocus()
        self.text.insert(typed)
        return True

    def release(self) -> None:
        """Show nothing. Text that was refused stays among the drafts."""
        self._sheet, self._place = None, ()
        for field in (self.text, self.constant):
            field.show_text("")

    def _show_objective(self, sheet: Sheet) -> None:
        objective = sheet.subject.objective
        has_constant = hasattr(objective, "constant")
        self.constant_label.setVisible(has_constant)
        self.constant.setVisible(has_constant)
        self.constant.show_text(algebra.format_number(objective.constant) if has_constant else "")
        self.sense.setCurrentIndex(self.sense.findData(objective.sense))
        self._show(
            _size(objective), partial(_objective_text, sheet), "Type the objective, such as max 2 x1 + x2 - x1^2"
        )

    def _show_constraint(self, sheet: InequalitySheet, row: int) -> None:
        self.constant.show_text("")
        if row < sheet.row_count:
            self.label.setText(f"{sheet.rows[row].name}:")
            self._show(len(sheet.rows[row].terms), partial(sheet.algebra, row), "")
        else:
            self.label.setText("New:")
            self._show(0, str, f"Type a constraint, such as {sheet.example}, and press Enter")

    def _show(self, terms: int, text: Callable[[], str], example: str) -> None:
        too_long = terms > _MOST_TERMS
        self.text.show_text("" if too_long else text())
        self.text.setPlaceholderText(
            f"{terms:,} terms, too many to show. Typing replaces them." if too_long else example
        )

    def _place_of(self, field: CheckedEdit) -> Place:
        return (*self._place, "constant" if field is self.constant else ALGEBRA)

    def _show_drafts(self) -> None:
        for field in (self.text, self.constant):
            if (draft := self._drafts.by_place.get(self._place_of(field))) is not None:
                field.restore(draft.text)
                self.problem.setText(advice.UNSTORED)
                self.problem.show()

    def _settle(self, field: CheckedEdit) -> None:
        self._drafts.drop(self._place_of(field))

    def _names(self) -> list[str]:
        if isinstance(self._sheet, InequalitySheet):
            return self._sheet.completions()
        return [] if self._sheet is None else algebra.completions(self._sheet.game, indices(self._sheet.owner), True)

    def _accept(self, text: str) -> None:
        sheet, place, row = self._sheet, self._place, self._row
        assert sheet is not None
        if row is None or not isinstance(sheet, InequalitySheet):
            self._set((), algebra.parse_objective(text if text.strip() else "0", sheet.game, indices(sheet.owner)))
            if note := sheet.remark(self._document.game):
                self.noted.emit(note)
            return
        adding = row == sheet.row_count
        sheet = sheet.with_rows(row + 1)
        game = edits.set_at(sheet.game, place, sheet.parse(text, row))
        self._document.apply(game, "add constraint" if adding else "edit", place)
        if adding:
            self.constraint_added.emit()

    def _set(self, path: Place, value: object) -> None:
        place = (*self._place, *path)
        self._document.apply(edits.set_at(self._document.game, place, value), "edit objective", place)

    def _set_sense(self) -> None:
        self._set(("sense",), self.sense.currentData())

    def _set_constant(self, text: str) -> None:
        self._set(("constant",), algebra.parse_number(text) if text.strip() else 0.0)

    def _explain(self, field: CheckedEdit, error: ZeroError) -> None:
        message, text = reason(error), field.text()
        if isinstance(error, algebra.AlgebraError) and field is self.text:
            message = f"At character {error.position + 1}: {error.cause}{'' if error.cause.endswith('?') else '.'}"
            word = re.match(r"\w+|.?", text[error.position :])
            start, length = (
                len(part.encode("utf-16-le")) // 2 for part in (text[: error.position], word[0] if word else "")
            )
            field.setCursorPosition(start)
            field.setSelection(start, length)
        self._drafts.keep(self._place_of(field), Draft(text))
        self.problem.setText(advice.for_typing(message, error))
        self.problem.show()


def _size(objective: object) -> int:
    return sum(len(part) for part in objective.__dict__.values() if isinstance(part, tuple | dict))


def _objective_text(sheet: Sheet) -> str:
    terms = algebra.format_objective(sheet.game, indices(sheet.owner)).partition(" ")[2]
    return "" if terms == "0" else terms
