"""The game that the formulas expand to, to look at."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from zero_engine import Game, Place
from zero_engine.formulas import NonlinearGame
from zero_gui.document import Document
from zero_gui.editors import ModelPage
from zero_gui.formulas.contents import contents_of
from zero_gui.results.tables import TableView
from zero_gui.widgets import PlainLabel

_ABOUT = "The game that the formulas expand to, number by number."
_ABOUT_NONLINEAR = "This game is nonlinear or has price takers, so only formulas can hold it. These are its parts."
_REFUSAL = "This view cannot be edited. Change the formulas, or make it an ordinary game."


class _ReadOnly(Document[Game]):
    refused = Signal()

    def apply(self, game: Game, label: str, place: Place | None = None, *, gesture: object = None) -> None:
        if game != self.game:
            self.refused.emit()
            self.changed.emit()  # which puts the old value back on show


class ExpandedView(QWidget):
    """The tables of an ordinary game, which refuse every edit, or the list of a nonlinear game's parts."""

    back_requested = Signal()
    conversion_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.document = _ReadOnly(parent=self)
        self.model = ModelPage(self.document)
        self.contents = TableView("Parts of the game")
        self.note = PlainLabel(wrap=True)
        back = QPushButton("Back to the formulas")
        self.convert = convert = QPushButton("Make it an ordinary game")
        convert.setToolTip("Drop the formulas and edit each number. Undo brings them back.")
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 8, 12, 0)
        bar.setSpacing(12)
        bar.addWidget(back)
        bar.addWidget(self.note, 1)
        bar.addWidget(convert)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(bar)
        column.addWidget(self.model, 1)
        column.addWidget(self.contents, 1)
        back.clicked.connect(self.back_requested)
        convert.clicked.connect(self.conversion_requested)
        self.document.refused.connect(self._refuse)

    def present(self, game: Game | NonlinearGame) -> None:
        """Show an expanded game."""
        if isinstance(game, NonlinearGame):
            self.contents.show_table(contents_of(game), [player.name for player in game.players])
        else:
            self.document.replace(game)
        is_ordinary = game.kind != "nonlinear"
        self.model.setVisible(is_ordinary)
        self.convert.setVisible(is_ordinary)
        self.contents.setVisible(not is_ordinary)
        self.note.setText(_ABOUT if is_ordinary else _ABOUT_NONLINEAR)
        self.note.set_role("muted")

    def _refuse(self) -> None:
        self.note.setText(_REFUSAL)
        self.note.set_role("warning")
