"""The rows of a player's form: its own name and range, a variable, the objective, a constraint."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from zero_engine import FormulaGame, Place, Problem, ZeroError, formulas
from zero_gui.document import Document
from zero_gui.editors.inline import CheckedEdit
from zero_gui.editors.sheets.base import reason
from zero_gui.formulas.field import FormulaField, GivenField, NumeraireField
from zero_gui.widgets import PlainLabel, make_action, named, tool_button

_KINDS = {"continuous": "Continuous", "integer": "Integer", "binary": "Binary"}
_TOP = Qt.AlignmentFlag.AlignTop


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change a variable that passes under the pointer


class Part(QWidget):
    """Edits the item at `place`, and shows its problems beneath it. `fields` has its formulas by the item's field."""

    delete_requested = Signal()
    noun = ""
    first_field = "name"
    """Where the typing starts in a new item."""
    headings: Sequence[tuple[str, int]] = ()
    """The title and the share of the width of each control in the first line."""

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self._document = document
        self.place: Place = ()
        self.name: CheckedEdit | None = None
        self.fields: dict[str, FormulaField] = {}
        self.problem = PlainLabel(role="bad", wrap=True)
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.problem.hide()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._build()
        self._column.addWidget(self.problem)

    def _build(self) -> None:
        raise NotImplementedError

    def _name_field(self) -> CheckedEdit:
        self.name = named(CheckedEdit(self._rename), f"Name of the {self.noun}")
        self.name.refused.connect(self._explain)
        self.name.cleared.connect(self._forgive)
        return self.name

    def _field(self, key: str, name: str, example: str = "", kind: type[FormulaField] = FormulaField) -> FormulaField:
        field = self.fields[key] = kind(self._document, name, example)
        return field

    def _line(self, *controls: QWidget, deletable: bool = True) -> None:
        line = QHBoxLayout()
        for control, (_, share) in zip(controls, self.headings, strict=True):
            control.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            line.addWidget(control, share, _TOP)
        if deletable:
            delete = make_action(self, f"Delete {self.noun}", self.delete_requested.emit, icon="delete")
            button = tool_button(delete, text=False)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            line.addWidget(button, 0, _TOP)
        self._column.addLayout(line)

    def show_part(self, place: Place) -> None:
        """Show the item at `place` as the game now has it."""
        item = formulas.get_at(self._document.game, place)
        if place != self.place:
            self.mark(())
        if self.name is not None and (place != self.place or not self._name_is_refused()):
            self.name.show_text(item.name)
        self.place = place
        for key, field in self.fields.items():
            field.show_value((*place, key), getattr(item, key))

    def controls(self) -> list[QWidget]:
        """What takes the keyboard, in the order of the Tab key."""
        return [*filter(None, [self.name]), *self.fields.values()]

    def owns(self, place: Place) -> bool:
        """Whether `place` is one of the fields here, or the item itself."""
        own = (*self.fields, "name", "kind") if self.name is not None else tuple(self.fields)
        is_item = place == self.place and self.name is not None
        return is_item or self._key_of(place) in own

    def _key_of(self, place: Place) -> str:
        """The item's field in which `place` lies, if any."""
        depth = len(self.place)
        return str(place[depth]) if place[:depth] == self.place and len(place) > depth else ""

    def mark(self, problems: Sequence[Problem]) -> None:
        """Show those of the game's problems that are here."""
        own = [problem for problem in problems if self.owns(problem.place)]
        errors = [problem for problem in own if problem.severity == "error"]
        for key, field in self.fields.items():
            fault = next((each for each in errors if self._key_of(each.place) == key), None)
            field.mark(fault is not None, fault.position if fault else None)
        if not self._name_is_refused():
            self.problem.setText("\n".join(problem.message for problem in own[:3]))
            self.problem.set_role(self._tone(own))
            self.problem.setVisible(bool(own))

    def _tone(self, problems: Sequence[Problem]) -> str:
        """A field that is still empty gets advice, not blame."""
        blank = {field.place for field in self.fields.values() if not field.toPlainText().strip()}
        severities = {problem.severity for problem in problems if problem.place not in blank}
        return "bad" if "error" in severities else "warning" if severities else "muted"

    def go_to(self, place: Place, position: int | None = None) -> None:
        """Put the keyboard in the field of `place`."""
        if (field := self.fields.get(self._key_of(place))) is not None:
            field.go_to(position)
        elif self.name is not None:
            self.name.setFocus()
            self.name.selectAll()

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was taken."""
        for field in self.fields.values():
            field.commit()
        return self.name is None or self.name.commit()

    def _name_is_refused(self) -> bool:
        return self.name is not None and bool(self.name.property("invalid"))

    def _rename(self, text: str) -> None:
        self._document.apply(formulas.rename(self._document.game, self.place, text), f"rename {self.noun}", self.place)

    def _explain(self, error: ZeroError) -> None:
        self.problem.setText(reason(error))
        self.problem.set_role("bad")
        self.problem.setProperty("about_name", True)
        self.problem.show()

    def _forgive(self) -> None:
        if self.problem.property("about_name"):
            self.problem.setProperty("about_name", False)
            self.problem.hide()


class OwnerPart(Part):
    """The name of a player or a follower, and the set for whose members it stands."""

    noun = "player"
    headings = (("Name", 2), ("One for each", 5))

    def _build(self) -> None:
        over = self._field("over", "One player for each", "Empty for a single one, or such as: f in firm")
        self._line(self._name_field(), over, deletable=False)


class ObjectivePart(Part):
    """What a player or a follower maximises or minimises."""

    def _build(self) -> None:
        self._column.addWidget(self._field("objective", "Objective", "Such as: max sum(j in item: profit[j] * x[j])"))


class GivenPart(Part):
    """The definitions on which a player ignores its own effect."""

    def _build(self) -> None:
        example = "Nothing, or definitions such as: price"
        field = self._field("takes_as_given", "Takes as given", example, GivenField)
        field.setToolTip("The player ignores its own effect on these, as a small firm does on the price.")
        line = QHBoxLayout()
        line.addWidget(PlainLabel("Takes as given", "muted"))
        line.addWidget(field, 1)
        self._column.addLayout(line)


class VariablePart(Part):
    """A decision, or one for each index."""

    noun = "variable"
    headings = (("Name", 4), ("For each", 7), ("Type", 5), ("Lower", 3), ("Upper", 5), ("Start", 3))

    def _build(self) -> None:
        self.kind = named(_Choice(), "Type of the variable")
        for kind, title in _KINDS.items():
            self.kind.addItem(title, kind)
        self.kind.activated.connect(self._set_kind)
        over = self._field("over", "One variable for each", "Such as: j in item")
        lower = self._field("lower", "Lower bound", "0")
        upper = self._field("upper", "Upper bound")
        self._line(self._name_field(), over, self.kind, lower, upper, self._field("start", "Start", "Auto"))

    def show_part(self, place: Place) -> None:
        super().show_part(place)
        kind = formulas.get_at(self._document.game, place).kind
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.fields["upper"].setPlaceholderText("1" if kind == "binary" else "∞")

    def controls(self) -> list[QWidget]:
        controls = super().controls()
        return [*controls[:2], self.kind, *controls[2:]]

    def _set_kind(self) -> None:
        place = (*self.place, "kind")
        self._document.apply(formulas.set_at(self._document.game, place, self.kind.currentData()), "edit type", place)


class ConstraintPart(Part):
    """A comparison, or one for each index."""

    noun = "constraint"
    first_field = "formula"
    headings = (("Name", 4), ("For each", 5), ("Formula", 15))

    def _build(self) -> None:
        over = self._field("over", "One constraint for each", "Just one")
        formula = self._field("formula", "Formula of the constraint", "Such as: sum(j in item: x[j]) <= 3")
        self._line(self._name_field(), over, formula)


class DefinitionPart(Part):
    """A named quantity, or one for each index."""

    noun = "definition"
    headings = (("Name", 5), ("For each", 5), ("Stands for", 14))

    def _build(self) -> None:
        over = self._field("over", "One definition for each", "Just one")
        formula = self._field("formula", "Formula of the definition", "Such as: 100 - sum(g in firm: g.q)")
        self._line(self._name_field(), over, formula)


class MarketPart(Part):
    """A price and the comparison that it clears, or one for each index."""

    noun = "market"
    headings = (("Price", 3), ("For each", 5), ("Supply ≥ demand", 12), ("Numeraire", 4))

    def _build(self) -> None:
        over = self._field("over", "One market for each", "Just one")
        formula = self._field("formula", "Supply and demand", "Such as: sum(g in firm: g.q) >= 100 - p")
        numeraire = self._field("numeraire", "Numeraire", "None", NumeraireField)
        numeraire.setToolTip("The member whose price is 1, where only relative prices matter.")
        self._line(self._name_field(), over, formula, numeraire)
