"""Building games in Python: with named variables and operators, from arrays, or from a payoff table."""

from zero_engine.building.arrays import from_arrays
from zero_engine.building.expressions import Comparison, Expression
from zero_engine.building.functions import exp, log, maximum, minimum, sqrt
from zero_engine.building.model import Model
from zero_engine.building.pairs import parse_pair
from zero_engine.building.payoff_table import PayoffTable

__all__ = [
    "Comparison",
    "Expression",
    "Model",
    "PayoffTable",
    "exp",
    "from_arrays",
    "log",
    "maximum",
    "minimum",
    "parse_pair",
    "sqrt",
]
