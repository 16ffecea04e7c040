"""The values of definitions in an outcome. They have a graph of their own, so they never make a game nonlinear."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.formulas.context import Context
from zero_engine.formulas.errors import Unavailable
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.keys import Floats, Ints
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.modes import Site
from zero_engine.formulas.nodes import Nodes, forms_of
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.variables import Role
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.runs.results import Outcome

_MOST_WORK = 50_000_000
"""The most pure profiles, times the size of the graph, over which the expected values of an outcome are summed."""

_BATCH = 1_000_000


class _WithPayoffs(Nodes):
    def __init__(self, context: Context, budget: Budget, working: Container[Role]) -> None:
        super().__init__(context, budget)
        self._working = working
        self._payoffs: dict[Role, Polynomials] = {}

    def payoff(self, role: Role, site: Site) -> Polynomials:
        if role not in self._working and self.context.only is None:
            raise Unavailable
        if role not in self._working:  # only this definition is being checked
            return Polynomials.of_numbers(np.ones(role.frame.size))
        if role not in self._payoffs:
            place = (*role.place, "objective")
            goal = cast(syntax.Goal, self.context.tree(place))
            self._payoffs[role] = Evaluator(self, place, role, 1).value(goal.body, role.frame)
        return self._payoffs[role]


class _Mixer(NamedTuple):
    """A player who mixes: its columns, its strategies side by side, and their probabilities."""

    columns: Ints
    strategies: Floats
    probabilities: Floats


class Report:
    """Works out every definition, and records its errors. `working` are the roles whose objectives have none."""

    def __init__(self, context: Context, budget: Budget, working: Container[Role]) -> None:
        self._definitions = context.definitions
        self._nodes = _WithPayoffs(context, budget, set(filter(working.__contains__, context.roles)))
        for definition in context.definitions:
            place = (*definition.place, "formula")
            if context.wants(place):
                with context.reporting(place, definition.frame):
                    Evaluator(self._nodes, place, definition.role, 1).definition(definition)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The expanded names."""
        return tuple(name for definition in self._definitions for name in definition.names())

    @cached_property
    def _graph(self) -> Graph:
        return self._nodes.graph(Forms.stacked([forms_of(self._nodes.known[each]) for each in self._definitions]))

    @np.errstate(all="ignore")
    def values(self, outcome: Outcome, inputs: Ints) -> dict[str, float]:
        """The expected values, without those that have none. `inputs` are the columns of its variables and prices."""
        mean = np.zeros(len(inputs))
        prices = outcome.prices or ()
        mean[inputs[len(inputs) - len(prices) :]] = prices
        mixers = []
        start = 0
        for player in outcome.players:
            columns = inputs[start : start + len(player.variables)]
            start += len(columns)
            mean[columns] = player.expected
            plays = [play for play in player.support if play.probability > 0]
            if len(plays) > 1:
                strategies = np.array([play.x for play in plays]).T
                mixers.append(_Mixer(columns, strategies, np.array([play.probability for play in plays])))
        values = _expected(self._graph, mean, mixers) + 0.0
        return {name: value for name, value in zip(self.names, values.tolist(), strict=True) if math.isfinite(value)}


def _expected(graph: Graph, mean: Floats, mixers: Sequence[_Mixer]) -> Floats:
    """The outputs' expected values. NaN for those that are not quadratic and depend on too many pure profiles."""
    at_mean = graph.at(mean)
    if not mixers:
        return at_mean
    # Players mix independently, so in a quadratic each one's spread adds to the value at the means by itself.
    values = at_mean + sum(_over_profiles(graph, mean, [mixer]) - at_mean for mixer in mixers)
    others = np.flatnonzero(_degrees(graph) > 2)
    depends = np.array([graph.outputs.touching(graph.moved_by(mixer.columns))[others] for mixer in mixers])
    work = 0
    for pattern in sorted(np.unique(depends, axis=1).T, key=np.sum):
        outputs = others[(pattern == depends.T).all(axis=1)]
        involved = [mixer for mixer, counts in zip(mixers, pattern, strict=True) if counts]
        work += _size(graph) * math.prod(len(mixer.probabilities) for mixer in involved)
        values[outputs] = _over_profiles(graph, mean, involved)[outputs] if work <= _MOST_WORK else np.nan
    return values


def _size(graph: Graph) -> int:
    return graph.width + sum(len(forms.rows) for forms in (graph.first, graph.second, graph.outputs))


def _over_profiles(graph: Graph, mean: Floats, mixers: Sequence[_Mixer]) -> Floats:
    """The outputs' expected values if these players mix, and all others play their means."""
    count = math.prod(len(mixer.probabilities) for mixer in mixers)
    batch = max(1, _BATCH // _size(graph))
    total = np.zeros(len(graph.outputs))
    for first in range(0, count, batch):
        profiles = np.arange(first, min(first + batch, count))
        points = np.repeat(mean[:, None], len(profiles), axis=1)
        weights = np.ones(len(profiles))
        for mixer in mixers:
            profiles, plays = np.divmod(profiles, len(mixer.probabilities))
            points[mixer.columns] = mixer.strategies[:, plays]
            weights *= mixer.probabilities[plays]
        total += graph.at(points) @ weights
    return total


def _degrees(graph: Graph) -> Floats:
    """Each output's degree in the inputs, which is inf if it is not plainly a polynomial."""
    degrees = np.ones(graph.width)

    def of(forms: Forms) -> Floats:
        highest = np.zeros(len(forms))
        np.maximum.at(highest, forms.rows, degrees[forms.columns])
        return highest

    for step in graph.steps:
        if step.op in (Op.IDENTITY, Op.PRODUCT):
            degrees[step.columns] = of(step.first) + of(step.second)
        else:
            is_square = (step.op == Op.POWER) & (step.exponents[:, 0] == 2)
            degrees[step.columns] = np.where(is_square, 2 * of(step.first), np.inf)
    return of(graph.outputs)
