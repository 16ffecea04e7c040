"""Facts about one player that take arrays, but no solver. Menus use them to tell which algorithms apply."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.games import Follower, Leader, Player
from zero_engine.games.nonlinear import NonlinearConstraint, NonlinearGame
from zero_engine.mathopt.convexity import is_convex
from zero_engine.mathopt.integer.lattice import integer_points
from zero_engine.mathopt.propagation import Propagator
from zero_engine.mathopt.rows import RowRule
from zero_engine.payoffs.term_arrays import own_products, region_of
from zero_engine.runs.clock import Clock, Interrupted

_COUNTING_SECONDS = 0.25


def nonlinear_features(model: NonlinearGame) -> frozenset[str]:
    """The game is also ``shared`` if any constraint ties players together, since they then cannot mix."""
    graph = model.graph
    variables = sum(len(player.variables) for player in model.players)

    def holds_rivals(constraints: Sequence[NonlinearConstraint], own: range) -> bool:
        used = graph.used_by(graph.outputs.take([row.output for row in constraints]))[:variables]
        return bool(used.sum() > used[own].sum())

    tied = any(holds_rivals(each.constraints, each.columns) for each in model.players if each.constraints)
    return frozenset(["nonlinear"] + ["shared"] * (tied or bool(model.shared)))


def has_convex_products(player: Player | Leader | Follower, fixed: Sequence[int] = ()) -> bool:
    """Whether the player's products are convex in the variables other than the `fixed` ones."""
    products = own_products(player)
    return products is None or is_convex(products, np.isin(np.arange(products.shape[0]), fixed))


def unbounded_integer(player: Player | Leader) -> str | None:
    """The first integer variable that neither its bounds nor one row at a time limit."""
    rule = _rule(player)
    lower, upper = Propagator(rule).tighten(rule.region.lower, rule.region.upper) or (0.0, 0.0)
    endless = np.flatnonzero(rule.integer & np.isinf(upper - lower))
    return player.all_variables[endless[0]].name if len(endless) else None


def has_few_strategies(player: Player | Leader, limit: int) -> bool:
    """Whether a brief count shows that a player without free continuous variables has at most `limit` strategies."""
    rule = _rule(player)
    bounds = Propagator(rule).tighten(rule.region.lower, rule.region.upper)
    if bounds is None:
        return True
    if np.isinf(bounds).any():
        return False
    try:
        return integer_points(rule.region.with_bounds(*bounds), limit, Clock(_COUNTING_SECONDS), rule) is not None
    except Interrupted:
        return False


def _rule(player: Player | Leader) -> RowRule:
    roles = (player, *getattr(player, "followers", ()))
    region = region_of(player.all_variables, [row for role in roles for row in role.constraints])
    return RowRule(region, np.array([variable.kind != "continuous" for variable in player.all_variables], dtype=bool))
