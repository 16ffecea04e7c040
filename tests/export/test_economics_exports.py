"""Definitions, prices and candidates in every export."""

import csv

import pytest
from economics_games import contest, economy, unproved

import zero_engine
from zero_engine import Options, UnsupportedError, export
from zero_engine.formats import rechecking


def test_definitions_are_in_the_report_the_long_table_and_the_workbook():
    game = economy("wardrop")
    result = zero_engine.solve(game)
    report = export.html_report(game, result)
    assert report.index("<h3>time</h3>") < report.index("<h3>Costs</h3>")
    rows = csv.DictReader(export.result_csv(game, result).splitlines())
    times = {row["name"]: float(row["value"]) for row in rows if row["quantity"] == "definition"}
    assert (len(times), times["time[a, b]"]) == (5, pytest.approx(12))
    assert export.result_sheets(game, result)["time (definition)"][1] == ("s", "a", pytest.approx(40))


def test_a_candidate_is_marked_in_every_export():
    game = contest()
    result = unproved(game)
    report = export.html_report(game, result)
    assert "<summary>Candidate, not proved</summary>" in report
    assert "not an equilibrium" not in report.lower()
    assert "nearest,,is_equilibrium,,,unproved" in export.result_csv(game, result)
    assert export.result_sheets(game, result)["Definitions"][1][:2] == ("none: candidate, not proved", "effort")


def test_a_saved_candidate_opens_proved_or_still_as_a_candidate(tmp_path, monkeypatch):
    game, path = contest(), tmp_path / "saved.json"
    zero_engine.save_result(path, game, Options(), unproved(game).replace(status="unproved"))
    proved = zero_engine.load_result(path).result
    assert (proved.status, proved.equilibria[0].definitions) == ("equilibrium", {"effort": pytest.approx(50)})
    monkeypatch.setattr(rechecking, "NEAREST_SECONDS", 1e-9)
    still_open = zero_engine.load_result(path).result
    assert (still_open.status, still_open.nearest.is_unproved) == ("unproved", True)


def test_gambit_refuses_a_nonlinear_game():
    with pytest.raises(UnsupportedError, match="cannot hold a nonlinear game"):
        export.gambit_nfg(contest())
