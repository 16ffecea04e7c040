"""From arrays of terms to a game of single numbers, with a record of where each part came from."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from zero_engine.errors import GameError, Place
from zero_engine.formulas import places
from zero_engine.formulas.bulk import records, unchecked
from zero_engine.formulas.compiling import Compilation, Rows
from zero_engine.formulas.errors import FormulaError, code
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Ints, Mask
from zero_engine.formulas.polynomials import Terms
from zero_engine.formulas.variables import Family, Role
from zero_engine.games import (
    Constraint,
    Follower,
    FollowerObjective,
    IntegerGame,
    Interaction,
    Leader,
    Objective,
    OpponentProduct,
    Player,
    Product,
    SharedConstraint,
    StackelbergGame,
    Term,
    Variable,
)
from zero_engine.games.base import Frozen, FrozenTerms

T = TypeVar("T")


class Run(NamedTuple):
    """Expanded parts that come one after another: the `rows` of `frame`, of what is written at `place`."""

    place: Place
    frame: Frame
    rows: Sequence[int]


@dataclass
class Source:
    """Where an expanded player or follower came from, and each of its variables, constraints and followers."""

    role: Role
    row: int
    variables: list[Run] = field(default_factory=list)
    constraints: list[Run] = field(default_factory=list)
    followers: list[Source] = field(default_factory=list)


def _spans(rows: Ints, size: int) -> Iterator[tuple[int, int]]:
    """For each of `size` rows, where its entries start and stop in the ordered `rows`."""
    return itertools.pairwise(np.searchsorted(rows, np.arange(size + 1)).tolist())


def _by_row(entries: Sequence[T], rows: Ints, size: int) -> list[tuple[T, ...]]:
    return [tuple(entries[start:stop]) for start, stop in _spans(rows, size)]


def _indexed_names(name: str, frame: Frame, subscripts: Sequence[Ints]) -> list[str]:
    """``x[tent]`` for each row."""
    if not subscripts:
        return [name] * frame.size
    columns = [frame.members.names(ids) for ids in subscripts]
    return [f"{name}[{members}]" for members in map(",".join, zip(*columns, strict=True))]


class Assembly:
    """The expanded `game` of a compilation without errors, and the sources of its `players` and `shared` rows.

    Raises `FormulaError` where two parts would get the same name.
    """

    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._require_plain_members()
        families = compilation.variables.families
        self._family_names = {
            each: _indexed_names(each.model.name, each.frame, [ids for _, ids in each.shown]) for each in families
        }
        self._names = np.array([name for names in self._family_names.values() for name in names], dtype=object)
        self._player = np.concatenate([np.zeros(0, dtype=np.int64), *(family.players for family in families)])
        self._labels = np.array(compilation.data.members.labels, dtype=object)
        self.players: list[Source] = []
        self.shared: list[Run] = []
        players = tuple(player for role in compilation.variables.roles if not role.leader for player in self._of(role))
        about = {"name": compilation.game.name, "description": compilation.game.description}
        self.game: IntegerGame | StackelbergGame
        if compilation.has_followers:
            self.game = StackelbergGame.model_construct(**about, players=players)  # type: ignore[arg-type]
        else:
            self.game = IntegerGame.model_construct(**about, players=players, shared=self._shared())  # type: ignore[arg-type]

    def _require_plain_members(self) -> None:
        """Members become parts of names, and a name holds no control character."""
        data = self._compilation.data
        if "".join(data.members.labels).isprintable():
            return
        for index, table in enumerate(self._compilation.game.tables):
            for number, row in enumerate(table.rows):
                for at, cell in enumerate(row):
                    if table.columns[at] in table.keys and isinstance(cell, str) and not _is_name(cell):
                        place = ("tables", index, "rows", number, at)
                        cause = "a key must not hold a line break, a tab or another control character: remove it"
                        raise FormulaError(cause, place, places.title(self._compilation.game, place))

    def _of(self, role: Role) -> list[Player | Leader]:
        sources, fields = self._parts(role, self._objectives(role))
        self.players += sources
        followers: list[list[Follower]] = [[] for _ in sources]
        for other in self._compilation.variables.roles:
            if other.leader is role:
                parts = self._parts(other, self._follower_objectives(other))
                for parent, source, each in zip(other.parents.tolist(), *parts, strict=True):
                    sources[parent].followers.append(source)
                    followers[parent].append(Follower.model_construct(**each))
        for source, each, own in zip(sources, fields, followers, strict=True):
            variables = [*each["variables"], *(variable for follower in own for variable in follower.variables)]
            runs = [run for part in (source, *source.followers) for run in part.variables]
            self._require_distinct(variables, runs, "variables")
        if not self._compilation.has_followers:
            return [Player.model_construct(**each) for each in fields]
        return [
            Leader.model_construct(**each, followers=tuple(own)) for each, own in zip(fields, followers, strict=True)
        ]

    def _parts(self, role: Role, objectives: Sequence[Frozen]) -> tuple[list[Source], list[dict[str, Any]]]:
        """For each row of a role, its source and the fields that players and followers have in common."""
        size = role.frame.size
        sources = [Source(role, row) for row in range(size)]
        variables: list[list[Variable]] = [[] for _ in sources]
        constraints: list[list[Constraint]] = [[] for _ in sources]
        for family in self._compilation.variables.families:
            if family.role is role:
                self._compilation.clock.check()
                made = self._variables(family)
                for row, (start, stop) in enumerate(_spans(family.parents, size)):
                    variables[row] += made[start:stop]
                    sources[row].variables.append(Run(family.place, family.frame, range(start, stop)))
        for rows in self._compilation.rows:
            if rows.role is role:
                self._compilation.clock.check()
                kept, built = self._constraints(rows, role)
                for row, (start, stop) in enumerate(_spans(rows.parents[kept], size)):
                    constraints[row] += built[start:stop]
                    sources[row].constraints.append(Run(rows.place, rows.frame, kept[start:stop]))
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
        written_at = [run.place for run in runs for _ in run.rows]
        place = (*written_at[names.index(name, names.index(name) + 1)], "name")
        cause = f"two {what} would be called {code(name)}: rename one of them, or one of these members"
        raise FormulaError(cause, place, places.title(self._compilation.game, place))

    def _variables(self, family: Family) -> list[Variable]:
        assert family.lower is not None and family.upper is not None
        kind = family.model.kind
        bounded = zip(self._family_names[family], family.lower.tolist(), family.upper.tolist(), strict=True)
        fields = ({"name": name, "kind": kind, "lower": lower, "upper": upper} for name, lower, upper in bounded)
        return unchecked(Variable, fields)

    def _restricting(self, rows: Rows) -> tuple[list[int], list[float]]:
        """The rows that restrict anything, and the right-hand side of every row.

        A row without terms that holds, such as the balance of a node with no roads, says nothing. One that fails stays,
        so that it is reported as the reason why there is no strategy.
        """
        terms, rhs = rows.sides.of_degree(1), 0.0 - rows.sides.constant
        holds = {"<=": rhs >= 0, ">=": rhs <= 0, "=": rhs == 0}[rows.relation]
        empty = np.bincount(terms.rows, minlength=rows.frame.size) == 0
        kept = np.flatnonzero(np.isfinite(rhs) & ~(empty & holds))
        return kept.tolist(), rhs.tolist()

    def _constraints(self, rows: Rows, role: Role) -> tuple[list[int], list[Constraint]]:
        kept, rhs = self._restricting(rows)
        own_indices = [index.ids for name, index in rows.frame.indices.items() if name not in role.frame.indices]
        names = _indexed_names(rows.name, rows.frame, own_indices)
        sides = self._linear(rows.sides.of_degree(1), rows.frame.size)
        fields = ({"name": names[k], "terms": sides[k], "relation": rows.relation, "rhs": rhs[k]} for k in kept)
        return kept, unchecked(Constraint, fields)

    def _shared(self) -> tuple[SharedConstraint, ...]:
        shared: list[SharedConstraint] = []
        for rows in self._compilation.rows:
            if rows.role is None:
                self._compilation.clock.check()
                kept, rhs = self._restricting(rows)
                names = _indexed_names(rows.name, rows.frame, [index.ids for index in rows.frame.indices.values()])
                terms = self._listed(Term, rows.sides.of_degree(1), rows.frame.size, qualified=(True,))
                alike = {"relation": rows.relation}
                fields = ({"name": names[k], "terms": terms[k], **alike, "rhs": rhs[k], "binds": ()} for k in kept)
                shared += unchecked(SharedConstraint, fields)
                self.shared.append(Run(rows.place, rows.frame, kept))
        self._require_distinct(shared, self.shared, "shared constraints")
        return tuple(shared)

    def _listed(self, record: type[T], terms: Terms, size: int, qualified: tuple[bool, ...]) -> list[tuple[T, ...]]:
        """For each row its terms as records: each factor's name, after its player's if `qualified`, then the number."""
        self._compilation.clock.check()
        columns = []
        for factor, with_player in zip(terms.factors, qualified, strict=True):
            if with_player:
                columns.append(self._labels[self._player[factor]].tolist())
            columns.append(self._names[factor].tolist())
        return _by_row(records(record, *columns, terms.values.tolist()), terms.rows, size)

    def _linear(self, terms: Terms, size: int) -> list[FrozenTerms]:
        pairs = list(zip(self._names[terms.factors[0]].tolist(), terms.values.tolist(), strict=True))
        return [FrozenTerms(pairs[start:stop]) for start, stop in _spans(terms.rows, size)]

    def _objectives(self, role: Role) -> list[Objective]:
        goal, size = self._compilation.goals[role], role.frame.size
        single, double = goal.value.of_degree(1), goal.value.of_degree(2)
        (own,) = (self._player[factor] == role.ids[single.rows] for factor in single.factors)
        first, second = (self._player[factor] == role.ids[double.rows] for factor in double.factors)
        lists = {
            "linear": self._linear(single.take(own), size),
            "interactions": self._listed(
                Interaction, _own_first(double, first).take(first != second), size, (False, True)
            ),
            "opponent_terms": self._listed(Term, single.take(~own), size, (True,)),
            "constant": (goal.value.constant + 0.0).tolist(),
            "products": self._listed(Product, double.take(first & second), size, (False, False)),
            "opponent_products": self._listed(OpponentProduct, double.take(~first & ~second), size, (True, True)),
        }
        rows = ({name: entries[row] for name, entries in lists.items()} for row in range(size))  # type: ignore[index]
        return unchecked(Objective, ({"sense": goal.sense, **fields} for fields in rows))

    def _follower_objectives(self, role: Role) -> list[FollowerObjective]:
        """Terms without a variable of the follower's own cannot change its choice, and are kept apart."""
        goal, size = self._compilation.goals[role], role.frame.size
        owner = np.full(len(self._names), -1)
        for family in self._compilation.variables.families:
            if family.role is role:
                owner[family.start : family.start + family.frame.size] = family.parents
        single, double = goal.value.of_degree(1), goal.value.of_degree(2)
        first, second = (owner[factor] == double.rows for factor in double.factors)
        own = owner[single.factors[0]] == single.rows
        lists = {
            "linear": self._linear(single.take(own), size),
            "products": self._listed(Product, _own_first(double, first).take(first | second), size, (False, False)),
            "given_terms": self._linear(single.take(~own), size),
            "given_products": self._listed(Product, double.take(~first & ~second), size, (False, False)),
            "constant": (goal.value.constant + 0.0).tolist(),
        }
        rows = ({name: entries[row] for name, entries in lists.items()} for row in range(size))  # type: ignore[index]
        return unchecked(FollowerObjective, ({"sense": goal.sense, **fields} for fields in rows))


def _own_first(products: Terms, first_is_own: Mask) -> Terms:
    left, right = products.factors
    return products._replace(factors=(np.where(first_is_own, left, right), np.where(first_is_own, right, left)))


def _is_name(text: str) -> bool:
    try:
        return text.isprintable() or bool(Variable(name=text))
    except GameError:
        return False
