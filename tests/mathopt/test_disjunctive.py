"""Cuts, walks and SCIP's search over a union of polyhedra, each compared with a list of all pieces."""

import numpy as np
import pytest

from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions import disjunctive_programs
from zero_engine.mathopt.unions.disjunctive import OPEN
from zero_engine.mathopt.unions.disjunctive_cuts import slack_cuts
from zero_engine.mathopt.unions.disjunctive_walk import walk
from zero_engine.runs.clock import Clock


def random_union(rng, size=4, parameters=2, endless=0.3):
    """The solutions of any LCP, with two bounds, one or none on each variable and parameter."""

    def bounds(count):
        lower = rng.integers(-3, 3, count).astype(float)
        upper = lower + rng.integers(0, 6, count)
        lower[rng.random(count) < endless] = -np.inf
        upper[rng.random(count) < endless] = np.inf
        return lower, upper

    def matrix(columns):
        return rng.integers(-4, 5, (size, columns)) * (rng.random((size, columns)) < 0.5)

    lcp = LCP(matrix(size), rng.integers(-20, 21, size), *bounds(size), matrix(parameters))
    return lcp.solution_set(Polyhedron.box(*bounds(parameters)))


def least(regions, cost):
    return min((LinearProgram(region, cost).solve(Clock()).value for region in regions), default=np.inf)


@pytest.mark.parametrize("seed", range(4))
def test_no_cut_loses_a_point_and_many_cut_the_relaxation(seed):
    rng, useful = np.random.default_rng(seed), 0
    for _ in range(100):
        union = random_union(rng)
        if rng.random() < 0.3:
            union = union.over(union.piece(tuple(rng.choice([OPEN, OPEN, OPEN, 0, 1], len(union.columns)))))
        pieces = union.pieces()
        for columns, values, limit in slack_cuts(union, Clock()):
            row = np.zeros(union.region.size)
            row[columns] = values
            assert -least(pieces, -row) <= limit + 1e-9
            useful += bool(pieces) and -least([union.region], -row) > limit + 1e-3
    assert useful >= 20


def test_a_variable_leaves_its_cheap_bound_only_as_far_as_it_is_pushed():
    """y in [0, 10] has the slope 5 + 2 y − 3 p + 4 r, for p, r >= 0. The columns are p, r, y and the two slacks."""
    union = LCP([[2]], [5], 0, 10, [[-3, 4]]).solution_set(Polyhedron.box([0, 0], [np.inf, np.inf]))
    ((columns, values, limit),) = slack_cuts(union, Clock())
    assert (dict(zip(columns, values, strict=True)), limit) == ({0: -3, 2: 2.5, 4: 1}, 0)


def test_a_walk_crosses_from_piece_to_piece():
    """y is p, clipped to [0, 10]. From p = -5, the largest p lies two borders away."""
    union = LCP([[1]], [0], 0, 10, [[-1]]).solution_set(Polyhedron.box([-5], [15]))
    end = walk(union, union.minimise([1.0]), np.array([-1.0]), Clock())
    assert end.x[:2].tolist() == [15, 10]


@pytest.mark.parametrize("seed", range(4))
def test_scip_finds_the_best_piece_with_its_cuts_and_its_limit(seed, monkeypatch):
    verdicts, on_scip = [], disjunctive_programs.minimise_on_scip

    def noting(*arguments):
        verdicts.append(on_scip(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(disjunctive_programs, "minimise_on_scip", noting)
    monkeypatch.setattr(disjunctive_programs, "_MANY_PAIRS", 0)
    rng = np.random.default_rng(seed)
    for _ in range(25):
        union, bracket = random_union(rng, size=5, endless=0.15), Bracket()
        cost = np.zeros(union.region.size)
        cost[:7] = rng.integers(-9, 10, 7)
        disjunctive_programs.minimise_linear(union, cost, bracket, Clock())
        assert bracket.best.value == pytest.approx(least(union.pieces(), cost))
    assert sum(verdicts) >= 8
