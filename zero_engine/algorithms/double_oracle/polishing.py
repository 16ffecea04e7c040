"""The exact mixed equilibrium that a table's equilibrium only surrounds with nearly equal points.

Points that lie in one valley of their player's cost are *merged*. Then they are *polished*: choosing so many points
and their probabilities is itself a nonlinear game, and Newton's method solves its optimality conditions, with all
constraints and kinks. Both are only proposals: the certificate decides.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zero_engine.games.nonlinear import NonlinearConstraint, NonlinearGame, NonlinearPlayer
from zero_engine.games.parts import Variable
from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.restriction import compacted
from zero_engine.numeric.nonlinear import compile_nonlinear
from zero_engine.payoffs.graph_objective import GraphObjective
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.search.general import GeneralSearch
from zero_engine.search.stationary.conditions import Conditions
from zero_engine.search.stationary.guesses import Guesses
from zero_engine.search.stationary.newton import find_stationary
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.tolerances.judge import PROBABILITY, TRACE
from zero_engine.tolerances.stationary import SAME_POINT

_BETWEEN = np.arange(1, 8)[:, None] / 8
"""Where the cost is looked at on the way from one point to another."""

_MOST_PROFILES = 900
"""The graph is copied for each combination of points, so wider supports are not polished."""


def merged(mixture: Mixture, strategies: StrategySet, objective: GraphObjective, tolerance: float) -> Mixture:
    """The mixture with one mean for points that have the same integers, and no ridge of the cost between them."""
    whole = strategies.precisions() == 0
    points = mixture.points
    ridge = TRACE * objective.allowance(tolerance, mixture, objective.start)
    groups = np.arange(len(points))
    for first, second in itertools.combinations(range(len(points)), 2):
        if groups[first] != groups[second] and (points[first] == points[second])[whole].all():
            way = points[first] + _BETWEEN * (points[second] - points[first])
            costs = objective.values(np.vstack([points[[first, second]], way]))
            if costs[2:].max() <= costs[:2].max() + ridge and not strategies.violation(way[len(way) // 2]):
                groups[groups == groups[second]] = groups[first]
    return _grouped(mixture, groups)


def _grouped(mixture: Mixture, groups: Indices) -> Mixture:
    """One mean for each group of points, with no round-off where they agree."""
    probabilities, points = [], []
    for group in np.unique(groups):
        weights, members = mixture.probabilities[groups == group], mixture.points[groups == group]
        probabilities.append(weights.sum())
        points.append(members[0] + weights @ (members - members[0]) / weights.sum())
    return Mixture(np.array(probabilities), np.array(points))


def polished(game: GraphGame, profile: Sequence[Mixture], search: GeneralSearch) -> list[Mixture] | None:
    """The stationary profile that Newton's method reaches from this one, if any. No support grows."""
    counts = [len(mixture.points) for mixture in profile]
    if math.prod(counts) > _MOST_PROFILES:
        return None
    extension = compile_nonlinear(_mixed_extension(game.model, counts))
    conditions = Conditions(extension)
    inputs = np.concatenate([np.append(*mixture) for mixture in profile])
    guess = Guesses(conditions, search.rng, search.clock).near(inputs)
    ending = None if guess is None else find_stationary(conditions, guess, search.clock)
    if ending is None or not ending.stationary:
        return None
    parts = [ending.unknowns[own] for own in extension.slices]
    return [_tidied(part[:count], part[count:].reshape(count, -1)) for part, count in zip(parts, counts, strict=True)]


def _tidied(probabilities: Vector, points: Vector) -> Mixture:
    """The mixture without points that are not played, or that have run into each other."""
    played = probabilities > PROBABILITY
    points = points[played]
    same = np.isclose(points[:, None], points[None], rtol=SAME_POINT, atol=0.0).all(axis=2)
    return _grouped(Mixture(probabilities[played] / probabilities[played].sum(), points), same.argmax(axis=1))


def _mixed_extension(model: NonlinearGame, counts: Sequence[int]) -> NonlinearGame:
    """The game in which each player chooses `counts` probabilities, and then as many strategies."""
    sizes = [count * (1 + len(player.variables)) for player, count in zip(model.players, counts, strict=True)]
    columns = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    chances = [own[:count] for own, count in zip(columns, counts, strict=True)]
    strategies = [own[count:].reshape(count, -1) for own, count in zip(columns, counts, strict=True)]
    draws = np.array(list(np.ndindex(*counts)))

    builder = Builder(sum(sizes))
    profiles = np.hstack([own[drawn] for own, drawn in zip(strategies, draws.T, strict=True)])
    copies = Forms.stacked([builder.include(model.graph, inputs) for inputs in profiles])
    firsts = len(model.graph.outputs) * np.arange(len(draws))
    weights = chances[0][draws[:, 0]]
    for own, drawn in zip(chances[1:], draws.T[1:], strict=True):
        weights = builder.add(Op.PRODUCT, Forms.of_columns(weights), Forms.of_columns(own[drawn]))

    outputs: list[Forms] = []

    def output(form: Forms) -> int:
        outputs.append(form)
        return len(outputs) - 1

    players = []
    for index, player in enumerate(model.players):
        terms = builder.add(Op.PRODUCT, Forms.of_columns(weights), copies.take(firsts + player.objective.output))
        objective = player.objective._replace(output=output(_total(terms, 0.0)))
        rows = [NonlinearConstraint("probabilities", "=", output(_total(chances[index], -1.0)))]
        for first in firsts[np.unique(draws[:, index], return_index=True)[1]]:
            rows += [row._replace(output=output(copies.take([first + row.output]))) for row in player.constraints]
        variables = (Variable(name="probability"),) * counts[index] + player.variables * counts[index]
        own_columns = range(int(columns[index][0]), int(columns[index][-1]) + 1)
        starts = (None,) * len(variables)
        players.append(NonlinearPlayer(player.name, variables, tuple(rows), objective, own_columns, (), starts))
    graph = compacted(builder.graph(Forms.stacked(outputs)))
    return replace(model, players=tuple(players), definitions=(), graph=graph)


def _total(columns: Indices, constant: float) -> Forms:
    return Forms.of_terms(np.zeros(len(columns)), columns, np.ones(len(columns)), [constant])
