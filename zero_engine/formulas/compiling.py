"""From a formula game to arrays of terms. Every formula is tried, so that all errors are known at once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.errors import GameError, Place
from zero_engine.formulas import places
from zero_engine.formulas.data import Data
from zero_engine.formulas.errors import Fault, FormulaError, TooLarge, Unavailable, code, indices_in_words
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Floats, Ints, Keys
from zero_engine.formulas.limits import OWNER_PARTS, Budget
from zero_engine.formulas.polynomials import Polynomials, whole_if_near
from zero_engine.formulas.variables import Family, Role, Variables
from zero_engine.games import FormulaConstraint, FormulaFollower, FormulaGame, FormulaVariable, Variable
from zero_engine.games.base import INFINITE
from zero_engine.games.parts import Relation, Sense
from zero_engine.runs.clock import Clock

_OWN_CONSTRAINT = "a player's own constraint cannot hold an opponent's variable: write it under Shared constraints"
_AMONG_LEADERS = "an opponent's variable cannot stand here: leaders meet only in their own objectives"


@dataclass
class Rows:
    """A constraint as it is written: ``sides relation 0`` for each row of `frame`, of the role's row ``parents[k]``."""

    name: str
    place: Place
    role: Role | None
    frame: Frame
    parents: Ints
    relation: Relation
    sides: Polynomials


@dataclass
class Goal:
    """An objective as it is written, with a polynomial for each row of its role."""

    sense: Sense
    value: Polynomials


class _Abandoned(Exception):
    """A limit was passed, so nothing more is tried."""


