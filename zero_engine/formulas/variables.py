"""The variables, prices or definitions of a game, and which of them a name in a formula stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.tokens import Token, quote
from zero_engine.errors import Place
from zero_engine.formulas.errors import Fault, Unavailable, code, count_of_indices, way_forward
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import NOWHERE, Floats, Ints, Keys, Mask, picked
from zero_engine.formulas.subscripts import Subscripts, any_nowhere
from zero_engine.games import FormulaDefinition, FormulaFollower, FormulaMarket, FormulaPlayer, FormulaVariable

M = TypeVar("M", FormulaVariable, FormulaDefinition, FormulaMarket)

_NAMED = -1
"""The distance of a follower who is named before the point. Such a reading always counts, and hides no other."""


def indexed_names(name: str, frame: Frame, subscripts: Sequence[Ints], comma: str = ",") -> list[str]:
    """``x[tent]`` for each row."""
    if not subscripts:
        return [name] * frame.size
    columns = [frame.members.names(ids) for ids in subscripts]
    return [f"{name}[{members}]" for members in map(comma.join, zip(*columns, strict=True))]


@dataclass(eq=False)
class Role:
    """A player or a follower as it is written, with a row of `frame` for each one that it stands for.

    A follower has a `leader`, and `parents` are its leaders' rows. Players of two groups over one set have names
    like ``Spot[A]``, and then `members` are the plain ones. The game itself is a role too, without a place, which owns
    the prices and its own definitions.
    """

    model: FormulaFollower
    place: Place
    frame: Frame
    parents: Ints
    leader: Role | None = None
    members: Ints | None = None

    @property
    def top(self) -> Role:
        """The player, or the follower's leader."""
        return self.leader or self

    @property
    def repeats(self) -> bool:
        """Whether it has a ``for``."""
        return bool(self.model.over.strip())

    @property
    def ids(self) -> Ints:
        """The members that name the players or followers."""
        ids = self.frame.follower if self.leader else self.frame.player
        assert ids is not None
        return ids

    def named(self, who: Ints) -> Ints:
        """The players that these members stand for in this group."""
        if self.members is None:
            return who
        rows = Keys([self.members], self.frame.size).find([who], len(who))
        return np.where(rows == NOWHERE, who, picked(self.ids, rows, NOWHERE))


@dataclass(eq=False)
class Family(Generic[M]):
    """A variable, a price or a definition as it is written.

    Row k of `frame` has the number ``start + k``, and belongs to the role's row ``parents[k]``.
    """

    model: M
    place: Place
    role: Role
    frame: Frame
    parents: Ints
    start: int
    lower: Floats | None = None
    upper: Floats | None = None
    guesses: Floats | None = None
    """Where a local search starts, or NaN."""

    @cached_property
    def index_names(self) -> list[str]:
        """The indices that tell its variables apart within a player. For followers, the first is the follower."""
        outer = self.role.top.frame.indices
        return [name for name in self.frame.indices if name not in outer]

    @property
    def sets(self) -> list[str]:
        """The set of each of `index_names`."""
        return [self.frame.indices[name].set for name in self.index_names]

    @cached_property
    def subscripts(self) -> list[Ints]:
        """The members of each of `index_names`."""
        return [self.frame.indices[name].ids for name in self.index_names]

    @cached_property
    def shown(self) -> list[tuple[str, Ints]]:
        """What stands in the brackets of the expanded names: each index's set, or else its name, and its members.

        A single follower's name comes first if its leader or a fellow follower has a variable of the same name.
        """
        indices = zip(self.index_names, self.sets, self.subscripts, strict=True)
        shown: list[tuple[str, Ints]] = [(set_name or index, ids) for index, set_name, ids in indices]
        leader: FormulaPlayer = cast(FormulaPlayer, self.role.top.model)
        if self.frame.follower is None or self.role.repeats:
            return shown
        alike = sum(each.name == self.model.name for role in (leader, *leader.followers) for each in role.variables)
        return [("follower", self.frame.follower), *shown] if alike > 1 else shown

    def names(self) -> list[str]:
        """The names under which prices and definitions are reported: ``time[s, a]``, or ``Red.cost``."""
        names = indexed_names(self.model.name, self.frame, self.subscripts, ", ")
        if not self.role.place:
            return names
        return [f"{player}.{name}" for player, name in zip(self.frame.members.names(self.players), names, strict=True)]

    @property
    def players(self) -> Ints:
        """The member that names each variable's player or leader."""
        assert self.frame.player is not None
        return self.frame.player

    @cached_property
    def keys(self) -> Keys:
        """To find a variable by its player and its `subscripts`."""
        return Keys([self.players, *self.subscripts], self.frame.size)


class _Reading(NamedTuple):
    """One way to read a name: as a variable of `family` whose key starts with `implied`, the player first.

    Among the variables of one leader and its followers, only the readings with the least `distance` count.
    """

    family: Family[Any]
    implied: list[Ints]
    distance: int

    @property
    def skipped(self) -> int:
        return len(self.implied) - 1

    @property
    def sets(self) -> list[str]:
        """The sets of the subscripts that must be written."""
        return self.family.sets[self.skipped :]


