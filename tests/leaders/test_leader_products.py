"""Leaders with products and integers: closed forms, brute force, and what each algorithm refuses."""

import itertools
import random
from pathlib import Path

import pytest
from leader_oracle import awkward_bilevel, cost_at, vertices
from leader_units import factor, leaders_in_units

import zero_engine as zero
from zero_engine.templates import bilevel

TEXTBOOK = Path(__file__).parents[1] / "cases" / "textbook"


def only_player(game, **options):
    (player,) = zero.solve(game, zero.Options(**options)).equilibria[0].players
    return player


@pytest.mark.parametrize(
    ("case", "strategy", "payoff"), [("stackelberg_duopoly", (45, 22.5), 1012.5), ("toll_road", (5, 10, 0), 50)]
)
@pytest.mark.parametrize("pure", [False, True])
def test_the_textbook_answers_are_exact(case, strategy, payoff, pure):
    player = only_player(zero.load(TEXTBOOK / f"{case}.json"), pure=pure)
    assert (player.expected, player.payoff) == (strategy, payoff)


def stackelberg_market(followers, margin=90.0, slope=1.0, kind="continuous", leaders=1):
    """Each leader has followers who sell in its home market. The leaders also sell into each other's."""
    players = []
    for number in range(leaders):
        names = ["q", *(f"q{k}" for k in range(followers))]

        def profit(own, names=names):
            return {"sense": "max", "linear": {own: margin}, "products": [(own, other, -slope) for other in names]}

        rivals = [("q", f"L{other}", "q", -slope / 4) for other in range(leaders) if other != number]
        players.append(
            zero.Leader(
                name=f"L{number}",
                variables=[zero.Variable(name="q", kind=kind)],
                objective=zero.Objective(**profit("q"), interactions=rivals),
                followers=[
                    zero.Follower(
                        name=y, variables=[zero.Variable(name=y)], objective=zero.FollowerObjective(**profit(y))
                    )
                    for y in names[1:]
                ],
            )
        )
    return zero.StackelbergGame(players=players)


@pytest.mark.parametrize("followers", [0, 1, 2, 3, 7, 20, 60])
@pytest.mark.parametrize(("margin", "slope"), [(90, 1), (7.35, 2.5e-6), (3e-4, 40)])
def test_a_stackelberg_market_has_its_closed_form(followers, margin, slope):
    player = only_player(stackelberg_market(followers, margin, slope))
    leading = margin / (2 * slope)
    assert player.expected == pytest.approx([leading] + [leading / (followers + 1)] * followers, rel=1e-10)
    assert player.payoff == pytest.approx(margin**2 / (4 * slope * (followers + 1)), rel=1e-10)


def test_an_unbounded_integer_leader_takes_the_nearest_whole_number():
    assert only_player(stackelberg_market(2, margin=90.6, kind="integer")).expected[0] == 45


@pytest.mark.parametrize(("leaders", "followers"), [(2, 1), (3, 2), (5, 3)])
@pytest.mark.parametrize("pure", [False, True])
def test_several_leaders_get_their_exact_point(leaders, followers, pure):
    """A leader earns q·(90 - q) / (followers + 1) - q·(the others' q) / 4."""
    result = zero.solve(stackelberg_market(followers, leaders=leaders), zero.Options(pure=pure))
    quantity = 90 / (2 + (followers + 1) * (leaders - 1) / 4)
    assert result.equilibria[0].pure
    assert [player.expected[0] for player in result.equilibria[0].players] == pytest.approx(
        [quantity] * leaders, rel=1e-10
    )


def test_price_takers_with_rising_costs_share_the_demand():
    def firm(name, cost):
        objective = zero.Objective(products=[("q", "q", cost)])
        return zero.Leader(name=name, variables=[zero.Variable(name="q")], objective=objective)

    market = zero.Market(name="M", terms=[("A", "q", 1), ("B", "q", 1)], demand=30)
    game = zero.StackelbergGame(players=[firm("A", 1), firm("B", 2)], markets=[market])
    for algorithm, precision in (("auto", 1e-10), ("market", 1e-2), ("inner-approximation", 5e-2)):
        (outcome,) = zero.solve(game, zero.Options(algorithm=algorithm)).equilibria
        assert outcome.pure
        assert [*outcome.prices, *(each.expected[0] for each in outcome.players)] == pytest.approx(
            [40, 20, 10], abs=precision
        )


def integer_leader(seed, name="L"):
    """Its two variables are integers, and its followers have one answer to each choice, so its set is finite."""
    rng, leader = random.Random(seed), awkward_bilevel(seed, "integers").players[0]
    names = [variable.name for variable in leader.all_variables]
    followers = []
    for follower in leader.followers:
        y, objective = follower.variables[0].name, follower.objective
        products = [(y, y, 3), *objective.products]
        followers.append(follower.replace(constraints=[], objective=objective.replace(products=products)))
    products = [(a, b, rng.randint(-3, 3)) for a, b in itertools.combinations_with_replacement(names, 2)]
    return leader.replace(
        name=name,
        variables=[leader.variables[0].replace(kind="integer", upper=2), leader.variables[1].replace(lower=0, upper=1)],
        constraints=[],
        objective=leader.objective.replace(products=products * (seed % 3 > 0)),
        followers=followers,
    )


@pytest.mark.parametrize("seed", range(9))
def test_an_integer_leader_agrees_with_brute_force(seed):
    leader = integer_leader(seed)
    best = min(cost_at(leader, point) for point in vertices(leader))
    assert only_player(zero.StackelbergGame(players=[leader])).payoff == pytest.approx(float(best), abs=1e-7)


