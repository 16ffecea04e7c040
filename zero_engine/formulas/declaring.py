"""Declaring a game's players, followers, variables, prices and definitions, so that formulas can name them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.errors import GameError, Place
from zero_engine.formulas import places
from zero_engine.formulas.context import Context
from zero_engine.formulas.errors import Fault, code
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Floats, Ints, Keys
from zero_engine.formulas.limits import OWNER_PARTS
from zero_engine.formulas.modes import Mode
from zero_engine.formulas.polynomials import whole_if_near
from zero_engine.formulas.variables import Families, Family, M, Role
from zero_engine.games import FormulaDefinition, FormulaFollower, FormulaVariable, Variable
from zero_engine.games.base import INFINITE

_GAME = "the game"


def expand_for(mode: Mode, part: Place, outer: Frame, role: Role | None) -> tuple[Frame, Ints]:
    """The rows that the ``for`` of the part at this place makes of those of `outer`, and where each came from."""
    place = (*part, "over")
    if not places.get_at(mode.context.game, place).strip():
        return outer, np.arange(outer.size)
    domain = cast(syntax.Domain, mode.context.tree(place))
    _refuse_variables(mode.context, domain, outer)
    return Evaluator(mode, place, role).domains.expand(domain, outer)


def _refuse_variables(context: Context, domain: syntax.Domain, outer: Frame) -> None:
    ranges = [node for node in syntax.walk(domain) if isinstance(node, syntax.Range)]
    indices = {node.name.text for each in ranges for node in each.pattern if isinstance(node, syntax.Name)}
    variables = context.variable_names.difference(indices, outer.indices, context.data.numbers, context.data.columns)
    for node in syntax.walk(domain):
        if isinstance(node, syntax.Name) and node.name.kind == "name" and node.name.text in variables:
            cause = f"{code(node.name.text)} is a variable, but a condition compares only members and data"
            raise AlgebraError(f"{cause}: say what depends on it in a constraint", node.start)


class Declaring:
    """Fills the mode's context. A ``for`` may use the definitions that come before it."""

    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        self._context = mode.context

    def all(self) -> None:
        """Declare everything, and work out the bounds."""
        context, whole = self._context, self._context.whole
        frame = replace(whole, player=whole.everywhere(_GAME))
        game = Role(FormulaFollower.model_construct(name=_GAME), (), frame, np.zeros(1, dtype=np.int64))
        self._definitions(context.game.definitions, game)
        self._roles()
        for role in context.roles:
            self._definitions(getattr(role.model, "definitions", ()), role)
        for role in context.roles:
            for index, variable in enumerate(role.model.variables):
                self._variable(variable, (*role.place, "variables", index), role)
        for index, market in enumerate(context.game.markets):
            if self._is_free(market.name, ("markets", index), context.columns):
                context.prices += self._family(context.columns, market, ("markets", index), game)
        for family in context.variables:
            self._bound(family)

    def _refuse(self, cause: str, place: Place) -> None:
        self._context.report(self._context.error(cause, place))

    def _roles(self) -> None:
        context = self._context
        players = [self._role(player, ("players", index), None) for index, player in enumerate(context.game.players)]
        _name_after_groups([role for role in players if role and role.repeats])
        for player, leader in zip(context.game.players, players, strict=True):
            if not self._admit(player, leader):
                leader = None
            for number, follower in enumerate(player.followers):
                self._admit(follower, leader and self._role(follower, (*leader.place, "followers", number), leader))

    def _role(self, model: FormulaFollower, place: Place, leader: Role | None) -> Role | None:
        outer = leader.frame if leader else self._context.whole
        with self._context.reporting((*place, "over")):
            frame, parents = expand_for(self._mode, place, outer, leader)
            new = [index for name, index in frame.indices.items() if name not in outer.indices]
            if model.over.strip() and len(new) != 1:
                cause = f"each is named after one member, so this needs one new index, not {len(new)}"
                raise AlgebraError(f"{cause}: write it as in f in firm")
            self._mode.budget.keep_parts(OWNER_PARTS * frame.size)
            ids = new[0].ids if new else frame.everywhere(model.name)
            frame = replace(frame, follower=ids) if leader else replace(frame, player=ids)
            return Role(model, place, frame, parents, leader)
        return None

    def _admit(self, model: FormulaFollower, role: Role | None) -> bool:
        """Add the role if it has one and its names are new. Else nothing that it owns can be used."""
        if role is not None:
            with self._context.reporting((*role.place, "over")):
                self._require_new_names(role)
                self._context.roles.append(role)
                return True
        self._context.columns.broken.update(variable.name for variable in model.variables)
        self._context.defined.broken.update(each.name for each in getattr(model, "definitions", ()))
        return False

    def _require_new_names(self, role: Role) -> None:
        peers = [*(other for other in self._context.roles if other.leader is role.leader), role]
        ids = np.concatenate([peer.ids for peer in peers])
        repeated = Keys([np.concatenate([peer.parents for peer in peers]), ids], len(ids)).repeated()
        if len(repeated):
            name = self._context.data.members.labels[ids[repeated[0]]]
            who = "followers" if role.leader else "players"
            raise AlgebraError(f"two {who} would be called {code(name)}: rename one, or leave it out with a condition")

    def _family(self, families: Families, model: M, place: Place, role: Role) -> list[Family[M]]:
        """The new family, or none if its ``for`` fails."""
        with self._context.reporting((*place, "over")):
            frame, parents = expand_for(self._mode, place, role.frame, role)
            self._mode.budget.keep_parts(frame.size)
            return [families.add(model, place, role, frame, parents)]
        families.broken.add(model.name)
        return []

    def _variable(self, variable: FormulaVariable, place: Place, role: Role) -> None:
        self._context.variables += self._family(self._context.columns, variable, place, role)
        if role.leader and variable.kind != "continuous":
            cause = "a follower's variables must be continuous: change the kind, or give the variable to the leader"
            self._refuse(cause, (*place, "kind"))

    def _definitions(self, definitions: Sequence[FormulaDefinition], role: Role) -> None:
        context = self._context
        for index, definition in enumerate(definitions):
            place = (*role.place, "definitions", index)
            if self._is_free(definition.name, place, context.defined):
                context.definitions += self._family(context.defined, definition, place, role)

    def _is_free(self, name: str, place: Place, families: Families) -> bool:
        """Whether a definition or a price may have this name. Only a column, with other indices, may have it too."""
        context = self._context
        taken = {"a named number": context.data.numbers, "a variable": context.variable_names}
        if place[0] == "players":
            taken["a price"] = context.price_names
            taken["a definition of the game"] = {each.name for each in context.game.definitions}
        for meaning, names in taken.items():
            if name in names:
                self._refuse(f"{code(name)} is already {meaning}: rename one of them", (*place, "name"))
                families.broken.add(name)
                return False
        return True

    def _bound(self, family: Family[FormulaVariable]) -> None:
        family.lower = self._side(family, "lower", 0.0)
        family.upper = self._side(family, "upper", 1.0 if family.model.kind == "binary" else np.inf)
        family.guesses = self._side(family, "start", np.nan)
        if family.guesses is not None and np.isinf(family.guesses).any():
            self._refuse("a start must be finite: give a number, or leave it empty", (*family.place, "start"))
        lower, upper = family.lower, family.upper
        if lower is None or upper is None:
            return
        wrong = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
        if family.model.kind == "binary":
            wrong |= ~np.isin(lower, (0, 1)) | ~np.isin(upper, (0, 1))
        if not wrong.any():
            return
        row = int(wrong.argmax())
        try:
            Variable(name=family.model.name, kind=family.model.kind, lower=lower[row], upper=upper[row])
        except GameError as error:
            crossed = lower[row] > upper[row] and np.isfinite(lower[row]) and family.model.upper != ""
            side = "upper" if crossed and not isinstance(family.model.lower, str) else error.place[-1]
            with self._context.reporting((*family.place, side), family.frame):
                raise Fault(f"{error.cause}: change the bound, or its data", 0, family.frame.at(row)) from None

    def _side(self, family: Family[FormulaVariable], side: str, default: float) -> Floats | None:
        written, frame = getattr(family.model, side), family.frame
        if not isinstance(written, str) or not written:
            return np.full(frame.size, default if written == "" else written)
        place = (*family.place, side)
        if self._context.wants(family.place):
            with self._context.reporting(place, frame):
                values = Evaluator(self._mode, place, family.role).value(self._context.tree(place), frame).constant
                frame.refuse(np.isnan(values), "this has no value: check the data for infinite numbers", 0)
                values = np.where(np.abs(values) < INFINITE, values, values * np.inf) + 0.0
                return values if family.model.kind == "continuous" else whole_if_near(values) + 0.0
        return None


def _name_after_groups(groups: Sequence[Role]) -> None:
    """Where two groups of players share a member, each of their players gets a name like ``Spot[A]``."""
    if len(groups) < 2:
        return
    members = groups[0].frame.members
    uses = np.bincount(np.concatenate([np.unique(group.ids) for group in groups]))
    for group in groups:
        if (uses[group.ids] > 1).any():
            group.members = group.ids
            ids = members.of_cells([f"{group.model.name}[{name}]" for name in members.names(group.ids)])
            group.frame = replace(group.frame, player=ids)
