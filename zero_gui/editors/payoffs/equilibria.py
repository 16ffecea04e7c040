"""The equilibria of the payoff table, listed under it and marked on it."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

import zero_engine
from zero_engine import Game, Options, Outcome, Result
from zero_engine.algebra import format_probability
from zero_gui.editors.sheets.base import Position
from zero_gui.editors.sheets.payoffs import PayoffSheet
from zero_gui.solving import LatestTask, TaskToken
from zero_gui.widgets import PlainLabel, named, tooltip

_PAUSE_MS = 300
_MOST_STRATEGIES = 20
"""Both players' together. A larger table waits for Solve: its equilibria can number thousands."""
_SECONDS = 5
_MOST_ENTRIES = 200
_LONGEST_FRACTION = 7
_VISIBLE_ENTRIES = 5

Mixture = dict[int, float]
"""Probabilities by row or column of the sheet."""


class Marks(NamedTuple):
    """The cells of all pure equilibria, and both mixtures of the selected equilibrium."""

    pure: frozenset[Position] = frozenset()
    rows: Mixture = {}  # noqa: RUF012
    columns: Mixture = {}  # noqa: RUF012


def _find_all(game: Game, token: TaskToken) -> Result:
    return zero_engine.solve(game, Options(all=True, time_limit=_SECONDS), stop=token)


def _mixtures(outcome: Outcome) -> list[Mixture]:
    return [{play.x.index(max(play.x)) + 1: play.probability for play in player.support} for player in outcome.players]


def _payoff(value: float, pure: bool) -> str:
    fraction = format_probability(value)
    short = not pure and "/" in fraction and len(fraction) <= _LONGEST_FRACTION
    return (fraction if short else f"{value + 0.0:.6g}").replace("-", "−")


def _in_words(outcome: Outcome) -> str:
    sides = []
    for player, mixture in zip(outcome.players, _mixtures(outcome), strict=True):
        shares = ((format_probability(p), player.variables[line - 1]) for line, p in sorted(mixture.items()))
        sides.append(" + ".join(name if share == "1" else f"{share} {name}" for share, name in shares))
    payoffs = ", ".join(_payoff(player.payoff, outcome.pure) for player in outcome.players)
    return f"{'Pure' if outcome.pure else 'Mixed'}:  {sides[0]}  against  {sides[1]}   →  {payoffs}"


def _certificate(outcome: Outcome) -> str:
    regrets = ", ".join(f"{player.name} {player.regret:.2g}" for player in outcome.players)
    return f"{_in_words(outcome)}\nCertified. What each could gain by another strategy: {regrets}."


class EquilibriumList(QWidget):
    """A small table is solved in the background shortly after each edit. `marked` follows any change of `marks`."""

    marked = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._sheet: PayoffSheet | None = None
        self._solved: Game | None = None
        self._outcomes: tuple[Outcome, ...] = ()
        self._complete = False
        self.marks = Marks()
        self.heading = PlainLabel(role="section", wrap=True)
        self.entries = named(QListWidget(), "Equilibria")
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.setFixedHeight(_VISIBLE_ENTRIES * (self.fontMetrics().height() + 6))
        self.entries.currentRowChanged.connect(self._mark)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self.heading)
        column.addWidget(self.entries)
        self._search = LatestTask(self)
        self._search.succeeded.connect(self._finish)
        self._search.failed.connect(self._fill)

    @property
    def searching(self) -> bool:
        """Whether the list may still change without another edit."""
        return self._search.busy

    def follow(self, sheet: PayoffSheet | None) -> None:
        """Serve a payoff table, or hide."""
        self.shutdown()
        self._sheet = sheet
        self.setVisible(sheet is not None)
        small = sheet is not None and sheet.height + sheet.width <= _MOST_STRATEGIES
        if sheet is not None and small and not sheet.is_blank and not self._knows_all(sheet.game):
            self._search.request(partial(_find_all, sheet.game), _PAUSE_MS)
        self._fill()

    def _knows_all(self, game: Game) -> bool:
        return game is self._solved and self._complete

    def show_result(self, game: Game, result: Result, complete: bool = False) -> None:
        """Take the equilibria of a solve, unless all of this game's are known."""
        if not self._knows_all(game):
            self._solved, self._outcomes, self._complete = game, result.equilibria, complete
            self._fill()

    def shutdown(self) -> None:
        """End any search."""
        self._search.drop()

    def _finish(self, result: Result) -> None:
        assert self._sheet is not None
        self.show_result(self._sheet.game, result, result.status == "equilibrium")

    def _current(self) -> tuple[Outcome, ...]:
        return self._outcomes if self._sheet is not None and self._sheet.game is self._solved else ()

    def _fill(self) -> None:
        outcomes = self._current()
        self.entries.clear()
        for outcome in outcomes[:_MOST_ENTRIES]:
            item = QListWidgetItem(_in_words(outcome), self.entries)
            item.setToolTip(tooltip(_certificate(outcome)))
        self.heading.setText(self._headline(len(outcomes)))
        mixed = (row for row, outcome in enumerate(outcomes[:_MOST_ENTRIES]) if not outcome.pure)
        self.entries.setCurrentRow(next(mixed, 0))
        self._mark()

    def _headline(self, count: int) -> str:
        if not count:
            if self._sheet is not None and self._sheet.is_blank:
                return "Equilibria appear here as you fill in the table"
            return "Looking for equilibria…" if self.searching else "Press Solve to mark equilibria on the table"
        found = f"{count:,} {'extreme ' * self._complete}{'equilibrium' if count == 1 else 'equilibria'}"
        extent = f"{found}, certified. No other exists" if self._complete and count == 1 else f"{found}, certified"
        return extent if self._complete else f"{extent}. There may be others"

    def _mark(self) -> None:
        outcomes, row = self._current(), self.entries.currentRow()
        pure = (_mixtures(outcome) for outcome in outcomes if outcome.pure)
        cells = frozenset((min(rows), min(columns)) for rows, columns in pure)
        self.marks = Marks(cells, *_mixtures(outcomes[row])) if 0 <= row < len(outcomes) else Marks(cells)
        self.marked.emit()
