"""Why an answer is as it is: slack and prices, the terms of a payoff, forced choices, and other equilibria."""

from zero_engine.explaining.api import let_others_respond, payoff_terms, why_not, with_constraints, with_uniqueness
from zero_engine.explaining.records import ForcedPlan, PayoffTerm
from zero_engine.explaining.sentences import comparison_warning, explain_plan, explain_response, explain_uniqueness
from zero_engine.explaining.tables import constraint_table, plan_tables, response_table, social_table, term_tables

__all__ = [
    "ForcedPlan",
    "PayoffTerm",
    "comparison_warning",
    "constraint_table",
    "explain_plan",
    "explain_response",
    "explain_uniqueness",
    "let_others_respond",
    "payoff_terms",
    "plan_tables",
    "response_table",
    "social_table",
    "term_tables",
    "why_not",
    "with_constraints",
    "with_uniqueness",
]