def rival_leaders(seed):
    """One wants to match the other's variables, and the other to differ."""
    rng, players = random.Random(seed), []
    for name, other, sign, own_seed in (("A", "B", 1, seed), ("B", "A", -1, seed + 300)):
        leader = integer_leader(own_seed, name)
        size = rng.randint(0, 30)
        linear = dict(leader.objective.linear) | {"b": -sign * size / 2}
        pairs = [("b", other, "b", sign * size), ("x", other, "y0", rng.randint(-4, 4))]
        players.append(leader.replace(objective=leader.objective.replace(linear=linear, interactions=pairs)))
    return zero.StackelbergGame(players=players)


def has_pure_equilibrium(game):
    (a, b), (ours, theirs) = game.players, (vertices(leader) for leader in game.players)
    return any(
        all(cost_at(a, x, {"B": y}) <= cost_at(a, other, {"B": y}) for other in ours)
        and all(cost_at(b, y, {"A": x}) <= cost_at(b, other, {"A": x}) for other in theirs)
        for x, y in itertools.product(ours, theirs)
    )


def test_rival_integer_leaders_agree_with_brute_force():
    verdicts = set()
    for seed in range(5):
        game = rival_leaders(seed)
        verdicts.add(exists := has_pure_equilibrium(game))
        assert zero.solve(game, zero.Options(pure=True)).status == ("equilibrium" if exists else "no_equilibrium"), seed
        assert zero.solve(game).status == "equilibrium", seed
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_a_non_convex_leader_beats_every_point_of_a_grid(seed):
    leader = integer_leader(3 * seed + 1)
    whole = leader.replace(variables=[leader.variables[0].replace(kind="continuous"), leader.variables[1]])
    grid = [
        point
        for step in range(9)
        for point in vertices(
            whole.replace(variables=[zero.Variable(name="x", lower=step / 4, upper=step / 4), whole.variables[1]])
        )
    ]
    best = float(min(cost_at(whole, point) for point in grid))
    assert best - 1 <= only_player(zero.StackelbergGame(players=[whole])).payoff <= best + 1e-7


def test_a_non_convex_leader_without_bounds_is_refused_by_name():
    objective = zero.Objective(sense="max", linear={"reach": -3}, products=[("reach", "reach", 1)])
    leader = zero.Leader(name="L", variables=[zero.Variable(name="reach")], objective=objective)
    with pytest.raises(zero.GameError, match="Give 'reach' a finite upper bound"):
        zero.solve(zero.StackelbergGame(players=[leader]))
    (problem,) = zero.problems(zero.StackelbergGame(players=[leader]), deep=True)
    assert (problem.severity, problem.place) == ("error", ("players", 0, "variables", 0, "upper"))
    bounded = leader.replace(constraints=[zero.Constraint(name="most", terms={"reach": 2}, rhs=10)])
    assert only_player(zero.StackelbergGame(players=[bounded])).expected == (5,)


@pytest.mark.parametrize(
    ("algorithm", "kind", "pure", "instead"),
    [
        ("cut-and-play", "continuous", False, "inner-approximation"),
        ("full-enumeration", "continuous", False, "piece-dynamics"),
        ("combinatorial", "integer", True, "piece-dynamics"),
        ("bilevel", "continuous", False, "auto"),
    ],
)
def test_an_algorithm_that_refuses_names_one_that_solves_the_game(algorithm, kind, pure, instead):
    game = stackelberg_market(1, kind=kind, leaders=2)
    with pytest.raises(zero.UnsupportedError, match=f"Use .*{instead}"):
        zero.solve(game, zero.Options(algorithm=algorithm, pure=pure))
    assert zero.solve(game, zero.Options(algorithm=instead, pure=pure)).status == "equilibrium"


def test_piece_dynamics_finds_a_pure_equilibrium_of_a_large_game():
    result = zero.solve(bilevel(leaders=3, followers=5), zero.Options(pure=True))
    assert (result.status, result.algorithm) == ("equilibrium", "piece-dynamics")


def test_a_mixed_equilibrium_with_products_has_no_cloud_of_points():
    """The hider wants distance from the seeker, and each one's follower copies its leader."""

    def leader(name, other, sense):
        copying = zero.FollowerObjective(products=[("y", "y", 1), ("y", "x", -2)])
        distance = {"products": [("x", "y", 1)], "interactions": [("y", other, "y", -2)]}
        return zero.Leader(
            name=name,
            variables=[zero.Variable(name="x", upper=2)],
            objective=zero.Objective(sense=sense, opponent_products=[(other, "y", other, "y", 1)], **distance),
            followers=[zero.Follower(name="F", variables=[zero.Variable(name="y")], objective=copying)],
        )

    game = zero.StackelbergGame(players=[leader("Seeker", "Hider", "min"), leader("Hider", "Seeker", "max")])
    seeker, hider = zero.solve(game).equilibria[0].players
    assert [play.x[0] for play in seeker.support] == pytest.approx([1], abs=1e-2)
    assert sorted(play.x[0] for play in hider.support) == [0, 2]
    assert (seeker.payoff, hider.payoff) == pytest.approx((1, 1), abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_products_keep_their_optimum_in_other_units(seed):
    leader, rng = integer_leader(3 * seed + 2), random.Random(seed)
    leader = leader.replace(variables=[leader.variables[0].replace(kind="continuous"), leader.variables[1]])
    game, money = zero.StackelbergGame(players=[leader]), factor(rng)
    assert only_player(leaders_in_units(game, rng, money)).payoff / money == pytest.approx(only_player(game).payoff)
