"""Long formulas heed the clock and Stop, and steps through falling numbers get a warning."""

import pytest

import zero_engine
from zero_engine import FormulaGame, Options, Play, StopToken, ZeroError, formulas, studies
from zero_engine.cli import main
from zero_engine.formulas.compiling import Compilation
from zero_engine.formulas.expansion import kept_expansion
from zero_engine.runs.clock import Clock


def maximising(objective):
    player = {"name": "P", "variables": [{"name": "x", "upper": 1}], "objective": f"max {objective}"}
    return FormulaGame(numbers={"a": 1}, players=[player])


def many_terms():
    return maximising(" + ".join(["a x"] * 100_000))


def test_the_time_limit_ends_an_expansion():
    game = many_terms()
    result = zero_engine.solve(game, Options(time_limit=0.01))
    assert result.status == "time_limit" and "expanded" in result.message
    (point,) = studies.sweep(game, ("numbers", "a"), [2], Options(time_limit=0.01))
    assert point.result.status == "time_limit" and point.figures() == {}
    assert kept_expansion(game) is None


def test_stop_ends_an_expansion_and_the_next_one_starts_afresh():
    game, stop = maximising("3 x"), StopToken()
    stop.stop()
    assert zero_engine.solve(game, stop=stop).status == "cancelled"
    assert zero_engine.problems(game, stop=stop) == ()
    with pytest.raises(ZeroError, match="stopped"):
        zero_engine.verify(game, [[Play(probability=1, x=(1,))]], stop=stop)
    assert kept_expansion(game) is None
    assert zero_engine.solve(game).equilibria[0].welfare == 3


def test_the_clock_is_read_for_each_token_twice_and_for_each_term():
    class Counting(Clock):
        looks = 0

        def check(self):
            self.looks += 1

    clock = Counting()
    Compilation(maximising(" + ".join(["x"] * 500)), clock=clock)
    assert clock.looks >= 2 * 1000 + 500


@pytest.mark.parametrize("command", [["solve"], ["sweep", "a", "--values", "1"]])
def test_commands_stop_at_the_time_limit(tmp_path, capsys, command):
    zero_engine.save(many_terms(), tmp_path / "long.json")
    assert main([command[0], str(tmp_path / "long.json"), *command[1:], "--time-limit", "0.01"]) == 3
    assert "time limit" in "".join(capsys.readouterr())


def test_a_report_does_not_take_up_the_expansion(tmp_path, capsys):
    game, report = tmp_path / "long.json", tmp_path / "report.html"
    zero_engine.save(many_terms(), game)
    assert main(["solve", str(game), "--time-limit", "0.01", "--report", str(report)]) == 3
    assert "was not written" in capsys.readouterr().err and not report.exists()


def test_indices_keep_their_members_through_many_ranges():
    idle = ", ".join(f"k{n} in {n}..{n + 1}, k{n} > {n}" for n in range(300))
    game = maximising(f"sum(i in 1..3, j in 1..4, {idle}, m in 1..4, m > i: (100 i + 10 j + m + k7) x)")
    expected = sum(100 * i + 10 * j + m + 8 for i in (1, 2, 3) for j in (1, 2, 3, 4) for m in range(i + 1, 5))
    assert formulas.expand(game).players[0].objective.linear["x"] == expected


def stock_over(years, formula="x[t] - x[t - 1] <= 1"):
    player = {
        "name": "P",
        "variables": [{"name": "x", "over": "t in year", "upper": 9}],
        "constraints": [{"name": "growth", "over": "t in year", "formula": formula}],
        "objective": "max sum(t in year: x[t])",
    }
    table = {"name": "Years", "keys": ["year"], "columns": ["year"], "rows": [[year] for year in years]}
    return FormulaGame(tables=[table], players=[player])


@pytest.mark.parametrize("years", [(2025, 2024, 2023), ("2025", "2024"), (2023, 2025, 2024), (3, 2, 1), (2, 1)])
def test_a_step_through_falling_numbers_is_a_warning(years):
    (problem,) = zero_engine.problems(stock_over(years))
    assert (problem.severity, problem.place) == ("warning", ("tables", 0))
    assert "rising order" in problem.message
    assert zero_engine.problems(stock_over(years, "x[t] <= 1")) == ()


@pytest.mark.parametrize("members", [(2020, 2025, 2030), ("Mar", "Feb"), (22, 23, 0, 1), (2025,)])
def test_other_orders_get_no_warning(members):
    assert zero_engine.problems(stock_over(members)) == ()


def test_the_command_line_tells_of_falling_years(tmp_path, capsys):
    zero_engine.save(stock_over((2025, 2024)), tmp_path / "years.json")
    assert main(["solve", str(tmp_path / "years.json"), "--json"]) == 0
    assert "one step back from 2024 is 2025" in capsys.readouterr().err
