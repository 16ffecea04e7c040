"""Building games in Python: with named variables and operators, or from arrays."""

from zero_engine.building.arrays import from_arrays
from zero_engine.building.expressions import Comparison, Expression
from zero_engine.building.model import Model

__all__ = ["Comparison", "Expression", "Model", "from_arrays"]
