"""The lists of runs and of equilibria."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from zero_engine import Outcome, analysis
from zero_engine.analysis import figure
from zero_gui import theme
from zero_gui.results.history import History, name_of, run_caption
from zero_gui.results.tables import DISPLAY, ROOT, TOOLTIP, Index
from zero_gui.results.verdict import tone_of
from zero_gui.results.views.base import row_of
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel, make_action, tool_button, tooltip


class Entry(NamedTuple):
    """Two lines beside a dot in one of the theme's colours."""

    title: str
    caption: str
    tone: str


class _EntryModel(QAbstractListModel):
    def __init__(self, entry: Callable[[int], Entry], parent: QWidget) -> None:
        super().__init__(parent)
        self.entry = entry
        self._count = 0

    def resize(self, count: int) -> None:
        if count > self._count:
            self.beginInsertRows(ROOT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginResetModel()
            self._count = count
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid() or role not in (DISPLAY, TOOLTIP):
            return None
        text = "\n".join(self.entry(index.row())[:2])
        return text if role == DISPLAY else tooltip(text)


class _EntryPainter(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 12)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, colours, metrics = index.model(), theme.colours(), option.fontMetrics
        assert isinstance(model, _EntryModel)
        entry, area = model.entry(index.row()), option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, option.palette.highlight())
        line = QRect(area.left() + 26, area.top() + 6, area.width() - 30, metrics.height())
        theme.dot(getattr(colours, entry.tone)).paint(painter, QRect(area.left() + 7, line.top(), 13, line.height()))
        lines = (
            (entry.title, colours.text, Qt.TextElideMode.ElideMiddle),  # a title ends in the value that sets it apart
            (entry.caption, colours.muted, Qt.TextElideMode.ElideRight),
        )
        for text, colour, cut in lines:
            painter.setPen(colour)
            painter.drawText(line, 0, metrics.elidedText(text, cut, line.width()))
            line.translate(0, metrics.height())


