"""What each word of a formula refers to, found without expanding it, so that it works on unfinished games too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.tokens import Token
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.members import label
from zero_engine.formulas.subscripts import bare, quoted, word
from zero_engine.games import FormulaGame

Kind = Literal[
    "index", "number", "column", "variable", "definition", "set", "table", "player", "group", "member",
    "unclear", "unknown",
]  # fmt: skip
Scope = dict[str, str]
"""Each index with the name of its set."""


class Reference(NamedTuple):
    """The characters from `start` to `end` name something of this `kind`.

    A price counts as a definition. `targets` are the places of what may be meant. `within` is the set of a member.
    The targets are `guessed` if the player before the point has no such name, or does not exist yet.
    """

    kind: Kind
    name: str
    start: int
    end: int
    targets: tuple[Place, ...] = ()
    within: str = ""
    guessed: bool = False


class Declared(NamedTuple):
    """A variable, a definition, a market or a data column, with the sets of its subscripts."""

    place: Place
    sets: tuple[str, ...]


def _at(token: Token, kind: Kind, targets: Sequence[Place] = (), within: str = "") -> Reference:
    return Reference(kind, token.text, token.position, token.end, tuple(targets), within)


def column_as_set(place: Place) -> str:
    """A name for the members that a data column holds, which no real set can have."""
    return f"\n{place[1]}.{place[3]}"


class References:
    """The references of one game's formulas."""

    def __init__(self, game: FormulaGame) -> None:
        self.game = game
        self._shadowing = places.shadowing_names(game)
        self._links: set[tuple[str, str]] = set()
        self.tables = {table.name: table for table in game.tables}
        self.set_names = list(dict.fromkeys(key for table in game.tables for key in table.keys))
        self.columns: dict[str, list[Declared]] = {}
        for index, table in enumerate(game.tables):
            for at, name in enumerate(table.columns):
                if name not in table.keys:
                    self.columns.setdefault(name, []).append(Declared(("tables", index, "columns", at), table.keys))
        self._members: dict[str, set[str]] = {}
        self._scopes: dict[Place, Scope] = {}

    @cached_property
    def variables(self) -> dict[str, list[Declared]]:
        """The variables by name. A follower's subscripts start with the follower, if it has a ``for``."""
        return self._declared([(at, "variables") for at, _ in places.roles(self.game)])

    @cached_property
    def definitions(self) -> dict[str, list[Declared]]:
        """The definitions and the markets by name."""
        own = [(("players", index), "definitions") for index in range(len(self.game.players))]
        return self._declared([((), "definitions"), ((), "markets"), *own])

    def _declared(self, lists: Sequence[tuple[Place, str]]) -> dict[str, list[Declared]]:
        found: dict[str, list[Declared]] = {}
        for at, field in lists:
            outer = self.scope_at((*at[:2], "objective"))
            for index, part in enumerate(places.get_at(self.game, (*at, field))):
                place = (*at, field, index)
                sets = tuple(each for name, each in self.scope_at((*place, "name")).items() if name not in outer)
                found.setdefault(part.name, []).append(Declared(place, sets))
        return found

    def members(self, set_name: str) -> set[str]:
        """The members of a set."""
        if set_name not in self._members:
            having = [(table, table.columns.index(set_name)) for table in self.game.tables if set_name in table.keys]
            self._members[set_name] = {label(row[at]) for table, at in having for row in table.rows}
        return self._members[set_name]

    def tree(self, place: Place) -> syntax.Node | None:
        """The formula at `place`, or None if it is empty, a number, or cannot be read."""
        text = places.get_at(self.game, place)
        try:
            return places.parse(text, place, self._shadowing) if isinstance(text, str) and text.strip() else None
        except AlgebraError:
            return None

    def scope_at(self, place: Place) -> Scope:
        """The indices that the formula at `place` gets from each ``for`` around it."""
        scope: Scope = {}
        for at in places.enclosing_domains(place):
            if at not in self._scopes:
                domain = self.tree(at)
                self._scopes[at] = dict(scope)
                for part in domain.parts if isinstance(domain, syntax.Domain) else ():
                    self._scopes[at] = self._bound_by(part, self._scopes[at])
            scope = self._scopes[at]
        return scope

    def sets_of(self, source: str, width: int) -> tuple[str, ...]:
        """The set of each index that a range over `source` gives, or empty names where that is unknown."""
        if source in self.set_names and width == 1:
            return (source,)
        keys = self.tables[source].keys if source in self.tables else ()
        return keys if len(keys) == width else ("",) * width

    def _pattern(self, part: syntax.Range) -> list[tuple[syntax.Node, str]]:
        source = "" if isinstance(part.source, syntax.Interval) else part.source.text
        return list(zip(part.pattern, self.sets_of(source, len(part.pattern)), strict=True))

    def _bound_by(self, part: syntax.Node, scope: Scope) -> Scope:
        if not isinstance(part, syntax.Range):
            return scope
        return scope | {name: each for node, each in self._pattern(part) if (name := word(node)) and name not in scope}

    def at(self, place: Place) -> list[Reference] | None:
        """The references of the formula at `place`, or None if it has no tree."""
        tree = self.tree(place)
        return None if tree is None else list(self._walk(tree, self.scope_at(place), places.role_place(place)))

    def everywhere(self) -> list[Reference]:
        """The references of all formulas."""
        return [each for place in places.formula_places(self.game) for each in self.at(place) or ()]

    def matched_sets(self) -> set[tuple[str, str]]:
        """The pairs of sets of which a formula uses a member of one as a member of the other."""
        self.everywhere()
        return {link for link in self._links if all(link)}

    def _walk(self, node: syntax.Node, scope: Scope, role: Place) -> Iterator[Reference]:
        if isinstance(node, syntax.Name):
            yield from self._name(node, scope, role)
        elif isinstance(node, syntax.Payoff):
            yield from self._owner(node.owner, node.group, scope, "player")
        elif isinstance(node, syntax.Indicator | syntax.Conditional):
            yield from self._part(node.condition, scope, role)
            for branch in node.children()[1:]:
                yield from self._walk(branch, scope, role)
        elif isinstance(node, syntax.Domain | syntax.Sum):
            for part in node.parts if isinstance(node, syntax.Domain) else node.domain.parts:
                scope = self._bound_by(part, scope)
                yield from self._part(part, scope, role)
            if isinstance(node, syntax.Sum):
                yield from self._walk(node.body, scope, role)
        else:
            for child in node.children():
                yield from self._walk(child, scope, role)

    def _part(self, part: syntax.Range | syntax.Comparison, scope: Scope, role: Place) -> Iterator[Reference]:
        return self._range(part, scope, role) if isinstance(part, syntax.Range) else self._condition(part, scope, role)

    def _range(self, part: syntax.Range, scope: Scope, role: Place) -> Iterator[Reference]:
        for node, set_name in self._pattern(part):
            yield from self._member(node, set_name, scope, role)
        if isinstance(part.source, syntax.Interval):
            yield from self._walk(part.source, scope, role)
        elif part.source.text in self.set_names and (len(part.pattern) == 1 or part.source.text not in self.tables):
            yield _at(part.source, "set")
        else:
            yield _at(part.source, "table" if part.source.text in self.tables else "unknown")

    def _condition(self, condition: syntax.Comparison, scope: Scope, role: Place) -> Iterator[Reference]:
        for side, other in ((condition.left, condition.right), (condition.right, condition.left)):
            set_name = self._set_of(other, scope)
            is_number = quoted(side) in self.game.numbers
            is_amount = isinstance(side, syntax.Numeral) and set_name not in self.set_names
            yield from (
                self._walk(side, scope, role) if is_number or is_amount else self._member(side, set_name, scope, role)
            )

    def _set_of(self, node: syntax.Node, scope: Scope) -> str:
        """The set, or the data column, whose members the node stands for."""
        node = bare(node)
        if isinstance(node, syntax.Addition):
            return next((scope[name] for term in node.children() if (name := word(term)) in scope and name), "")
        if isinstance(node, syntax.Name) and (columns := self._columns(node, scope)):
            return column_as_set(columns[0].place)
        return scope.get(word(node) or "", "")

    def _member(self, node: syntax.Node, set_name: str, scope: Scope, role: Place) -> Iterator[Reference]:
        """A node that stands for a member of `set_name`."""
        node = bare(node)
        if (text := quoted(node)) is not None:
            yield Reference("member", text, node.start, node.end, within=set_name)
        elif isinstance(node, syntax.Numeral):
            yield Reference("member", label(node.value), node.start, node.end, within=set_name)
        elif isinstance(node, syntax.Name) and word(node) in scope:
            self._links.add((scope[node.name.text], set_name))
            yield _at(node.name, "index")
        else:
            self._links.add((self._set_of(node, scope), set_name))
            yield from self._walk(node, scope, role)

    def _columns(self, node: syntax.Name, scope: Scope) -> list[Declared]:
        """The data columns that fit the node."""
        fitting = [each for each in self.columns.get(node.name.text, ()) if len(each.sets) == len(node.subscripts)]
        if node.owner is None:
            return fitting
        table = "" if node.group or (node.owner.kind == "name" and node.owner.text in scope) else node.owner.text
        return [each for each in fitting if places.get_at(self.game, each.place[:2]).name == table]

    def _name(self, node: syntax.Name, scope: Scope, role: Place) -> Iterator[Reference]:
        name, owner = node.name.text, node.owner
        columns = self._columns(node, scope)
        variables = self.definitions.get(name) or self.variables.get(name, [])
        own = [each for each in variables if each.place[0] != "players" or (role and each.place[:2] == role[:2])]
        is_own = owner is None and any(self._fits(each, node, role) for each in own)
        is_index = word(node) in scope
        is_number = node.alone and name in self.game.numbers
        kind: Kind
        meant: list[Declared]
        guessed = False
        if is_index + is_number + len(columns) + is_own > 1:
            kind, meant = "unclear", []
        elif is_index or is_number:
            kind, meant = "index" if is_index else "number", []
        elif columns:
            kind, meant = "column", columns
        elif variables:
            kind = "definition" if name in self.definitions else "variable"
            meant = self._of_owner(node, variables, scope) if owner else self._nearest(own or variables, node, role)
            guessed = not meant and owner is not None and owner.text not in scope
            meant = meant or variables
        else:
            meant = self.columns.get(name, [])  # the right column with the wrong number of indices
            kind = "column" if meant else "number" if name in self.game.numbers else "unknown"
        if owner is not None:
            yield from self._owner(owner, node.group, scope, "table" if kind == "column" else "player")
        yield _at(node.name, kind, [each.place for each in meant])._replace(guessed=guessed)
        sets = ("",) * len(node.subscripts) + (meant[0].sets if meant else ())
        for subscript, set_name in zip(node.subscripts, sets[len(sets) - len(node.subscripts) :], strict=True):
            yield from self._member(subscript, set_name, scope, role)

    def _owner(self, owner: Token, group: Token | None, scope: Scope, otherwise: Kind) -> Iterator[Reference]:
        if group is not None:
            named = [at for at, role in places.roles(self.game) if role.name == group.text and role.over.strip()]
            yield _at(group, "group" if named else "unknown", named)
        yield _at(owner, "index" if owner.kind == "name" and owner.text in scope else otherwise)

    def _fits(self, variable: Declared, node: syntax.Name, role: Place) -> bool:
        is_follower = len(role) > 2 and variable.place[:4] == role and places.get_at(self.game, role).over.strip()
        return len(variable.sets) - bool(is_follower) <= len(node.subscripts) <= len(variable.sets)

    def _nearest(self, variables: list[Declared], node: syntax.Name, role: Place) -> list[Declared]:
        """Of the variables that fit, one's own come first, then a leader's, then its followers'."""
        fitting = [each for each in variables if self._fits(each, node, role)] or variables
        own = [each for each in fitting if places.role_place(each.place) == role]
        return own or [each for each in fitting if "followers" not in each.place] or fitting

    def _of_owner(self, node: syntax.Name, variables: list[Declared], scope: Scope) -> list[Declared]:
        """The variables of those whom `owner` may stand for. None where that cannot be told."""
        owner = node.owner
        assert owner is not None
        is_index = owner.kind == "name" and owner.text in scope
        named = self.members(scope[owner.text]) if is_index else {owner.text}
        meant: list[Declared] = []
        for role, model in places.roles(self.game):
            inside = [each for each in variables if each.place[: len(role)] == role]
            if inside and named & self.names_of(role) and (node.group is None or node.group.text == model.name):
                meant += self._nearest(inside, node, role)
                self._links.add((scope[owner.text] if is_index else "", self.set_of_role(role)))
        return meant

    def set_of_role(self, role: Place) -> str:
        """The set whose members name a player or follower with a ``for``."""
        own = self.scope_at((*role, "objective"))
        outer = self.scope_at((*role, "over"))
        return next((each for name, each in own.items() if name not in outer), "")

    def names_of(self, role: Place) -> set[str]:
        """The names that the expanded players or followers of a role may have."""
        model = places.get_at(self.game, role)
        return self.members(self.set_of_role(role)) if model.over.strip() else {model.name}
