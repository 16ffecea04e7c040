"""A running solve and unsaved results are not discarded without a question."""

import pytest
from hands import example, press, solve

import zero_engine

WAYS_OUT = {
    "new": lambda window, file: press("Ctrl+N"),
    "open": lambda window, file: window.files.open(file),
    "example": lambda window, file: window.commands.examples_menu.actions()[0].trigger(),
    "close": lambda window, file: window.close(),
}


@pytest.fixture
def file(window, user, tmp_path):
    user.minds_results = True
    zero_engine.save(example("knapsack_two_items"), tmp_path / "game.json")
    window.files.open(tmp_path / "game.json")
    return tmp_path / "game.json"


def test_every_way_out_asks_about_a_running_solve(window, user, file):
    game = window.document.game
    window.controller.solve()  # it stays under way until the event loop runs
    for way in ("open", "example", "close"):
        user.clicks("Cancel")
        WAYS_OUT[way](window, file)
        assert "A solve is still running." in user.questions.pop()
        assert window.controller.running
        assert window.document.game is game
    user.clicks("Discard")
    window.files.open(file)
    assert not window.controller.running


def test_every_way_out_asks_about_a_result_until_it_is_saved(window, user, file, qtbot):
    window.files.open(file, as_copy=True)
    result = solve(window, qtbot)
    for leave in WAYS_OUT.values():
        user.clicks("Cancel")
        leave(window, file)
        assert "This run is not saved:\n1. One equilibrium" in user.questions.pop()
        assert window.controller.run.result is result
    user.clicks("Save run 1…")
    user.picks(file.with_name("kept.result.json"))
    assert window.close()
    assert zero_engine.load_result(file.with_name("kept.result.json")).result.status == result.status


def test_the_question_about_results_can_be_turned_off(window, user, file, qtbot):
    window.files.open(file, as_copy=True)
    solve(window, qtbot)
    window.commands.ask_about_results.trigger()
    assert window.close()
    assert user.questions == []
