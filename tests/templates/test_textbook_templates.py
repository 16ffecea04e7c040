"""Each textbook template against a closed form, or against a root or an optimum that SciPy finds from its tables."""

import numpy as np
import pytest
from scipy import integrate, optimize, sparse

from zero_engine import formulas, solve, to_stackelberg, variable_names, verify
from zero_engine.templates import TEMPLATES

SEEDS = (1,)
TEXTBOOK = [name for name, each in TEMPLATES.items() if each.build().kind == "formulas"]


def solved(name, numbers, *sizes, seed):
    game = formulas.with_numbers(TEMPLATES[name].build(*sizes, seed=seed), numbers)
    result = solve(game)
    assert result.status == "equilibrium", result.message
    found = result.equilibria[0]
    return game, found, np.concatenate([player.expected for player in found.players])


def columns(game, table, names):
    (table,) = (each for each in game.tables if each.name == table)
    return [np.array([row[table.columns.index(name)] for row in table.rows]) for name in names.split()]


def close(values):
    return pytest.approx(values, rel=1e-4, abs=1e-4)


@pytest.fixture(params=SEEDS)
def seed(request):
    return request.param


@pytest.mark.parametrize(("firms", "tax", "elasticity"), [(2, 0, 1.5), (3, 10, 1), (8, 40, 2.5), (3, 10, 0.8)])
def test_carbon_tax(firms, tax, elasticity, seed):
    game, found, q = solved("carbon-tax", {"tax": tax, "elasticity": elasticity}, firms, seed=seed)
    cost, carbon = columns(game, "Firms", "cost carbon")

    def shares(price):
        return np.maximum(elasticity * (1 - (cost + tax * carbon) / price), 0)

    def demand(price):
        return 100 * (50 / price) ** elasticity

    price = optimize.brentq(lambda price: shares(price).sum() - 1, 1, 1e4)
    assert q == close(shares(price) * demand(price))
    emissions = carbon @ shares(price) * demand(price)
    expected = {"Q": demand(price), "price": price, "emissions": emissions, "tax_revenue": tax * emissions}
    assert found.definitions == close(expected | {"consumer_surplus": integrate.quad(demand, price, 500)[0]})


@pytest.mark.parametrize(("firms", "sensitivity"), [(1, 1), (3, 0.5), (6, 2)])
def test_logit_prices(firms, sensitivity, seed):
    game, _, prices = solved("logit-prices", {"sensitivity": sensitivity}, firms, seed=seed)
    quality, cost = columns(game, "Firms", "quality cost")

    def excess_markup(p):
        appeal = np.exp(quality - sensitivity * p)
        return p - cost - 1 / (sensitivity * (1 - appeal / (1 + appeal.sum())))

    assert prices == close(optimize.fsolve(excess_markup, cost + 1))


@pytest.mark.parametrize(("contestants", "luck"), [(2, 0), (3, 5), (9, 0)])
def test_contest(contestants, luck, seed):
    game, _, efforts = solved("contest", {"luck": luck}, contestants, seed=seed)
    (keenness,) = columns(game, "Contestants", "keenness")

    def tickets(total):
        return np.maximum(total * (1 - total / (100 * keenness)), luck)

    assert efforts == close(tickets(optimize.brentq(lambda total: tickets(total).sum() - total, 1, 1e3)) - luck)


@pytest.mark.parametrize(("households", "rate", "grant"), [(1, 0, 0), (4, 0.05, 0), (10, 0, 20)])
def test_public_good(households, rate, grant, seed):
    game, _, gifts = solved("public-good", {"tax_rate": rate, "grant": grant}, households, seed=seed)
    income, taste = columns(game, "Households", "income taste")

    def given(provision):
        return np.maximum((1 - rate) * income - provision / taste, 0)

    provision = optimize.brentq(lambda total: given(total).sum() + grant + rate * income.sum() - total, 0, 1e4)
    assert gifts == close(given(provision))


