"""The certificate's check that markets clear. A market's numbers are in its natural unit, so no unit changes it."""

from __future__ import annotations

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.game import StrategicGame
from zero_engine.runs.results import Check
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF


def markets_clear(game: StrategicGame, x: Vector, prices: Vector) -> Check:
    """Whether expected supply covers demand, and nothing with a price is left over."""
    markets, faults = game.markets, []
    excess = markets.supply @ x - markets.demand
    room = FEASIBILITY + ROUND_OFF * (abs(markets.supply) @ np.abs(x))
    nothing = ROUND_OFF * min(1.0, float(game.scales.min()))
    for k, name in enumerate(game.market_names):
        amount, price = excess[k] / game.price_units[k], prices[k] * game.price_units[k]
        if not excess[k] >= -room[k]:
            faults.append(f"In market '{name}', demand exceeds supply by {-amount:.6g}")
        elif excess[k] > room[k] and (markets.exact[k] or prices[k] > nothing):
            faults.append(f"In market '{name}', {amount:.6g} is left over at the price {price:.6g}")
        elif not markets.exact[k] and not prices[k] >= -nothing:
            faults.append(f"Market '{name}' has the negative price {price:.6g}")
    return check_of("Markets clear", faults, "Expected supply covers demand, and nothing with a price is left over.")
