"""The field in which a formula is typed."""

from __future__ import annotations

import re

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import (
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QSizePolicy, QTextEdit

from zero_engine import FormulaGame, Place, ZeroError, algebra, formulas
from zero_engine.formulas import Completion
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.formulas.data.members import members_of
from zero_gui.formulas.suggestions import Suggestions
from zero_gui.widgets import restyle

Key = Qt.Key
Value = float | str | tuple[str, ...]
_PAUSE_MS = 500
_LAST_WORD = re.compile(r"[^\W\d]\w*$")
_FAULTY_TEXT = re.compile(r'\w+|"[^"]*"?|.', re.DOTALL)
_LISTED_NAME = re.compile(r'\s*"([^"]*)"|([^,]+)')
_LABELS = {"over": "range", "lower": "lower bound", "upper": "upper bound", "takes_as_given": "what is taken as given"}


def _units(text: str) -> int:
    """The length of a text as Qt counts it."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _as_text(value: Value) -> str:
    if isinstance(value, tuple):
        return ", ".join(f'"{name}"' if "," in name else name for name in value)
    return value if isinstance(value, str) else algebra.format_number(value)


def _without_brackets(completion: str, following: str) -> str:
    """A completion brings its own brackets, unless the text goes on with some."""
    return completion.partition(following)[0] if following in ("[", "(") else completion


class FormulaField(QTextEdit):
    """Edits the formula, range or bound at a place, and grows with it.

    The game takes any text, right or wrong, at each pause in the typing. So nothing typed is lost, and autosave has
    it. One visit to the field is one undo step.
    """

    def __init__(self, document: Document[FormulaGame], name: str, example: str = "") -> None:
        super().__init__(acceptRichText=False, tabChangesFocus=True, placeholderText=example)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)  # a dropped file is the window's
        self.setProperty("role", "field")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.place: Place = ()
        self._document = document
        self._value: Value = ""
        self._typed = False
        self._storing = False
        self._visit = object()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._pause_in_typing)
        self.suggestions = Suggestions(self)
        self.suggestions.chosen.connect(self._complete)
        self.textChanged.connect(self._note_typing)
        self.document().documentLayout().documentSizeChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height() + 2 * self.document().documentMargin()
        frame = self.contentsMargins()
        return QSize(40, round(max(line, self.document().size().height())) + frame.top() + frame.bottom())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def show_value(self, place: Place, value: Value) -> None:
        """Show what the game holds. What was typed here keeps its spelling, and stays until it is stored."""
        unchanged = (place, value) == (self.place, self._value)
        self.place, self._value = place, value
        if unchanged or self._storing:
            return
        self.setPlainText(_as_text(value))
        self._typed = False
        self._visit = object()
        self._pause.stop()
        self.suggestions.hide()
        self.mark(False)

    def commit(self) -> None:
        """Store what was typed."""
        self._pause.stop()
        if not self._typed:
            return
        self._typed = False
        field = str(self.place[-1])
        game = formulas.set_at(self._document.game, self.place, self._reading())
        self._storing = True
        try:
            self._document.apply(game, f"edit {_LABELS.get(field, field)}", self.place, gesture=self._visit)
        finally:
            self._storing = False
        self._value = formulas.get_at(game, self.place)

    def _pause_in_typing(self) -> None:
        if self.suggestions.isVisible():
            self._pause.start()  # half a name is no mistake yet
        else:
            self.commit()

    def _reading(self) -> Value:
        text = self.toPlainText()
        if self.place[-1] not in ("lower", "upper", "start"):
            return text
        try:
            return algebra.parse_number(text)
        except ZeroError:
            return text

    def mark(self, wrong: bool, position: int | None = None) -> None:
        """Show whether the formula is at fault, and underline the word at `position`."""
        is_blank = not self.toPlainText().strip()
        restyle(self, "invalid", wrong and not is_blank)
        if position is None or self._typed or is_blank:
            self.setExtraSelections([])
            return
        colours = theme.colours()
        fault = QTextEdit.ExtraSelection()
        fault.cursor = self._word_at(position)
        look = QTextCharFormat()
        look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        look.setUnderlineColor(colours.bad)
        look.setBackground(theme.blend(colours.base, colours.bad, 0.22))
        fault.format = look
        self.setExtraSelections([fault])

    def go_to(self, position: int | None = None) -> None:
        """Take the keyboard, with the word at `position` selected."""
        self.setFocus()
        if position is None:
            self.moveCursor(QTextCursor.MoveOperation.End)
        else:
            self.setTextCursor(self._word_at(position))

    def _word_at(self, position: int) -> QTextCursor:
        text = self.toPlainText()
        start = max(0, min(position, len(text.rstrip()) - 1))  # a formula that ends too soon is blamed at its end
        word = _FAULTY_TEXT.match(text, start)
        cursor = QTextCursor(self.document())
        cursor.setPosition(_units(text[:start]))
        cursor.setPosition(_units(text[: word.end() if word else start]), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _note_typing(self) -> None:
        self._typed = True
        self._pause.start()
        self.setExtraSelections([])

    def _before_cursor(self) -> str:
        cursor = self.textCursor()
        cursor.setPosition(0, QTextCursor.MoveMode.KeepAnchor)
        return cursor.selection().toPlainText()

    def _word(self) -> str:
        word = _LAST_WORD.search(self._before_cursor()[-200:])
        return word[0] if word else ""

    def _completions(self, before: str) -> list[Completion]:
        return formulas.completions(self._document.game, self.place, before)

    def _offer(self, *, asked: bool = False) -> None:
        """List the names that fit what is being typed. Unless `asked`, the list waits for a letter or a dot."""
        before, word = self._before_cursor(), self._word()
        after_dot = before.endswith(".") and _LAST_WORD.search(before[-200:-1]) is not None
        known = self._completions(before) if word or asked or after_dot else []
        fitting = [each for each in known if each.text.lstrip('"').casefold().startswith(word.casefold())]
        fitting.sort(key=lambda each: not each.text.startswith(word))
        following = self._following()
        is_whole = any(word == _without_brackets(each.text, following) for each in fitting)
        if not fitting or is_whole or following.isalnum():
            self.suggestions.hide()
            return
        start = self.cursorRect().translated(self.viewport().pos())
        self.suggestions.present(fitting, start.translated(-self.fontMetrics().horizontalAdvance(word) - 6, 0))

    def _following(self) -> str:
        return self.document().characterAt(self.textCursor().position())

    def _complete(self, text: str) -> None:
        cursor = self.textCursor()
        cursor.setPosition(cursor.position() - _units(self._word()), QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText(_without_brackets(text, self._following()))
        self.suggestions.hide()

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return super().event(event)
        if event.type() == QEvent.Type.ShortcutOverride and self._is_for_the_game(event):
            return False
        if event.type() == QEvent.Type.KeyPress and self._handle(event):
            event.accept()
            return True
        return super().event(event)

    def _is_for_the_game(self, event: QKeyEvent) -> bool:
        """With no typing to take back, Undo and Redo are the game's. So is Ctrl+Enter, which solves."""
        if event.matches(QKeySequence.StandardKey.Undo):
            return not self.document().isUndoAvailable()
        if event.matches(QKeySequence.StandardKey.Redo):
            return not self.document().isRedoAvailable()
        return event.key() in (Key.Key_Return, Key.Key_Enter)

    def _handle(self, event: QKeyEvent) -> bool:
        key, suggestions = event.key(), self.suggestions
        listing = suggestions.isVisible()
        is_enter = key in (Key.Key_Return, Key.Key_Enter)
        if listing and (key == Key.Key_Tab or (is_enter and suggestions.highlighted)):
            self._complete(suggestions.highlighted or suggestions.texts[0])
        elif listing and key in (Key.Key_Up, Key.Key_Down):
            suggestions.step(1 if key == Key.Key_Down else -1)
        elif listing and key == Key.Key_Escape:
            suggestions.hide()
        elif is_enter:
            suggestions.hide()
            self.commit()
        elif key == Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            self._offer(asked=True)
        else:
            return False
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.toPlainText()
        super().keyPressEvent(event)
        if self.toPlainText() != before and (event.text().isprintable() or self.suggestions.isVisible()):
            self._offer()
        elif event.key() in (Key.Key_Left, Key.Key_Right, Key.Key_Home, Key.Key_End):
            self.suggestions.hide()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.suggestions.hide()
        super().mousePressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.suggestions.hide()
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.commit()
            self._visit = object()


class GivenField(FormulaField):
    """Edits the names of the definitions that a player takes as given, parted by commas."""

    def _reading(self) -> Value:
        typed = "".join(letter if letter.isprintable() else " " for letter in self.toPlainText())
        names = ((quoted or plain).strip() for quoted, plain in _LISTED_NAME.findall(typed))
        return tuple(dict.fromkeys(filter(None, names)))

    def _completions(self, before: str) -> list[Completion]:
        game = self._document.game
        owned = [each for player in game.players for each in player.definitions]
        definitions = {each.name: each.formula for each in (*game.definitions, *owned)}
        return [Completion(_as_text((name,)), "definition", f"= {formula}") for name, formula in definitions.items()]


class NumeraireField(FormulaField):
    """Edits the member of a market whose price is 1."""

    def _completions(self, before: str) -> list[Completion]:
        game = self._document.game
        market = formulas.get_at(game, self.place[:-1])
        if not market.over.strip():
            return [Completion(market.name, "set", "this price is 1")]
        sets = dict.fromkeys(re.findall(r"\bin\s+(\w+)", market.over))
        return [Completion(member, "set", f"in {name}") for name in sets for member in members_of(game.tables, name)]
