"""Every check of the certificate can fail."""

from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine import Play, analysis

CASES = Path(__file__).parents[1] / "cases"
KNAPSACK = zero.load(CASES / "knapsack_two_items.json")
TRADE = zero.load(CASES / "energy_trade.json")


def pure(*x):
    return [Play(probability=1, x=x)]


def failed(outcome):
    return [check.name for check in outcome.certificate if not check.passed]


def test_the_mixed_equilibrium_passes():
    profile = [[Play(probability=p, x=(1, 0)), Play(probability=1 - p, x=(0, 1))] for p in (2 / 9, 2 / 5)]
    outcome = zero.verify(KNAPSACK, profile)
    assert outcome.is_equilibrium
    assert [player.payoff for player in outcome.players] == pytest.approx([-1 / 5, -17 / 9])


def test_a_deviation_is_found():
    outcome = zero.verify(KNAPSACK, [pure(1, 0), pure(1, 0)])
    assert failed(outcome) == ["No player gains by deviating"]
    first = outcome.players[0]
    assert (first.payoff, first.regret, first.best_payoff, first.best_response) == (1, 3, -2, (0, 1))


@pytest.mark.parametrize(
    ("x", "words"), [((1, 1), "is at 7, above 5"), ((0.5, 0), "not a whole"), ((-1, 0), "below 0")]
)
def test_an_infeasible_point_fails(x, words):
    check = zero.verify(KNAPSACK, [pure(*x), pure(0, 1)]).certificate[1]
    assert not check.passed
    assert words in check.detail


@pytest.mark.parametrize("weights", [(0.5, 0.4), (1.5, -0.5)])
def test_bad_probabilities_fail(weights):
    mixed = [Play(probability=weight, x=(1, 0)) for weight in weights]
    assert "Probabilities are valid" in failed(zero.verify(KNAPSACK, [mixed, pure(0, 1)]))


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        ([pure(1, 0)], "has 2 players"),
        ([pure(1, 0), pure(1)], "strategy 1: needs 2 values"),
        ([pure(1, 0), []], "at least one"),
        ([pure(1, 0), pure(float("nan"), 0)], "finite"),
    ],
)
def test_a_profile_that_does_not_fit_is_refused(profile, words):
    with pytest.raises(zero.GameError, match=words):
        zero.verify(KNAPSACK, profile)


def test_a_follower_off_its_optimum_and_an_uncleared_market_fail():
    (outcome,) = zero.solve(TRADE).equilibria
    first, second = (player.support for player in outcome.players)
    assert zero.verify(TRADE, [first, second], prices=outcome.prices).is_equilibrium
    x = dict(zip(outcome.players[1].variables, second[0].x, strict=True))
    taxed = pure(*(x | {"tax on Coal": x["tax on Coal"] - 0.001}).values())
    assert failed(zero.verify(TRADE, [first, taxed], prices=outcome.prices)) == ["Followers respond optimally"]
    for change in (-1, 1):
        exporting = pure(*(x | {"export": x["export"] + change}).values())
        assert "Markets clear" in failed(zero.verify(TRADE, [first, exporting], prices=outcome.prices))
    arbitrage = zero.verify(TRADE, [first, second], prices=[50, 0])
    assert arbitrage.players[0].regret is None
    assert not arbitrage.is_equilibrium
    with pytest.raises(zero.GameError, match="prices: 2 are needed"):
        zero.verify(TRADE, [first, second])


@pytest.mark.parametrize(
    "plays", [pure(1, 1), pure(0, 3), [Play(probability=2, x=(0, 1))]], ids=["budget", "bound", "probability"]
)
def test_a_payoff_that_is_not_feasible_is_not_shown_as_the_best_response(plays):
    game = KNAPSACK
    outcome = zero.verify(game, [plays, pure(0, 0)])
    first = outcome.players[0]
    assert first.payoff < first.best_payoff == -2
    assert analysis.payoff_table(outcome).rows[0][3:] == (first.payoff, -2, "not feasible")
    assert analysis.explain_player(game, outcome, 0).endswith("Its best response is x2, for a cost of −2.")
