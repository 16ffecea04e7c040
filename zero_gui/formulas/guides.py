"""How the parts of a formula game fit together, in words for the entries of its outline."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from zero_gui.widgets import PlainLabel

TABLES = (
    "Start with your data",
    "Copy a table with its headings in a spreadsheet and paste it, or import a CSV file or a workbook. It may be a "
    "list, with a column for each thing, or a grid such as items by firms.\n\n"
    "A key column, such as firm, is a set. Every other column is data: a formula reads it as budget[f].",
)
PLAYERS = (
    "Say what each player wants",
    "A player has variables, an objective and constraints. With “f in firm” under One for each, it stands for every "
    "firm, and a new row in that table is a new player.\n\n"
    "g.x is the variable x of the player g. A follower answers its leader's choice.",
)
DEFINITIONS = (
    "A definition gives a quantity a name, such as price, emissions or surplus. Any formula may use it. "
    "Results report it, and a sweep plots it."
)
SHARED = "A shared constraint binds every player whose variables it holds, such as: sum(g in firm: g.q) <= capacity"
MARKETS = (
    "A market's name stands for its price, which any formula may use and everyone takes as given. "
    "With >= the price is 0 if something is left over. With = it may be negative."
)


class Guide(QWidget):
    """A few sentences, and a button for each action."""

    def __init__(self, words: tuple[str, str], actions: Sequence[QAction]) -> None:
        super().__init__()
        buttons = QHBoxLayout()
        for action in actions:
            button = QPushButton(action.iconText())
            button.clicked.connect(action.trigger)
            buttons.addWidget(button)
        buttons.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(24, 32, 24, 8)
        column.setSpacing(12)
        column.addWidget(PlainLabel(words[0], "heading"))
        column.addWidget(PlainLabel(words[1], "muted", wrap=True))
        column.addLayout(buttons)
        column.addStretch()
