"""Games among leaders: known answers, and agreement between the algorithms."""

import math
from pathlib import Path

import numpy as np
import pytest
from brute_force import random_nasp

import zero_engine as zero
from zero_engine.templates import energy_trade

CASES = Path(__file__).parents[1] / "cases"
GENERAL = {
    "cut-and-play": {"algorithm": "cut-and-play"},
    "cut-and-play-mip": {"algorithm": "cut-and-play", "lcp": "mip"},
    "full": {"algorithm": "full-enumeration"},
    "full-mip": {"algorithm": "full-enumeration", "lcp": "mip"},
    "inner": {"algorithm": "inner-approximation"},
    "inner-reverse": {"algorithm": "inner-approximation", "order": "reverse", "step": 2},
    "inner-random": {"algorithm": "inner-approximation", "order": "random"},
}
PURE = {"combinatorial": {"algorithm": "combinatorial", "pure": True}}
MARKET = {"market": {"algorithm": "market"}, "market-pure": {"algorithm": "market", "pure": True}}
EVERY = GENERAL | PURE | MARKET


def run(game, method):
    return zero.solve(game, zero.Options(**EVERY[method]))


def unbounded_game(sense):
    first = zero.Leader(
        name="One", variables=[zero.Variable(name="x")], objective=zero.Objective(interactions=[("x", "Two", "xi", 1)])
    )
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name="chi", lower=-math.inf)],
        constraints=[
            zero.Constraint(name=f"side {sign}", terms={"chi": 1, "xi": sign}, relation=">=", rhs=-1)
            for sign in (1, -1)
        ],
        objective=zero.FollowerObjective(linear={"chi": 1}),
    )
    second = zero.Leader(
        name="Two",
        variables=[zero.Variable(name="xi", lower=-5, upper=5)],
        constraints=[zero.Constraint(name="positive", terms={"chi": 1}, relation=">=")],
        objective=zero.Objective(sense=sense, linear={"xi": 1}, interactions=[("xi", "One", "x", 1)]),
        followers=[follower],
    )
    return zero.StackelbergGame(players=[first, second])


def pennies():
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name="y", lower=-math.inf)],
        constraints=[
            zero.Constraint(name="left", terms={"y": 1, "x": -1}),
            zero.Constraint(name="right", terms={"y": 1, "x": 1}, rhs=1),
        ],
        objective=zero.FollowerObjective(sense="max", linear={"y": 1}),
    )
    return zero.StackelbergGame(
        players=[
            zero.Leader(
                name=name,
                variables=[zero.Variable(name="x", upper=1)],
                constraints=[zero.Constraint(name="extreme", terms={"y": 1})],
                objective=zero.Objective(sense=sense, linear={"x": -2}, interactions=[("x", other, "x", 4)]),
                followers=[follower],
            )
            for name, other, sense in (("Even", "Odd", "max"), ("Odd", "Even", "min"))
        ]
    )


@pytest.mark.parametrize("method", GENERAL | PURE)
def test_an_unbounded_game_without_and_with_an_equilibrium(method):
    assert run(unbounded_game("min"), method).status == "no_equilibrium"
    first, second = run(unbounded_game("max"), method).equilibria[0].players
    assert (*first.expected, *second.expected) == pytest.approx((0, 5, 4))


@pytest.mark.parametrize("method", GENERAL)
def test_matching_pennies_mixes_half_and_half(method):
    for player in run(pennies(), method).equilibria[0].players:
        support = sorted((play.x[0], play.probability) for play in player.support)
        assert np.array(support) == pytest.approx(np.array([(0, 0.5), (1, 0.5)]))


def test_matching_pennies_has_no_pure_equilibrium():
    result = zero.solve(pennies(), zero.Options(pure=True))
    assert (result.status, result.algorithm) == ("no_equilibrium", "combinatorial")


def test_market_refuses_interactions():
    with pytest.raises(zero.UnsupportedError, match="only through prices"):
        run(pennies(), "market")


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize(
    ("case", "starts"),
    [
        ("energy_tax_cap", [(66.67, 250)]),
        ("energy_price_limit", [(20, 278)]),
        ("energy_no_trade", [(100, 40), (48.57, 71.43)]),
        ("energy_trade", [(80,), (67.25, 27.60)]),
    ],
)
def test_energy_cases(case, starts, method):
    (outcome,) = run(zero.load(CASES / f"{case}.json"), method).equilibria
    for player, start in zip(outcome.players, starts, strict=True):
        assert player.expected[: len(start)] == pytest.approx(start, abs=0.01)
    assert {"Followers respond optimally", "Markets clear"} <= {check.name for check in outcome.certificate}
    if case == "energy_trade":
        assert outcome.prices[1] == pytest.approx(3.48, abs=0.01)
        assert dict(zip(outcome.players[1].variables, outcome.players[1].expected, strict=True))[
            "export"
        ] == pytest.approx(20)


@pytest.mark.parametrize("method", EVERY)
def test_an_impossible_price_limit_names_the_country(method):
    result = run(zero.load(CASES / "energy_impossible_price.json"), method)
    assert result.status == "infeasible"
    assert "'One' cannot meet its price limit" in result.message


