"""Faults planted after compiling or after expanding: none may reach a certified answer."""

import numpy as np
import pytest

import zero_engine as zero
from zero_engine.formulas import expansion
from zero_engine.judging import stated
from zero_engine.solving import checking, preparing, running
from zero_engine.strategy_sets.integer import MixedIntegerSet


def drop_interaction(numeric):
    numeric.interaction.data[0] = 0.0


def flip_sign(numeric):
    numeric.linear[0] *= -1


def moved_row(by):
    def plant(numeric):
        old = numeric.sets[0]
        region = old.region.with_sides(old.region.row_lower, old.region.row_upper + by)
        numeric.sets[0] = MixedIntegerSet(region, old.integer, old.variables, old.rows)
        object.__setattr__(numeric.players[0], "strategies", numeric.sets[0])

    return plant


def loosen_shared_row(numeric):
    numeric.shared.region.row_upper[0] += 10


def loosen_market(numeric):
    numeric.markets.demand[0] -= 5


def after_compiling(monkeypatch, plant):
    compile_game = preparing.compile_game

    def faulty(game):
        numeric = compile_game(game)
        plant(numeric)
        return numeric

    monkeypatch.setattr(preparing, "compile_game", faulty)


def without_the_audit(monkeypatch):
    monkeypatch.setattr(running, "audit", lambda game: None)
    monkeypatch.setattr(checking, "audit", lambda game: None)


@pytest.mark.parametrize(
    ("case", "plant", "words"),
    [
        ("knapsack_two_items", drop_interaction, "the payoff of"),
        ("knapsack_two_items", flip_sign, "the payoff of"),
        ("knapsack_two_items", moved_row(2), "the constraint"),
        ("knapsack_two_items", moved_row(-2), "the constraint"),
        ("textbook/cournot", drop_interaction, "the payoff of 'A'"),
        ("textbook/shared_capacity", loosen_shared_row, "the constraint"),
        ("textbook/stackelberg_duopoly", flip_sign, "the payoff of"),
        ("energy_trade", loosen_market, "the constraint"),
    ],
)
@pytest.mark.parametrize("question", [{}, {"pure": True}])
def test_a_fault_in_compiling_ends_the_solve_before_any_claim(cases, monkeypatch, case, plant, words, question):
    game = zero.load(cases / f"{case}.json")
    assert zero.solve(game, zero.Options(**question)).status == "equilibrium"
    after_compiling(monkeypatch, plant)
    result = zero.solve(game, zero.Options(**question))
    assert (result.status, result.equilibria) == ("numerical_trouble", ())
    assert f"compiled this game wrongly: {words}" in result.message


def pure(*points):
    return [[zero.Play(probability=1, x=point)] for point in points]


def failed(outcome):
    return {check.name: check.detail for check in outcome.certificate if not check.passed}


def drop_all_interactions(numeric):
    numeric.interaction.data[:] = 0.0


def flip_all_signs(numeric):
    numeric.linear *= -1


def loosen_and_drop(numeric):
    moved_row(2)(numeric)
    numeric.statement.payoffs.coefficients[numeric.statement.payoffs.seconds >= 0] = 0.0
    drop_all_interactions(numeric)


@pytest.mark.parametrize(
    ("plant", "profile", "words"),
    [
        (drop_all_interactions, pure((0, 1), (0, 1)), "as typed"),
        (flip_all_signs, pure((0, 0), (0, 0)), None),
        (loosen_and_drop, pure((1, 1), (0, 1)), "as it was typed"),
    ],
)
def test_the_certificate_alone_refuses_an_equilibrium_of_the_faulty_game(cases, monkeypatch, plant, profile, words):
    game = zero.load(cases / "knapsack_two_items.json")
    after_compiling(monkeypatch, plant)
    if words is None:  # all payoffs are 0 either way, so only the seeded points show the fault
        with pytest.raises(zero.ZeroError, match="compiled this game wrongly"):
            zero.verify(game, profile)
        return
    without_the_audit(monkeypatch)
    faults = failed(zero.verify(game, profile))
    assert list(faults) == ["The typed game agrees"] and words in faults["The typed game agrees"]


def changed_player(game, **changes):
    first, *others = game.players
    return game.replace(players=[first.replace(**changes), *others])


def changed_objective(game, **changes):
    return changed_player(game, objective=game.players[0].objective.replace(**changes))


AFTER_EXPANDING = {
    "dropped interaction": lambda game: changed_objective(
        game, interactions=game.players[0].objective.interactions[1:]
    ),
    "flipped sign": lambda game: changed_objective(
        game, linear={name: -value for name, value in game.players[0].objective.linear.items()}
    ),
    "flipped sense": lambda game: changed_objective(game, sense="min"),
    "loosened row": lambda game: changed_player(game, constraints=[game.players[0].constraints[0].replace(rhs=7)]),
    "turned row": lambda game: changed_player(
        game, constraints=[game.players[0].constraints[0].replace(relation=">=")]
    ),
    "dropped row": lambda game: changed_player(game, constraints=[]),
    "fixed variable": lambda game: changed_player(
        game, variables=[variable.replace(upper=0) for variable in game.players[0].variables]
    ),
}


@pytest.mark.parametrize(
    ("fault", "audited"),
    # With flipped signs the answer is to take nothing, where the formulas agree. Only a seeded point shows that fault.
    [(fault, audited) for fault in AFTER_EXPANDING for audited in (True, False) if audited or fault != "flipped sign"],
)
def test_a_fault_in_expanding_is_caught_by_the_formulas_themselves(cases, monkeypatch, fault, audited):
    game = zero.load(cases / "formulas" / "knapsack.json")
    made = expansion.expansion(game)
    made._expanded = AFTER_EXPANDING[fault](made.game())
    if not audited:
        without_the_audit(monkeypatch)
    log = []
    result = zero.solve(game, zero.Options(all=True), progress=lambda event: log.append(event.message))
    assert result.status == "numerical_trouble"
    assert "formula" in " ".join([result.message, *log])


def test_formulas_whose_large_terms_cancel_raise_no_alarm():
    firm = zero.FormulaPlayer(
        name="Firm",
        variables=[zero.FormulaVariable(name="q", upper=3)],
        objective="min (q - 1e7)^2 - 1e14 + 2e7 q - 4 q",
    )
    (outcome,) = zero.solve(zero.FormulaGame(players=[firm])).equilibria
    assert outcome.players[0].expected == pytest.approx((2,))


def test_the_statement_averages_a_square_and_does_not_square_the_average(cases):
    (outcome,) = zero.solve(zero.load(cases / "textbook" / "hide_and_seek.json")).equilibria
    assert not outcome.pure and outcome.certificate[-1].name == "The typed game agrees"
    assert np.allclose([abs(player.payoff) for player in outcome.players], 1)
    assert stated.audit(preparing.compile_game(zero.load(cases / "textbook" / "hide_and_seek.json"))) is None
