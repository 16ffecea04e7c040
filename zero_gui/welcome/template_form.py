"""The form of a template, made from the description of its parameters."""

from __future__ import annotations

from typing import Any, get_args

from pydantic.fields import FieldInfo
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from zero_engine import AnyGame, GameError, ZeroError
from zero_engine.algebra import format_number, parse_number
from zero_engine.templates import Template
from zero_gui.storage.files import busy
from zero_gui.widgets import PlainLabel

_LARGEST = 2**31 - 1


def _limit(field: FieldInfo, name: str, default: int) -> int:
    return next((int(getattr(rule, name)) for rule in field.metadata if hasattr(rule, name)), default)


def _editor(field: FieldInfo) -> QWidget:
    if field.annotation is bool:
        flag = QCheckBox()
        flag.setChecked(field.default)
        return flag
    if field.annotation is int:
        number = QSpinBox(minimum=_limit(field, "ge", -_LARGEST), maximum=_limit(field, "le", _LARGEST))
        number.setValue(field.default)
        return number
    if field.annotation is float:
        return QLineEdit(format_number(field.default))
    choice = QComboBox()
    for value in get_args(field.annotation):
        choice.addItem(str(value).replace("-", " ").capitalize(), value)
    choice.setCurrentIndex(choice.findData(field.default))
    return choice


def _value(name: str, editor: Any) -> Any:
    if isinstance(editor, QLineEdit):
        try:
            return parse_number(editor.text())
        except ZeroError as error:
            raise GameError(getattr(error, "cause", str(error)), (name,)) from None
    if isinstance(editor, QComboBox):
        return editor.currentData()
    return editor.isChecked() if isinstance(editor, QCheckBox) else editor.value()


class TemplateForm(QDialog):
    """Stays open with the reason while the values are refused. Once accepted, `game` is the new game.

    That is a formula game, unless the template has an editor of its own. `wants_tables` says that the user's data
    are to replace its own.
    """

    def __init__(self, template: Template, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(template.title)
        self.game: AnyGame | None = None
        self.wants_tables = False
        self._template = template
        self.editors: dict[str, QWidget] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(8)
        grid.setColumnStretch(2, 1)
        for row, (name, field) in enumerate(template.parameters.model_fields.items()):
            editor = self.editors[name] = _editor(field)
            editor.setAccessibleName(field.title or name)
            editor.setAccessibleDescription(field.description or "")
            editor.setFixedWidth(16 * self.fontMetrics().horizontalAdvance("0"))
            grid.addWidget(PlainLabel(field.title or name), row, 0)
            grid.addWidget(editor, row, 1)
            grid.addWidget(PlainLabel(field.description or "", "muted", wrap=True), row, 2)
        self.as_formulas = QCheckBox("Open as formulas over tables", self)
        self.as_formulas.setChecked(not template.has_editor)
        self.as_formulas.setVisible(template.has_editor)
        self.problem = PlainLabel(role="bad", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.create_button = buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole)
        if template.formulas is not None:
            own = buttons.addButton("Use my own tables…", QDialogButtonBox.ButtonRole.ResetRole)
            own.setToolTip("Take the game's formulas, with the sizes and the data from a CSV file or a workbook")
            own.clicked.connect(self._create_for_tables)
        buttons.accepted.connect(self._create)
        buttons.rejected.connect(self.reject)

        column = QVBoxLayout(self)
        column.setContentsMargins(20, 18, 20, 16)
        column.setSpacing(10)
        column.addWidget(PlainLabel(template.title, "heading"))
        column.addWidget(PlainLabel(template.description, wrap=True))
        column.addSpacing(4)
        column.addLayout(grid)
        column.addWidget(self.as_formulas)
        column.addWidget(self.problem, 1)
        column.addWidget(buttons)
        self.create_button.setDefault(True)  # only now, for a button tells the dialog that it is in
        self.setMinimumWidth(620)
        self.resize(620, column.heightForWidth(620))

    def _create_for_tables(self) -> None:
        """The default values give the simplest tables, and the user's rows decide the sizes anyway."""
        assert self._template.formulas is not None
        with busy():
            self.game = self._template.formulas()
        self.wants_tables = True
        self.accept()

    def _create(self) -> None:
        formulas = self._template.formulas if self.as_formulas.isChecked() else None
        build = formulas or self._template.build
        try:
            with busy():
                self.game = build(**{name: _value(name, each) for name, each in self.editors.items()})
        except GameError as error:
            editor = self.editors.get(str(error.place[0])) if error.place else None
            self.problem.setText(f"{editor.accessibleName() if editor else 'Not possible'}: {error.cause}.")
            if editor is not None:
                editor.setFocus()
        else:
            self.accept()
