"""What it takes to add an algorithm or a kind of strategy set from outside the package."""

from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.payoffs.game import NumericPlayer
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.search.state import Search, Standing, Verdict
from zero_engine.solving.registry import register
from zero_engine.strategy_sets.base import Mixture, StrategySet

__all__ = [
    "Clock",
    "Mixture",
    "NumericGame",
    "NumericPlayer",
    "Optimum",
    "Polyhedron",
    "Search",
    "Stalled",
    "Standing",
    "StrategySet",
    "Verdict",
    "register",
]
