"""One leader: programs large enough for SCIP, what a stopped search leaves, and unbounded cases."""

import numpy as np
import pytest

import zero_engine as zero
from zero_engine.mathopt.unions import disjunctive_programs
from zero_engine.numeric.compile import compile_game


def random_program(seed, leading=6, following=20, rows=4, kind="continuous", sense="min"):
    rng = np.random.default_rng(seed)
    xs, ys = [f"x{k}" for k in range(leading)], [f"y{k}" for k in range(following)]

    def terms(names, share=1.0):
        return {name: float(rng.integers(-9, 10)) for name in names if rng.random() < share}

    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name=y, upper=10) for y in ys],
        constraints=[zero.Constraint(name=f"row {k}", terms=terms(xs + ys, 0.4), rhs=30) for k in range(rows)],
        objective=zero.FollowerObjective(linear=terms(ys), products=[(y, y, seed % 2) for y in ys]),
    )
    variables = [zero.Variable(name=x, kind=kind, upper=10) for x in xs]
    objective = zero.Objective(sense=sense, linear=terms(xs + ys), constant=100)
    return zero.StackelbergGame(
        players=[zero.Leader(name="L", variables=variables, objective=objective, followers=[follower])]
    )


@pytest.mark.parametrize(("seed", "kind"), [(0, "continuous"), (1, "continuous"), (2, "integer")])
def test_scip_agrees_with_plain_branching(seed, kind, monkeypatch):
    verdicts, on_scip = [], disjunctive_programs.minimise_on_scip

    def noting(*arguments):
        verdicts.append(on_scip(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(disjunctive_programs, "minimise_on_scip", noting)
    game = random_program(seed, kind=kind)
    result, numeric = zero.solve(game), compile_game(game)
    assert (result.algorithm, verdicts) == ("bilevel", [True])
    plain = numeric.sets[0].conditions.minimise(numeric.linear)
    assert result.equilibria[0].players[0].payoff == pytest.approx(plain.value + 100)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_stopped_program_leaves_its_incumbent_and_bound(sense):
    game, stop, events = random_program(1, 20, 40, 16, sense=sense), zero.StopToken(), []

    def watch(event):
        events.append(event)
        if event.bound is not None and event.incumbent is not None:
            stop.stop()

    result = zero.solve(game, progress=watch, stop=stop)
    assert (result.status, result.equilibria) == ("cancelled", ())
    (player,), sign = result.nearest.players, 1 if sense == "max" else -1
    assert result.nearest.is_feasible
    assert not result.nearest.is_equilibrium
    assert (sign * player.payoff, sign * player.best_payoff) == pytest.approx((events[-1].incumbent, events[-1].bound))
    assert player.regret == pytest.approx(events[-1].nearest_regret)
    assert player.regret > 0
    figure = "payoff" if player.sense == "max" else "cost"
    assert f"The optimum is not proved. The best solution found has the {figure} {player.payoff:.10g}" in result.message
    assert f"none is better than {player.best_payoff:.10g}" in result.message


@pytest.mark.parametrize("kind", ["continuous", "integer"])
@pytest.mark.parametrize("products", [(), [("y", "y", 1), ("x", "y", -3), ("x", "x", 2.25)]])
def test_an_unbounded_program_is_proved_so(kind, products):
    """The follower answers y = 1.5 x, along which the products vanish."""
    objective = zero.FollowerObjective(products=[("y", "y", 1), ("y", "x", -3)])
    leader = zero.Leader(
        name="L",
        variables=[zero.Variable(name="x", kind=kind)],
        objective=zero.Objective(linear={"x": 1, "y": -1}, products=products),
        followers=[zero.Follower(name="F", variables=[zero.Variable(name="y")], objective=objective)],
    )
    result = zero.solve(zero.StackelbergGame(players=[leader]))
    assert (result.status, "'L' is unbounded" in result.message) == ("no_equilibrium", True)
