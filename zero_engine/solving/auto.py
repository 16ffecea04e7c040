"""Which algorithms ``auto`` tries, in order. The next one takes over when one stalls."""

from __future__ import annotations

import math

from zero_engine.algorithms.convex_lcp import obstacle
from zero_engine.algorithms.enumeration import MOST_PROFILES
from zero_engine.algorithms.integer_dynamics import suits
from zero_engine.algorithms.symmetric_generation import is_symmetric
from zero_engine.numeric.game import NumericGame
from zero_engine.search.listed.tables import MOST_NUMBERS, box_sizes
from zero_engine.search.polyhedra.plans import plan_for_leaders
from zero_engine.strategy_sets.quadratic import linear_parts

_FEW_VARIABLES = 18
"""Blocks of profiles can be split along so many variables before their number explodes."""

_SMALL_PLAYER = 6
"""Like players get their symmetric equilibrium if they are this small. For larger ones, its support grows long."""


def plan(game: NumericGame, question: str) -> list[str]:
    """The algorithms for a question that `require_support` has let through."""
    if game.kind in ("nasp", "energy"):
        return plan_for_leaders(game, question == "pure")
    if game.kind != "ipg":
        if question == "pure":
            return ["best-response-dynamics"]
        return ["cut-and-play"] if game.markets.size else ["sampled-generation", "cut-and-play"]
    if len(game.players) == 1 and game.shared is None and question in ("one", "pure"):
        return ["single-program"]
    if question in ("best", "all"):
        return ["vertex-enumeration"]
    return _for_one(game) if question == "one" else _for_pure(game, question)


def _for_one(game: NumericGame) -> list[str]:
    if game.quadratic:
        if obstacle(game) is None:
            return ["convex-lcp", "sampled-generation"]
        if not suits(game):
            return ["sampled-generation"]
        alike = game.sets[0].size <= _SMALL_PLAYER and is_symmetric(game)
        return ["symmetric-generation"] * alike + ["integer-dynamics", "sampled-generation"]
    if any(part.integer.any() for part in linear_parts(game.sets)):
        return ["sampled-generation", "cut-and-play"]
    # The relaxation of a linear program is its hull, so Cut-and-Play needs a single LCP.
    return ["cut-and-play", "sampled-generation"]


def _quick_for_pure(game: NumericGame) -> list[str]:
    """The methods that may find a pure equilibrium, but cannot rule one out."""
    if not game.quadratic or game.shared is not None:
        return ["best-response-dynamics"]
    if suits(game):
        return ["integer-dynamics", "sampled-generation"]
    return ["sampled-generation", "best-response-dynamics"]


def _for_pure(game: NumericGame, question: str) -> list[str]:
    quick = _quick_for_pure(game) if question == "pure" else []
    linear = not game.quadratic and game.shared is None
    sizes = box_sizes(game)
    small = math.prod(sizes) <= MOST_PROFILES
    if small and (not linear or question == "pure-closest"):
        return ["enumeration", "zero-regrets"]
    if obstacle(game) is None and not small:
        if linear:
            return [*quick, "convex-lcp", "zero-regrets"]
        return ["convex-lcp", *(name for name in quick if name == "sampled-generation"), "zero-regrets"]
    listable = all(size * each.size <= MOST_NUMBERS for size, each in zip(sizes, game.sets, strict=True))
    few = sum(part.size for part in linear_parts(game.sets)) <= _FEW_VARIABLES
    in_blocks = listable and few and game.shared is None and question != "pure-closest"
    if in_blocks and not linear:
        return [*quick, "enumeration", "zero-regrets"]
    return [*quick, "zero-regrets", "enumeration"] if small or in_blocks else [*quick, "zero-regrets"]
