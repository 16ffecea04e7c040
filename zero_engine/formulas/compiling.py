"""From a formula game to arrays of terms. Every formula is tried, so that all errors are known at once."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.context import Abandoned, Context
from zero_engine.formulas.declaring import Declaring, expand_for
from zero_engine.formulas.errors import NotPlain, code, way_forward
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Ints
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.markets import numeraire_of
from zero_engine.formulas.modes import Mode
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.switches import Case, cases
from zero_engine.formulas.variables import Family, Role
from zero_engine.games import FormulaGame, FormulaMarket
from zero_engine.games.base import INFINITE
from zero_engine.games.parts import Relation, Sense
from zero_engine.runs.clock import Clock

if TYPE_CHECKING:
    from zero_engine.formulas.reporting import Report

_LARGE_GROUP = 200
_AMONG_LEADERS = "an opponent's variable cannot stand here: leaders meet only in their own objectives"


@dataclass(eq=False)
class Rows:
    """A case of a constraint, or a market, in each row of `frame`, which belongs to the role's row ``parents[k]``."""

    name: str
    place: Place
    role: Role | None
    frame: Frame
    parents: Ints
    case: Case


@dataclass
class Goal:
    """An objective as it is written, with a polynomial for each row of its role."""

    sense: Sense
    value: Polynomials


