"""Each player's constraints at an outcome: use, limit, slack and price."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.explaining.prices import Pricing
from zero_engine.explaining.reading import Reading
from zero_engine.formulas.assembly import Layout
from zero_engine.formulas.at_point import FormulasAt
from zero_engine.formulas.compiling import Rows
from zero_engine.formulas.errors import HoldsVariable
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.games import Country, EnergyGame, IntegerGame
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.games.parts import Relation
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import graph_inputs
from zero_engine.runs.results import ConstraintResult, Outcome
from zero_engine.tolerances.judge import FEASIBILITY, LAST_PLACES, ROUND_OFF

_MIRRORED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}


class _Row(NamedTuple):
    name: str
    relation: Relation
    rhs: float
    follower: str = ""
    shared: bool = False


class Slacks:
    """The rows of a game in the model's order: each player's, then its followers', and at the end the shared ones."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._rows: list[_Row] = []
        self._of_player: list[list[int]] = []
        model = reading.model
        for player in model.players:
            start = len(self._rows)
            for role in (player, *getattr(player, "followers", ())):
                follower = "" if role is player else role.name
                self._rows += [_Row(c.name, c.relation, getattr(c, "rhs", 0.0), follower) for c in role.constraints]
            self._of_player.append(list(range(start, len(self._rows))))
        for number, each in enumerate(getattr(model, "shared", ())):
            for player_index in self._bound_by(number):
                self._of_player[player_index].append(len(self._rows))
            self._rows.append(_Row(each.name, each.relation, getattr(each, "rhs", 0.0), shared=True))

    def _bound_by(self, shared: int) -> list[int]:
        model = self._reading.model
        if not isinstance(model, IntegerGame):
            return [index for index, binds in enumerate(self._reading.graph_game.binding) if binds[shared]]
        names = set(model.shared[shared].bound_players)
        return [index for index, player in enumerate(model.players) if player.name in names]

    def outcome(self, outcome: Outcome) -> Outcome:
        """The outcome with each player's `constraints`."""
        belief = self._reading.belief(outcome)
        lists = self.at(belief) if self._rows else [()] * len(outcome.players)
        pairs = zip(outcome.players, lists, strict=True)
        players = tuple(player.model_copy(update={"constraints": rows}) for player, rows in pairs)
        return outcome.model_copy(update={"players": players})

    def at(self, belief: Belief) -> list[tuple[ConstraintResult, ...]]:
        """For each player its rows, the binding ones first. The case of an ``if`` that does not apply is left out."""
        left, right = self._sides(belief)
        signs = np.array([-1.0 if row.relation == ">=" else 1.0 for row in self._rows])
        equations = np.array([row.relation == "=" for row in self._rows])
        slacks = np.where(equations, -np.abs(right - left), signs * (right - left))
        slacks[np.abs(slacks) <= self._room(belief)] = 0.0
        pricing = Pricing(self._reading, belief, signs, equations)
        lists = []
        for player, numbers in enumerate(self._of_player):
            self._reading.clock.check()
            kept = [number for number in numbers if np.isfinite(slacks[number])]
            prices = pricing.prices(player, kept, slacks[kept]) if kept else []
            rows = [self._result(k, left[k], right[k], slacks[k], price) for k, price in zip(kept, prices, strict=True)]
            if isinstance(game := self._reading.game, EnergyGame):
                rows = list(_in_countrys_terms(game.countries[player], rows))
            lists.append(tuple(sorted(rows, key=lambda row: row.slack > 0)))
        return lists

    def _result(self, number: int, left: float, right: float, slack: float, price: float | None) -> ConstraintResult:
        name, relation, _, follower, shared = self._rows[number]
        if self._limit_comes_first[number]:
            left, right = right, left
            relation = _MIRRORED[relation]
            if relation == "=" and price is not None:
                price = 0.0 - price
        return ConstraintResult(
            name=name,
            used=(left if slack else right) + 0.0,
            relation=relation,
            limit=right + 0.0,
            slack=slack + 0.0,
            price=price,
            shared=shared,
            follower=follower,
        )

    def _sides(self, belief: Belief) -> Vector:
        """In two rows, the expected left and right side of each constraint as it was typed."""
        reading = self._reading
        mean = graph_inputs(belief.mean, belief.prices)
        if reading.layout is None:
            right = np.array([row.rhs for row in self._rows])
            return np.array([reading.statement.excesses.at(np.append(mean, 1.0)).values[: len(right)] + right, right])
        has_cases = any(rows.case.label for rows in reading.layout.constraints)
        draws = reading.draws(belief) if has_cases or isinstance(reading.model, NonlinearGame) else [(1.0, mean)]
        return cast(Vector, sum(weight * _typed_sides(reading.layout, point) for weight, point in draws))

    def _room(self, belief: Belief) -> Vector:
        """The slack that is only round-off, as in the certificate's rule for rows."""
        reading = self._reading
        if isinstance(reading.model, NonlinearGame):
            likeliest = np.concatenate([each.points[0] for each in belief.profile])
            return reading.graph_game.constraints.rows.at(graph_inputs(likeliest, belief.prices))[1]
        statement = reading.statement
        point = statement.point(belief.mean, belief.prices)
        continuous = np.zeros(len(point))
        continuous[: statement.size] = [variable.kind == "continuous" for variable in statement.variables]
        sizes = statement.excesses.at(point).sizes
        products = (point * continuous)[statement.excesses.firsts]
        inexact = statement.excesses.with_products(products).sizes
        room = FEASIBILITY * np.minimum(sizes, 1.0) + ROUND_OFF * inexact + LAST_PLACES * sizes
        return room[: len(self._rows)]

    @cached_property
    def _limit_comes_first(self) -> list[bool]:
        """For each row, whether it is typed like ``budget >= spending``."""
        layout = self._reading.layout
        if layout is None:
            return [False] * len(self._rows)
        formulas = FormulasAt(layout, np.ones(len(layout.inputs)))
        mirrored = {}
        for rows in layout.constraints:
            evaluator = formulas.evaluator((*rows.place, "formula"), rows.role)
            frame = rows.frame.take(np.flatnonzero(formulas.case(rows).apply))
            left, right = (_varies(evaluator, side, frame) for side in rows.case.comparison.children())
            mirrored[rows] = right and not left
        return [mirrored[cast(Rows, run.part)] for run in layout.rows for _ in run.rows]


