"""A save that fails leaves the old files whole, and one that succeeds touches no other game."""

import errno
import itertools
import os
import shutil
import stat

import pytest
import version_one

import zero_engine as zero
from zero_engine.export import write_atomically
from zero_engine.templates import knapsack

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and pipes")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail_at(monkeypatch, function, call, error):
    real, calls = getattr(os, function), itertools.count(1)

    def failing(*arguments):
        if next(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, function, failing)


@pytest.mark.parametrize("function", ["fsync", "replace"])
@pytest.mark.parametrize("call", [1, 2, 3, 4])
def test_a_failure_at_any_step_leaves_the_old_files(function, call, tmp_path, monkeypatch):
    zero.save(version_one.IPG, tmp_path / "game.json", "standard")
    before = contents(tmp_path)
    fail_at(monkeypatch, function, call, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(zero.FileError, match="no space left"):
        zero.save(knapsack(players=3), tmp_path / "game.json", "standard")
    assert contents(tmp_path) == before


def test_an_interrupt_is_undone_too_also_without_hard_links(tmp_path, monkeypatch):
    zero.save(version_one.IPG, tmp_path / "game.json", "standard")
    before = contents(tmp_path)
    fail_at(monkeypatch, "link", 1, OSError(errno.EPERM, "Operation not permitted"))
    fail_at(monkeypatch, "replace", 3, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        zero.save(knapsack(), tmp_path / "game.json", "standard")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("function", ["fsync", "replace"])
def test_a_single_file_survives_a_failure(function, tmp_path, monkeypatch):
    write_atomically(tmp_path / "a", "old")
    fail_at(monkeypatch, function, 1, OSError(errno.EIO, "Input/output error"))
    with pytest.raises(zero.FileError):
        write_atomically(tmp_path / "a", "new")
    assert contents(tmp_path) == {"a": b"old"}


def test_a_renamed_game_keeps_its_player_files(tmp_path):
    zero.save(version_one.IPG, tmp_path / "game.json", "standard")[0].rename(tmp_path / "first.json")
    zero.save(knapsack(), tmp_path / "game.json", "standard")
    assert (zero.load(tmp_path / "first.json"), zero.load(tmp_path / "game.json")) == (version_one.IPG, knapsack())


def test_a_copied_game_keeps_its_player_files(tmp_path):
    shutil.copy(zero.save(version_one.IPG, tmp_path / "game.json", "standard")[0], tmp_path / "backup.json")
    first = zero.save(knapsack(), tmp_path / "game.json", "standard")
    assert zero.save(knapsack(seed=1), tmp_path / "game.json", "standard") == first
    assert zero.load(tmp_path / "backup.json") == version_one.IPG
    assert zero.load(tmp_path / "game.json") == knapsack(seed=1)


def test_the_file_of_a_deleted_player_goes(tmp_path):
    zero.save(knapsack(players=3), tmp_path / "game.json", "standard")
    zero.save(knapsack(players=2), tmp_path / "game.json", "standard")
    assert contents(tmp_path).keys() == {"game.json", "game_player1", "game_player2"}


@pytest.mark.parametrize(("name", "cause"), [("", "folder"), ("missing/game.json", "no folder"), ("a" * 300, "cannot")])
@pytest.mark.parametrize("form", ["zero", "standard"])
def test_impossible_targets(name, cause, form, tmp_path):
    (tmp_path / "inside").mkdir()
    with pytest.raises(zero.FileError, match=cause):
        zero.save(version_one.IPG, tmp_path / "inside" / name, form)
    assert [path.name for path in tmp_path.rglob("*")] == ["inside"]


@posix_only
def test_a_link_and_the_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.write_text("old")
    real.chmod(0o600)
    link.symlink_to(real)
    zero.save(version_one.NASP, link)
    assert link.is_symlink() and zero.load(real) == version_one.NASP
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@posix_only
def test_a_link_to_a_standard_game_leads_to_its_player_files(tmp_path):
    (tmp_path / "store").mkdir()
    real, link = tmp_path / "store" / "real.json", tmp_path / "link.json"
    zero.save(version_one.IPG, real, "standard")
    link.symlink_to(real)
    assert zero.load(link) == version_one.IPG
    zero.save(knapsack(), link, "standard")
    assert zero.load(real) == zero.load(link) == knapsack()


def test_a_sum_that_would_not_open_again_is_refused(tmp_path):
    first, second = version_one.IPG.players
    huge = zero.Objective(opponent_terms=[("Rival", "stall", 9e19)] * 2)
    with pytest.raises(zero.FileError, match="add up to 1e20"):
        zero.save(zero.IntegerGame(players=[first.replace(objective=huge), second]), tmp_path / "g.json", "standard")


@posix_only
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(zero.FileError, match="not an ordinary file"):
        write_atomically(tmp_path / "pipe", "text")
    assert (tmp_path / "pipe").is_fifo()
