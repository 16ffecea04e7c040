"""Pure, best and all equilibria against brute force."""

from pathlib import Path

import numpy as np
import pytest
from brute_force import assert_equilibrium, extreme_equilibria, pure_equilibria, random_ipg, random_knapsack, tables

import zero_engine as zero
from zero_engine.templates import knapsack

CASES = Path(__file__).parents[1] / "cases"


def ask(game, **options):
    return zero.solve(game, zero.Options(**options))


def profile_of(outcome):
    return tuple(player.expected for player in outcome.players)


def matrix_game(first, second):
    players = []
    for name, other, table in (("Row", "Column", first), ("Column", "Row", second.T)):
        names = [f"s{k}" for k in range(len(table))]
        terms = [(f"s{i}", other, f"s{j}", float(value)) for (i, j), value in np.ndenumerate(table)]
        players.append(
            zero.Player(
                name=name,
                variables=[zero.Variable(name=each, kind="binary") for each in names],
                constraints=[zero.Constraint(name="one", terms=dict.fromkeys(names, 1), relation="=", rhs=1)],
                objective=zero.Objective(sense="max", interactions=terms),
            )
        )
    return zero.IntegerGame(players=players)


def check_pure_questions(game, scale=1.0):
    expected, optimum = pure_equilibria(game)
    status = "equilibrium" if expected else "no_equilibrium"
    for algorithm in ("auto", "zero-regrets"):
        one = ask(game, pure=True, algorithm=algorithm)
        assert one.status == status
        assert all(profile_of(outcome) in expected for outcome in one.equilibria)
    if len(expected) <= 100:
        every = ask(game, pure=True, all=True)
        assert every.status == status
        assert sorted(map(profile_of, every.equilibria)) == sorted(expected)
    best = ask(game, pure=True, best=True, worst=True)
    assert best.status == status
    assert best.ranking.social_optimum == pytest.approx(optimum, abs=1e-7 * scale)
    if expected:
        welfare = [sum(gains) for gains in expected.values()]
        ends = pytest.approx((max(welfare), min(welfare)), abs=1e-7 * scale)
        assert (best.equilibria[0].welfare, best.equilibria[-1].welfare) == ends
        assert (best.ranking.bound, best.ranking.worst_value) == ends
        own = ask(game, pure=True, best=True, best_for="P0").ranking
        assert own.value == pytest.approx(max(gains[0] for gains in expected.values()), abs=1e-7 * scale)


@pytest.mark.parametrize("make", [random_ipg, random_knapsack])
@pytest.mark.parametrize("seed", range(25))
def test_pure_questions(make, seed):
    check_pure_questions(make(seed))


@pytest.mark.parametrize("scale", [1e-6, 0.37, 1e6])
@pytest.mark.parametrize("seed", range(4))
def test_pure_questions_at_any_scale(seed, scale):
    check_pure_questions(random_ipg(seed, players=2, scale=scale), scale)


@pytest.mark.parametrize(
    ("case", "count", "pure"),
    [
        ("knapsack_two_items", 3, 2),
        ("degenerate_3x5", 8, 3),
        ("zero_sum_4x4", 4, 0),
        ("continuum_2x2", 2, 1),
        ("badly_scaled_3x3", 3, 3),
        ("three_equilibria_3x2", 3, 1),
    ],
)
def test_known_counts(case, count, pure):
    game = zero.load(CASES / f"{case}.json")
    found = ask(game, all=True).equilibria
    assert (len(found), sum(outcome.pure for outcome in found)) == (count, pure)
    assert len(ask(game, all=True, pure=True).equilibria) == pure
    for outcome in found:
        assert_equilibrium(game, outcome)


def test_the_two_item_game_in_full():
    result = ask(zero.load(CASES / "knapsack_two_items.json"), best=True, worst=True)
    assert [outcome.welfare for outcome in result.equilibria] == pytest.approx([6, 5, 1 / 5 + 17 / 9])
    assert np.array(profile_of(result.equilibria[2])) == pytest.approx(np.array([[2 / 9, 7 / 9], [2 / 5, 3 / 5]]))
    ranking = result.ranking
    assert (ranking.social_optimum, ranking.price_of_stability, ranking.gap) == (6, 1, 0)
    assert ranking.price_of_anarchy == pytest.approx(6 / (1 / 5 + 17 / 9))


