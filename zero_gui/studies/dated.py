"""A study of the open game, which goes out of date when that is edited, and can be kept as a record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from PySide6.QtWidgets import QHBoxLayout, QLayout, QSplitter, QWidget

from zero_engine import AnyGame, Result, explaining, studies
from zero_gui.document import same_problem
from zero_gui.results.views.base import GAP
from zero_gui.solving import SolveController
from zero_gui.storage.records import Answer, Record
from zero_gui.studies.study import Study
from zero_gui.widgets import PlainLabel

Item = TypeVar("Item", studies.SweepPoint, studies.ScenarioResult)


class GameStudy(Study[Item]):
    """`game` is the game as it was studied, and None before the first study."""

    def __init__(self, controller: SolveController, verb: str, noun: str, name: str) -> None:
        super().__init__(controller, verb, noun)
        self.document = controller.document
        self.game: AnyGame | None = None
        self.warning = PlainLabel(role="warning", wrap=True)
        self.warning.hide()
        self._name = name
        self._stored_warning = ""
        self._stale = False
        self.document.changed.connect(self.check_date)
        self.document.replaced.connect(self.forget)

    def lay_out(self, form: QLayout, answers: QWidget) -> None:
        """Put the form on the left, and the answers on the right."""
        left = QWidget()
        left.setLayout(form)
        form.setContentsMargins(0, 0, 0, 0)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        splitter.setObjectName("sweepSplitter")
        splitter.addWidget(left)
        splitter.addWidget(answers)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([310, 900])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, GAP, 0, 0)
        row.addWidget(splitter)

    def take_game(self, game: AnyGame | None) -> None:
        """Note the game that the next items are about."""
        self.game = game
        self._stored_warning = ""
        self._stale = False

    def record_of(self, facts: dict[str, object]) -> Record:
        """The items' answers with these facts."""
        answers = [
            Answer(each.game, self.options, each.result) if each.game and each.result else None for each in self.items
        ]
        return Record({**facts, "warning": self.warning.text()}, answers, self.game)

    def bring_back(self, record: Record, items: list[Item]) -> None:
        """Show the items that were made from a stored record."""
        self.take_game(record.game)
        self.options = next((answer.options for answer in record.answers if answer), self.options)
        self._stored_warning = str(record.facts["warning"])  # a saved result lacks the equilibrium behind it
        self.show_finished(items)
        self.check_date()

    def warn_of_several(self, results: Iterable[tuple[str, Result | None]]) -> None:
        """Say which of these named results are one of several equilibria, if any."""
        solved = {name: result for name, result in results if result is not None}
        self.warning.setText(self._stored_warning or explaining.comparison_warning(solved))
        self.warning.setVisible(bool(self.warning.text()))

    def is_outdated(self, game: AnyGame) -> bool:
        """Whether the open game would give other answers than `game`, which was studied."""
        return not same_problem(game, self.document.game)

    def check_date(self) -> None:
        """Show or withdraw the notice that the game has changed."""
        stale = self.game is not None and self.is_outdated(self.game)
        if stale and not self._stale:
            self.notice.present(f"Out of date: the game has changed since this {self._name}.", "warning")
        elif self._stale and not stale:
            self.notice.hide()
        self._stale = stale

    def forget(self) -> None:
        """Drop the study."""
        self.take_game(None)
        self.clear()
