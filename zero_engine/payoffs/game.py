"""A game in strategic form, with payoffs of any shape. Every player minimises."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Mask, Vector, as_vector
from zero_engine.mathopt.complementarity.quadratic import MarketClearing
from zero_engine.mathopt.rows import Miss
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.objectives import PlayerObjective
from zero_engine.payoffs.statement import Statement
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.strategy_sets.shared import SharedRows
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF


@dataclass(frozen=True)
class NumericPlayer:
    """A player's strategies, and how results present them.

    `sense` only decides the sign of a reported payoff. Results show the coordinates in `shown`, all by default, times
    `units`, under the names in `variables`; `complete` rebuilds a whole strategy from those coordinates.
    """

    name: str
    strategies: StrategySet
    variables: Sequence[str]
    sense: Literal["min", "max"] = "min"
    shown: Indices | None = field(default=None, kw_only=True)
    complete: Callable[[Vector], Vector] | None = field(default=None, kw_only=True)
    units: Vector | None = field(default=None, kw_only=True)

    def to_user(self, x: Vector) -> tuple[float, ...]:
        """A strategy as results show it."""
        values = x if self.shown is None else x[self.shown]
        return tuple(((values if self.units is None else values * self.units) + 0.0).tolist())

    def from_user(self, values: Sequence[float]) -> Vector:
        """The whole strategy that a result shows as these values."""
        x = np.array(values, dtype=float) / (1.0 if self.units is None else self.units)
        return x if self.complete is None else self.complete(x)


class JointRows(Protocol):
    """Shared constraints of any shape, as the judge reads them at a pure profile x."""

    names: tuple[str, ...]
    equations: Mask

    def misses(self, x: Vector, prices: Vector | None = None) -> list[Miss]:
        """The rows that x misses."""

    def spare(self, x: Vector, prices: Vector | None = None) -> Vector:
        """What is left of each row, or 0 if that is within its allowance."""


class Clearing(NamedTuple):
    """Each market's expected supply less demand, and the `room` within which that counts as 0.

    An `exact` market has no surplus at any price. A price up to `nothing` counts as 0, and a numeraire's must be 1.
    """

    excess: Vector
    room: Vector
    exact: Mask
    nothing: float
    numeraires: Mask


class StrategicGame(ABC):
    """Players, what ties their strategies together, and their payoffs. A profile x holds player i in ``slices[i]``.

    A kind of payoff is a subclass. With `value` alone, the judge lists every strategy and averages over every
    profile; `expected_values` and `objectives_against` are where a subclass does better.

    `kind` is that of the game it came from, or ``custom``. Results show each price times its entry of `price_units`.
    """

    statement: Statement | None = None
    """The game as its user stated it, if it was compiled from a model. The judge holds the two against each other."""

    def __init__(
        self,
        players: Sequence[NumericPlayer],
        *,
        markets: MarketClearing | None = None,
        market_names: Sequence[str] = (),
        kind: str = "custom",
        shared: SharedRows | None = None,
        price_units: Any = 1.0,
    ) -> None:
        self.players = tuple(players)
        self.kind = kind
        self.sets = [player.strategies for player in players]
        self.starts: Indices = np.cumsum([0, *(strategies.size for strategies in self.sets)])
        self.slices = [slice(int(a), int(b)) for a, b in zip(self.starts[:-1], self.starts[1:], strict=True)]
        self.size = int(self.starts[-1])
        self.owner: Indices = np.repeat(np.arange(len(players)), np.diff(self.starts))
        self.markets = markets or MarketClearing(sparse.csr_array((0, self.size)))
        self.market_names = tuple(market_names) or tuple(f"Market {k + 1}" for k in range(self.markets.size))
        self.price_units = as_vector(price_units, len(self.market_names), "price_units")
        self.shared = shared

    @property
    def features(self) -> frozenset[str]:
        """What an algorithm must be able to take, by the names that `register` knows."""
        return frozenset(["nonlinear"] + ["shared"] * (self.shared is not None))

    @property
    def is_one_program(self) -> bool:
        """Whether an equilibrium is simply an optimum: there is one player, who takes nothing as given."""
        return len(self.players) == 1 and not self.market_names

    @property
    def joint_rows(self) -> JointRows | None:
        """The shared constraints, if there are any."""
        return self.shared

    @abstractmethod
    def value(self, player: int, x: Vector, prices: Vector | None = None) -> float:
        """What the player pays at the pure profile x."""

    def expected_value(self, player: int, belief: Belief) -> float:
        """What the player expects to pay."""
        return sum(probability * self.value(player, x, belief.prices) for probability, x in belief.pure_profiles())

    def expected_values(self, belief: Belief) -> Vector:
        """What each player expects to pay."""
        return np.array([self.expected_value(player, belief) for player in range(len(self.players))])

    def objectives_against(self, belief: Belief, charges: Vector | None = None) -> Sequence[PlayerObjective]:
        """What each player minimises, given the belief about the others. `charges` add a cost to each variable."""
        charges = np.zeros(self.size) if charges is None else charges
        return [_Averaged(self, player, belief, charges[own]) for player, own in enumerate(self.slices)]

    def objectives_at_prices(self, belief: Belief, shadow_prices: Vector) -> Sequence[PlayerObjective]:
        """The same if the players also pay these prices for what they use of the `joint_rows`."""
        assert self.shared is not None
        return self.objectives_against(belief, self.shared.charges(shadow_prices, self.owner))

    def clearing(self, belief: Belief, prices: Vector) -> Clearing:
        """The state of the markets. Their numbers are in their natural units, so no unit changes the room."""
        markets, x = self.markets, belief.mean
        room = FEASIBILITY + ROUND_OFF * (abs(markets.supply) @ np.abs(x))
        nothing = ROUND_OFF * min(1.0, float(self.scales.min()))
        return Clearing(markets.supply @ x - markets.demand, room, markets.exact, nothing, np.zeros(markets.size, bool))

    def allowances(
        self, objectives: Sequence[PlayerObjective], belief: Belief, deviation: Vector, tolerance: float
    ) -> Vector:
        """For each player, the gain from its own slice of `deviation` that counts as none, round-off included."""
        return self.allowed_regrets(tolerance) + self.round_off(belief, deviation)

    def round_off(self, belief: Belief, deviation: Vector) -> Vector:
        """For each player, the part of its gain from its own slice of `deviation` that may be round-off."""
        return np.zeros(len(self.players))

    @cached_property
    def payoff_scales(self) -> Vector:
        """The typical size of each player's payoff. Below 1, the allowed regret shrinks with it."""
        return np.ones(len(self.players))

    @cached_property
    def scales(self) -> Vector:
        """The typical size of each player's marginal costs."""
        return self.payoff_scales

    def allowed_regrets(self, tolerance: float) -> Vector:
        """The regret that counts as none for each player, apart from round-off."""
        return tolerance * np.minimum(1.0, self.payoff_scales)

    @cached_property
    def units(self) -> Vector:
        """For each variable 1, or its natural size if that is less."""
        return np.concatenate([strategies.units() for strategies in self.sets])

    @cached_property
    def precisions(self) -> Vector:
        """The relative error that a solver leaves in each variable. It is 0 for a whole number."""
        return np.concatenate([strategies.precisions() for strategies in self.sets])

    def by_player(self, values: Vector) -> Vector:
        """The sum of each player's entries."""
        return np.add.reduceat(values, self.starts[:-1])

    def strategies_against(self, belief: Belief, shared: bool = True) -> Sequence[StrategySet]:
        """What each player may choose, given the belief. The `joint_rows` count only with `shared`."""
        return [self.strategies_given(player, belief.mean if shared else None) for player in range(len(self.sets))]

    def strategies_given(self, player: int, x: Vector | None) -> StrategySet:
        """The player's strategies that keep its shared constraints, given the others' part of x."""
        if self.shared is None or x is None or not self.shared.binds[:, player].any():
            return self.sets[player]
        return self.shared.restrict(self.sets[player], player, int(self.starts[player]), x)


class _Averaged(PlayerObjective):
    """A player's cost, averaged over every profile of the others."""

    def __init__(self, game: StrategicGame, player: int, belief: Belief, charges: Vector) -> None:
        self._game = game
        self._player = player
        self._belief = belief
        self._charges = charges

    def values(self, points: Vector) -> Vector:
        beliefs = (self._belief.given(self._player, point) for point in points)
        return (
            np.array([self._game.expected_value(self._player, belief) for belief in beliefs]) + points @ self._charges
        )
