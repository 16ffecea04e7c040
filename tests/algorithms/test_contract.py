"""What every algorithm owes its caller, on every example and for every question."""

import subprocess
import sys
from functools import cache

import pytest
from nonlinear_games import CASES

import zero_engine as zero
from zero_engine.algorithms.base import QUESTIONS
from zero_engine.examples import list_examples

EXAMPLES = {example.path.stem: example.path for example in list_examples(formulas=True)}
NONLINEAR = ("cost_sharing", "polynomial_game", "tariffs", "one_sided_rows", "exchange_economy", "wardrop")
"""All integers; two who must mix; mixed integers; rows that hold rivals; markets; a price taker."""
EXAMPLES |= {f"case-{name}": CASES / f"{name}.json" for name in NONLINEAR}
ALGORITHMS = [info.name for info in zero.available_algorithms()]
SECONDS = 0.3
"""A refusal comes at once, so a slow algorithm need not finish."""


def options(algorithm, question, **more):
    return zero.Options(algorithm=algorithm, **dict.fromkeys(set(question.split("-")) - {"one"}, True), **more)


@cache
def example(name):
    game = zero.load(EXAMPLES[name])
    return game, {info.name: info.questions for info in zero.available_algorithms(game)}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_algorithm_takes_what_it_is_offered_for_and_says_why_not_otherwise(name, algorithm):
    game, offers = example(name)
    for question in QUESTIONS:
        if question not in offers.get(algorithm, ()):
            with pytest.raises(zero.UnsupportedError, match=r"\w\. (Use|Ask for) "):
                zero.solve(game, options(algorithm, question))
            continue
        result = zero.solve(game, options(algorithm, question, time_limit=SECONDS))
        assert result.algorithm != "auto" and algorithm in ("auto", result.algorithm)
        assert result.status != "infeasible" and (result.status != "equilibrium" or result.equilibria)
        unanswerable = (name, question) == ("case-polynomial_game", "pure")  # none exists, but that is not proved
        assert result.status != "numerical_trouble" or algorithm != "auto" or unanswerable
        for outcome in result.equilibria:
            assert outcome.is_equilibrium and (outcome.pure or "pure" not in question)


def test_the_examples_have_every_kind_of_game_and_offer_every_algorithm():
    games, offers = zip(*map(example, EXAMPLES), strict=True)
    assert {game.kind for game in games} == {"ipg", "nasp", "energy", "formulas"}
    assert set().union(*offers) >= set(ALGORITHMS) - {"single-program"}


def test_listing_loads_no_solver():
    script = (
        "import sys, zero_engine as zero\n"
        "zero.available_algorithms(zero.IntegerGame())\n"
        "assert 'numpy' not in sys.modules\n"
        f"for path in {list(map(str, EXAMPLES.values()))}: zero.available_algorithms(zero.load(path))\n"
        "assert not {'highspy', 'pyscipopt', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
