"""Opening and saving, and never losing work."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from dropping import drop
from hands import click, example, go_to, press, solve, type_at

import zero_engine
from zero_engine import edits
from zero_gui import settings
from zero_gui.storage.recovery import abandoned

LIMIT = ("players", 0, "constraints", 0, "rhs")
ROOT = Path(__file__).parents[3]


@pytest.fixture
def file(tmp_path):
    zero_engine.save(example("knapsack_two_items"), tmp_path / "game.json")
    return tmp_path / "game.json"


def edit(window, value=9):
    window.document.apply(edits.set_at(window.document.game, LIMIT, value), "edit")
    return window.document.game


def limit_in(path):
    return edits.get_at(zero_engine.load(path), LIMIT)


def copies():
    return sorted((settings.state_folder() / "recovery").glob("*.json"))


def test_the_prompt_about_unsaved_changes(window, user, file):
    window.files.open(file)
    edited = edit(window)
    assert window.isWindowModified()
    user.clicks("Cancel")
    assert not window.close()
    user.clicks("Cancel")
    press("Ctrl+N")
    assert window.document.game is edited
    user.clicks("Discard")
    press("Ctrl+N")
    assert (window.document.path, limit_in(file)) == (None, 5)
    window.files.open(file)
    edit(window)
    user.clicks("Save")
    assert window.close()
    assert limit_in(file) == 9


def test_cancelling_save_as_keeps_the_window_open(window, user):
    window.files.start(example("knapsack_two_items"))
    edit(window)
    user.clicks("Save")
    user.cancels()
    assert not window.close()


def test_a_broken_file_leaves_the_open_game(window, user, file, tmp_path):
    window.files.open(file)
    edited = edit(window)
    broken = tmp_path / "broken.json"
    broken.write_text(file.read_text().replace('"rhs": 5', '"rhs": "many"', 1))
    user.picks(broken)
    press("Ctrl+O")
    message = user.take_error()
    assert all(part in message for part in ("broken.json", "rhs", "number"))
    assert (window.document.game, window.document.path, window.document.undo_label) == (edited, file, "edit")


def test_notices_are_shown(window, file):
    file.write_bytes(file.read_text().replace("Blue", "Bléu").encode("cp1252"))
    (notice,) = zero_engine.read(file).notices
    window.files.open(file)
    assert window.banner.isVisible()
    assert window.banner.label.text() == notice


def test_a_standard_file_is_saved_as_one(window, cases, tmp_path):
    for each in cases.glob("knapsack_two_items*"):
        shutil.copy(each, tmp_path)
    window.files.open(tmp_path / "knapsack_two_items.json")
    edited = edit(window)
    press("Ctrl+S")
    opened = zero_engine.read(tmp_path / "knapsack_two_items.json")
    assert (opened.format, opened.game) == ("standard", edited)


def test_examples_and_read_only_formats_are_never_overwritten(window, user, tmp_path):
    text = tmp_path / "small.txt"
    text.write_text("2 1\n5 5\n0 1 3 3 2 -2 -5\n")
    for open_it in (window.commands.examples_menu.actions()[0].trigger, lambda: window.files.open(text)):
        open_it()
        assert window.document.game.players
        user.picks(tmp_path / "mine")
        press("Ctrl+S")
        assert zero_engine.load(tmp_path / "mine.json") == window.document.game


def test_a_failed_save_keeps_the_file_and_the_game(window, user, file, monkeypatch):
    window.files.open(file)
    edited = edit(window)

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        user.clicks("Save")
        assert not window.close()
    assert "game.json" in user.take_error()
    assert (limit_in(file), window.document.game, window.document.modified) == (5, edited, True)
    assert "Autosave is not working" in window.banner.label.text()


def test_an_invalid_cell_holds_up_a_save(window, user, file):
    window.files.open(file)
    go_to(window, "Blue", "Constraints")
    type_at(window, 0, 4, "7x")
    press("Ctrl+S")
    assert "not valid" in user.take_error()
    press("Backspace", "Ctrl+S")
    assert limit_in(file) == 7


def test_a_change_on_disk(window, user, file):
    window.files.open(file)
    os.utime(file, (1, 1))
    window.files.check_disk()
    assert window.banner.isHidden()
    mine = edit(window)
    zero_engine.save(edits.set_at(mine, LIMIT, 6), file)
    user.clicks("Cancel")
    press("Ctrl+S")
    assert limit_in(file) == 6
    window.files.check_disk()
    click(window.banner, "Reload")
    assert (edits.get_at(window.document.game, LIMIT), window.document.modified) == (6, False)
    press("Ctrl+Z")
    assert window.document.game is mine
    zero_engine.save(edits.set_at(mine, LIMIT, 7), file)
    user.clicks("Overwrite")
    press("Ctrl+S")
    assert limit_in(file) == 9
    file.unlink()
    window.files.check_disk()
    assert window.document.modified
    click(window.banner, "Save")
    assert limit_in(file) == 9


def test_recent_files(launch, user, file):
    launch().files.open(file)
    second = launch()
    click(second.welcome, "game.json")
    assert second.document.path == file
    file.unlink()
    second.commands.recent_menu.actions()[1].trigger()
    assert "game.json" in user.take_error()
    assert settings.recent_files() == []


def test_a_dropped_file_is_opened(window, file):
    drop(window, file)
    assert window.document.path == file


def test_a_saved_result_is_opened_and_leads_to_its_game(window, user, qtbot, tmp_path):
    game = example("knapsack_two_items")
    zero_engine.save_result(tmp_path / "r.json", game, zero_engine.Options(), zero_engine.solve(game))
    user.picks(tmp_path / "r.json")
    click(window.welcome, "Open a game or a result…")
    qtbot.waitUntil(lambda: window.page is window.results, timeout=20_000)
    click(window.results, "Open its game")
    assert window.document.game == game


def test_the_game_is_copied_before_a_solve_and_the_copy_goes_with_a_save(window, qtbot, file, monkeypatch):
    window.files.open(file)
    edit(window)
    seen, engine = [], zero_engine.solve

    def spy(*arguments, **keywords):
        seen.extend(map(limit_in, copies()))
        return engine(*arguments, **keywords)

    monkeypatch.setattr(zero_engine, "solve", spy)
    solve(window, qtbot)
    assert seen == [9]
    press("Ctrl+S")
    assert copies() == []


def test_windows_do_not_take_each_others_copies(launch, file):
    first = launch()
    first.files.open(file)
    edit(first)
    first.files.autosave.copy_now()
    second = launch()
    assert second.recovery.isHidden()
    second.close()
    assert len(copies()) == 1


EDITING = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from zero_gui.launch import start

window = start()
window.files.open(Path(sys.argv[1]))
window.model.reveal(("players", 0, "constraints", 0, "rhs"))
window.model.pane.view.start_editing("42")
window.model.finish_editing()
QApplication.exec()
"""


