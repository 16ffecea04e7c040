"""Compiling kernels once, without holding up Stop or a small game."""

import importlib
import subprocess
import sys

import pytest
from item_games import ItemDraft, skip_brief_search

import zero_engine as zero
from zero_engine.algorithms.zero_regrets.items import exchange_rows, exchange_tables
from zero_engine.algorithms.zero_regrets.items.rules import call_each_kernel
from zero_engine.mathopt import compiled
from zero_engine.mathopt.choices import pivoting
from zero_engine.runs.clock import Clock, Interrupted

MODULE = """
from zero_engine.mathopt.compiled import kernel

@kernel
def twice(value):
    return 2 * value

def exercise():
    twice(1)
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    (tmp_path / "doubling.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    compiled._compiler.cache_clear()
    yield importlib.import_module("doubling")
    del sys.modules["doubling"]


def test_a_stopped_solve_leaves_the_kernels_compiled_for_the_next(module):
    token = zero.StopToken()
    with pytest.raises(Interrupted):
        compiled.load(module.exercise, Clock(stop=token), token.stop)
    assert not module.twice.signatures
    assert compiled._compiler("doubling", "exercise").wait() == 0
    compiled.load(module.exercise, Clock(), lambda: pytest.fail("it is compiled again"))
    assert module.twice(21) == 42


def test_without_another_process_they_are_compiled_here_and_that_can_be_stopped(module, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    token = zero.StopToken()
    with pytest.raises(Interrupted):
        compiled.load(module.exercise, Clock(stop=token), token.stop)
    assert not module.twice.signatures
    compiled.load(module.exercise, Clock(), lambda: None)
    assert len(module.twice.signatures) == 1


def test_the_search_calls_each_kernel_as_the_exercise_does(monkeypatch):
    def signatures():
        found = (each for module in (pivoting, exchange_tables, exchange_rows) for each in vars(module).items())
        return {name: len(each.signatures) for name, each in found if hasattr(each, "py_func") and name[0] != "_"}

    compiled.load(call_each_kernel, Clock(), lambda: None)
    assert set(signatures().values()) == {1}
    skip_brief_search(monkeypatch)
    for shape in (1, 8), (3, 8):
        game = ItemDraft(0, "heavy", shape).game()
        assert zero.solve(game, zero.Options(pure=True, best=True, algorithm="zero-regrets")).answered
    assert set(signatures().values()) == {1}


def test_a_small_game_does_not_load_numba():
    solve = "zero.solve(knapsack(items=12), zero.Options(pure=True, best=True, algorithm='zero-regrets'))"
    script = f"import sys, zero_engine as zero; from zero_engine.templates import knapsack; {solve}"
    subprocess.run([sys.executable, "-c", f"{script}; assert 'numba' not in sys.modules"], check=True)


def test_a_solve_that_ends_while_compiling_says_so(monkeypatch):
    def time_out(exercise, clock, announce):
        announce()
        raise Interrupted("time_limit")

    skip_brief_search(monkeypatch)
    game, options = ItemDraft(0).game(), zero.Options(pure=True, best=True, algorithm="zero-regrets", time_limit=60)
    with monkeypatch.context() as patch:
        patch.setattr(compiled, "load", time_out)
        assert "still being compiled" in zero.solve(game, options).message
    monkeypatch.setattr(compiled, "load", lambda exercise, clock, announce: announce())
    assert "compiled" not in zero.solve(game, options).message
