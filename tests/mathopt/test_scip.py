import threading
import time

import numpy as np
import pyscipopt
import pytest

from zero_engine import StopToken
from zero_engine.mathopt.arrays import as_sparse
from zero_engine.mathopt.integer.branch_and_cut import Relaxation, branch_and_cut
from zero_engine.mathopt.polyhedron import Polyhedron, Row
from zero_engine.mathopt.scip import OFF, ScipModel
from zero_engine.runs.clock import Clock, Interrupted


def test_stop_does_not_wait_for_the_end_of_an_lp():
    size, rng, stop = 4000, np.random.default_rng(0), StopToken()
    matrix = np.zeros((size, size), dtype=np.float32)
    matrix[np.arange(size).repeat(20), rng.integers(size, size=20 * size)] = rng.normal(size=20 * size)
    clock = Clock(stop=stop)
    scip = ScipModel(Polyhedron(as_sparse(matrix), -np.inf, 1.0, 0.0, 10.0), None, clock)
    scip.set_cost(rng.normal(size=size))
    scip.model.setPresolve(OFF)
    scip.model.setHeuristics(OFF)

    def stop_during_the_lp():
        while scip.model.getStage() < pyscipopt.SCIP_STAGE.SOLVING:
            time.sleep(0.01)
        time.sleep(0.3)
        stop.stop()

    threading.Thread(target=stop_during_the_lp, daemon=True).start()
    with pytest.raises(Interrupted, match="stopped on request"):
        scip.run(clock)
    assert scip.model.getLPSolstat() != pyscipopt.SCIP_LPSOLSTAT.OPTIMAL


class Collector:
    """Takes note of each 0-1 point, and excludes it."""

    def __init__(self, cutoff):
        self.cutoff, self.points = cutoff, set()

    def enforce(self, x):
        self.points.add(tuple(x.round().tolist()))
        return [Row(np.arange(len(x)), 2 * x.round() - 1, x.round().sum() - 1)]

    def observe(self, bound, nodes, work):
        pass


@pytest.mark.parametrize("excess", [1e-8, 1e-6, 0.1, 0.9])
def test_a_tree_visits_the_points_just_below_its_cutoff(excess):
    collector, region = Collector(3 + excess), Polyhedron([[1, 1, 1]], 1, np.inf, 0, 1)
    branch_and_cut(Relaxation(region, np.ones(3, dtype=bool)), np.array([1.0, 2.0, 3.0]), collector, Clock(), 0)
    assert {point for point in collector.points if np.dot(point, [1, 2, 3]) == 3} == {(1, 1, 0), (0, 0, 1)}