@pytest.mark.parametrize("method", EVERY)
def test_a_shortage_is_explained(method):
    game = zero.load(CASES / "energy_trade.json")
    result = run(game.replace(countries=[country.replace(price_limit=100) for country in game.countries]), method)
    assert result.status == "no_equilibrium"
    assert "demand exceeds what all countries can supply" in result.message


@pytest.mark.parametrize(("scheme", "cap"), [("per-producer", 30), ("single", None), ("carbon", 4)])
def test_tax_revenue_is_the_mccormick_bound(scheme, cap):
    """The monopolist makes (100 - w·t) / 2, and the bound is highest where its two sides meet."""
    producer = zero.Producer(name="P", capacity=80, emission_cost=2, tax_cap=cap)
    country = zero.Country(name="C", demand_intercept=100, tax_scheme=scheme, tax_revenue=True, producers=[producer])
    weight, top = 2 if scheme == "carbon" else 1, cap or 100
    tax = 50 * top / (80 + top * weight / 2)
    output = (100 - weight * tax) / 2
    (player,) = zero.solve(zero.EnergyGame(countries=[country])).equilibria[0].players
    assert player.expected[:2] == pytest.approx((output, tax))
    assert player.payoff == pytest.approx(2 * output - weight * 80 * tax)


def check_agreement(game, methods):
    results = {method: run(game, method) for method in methods}
    verdicts = {method: result.status for method, result in results.items()}
    for pure in (False, True):
        assert len({status for method, status in verdicts.items() if EVERY[method].get("pure", False) == pure}) == 1, (
            verdicts
        )
    assert all(result.answered for result in results.values()), verdicts
    assert verdicts["combinatorial"] != "equilibrium" or verdicts["full"] == "equilibrium"
    if any(outcome.pure for result in results.values() for outcome in result.equilibria):
        assert verdicts["combinatorial"] == "equilibrium"
    return [outcome for result in results.values() for outcome in result.equilibria]


@pytest.mark.parametrize("markets", [False, True])
@pytest.mark.parametrize("seed", [*range(17), 90, 130, 134])  # the last ones have hulls that are not closed
def test_the_algorithms_agree(seed, markets):
    check_agreement(random_nasp(seed, markets), GENERAL | PURE)


@pytest.mark.parametrize("seed", range(20))
def test_the_algorithms_agree_with_the_market_on_welfare(seed):
    """Prices may differ between equilibria, and with them what outside buyers pay; the rest of welfare may not."""
    game = random_nasp(seed, markets=True, interactions=False)
    net = [each.welfare - each.prices[0] * game.markets[0].demand for each in check_agreement(game, EVERY)]
    assert net == pytest.approx([net[0] for _ in net], abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_algorithms_agree_on_energy_games(seed):
    methods = [method for method in EVERY if "mip" not in method]
    found = check_agreement(energy_trade(countries=2, producers=2, seed=seed), methods)
    assert [outcome.welfare for outcome in found] == pytest.approx([found[0].welfare for _ in found], abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_a_bilevel_program_matches_a_grid_search(seed):
    """The follower's answer is its unconstrained optimum, clipped to its bounds."""
    a, b, c, d = np.random.default_rng(seed).integers(-4, 5, 4).tolist()
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name="y", lower=-1, upper=2)],
        objective=zero.FollowerObjective(linear={"y": a}, products=[("y", "y", 1), ("y", "x", b)]),
    )
    objective = zero.Objective(linear={"x": c, "y": d})
    leader = zero.Leader(
        name="L", variables=[zero.Variable(name="x", lower=-3, upper=3)], objective=objective, followers=[follower]
    )
    x = np.linspace(-3, 3, 6 * 12 + 1)
    expected = (c * x + d * np.clip(-(a + b * x) / 2, -1, 2)).min()
    assert zero.solve(zero.StackelbergGame(players=[leader])).equilibria[0].players[0].payoff == pytest.approx(expected)


def test_a_limit_of_strategies_is_no_equilibrium():
    """Supplying forgoes the reward for staying off, so ever rarer, ever larger deliveries cost ever less."""
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name="y", lower=-math.inf)],
        constraints=[zero.Constraint(name=name, terms={"y": 1, name: -1}) for name in ("supply", "off")],
        objective=zero.FollowerObjective(sense="max", linear={"y": 1}),
    )
    leader = zero.Leader(
        name="L",
        variables=[zero.Variable(name="supply"), zero.Variable(name="off", upper=1)],
        constraints=[zero.Constraint(name="either", terms={"y": 1})],
        objective=zero.Objective(linear={"supply": 1, "off": -1}),
        followers=[follower],
    )
    game = zero.StackelbergGame(players=[leader], markets=[zero.Market(name="M", terms=[("L", "supply", 1)], demand=3)])
    for method in ("market", "full", "inner", "cut-and-play"):
        result = run(game, method)
        assert (result.status, result.equilibria) == ("no_equilibrium", ())
        assert "only a limit" in result.message


def test_a_non_convex_follower_is_refused_with_its_field():
    game = pennies()
    leader = game.players[0]
    follower = leader.followers[0].replace(objective=zero.FollowerObjective(sense="max", products=[("y", "y", 1)]))
    with pytest.raises(zero.GameError, match=r"follower 'F', objective, products: .* not convex") as raised:
        zero.solve(game.replace(players=[leader.replace(followers=[follower]), game.players[1]]))
    assert raised.value.place == ("players", 0, "followers", 0, "objective", "products")
