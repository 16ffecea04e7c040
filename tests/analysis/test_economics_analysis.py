"""Definitions, curves and sentences for nonlinear games."""

import math

import pytest
from economics_games import contest, duel, economy, unproved

import zero_engine
from zero_engine import Play, analysis, formulas


def solved(game):
    return zero_engine.solve(game).equilibria[0]


def test_definitions_are_laid_out_by_their_indices_and_owners():
    game = economy("exchange_economy")
    for at, definition in (
        (("definitions",), {"name": "ratio", "formula": 'p["wine"] / p["iron"]'}),
        (("definitions",), {"name": "used", "for": "k in good", "formula": "sum(i in who: i.x[k])"}),
        (("players", 0, "definitions"), {"name": "income", "formula": "sum(k in good: p[k] * owns[i, k])"}),
    ):
        game = formulas.insert(game, at, definition)
    single, own, used = analysis.definition_tables(game, solved(game))
    assert single.rows == [("ratio", pytest.approx(1.43077 / 1.3, rel=1e-5))]
    assert (own.columns, own.rows[0]) == (("Player", "income"), ("A", pytest.approx(12.6)))
    assert used.columns == ("good", "Value")
    assert dict(used.rows) == pytest.approx({"corn": 13, "iron": 10, "wine": 10})


def test_the_curves_of_a_contest_follow_the_closed_form():
    game = contest()
    first, second = analysis.response_curves(game, [solved(game)]).curves
    for points in ([point for line in first.lines for point in line], [p[::-1] for p in second.lines[-1]]):
        inside = [(x, y) for x, y in points if y > 0]
        assert len(inside) > 100
        assert [x for x, _ in inside] == pytest.approx([10 * math.sqrt(y) - y for _, y in inside], abs=1e-3)


def test_a_curve_breaks_where_the_response_jumps():
    game = duel("max x^4 * (B.x - 0.503)", "min (x - A.x)^4", upper=1)
    low, high = analysis.response_curves(game).curves[0].lines
    assert ({x for x, _ in low}, {x for x, _ in high}) == ({0}, {1})
    assert low[-1][1] < 0.503 < high[0][1]


def test_curves_keep_and_draw_a_shared_limit_and_leave_out_endless_gains():
    game = duel("max log(x)", "max sqrt(x)", shared=[{"name": "room", "formula": "A.x + 2 * B.x <= 6"}])
    curves = analysis.response_curves(game, [solved(game)])
    ((name, ends),) = curves.limits
    points = [*ends, *curves.curves[0].lines[0]]
    assert (name, [x + 2 * y for x, y in points]) == ("room", pytest.approx([6] * len(points), abs=1e-3))
    assert analysis.response_curves(game.replace(shared=())).curves[0].lines == ()


def test_a_price_taker_has_no_curves():
    assert not analysis.has_response_curves(formulas.set_at(contest(), ("players", 0, "takes_as_given"), ["effort"]))


def test_a_nonlinear_shared_constraint_has_its_total_and_state():
    game = contest(shared=[{"name": "noise", "formula": "A.x^2 + B.x^2 <= 200"}])
    ((*tight, price),) = analysis.shared_table(game, solved(game)).rows
    assert (tight, price) == (["noise", 200, "at most 200", "tight"], pytest.approx(0.075))
    tried = zero_engine.verify(game, [[Play(probability=1, x=[effort])] for effort in (10, 20)])
    assert analysis.shared_table(game, tried).rows[0][3] == "broken by 300"


def test_a_candidate_is_neither_called_an_equilibrium_nor_refuted():
    game = contest()
    result = unproved(game)
    candidate = result.nearest
    assert analysis.nearest_title(candidate) == "Candidate, not proved"
    assert analysis.explain_nearest(result).startswith("Not proved to be an equilibrium")
    assert analysis.explain_player(game, candidate, 0).endswith("No better strategy was found, but none is ruled out.")
    assert analysis.payoff_table(candidate).columns[-1] == "Gain found"