class Families:
    """All variables and then the prices, or else all definitions, numbered family by family.

    `noun` is what messages call one. `broken` are the names of those whose ``for`` fails.
    """

    def __init__(self, noun: str, roles: list[Role]) -> None:
        self.noun = noun
        self.roles = roles
        self.by_name: dict[str, list[Family[Any]]] = {}
        self.broken: set[str] = set()
        self.count = 0

    def add(self, model: M, place: Place, role: Role, frame: Frame, parents: Ints) -> Family[M]:
        """Add a family after the others."""
        family = Family(model, place, role, frame, parents, self.count)
        self.by_name.setdefault(model.name, []).append(family)
        self.count += frame.size
        return family

    def owners(self) -> Ints:
        """The member that names the player of each, by its number."""
        owners = np.zeros(self.count, dtype=np.int64)
        for family in (family for alike in self.by_name.values() for family in alike):
            owners[family.start : family.start + family.frame.size] = family.players
        return owners

    def is_own(self, node: syntax.Name, role: Role | None) -> bool:
        """Whether a name without a player fits one of the role, its leader, its followers or the game."""
        for family in self.by_name.get(node.name.text, ()):
            if not family.role.place or (role is not None and family.role.top is role.top):
                written = len(family.index_names)
                shortest = written - (family.role is role and family.role.leader is not None and family.role.repeats)
                if shortest <= len(node.subscripts) <= written:
                    return True
        return False

    def pick(
        self, node: syntax.Name, frame: Frame, role: Role | None, subscripts: Subscripts, only_own: str = ""
    ) -> tuple[Ints, Mask]:
        """The number that the node names in each row, and where it fell off the end of a set.

        `only_own` is why it may be no opponent's, if it may not.
        """
        if node.name.text in self.broken:
            raise Unavailable
        readings = self._qualified(node, frame, role) if node.owner else self._unqualified(node, frame, role)
        fitting = [reading for reading in readings if len(reading.sets) == len(node.subscripts)]
        if not fitting:
            cause = f"{code(node.name.text)} takes {count_of_indices(readings[0].sets)}"
            advice = "give one in brackets for each index that its 'for' brings, and write another player's as g.x"
            raise AlgebraError(f"{cause}, but has {len(node.subscripts) or 'none'} here: {advice}", node.start)
        variables, players = np.full(frame.size, NOWHERE), np.full(frame.size, NOWHERE)
        dropped = np.zeros(frame.size, dtype=bool)
        for family, implied, _ in _nearest(fitting):
            written = subscripts.for_keys(node.subscripts, family.subscripts[len(implied) - 1 :], frame)
            rows = family.keys.find([*implied, *written], frame.size)
            found = rows != NOWHERE
            who = "followers" if family.role.leader else "players"
            cause = f"several {who} have a {self.noun} {code(node.name.text)}: say whose, as in "
            frame.refuse(found & (variables != NOWHERE), cause + _example(family.role, node.name.text), node.start)
            variables[found] = family.start + rows[found]
            players[found] = implied[0][found]
            dropped |= any_nowhere(written, frame.size)
        dropped &= variables == NOWHERE
        missing = (variables == NOWHERE) & ~dropped
        if missing.any():
            raise self._missing(node, frame, int(missing.argmax()), fitting, subscripts)
        if only_own:
            frame.refuse((players != frame.player) & ~dropped, only_own, node.start)
        return variables, dropped

    def _unqualified(self, node: syntax.Name, frame: Frame, role: Role | None) -> list[_Reading]:
        families = self.by_name[node.name.text]
        own = [family for family in families if role is not None and family.role.top is role.top]
        if own and role is not None and frame.player is not None:
            readings = [_Reading(family, [frame.player], _distance(family, role)) for family in own]
            if role.repeats and frame.follower is not None:
                mine = [_Reading(family, [frame.player, frame.follower], 0) for family in own if family.role is role]
                return mine + readings
            return readings
        owners = list(dict.fromkeys(family.role.top for family in families))
        if len(owners) > 1 or owners[0].repeats:
            example = _example(owners[0], node.name.text)
            raise AlgebraError(f"say whose {code(node.name.text)} this is, as in {example}", node.start)
        player = frame.everywhere(owners[0].model.name)
        return [_Reading(family, [player], _distance(family)) for family in families]

    def _qualified(self, node: syntax.Name, frame: Frame, role: Role | None) -> list[_Reading]:
        assert node.owner is not None
        who = self.who(node.owner, frame, node.name.text)
        readings = []
        for family in self._families(node):
            follows = family.role.leader is not None and role is not None and family.role.top is role.top
            if follows and frame.player is not None and family.role.repeats:
                readings.append(_Reading(family, [frame.player, who], _NAMED))
            elif follows and frame.player is not None:
                named = who == frame.members.id(family.role.model.name)
                readings.append(_Reading(family, [np.where(named, frame.player, NOWHERE)], _NAMED))
            readings.append(_Reading(family, [family.role.top.named(who)], _distance(family)))
        return readings

    def who(self, owner: Token, frame: Frame, name: str) -> Ints:
        """The member that stands before the point of ``owner.name``, in each row."""
        if owner.kind == "name" and owner.text in frame.indices:
            return frame.indices[owner.text].ids
        self._require_owner(owner, frame, name)
        return frame.everywhere(owner.text)

    def group(self, token: Token) -> list[Role]:
        """The roles that the name before the brackets of ``Spot[g]`` stands for."""
        groups = [role for role in self.roles if role.repeats]
        named = [role for role in groups if role.model.name == token.text]
        if not named:
            advice = way_forward(token.text, [role.model.name for role in groups], "name a player that has a 'for'")
            raise AlgebraError(f"there is no group of players {code(token.text)}{advice}", token.position)
        return named

    def _families(self, node: syntax.Name) -> list[Family[Any]]:
        name = node.name.text
        families = self.by_name[name]
        if not families[0].role.place:
            raise AlgebraError(f"{code(name)} belongs to no player: write it with nothing before it", node.start)
        if node.group is not None:
            roles = self.group(node.group)
            families = [family for family in families if family.role in roles or family.role.top in roles]
            if not families:
                cause = f"{node.group.text} has no {self.noun} {code(name)}: add it, or name another group"
                raise AlgebraError(cause, node.name.position)
        return families

    def _require_owner(self, owner: Token, frame: Frame, name: str) -> None:
        """Require that what stands before the point, and is no index, names a player or a follower."""
        typed = owner.text
        columns = [ids for role in self.roles for ids in (role.ids, role.members) if ids is not None]
        names = {each for ids in columns for each in frame.members.names(ids)}
        if typed in names:
            return
        for role in self.roles:
            if role.model.name == typed:
                if not role.repeats:
                    return  # a follower of leaders of whom there are none yet
                cause = f"{code(typed)} stands for several: say which, as in {_example(role, name)}"
                raise AlgebraError(cause, owner.position)
        advice = way_forward(typed, [*names, *frame.indices], "name a player, or give the index a range in a sum")
        raise AlgebraError(f"there is no player or index {code(typed)}{advice}", owner.position)

    def _missing(
        self, node: syntax.Name, frame: Frame, row: int, readings: Sequence[_Reading], subscripts: Subscripts
    ) -> Fault:
        labels = frame.members.labels
        reading = next((each for each in readings if each.implied[0][row] != NOWHERE), readings[0])
        owner = labels[reading.implied[-1][row]]
        members = [labels[subscripts.members(each, frame)[row]] for each in node.subscripts]
        wanted = node.name.text + (f"[{', '.join(members)}]" if members else "")
        if not any(frame.members.id(owner) in role.ids for role in (*self.roles, reading.family.role)):
            cause = f"{code(owner)} is no player or follower, so it has no {code(wanted)}: range over the players' set"
            return Fault(cause, node.start, frame.at(row))
        noun = "market" if isinstance(reading.family.model, FormulaMarket) else self.noun
        advice = f"; widen the {noun}'s 'for', or leave this case out with a condition"
        for subscript, member, known in zip(
            node.subscripts, members, reading.family.subscripts[reading.skipped :], strict=True
        ):
            present = set(frame.members.names(known))
            if isinstance(subscript, syntax.Name) and subscript.name.kind == "quoted" and member not in present:
                advice = way_forward(member, present, advice[2:])
        return Fault(f"{owner} has no {noun} {code(wanted)}{advice}", node.start, frame.at(row), names_members=True)


def _distance(family: Family[Any], role: Role | None = None) -> int:
    """One's own variables come first, then a leader's, then its followers'."""
    if family.role is role:
        return 0
    return 2 if family.role.leader else 1


def _nearest(readings: Sequence[_Reading]) -> list[_Reading]:
    def is_nearest(reading: _Reading) -> bool:
        rivals = (each for each in readings if each.family.role.top is reading.family.role.top)
        return all(reading.distance <= each.distance or each.distance == _NAMED for each in rivals)

    return list(filter(is_nearest, readings))


def _example(role: Role, variable: str) -> str:
    """How to name a variable of this role or, if that is empty, its payoff."""
    name = quote(variable, indexed=True)
    if not role.repeats:
        return f"{quote(role.model.name, indexed=True)}.{name}"
    set_name = list(role.frame.indices.values())[-1].set
    owner = "g" if role.members is None else f"{quote(role.model.name, indexed=True)}[g]"
    term = f"{owner}.{name}" if variable else f"payoff({owner})"
    return f"sum(g in {quote(set_name, indexed=True) if set_name else '1..n'}: {term})"