def test_the_edits_of_a_killed_process_are_recovered(launch, file):
    with subprocess.Popen([sys.executable, "-c", EDITING, str(file)], cwd=ROOT) as process:
        try:
            deadline = time.monotonic() + 60
            while not copies() and process.poll() is None and time.monotonic() < deadline:
                time.sleep(0.05)
            assert copies()
            assert abandoned() == []
        finally:
            process.kill()
    left = copies()
    undecided = launch()
    assert undecided.recovery.isVisible()
    assert launch().recovery.isHidden()
    undecided.close()

    window = launch()
    assert "“game”" in window.recovery.label.text()
    click(window.recovery, "Recover")
    assert (edits.get_at(window.document.game, LIMIT), window.document.modified) == (42, True)
    assert len(copies()) == 1
    assert copies() != left
    press("Ctrl+S")
    assert (limit_in(file), copies()) == (42, [])


def test_copies_from_the_first_release_are_recovered_or_discarded(launch, user):
    folder = settings.state_folder() / "recovery"
    shutil.copytree(Path(__file__).parent / "fixtures" / "recovery-1", folder)
    (folder / "damaged.json").write_text("{")
    window = launch()
    click(window.recovery, "Recover")
    assert "damaged.json" in user.take_error()
    click(window.recovery, "Recover")
    assert (window.document.path, window.document.format) == (Path("duel.json"), "standard")
    assert window.document.game.players[0].name == "Blue"
    user.clicks("Discard")
    click(window.recovery, "Discard")
    assert window.recovery.isHidden()
    assert not (folder / "damaged.json").exists()
