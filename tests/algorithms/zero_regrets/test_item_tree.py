"""The compiled search of knapsack games, against brute force and against the search on SCIP."""

import itertools
import math

import numpy as np
import pytest
from item_games import KINDS, SHAPES, ItemDraft, skip_brief_search

import zero_engine as zero
from zero_engine.algorithms.zero_regrets import box_search
from zero_engine.algorithms.zero_regrets.items import tree
from zero_engine.algorithms.zero_regrets.items.game import ItemGame
from zero_engine.algorithms.zero_regrets.monitor import RootMonitor
from zero_engine.algorithms.zero_regrets.tree.base import Tree
from zero_engine.mathopt.choices.program import ChoiceProgram
from zero_engine.templates import knapsack


def leave_to_items(monkeypatch):
    """No SCIP tree and no heuristic may find anything."""
    monkeypatch.setattr(Tree, "search", lambda _: pytest.fail("the compiled search did not settle the game"))
    skip_brief_search(monkeypatch)
    monkeypatch.setattr(RootMonitor, "_advance", lambda self, _: setattr(self, "_heuristics", None))


@pytest.fixture
def items_alone(monkeypatch):
    leave_to_items(monkeypatch)


def ask(game, **options):
    return zero.solve(game, zero.Options(pure=True, algorithm="zero-regrets", **options))


def profiles(result):
    return sorted(tuple(player.expected for player in outcome.players) for outcome in result.equilibria)


def check(draft, allowed=0, **options):
    game, (expected, optimum) = draft.game(), draft.brute_force(allowed)
    status = "equilibrium" if expected else "no_equilibrium"
    one, ranked = ask(game, **options), ask(game, best=True, worst=True, **options)
    assert (one.status, ranked.status) == (status, status)
    assert set(profiles(one)) <= expected.keys()
    assert round(ranked.ranking.social_optimum / draft.money) == optimum
    if len(expected) < 60:
        assert profiles(ask(game, all=True, **options)) == sorted(expected)
    if expected:
        welfares = [sum(gains) for gains in expected.values()]
        ends = ranked.ranking.value, ranked.ranking.worst_value
        assert [round(end / draft.money) for end in ends] == [max(welfares), min(welfares)]
        first = ask(game, best=True, best_for="P0", **options).ranking.value
        assert round(first / draft.money) == max(gains[0] for gains in expected.values())


@pytest.mark.parametrize("seed", range(len(KINDS) * len(SHAPES)))
def test_every_question_agrees_with_brute_force(seed, items_alone):
    check(ItemDraft(seed))


def test_games_without_a_pure_equilibrium_are_proved_so(items_alone):
    drafts = (ItemDraft(seed, "plain", (3, 5)) for seed in itertools.count())
    for draft in itertools.islice((draft for draft in drafts if not draft.brute_force()[0]), 4):
        assert ask(draft.game()).status == "no_equilibrium"


@pytest.mark.parametrize("kind", ["plain", "cents", "near ties", "penalties", "heavy"])
def test_the_closest_profile_agrees_with_enumeration(kind, items_alone):
    drafts = (ItemDraft(seed, kind, (3, 4)) for seed in range(400))
    without = [draft.game() for draft in itertools.islice((each for each in drafts if not each.brute_force()[0]), 2)]
    assert without
    for game in without:
        expected = zero.solve(game, zero.Options(pure=True, closest=True, algorithm="enumeration"))
        result = ask(game, closest=True)
        assert result.status == "no_equilibrium"
        assert result.nearest.largest_regret == pytest.approx(expected.nearest.largest_regret)
        assert result.regret_bound == pytest.approx(expected.regret_bound)


@pytest.mark.parametrize("seed", range(4))
def test_a_gain_within_the_tolerance_refutes_nothing(seed, items_alone):
    draft = ItemDraft(seed, "ties", (2, 4))
    draft.profits, draft.effects = 100 * draft.profits + draft.rng.integers(0, 9, (2, 4)), 100 * draft.effects
    draft.money, draft.profits = 0.01, draft.profits + 300
    check(draft, allowed=5, tolerance=0.055)


