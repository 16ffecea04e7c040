"""An equilibrium at a glance."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout, QWidget

from zero_engine import EnergyGame, Outcome, analysis
from zero_gui.results.charts import Chart
from zero_gui.results.tables import TitledTable
from zero_gui.results.views.base import GAP, Explanation, View, player_bars, row_of, selectable
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel


class SummaryView(View):
    """Sentences, payoffs, prices, followers and, after a search for the best, its efficiency."""

    def __init__(self) -> None:
        super().__init__(scrolling=True)
        self.explanation = Explanation()
        self.efficiency = selectable(PlainLabel(wrap=True))
        self.payoffs, self.ranking, self.prices, self.followers = (TitledTable() for _ in range(4))
        self.chart = Chart("Payoffs")
        self.chart.setFixedHeight(250)
        tables, side = QWidget(), QWidget()
        for holder, parts in (
            (tables, (self.payoffs, self.ranking, self.efficiency, self.prices, self.followers)),
            (side, (self.chart,)),
        ):
            column = QVBoxLayout(holder)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(GAP)
            for part in parts:
                column.addWidget(part)
            column.addStretch(1)
        self.column.addWidget(self.explanation)
        self.column.addLayout(row_of((tables, 3), (side, 2)), 1)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None or outcome is None:
            return
        names = analysis.player_names(run.game)
        ranking = run.result.ranking if run.result else None
        self.explanation.explain(run.game, outcome)
        self.payoffs.show_table(analysis.payoff_table(outcome), names)
        self.ranking.show_table(analysis.ranking_table(ranking) if ranking else None)
        self.efficiency.setText(analysis.explain_ranking(ranking) if ranking else "")
        self.efficiency.setVisible(bool(self.efficiency.text()))
        self.prices.show_table(
            analysis.price_table(run.game, outcome), names if isinstance(run.game, EnergyGame) else ()
        )
        self.followers.show_table(analysis.follower_table(run.game, outcome), names)
        costs = all(player.sense == "min" for player in outcome.players)
        self.chart.set_title(f"{'Costs' if costs else 'Payoffs'} (welfare {analysis.figure(outcome.welfare)})")
        self.chart.show_plot(player_bars(names, [player.payoff for player in outcome.players]))
