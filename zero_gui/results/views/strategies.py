"""One player's strategy in full."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from zero_engine import Outcome, analysis
from zero_engine.analysis import figure
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.tables import TableView
from zero_gui.results.views.base import GAP, View, choice_box, fill_players, row_of
from zero_gui.results.views.why import WhyNot
from zero_gui.solving import Run
from zero_gui.widgets import ElidedLabel, named


class StrategiesView(View):
    """A row for each variable and a column for each pure strategy, with charts of both."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Run, Outcome] | None = None
        self.player = choice_box("Player")
        self.note = ElidedLabel(role="muted")
        self.hide_zeros = named(QCheckBox("Hide zeros"), tip="Leave out the variables that are zero in every strategy.")
        self.table = TableView("Strategy")
        self.values = Chart("Values")
        self.probabilities = Chart("Probability of each pure strategy")
        self.why_not = WhyNot()
        pictures = QWidget()
        charts = QVBoxLayout(pictures)
        charts.setContentsMargins(0, 0, 0, 0)
        charts.setSpacing(GAP)
        charts.addWidget(self.values, 1)
        charts.addWidget(self.probabilities, 1)
        body = row_of((self.table, 1), (pictures, 1), (self.why_not, 1))
        self.column.addLayout(row_of(self.player, (self.note, 1), self.hide_zeros))
        self.column.addLayout(body, 1)
        self.player.currentIndexChanged.connect(self._refresh)
        self.hide_zeros.toggled.connect(self._refresh)
        self.table.clicked.connect(self._ask_why_not)
        self.table.activated.connect(self._ask_why_not)
        self.why_not.toggled.connect(pictures.setHidden)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is not None and outcome is not None:
            self._shown = run, outcome
            self.why_not.follow(run, outcome)
            fill_players(self.player, analysis.player_names(run.expanded))
            self._refresh()

    def shutdown(self) -> None:
        self.why_not.shutdown()

    def _ask_why_not(self, cell: QModelIndex) -> None:
        if self._shown is not None and isinstance(self.table.source.cell(cell.row(), cell.column()), float):
            self.why_not.ask(*self._shown, self.player.currentText(), str(self.table.source.cell(cell.row(), 0)))

    def _refresh(self) -> None:
        if self._shown is None:
            return
        run, outcome = self._shown
        game = run.game
        index = self.player.currentIndex()
        player = outcome.players[index]
        count = len(player.support)
        self.note.setText(
            f"mixes {count} pure strategies: each column is one, played with the probability p"
            if count > 1
            else "plays one pure strategy"
        )
        self.table.show_table(analysis.strategy_table(game, outcome, index, skip_zeros=self.hide_zeros.isChecked()))
        self.values.set_title(f"{'Expected values' if count > 1 else 'Values'} of {player.name}")
        self.values.show_plot(
            Plot(
                [Series("", "bars", index, range(len(player.expected)), player.expected)],
                categories=player.variables,
                whole_y=all(value.is_integer() for value in player.expected),
                from_zero=True,
                describe=lambda at: f"{player.variables[at]} = {figure(player.expected[at])}",
            )
        )
        weights = analysis.probabilities(play.probability for play in player.support)
        self.probabilities.setVisible(count > 1)
        self.probabilities.show_plot(
            Plot(
                [Series("", "bars", index, range(count), weights)],
                categories=[figure(weight) for weight in weights],
                from_zero=True,
                describe=lambda at: f"Strategy {at + 1}: probability {figure(weights[at])}",
            )
        )
