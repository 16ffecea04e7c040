"""The bounds that a player needs if its products are not convex."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.diagnostics.problem import Problem
from zero_engine.errors import Place
from zero_engine.games import Player
from zero_engine.mathopt.convexity import non_convex_columns
from zero_engine.mathopt.linear.lp import LinearProgram, implied_bounds
from zero_engine.payoffs.term_arrays import own_products, region_of
from zero_engine.runs.clock import Clock, Stalled


def missing_bounds(player: Player, at: Place) -> Iterator[Problem]:
    """An error for each variable of a non-convex product that neither its bounds nor the constraints limit."""
    products, region = own_products(player), region_of(player.variables, player.constraints)
    columns = [] if products is None else non_convex_columns(products)
    if np.isfinite(region.upper - region.lower)[columns].all():
        return
    try:
        if LinearProgram(region).solve(Clock()).status == "infeasible":
            return
        lower, upper = implied_bounds(region, Clock())
    except Stalled:
        return  # a solve reports the same trouble in full
    shape = "convex, as it minimises" if player.objective.sense == "min" else "concave, as it maximises"
    for column in sorted(columns):
        if np.isinf(upper[column] - lower[column]):
            side, name = "lower" if np.isinf(lower[column]) else "upper", player.variables[column].name
            message = (
                f"The variable '{name}' of '{player.name}' needs a finite {side} bound, because the player's "
                f"products are not {shape}. Give it one, or check the signs of the products."
            )
            yield Problem("error", message, (*at, "variables", column, side))
