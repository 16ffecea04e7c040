"""From a nonlinear game to its numeric form."""

from __future__ import annotations

import numpy as np

from zero_engine.games.nonlinear import NonlinearConstraint, NonlinearGame, NonlinearPlayer
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.restriction import restricted
from zero_engine.numeric.inspection import nonlinear_features
from zero_engine.payoffs.game import NumericPlayer
from zero_engine.payoffs.nonlinear import Constraints, GraphGame
from zero_engine.payoffs.term_arrays import region_of
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.strategy_sets.nonlinear import NonlinearSet


def compile_nonlinear(model: NonlinearGame) -> GraphGame:
    """The numeric form of a game in which `problems` finds no error."""
    players, coupled = [], []
    for player in model.players:
        own, others = _split_constraints(model.graph, player)
        names = [variable.name for variable in player.variables]
        integer = np.array([variable.kind != "continuous" for variable in player.variables], dtype=bool)
        strategies = NonlinearSet(MixedIntegerSet(region_of(player.variables, ()), integer, names, ()))
        if own:
            constraints = Constraints(model.graph, own)
            values = model.graph.values(np.ones(model.graph.inputs))
            graph = restricted(model.graph, constraints.outputs, player.columns, values)
            strategies = strategies.narrowed(constraints.rows._replace(graph=graph))
        players.append(NumericPlayer(player.name, strategies, names, player.objective.sense))
        coupled.append(others)
    return GraphGame(model, players, coupled, nonlinear_features(model))


def _split_constraints(
    graph: Graph, player: NonlinearPlayer
) -> tuple[list[NonlinearConstraint], list[NonlinearConstraint]]:
    """The constraints in the player's variables alone, and those that hold anything that it takes as given."""
    if not player.constraints:
        return [], []
    outside = graph.moved_by(np.setdiff1d(np.arange(graph.inputs), player.columns))
    outside[list(player.given)] = True
    for step in graph.steps if player.given else ():
        outside[step.columns] |= step.first.touching(outside) | step.second.touching(outside)
    coupled = graph.outputs.take([row.output for row in player.constraints]).touching(outside)
    rows = list(zip(player.constraints, coupled.tolist(), strict=True))
    return [row for row, tied in rows if not tied], [row for row, tied in rows if tied]
