"""Editing text in place, where a refused value stays on screen with the reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QPoint, QRect, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QCompleter, QLineEdit, QWidget

from zero_engine import ZeroError
from zero_gui.editors import advice
from zero_gui.editors.sheets.base import reason
from zero_gui.widgets import PlainLabel, restyle

Key = Qt.Key
_LEAVING_KEYS = (Key.Key_Return, Key.Key_Enter, Key.Key_Tab, Key.Key_Backtab, Key.Key_Up, Key.Key_Down)
_PASSING_FOCUS = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)


def popup_of(completer: QCompleter) -> QAbstractItemView:
    """The list that a completer shows."""
    popup = completer.popup()
    assert popup is not None
    popup.setAccessibleName("Suggestions")
    return popup


class Bubble(PlainLabel):
    """The reason for a refusal, floating next to what was refused."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(wrap=True, parent=parent)
        self.setProperty("tone", "bad")
        self.setMargin(6)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def present(self, text: str, beside: QRect) -> None:
        """Show `text` below a rectangle of the parent, or above it where there is no room."""
        room = self.parentWidget().rect().adjusted(4, 4, -4, -4)  # type: ignore[union-attr]
        self.setText(text)
        self.ensurePolished()
        width = min(self.fontMetrics().horizontalAdvance(text) + 32, 420, room.width())
        self.resize(width, self.heightForWidth(width))
        below = beside.bottom() + 4
        top = below if below + self.height() <= room.bottom() else beside.top() - self.height() - 3
        self.move(max(room.left(), min(beside.left(), room.right() - width)), max(room.top(), top))
        self.show()
        self.raise_()


class CheckedEdit(QLineEdit):
    """A field whose text goes to `accept` on Enter and on leaving. If that raises, `refused` gives the error."""

    refused = Signal(object)
    cleared = Signal()
    settled = Signal()
    """The user has dropped what was typed, or it is about to be stored."""

    def __init__(self, accept: Callable[[str], None], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(2**30)
        self._accept = accept
        self._shown = ""
        self._accepting = False
        self._dormant = False
        self.textEdited.connect(self._forgive)

    def show_text(self, text: str) -> None:
        """Show the stored value, in place of anything typed."""
        self._shown = text
        if text != self.text() or self.isUndoAvailable():
            self.setText(text)
            self.setCursorPosition(0)
        self._forgive()

    def restore(self, text: str) -> None:
        """Show text that was refused earlier. Merely passing by does not store it: the user must take it up."""
        self.setText(text)
        self._dormant = True
        restyle(self, "invalid", True)

    def commit(self) -> bool:
        """Store what was typed, and say whether nothing is left to store."""
        if self._accepting:
            return True
        self._dormant = False
        self.settled.emit()
        if self.text() == self._shown:
            return True
        self._accepting, previous, self._shown = True, self._shown, self.text()
        try:
            self._accept(self.text())
        except ZeroError as error:
            self._shown = previous
            restyle(self, "invalid", True)
            self.setAccessibleDescription(reason(error))
            self.refused.emit(error)
            return False
        finally:
            self._accepting = False
        return True

    def _forgive(self) -> None:
        self._dormant = False
        restyle(self, "invalid", False)
        self.setAccessibleDescription("")
        self.cleared.emit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            undoing = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            if undoing and not (self.isUndoAvailable() or self.isRedoAvailable()):
                return False  # with no typing to take back, the key is the game's
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Key.Key_Return, Key.Key_Enter):
            self.commit()
        elif event.key() == Key.Key_Escape:
            self.show_text(self._shown)
            self.settled.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _PASSING_FOCUS:
            self.leave()

    def leave(self) -> bool:
        """The user has turned to something else."""
        return not self._dormant and self.commit()


class InlineEditor(CheckedEdit):
    """Lies over one cell of a view. `left` gives the key with which the user finished the edit."""

    left = Signal(int)

    def __init__(self, view: QAbstractItemView, accept: Callable[[str], None]) -> None:
        super().__init__(accept, view.viewport())
        self._view = view
        self._choices = QStringListModel(self)
        self._completer = QCompleter(self._choices, self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.activated[str].connect(self._choose)  # type: ignore[index]
        self.setCompleter(self._completer)
        self._typed_over = False
        self._closing = False
        self.bubble = Bubble(view)
        self.refused.connect(self._explain)
        self.cleared.connect(self.bubble.hide)
        self.hide()

    @property
    def popup(self) -> QAbstractItemView:
        """The list of choices."""
        return popup_of(self._completer)

    def open(self, area: QRect, text: str, typed: str | None = None, choices: Sequence[str] = ()) -> None:
        """Start editing `text`, or replacing it by what was `typed`."""
        self._choices.setStringList(list(choices))
        self._typed_over = typed is not None
        self.show_text(text)
        self.setGeometry(area)
        self.show()
        self.setFocus()
        self.selectAll()
        if typed is not None:
            self.insert(typed)
        elif choices:
            self._completer.setCompletionPrefix("")
            self._completer.complete()

    def leave(self) -> bool:
        if self.isHidden() or self._closing:
            return True
        accepted = super().leave()
        if accepted:
            self.dismiss()
        return accepted

    def dismiss(self) -> None:
        """Close without storing."""
        self.bubble.hide()
        if self.isHidden():
            return
        self.show_text("")
        self.popup.hide()
        self._closing = True  # losing the focus now is not the user leaving the cell
        if self.hasFocus():
            self._view.setFocus()
        self.hide()
        self._closing = False

    def explain(self, text: str, area: QRect) -> None:
        """Show a reason next to a rectangle of the viewport."""
        self.bubble.present(text, area.translated(self._view.viewport().mapTo(self._view, QPoint())))

    def _explain(self, error: ZeroError) -> None:
        self._typed_over = False
        self.popup.hide()
        self.explain(advice.for_typing(reason(error), error), self.geometry())

    def _choose(self, text: str) -> None:
        if not self.isHidden():
            self.setText(text)
            self._dormant = False
            self.leave()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return super().event(event)
        key = event.key()
        # As in a spreadsheet, the side arrows leave a cell that was typed over, and move within one that was opened.
        sideways = key in (Key.Key_Left, Key.Key_Right) and self._typed_over
        if key == Key.Key_Escape:
            self.settled.emit()
            self.dismiss()
        elif key in _LEAVING_KEYS or (sideways and not event.modifiers()):
            self._dormant = False
            if self.leave():
                self.left.emit(key)
        else:
            super().event(event)
        event.accept()
        return True
