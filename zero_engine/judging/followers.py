"""The followers' objectives, read from the user's own model."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.games import Leader
from zero_engine.mathopt.arrays import Vector, sums
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.statement import Statement
from zero_engine.runs.results import FollowerResult
from zero_engine.strategy_sets.base import HasFollowers, Mixture
from zero_engine.tolerances import ROUND_OFF


def follower_results(statement: Statement | None, index: int, mixture: Mixture) -> Iterator[FollowerResult]:
    """The expected payoff of each follower of a player."""
    if statement is None or not (followers := getattr(statement.players[index], "followers", ())):
        return
    own = statement.slices[index]
    point = statement.point(np.zeros(statement.size))
    payoffs = np.zeros(len(followers))
    for probability, x in zip(*mixture, strict=True):
        point[own] = x[: own.stop - own.start] * statement.units[own]
        payoffs += probability * statement.follower_payoffs[index].at(point).values
    for follower, payoff in zip(followers, payoffs.tolist(), strict=True):
        yield FollowerResult(name=follower.name, sense=follower.objective.sense, payoff=payoff)


def follower_faults(game: StrategicGame, statement: Statement, x: Vector, point: Vector) -> Iterator[str]:
    """The followers whose compiled gradient at the profile x is not that of their stated objective at the point."""
    for index, strategies in enumerate(game.sets):
        if not isinstance(strategies, HasFollowers):
            continue
        leader = statement.players[index]
        assert isinstance(leader, Leader)
        own = statement.slices[index]
        counts = [len(leader.variables), *(len(each.variables) for each in leader.followers)]
        choosers = np.full(len(point), -1)
        choosers[own] = np.arange(-1, len(leader.followers)).repeat(counts)
        # A term a·u·v adds a·v to the slope in u, and a·u to that in v, where its follower chooses that variable.
        _, rows, firsts, seconds, coefficients = statement.follower_payoffs[index]
        columns = np.array([firsts, seconds])
        chosen = choosers[columns] == rows
        signs = np.array([1.0 if each.objective.sense == "min" else -1.0 for each in leader.followers])
        terms = (signs[rows] * coefficients * point[columns[::-1]])[chosen]
        stated = sums(columns[chosen], terms, len(point))[own]
        room = ROUND_OFF * sums(columns[chosen], np.abs(terms), len(point))[own]
        compiled = strategies.follower_slopes(x[game.slices[index]])
        for row in choosers[own][~(np.abs(stated - compiled) <= room)]:
            yield f"the objective of the follower '{leader.followers[row].name}' is not the typed one"
