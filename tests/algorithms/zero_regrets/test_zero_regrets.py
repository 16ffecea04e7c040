"""ZERO Regrets on quadratic payoffs, shared constraints, continuous and wide variables, and the closest profile."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from brute_force import random_ipg, random_knapsack
from pure_oracles import PlantGame, entry_equilibria, entry_game, extended, fixed_charge_game, regrets_and_welfare

import zero_engine as zero
from zero_engine.algorithms.zero_regrets.relaxation import lifting
from zero_engine.algorithms.zero_regrets.relaxation.scaling import well_scaled
from zero_engine.mathopt.polyhedron import Row
from zero_engine.templates import knapsack

CASES = Path(__file__).parents[2] / "cases"


def ask(game, **options):
    return zero.solve(game, zero.Options(pure=True, algorithm="zero-regrets", **options))


def profiles(result):
    return sorted(tuple(player.expected for player in outcome.players) for outcome in result.equilibria)


def check_ranking(game, welfares, optimum=None, **options):
    result = ask(game, best=True, worst=True, **options)
    assert result.status == ("equilibrium" if welfares else "no_equilibrium"), result.message
    if welfares:
        ends = result.equilibria[0].welfare, result.equilibria[-1].welfare
        assert ends == pytest.approx((float(max(welfares)), float(min(welfares))), rel=1e-9, abs=1e-7)
    if optimum is not None:
        assert result.ranking.social_optimum == pytest.approx(float(optimum), rel=1e-9, abs=1e-7)


def check_every_question(game, tolerance=1e-4):
    table = regrets_and_welfare(game)
    expected = {profile: welfare for profile, (regret, welfare) in table.items() if regret <= tolerance}
    status = "equilibrium" if expected else "no_equilibrium"
    one, every = ask(game, tolerance=tolerance), ask(game, all=True, tolerance=tolerance)
    assert (one.status, every.status) == (status, status)
    assert set(profiles(one)) <= expected.keys()
    assert profiles(every) == sorted(expected)
    check_ranking(game, expected.values(), max(welfare for _, welfare in table.values()), tolerance=tolerance)
    check_closest(game, table, tolerance)


def check_closest(game, table, tolerance=1e-4):
    least, result = min(regret for regret, _ in table.values()), ask(game, closest=True, tolerance=tolerance)
    assert result.status == ("equilibrium" if least <= tolerance else "no_equilibrium"), result.message
    if least > tolerance:
        assert table[tuple(player.expected for player in result.nearest.players)][0] == least
        assert (result.nearest.largest_regret, result.regret_bound) == pytest.approx((float(least), float(least)))


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("products", [None, "convex", "any"])
@pytest.mark.parametrize("seed", range(3))
def test_integer_games_agree_with_brute_force(seed, products, shared):
    check_every_question(extended(seed, products, shared))


def without_equilibrium(make, count):
    tables = ((game, regrets_and_welfare(game)) for game in map(make, itertools.count()))
    return itertools.islice(((g, t) for g, t in tables if min(regret for regret, _ in t.values()) > 0), count)


@pytest.mark.parametrize(
    "make", [lambda seed: knapsack(2, 4, seed), lambda seed: extended(3 * seed + 1, "any", seed % 2 == 0)]
)
def test_the_closest_profile_of_games_without_an_equilibrium(make):
    for game, table in without_equilibrium(make, 4):
        check_closest(game, table)


@pytest.mark.parametrize("seed", range(3))
def test_a_wide_tolerance_counts_in_every_rule_for_knapsacks(seed):
    check_every_question(knapsack(2, 4, seed), tolerance=30)


@pytest.mark.parametrize("make", [random_ipg, random_knapsack])
def test_the_compact_products_of_large_games_give_the_same_answers(make, monkeypatch):
    monkeypatch.setattr(lifting, "_MOST_PRODUCTS", 0)
    for seed in (2, 4):
        check_every_question(make(seed))


@pytest.mark.parametrize(("seed", "big_m", "unit"), [(0, None, 1), (1, 1e12, 1), (2, 1e9, 1e-6), (3, 1e6, 1e6)])
def test_fixed_charges_with_any_big_m_and_unit(seed, big_m, unit):
    game, twin = fixed_charge_game(seed, big_m, unit)
    table = regrets_and_welfare(twin)
    welfares = [welfare for regret, welfare in table.values() if regret == 0]
    found = ask(game, all=True).equilibria
    assert sorted(outcome.welfare for outcome in found) == pytest.approx(sorted(map(float, welfares)))
    check_ranking(game, welfares, max(welfare for _, welfare in table.values()))


@pytest.mark.parametrize(("seed", "most", "unit"), [(0, 100, 1), (1, 1e7, 1), (2, 100, 1e-4), (3, 100, 1e4)])
def test_cournot_with_entry_has_its_exact_equilibria(seed, most, unit):
    rng = np.random.default_rng(seed)
    margins, fees = rng.integers(70, 91, 2 + seed % 2).tolist(), rng.integers(300, 1100, 2 + seed % 2).tolist()
    game, expected = entry_game(margins, fees, most, unit), entry_equilibria(margins, fees)
    made = sorted(tuple(q * unit for q, _ in profile) for profile in profiles(ask(game, all=True)))
    assert np.array(made) == pytest.approx(np.array([quantities for quantities, _ in expected]), abs=1e-8)
    check_ranking(game, [welfare for _, welfare in expected])


def check_against_a_grid(plants):
    """A grid holds many of the equilibria, and no profile of it may beat what is claimed."""
    game, grid = plants.game, plants.grid()
    regrets, welfares = plants.regret_and_welfare(grid)
    exact = regrets < 1e-9
    one, best, closest = ask(game), ask(game, best=True, worst=True), ask(game, closest=True)
    assert one.status == best.status == closest.status, (one.message, best.message, closest.message)
    assert best.ranking.social_optimum >= welfares.max() - 1e-6
    if one.status == "no_equilibrium":
        assert 1e-4 < closest.nearest.largest_regret <= 1.001 * regrets.min() + 1e-4
        return
    assert plants.regret_and_welfare(np.reshape(profiles(best), (-1, 4)))[0].max() <= 1e-4
    assert best.equilibria[0].welfare >= welfares[exact].max(initial=-np.inf) - 1e-6
    assert best.equilibria[-1].welfare <= welfares[exact].min(initial=np.inf) + 1e-6
    try:
        every = ask(game, all=True)
    except zero.UnsupportedError:
        assert exact.sum() > 1
        return
    assert every.status == "equilibrium", every.message
    listed = np.reshape(profiles(every), (-1, 4))
    assert all(np.abs(listed - point).max(axis=1).min() < 1e-6 for point in grid[exact])


@pytest.mark.parametrize(
    ("seed", "curved", "capacity"), [(0, False, None), (1, True, None), (2, True, 5), (3, False, 5)]
)
def test_mixed_integer_games_agree_with_a_grid(seed, curved, capacity):
    check_against_a_grid(PlantGame(seed, curved, capacity))


def test_the_textbook_games():
    entry = ask(zero.load(CASES / "textbook" / "cournot_entry.json"), all=True)
    assert profiles(entry) == [((0, 0), (45, 1)), ((45, 1), (0, 0))]
    slots = ask(zero.load(CASES / "textbook" / "shared_slots.json"), all=True)
    assert profiles(slots) == [((0,), (4,)), ((1,), (3,)), ((2,), (2,))]
    assert ask(zero.load(CASES / "textbook" / "hide_and_seek.json")).status == "no_equilibrium"


def test_a_shared_capacity_has_a_continuum_with_a_best_point():
    game = zero.load(CASES / "textbook" / "shared_capacity.json")
    with pytest.raises(zero.UnsupportedError, match=r"infinitely many.*share a constraint.*best pure"):
        ask(game, all=True)
    assert ask(game, best=True).equilibria[0].welfare == pytest.approx(2025)


def test_without_interactions_the_social_optimum_is_the_best_equilibrium():
    game = zero.load(CASES / "textbook" / "shared_slots.json")
    check_ranking(game, [4, 6, 6], optimum=6)
    # A row that binds only B lets A leave the social optimum.
    row = zero.SharedConstraint(**dict(game.shared[0]) | {"binds": ["B"], "rhs": 1})
    check_every_question(zero.IntegerGame(players=game.players, shared=[row]))


def test_the_best_equilibrium_is_announced_before_the_social_optimum_is_sought():
    events = []
    zero.solve(knapsack(2, 4, 0), zero.Options(pure=True, best=True, algorithm="zero-regrets"), progress=events.append)
    messages = [event.message for event in events]
    assert messages.index("The question is answered") < messages.index("Finding the social optimum")


def chase(kind, most, first, second):
    """A wants much once B has more than `second`, and B wants little once A has more than `first`."""

    def player(name, other, slope, threshold):
        objective = zero.Objective(
            sense="max", linear={"x": -slope * threshold}, interactions=[("x", other, "x", slope)]
        )
        return zero.Player(name=name, variables=[zero.Variable(name="x", kind=kind, upper=most)], objective=objective)

    return zero.IntegerGame(players=[player("A", "B", 1, second), player("B", "A", -1, first)])


@pytest.mark.parametrize("most", [10**4, 10**6, 10**9])
def test_wide_integers(most):
    first, second = most // 7, most // 3
    assert profiles(ask(chase("integer", most, first, second), all=True)) == [((first,), (second,))]
    assert ask(chase("integer", most, first + 0.5, second + 0.5)).status == "no_equilibrium"


def test_products_of_continuous_variables():
    assert np.ravel(profiles(ask(chase("continuous", 1, 0.25, 0.6), all=True))) == pytest.approx([0.25, 0.6])


def test_the_closest_continuous_profile_and_a_tolerance_that_admits_it():
    text = zero.load(CASES / "textbook" / "hide_and_seek.json").model_dump_json()
    game = zero.IntegerGame.model_validate_json(text.replace('"integer"', '"continuous"'))
    # At the distance d the seeker's regret is d², and the hider's is at least 1 - d².
    least = 0.5
    events = []
    options = zero.Options(pure=True, closest=True)
    result = zero.solve(game, options, progress=events.append)
    assert result.status == "no_equilibrium"
    assert result.nearest.largest_regret == pytest.approx(least, rel=1e-3)
    assert all(event.regret_bound <= least + 1e-9 for event in events if event.regret_bound is not None)
    assert ask(game, tolerance=1.01 * least).status == "equilibrium"
    assert ask(game, tolerance=0.99 * least).status == "no_equilibrium"


def test_a_stopped_search_for_the_closest_profile_has_a_profile_and_a_bound():
    stop = zero.StopToken()
    game = next(without_equilibrium(lambda seed: knapsack(2, 5, seed), 1))[0]
    result = zero.solve(
        game,
        zero.Options(pure=True, closest=True, algorithm="zero-regrets"),
        progress=lambda event: event.nearest_regret is not None and stop.stop(),
        stop=stop,
    )
    assert result.regret_bound <= result.nearest.largest_regret
    assert not result.nearest.is_equilibrium


@pytest.mark.parametrize("seed", range(4))
def test_a_weakened_row_keeps_every_point_and_is_well_scaled(seed):
    rng = np.random.default_rng(seed)
    spans, whole = np.array([1.0, 1.0, 3.0, 1.0]), np.array([True, True, True, seed % 2 == 0])
    points = np.array(list(itertools.product((0, 1), (0, 1), range(4), (0, 1) if whole[3] else (0, 1e-9, 0.5, 1))))
    for _ in range(150):
        values = rng.integers(-999, 1000, 4) * 10.0 ** rng.choice([-6, -2, -2, 0, 9], 4)
        activities = points @ values
        limit = float(rng.choice(activities))
        row = well_scaled(Row(np.arange(4), values, limit), spans, whole)
        if row is not None:
            assert np.all(points[activities <= limit][:, row.columns] @ row.values <= row.limit)
            assert np.abs(row.values).max() <= 1e6 * np.abs(row.values).min()