class _EntryList(QListView):
    def __init__(self, name: str, entry: Callable[[int], Entry]) -> None:
        super().__init__(uniformItemSizes=True)
        self.setAccessibleName(name)
        self.entries = _EntryModel(entry, self)
        self.setModel(self.entries)
        self.setItemDelegate(_EntryPainter(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_rows(self, count: int, current: int) -> None:
        self.entries.resize(count)
        if self.currentIndex().row() != current:
            self.setCurrentIndex(self.entries.index(current))
        self.viewport().update()


class _NameField(QLineEdit):
    """Lies over a run's title. Enter or a click elsewhere gives `named`, and Esc leaves the name as it was."""

    named = Signal(object, str)

    def __init__(self, runs: QListView) -> None:
        super().__init__(runs.viewport(), maxLength=200)
        self.hide()
        self.setAccessibleName("Name of the run")
        self._runs = runs
        self._run: Run | None = None
        self.editingFinished.connect(self._finish)

    def edit(self, run: Run) -> None:
        self._runs.scrollTo(self._runs.currentIndex())
        self._run = run
        self.setGeometry(self._runs.visualRect(self._runs.currentIndex()).adjusted(22, 4, -2, -4))
        self.setText(name_of(run))
        self.selectAll()
        self.show()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._run = None
            self._finish()
        else:
            super().keyPressEvent(event)
            event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._finish()

    def _finish(self) -> None:
        run = self._run
        self._run = None
        if self.hasFocus():
            self._runs.setFocus()
        self.hide()
        if run is not None:
            self.named.emit(run, self.text())


class Sidebar(QWidget):
    """Owns the selection: `run`, and `outcome` among its equilibria. `selected` follows a change by the user."""

    selected = Signal()

    def __init__(self, history: History) -> None:
        super().__init__()
        self._history = history
        self._runs: list[Run] = []
        self._equilibria: tuple[Outcome, ...] = ()
        self._welfares: list[float] = []
        self._picked = False
        self._refreshing = False
        self.following: Run | None = None
        """A run that is about to be replaced, which is not worth calling out of date."""
        self.run: Run | None = None
        self.outcome: Outcome | None = None
        self.runs = _EntryList("Runs", self._run_entry)
        self.equilibria = _EntryList("Equilibria", self._equilibrium_entry)
        self.count = PlainLabel("Equilibria", "section")
        self.remove_action = make_action(self, "Forget this run", self._remove, icon="delete", shortcut="Del")
        self.rename_action = make_action(self, "Name this run", self._rename, icon="rename", shortcut="F2")
        self._name_field = _NameField(self.runs)
        self._name_field.named.connect(history.rename)
        self.runs.doubleClicked.connect(self._rename)
        self.runs.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        buttons = []
        for action in (self.rename_action, self.remove_action):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.runs.addAction(action)
            button = tool_button(action, text=False)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # as the page's first control it would take a stray Space
            buttons.append(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(row_of(PlainLabel("Runs", "section"), None, *buttons))
        column.addWidget(self.runs, 1)
        column.addSpacing(8)
        column.addWidget(self.count)
        column.addWidget(self.equilibria, 1)
        self.runs.selectionModel().currentChanged.connect(self._run_clicked)
        self.equilibria.selectionModel().currentChanged.connect(self._equilibrium_clicked)

    def select(self, run: Run | None) -> None:
        """Select a run and its first equilibrium."""
        self.run, self.outcome, self._picked = run, None, False
        self.refresh()

    def follow(self, run: Run) -> None:
        """Select a run that succeeds the selected one, at the same position among its equilibria."""
        position = self.equilibria.currentIndex().row()
        self.run, self._picked = run, 0 < position < len(run.equilibria)
        self.outcome = run.equilibria[position] if self._picked else None
        self.refresh()

    def refresh(self) -> None:
        """Catch up with the history. An equilibrium that the user picked stays selected when the list is reordered."""
        self._runs = list(self._history.runs)
        if self.run not in self._runs:
            self.run, self._picked = next(iter(self._runs), None), False
        found = self.run.outcomes if self.run else ()
        if len(found) != len(self._equilibria) or any(map(operator.is_not, found, self._equilibria)):
            self._equilibria, self._welfares = found, analysis.welfares(found)
        position = found.index(self.outcome) if self._picked and self.outcome in found else 0
        self.outcome = found[position] if found else None
        self._refreshing = True
        self.runs.show_rows(len(self._runs), self._runs.index(self.run) if self.run else -1)
        self.equilibria.show_rows(len(found), position if found else -1)
        self._refreshing = False
        if self.outcome is not None and self.outcome.is_unproved:
            self.count.setText("No equilibrium proved")
        elif self.run is not None and self.run.nearest is not None:
            self.count.setText("No optimum proved" if len(self.run.nearest.players) == 1 else "No equilibrium found")
        else:
            self.count.setText(f"Equilibria ({len(found):,})" if found else "Equilibria")
        self.rename_action.setEnabled(self.run is not None)
        self.remove_action.setEnabled(self.run is not None and not self.run.running)

    def _run_entry(self, row: int) -> Entry:
        if row >= len(self._runs):
            return Entry("", "", "muted")
        run = self._runs[row]
        stale = not (run.origin or run is self.following or self._history.is_current(run))
        caption = f"Out of date · {run_caption(run)}" if stale else run_caption(run)
        return Entry(self._history.title(run), caption, "muted" if stale else tone_of(run))

    def _equilibrium_entry(self, row: int) -> Entry:
        if row >= len(self._equilibria) or self.run is None:
            return Entry("", "", "muted")
        outcome, result = self._equilibria[row], self.run.answer
        if outcome is self.run.nearest:
            closest = result is not None and analysis.is_closest(result)
            title, _, caption = analysis.nearest_title(outcome, closest=closest).partition(", ")
            return Entry(title, caption.capitalize(), "warning")
        rank = ""
        if result is not None and self.run.options.best and row == 0:
            rank = ", the best" if result.answered else ", the best so far"
        elif result is not None and result.answered and self.run.options.worst and row == len(self._equilibria) - 1:
            rank = ", the worst"
        kind = "Pure" if outcome.pure else "Mixed"
        return Entry(f"Equilibrium {row + 1}{rank}", f"{kind} · welfare {figure(self._welfares[row])}", "good")

    def _run_clicked(self, index: Index) -> None:
        if index.isValid() and not self._refreshing:
            self.select(self._runs[index.row()])
            self.selected.emit()

    def _equilibrium_clicked(self, index: Index) -> None:
        if index.isValid() and not self._refreshing:
            self.outcome, self._picked = self._equilibria[index.row()], True
            self.selected.emit()

    def _rename(self) -> None:
        if self.run is not None:
            self._name_field.edit(self.run)

    def _remove(self) -> None:
        if self.run is not None:
            self._history.remove(self.run)
