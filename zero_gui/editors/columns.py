"""The three columns of a Model page: the outline, the selected entry, and the mathematics above the problems."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QTextEdit, QVBoxLayout, QWidget

from zero_gui.editors.problems import ProblemList

_SERIFS = ["Cambria", "STIX Two Text", "Palatino", "P052", "Times New Roman", "DejaVu Serif", "serif"]


def style_as_mathematics(view: QTextEdit) -> None:
    """Give a view the font, the margin and the placeholder of typeset mathematics."""
    font = QFont(_SERIFS)
    font.setPointSizeF(view.font().pointSizeF() * 1.2)
    view.setFont(font)
    view.setPlaceholderText("What you enter appears here as mathematics.")
    view.document().setDocumentMargin(10)


class _Column(QWidget):
    """A row of headings and buttons, of which the one at `stretched` takes the spare width, with room below."""

    def __init__(self, heading: Sequence[QWidget], stretched: int) -> None:
        super().__init__()
        row = QHBoxLayout()
        for part in heading:
            row.addWidget(part)
        row.setStretch(stretched, 1)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addLayout(row)


class EntryColumn(_Column):
    """`editors` shows one editor at a time, under a title, a remark and some buttons."""

    def __init__(self, heading: Sequence[QWidget], editors: Sequence[QWidget]) -> None:
        super().__init__(heading, stretched=1)
        self.editors = QStackedWidget()
        for editor in editors:
            self.editors.addWidget(editor)
        self._column.setSpacing(0)
        self._column.addWidget(self.editors, 1)


class SideColumn(_Column):
    """The list of problems takes a third of the height while it has any."""

    def __init__(self, heading: Sequence[QWidget], mathematics: QWidget, problems: ProblemList) -> None:
        super().__init__(heading, stretched=0)
        self._problems = problems
        self._column.addWidget(mathematics, 2)
        self._column.addWidget(problems)
        problems.updated.connect(self._share_height)

    def _share_height(self) -> None:
        self._column.setStretchFactor(self._problems, 1 if self._problems.problems else 0)


def fill_page(page: QWidget, outline: QWidget, entry: EntryColumn, side: SideColumn, widths: list[int]) -> QSplitter:
    """Put the columns on the page, in a splitter in which only the last one can be closed."""
    splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
    for column in (outline, entry, side):
        splitter.addWidget(column)
    splitter.setCollapsible(2, True)
    splitter.setStretchFactor(1, 2)
    splitter.setStretchFactor(2, 1)
    splitter.setSizes(widths)
    row = QHBoxLayout(page)
    row.setContentsMargins(12, 8, 12, 10)
    row.addWidget(splitter)
    return splitter
