"""A game as its user stated it, and the points at which its formulas are read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from zero_engine.errors import GameError
from zero_engine.formulas.assembly import Expanded, Layout
from zero_engine.formulas.expansion import expansion
from zero_engine.games import AnyGame, EnergyGame, FormulaGame
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.leaders import energy
from zero_engine.mathopt.arrays import Vector
from zero_engine.numeric.nonlinear import compile_nonlinear
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import GraphGame, graph_inputs
from zero_engine.payoffs.statement import Statement
from zero_engine.runs.clock import Clock
from zero_engine.runs.results import Outcome
from zero_engine.strategy_sets.base import Mixture


class Reading:
    """The `model` of single numbers that a game stands for, with the `layout` of its formulas if it has any.

    A point holds every player's `all_variables` in the model, and then the prices.
    """

    def __init__(self, game: AnyGame, clock: Clock) -> None:
        self.clock = clock
        self.game = game
        self.layout: Layout | None = None
        self._countries: list[energy.Layout] = []
        self.model: Expanded
        if isinstance(game, FormulaGame):
            expanded = expansion(game, clock)
            self.model = expanded.game()
            self.layout = expanded.layout
        elif isinstance(game, EnergyGame):
            self.model = energy.to_stackelberg(game)
            self._countries = [energy.Layout(game, index) for index in range(len(game.countries))]
        else:
            self.model = game

    @cached_property
    def statement(self) -> Statement:
        """The terms of a game that is not nonlinear."""
        assert not isinstance(self.model, NonlinearGame)
        return Statement(self.model)

    @cached_property
    def graph_game(self) -> GraphGame:
        """The compiled form of a nonlinear game."""
        assert isinstance(self.model, NonlinearGame)
        return compile_nonlinear(self.model)

    def belief(self, outcome: Outcome) -> Belief:
        """The outcome in the model's variables. Raises `GameError` if it is another game's."""
        expected = [(each.name, len(each.all_variables)) for each in self.model.players]
        if self._countries:
            expected = [(each.country.name, len(each.names)) for each in self._countries]
        if [(each.name, len(each.variables)) for each in outcome.players] != expected:
            raise GameError("this result belongs to another game: solve this one again")
        profile = []
        for index, player in enumerate(outcome.players):
            points = [np.array(play.x) for play in player.support]
            if self._countries:
                points = [self._countries[index].complete(point) for point in points]
            profile.append(Mixture(np.array([play.probability for play in player.support]), np.array(points)))
        return Belief.of(profile, None if outcome.prices is None else np.array(outcome.prices))

    def shown(self, player: int, x: Sequence[float]) -> tuple[float, ...]:
        """A strategy of the model as the game's results show it."""
        return tuple(x[at] for at in self._countries[player].shown) if self._countries else tuple(x)

    def draws(self, belief: Belief) -> Iterator[tuple[float, Vector]]:
        """Weights and points, such that a formula's weighted sum over them is its expected value."""
        for weight, x in belief.pure_profiles() if isinstance(self.model, NonlinearGame) else _spreads(belief):
            self.clock.check()
            yield weight, graph_inputs(x, belief.prices)


def _spreads(belief: Belief) -> Iterator[tuple[float, Vector]]:
    """Players mix independently, so in a quadratic each one's spread adds to the value at the means by itself."""
    mixers = 0
    start = 0
    for probabilities, points in belief.profile:
        stop = start + points.shape[1]
        if len(points) > 1:
            mixers += 1
            for probability, point in zip(probabilities.tolist(), points, strict=True):
                yield probability, np.concatenate([belief.mean[:start], point, belief.mean[stop:]])
        start = stop
    if mixers != 1:
        yield 1.0 - mixers, belief.mean