@pytest.mark.parametrize("seed", range(40))
def test_extreme_equilibria_of_degenerate_games(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(0, 2 + seed % 4, (2, *rng.integers(1, 6, 2)))
    found = ask(matrix_game(first / 10, second), all=True).equilibria

    def rounded(profiles):
        return sorted(tuple(np.concatenate(profile).round(8)) for profile in profiles)

    assert rounded(map(profile_of, found)) == rounded(extreme_equilibria(first, second))


@pytest.mark.parametrize("seed", range(12))
def test_the_best_mixed_equilibrium_of_general_games(seed):
    game = next(g for k in range(99) if max(map(len, tables(g := random_ipg(99 * seed + k, players=2))[0])) <= 6)
    first, second = tables(game)[1]
    expected, result = extreme_equilibria(first, second), ask(game, best=True)
    assert len(result.equilibria) == len(expected)
    assert result.equilibria[0].welfare == pytest.approx(max(x @ (first + second) @ y for x, y in expected))


def test_a_coordination_game_has_an_equilibrium_for_every_support():
    assert len(ask(matrix_game(np.eye(7), np.eye(7)), all=True).equilibria) == 2**7 - 1


def test_twelve_strategies_each_give_an_odd_number_of_equilibria():
    first, second = np.random.default_rng(0).integers(0, 10**6, (2, 12, 12))
    assert len(ask(matrix_game(first, second), all=True).equilibria) % 2 == 1


@pytest.mark.parametrize("game", [knapsack(players=2, items=12), knapsack(players=3, items=2)])
def test_beyond_the_limit_the_pure_ones_are_offered(game):
    with pytest.raises(zero.UnsupportedError, match=r"at most 16 .* --pure --all|--pure --all"):
        ask(game, all=True)


def continuous_game(first_kind, reward):
    """B takes y = 2.5 if A plays 1 and y = 0 otherwise; with no reward it is indifferent at 1."""
    a = zero.Player(
        name="A",
        variables=[zero.Variable(name="x", kind=first_kind, upper=1)],
        objective=zero.Objective(sense="max", linear={"x": -1}, interactions=[("x", "B", "y", 1)]),
    )
    b = zero.Player(
        name="B",
        variables=[zero.Variable(name="y")],
        constraints=[zero.Constraint(name="cap", terms={"y": 2}, rhs=5)],
        objective=zero.Objective(sense="max", linear={"y": -1}, interactions=[("y", "A", "x", 1 + reward)]),
    )
    return zero.IntegerGame(players=[a, b])


def test_isolated_equilibria_with_a_continuous_variable_are_listed():
    found = ask(continuous_game("integer", reward=1), pure=True, all=True).equilibria
    assert sorted(map(profile_of, found)) == [((0,), (0,)), ((1,), (2.5,))]


def test_a_continuum_of_pure_equilibria_is_refused_but_has_a_best_one():
    game = continuous_game("integer", reward=0)
    with pytest.raises(zero.UnsupportedError, match="infinitely many"):
        ask(game, pure=True, all=True)
    assert ask(game, pure=True, best=True).equilibria[0].welfare == pytest.approx(1.5)


def test_a_product_of_continuous_variables_adds_an_inner_equilibrium():
    found = ask(continuous_game("continuous", reward=1), pure=True, all=True).equilibria
    assert np.ravel(sorted(map(profile_of, found))) == pytest.approx([0, 0, 0.5, 1, 1, 2.5])


def test_dynamics_never_claims_that_there_is_none():
    result = ask(zero.load(CASES / "zero_sum_4x4.json"), pure=True, algorithm="best-response-dynamics")
    assert result.status == "numerical_trouble"


def test_equilibria_survive_a_stop():
    stop = zero.StopToken()
    result = zero.solve(
        matrix_game(np.eye(6), np.eye(6)),
        zero.Options(pure=True, all=True),
        progress=lambda event: event.equilibrium and stop.stop(),
        stop=stop,
    )
    assert (result.status, len(result.equilibria)) == ("cancelled", 1)
