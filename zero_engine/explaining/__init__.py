"""Why an answer is as it is: slack and prices, the terms of a payoff, forced choices, and other equilibria."""

from zero_engine.explaining.api import with_uniqueness

__all__ = ["with_uniqueness"]
