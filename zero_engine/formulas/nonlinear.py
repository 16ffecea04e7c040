"""Assembling a nonlinear game, in which each objective, row, market and definition is an output of one graph."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

import numpy as np

from zero_engine.formulas.assembly import Assembly, Run, Source
from zero_engine.formulas.at_point import typed_values
from zero_engine.formulas.compiling import Compilation, Rows
from zero_engine.formulas.keys import Floats
from zero_engine.formulas.nodes import Nodes, forms_of
from zero_engine.formulas.variables import Role
from zero_engine.games.nonlinear import (
    NonlinearConstraint,
    NonlinearDefinition,
    NonlinearGame,
    NonlinearMarket,
    NonlinearObjective,
    NonlinearPlayer,
)
from zero_engine.mathopt.expressions.forms import Forms


class NonlinearAssembly(Assembly):
    """The compilation's mode must be `Nodes`."""

    def __init__(self, compilation: Compilation) -> None:
        super().__init__(compilation)
        self._nodes = cast(Nodes, compilation.mode)
        self._outputs: list[Forms] = []
        self._output_count = 0
        self._column_count = 0

    def game(self) -> NonlinearGame:
        players = tuple(player for role in self._context.roles for player in self._players(role))
        shared, markets, definitions = self._shared(), self._markets(), self._definitions()
        graph = self._nodes.graph(Forms.stacked(self._outputs), self.layout.inputs)
        about = self._context.game.name, self._context.game.description
        typed = partial(typed_values, self.layout)
        return NonlinearGame(*about, players, shared, markets, definitions, graph, self._nodes.explain, typed)

    def _add(self, forms: Forms) -> range:
        """Make the forms outputs, and return their numbers."""
        self._outputs.append(forms)
        self._output_count += len(forms)
        return range(self._output_count - len(forms), self._output_count)

    def _players(self, role: Role) -> list[NonlinearPlayer]:
        goal = self._compilation.goals[role]
        objectives = [NonlinearObjective(goal.sense, output) for output in self._add(forms_of(goal.value))]
        sources, fields = self._parts(role, objectives)
        self.layout.players += sources
        given = self._given(role)
        players = []
        for source, each in zip(sources, fields, strict=True):
            self._require_distinct(each["variables"], source.variables, "variables")
            columns = range(self._column_count, self._column_count + len(each["variables"]))
            self._column_count = columns.stop
            players.append(NonlinearPlayer(**each, columns=columns, given=given, starts=_starts(source)))
        return players

    def _given(self, role: Role) -> tuple[int, ...]:
        names = getattr(role.model, "takes_as_given", ())
        values = [value for each, value in self._nodes.known.items() if each.model.name in names]
        return tuple(column for value in values for column in value.of_degree(1).factors[0].tolist())

    def _constraints(self, rows: Rows) -> tuple[list[int], list[NonlinearConstraint]]:
        kept, names = self._restricting(rows).tolist(), self._row_names(rows)
        outputs = self._add(forms_of(self._compilation.rows[rows]).take(kept))
        made = [NonlinearConstraint(names[k], rows.case.relation, at) for k, at in zip(kept, outputs, strict=True)]
        return kept, made

    def _shared(self) -> tuple[NonlinearConstraint, ...]:
        shared: list[NonlinearConstraint] = []
        for rows in self._compilation.rows:
            if rows.role is None:
                kept, constraints = self._constraints(rows)
                shared += constraints
                self.layout.shared.append(Run(rows, kept))
        self._require_distinct(shared, self.layout.shared, "shared constraints")
        return tuple(shared)

    def _markets(self) -> tuple[NonlinearMarket, ...]:
        markets: list[NonlinearMarket] = []
        for names, (rows, spare) in zip(self._market_names, self._compilation.markets.items(), strict=True):
            relation: Any = rows.case.relation
            for name, output in zip(names, self._add(forms_of(spare)), strict=True):
                column = self._column_count + len(markets)
                markets.append(NonlinearMarket(name, relation, output, column, column in self._compilation.numeraires))
        self._require_distinct(markets, self.layout.markets, "markets")
        return tuple(markets)

    def _definitions(self) -> tuple[NonlinearDefinition, ...]:
        definitions: list[NonlinearDefinition] = []
        for definition, value in self._nodes.known.items():
            finite = np.flatnonzero(np.isfinite(value.constant))
            names = np.array(definition.names(), dtype=object)[finite]
            definitions += map(NonlinearDefinition, names, self._add(forms_of(value).take(finite)))
        return tuple(definitions)


def _starts(source: Source) -> tuple[float | None, ...]:
    runs: list[Floats] = [cast(Any, run.part).guesses[list(run.rows)] for run in source.variables]
    return tuple(None if np.isnan(start) else start for run in runs for start in run.tolist())
