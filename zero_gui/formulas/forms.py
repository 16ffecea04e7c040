"""The forms of a player or follower, and of the game's definitions, shared constraints and markets."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from zero_engine import FormulaGame, Place, Problem, formulas
from zero_gui.document import Document
from zero_gui.formulas.parts import (
    ConstraintPart,
    DefinitionPart,
    GivenPart,
    ObjectivePart,
    OwnerPart,
    Part,
    VariablePart,
)
from zero_gui.formulas.slider_offer import SliderOffer
from zero_gui.widgets import PlainLabel, make_action, tool_button

_DELETE_WIDTH = 35


def _headings(kind: type[Part], *, deletable: bool = True) -> QWidget:
    row = QWidget()
    line = QHBoxLayout(row)
    line.setContentsMargins(0, 0, _DELETE_WIDTH if deletable else 0, 0)
    for title, share in kind.headings:
        label = PlainLabel(title, "muted")
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        line.addWidget(label, share)
    return row


class PartList(QWidget):
    """A row for each item of the list at `place`. `about_to_change` comes before one is added or deleted."""

    about_to_change = Signal()

    def __init__(self, document: Document[FormulaGame], title: str, kind: type[Part]) -> None:
        super().__init__()
        self._document = document
        self._kind = kind
        self.place: Place = ()
        self.parts: list[Part] = []
        self.add_button = tool_button(make_action(self, f"Add {kind.noun}", self._add, icon="add"))
        self._headings = _headings(kind)
        self._top = top = QHBoxLayout()
        top.addWidget(PlainLabel(title, "strong"), 1)
        top.addWidget(self.add_button)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._column.addLayout(top)
        self._column.addWidget(self._headings)

    def show_list(self, place: Place) -> None:
        """Show the list as the game now has it."""
        self.place = place
        count = len(formulas.get_at(self._document.game, place))
        while len(self.parts) > count:
            part = self.parts.pop()
            part.hide()
            part.deleteLater()
        while len(self.parts) < count:
            part = self._kind(self._document)
            part.delete_requested.connect(partial(self._delete, len(self.parts)))
            self.parts.append(part)
            self._column.addWidget(part)
            part.show()
        for index, part in enumerate(self.parts):
            part.show_part((*place, index))
        self._headings.setVisible(count > 0)

    def controls(self) -> list[QWidget]:
        """What takes the keyboard, in the order of the Tab key."""
        return [*(control for part in self.parts for control in part.controls()), self.add_button]

    def _add(self) -> None:
        self.about_to_change.emit()
        place = (*self.place, len(self.parts))
        self._document.apply(formulas.insert(self._document.game, self.place), f"add {self._kind.noun}", place)
        self.parts[-1].go_to((*place, self._kind.first_field))

    def _delete(self, index: int) -> None:
        self.about_to_change.emit()
        place = (*self.place, index)
        self._document.apply(formulas.delete(self._document.game, place), f"delete {self._kind.noun}", place)


class VariableList(PartList):
    """Few games need starting points, so their column is shown only if it is asked for or in use."""

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__(document, "Variables", VariablePart)
        tip = "Say where the search begins in a nonlinear game. Zero needs none, but it can pick among equilibria."
        self.starts_action = make_action(self, "Starting points", self._show_starts, tip=tip)
        self.starts_action.setCheckable(True)
        button = tool_button(self.starts_action)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._top.insertWidget(1, button)

    def show_list(self, place: Place) -> None:
        super().show_list(place)
        if any(variable.start != "" for variable in formulas.get_at(self._document.game, place)):
            self.starts_action.setChecked(True)
        self._show_starts()

    def _show_starts(self) -> None:
        heading = self._headings.findChildren(PlainLabel)[-1]
        for widget in (heading, *(part.fields["start"] for part in self.parts)):
            widget.setVisible(self.starts_action.isChecked())


class Form(QScrollArea):
    """Parts and lists of parts, one below the other. `sliders_requested` gives names that are to become numbers."""

    sliders_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._pieces: list[Part | PartList] = []
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(0, 6, 0, 0)
        self._column.setSpacing(4)
        self.setWidget(content)
        self.offer = SliderOffer()
        self.offer.setParent(content)
        self.offer.taken.connect(self.sliders_requested)
        take_all = make_action(self, "Add sliders", self.offer.take_all)
        take_all.setShortcuts([QKeySequence("Alt+Return"), QKeySequence("Alt+Enter")])
        take_all.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.addAction(take_all)

    def _add(self, piece: Part | PartList) -> None:
        self._pieces.append(piece)
        self._column.addWidget(piece)
        if isinstance(piece, PartList):
            piece.about_to_change.connect(self.finish_editing)

    def parts(self) -> list[Part]:
        """Every row, from the top."""
        shown = (piece for piece in self._pieces if not piece.isHidden())
        return [part for piece in shown for part in (piece.parts if isinstance(piece, PartList) else [piece])]

    def show_place(self, place: Place) -> None:
        """Show what the game now has at `place`."""
        raise NotImplementedError

    def _order_tabs(self) -> None:
        controls = (control for piece in self._pieces for control in piece.controls())
        for first, second in itertools.pairwise(controls):
            QWidget.setTabOrder(first, second)

    def forget(self) -> None:
        """Drop any refused name and any marks, for another game."""
        for part in self.parts():
            part.place = ()

    def mark(self, problems: Sequence[Problem]) -> None:
        """Show each problem at its formula."""
        for part in self.parts():
            part.mark(problems)

    def offer_sliders(self, unknown: Mapping[Place, Sequence[str]]) -> None:
        """Offer the unknown names of all formulas here, under the one that is being typed or else the first."""
        having = [part for part in self.parts() if any(map(part.owns, unknown))]
        names = [name for part in having for place in filter(part.owns, unknown) for name in unknown[place]]
        if having:
            host = next((part for part in having if part.isAncestorOf(self.focusWidget())), having[0])
            piece = next(each for each in self._pieces if each.isAncestorOf(host))
            self._column.removeWidget(self.offer)
            self._column.insertWidget(self._column.indexOf(piece) + 1, self.offer)
        self.offer.offer(list(dict.fromkeys(names)))

    def reveal(self, place: Place, position: int | None = None) -> None:
        """Put the keyboard in the field of `place`, if it is here."""
        for part in self.parts():
            if part.owns(place):
                part.go_to(place, position)
                self.ensureWidgetVisible(part)
                return

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was taken."""
        taken = [part.finish_editing() for part in self.parts()]
        return all(taken)


