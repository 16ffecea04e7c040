"""Files of other programs, opened and dropped."""

import shutil

import pytest
from dropping import drop
from hands import example, go_to, press, solve

import zero_engine

PAYOFFS = {
    "xpress_star_names.mps": ("min", 80),
    "pulp_maximise_comment.mps": ("max", 80),
    "objsense_before_name.mps": ("max", 80),
    "text_after_endata.mps": ("min", 80),
    "fortran_exponent.mps": ("min", 40),
    "gurobi_brackets.lp": ("max", 120),
    "bilevel.mps": ("min", 0),
    "bilevel.aux": ("min", 0),
}
STAG_HUNTS = ("stag_hunt.nfg", "payoff_table.csv", "payoff_table.xlsx")


@pytest.fixture
def samples(cases, tmp_path):
    return shutil.copytree(cases / "files", tmp_path / "files")


def test_each_sample_is_dropped_opened_solved_and_never_overwritten(window, user, qtbot, samples):
    before = {each: each.read_bytes() for each in samples.iterdir()}
    assert {each.name for each in before} >= {*PAYOFFS, *STAG_HUNTS}
    for number, name in enumerate([*PAYOFFS, *STAG_HUNTS]):
        drop(window, samples / name)
        dropped = window.document.game
        user.picks(samples / name)
        press("Ctrl+O")
        assert window.document.game == dropped, name
        assert window.document.game is not dropped, name
        window.controller.change_options(all=name in STAG_HUNTS)
        found = solve(window, qtbot).equilibria
        if name in STAG_HUNTS:
            assert (len(found), max(each.welfare for each in found)) == (3, 8), name
        else:
            answer = dropped.players[0].objective.sense, round(found[0].players[0].payoff, 6)
            assert answer == PAYOFFS[name], name
        user.picks(samples / f"mine{number}")
        press("Ctrl+S")
        assert zero_engine.load(samples / f"mine{number}.json") == dropped, name
    assert {each: each.read_bytes() for each in before} == before


def test_open_lists_every_kind_that_the_engine_reads(window, user):
    filters = []
    user.does(lambda dialog: filters.extend(dialog.nameFilters()))
    press("Ctrl+O")
    assert all(f"*{ending}" in filters[0] for endings in zero_engine.GAME_SUFFIXES.values() for ending in endings)


def test_save_refuses_the_name_of_the_imported_file(window, user, samples):
    file = samples / "gurobi_brackets.lp"
    before = file.read_bytes()
    window.files.open(file)
    user.picks(file)
    press("Ctrl+S")
    assert "ends in .json" in user.take_error()
    assert file.read_bytes() == before


def test_a_model_dropped_on_a_player_is_opened_or_imported(window, user, qtbot, samples):
    window.files.start(example("knapsack_two_items"))
    go_to(window, "Red")
    user.clicks("Import into this player")
    with qtbot.waitSignal(window.document.changed, timeout=20_000):
        drop(window, samples / "gurobi_brackets.lp")
    assert [player.name for player in window.document.game.players] == ["Blue", "Red"]
    user.clicks("Open as a game")
    user.clicks("Discard")
    drop(window, samples / "gurobi_brackets.lp")
    assert len(window.document.game.players) == 1
