"""The judge's reading of a nonlinear game's formulas, which catches a fault in its graph or in restricting it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.marginals import form_sizes, magnitudes
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import GraphGame, graph_inputs
from zero_engine.payoffs.objectives import PlayerObjective
from zero_engine.runs.results import AGREES, Check, PlayerResult
from zero_engine.tolerances.stationary import TYPED_AGREEMENT

_SEED = 1
_SPREAD = 0.1
"""How far a seeded point lies from the profile, as a share of its values."""


def graph_differences(game: GraphGame) -> list[str]:
    """Where the graph differs from the formulas at a seeded point. This needs no search."""
    reading = _Reading(game)
    reading.at(_seeded_point(game, np.zeros(game.graph.inputs)))
    return reading.faults


def matches_formulas(
    game: GraphGame,
    belief: Belief,
    objectives: Sequence[PlayerObjective],
    deviation: Vector,
    players: Sequence[PlayerResult],
) -> Check:
    """Whether formulas and graph agree at the profile, each best response and a seeded point, and in the gains."""
    reading = _Reading(game)
    costs, sizes = reading.expected_costs(belief)
    for index, (player, own) in enumerate(zip(players, game.slices, strict=True)):
        if player.regret is None or (belief.profile[index].points == deviation[own]).all():
            continue
        deviating, more = reading.expected_costs(belief.given(index, deviation[own]))
        gain = costs[index] - deviating[index]
        room = player.allowed_regret + TYPED_AGREEMENT * (sizes[index] + more[index])
        # The formulas cannot hold still what a player takes as given.
        if not game.model.players[index].given and abs(max(gain, 0.0) - player.regret) > room:
            gains = f"gains {gain:.6g} as typed, but {player.regret:.6g} as compiled"
            reading.faults.append(f"the best response of '{player.name}' {gains}")
    seeded = _seeded_point(game, graph_inputs(belief.mean, belief.prices))
    reading.at(seeded)
    reading.faults += _restriction_faults(game, belief, objectives, seeded, sizes)
    success = "Payoffs, regrets, constraints and markets were worked out again from the formulas as they were typed."
    return check_of(AGREES, [fault[0].upper() + fault[1:] for fault in dict.fromkeys(reading.faults)], success)


def _restriction_faults(
    game: GraphGame, belief: Belief, objectives: Sequence[PlayerObjective], seeded: Vector, sizes: Vector
) -> Iterator[str]:
    """The players whose objective against the belief is not the graph's, at their own part of a seeded point."""
    for index, (player, own) in enumerate(zip(game.model.players, game.slices, strict=True)):
        if not player.given:
            draws = belief.given(index, seeded[own]).pure_profiles()
            payoffs = sum(chance * game.graph.at(graph_inputs(x, belief.prices)) for chance, x in draws)
            cost = game.signs[index] * np.take(payoffs, player.objective.output)
            [restricted] = objectives[index].values(seeded[None, own])
            if abs(restricted - cost) > TYPED_AGREEMENT * (sizes[index] + abs(cost)):
                yield f"the best response of '{player.name}' was sought for another payoff than its own"


def _seeded_point(game: GraphGame, centre: Vector) -> Vector:
    """A point within the bounds and near the centre, but away from 0, which would hide a wrong coefficient."""
    shares = np.random.default_rng(_SEED).uniform(0.5, 1.5, len(centre))
    inputs = np.where(centre == 0, shares, centre * (1 - _SPREAD * shares))
    x = np.where(game.precisions == 0, np.rint(inputs[: game.size]), inputs[: game.size])
    inputs[: game.size] = x.clip(game.lower, game.upper)
    return inputs


class _Reading:
    """Works out the formulas at points, and notes in `faults` where the graph differs."""

    def __init__(self, game: GraphGame) -> None:
        self._game = game
        self.faults: list[str] = []

    def expected_costs(self, belief: Belief) -> Vector:
        """In two rows, each player's expected cost by its formula, and the size of its terms."""
        draws = [chance * self.at(graph_inputs(x, belief.prices)) for chance, x in belief.pure_profiles()]
        payoffs, sizes = np.sum(draws, axis=0)[:, : len(self._game.players)]
        return np.array([self._game.signs * payoffs, sizes])

    @np.errstate(all="ignore")
    def at(self, inputs: Vector) -> Vector:
        """In two rows, the checked outputs by their formulas, and the sizes of their terms."""
        game, graph = self._game, self._game.graph
        columns = graph.values(inputs)
        compiled = graph.outputs.at(columns)[game.checked]
        sizes = form_sizes(graph.outputs, magnitudes(Derivatives(graph, columns), columns))[game.checked]
        typed = game.model.typed(inputs)
        for row in np.flatnonzero(np.abs(typed - compiled) > TYPED_AGREEMENT * sizes)[:1].tolist():
            self.faults.append(
                f"{self._title(row)} is {typed[row]:.10g} as typed, but {compiled[row]:.10g} as compiled"
            )
        return np.array([typed, sizes])

    def _title(self, row: int) -> str:
        game = self._game
        titles = [f"the payoff of '{player.name}'" for player in game.players]
        titles += [f"the constraint '{name}'" for name in game.constraints.names]
        titles += [f"the market '{name}'" for name in game.market_names]
        return titles[row]
