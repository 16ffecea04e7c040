"""Which algorithms ``auto`` tries, in order. The next one takes over when one stalls."""

from __future__ import annotations

import math
from collections.abc import Iterator

from zero_engine.algorithms.enumeration import MOST_NUMBERS, MOST_PROFILES
from zero_engine.algorithms.traits import Traits
from zero_engine.mathopt.integer.lattice import box_size
from zero_engine.payoffs.game import StrategicGame
from zero_engine.solving.registry import built_in, may_run

_FEW_VARIABLES = 18
"""Blocks of profiles can be split along so many variables before their number explodes."""

_SMALL_PLAYER = 5
"""Like players get their symmetric equilibrium if they are this small. For larger ones, its support grows long."""


def plan(game: StrategicGame, traits: Traits, question: str) -> list[str]:
    """The algorithms for a question that `require_support` has let through. Quick ones come before complete ones."""
    if traits.kind in ("nasp", "energy"):
        preferred = _for_leaders(traits, question)
    elif traits.kind == "nonlinear":
        return _for_nonlinear(traits, question)
    elif traits.kind != "ipg":
        preferred = ["cut-and-play"] if game.markets.size else ["sampled-generation", "cut-and-play"]
    elif may_run("single-program", traits, question):
        preferred = ["single-program"]
    elif question == "one":
        preferred = _for_one(traits)
    elif question.startswith("pure"):
        preferred = _for_pure(game, traits, question)
    else:
        preferred = ["vertex-enumeration"]
    # What an algorithm for one equilibrium finds may be pure.
    tried_as_one = {"sampled-generation"} if question == "pure" and traits.kind == "ipg" else set()
    names = [name for name in preferred if may_run(name, traits, "one" if name in tried_as_one else question)]
    return names or [next(name for name in built_in() if may_run(name, traits, question))]


def _for_leaders(traits: Traits, question: str) -> list[str]:
    if may_run("bilevel", traits, question):
        return ["bilevel"]
    if "quadratic" in traits.features:
        # Only the game over pieces gives the exact point. Mixtures of strategies merely come near it.
        return ["piece-dynamics", "market", "inner-approximation", "combinatorial"]
    if question == "pure":
        return ["market", "piece-dynamics", "combinatorial"]
    return ["market", "inner-approximation", "cut-and-play"]


def _for_nonlinear(traits: Traits, question: str) -> list[str]:
    """The pure methods come first. Enumeration settles whether a pure equilibrium exists, if it can list the game."""
    obstacle = built_in()["enumeration"].obstacle(traits, "pure")
    if question not in ("one", "pure"):
        return ["enumeration"]
    if obstacle is None:
        pure = ["enumeration"]
    elif obstacle.certain or traits.continuous_player:
        pure = ["newton"]
    else:
        pure = ["enumeration", "newton"]
    return [*pure, "double-oracle"] if may_run("double-oracle", traits, question) else pure


def untried(traits: Traits, question: str) -> str:
    """A sentence on why no mixed equilibrium was sought, if the question allows one and no algorithm can look."""
    if traits.kind != "nonlinear" or question != "one" or "shared" in traits.features:
        return ""
    if len(traits.all_players) > 2:
        return "Zero has no search for mixed equilibria of a nonlinear game among three or more players."
    if traits.has_markets or traits.has_price_takers:
        return "Zero has no search for mixed equilibria of a nonlinear game with markets or price takers."
    return ""


def _for_one(traits: Traits) -> list[str]:
    if "quadratic" not in traits.features:
        # The relaxation of a linear program is its hull, so Cut-and-Play needs a single LCP.
        return (
            ["sampled-generation", "cut-and-play"] if traits.integer_player else ["cut-and-play", "sampled-generation"]
        )
    if may_run("convex-lcp", traits, "one"):
        return ["convex-lcp", "sampled-generation"]
    small = all(len(player.variables) <= _SMALL_PLAYER for player in traits.players)
    if small and may_run("integer-dynamics", traits, "one"):
        return ["symmetric-generation", "integer-dynamics", "sampled-generation"]
    return ["integer-dynamics", "sampled-generation"]


def _for_pure(game: StrategicGame, traits: Traits, question: str) -> list[str]:
    """`plan` strikes out those that do not take the question or the game."""
    linear = not traits.features
    sizes = list(_box_sizes(game))
    small = math.prod(sizes) <= MOST_PROFILES
    if small and (not linear or question == "pure-closest"):
        return ["enumeration", "zero-regrets"]
    if not small and may_run("convex-lcp", traits, "pure"):
        if linear:
            return ["best-response-dynamics", "convex-lcp", "zero-regrets"]
        return ["convex-lcp", "sampled-generation", "zero-regrets"]
    if traits.features != {"quadratic"}:
        quick = ["best-response-dynamics"]
    elif may_run("integer-dynamics", traits, "pure"):
        quick = ["integer-dynamics", "sampled-generation"]
    else:
        quick = ["sampled-generation", "best-response-dynamics"]
    listable = all(size * each.size <= MOST_NUMBERS for size, each in zip(sizes, game.sets, strict=True))
    few = sum(len(player.variables) for player in game.players) <= _FEW_VARIABLES
    in_blocks = listable and few and game.shared is None and question != "pure-closest"
    if in_blocks and not linear:
        return [*quick, "enumeration", "zero-regrets"]
    return [*quick, "zero-regrets", "enumeration"] if small or in_blocks else [*quick, "zero-regrets"]


def _box_sizes(game: StrategicGame) -> Iterator[float]:
    """For each player, the most strategies that it can have by the bounds of its relaxation. That may be infinite."""
    for player in game.players:
        count = len(player.variables)
        box = player.strategies.relaxation()
        lower, upper = box.lower[:count], box.upper[:count]
        whole = player.strategies.precisions()[:count] == 0
        yield box_size(lower, upper) if (whole | (lower == upper)).all() else math.inf