@pytest.mark.parametrize("seed", range(6))
def test_short_dives_and_little_memory_lose_nothing(seed, items_alone, monkeypatch):
    monkeypatch.setattr(tree, "_NODES_A_DIVE", 2)
    monkeypatch.setattr(tree, "_MOST_KEPT_CELLS", 0)
    check(ItemDraft(seed, "plain", (3, 6)))


@pytest.mark.parametrize("seed", range(4))
def test_a_ruined_tableau_costs_time_and_not_correctness(seed, items_alone, monkeypatch):
    solve, rng = ChoiceProgram.solve, np.random.default_rng(seed)

    def ruin(program, tableau, cutoff):
        solved = solve(program, tableau, cutoff)
        if rng.random() < 0.3:
            tableau.cells[:] = rng.normal(size=tableau.cells.shape) * rng.choice([1, 1e6, math.nan])
        return solved

    monkeypatch.setattr(ChoiceProgram, "solve", ruin)
    check(ItemDraft(seed, "plain", (2, 7)))


@pytest.mark.parametrize(
    ("players", "items", "interactions"), [(2, 24, "mixed"), (3, 10, "positive"), (3, 12, "mixed")]
)
def test_larger_games_agree_with_the_search_on_scip(players, items, interactions, monkeypatch):
    game = knapsack(players, items, 3, interactions)
    with monkeypatch.context() as patch:
        patch.setattr(ItemGame, "detect", lambda *_: None)
        expected = ask(game, all=True)
    leave_to_items(monkeypatch)
    assert profiles(ask(game, all=True)) == profiles(expected)


def test_scip_takes_over_from_a_search_that_gives_up(monkeypatch):
    skip_brief_search(monkeypatch)
    monkeypatch.setattr(tree, "_MOST_IDLE_PROFILES", -1)
    check(ItemDraft(1, "plain", (3, 5)))


@pytest.mark.parametrize("seed", range(3))
def test_an_unfinished_search_on_scip_is_taken_over(seed, monkeypatch):
    runs, run = [], tree.ItemTree.run
    monkeypatch.setattr(box_search, "_WORK_BEFORE_KERNELS", 0)
    monkeypatch.setattr(tree.ItemTree, "run", lambda self: runs.append(self) or run(self))
    check(ItemDraft(seed, "plain", (3, 6)))
    assert runs


def test_bounds_hold_the_best_welfare_and_the_same_seed_gives_the_same_search(items_alone):
    game, runs = knapsack(3, 35, 1, "positive"), []
    for _ in range(2):
        events = []
        result = zero.solve(game, zero.Options(pure=True, best=True, algorithm="zero-regrets"), progress=events.append)
        bounds = [event.bound for event in events if event.bound is not None]
        assert min(bounds) == result.ranking.value
        runs.append([event.equilibrium.welfare for event in events if event.equilibrium is not None])
    assert runs[0] == runs[1]


@pytest.mark.parametrize(
    "change",
    [
        {"interactions": [("x0", "P1", "x0", 50), ("x0", "P1", "x1", -90), ("x1", "P1", "x1", 40)]},
        {"products": [("x0", "x1", -500)]},
        {"opponent_products": [("P1", "x0", "P1", "x1", 500)]},
    ],
)
def test_players_who_do_not_meet_item_by_item_are_left_to_scip(change, monkeypatch):
    game = ItemDraft(0, "plain", (2, 4)).game()
    first, second = game.players
    game = game.replace(players=[first.replace(objective=first.objective.replace(**change)), second])
    skip_brief_search(monkeypatch, lambda: pytest.fail("the game was taken for one of items"))
    assert ask(game, best=True).answered