class PlayerForm(Form):
    """A player's or a follower's whole problem."""

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self._document = document
        self.owner = OwnerPart(document)
        self.variables = VariableList(document)
        self.objective = ObjectivePart(document)
        self.constraints = PartList(document, "Constraints", ConstraintPart)
        self.given = GivenPart(document)
        self.definitions = PartList(document, "Its own definitions", DefinitionPart)
        self._column.addWidget(_headings(OwnerPart, deletable=False))
        self._add(self.owner)
        self._column.addSpacing(8)
        self._add(self.variables)
        self._column.addSpacing(12)
        self._column.addWidget(PlainLabel("Objective", "strong"))
        self._add(self.objective)
        self._add(self.given)
        self._column.addSpacing(8)
        self._add(self.constraints)
        self._column.addSpacing(8)
        self._add(self.definitions)
        self._column.addStretch()

    def show_place(self, place: Place) -> None:
        is_player = "followers" not in place
        self.owner.noun = "player" if is_player else "follower"
        self.owner.show_part(place)
        self.variables.show_list((*place, "variables"))
        self.objective.show_part(place)
        self.constraints.show_list((*place, "constraints"))
        if is_player:
            self.given.show_part(place)
            self.definitions.show_list((*place, "definitions"))
        game = self._document.game
        may_take = bool(game.definitions) or any(each.definitions or each.takes_as_given for each in game.players)
        self.given.setVisible(is_player and (may_take or self.given.isAncestorOf(self.focusWidget())))
        self.definitions.setVisible(is_player)
        self._order_tabs()


class ListForm(Form):
    """One of the game's own lists, above a few words on what it is for."""

    def __init__(self, document: Document[FormulaGame], kind: type[Part], about: str) -> None:
        super().__init__()
        self.rows = PartList(document, "", kind)
        self._add(self.rows)
        self._column.addSpacing(8)
        self._column.addWidget(PlainLabel(about, "muted", wrap=True))
        self._column.addStretch()

    def show_place(self, place: Place) -> None:
        self.rows.show_list(place)
        self._order_tabs()
