"""Markets among leaders, against an oracle that lists the followers' active sets."""

import pytest
from market_oracle import METHODS, Strategies, fault_of, judge, market_game

import zero_engine as zero


@pytest.mark.parametrize("seed", range(6 * len(METHODS)))
def test_verdicts_and_equilibria_match_the_oracle(seed):
    assert judge(seed) == "right"


def test_the_oracle_refuses_other_prices():
    game = market_game(4)
    sets = [Strategies(leader) for leader in game.players]
    (outcome,) = zero.solve(game).equilibria
    assert fault_of(game, sets, outcome) is None
    assert fault_of(game, sets, outcome.replace(prices=[price + 1 for price in outcome.prices])) is not None
