"""The whole model typeset, with sums and indices as in a paper."""

from __future__ import annotations

from PySide6.QtCore import QTimer, QUrl, Signal
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QTextBrowser

from zero_engine import FormulaGame, Place, formulas
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.editors.columns import style_as_mathematics
from zero_gui.formulas.stacking import Stacker

_SOON_MS = 20
_MARGINS = 40


def _coloured(html: str, colour: str) -> str:
    return f'<span style="color: {colour}">{html}</span>' if html else ""


class Mathematics(QTextBrowser):
    """`chosen` gives the place of a line that was clicked."""

    chosen = Signal(object)

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("The game as mathematics")
        style_as_mathematics(self)
        self._indent = QFontMetrics(self.font()).horizontalAdvance("where") + 6
        self.setTabStopDistance(self._indent)
        self._document = document
        self._places: list[Place] = []
        self._followed: Place = ()
        self._set_width = 0
        self._scrolled_to: Place = ()
        self._soon = QTimer(self, singleShot=True, interval=_SOON_MS)  # the editors answer an edit first
        self._soon.timeout.connect(self._typeset)
        self.anchorClicked.connect(self._choose)
        theme.notifier().changed.connect(self._typeset)

    def follow(self, place: Place) -> None:
        """Show the game as it now is, with the player at `place` in view."""
        self._followed = place
        self._soon.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._set_width:  # which decides what fractions fit
            self._soon.start()

    def _typeset(self) -> None:
        scroll = self.verticalScrollBar().value()
        self._places = []
        self._set_width = self.width()
        stacker = Stacker(self, theme.colours().text, self.width() - self._indent - _MARGINS)
        blocks = formulas.typeset(self._document.game, "stacked")
        html = "".join(self._block(block, stacker) for block in blocks)
        self.document().clear()  # which drops the last pictures
        stacker.supply(self.document())
        self.document().setHtml(html)
        self.verticalScrollBar().setValue(scroll)
        if self._followed != self._scrolled_to:
            self._scrolled_to = self._followed
            self.scrollToAnchor(repr(self._followed))

    def _block(self, block: formulas.Block, stacker: Stacker) -> str:
        colours = theme.colours()
        colour = theme.player_colour(int(block.place[1])) if block.place[:1] == ("players",) else colours.text
        title = _coloured(f"<b>{block.title}</b>", colour.name())
        over = _coloured(block.over and f" &nbsp;for&nbsp; {stacker.rich_text(block.over)}", colours.muted.name())
        heading = f'<p style="margin: 8px 0 2px 0"><a name="{block.place!r}">{title}</a>{over}</p>'
        return heading + "".join(self._line(line, stacker) for line in block.lines)

    def _line(self, line: formulas.Line, stacker: Stacker) -> str:
        line = line._replace(body=stacker.rich_text(line.body), over=stacker.rich_text(line.over))
        muted, text = theme.colours().muted.name(), theme.colours().text.name()
        self._places.append(line.place)
        body = f'<a href="{len(self._places) - 1}" style="color: {text}; text-decoration: none">{line.body}</a>'
        name = f"<small>({line.name})</small>" if line.name else ""
        notes = "".join(f" &nbsp;{_coloured(note, muted)}" for note in (line.over, name) if note)
        # A tab and a hanging indent keep the lead on the formula's baseline, which a table's cell would not.
        style = f"margin: 5px 0 0 {self._indent}px; text-indent: -{self._indent}px; white-space: pre-wrap"
        return f'<p style="{style}">{_coloured(line.lead, muted)}\t{body}{notes}</p>'

    def _choose(self, link: QUrl) -> None:
        self.chosen.emit(self._places[int(link.toString())])
