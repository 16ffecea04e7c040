"""The certificate of a nonlinear game: what it refuses, what it leaves unproved, and the faults that it catches."""

import dataclasses
import json

import numpy as np
import pytest
from nonlinear_games import EXPECTED, case, in_units, pure, small_game

import zero_engine as zero
from zero_engine.formulas import expand
from zero_engine.payoffs import graph_objective, nonlinear

ROOTS = (["y"], "max 2 * sqrt(y) - y")


def failed(outcome):
    return {check.name: check.detail for check in outcome.certificate if not check.passed}


def known_profile(name):
    return pure(*(list(values.values()) for values in EXPECTED[name]["values"].values()))


@pytest.mark.parametrize(("quantity", "money"), [(1, 1), (1e6, 1e6), (1e-4, 1e-8)])
def test_a_local_optimum_is_refuted_in_any_units(quantity, money):
    outcome = zero.verify(in_units("steep_contest", quantity, money), pure([75 * quantity], [75 * quantity]))
    assert list(failed(outcome)) == ["No player gains by deviating"]
    assert outcome.largest_regret / money == pytest.approx(24.99, abs=1e-3)


def test_the_certificate_says_how_each_response_was_proved():
    outcome = zero.verify(case("isoelastic_cournot"), known_profile("isoelastic_cournot"))
    assert outcome.is_equilibrium
    [detail] = [check.detail for check in outcome.certificate if check.name == "Best responses are global"]
    for player in outcome.players:
        assert player.proof and player.proof in detail
        assert player.regret <= player.regret_at_most <= player.allowed_regret


def test_a_mixed_profile_is_judged_by_its_draws_and_not_its_mean():
    game = case("polynomial_game")
    mixing = [zero.Play(probability=0.78, x=[1]), zero.Play(probability=0.22, x=[-1])]
    outcome = zero.verify(game, [*pure([0.2]), mixing])
    assert outcome.is_equilibrium and outcome.players[0].payoff == pytest.approx(-0.48)
    assert not zero.verify(game, pure([0.2], [0.56])).is_equilibrium


def test_a_rival_in_a_row_binds_its_owner_alone():
    game = small_game((["x"], "max log(x)", "x * B.y^2 <= 1"), ROOTS)
    assert "A, strategy 1: constraint 'row1'" in failed(zero.verify(game, pure([2], [1])))["Strategies are feasible"]
    assert failed(zero.verify(game, pure([4], [0.5])))["No player gains by deviating"].startswith("B gains")


def test_wrong_shadow_prices_and_a_missed_cap_are_refused():
    game = case("isoelastic_capacity")
    profile = known_profile("isoelastic_capacity")
    assert zero.verify(game, profile, shadow_prices={"capacity": 27.9285649}).is_equilibrium
    assert list(failed(zero.verify(game, profile, shadow_prices={"capacity": 27}))) == [
        "Shadow prices support the choices"
    ]
    assert "is at 100, above 75" in failed(zero.verify(game, pure(*[[20]] * 5)))["Shared constraints hold"]


def test_markets_must_clear_at_a_numeraire_of_one():
    game = case("exchange_economy")
    found = zero.solve(game).equilibria[0]
    profile = [player.support for player in found.players]
    doubled = zero.verify(game, profile, prices=[2 * price for price in found.prices])
    assert list(failed(doubled)) == ["Markets clear"] and "must be 1" in failed(doubled)["Markets clear"]
    thrifty = [*pure([6, *found.players[0].expected[1:]]), *profile[1:]]
    assert "0.3 is left over" in failed(zero.verify(game, thrifty, prices=found.prices))["Markets clear"]


def test_a_driver_takes_the_times_as_given():
    outcome = zero.verify(case("wardrop"), pure([3, 3, 3, 3, 0]))  # the social optimum
    assert outcome.largest_regret == pytest.approx(6 * (83 - 70))


def test_an_undefined_formula_is_an_error_with_its_place_and_values():
    profile = pure([1, 1, 1], [1, -2, 1], [1, 1, 1])
    with pytest.raises(zero.GameError, match=r"log\(x\[k\]\)") as error:
        zero.verify(case("exchange_economy"), profile, prices=[1, 1, 1])
    assert all(part in str(error.value) for part in ("B", "iron", "-2"))


