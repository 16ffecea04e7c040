"""Small integer games with nonlinear payoffs answer every pure question, as plain loops over the profiles do."""

import itertools
import math

import numpy as np
import pytest
from nonlinear_games import EXPECTED, case, small_game

import zero_engine as zero

TERMS = {
    "{a} * {x} / (1 + {x} + {y})": lambda a, x, y: a * x / (1 + x + y),
    "{a} * sqrt({x} * {y} + 1)": lambda a, x, y: a * math.sqrt(x * y + 1),
    "{a} * abs({x} - {y})": lambda a, x, y: a * abs(x - y),
    "{a} * exp(-({x} - {y} - 1)^2)": lambda a, x, y: a * math.exp(-((x - y - 1) ** 2)),
    "0.1 * {a} * {x}^3 / (1 + {y})": lambda a, x, y: 0.1 * a * x**3 / (1 + y),
}


def integer(upper=3):
    return [{"name": "x", "kind": "integer", "upper": upper}]


class RandomGame:
    """Two or three players choose from 0 to 3. A row binds nobody, the first two players, or the first alone."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.names = "ABC"[: random.integers(2, 4)]
        self.money = random.choice([1, 100, 1e-6])
        self.bound = [(), (0, 1), (0,)][seed % 3]
        self.limit = int(random.choice([4, 5, 9, 10]))
        self.terms = [
            [
                (text, round(random.uniform(-2, 2), 2), (own + random.integers(1, len(self.names))) % len(self.names))
                for text in random.choice(list(TERMS), 2, replace=False)
            ]
            for own in range(len(self.names))
        ]
        row = f"sqrt(A.x^2 + B.x^2) <= sqrt({self.limit})"
        players = []
        for own, terms in enumerate(self.terms):
            texts = [text.format(a=f"({a})", x="x", y=f"{self.names[rival]}.x") for text, a, rival in terms]
            rows = [row] * (self.bound == (own,))
            players.append((integer(), f"max {self.money} * ({' + '.join(texts)})", *rows))
        self.game = small_game(*players, shared=[{"name": "cap", "formula": row}] * (len(self.bound) == 2))
        self.profiles = [x for x in itertools.product(range(4), repeat=len(self.names)) if self.keeps(x)]

    def keeps(self, x):
        return not self.bound or x[0] ** 2 + x[1] ** 2 <= self.limit

    def payoff(self, own, x):
        return self.money * sum(TERMS[text](a, x[own], x[rival]) for text, a, rival in self.terms[own])

    def welfare(self, x):
        return sum(self.payoff(own, x) for own in range(len(x)))

    def regret(self, x):
        moves = [(own, (*x[:own], value, *x[own + 1 :])) for own in range(len(x)) for value in range(4)]
        return max(self.payoff(k, y) - self.payoff(k, x) for k, y in moves if k not in self.bound or self.keeps(y))


def profiles(result):
    return sorted(tuple(round(player.expected[0]) for player in each.players) for each in result.equilibria)


def compare_with_brute_force(seed):
    known = RandomGame(seed)

    def solve(**question):
        return zero.solve(known.game, zero.Options(pure=True, tolerance=1e-8, **question))

    def near(value):
        return pytest.approx(value, abs=1e-9 * known.money)

    equilibria = [x for x in known.profiles if known.regret(x) <= 1e-12 * known.money]
    assert profiles(solve(all=True)) == equilibria
    if not equilibria:
        assert {solve().status, solve(best=True).status} == {"no_equilibrium"}
        closest = solve(closest=True)
        assert closest.nearest.largest_regret == near(min(map(known.regret, known.profiles))) == closest.regret_bound
        return False
    assert profiles(solve())[0] in equilibria and profiles(solve(closest=True))[0] in equilibria
    ranking = solve(best=True, worst=True).ranking
    assert ranking.value == near(max(map(known.welfare, equilibria)))
    assert ranking.worst_value == near(min(map(known.welfare, equilibria)))
    assert ranking.social_optimum == near(max(map(known.welfare, known.profiles)))
    assert solve(best=True, best_for="B").ranking.value == near(max(known.payoff(1, x) for x in equilibria))
    return True


def test_every_pure_question_has_the_answer_of_brute_force():
    assert {compare_with_brute_force(seed) for seed in range(15)} == {True, False}


def test_cost_sharing_has_its_known_prices_of_stability_and_anarchy():
    result = zero.solve(case("cost_sharing"), zero.Options(pure=True, best=True, worst=True))
    assert result.algorithm == "enumeration" and profiles(result) == [(0, 0, 0, 0)]
    payoffs = {player.name: player.payoff for player in result.equilibria[0].players}
    assert payoffs == pytest.approx(EXPECTED["cost_sharing"]["payoffs"])
    assert result.ranking.social_optimum == pytest.approx(-1.1)
    assert result.ranking.price_of_stability == result.ranking.price_of_anarchy == pytest.approx(25 / 12 / 1.1)


def test_a_price_taker_ignores_its_effect_on_the_price():
    players = [{"name": name, "variables": integer(9), "objective": "max price * x - x^2"} for name in "AB"]
    definitions = [{"name": "price", "formula": "36 / (1 + A.x + B.x)"}]
    takers = [{**players[0], "takes_as_given": ["price"]}, players[1]]
    found = zero.solve(zero.FormulaGame(players=takers, definitions=definitions), zero.Options(pure=True, all=True))

    def is_stable(a, b):
        taker = [36 / (1 + a + b) * x - x * x for x in range(10)]
        maker = [36 / (1 + a + x) * x - x * x for x in range(10)]
        return taker[a] >= max(taker) and maker[b] >= max(maker)

    expected = [x for x in itertools.product(range(10), repeat=2) if is_stable(*x)]
    assert expected and profiles(found) == expected


def test_profiles_without_a_value_are_left_out_with_a_note():
    contest = small_game(*[(integer(), "max 8 * x / (A.x + B.x) - x")] * 2)
    result = zero.solve(contest, zero.Options(pure=True, all=True))
    assert profiles(result) == [(2, 2)]
    assert "One profile was left out" in result.message and "A.x + B.x" in result.message


def test_a_formula_without_a_value_at_any_profile_is_an_error():
    with pytest.raises(zero.GameError, match="log"):
        zero.solve(small_game((integer(), "max log(x - B.x - 5)"), (integer(), "max sqrt(x)")))


def test_rows_that_admit_no_profile_are_infeasible():
    game = small_game(*[(integer(), "max sqrt(x)")] * 2, shared=[{"name": "odd", "formula": "A.x^3 + B.x^3 = 3"}])
    assert zero.solve(game).status == "infeasible"


def test_three_players_who_would_have_to_mix_are_told_so():
    chasers = [(integer(), f"min sqrt(1 + (x - {rival}.x)^2)") for rival in "BC"]
    game = small_game(*chasers, (integer(), "max sqrt(1 + (x - A.x)^2)"))
    assert zero.solve(game, zero.Options(pure=True)).status == "no_equilibrium"
    result = zero.solve(game)
    assert result.status != "no_equilibrium" and not result.equilibria
    assert "No pure equilibrium exists" in result.message and "three or more players" in result.message


def test_a_game_too_large_to_list_goes_to_newton():
    game = small_game(*[(integer(10_000), "max 8000 * x / (1 + A.x + B.x) - x")] * 2)
    result = zero.solve(game)
    assert (result.status, result.algorithm) == ("equilibrium", "newton")
    assert profiles(result)[0] == pytest.approx((2000, 2000), abs=2)
    with pytest.raises(zero.UnsupportedError, match="at most 1,000,000 profiles"):
        zero.solve(game, zero.Options(pure=True, all=True))