@pytest.mark.parametrize(("towns", "trips", "pricing"), [(3, 1, 0), (5, 2, 0), (8, 3, 1)])
def test_wardrop_drivers_all_take_a_cheapest_route(towns, trips, pricing, seed):
    game, _, cars = solved("wardrop-traffic", {"pricing": pricing}, towns, trips, seed=seed)
    tail, head, free, capacity = columns(game, "Roads", "from to free_time capacity")
    cars = cars.reshape(trips, -1)
    cost = free * (1 + 0.15 * (1 + 4 * pricing) * (cars.sum(axis=0) / capacity) ** 4)
    number = {f"Town {town}": town for town in range(1, towns + 1)}
    ends = [number[town] for town in tail], [number[town] for town in head]
    cheapest = sparse.csgraph.dijkstra(sparse.csr_matrix((cost, ends), shape=(towns + 1, towns + 1)))
    for own, origin, goal, drivers in zip(cars, *columns(game, "Trips", "origin destination drivers"), strict=True):
        assert own @ ((tail == origin) * 1.0 - (head == origin)) == close(drivers)
        assert own @ ((head == goal) * 1.0 - (tail == goal)) == close(drivers)
        assert own @ cost == close(drivers * cheapest[number[origin], number[goal]])


@pytest.mark.parametrize(("regions", "tariff"), [(2, 0), (3, 4), (6, 0)])
def test_spatial_prices_minimise_the_dual_of_welfare(regions, tariff, seed):
    game, found, _ = solved("spatial-prices", {"tariff": tariff}, regions, seed=seed)
    names, cost, rise, worth, fall = columns(game, "Regions", "region cost cost_slope worth worth_slope")
    tail, head, freight = columns(game, "Routes", "from to freight")
    gaps = (head[:, None] == names) * 1.0 - (tail[:, None] == names)

    def surplus(p):
        return np.sum(np.maximum(p - cost, 0) ** 2 / rise + np.maximum(worth - p, 0) ** 2 / fall) / 2000

    no_arbitrage = optimize.LinearConstraint(gaps, ub=freight + tariff)
    best = optimize.minimize(surplus, np.full(regions, 50.0), constraints=no_arbitrage, method="SLSQP", tol=1e-14)
    assert found.prices == close(best.x)
    assert found.definitions["consumer_surplus"] + found.definitions["producer_surplus"] == close(1000 * best.fun)


@pytest.mark.parametrize(("consumers", "goods", "sharing"), [(2, 1, 0), (3, 2, 0.5), (6, 4, 0)])
def test_exchange_economy(consumers, goods, sharing, seed):
    game, found, x = solved("exchange-economy", {"sharing": sharing}, consumers, goods, seed=seed)
    taste, owns = (column.reshape(consumers, -1) for column in columns(game, "Consumers", "taste owns"))
    shares = taste / taste.sum(axis=1, keepdims=True)
    owns = (1 - sharing) * owns + sharing * owns.mean(axis=0)
    excess = shares.T @ owns - np.diag(owns.sum(axis=0))
    prices = np.array([1, *np.linalg.solve(excess[1:, 1:], -excess[1:, 0])])
    assert found.prices == close(prices)
    assert x == close((shares * (owns @ prices)[:, None] / prices).ravel())


@pytest.mark.parametrize("name", TEXTBOOK)
def test_every_named_number_moves_a_reported_quantity(name):
    game, found, _ = solved(name, {}, seed=0)
    for number, value in game.numbers.items():
        _, moved, _ = solved(name, {number: value / 8 + 0.7}, seed=0)
        assert moved.definitions != close(found.definitions), number


@pytest.mark.parametrize("revenue", [False, True])
@pytest.mark.parametrize("scheme", ["per-producer", "single", "carbon"])
@pytest.mark.parametrize("countries", [1, 3])
def test_an_equilibrium_of_the_energy_formulas_is_one_of_the_energy_game(countries, scheme, revenue):
    template = TEMPLATES["energy-trade"]
    parameters = {"countries": countries, "tax_scheme": scheme, "tax_revenue": revenue, "seed": countries}
    games = template.formulas(**parameters), to_stackelberg(template.build(**parameters))
    stems = {"tax[": "tax on ", "import[": "import from ", "revenue[": "revenue from ", "output[": "output of "}

    def spelt_out(name):
        stem = name[: name.find("[") + 1]
        return stems[stem] + name[len(stem) : -1] if stem else name

    for source, target in (games, games[::-1]):
        found = solve(source).equilibria[0]
        profile = []
        for player, names in zip(found.players, variable_names(target).values(), strict=True):
            plays = [
                (play, dict(zip(map(spelt_out, player.variables), play.x, strict=True))) for play in player.support
            ]
            profile.append(
                [play.replace(x=[values.get(spelt_out(name), 0) for name in names]) for play, values in plays]
            )
        checked = verify(target, profile, prices=found.prices)
        assert checked.is_equilibrium
        assert [each.payoff for each in checked.players] == close([each.payoff for each in found.players])