class Compilation:
    """The arrays of a game, or its `errors`. With `only`, no other bound, constraint or objective is worked out.

    The `mode` is the plain one if that holds the game. `rows` have their left side less their right, and `markets`
    their supply less their demand. Raises `Interrupted` when the clock ends.
    """

    def __init__(self, game: FormulaGame, only: Place | None = None, clock: Clock | None = None) -> None:
        self.context = Context(game, only, clock or Clock())
        self.errors = self.context.errors
        self.mode = Mode(self.context, Budget(self.context.clock))
        self.goals: dict[Role, Goal] = {}
        self.rows: dict[Rows, Polynomials] = {}
        self.markets: dict[Rows, Polynomials] = {}
        self.numeraires: set[int] = set()
        """The columns of the prices that are 1."""
        self.report: Report | None = None
        try:
            with np.errstate(all="ignore"):  # every result is checked for being finite
                self._compile()
        except Abandoned:
            return
        self._parse_the_rest()

    def _compile(self) -> None:
        context = self.context
        Declaring(self.mode).all()
        declared = copy.copy(self.mode.budget)
        takes_as_given = [role for role in context.roles if getattr(role.model, "takes_as_given", ())]
        for role in takes_as_given:
            self._check_given(role)
        try:
            if (takes_as_given or context.game.markets) and not context.has_followers:
                raise NotPlain("")
            self._try_one_of_each()
            self._formulas()
        except NotPlain:
            from zero_engine.formulas.nodes import Nodes  # loads SciPy

            self.mode = Nodes(context, copy.copy(declared))
            self._formulas()
        if context.definitions:
            from zero_engine.formulas.reporting import Report

            self.report = Report(context, declared, self.goals)

    def _try_one_of_each(self) -> None:
        """Raise `NotPlain` before a large group's products are multiplied out, if one member's objective does."""
        for role in () if self.context.has_followers else self.context.roles:
            place = (*role.place, "objective")
            if role.frame.size >= _LARGE_GROUP and self.context.wants(place):
                with self.context.reporting(place, role.frame):
                    goal = cast(syntax.Goal, self.context.tree(place))
                    Evaluator(self.mode, place, role, 2).value(goal.body, role.frame.take(np.arange(1)))

    def _formulas(self) -> None:
        self.goals.clear()
        self.rows.clear()
        for role in self.context.roles:
            self._objective(role)
            for index, constraint in enumerate(role.model.constraints):
                self._constraint(constraint.name, (*role.place, "constraints", index), role)
        for index, constraint in enumerate(self.context.game.shared):
            self._constraint(constraint.name, ("shared", index), None)
        for prices in self.context.prices:
            self._market(prices)

    def _parse_the_rest(self) -> None:
        """A formula that was passed over, because another fails, can still be read."""
        context = self.context
        for place in places.formula_places(context.game) if self.errors else ():
            text = places.get_at(context.game, place)
            optional = place[-1] in ("over", *places.NUMBER_FIELDS) and not (isinstance(text, str) and text.strip())
            if place not in context.failed and not optional and context.wants(place):
                with context.reporting(place):
                    context.tree(place)

    def _check_given(self, role: Role) -> None:
        context = self.context
        for index, name in enumerate(places.get_at(context.game, (*role.place, "takes_as_given"))):
            if name in context.price_names:
                continue  # everyone takes a price as given
            if name not in context.definition_names:
                advice = way_forward(name, context.definition_names, "add a definition of that name, or remove it here")
                cause = f"there is no definition {code(name)}{advice}"
            elif context.has_followers:
                cause = "in a game with followers only prices can be taken as given: make it a market, or remove it"
            else:
                continue
            context.report(context.error(cause, (*role.place, "takes_as_given", index)))

    def _objective(self, role: Role) -> None:
        place = (*role.place, "objective")
        if not self.context.wants(place):
            return
        with self.context.reporting(place, role.frame):
            goal = cast(syntax.Goal, self.context.tree(place))
            evaluator = Evaluator(self.mode, place, role, 2, _AMONG_LEADERS if role.leader else "")
            value = self._kept(evaluator.value(goal.body, role.frame), role.frame)
            self.goals[role] = Goal(cast(Sense, goal.sense), value)

    def _constraint(self, name: str, part: Place, role: Role | None) -> None:
        context, place = self.context, (*part, "formula")
        if not context.wants(part):
            return
        frame = None
        with context.reporting((*part, "over")):
            expanded, parents = expand_for(self.mode, part, role.frame if role else context.whole, role)
            self.mode.budget.keep_parts(expanded.size)
            frame = expanded
        if frame is None:
            return
        with context.reporting(place, frame):
            if role is None and context.has_followers:
                raise AlgebraError("a game with followers has no shared constraints: delete this, or the followers")
            tree = context.tree(place)
            evaluator = Evaluator(self.mode, place, role, 1, _AMONG_LEADERS if context.has_followers else "")
            for case, sides in cases(tree, evaluator, frame):
                no_limit = {"<=": -np.inf, ">=": np.inf, "=": None}[case.relation]
                self.rows[Rows(name, part, role, frame, parents, case)] = self._kept(sides, frame, no_limit)

    def _market(self, prices: Family[FormulaMarket]) -> None:
        context, place = self.context, (*prices.place, "formula")
        if not context.wants(prices.place):
            return
        with context.reporting((*prices.place, "numeraire")):
            self.numeraires.update(numeraire_of(prices, context))
        with context.reporting(place, prices.frame):
            tree = cast(syntax.Comparison, context.tree(place))
            if tree.relation.kind == "<=":
                tree = syntax.Comparison(tree.start, tree.end, tree.right, tree.relation._replace(kind=">="), tree.left)
            spare = Evaluator(self.mode, place, None, 1).difference(tree, prices.frame)
            case = Case(tree, cast(Relation, tree.relation.kind))
            rows = Rows(prices.model.name, prices.place, None, prices.frame, prices.parents, case)
            self.markets[rows] = self._kept(spare, prices.frame)

    def _kept(self, value: Polynomials, frame: Frame, no_limit: float | None = None) -> Polynomials:
        """The polynomials as the game will hold them. A constant may be infinite only as `no_limit`."""
        value = value.merged()
        self.mode.budget.keep_terms(value.count)
        wrong = ~(np.abs(value.constant) < INFINITE) & (value.constant != no_limit)
        for terms in value.terms.values():
            wrong[terms.rows[~(np.abs(terms.values) < INFINITE)]] = True
        frame.refuse(wrong, "this gives a number of 1e20 or more: check the data, or use larger units", 0)
        return value
