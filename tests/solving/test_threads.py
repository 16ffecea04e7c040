"""Any thread may solve, and SCIP keeps its messages to itself."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyscipopt
import pytest

from zero_engine import StopToken
from zero_engine.mathopt.scip_library import silenced
from zero_engine.runs import threads
from zero_engine.runs.clock import Clock, Interrupted

MANY_CALLERS = """
import os, sys, threading
import zero_engine as zero

game = zero.load(sys.argv[1])
options = zero.Options(algorithm="cut-and-play", lcp="mip", lcp_objective="quadratic")
statuses = []

def solve_on_new_thread():
    thread = threading.Thread(target=lambda: statuses.append(zero.solve(game, options).status))
    thread.start()
    thread.join()

for _ in range(70):
    solve_on_new_thread()
assert statuses == ["equilibrium"] * 70
assert threading.active_count() <= 3
if hasattr(os, "fork"):
    if os.fork() == 0:
        solve_on_new_thread()
        os._exit(statuses != ["equilibrium"] * 71)
    assert os.wait()[1] == 0
"""


def test_nonlinear_models_are_solved_for_more_callers_than_scip_has_room_for():
    game = Path(__file__).parents[1] / "cases" / "knapsack_two_items.json"
    ended = subprocess.run([sys.executable, "-c", MANY_CALLERS, game], capture_output=True, text=True, timeout=120)
    assert ended.returncode == 0, ended.stderr


def test_work_goes_on_and_can_be_stopped_while_every_thread_is_busy():
    release = threading.Event()
    held = list(iter(lambda: threads.try_in_background(release.wait), None))
    try:
        assert 0 < len(held) <= threads.MOST_THREADS
        assert threads.map_in_threads(np.square, range(4), 3) == [0, 1, 4, 9]
        stop = StopToken()
        with ThreadPoolExecutor(1) as caller:
            waiting = caller.submit(threads.on_lasting_thread, int, Clock(stop=stop))
            stop.stop()
            assert isinstance(waiting.exception(10), Interrupted)
    finally:
        release.set()


def test_the_error_of_the_first_item_is_raised():
    second_failed = threading.Event()

    def fail(item):
        if item == 0:
            second_failed.wait(1)
        second_failed.set()
        raise KeyError(item)

    with pytest.raises(KeyError, match="0"):
        threads.map_in_threads(fail, range(5), 2)


def provoke_messages():
    model = pyscipopt.Model()
    model.hideOutput()
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParam("numerics/feastol", 1e-13)
    x, y = model.addVar(obj=-1), model.addVar(obj=-1)
    model.addCons(2 * x + y <= 3)
    model.addCons(x + 3 * y <= 4)
    model.optimize()
    with pytest.raises(ValueError, match="parameter"):
        model.setParam("limits/time", -1)
    print("the user's line", file=sys.stderr)


def test_scip_is_silent_for_zero_and_not_for_others(capfd):
    with silenced():
        provoke_messages()
    printed = capfd.readouterr().err
    assert "the user's line" in printed
    assert "ERROR" not in printed
    assert sys.platform != "linux" or "tolerance" not in printed
    provoke_messages()
    printed = capfd.readouterr().err
    assert "ERROR" in printed
    assert "tolerance" in printed
