"""From arrays of terms to named parts, with a record of where each came from. `plain` and `nonlinear` finish it."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from zero_engine.errors import GameError
from zero_engine.formulas.bulk import unchecked
from zero_engine.formulas.compiling import Compilation, Rows
from zero_engine.formulas.context import Context, Definition
from zero_engine.formulas.errors import code
from zero_engine.formulas.keys import Ints
from zero_engine.formulas.variables import Family, Role, indexed_names
from zero_engine.games import FormulaVariable, IntegerGame, NonlinearGame, StackelbergGame, Variable

Expanded = IntegerGame | StackelbergGame | NonlinearGame


class Run(NamedTuple):
    """Expanded parts that come one after another: the `rows` of the frame of a variable or a constraint."""

    part: Family[FormulaVariable] | Rows
    rows: Sequence[int]


@dataclass
class Source:
    """Where an expanded player or follower came from, and each of its variables, constraints and followers."""

    role: Role
    row: int
    variables: list[Run] = field(default_factory=list)
    constraints: list[Run] = field(default_factory=list)
    followers: list[Source] = field(default_factory=list)


@dataclass
class Layout:
    """Where the parts of an expanded game are written.

    `constraints` are all cases, also those without expanded rows. `definitions` are those that the game itself needs,
    each after those that it uses.
    """

    context: Context
    constraints: list[Rows]
    definitions: list[Definition]
    markets: list[Run]
    players: list[Source] = field(default_factory=list)
    shared: list[Run] = field(default_factory=list)

    @property
    def roles(self) -> list[Source]:
        """Each player, and after it its followers."""
        return [role for player in self.players for role in (player, *player.followers)]

    @property
    def rows(self) -> list[Run]:
        """The constraints of all `roles`, and then the shared ones."""
        return [*(run for role in self.roles for run in role.constraints), *self.shared]

    @cached_property
    def inputs(self) -> Ints:
        """The column that the formulas give to each of the expanded game's variables, and then to each price."""
        runs = [(cast("Family[Any]", run.part).start, run.rows) for role in self.roles for run in role.variables]
        columns = [start + row for start, rows in runs for row in rows]
        return np.array([*columns, *range(len(columns), self.context.columns.count)], dtype=np.int64)


def spans(rows: Ints, size: int) -> Iterator[tuple[int, int]]:
    """For each of `size` rows, where its entries start and stop in the ordered `rows`."""
    return itertools.pairwise(np.searchsorted(rows, np.arange(size + 1)).tolist())


class Assembly(ABC):
    """Makes the `game` of a compilation without errors, and with it its `layout`.

    Raises `FormulaError` where two parts would get the same name.
    """

    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._context = compilation.context
        self._require_plain_members()
        self._family_names = {
            each: indexed_names(each.model.name, each.frame, [ids for _, ids in each.shown])
            for each in self._context.variables
        }
        self._market_names = [each.names() for each in self._context.prices]
        markets = [Run(rows, range(rows.frame.size)) for rows in compilation.markets]
        self.layout = Layout(self._context, list(compilation.rows), list(compilation.mode.known), markets)

    @abstractmethod
    def game(self) -> Expanded:
        """The expanded game. It is asked for once."""

    @abstractmethod
    def _constraints(self, rows: Rows) -> tuple[list[int], list[Any]]:
        """Which rows become constraints of their player or follower, and those constraints."""

    def _require_plain_members(self) -> None:
        """Members become parts of names, and a name holds no control character."""
        data = self._context.data
        if "".join(data.members.labels).isprintable():
            return
        for index, table in enumerate(self._context.game.tables):
            for number, row in enumerate(table.rows):
                for at, cell in enumerate(row):
                    if table.columns[at] in table.keys and isinstance(cell, str) and not _is_name(cell):
                        place = ("tables", index, "rows", number, at)
                        cause = "a key must not hold a line break, a tab or another control character: remove it"
                        raise self._context.error(cause, place)

    def _parts(self, role: Role, objectives: Sequence[Any]) -> tuple[list[Source], list[dict[str, Any]]]:
        """For each row of a role, its source and the fields that players and followers have in common."""
        size = role.frame.size
        sources = [Source(role, row) for row in range(size)]
        variables: list[list[Variable]] = [[] for _ in sources]
        constraints: list[list[Any]] = [[] for _ in sources]
        for family in self._context.variables:
            if family.role is role:
                self._context.clock.check()
                made = self._variables(family)
                for row, (start, stop) in enumerate(spans(family.parents, size)):
                    variables[row] += made[start:stop]
                    sources[row].variables.append(Run(family, range(start, stop)))
        for rows in self._compilation.rows:
            if rows.role is role:
                self._context.clock.check()
                kept, built = self._constraints(rows)
                for row, (start, stop) in enumerate(spans(rows.parents[kept], size)):
                    constraints[row] += built[start:stop]
                    sources[row].constraints.append(Run(rows, kept[start:stop]))
        fields = []
        for row, name in enumerate(role.frame.members.names(role.ids)):
            self._require_distinct(constraints[row], sources[row].constraints, "constraints")
            parts = {"variables": tuple(variables[row]), "constraints": tuple(constraints[row])}
            fields.append({"name": name, **parts, "objective": objectives[row]})
        return sources, fields

    def _require_distinct(self, parts: Sequence[Any], runs: list[Run], what: str) -> None:
        names = [part.name for part in parts]
        if len(set(names)) == len(names):
            return
        name = next(name for name, count in Counter(names).items() if count > 1)
        written_at = [run.part.place for run in runs for _ in run.rows]
        place = (*written_at[names.index(name, names.index(name) + 1)], "name")
        cause = f"two {what} would be called {code(name)}: rename one of them, or one of these members"
        raise self._context.error(cause, place)

    def _variables(self, family: Family[FormulaVariable]) -> list[Variable]:
        assert family.lower is not None and family.upper is not None
        kind = family.model.kind
        bounded = zip(self._family_names[family], family.lower.tolist(), family.upper.tolist(), strict=True)
        fields = ({"name": name, "kind": kind, "lower": lower, "upper": upper} for name, lower, upper in bounded)
        return unchecked(Variable, fields)

    def _restricting(self, rows: Rows) -> Ints:
        """The rows that restrict anything.

        A row without terms that holds, such as the balance of a node with no roads, says nothing. One that fails stays,
        so that it is reported as the reason why there is no strategy.
        """
        sides = self._compilation.rows[rows]
        holds = {"<=": sides.constant <= 0, ">=": sides.constant >= 0, "=": sides.constant == 0}[rows.case.relation]
        return np.flatnonzero(np.isfinite(sides.constant) & ~((sides.lengths == 0) & holds))

    def _row_names(self, rows: Rows) -> list[str]:
        outer = rows.role.frame.indices if rows.role else {}
        subscripts = [index.ids for name, index in rows.frame.indices.items() if name not in outer]
        names = indexed_names(rows.name, rows.frame, subscripts)
        return [f"{name} ({rows.case.label})" for name in names] if rows.case.label else names


def _is_name(text: str) -> bool:
    try:
        return text.isprintable() or bool(Variable(name=text))
    except GameError:
        return False
