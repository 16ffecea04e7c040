"""The commands on nonlinear games."""

import pytest


def test_definitions_and_prices_lead_the_text_of_solve_and_verify(run):
    solved = run("solve economics/isoelastic_capacity.json -s answer --report report.html")
    assert solved.out.index("price  45.5092") < solved.out.index("capacity       75  at most 75  tight")
    verified = run("verify economics/isoelastic_capacity.json answer.json")
    assert (verified.status, "price  45.5092" in verified.out) == (0, True)
    exchange = run("solve economics/exchange_economy.json").out
    assert exchange.index("p[iron]      1.3") < exchange.index("Payoffs")


@pytest.mark.parametrize("how", ["out.json --expand", "out.json --to standard", "out.nfg"])
def test_a_format_that_cannot_hold_a_nonlinear_game_refuses_it(run, tmp_path, how):
    refused = run(f"convert economics/contest.json {how}")
    assert (refused.status, "nonlinear" in refused.err) == (2, True)
    assert not list(tmp_path.glob("out*"))
