"""Families of games, made from a few sizes and a seed.

The same parameters always give the same game, so the order of a template's random draws must never change.
"""

from zero_engine.templates.base import Template, registered
from zero_engine.templates.competition import carbon_tax, contest, logit_prices, public_good
from zero_engine.templates.economics import cournot, lot_sizing, shared_resource, toll_setting
from zero_engine.templates.industries import facility_location, unit_commitment
from zero_engine.templates.leaders import bilevel, energy_trade
from zero_engine.templates.price_taking import exchange_economy, spatial_prices, wardrop_traffic
from zero_engine.templates.selections import critical_node, knapsack, payoff_matrix

TEMPLATES = registered(
    knapsack,
    critical_node,
    facility_location,
    unit_commitment,
    payoff_matrix,
    bilevel,
    energy_trade,
    cournot,
    lot_sizing,
    toll_setting,
    shared_resource,
    carbon_tax,
    logit_prices,
    contest,
    public_good,
    wardrop_traffic,
    spatial_prices,
    exchange_economy,
)
"""Every `Template`, by the name that ``zero generate`` takes."""

__all__ = [
    "TEMPLATES",
    "Template",
    "bilevel",
    "carbon_tax",
    "contest",
    "cournot",
    "critical_node",
    "energy_trade",
    "exchange_economy",
    "facility_location",
    "knapsack",
    "logit_prices",
    "lot_sizing",
    "payoff_matrix",
    "public_good",
    "shared_resource",
    "spatial_prices",
    "toll_setting",
    "unit_commitment",
    "wardrop_traffic",
]
