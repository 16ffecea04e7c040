"""A game whose payoffs, constraints and markets are outputs of one expression graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from zero_engine.games.nonlinear import NonlinearConstraint, NonlinearGame
from zero_engine.mathopt.arrays import Indices, Mask, Vector, typical
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.mathopt.expressions.marginals import Marginals, Stake, magnitudes
from zero_engine.mathopt.expressions.minimise import improve
from zero_engine.mathopt.expressions.restriction import restricted, weighted_sum
from zero_engine.mathopt.rows import Miss
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import Clearing, NumericPlayer, StrategicGame
from zero_engine.payoffs.graph_objective import GraphObjective, ProofBudget
from zero_engine.payoffs.objectives import PlayerObjective
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import Mixture
from zero_engine.strategy_sets.nonlinear import GraphRows, NonlinearSet
from zero_engine.tolerances.judge import ROUND_OFF


def graph_inputs(x: Vector, prices: Vector | None) -> Vector:
    """A pure profile and then the prices."""
    return x if prices is None else np.append(x, prices)


class Constraints:
    """Constraints of the model, by their `outputs` in its graph. With the `signs`, each reads ``sign·output <= 0``."""

    def __init__(self, graph: Graph, constraints: Sequence[NonlinearConstraint]) -> None:
        self.names = tuple(each.name for each in constraints)
        self.outputs: Indices = np.array([each.output for each in constraints], dtype=np.intp)
        self.equations: Mask = np.array([each.relation == "=" for each in constraints], dtype=bool)
        self.signs: Vector = np.array([-1.0 if each.relation == ">=" else 1.0 for each in constraints])
        lower = np.where(self.equations | (self.signs < 0), 0.0, -np.inf)
        upper = np.where(self.signs > 0, 0.0, np.inf)
        self.rows = GraphRows(graph.with_outputs(graph.outputs.take(self.outputs)), lower, upper, self.names)

    def misses(self, x: Vector, prices: Vector | None = None) -> list[Miss]:
        """The rows that a pure profile misses."""
        return self.rows.misses(graph_inputs(x, prices))

    def spare(self, x: Vector, prices: Vector | None = None) -> Vector:
        """What is left of each row, or 0 if that is within its allowance."""
        values, room = self.rows.at(graph_inputs(x, prices))
        return np.where(~self.equations & (-self.signs * values > room), -self.signs * values, 0.0)


class GraphGame(StrategicGame):
    """The compiled form of the `model`.

    A player's entry of `sets` holds the constraints in its own variables alone. Its `coupled` constraints also hold
    rivals' variables, prices or definitions that it takes as given, so they narrow its set once those are known.
    """

    def __init__(
        self,
        model: NonlinearGame,
        players: Sequence[NumericPlayer],
        coupled: Sequence[Sequence[NonlinearConstraint]],
        features: frozenset[str],
    ) -> None:
        super().__init__(players, market_names=[market.name for market in model.markets], kind=model.kind)
        self.model = model
        self.graph = graph = model.graph
        self.signs: Vector = np.array([1.0 if player.sense == "min" else -1.0 for player in players])
        self.objectives: Indices = np.array([player.objective.output for player in model.players], dtype=np.intp)
        self._features = features
        self._last: tuple[bytes, list[GraphObjective]] = b"", []
        self._sets = [each for each in self.sets if isinstance(each, NonlinearSet)]
        self.lower: Vector = np.concatenate([each.linear.region.lower for each in self._sets])
        self.upper: Vector = np.concatenate([each.linear.region.upper for each in self._sets])
        self.coupled = [Constraints(graph, rows) if rows else None for rows in coupled]
        self.common = Constraints(graph, model.shared)
        """The shared constraints."""
        self.constraints = Constraints(graph, [*(r for each in model.players for r in each.constraints), *model.shared])
        """Every player's constraints in order, and then the shared ones."""
        supplies = [NonlinearConstraint(each.name, each.relation, each.output) for each in model.markets]
        self.supplies = Constraints(graph, supplies)
        """Supply less demand in each market."""
        self.checked: Indices = np.concatenate([self.objectives, self.constraints.outputs, self.supplies.outputs])
        """The outputs that must have a value at a profile."""

    @property
    def features(self) -> frozenset[str]:
        return self._features

    @property
    def is_one_program(self) -> bool:
        return super().is_one_program and not self.model.players[0].given

    @property
    def joint_rows(self) -> Constraints | None:
        return self.common if self.model.shared else None

    @cached_property
    def binding(self) -> list[Mask]:
        """For each player, the shared constraints that depend on its variables."""
        forms = self.common.rows.graph.outputs
        if not len(forms):
            return [np.zeros(0, dtype=bool)] * len(self.players)
        masks = []
        for player in self.model.players:
            given = np.zeros(self.graph.width, dtype=bool)
            given[list(player.given)] = True
            masks.append(forms.touching(self.graph.moved_by(player.columns, given)))
        return masks

    @cached_property
    def marginals(self) -> Marginals:
        """The derivatives of each player's objective, its own constraints and the shared ones."""
        stakes = []
        for player in self.model.players:
            outputs = [player.objective.output, *(row.output for row in player.constraints), *self.common.outputs]
            stakes.append(Stake(np.array(player.columns), np.array(outputs), np.array(player.given, dtype=np.intp)))
        return Marginals(self.graph, stakes)

    def columns_at(self, x: Vector, prices: Vector | None) -> Vector:
        """The value of every column at a pure profile. Raises `GameError` if a formula is undefined there."""
        values = self.graph.values(graph_inputs(x, prices))
        if np.isnan(values).any() and (undefined := self.graph.undefined(values, self.checked)):
            raise self.model.explain(undefined)
        return values

    def value(self, player: int, x: Vector, prices: Vector | None = None) -> float:
        return float(self._costs(x, prices)[player])

    def _costs(self, x: Vector, prices: Vector | None) -> Vector:
        return self.signs * self.graph.outputs.at(self.columns_at(x, prices))[self.objectives]

    def expected_values(self, belief: Belief) -> Vector:
        return np.sum([chance * self._costs(x, belief.prices) for chance, x in belief.pure_profiles()], axis=0)

    def objectives_against(self, belief: Belief, charges: Vector | None = None) -> list[GraphObjective]:
        if charges is not None:
            raise TypeError("a nonlinear game charges for its shared rows, in objectives_at_prices")
        # A candidate is judged twice in a row: quickly, and then with proofs.
        parts = [graph_inputs(belief.mean, belief.prices), *(side for mixture in belief.profile for side in mixture)]
        key = b"|".join(part.tobytes() for part in parts)
        if key != self._last[0]:
            self._last = key, self.objectives_at_prices(belief, np.zeros(len(self.common.names)))
        return self._last[1]

    def objectives_at_prices(self, belief: Belief, shadow_prices: Vector) -> list[GraphObjective]:
        weights = np.zeros(len(self.graph.outputs))
        weights[self.objectives] = self.signs
        weights[self.common.outputs] = self.common.signs * shadow_prices
        likeliest = np.concatenate([each.points[each.probabilities.argmax()] for each in belief.profile])
        values = self.columns_at(likeliest, belief.prices)
        derivatives = Derivatives(self.graph, values)
        adjoints = self.marginals.at(derivatives, magnitudes(derivatives, values), weights)
        slope_sizes = adjoints.sizes[self.marginals.of_inputs]
        usual = typical(likeliest)
        budget = ProofBudget()
        pure = all(len(mixture.points) == 1 for mixture in belief.profile)
        objectives = []
        for player, own in enumerate(self.slices):
            outputs = np.append(
                self.objectives[player], self.common.outputs[self.binding[player] & (shadow_prices != 0)]
            )
            draws = [(1.0, values)] if pure else list(self._draws(belief, player, likeliest[own]))
            graphs = [self._restricted(player, outputs, columns) for _, columns in draws]
            graph = graphs[0] if pure else weighted_sum(graphs, [chance for chance, _ in draws])
            cost = graph.outputs.scaled(weights[outputs]).summed(np.zeros(len(outputs), dtype=np.intp), 1)
            graph = graph.with_outputs(cost)
            bounds = Interval(self.lower[own], self.upper[own])
            objectives.append(GraphObjective(graph, likeliest[own], bounds, slope_sizes[own], usual, budget))
        return objectives

    def _draws(self, belief: Belief, player: int, own: Vector) -> Iterator[tuple[float, Vector]]:
        """The probability and the columns of each profile that the player must reckon with."""
        if not self.model.players[player].given:  # else its own draw moves what it takes as given
            belief = belief.given(player, own)
        for chance, x in belief.pure_profiles():
            yield chance, self.columns_at(x, belief.prices)

    def _restricted(self, player: int, outputs: Indices, values: Vector) -> Graph:
        described = self.model.players[player]
        return restricted(self.graph, outputs, described.columns, values, described.given)

    def allowances(
        self, objectives: Sequence[PlayerObjective], belief: Belief, deviation: Vector, tolerance: float
    ) -> Vector:
        allowed = []
        for objective, mixture, own in zip(objectives, belief.profile, self.slices, strict=True):
            assert isinstance(objective, GraphObjective)
            allowed.append(objective.allowance(tolerance, mixture, deviation[own]))
        return np.array(allowed)

    def strategies_against(self, belief: Belief, shared: bool = True) -> list[NonlinearSet]:
        shared = shared and bool(self.model.shared)
        if not (shared or any(self.coupled)):
            return self._sets
        inputs = graph_inputs(belief.mean, belief.prices)
        values = self.graph.values(inputs)
        common = _admitting(self.common.rows, inputs) if shared else None
        return [self._narrowed(player, values, common) for player in range(len(self.players))]

    def _narrowed(self, player: int, values: Vector, common: GraphRows | None) -> NonlinearSet:
        """The player's set within its coupled rows, and within those of the `common` rows that bind it."""
        strategies = self._sets[player]
        if (coupled := self.coupled[player]) is not None:
            rows = _admitting(coupled.rows, values[: self.graph.inputs])
            strategies = strategies.narrowed(rows._replace(graph=self._restricted(player, coupled.outputs, values)))
        if common is not None and (binding := self.binding[player]).any():
            graph = self._restricted(player, self.common.outputs[binding], values)
            strategies = strategies.narrowed(common.take(binding)._replace(graph=graph))
        return strategies

    def local_response(self, player: int, inputs: Vector, clock: Clock) -> Vector:
        """The best strategy that a local search finds for one player at these inputs of the graph. It is no proof."""
        values = self.graph.values(inputs)
        graph = self._restricted(player, self.objectives[[player]], values)
        cost = graph.with_outputs(graph.outputs.scaled(self.signs[[player]]))
        strategies = self._narrowed(player, values, _admitting(self.common.rows, inputs))
        played = inputs[self.slices[player]]
        x, value = improve(strategies.program(cost), played, clock, descents=1)
        return x if value < np.inf else played

    def clearing(self, belief: Belief, prices: Vector) -> Clearing:
        draws = [
            chance * np.array(self.supplies.rows.at(graph_inputs(x, prices))) for chance, x in belief.pure_profiles()
        ]
        excess, room = np.sum(draws, axis=0)
        numeraires = np.array([market.numeraire for market in self.model.markets], dtype=bool)
        nothing = ROUND_OFF * min(1.0, typical(prices))
        return Clearing(excess, room, self.supplies.equations, nothing, numeraires)

    def pure_belief(self, inputs: Vector) -> Belief:
        """The belief in the pure profile and the prices that these inputs of the graph hold."""
        prices = inputs[self.size :] if self.model.markets else None
        return Belief.of([Mixture.pure(inputs[own]) for own in self.slices], prices)


def _admitting(rows: GraphRows, inputs: Vector) -> GraphRows:
    """The rows, with each side that the profile misses within its allowance moved out to admit the profile."""
    values, room = rows.at(inputs)
    kept = (values <= rows.upper + room) & (values >= rows.lower - room)
    lower = np.where(kept, np.minimum(rows.lower, values), rows.lower)
    upper = np.where(kept, np.maximum(rows.upper, values), rows.upper)
    return rows._replace(lower=lower, upper=upper)
