"""Understanding an answer: sentences, tables, the normal form, the two-variable picture and energy figures."""

from zero_engine.analysis.comparison import comparison_table, explain_changes, name_changes
from zero_engine.analysis.curve_frame import ResponseCurves
from zero_engine.analysis.curves import has_response_curves, response_curves
from zero_engine.analysis.energy import EnergyReport, energy_report
from zero_engine.analysis.grids import VariableTable, definition_tables, variable_tables
from zero_engine.analysis.matrix import PayoffMatrix, payoff_matrix
from zero_engine.analysis.numbers import Probability, differ, figure, probabilities, shown_regret, told_apart
from zero_engine.analysis.plane import Plane, player_plane, shared_limits
from zero_engine.analysis.players import explain_followers, explain_player
from zero_engine.analysis.sentences import (
    explain_certificate,
    explain_nearest,
    explain_ranking,
    explain_welfare,
    headline,
    is_closest,
    nearest_title,
    standing,
)
from zero_engine.analysis.shared import explain_shared, shared_table
from zero_engine.analysis.tables import (
    Cell,
    Table,
    cell_text,
    certificate_table,
    everyones_payoffs,
    follower_table,
    payoff_table,
    player_names,
    price_table,
    ranking_table,
    shown_payoffs,
    strategy_table,
    welfares,
)
from zero_engine.analysis.words import objective_word

__all__ = [
    "Cell",
    "EnergyReport",
    "PayoffMatrix",
    "Plane",
    "Probability",
    "ResponseCurves",
    "Table",
    "VariableTable",
    "cell_text",
    "certificate_table",
    "comparison_table",
    "definition_tables",
    "differ",
    "energy_report",
    "everyones_payoffs",
    "explain_certificate",
    "explain_changes",
    "explain_followers",
    "explain_nearest",
    "explain_player",
    "explain_ranking",
    "explain_shared",
    "explain_welfare",
    "figure",
    "follower_table",
    "has_response_curves",
    "headline",
    "is_closest",
    "name_changes",
    "nearest_title",
    "objective_word",
    "payoff_matrix",
    "payoff_table",
    "player_names",
    "player_plane",
    "price_table",
    "probabilities",
    "ranking_table",
    "response_curves",
    "shared_limits",
    "shared_table",
    "shown_payoffs",
    "shown_regret",
    "standing",
    "strategy_table",
    "told_apart",
    "variable_tables",
    "welfares",
]
