"""The certificate's check that markets clear."""

from __future__ import annotations

from zero_engine.judging.checks import check_of
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import StrategicGame
from zero_engine.runs.results import Check
from zero_engine.tolerances import ROUND_OFF


def markets_clear(game: StrategicGame, belief: Belief, prices: Vector) -> Check:
    """Whether expected supply covers demand, and nothing with a price is left over."""
    excess, room, exact, nothing, numeraires = game.clearing(belief, prices)
    faults = []
    for k, name in enumerate(game.market_names):
        amount, price = excess[k] / game.price_units[k], prices[k] * game.price_units[k]
        if numeraires[k] and not abs(price - 1) <= ROUND_OFF:
            faults.append(f"Market '{name}' is the numeraire, so its price must be 1, not {price:.10g}")
        elif not excess[k] >= -room[k]:
            faults.append(f"In market '{name}', demand exceeds supply by {-amount:.6g}")
        elif excess[k] > room[k] and (exact[k] or prices[k] > nothing):
            faults.append(f"In market '{name}', {amount:.6g} is left over at the price {price:.6g}")
        elif not exact[k] and not prices[k] >= -nothing:
            faults.append(f"Market '{name}' has the negative price {price:.6g}")
    return check_of("Markets clear", faults, "Expected supply covers demand, and nothing with a price is left over.")