class Compilation:
    """The arrays of a game, or its `errors`. With `only`, no other bound, constraint or objective is worked out.

    Raises `Interrupted` when the clock ends.
    """

    def __init__(self, game: FormulaGame, only: Place | None = None, clock: Clock | None = None) -> None:
        self.game = game
        self.clock = clock or Clock()
        self.data = Data(game)
        self.variables = Variables()
        self.rows: list[Rows] = []
        self.goals: dict[Role, Goal] = {}
        self.trees: dict[Place, syntax.Node] = {}
        """The objectives and the constraints, as they were parsed."""
        self.errors = list(self.data.errors)
        self.has_followers = any(player.followers for player in game.players)
        self._only = only
        self._budget = Budget(self.clock)
        self._whole = Frame(self.data.members, 1, {})
        self._declaring = {variable.name for _, role in places.roles(game) for variable in role.variables}
        try:
            with np.errstate(all="ignore"):  # every result is checked for being finite
                self._compile()
        except _Abandoned:
            return
        self._parse_the_rest()

    def _compile(self) -> None:
        for index, player in enumerate(self.game.players):
            leader = self._role(player, ("players", index), None)
            for number, follower in enumerate(player.followers):
                if leader is None:
                    self.variables.broken.update(variable.name for variable in follower.variables)
                else:
                    self._role(follower, ("players", index, "followers", number), leader)
        for role in self.variables.roles:
            for index, variable in enumerate(role.model.variables):
                self._declare(variable, (*role.place, "variables", index), role)
        for family in self.variables.families:
            self._bound(family)
        for role in self.variables.roles:
            self._objective(role)
            for index, constraint in enumerate(role.model.constraints):
                self._constraint(constraint, (*role.place, "constraints", index), role)
        for index, constraint in enumerate(self.game.shared):
            self._constraint(constraint, ("shared", index), None)

    def _parse_the_rest(self) -> None:
        """A formula that was passed over, because another fails, can still be read."""
        failed = {error.place for error in self.errors}
        for place in places.formula_places(self.game) if failed else ():
            text = places.get_at(self.game, place)
            optional = place[-1] in ("over", "lower", "upper") and not (isinstance(text, str) and text.strip())
            if place not in failed and not optional and self._wanted(place):
                with self._reporting(place, None):
                    self._parse(text, place[-1])

    def _parse(self, text: str, field: str | int) -> syntax.Node:
        return places.parse(text, field, self.clock.check)

    def _wanted(self, place: Place) -> bool:
        return self._only in (None, place)

    @contextmanager
    def _reporting(self, place: Place, frame: Frame | None) -> Iterator[None]:
        """Record what goes wrong in the formula at `place`. The indices of `frame` are its own, and not a sum's."""
        self.clock.check()
        try:
            yield
        except Unavailable:
            pass
        except AlgebraError as error:
            where, cause = places.title(self.game, place), error.cause
            indices = error.indices if isinstance(error, Fault) else ()
            inner = isinstance(error, Fault) and not error.names_members
            shown = tuple(each for each in indices if inner or frame is None or each[0] in frame.indices)
            if shown:
                where += f", for {indices_in_words(shown)}"
            self.errors.append(FormulaError(cause, place, where, error.position, indices))
            if isinstance(error, TooLarge):
                raise _Abandoned from None

    def _evaluator(self, text: str, role: Role | None, degree: int = 0, only_own: str = "") -> Evaluator:
        return Evaluator(self.data, self.variables, self._budget, text, role, degree, only_own)

    def _domain(self, text: str, outer: Frame, role: Role | None) -> tuple[Frame, Ints]:
        if not text.strip():
            return outer, np.arange(outer.size)
        domain = cast(syntax.Domain, self._parse(text, "over"))
        self._refuse_variables(domain, outer)
        return self._evaluator(text, role).domains.expand(domain, outer)

    def _refuse_variables(self, domain: syntax.Domain, outer: Frame) -> None:
        """A ``for`` is worked out before all variables are known, so it cannot tell them from unknown names itself."""
        ranges = [node for node in syntax.walk(domain) if isinstance(node, syntax.Range)]
        indices = {node.name.text for each in ranges for node in each.pattern if isinstance(node, syntax.Name)}
        variables = self._declaring.difference(indices, outer.indices, self.data.numbers, self.data.columns)
        for node in syntax.walk(domain):
            if isinstance(node, syntax.Name) and node.name.kind == "name" and node.name.text in variables:
                cause = f"{code(node.name.text)} is a variable, but a condition compares only members and data"
                raise AlgebraError(f"{cause}: say what depends on it in a constraint", node.start)

    def _role(self, model: FormulaFollower, place: Place, leader: Role | None) -> Role | None:
        outer = leader.frame if leader else self._whole
        with self._reporting((*place, "over"), None):
            frame, parents = self._domain(model.over, outer, leader)
            new = [index for name, index in frame.indices.items() if name not in outer.indices]
            if model.over.strip() and len(new) != 1:
                cause = f"each is named after one member, so this needs one new index, not {len(new)}"
                raise AlgebraError(f"{cause}: write it as in f in firm")
            self._budget.keep_parts(OWNER_PARTS * frame.size)
            ids = new[0].ids if new else frame.everywhere(model.name)
            frame = replace(frame, follower=ids) if leader else replace(frame, player=ids)
            role = Role(model, place, frame, parents, leader)
            self._require_new_names(role)
            self.variables.roles.append(role)
            return role
        self.variables.broken.update(variable.name for variable in model.variables)
        return None

    def _require_new_names(self, role: Role) -> None:
        peers = [*(other for other in self.variables.roles if other.leader is role.leader), role]
        ids = np.concatenate([peer.ids for peer in peers])
        repeated = Keys([np.concatenate([peer.parents for peer in peers]), ids], len(ids)).repeated()
        if len(repeated):
            name = self.data.members.labels[ids[repeated[0]]]
            who = "followers" if role.leader else "players"
            raise AlgebraError(f"two {who} would be called {code(name)}: rename one, or leave it out with a condition")

    def _declare(self, variable: FormulaVariable, place: Place, role: Role) -> None:
        with self._reporting((*place, "over"), None):
            frame, parents = self._domain(variable.over, role.frame, role)
            self._budget.keep_parts(frame.size)
            self.variables.add(Family(variable, place, role, frame, parents, self.variables.count))
            if role.leader and variable.kind != "continuous":
                cause = "a follower's variables must be continuous: change the kind, or give the variable to the leader"
                self.errors.append(FormulaError(cause, (*place, "kind"), places.title(self.game, place)))
            return
        self.variables.broken.add(variable.name)

    def _bound(self, family: Family) -> None:
        family.lower = self._side(family, "lower", 0.0)
        family.upper = self._side(family, "upper", 1.0 if family.model.kind == "binary" else np.inf)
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
            with self._reporting((*family.place, side), family.frame):
                raise Fault(f"{error.cause}: change the bound, or its data", 0, family.frame.at(row)) from None

    def _side(self, family: Family, side: str, default: float) -> Floats | None:
        written, frame = getattr(family.model, side), family.frame
        if not isinstance(written, str) or not written:
            return np.full(frame.size, default if written == "" else written)
        if self._only is None or self._only[:-1] == family.place:
            with self._reporting((*family.place, side), frame):
                values = self._evaluator(written, family.role).value(self._parse(written, side), frame).constant
                frame.refuse(np.isnan(values), "this has no value: check the data for infinite numbers", 0)
                values = np.where(np.abs(values) < INFINITE, values, values * np.inf) + 0.0
                return values if family.model.kind == "continuous" else whole_if_near(values) + 0.0
        return None

    def _objective(self, role: Role) -> None:
        place, text = (*role.place, "objective"), role.model.objective
        if not self._wanted(place):
            return
        with self._reporting(place, role.frame):
            goal = cast(syntax.Goal, self._parse(text, "objective"))
            self.trees[place] = goal
            evaluator = self._evaluator(text, role, 2, _AMONG_LEADERS if role.leader else "")
            value = self._kept(evaluator.value(goal.body, role.frame), role.frame)
            self.goals[role] = Goal(cast(Sense, goal.sense), value)

    def _constraint(self, constraint: FormulaConstraint, place: Place, role: Role | None) -> None:
        if self._only is not None and self._only[:-1] != place:
            return
        frame = None
        with self._reporting((*place, "over"), None):
            expanded, parents = self._domain(constraint.over, role.frame if role else self._whole, role)
            self._budget.keep_parts(expanded.size)
            frame = expanded
        if frame is None:
            return
        with self._reporting((*place, "formula"), frame):
            if role is None and self.has_followers:
                raise AlgebraError("a game with followers has no shared constraints: delete this, or the followers")
            tree = cast(syntax.Comparison, self._parse(constraint.formula, "formula"))
            self.trees[*place, "formula"] = tree
            only_own = "" if role is None else _AMONG_LEADERS if self.has_followers else _OWN_CONSTRAINT
            evaluator = self._evaluator(constraint.formula, role, 1, only_own)
            sides = evaluator.addition([(1, tree.left), (-1, tree.right)], frame)
            relation = cast(Relation, tree.relation.kind)
            no_limit = {"<=": -np.inf, ">=": np.inf, "=": None}[relation]
            sides = self._kept(sides, frame, no_limit)
            self.rows.append(Rows(constraint.name, place, role, frame, parents, relation, sides))

    def _kept(self, value: Polynomials, frame: Frame, no_limit: float | None = None) -> Polynomials:
        """The polynomials as the game will hold them. A constant may be infinite only as `no_limit`."""
        value = value.merged()
        self._budget.keep_terms(value.count)
        wrong = ~(np.abs(value.constant) < INFINITE) & (value.constant != no_limit)
        for terms in value.terms.values():
            wrong[terms.rows[~(np.abs(terms.values) < INFINITE)]] = True
        frame.refuse(wrong, "this gives a number of 1e20 or more: check the data, or use larger units", 0)
        return value