@pytest.mark.parametrize("part", ["outputs", "first"])
@pytest.mark.parametrize("name", ["contest", "isoelastic_capacity", "exchange_economy", "wardrop"])
def test_a_fault_in_the_graph_is_never_certified(name, part):
    model = expand(case(name))
    forms = getattr(model.graph, part)
    values = forms.values.copy()
    values[np.flatnonzero(forms.rows == model.players[-1].objective.output)[0] if part == "outputs" else -1] *= 1.01
    graph = dataclasses.replace(model.graph, **{part: dataclasses.replace(forms, values=values)})
    result = zero.solve(dataclasses.replace(model, graph=graph), zero.Options(algorithm="newton"))
    assert not result.equilibria
    assert "compiled this game wrongly" in result.message


def test_a_fault_in_restricting_the_graph_is_caught(monkeypatch):
    restricted = nonlinear.restricted

    def flattened(*arguments):
        graph = restricted(*arguments)
        return graph.with_outputs(graph.outputs.scaled(np.zeros(len(graph.outputs))))

    monkeypatch.setattr(nonlinear, "restricted", flattened)
    assert list(failed(zero.verify(case("steep_contest"), pure([75], [75])))) == ["The typed game agrees"]


def test_a_rival_catches_a_false_proof(monkeypatch):
    def credulous(program, start, *arguments):
        value = float(program.graph.at(start)[0])
        return graph_objective.Minimum("optimal", start, value, value, "faith")

    monkeypatch.setattr(graph_objective, "minimise", credulous)
    with pytest.raises(zero.ZeroError, match="cannot be trusted: another strategy is better"):
        zero.verify(case("steep_contest"), pure([75], [75]))


def test_an_untrusted_proof_is_reported_with_its_cause(monkeypatch):
    wrong = graph_objective.Minimum("optimal", np.array([-1.0]), 0.0, 0.0, "faith")
    monkeypatch.setattr(graph_objective, "minimise", lambda *_: wrong)
    result = zero.solve(case("contest"), zero.Options(algorithm="newton"))
    assert result.status == "numerical_trouble" and "cannot be trusted" in result.message


def many_products():
    """One firm prices eight logit products. No method closes that proof without bounds."""
    names = [f"p{k}" for k in range(8)]
    weights = [f"exp({k / 4} - {name})" for k, name in enumerate(names)]
    profit = " + ".join(f"({name} - 1) * {weight}" for name, weight in zip(names, weights, strict=True))
    return small_game((names, f"max ({profit}) / (B.y + {' + '.join(weights)})"), ROOTS)


def test_an_open_proof_gives_unproved_with_the_player_and_a_way_forward(monkeypatch):
    monkeypatch.setattr(graph_objective, "PROOF_SECONDS", 0.5)
    steps = []
    result = zero.solve(many_products(), progress=steps.append)
    assert (result.status, result.equilibria, result.answered) == ("unproved", (), False)
    assert result.nearest.is_unproved and not result.nearest.is_equilibrium
    assert "the gain of A" in result.message.replace("The gain", "the gain") and "would help" in result.message
    assert "gain of B" not in result.message and result.nearest.players[1].regret_at_most < 1e-4
    [candidate] = [step.candidate for step in steps if step.candidate]
    assert candidate.players[0].expected == result.nearest.players[0].expected
    assert json.loads(json.dumps(zero.result_json(result)))["status"] == "unproved"


def test_stop_during_the_proof_keeps_the_candidate():
    stop = zero.StopToken()
    result = zero.solve(case("contest"), progress=lambda step: step.candidate and stop.stop(), stop=stop)
    assert (result.status, result.equilibria) == ("cancelled", ())
    assert result.nearest.is_unproved and "not proved" in result.message


def test_a_time_limit_ends_an_open_proof():
    result = zero.solve(many_products(), zero.Options(time_limit=1))
    assert result.status in ("unproved", "time_limit") and not result.equilibria
