"""One player's constraints, and where its payoff comes from."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from zero_engine import Outcome, Result, StopToken, analysis, explaining
from zero_engine.analysis import Table
from zero_gui.results.tables import TableView, TitledTable
from zero_gui.results.views.base import View, choice_box, fill_choices, fill_players, row_of
from zero_gui.solving import LatestTask, Run, error_text
from zero_gui.widgets import ElidedLabel, PlainLabel, named

_LIVE_PAUSE_MS = 60
_NOTHING = Table("", (), ())


def _explain(run: Run, outcome: Outcome, player: str, stop: StopToken) -> list[Table]:
    """The constraints, the terms, and then the items of each set."""
    alone = Result(status="equilibrium", message="", algorithm="", seconds=0.0, equilibria=(outcome,))
    (explained,) = explaining.with_constraints(run.game, alone, stop=stop).equilibria
    terms = explaining.payoff_terms(run.game, outcome, player, stop=stop)
    return [explaining.constraint_table(explained, player), *explaining.term_tables(terms)]


class WhyView(View):
    """The constraints on the left, and on the right the payoff by term and by item."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Run, Outcome] | None = None
        self._tables: list[Table] = []
        self.player = choice_box("Player")
        self.note = ElidedLabel(role="muted")
        self.hide_zeros = named(QCheckBox("Hide zeros"), tip="Leave out the constraints whose figures are all zero.")
        self.constraints_title = PlainLabel("Constraints", "section")
        self.constraints, self.items = TableView("Constraints"), TableView("By item")
        self.terms = TitledTable()
        self.terms.show_table(None)
        self.grouping = choice_box("Items", 14)
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addLayout(row_of((self.constraints_title, 1), self.hide_zeros))
        left.addWidget(self.constraints, 1)
        right.addWidget(self.terms)
        right.addLayout(row_of(self.grouping, None))
        right.addWidget(self.items, 1)
        right.addStretch()
        body = row_of()
        body.addLayout(left, 1)
        body.addLayout(right, 1)
        self.column.addLayout(row_of(self.player, (self.note, 1)))
        self.column.addLayout(body, 1)
        self._work = LatestTask(self)
        self._work.succeeded.connect(self._keep)
        self._work.failed.connect(self._fail)
        self.player.currentIndexChanged.connect(self._request)
        self.grouping.currentIndexChanged.connect(self._show_items)
        self.hide_zeros.toggled.connect(self._show_constraints)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is not None and outcome is not None:
            self._shown = run, outcome
            fill_players(self.player, [player.name for player in outcome.players])
            self._request()

    def shutdown(self) -> None:
        self._work.shutdown()

    def _request(self) -> None:
        if self._shown is not None:
            run, outcome = self._shown
            self.note.setText("Working it out…")
            self._work.request(partial(_explain, run, outcome, self.player.currentText()), _LIVE_PAUSE_MS * run.live)

    def _fail(self, error: BaseException) -> None:
        self._keep([_NOTHING, _NOTHING])
        self.note.setText(error_text(error))

    def _keep(self, tables: list[Table]) -> None:
        assert self._shown is not None
        run, outcome = self._shown
        self._tables = tables
        constraints, terms, *items = tables
        notes = [f"{analysis.standing(outcome).capitalize()}."] * (not outcome.is_equilibrium)
        notes += ["Expected values."] * (not outcome.pure)
        notes += ["A price is what one more unit of room is worth to this player."] * ("Price" in constraints.columns)
        tab = "Variables" if run.game.kind == "formulas" else "Strategies"
        self.note.setText(" ".join([*notes, f"To ask why not, click a value under {tab}."]))
        word = analysis.objective_word([outcome.players[self.player.currentIndex()].sense]).capitalize()
        self.terms.show_table(Table(f"{word} by term", terms.columns, terms.rows))
        fill_choices(self.grouping, [table.title for table in items], self.grouping.currentText())
        self.grouping.setVisible(bool(items))
        self.items.setVisible(bool(items))
        self._show_constraints()
        self._show_items()

    def _show_constraints(self) -> None:
        table = self._tables[0] if self._tables else _NOTHING
        binding = sum(row[1] == "binding" for row in table.rows)
        self.constraints_title.setText(
            f"Constraints: {binding:,} of {len(table.rows):,} binding" if table.rows else "No constraints but bounds"
        )
        if self.hide_zeros.isChecked():
            rows = [row for row in table.rows if any(isinstance(cell, float) and cell for cell in row)]
            table = Table(table.title, table.columns, rows)
        self.constraints.show_table(table)

    def _show_items(self) -> None:
        if items := self._tables[2:]:
            self.items.show_table(items[self.grouping.currentIndex()])
