"""The same game among leaders in other units, and whether a solve notices."""

import random

from brute_force import random_nasp

import zero_engine as zero
from zero_engine.templates import energy_trade

METHODS = (
    {},
    {"pure": True},
    {"algorithm": "inner-approximation"},
    {"algorithm": "full-enumeration"},
    {"algorithm": "cut-and-play"},
    {"algorithm": "combinatorial", "pure": True},
    {"algorithm": "inner-approximation", "lcp": "mip"},
)


def factor(rng):
    return 10.0 ** rng.randint(-6, 6)


def random_energy(seed):
    """Two or three countries, some with tight limits or no tax cap, so that every verdict occurs."""
    rng = random.Random(seed)
    scheme = rng.choice(["per-producer", "single", "carbon"])
    game = energy_trade(rng.randint(2, 3), rng.randint(1, 2), seed, scheme, rng.random() < 0.5)
    countries = []
    for country in game.countries:
        producers = [each.replace(tax_cap=None) if rng.random() < 0.3 else each for each in country.producers]
        countries.append(
            country.replace(
                producers=producers,
                price_limit=rng.choice([None, country.price_limit, country.price_limit, 0.8 * country.price_limit]),
                import_limit=rng.choice([None, None, 20]),
                export_limit=rng.choice([None, None, 30]),
            )
        )
    return game.replace(countries=countries, links=[link for link in game.links if rng.random() < 0.8])


def energy_in_units(game, quantity, money):
    """Each quantity is `quantity` times as large a number, and each sum of money `money` times."""
    price = money / quantity

    def times(model, **factors):
        given = {name: getattr(model, name) for name in factors}
        return model.replace(**{name: value * factors[name] for name, value in given.items() if value is not None})

    countries = []
    for country in game.countries:
        rate = 1 if country.tax_scheme == "carbon" else price
        scales = {"linear_cost": price, "quadratic_cost": price / quantity, "emission_cost": price, "tax_cap": rate}
        country = country.replace(producers=[times(each, capacity=quantity, **scales) for each in country.producers])
        limits = {"import_limit": quantity, "export_limit": quantity, "price_limit": price}
        countries.append(times(country, demand_intercept=price, demand_slope=price / quantity, **limits))
    return game.replace(countries=countries, links=[times(link, cost=price) for link in game.links])


def leaders_in_units(game, rng, money):
    """Each continuous variable, row, market and follower's objective gets a unit of its own, or keeps it."""
    common, apart = factor(rng), rng.choice([0.0, 0.3, 1.0])

    def sometimes(default=1.0):
        return factor(rng) if rng.random() < apart else default

    units = {
        leader.name: {v.name: sometimes(common) if v.kind == "continuous" else 1.0 for v in leader.all_variables}
        for leader in game.players
    }

    def restated(owner, unit, worth, **more):
        rows = []
        for row in owner.constraints:
            size = sometimes(common)
            rows.append(row.replace(terms={k: v * size / unit[k] for k, v in row.terms.items()}, rhs=row.rhs * size))
        return owner.replace(
            variables=[v.replace(lower=v.lower * unit[v.name], upper=v.upper * unit[v.name]) for v in owner.variables],
            constraints=rows,
            objective=owner.objective.replace(
                linear={k: v * worth / unit[k] for k, v in owner.objective.linear.items()},
                products=[(a, b, v * worth / unit[a] / unit[b]) for a, b, v in owner.objective.products],
                **more,
            ),
        )

    leaders = []
    for leader in game.players:
        unit = units[leader.name]
        pairs = [(a, who, b, v * money / unit[a] / units[who][b]) for a, who, b, v in leader.objective.interactions]
        followers = [restated(follower, unit, sometimes(money)) for follower in leader.followers]
        leaders.append(restated(leader, unit, money, interactions=pairs).replace(followers=followers))
    markets = []
    for market in game.markets:
        size = sometimes(common)
        terms = [(who, name, value * size / units[who][name]) for who, name, value in market.terms]
        markets.append(market.replace(terms=terms, demand=market.demand * size))
    return game.replace(players=leaders, markets=markets)


def pair_of_games(seed, energy):
    """A game, the same in other units, and the factor on money."""
    rng = random.Random(f"units {seed}")
    money = factor(rng)
    if energy:
        game = random_energy(seed)
        return game, energy_in_units(game, factor(rng), money), money
    game = random_nasp(seed, markets=rng.random() < 0.5, interactions=rng.random() < 0.7)
    return game, leaders_in_units(game, rng, money), money


def judge_units(seed, energy, method, time_limit=10):
    """ "right", "undecided", or how the answer changes with the units."""
    game, other, money = pair_of_games(seed, energy)
    options = zero.Options(**method, time_limit=time_limit)
    plain, odd = zero.solve(game, options), zero.solve(other, options)
    if not (plain.answered and odd.answered):
        return "undecided"
    if plain.status != odd.status:
        return f"{plain.status} became {odd.status}"
    if energy and plain.equilibria:
        before, after = plain.equilibria[0].welfare, odd.equilibria[0].welfare / money
        if abs(before - after) > 1e-6 * (abs(before) + 1e3):
            return f"the welfare {before} became {after}"
    return "right"