def _in_countrys_terms(country: Country, rows: list[ConstraintResult]) -> Iterator[ConstraintResult]:
    """The limits that were entered for a country, from the rows of the leader that it stands for."""
    for row in rows:
        if row.name == "price limit":
            yield row.replace(used=row.used + country.demand_intercept, limit=country.price_limit)
        elif row.name == "export limit":
            yield row.replace(used=0.0 - row.used, relation="<=", limit=country.export_limit)
        elif row.name == "import limit":
            yield row


@np.errstate(all="ignore")
def _varies(evaluator: Evaluator, node: syntax.Node, frame: Frame) -> bool:
    try:
        evaluator.numbers(node, frame)
    except HoldsVariable:
        return True
    return False


@np.errstate(all="ignore")
def _typed_sides(layout: Layout, point: Vector) -> Vector:
    formulas = FormulasAt(layout, point)
    sides = {}
    for rows in layout.constraints:
        applying = np.flatnonzero(formulas.case(rows).apply)
        evaluator = formulas.evaluator((*rows.place, "formula"), rows.role)
        frame = rows.frame.take(applying)
        sides[rows] = np.full((2, rows.frame.size), np.nan)
        sides[rows][:, applying] = [evaluator.value(side, frame).constant for side in rows.case.comparison.children()]
    return np.hstack([sides[cast(Rows, run.part)][:, list(run.rows)] for run in layout.rows])
