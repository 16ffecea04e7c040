"""An equilibrium at a glance."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout, QWidget

from zero_engine import EnergyGame, Outcome, analysis, explaining
from zero_gui.results.charts import Chart
from zero_gui.results.tables import TitledTable
from zero_gui.results.views.base import GAP, Explanation, View, player_bars, row_of, selectable
from zero_gui.results.views.quantities import Quantities
from zero_gui.results.views.why import UniquenessNote
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel


class SummaryView(View):
    """Definitions, sentences, payoffs, shared constraints, prices, followers and the efficiency of the best."""

    def __init__(self) -> None:
        super().__init__(scrolling=True)
        self.explanation = Explanation()
        self.efficiency = selectable(PlainLabel(wrap=True))
        self.welfare = selectable(PlainLabel(role="muted", wrap=True))
        self.sharing = selectable(PlainLabel(wrap=True))
        self.payoffs, self.shared, self.ranking, self.prices, self.followers = (TitledTable() for _ in range(5))
        self.social = TitledTable()
        self.uniqueness = UniquenessNote()
        self.chart = Chart("Payoffs")
        self.chart.setFixedHeight(280)
        tables, side = QWidget(), QWidget()
        gains = (self.payoffs, self.followers, self.welfare)
        rest = (self.shared, self.sharing, self.ranking, self.efficiency, self.social, self.prices)
        for holder, parts in ((tables, gains + rest), (side, (self.chart,))):
            column = QVBoxLayout(holder)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(GAP)
            for part in parts:
                column.addWidget(part)
            column.addStretch(1)
        self.quantities = Quantities()
        self.column.addWidget(self.quantities)
        self.column.addWidget(self.explanation)
        self.column.addWidget(self.uniqueness)
        self.column.addLayout(row_of((tables, 3), (side, 2)), 1)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None or outcome is None:
            return
        game, result = run.expanded, run.answer
        names = analysis.player_names(game)
        self.explanation.explain(run.game, outcome, analysis.explain_nearest(result) if result else "")
        self.payoffs.show_table(analysis.payoff_table(outcome), names)
        _say(self.welfare, analysis.explain_welfare(outcome))
        self.shared.show_table(analysis.shared_table(game, outcome))
        _say(self.sharing, analysis.explain_shared(game, outcome))
        ranking = result.ranking if result else None
        self.ranking.show_table(analysis.ranking_table(ranking) if ranking else None)
        _say(self.efficiency, analysis.explain_ranking(ranking, pure=run.options.pure) if ranking else "")
        self.social.show_table(explaining.social_table(result, outcome) if result else None, names)
        self.uniqueness.describe(run)
        prices, has_formulas = analysis.price_table(game, outcome), run.game.kind == "formulas"
        self.quantities.show_tables(analysis.definition_tables(run.game, outcome), prices if has_formulas else None)
        self.prices.show_table(None if has_formulas else prices, names if isinstance(game, EnergyGame) else ())
        self.followers.show_table(analysis.follower_table(game, outcome), names)
        payoffs = analysis.everyones_payoffs(game, outcome)
        self.chart.set_title(payoffs.title)
        self.chart.show_plot(player_bars(*zip(*payoffs.bars, strict=True)))

    def shutdown(self) -> None:
        self.uniqueness.shutdown()


def _say(label: PlainLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
