"""A kind of payoff that the judge has never heard of, played through the protocol alone."""

import itertools

import numpy as np
import pytest

import zero_engine as zero
from zero_engine import extend
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import StrategicGame
from zero_engine.solving import registry
from zero_engine.strategy_sets.integer import MixedIntegerSet

PRIZES = (20, 12, 9)
EFFORTS = range(1, 7)


class Contest(StrategicGame):
    """Each player wins its prize with a chance in proportion to its whole-numbered effort."""

    def __init__(self):
        efforts = MixedIntegerSet(Polyhedron.box([1], [6]), np.ones(1, dtype=bool), ["effort"], [])
        super().__init__([extend.NumericPlayer(name, efforts, ["effort"], "max") for name in "ABC"])

    def value(self, player, x, prices=None):
        return x[player] - PRIZES[player] * x[player] / x.sum()


def profit(player, efforts):
    return PRIZES[player] * efforts[player] / sum(efforts) - efforts[player]


def regret(player, efforts):
    deviations = ((*efforts[:player], effort, *efforts[player + 1 :]) for effort in EFFORTS)
    return max(profit(player, each) for each in deviations) - profit(player, efforts)


def take_turns(game, search):
    x = np.ones(game.size)
    for mover in itertools.islice(itertools.cycle(range(3)), 30):
        if search.offer_pure(x):
            return extend.Verdict(True)
        objectives = game.objectives_against(Belief.of(search.mixtures(x)))
        x[game.slices[mover]] = search.best_responses(objectives)[mover].x
    raise extend.Stalled("play did not come to rest")


@pytest.fixture
def turns(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    extend.register("turns", take_turns, kinds=["custom"], questions=["pure"], features=["nonlinear"])
    extend.register("bilinear-only", take_turns, kinds=["custom"], questions=["pure"])


def test_an_algorithm_plays_it_to_a_certified_equilibrium(turns):
    (outcome,) = zero.solve(Contest(), zero.Options(algorithm="turns", pure=True)).equilibria
    efforts = tuple(player.expected[0] for player in outcome.players)
    assert efforts != (1, 1, 1) and max(regret(player, efforts) for player in range(3)) == 0
    assert [player.payoff for player in outcome.players] == pytest.approx([profit(k, efforts) for k in range(3)])


@pytest.mark.parametrize("efforts", [(1, 1, 1), (6, 2, 5), (4, 2, 1)])
def test_the_certificate_gives_the_true_regrets(efforts):
    outcome = zero.verify(Contest(), [[zero.Play(probability=1, x=(effort,))] for effort in efforts])
    regrets = [regret(player, efforts) for player in range(3)]
    assert [player.regret for player in outcome.players] == pytest.approx(regrets)
    assert outcome.is_equilibrium == (max(regrets) == 0)


def test_a_mixture_averages_the_payoffs_and_not_the_efforts():
    mixing = [zero.Play(probability=0.25, x=(1,)), zero.Play(probability=0.75, x=(6,))]
    outcome = zero.verify(Contest(), [mixing, *([zero.Play(probability=1, x=(2,))],) * 2])
    expected = [0.25 * profit(player, (1, 2, 2)) + 0.75 * profit(player, (6, 2, 2)) for player in range(3)]
    assert [player.payoff for player in outcome.players] == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["bilinear-only", "best-response-dynamics"])
def test_an_algorithm_for_bilinear_games_is_not_handed_it(turns, algorithm):
    with pytest.raises(zero.UnsupportedError, match=r"payoffs that are not bilinear\. Use .*turns"):
        zero.solve(Contest(), zero.Options(algorithm=algorithm, pure=True))
