"""Understanding an answer: sentences, tables, the normal form, the two-variable picture and energy figures."""

from zero_engine.analysis.comparison import comparison_table, explain_changes
from zero_engine.analysis.energy import EnergyReport, energy_report
from zero_engine.analysis.matrix import PayoffMatrix, payoff_matrix
from zero_engine.analysis.plane import Plane, player_plane
from zero_engine.analysis.sentences import explain_certificate, explain_player, explain_ranking, headline
from zero_engine.analysis.tables import (
    Cell,
    Table,
    cell_text,
    certificate_table,
    follower_table,
    payoff_table,
    player_names,
    price_table,
    ranking_table,
    strategy_table,
)
from zero_engine.analysis.words import Probability, figure

__all__ = [
    "Cell",
    "EnergyReport",
    "PayoffMatrix",
    "Plane",
    "Probability",
    "Table",
    "cell_text",
    "certificate_table",
    "comparison_table",
    "energy_report",
    "explain_certificate",
    "explain_changes",
    "explain_player",
    "explain_ranking",
    "figure",
    "follower_table",
    "headline",
    "payoff_matrix",
    "payoff_table",
    "player_names",
    "player_plane",
    "price_table",
    "ranking_table",
    "strategy_table",
]
