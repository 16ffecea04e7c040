"""Typing a constraint or an objective as algebra."""

from __future__ import annotations

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QCompleter, QHBoxLayout, QVBoxLayout, QWidget

from zero_engine import Constraint, Game, Place, ZeroError, algebra, edits
from zero_gui.document import Document
from zero_gui.editors.inline import CheckedEdit, popup_of
from zero_gui.editors.sheets.base import Sheet, reason
from zero_gui.editors.sheets.program import ConstraintSheet, indices
from zero_gui.widgets import ElidedLabel, PlainLabel, named

_MOST_TERMS = 400
_NAME = r'(?:"[^"]*"|[^\W\d]\w*)'
_LAST_NAME = re.compile(rf'(?:{_NAME}\.)?(?:"[^"]*|[^\W\d]\w*)$|{_NAME}\.$')
_CLOSED_QUOTES = re.compile(r'(?:[^"]|"[^"]*")*')


def name_being_typed(text: str) -> str:
    """The start of a name at the end of `text`, with its player and its opening quote."""
    starts = (match.start() for match in re.finditer(r'"|[^\W\d]', text) if len(text) - match.start() < 200)
    for start in starts:
        if _LAST_NAME.fullmatch(text, start) and _CLOSED_QUOTES.fullmatch(text, 0, start):
            return text[start:]
    return ""


class AlgebraEdit(CheckedEdit):
    """Offers the names that fit what is being typed. Tab takes the first."""

    def __init__(self, accept: Callable[[str], None], names: Callable[[], list[str]]) -> None:
        super().__init__(accept)
        self._names = names
        self._offered = QStringListModel(self)
        self._completer = QCompleter(self._offered, self)
        self._completer.setWidget(self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.activated[str].connect(self._complete)  # type: ignore[index]
        self.textEdited.connect(self._offer)

    @property
    def popup(self) -> QAbstractItemView:
        """The list of completions."""
        return popup_of(self._completer)

    def _typed(self) -> str:
        return name_being_typed(self.text()[: self.cursorPosition()])

    def _offer(self) -> None:
        typed = self._typed()
        start = typed.replace('"', "").casefold()
        names = [name for name in self._names() if name.replace('"', "").casefold().startswith(start)] if typed else []
        if not names or typed in names:
            self.popup.hide()
            return
        self._offered.setStringList(names[:50])
        area = self.cursorRect()
        area.setWidth(max(140, self.popup.sizeHintForColumn(0) + 30))
        self._completer.complete(area)

    def _complete(self, name: str) -> None:
        length = len(self._typed())
        self.setSelection(self.cursorPosition() - length, length)
        self.insert(name)
        self.popup.hide()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self.popup.isVisible():
            if event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._complete(self._offered.stringList()[max(0, self.popup.currentIndex().row())])
                return True
            if event.key() == Qt.Key.Key_Escape:
                self.popup.hide()
                return True
        return super().event(event)


class FormulaBar(QWidget):
    """The current constraint, a new one, or the objective with its sense and constant.

    `objective_controls` holds the last two, and is for the owner of the bar to place.
    """

    constraint_added = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._owner: Place = ()
        self._row: int | None = None
        self._game: Game | None = None
        self._shown: object = None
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
            field.refused.connect(self._explain)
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
        """Show the objective of the sheet's owner or, on the constraint sheet, the constraint in `row`."""
        self._owner = sheet.owner
        self._row = (sheet.row_count if row is None else row) if isinstance(sheet, ConstraintSheet) else None
        if self._game is sheet.game and self._shown == (self._owner, self._row):
            return
        self._game, self._shown = sheet.game, (self._owner, self._row)
        objective = sheet.subject.objective
        has_constant = self._row is None and hasattr(objective, "constant")
        self.label.setVisible(self._row is not None)
        self.constant_label.setVisible(has_constant)
        self.constant.setVisible(has_constant)
        self.constant.show_text(algebra.format_number(objective.constant) if has_constant else "")
        self.text.setAccessibleName("Objective as algebra" if self._row is None else "Constraint as algebra")
        if self._row is None:
            self.sense.setCurrentIndex(self.sense.findData(objective.sense))
            size = sum(len(part) for part in objective.__dict__.values() if isinstance(part, tuple | dict))
            self._show(size, self._objective_text, "Type the objective, such as 2 x1 + x2")
        elif (constraint := self._constraint()) is not None:
            self.label.setText(f"{constraint.name}:")
            self._show(len(constraint.terms), lambda: algebra.format_constraint(constraint), "")
        else:
            self.label.setText("New:")
            self._show(0, str, "Type a constraint, such as 3 x1 + 4 x2 <= 5, and press Enter")

    def _show(self, terms: int, text: Callable[[], str], example: str) -> None:
        too_long = terms > _MOST_TERMS
        self.text.show_text("" if too_long else text())
        self.text.setPlaceholderText(
            f"{terms:,} terms, too many to show. Typing replaces them." if too_long else example
        )

    def _objective_text(self) -> str:
        terms = algebra.format_objective(self._document.game, indices(self._owner)).partition(" ")[2]
        return "" if terms == "0" else terms

    def _constraint(self) -> Constraint | None:
        constraints = edits.get_at(self._document.game, self._owner).constraints
        return constraints[self._row] if self._row is not None and self._row < len(constraints) else None

    def _names(self) -> list[str]:
        return algebra.completions(self._document.game, indices(self._owner), self._row is None)

    def _accept(self, text: str) -> None:
        game = self._document.game
        if self._row is None:
            self._set(
                ("objective",), algebra.parse_objective(text if text.strip() else "0", game, indices(self._owner))
            )
            return
        adding = self._constraint() is None
        if adding:
            game = edits.add(game, (*self._owner, "constraints"))
        place = (*self._owner, "constraints", self._row)
        constraint = algebra.parse_constraint(text, game, indices(self._owner), edits.get_at(game, place).name)
        self._document.apply(edits.set_at(game, place, constraint), "add constraint" if adding else "edit", place)
        if adding:
            self.constraint_added.emit()

    def _set(self, path: Place, value: object) -> None:
        place = (*self._owner, *path)
        self._document.apply(edits.set_at(self._document.game, place, value), "edit objective", place)

    def _set_sense(self) -> None:
        self._set(("objective", "sense"), self.sense.currentData())

    def _set_constant(self, text: str) -> None:
        self._set(("objective", "constant"), algebra.parse_number(text) if text.strip() else 0.0)

    def _explain(self, error: ZeroError) -> None:
        message = reason(error)
        if isinstance(error, algebra.AlgebraError) and self.text.property("invalid"):
            message = f"At character {error.position + 1}: {error.cause}."
            text = self.text.text()
            word = re.match(r"\w+|.?", text[error.position :])
            start, length = (
                len(part.encode("utf-16-le")) // 2 for part in (text[: error.position], word[0] if word else "")
            )
            self.text.setCursorPosition(start)
            self.text.setSelection(start, length)
        self.problem.setText(message)
        self.problem.show()
