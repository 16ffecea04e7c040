"""A payoff as the sum of its terms: those of the formula as typed, or else the kinds of term in the objective."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.explaining.reading import Reading
from zero_engine.explaining.records import PayoffTerm
from zero_engine.formulas import places
from zero_engine.formulas.assembly import Layout
from zero_engine.formulas.at_point import FormulasAt
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.statement import ONE, Statement


class _Part(NamedTuple):
    """A term's value for each of its items. One that is no sum has a single value, and no `over`."""

    text: str
    over: str
    items: list[str]
    values: Vector


def terms_of(reading: Reading, belief: Belief, player: int) -> tuple[PayoffTerm, ...]:
    """The terms of a player's expected payoff."""
    if reading.layout is None:
        return _stated_terms(reading, belief, player)
    parts: list[_Part] = []
    for weight, point in reading.draws(belief):
        drawn = [part._replace(values=weight * part.values) for part in _typed_parts(reading.layout, player, point)]
        if parts:
            drawn = [new._replace(values=new.values + old.values) for new, old in zip(drawn, parts, strict=True)]
        parts = drawn
    terms = []
    for text, over, items, values in parts:
        by_item = dict(zip(items, (values + 0.0).tolist(), strict=True)) if over else {}
        terms.append(PayoffTerm(text, float(values.sum()) + 0.0, over, by_item))
    return tuple(terms)


@np.errstate(all="ignore")
def _typed_parts(layout: Layout, player: int, point: Vector) -> list[_Part]:
    source = layout.players[player]
    place = (*source.role.place, "objective")
    goal = cast(syntax.Goal, layout.context.tree(place))
    evaluator = FormulasAt(layout, point).evaluator(place, source.role)
    text = places.get_at(layout.context.game, place)
    frame = source.role.frame.take(np.array([source.row]))
    parts = []
    for sign, node in _addends(goal.body):
        if isinstance(node, syntax.Sum) and node.function == "sum":
            over, items, inner = _items(evaluator, node, frame)
            for inner_sign, term in _addends(node.body, sign):
                values = inner_sign * evaluator.value(term, inner).constant
                parts.append(_Part(_excerpt(text, inner_sign, term), over, items, values))
        else:
            over, items, values = _product_by_item(evaluator, node, frame)
            parts.append(_Part(_excerpt(text, sign, node), over, items, sign * values))
    return parts


def _addends(node: syntax.Node, sign: int = 1) -> Iterator[tuple[int, syntax.Node]]:
    if isinstance(node, syntax.Group):
        yield from _addends(node.inner, sign)
    elif isinstance(node, syntax.Addition):
        for own_sign, term in node.terms:
            yield from _addends(term, sign * own_sign)
    else:
        yield sign, node


def _excerpt(text: str, sign: int, node: syntax.Node) -> str:
    return "− " * (sign < 0) + " ".join(text[node.start : node.end].split())


def _items(evaluator: Evaluator, node: syntax.Sum, frame: Frame) -> tuple[str, list[str], Frame]:
    """The sets that a sum runs over, the members in each of its rows, and the frame of those rows."""
    inner, _ = evaluator.domains.expand(node.domain, frame)
    indices = {name: index for name, index in inner.indices.items() if name not in frame.indices}
    members = [inner.members.names(index.ids) for index in indices.values()]
    over = ", ".join(index.set or name for name, index in indices.items())
    return over, [", ".join(row) for row in zip(*members, strict=True)], inner


def _product_by_item(evaluator: Evaluator, node: syntax.Node, frame: Frame) -> tuple[str, list[str], Vector]:
    """A term such as ``price * sum(...)`` by the items of its one sum. Any other term has one value."""
    factors = node.factors if isinstance(node, syntax.Multiplication) else []
    found = [each for sign, each in factors if sign == "*" and isinstance(each, syntax.Sum) and each.function == "sum"]
    if len(found) != 1 or not isinstance(node, syntax.Multiplication):
        return "", [], evaluator.value(node, frame).constant
    one = syntax.Numeral(found[0].start, found[0].end, 1.0, "1", "")
    rest = replace(node, factors=[(sign, one if each is found[0] else each) for sign, each in factors])
    over, items, inner = _items(evaluator, found[0], frame)
    values = evaluator.value(rest, frame).constant * evaluator.value(found[0].body, inner).constant
    return (over, items, values) if np.isfinite(values).all() else ("", [], evaluator.value(node, frame).constant)


def _stated_terms(reading: Reading, belief: Belief, player: int) -> tuple[PayoffTerm, ...]:
    statement = reading.statement
    _, payers, *columns = statement.payoffs
    firsts, seconds, coefficients = (column[payers == player] for column in columns)
    values = np.zeros(len(firsts))
    for weight, x in reading.draws(belief):
        point = np.append(x, 1.0)
        values += weight * coefficients * point[firsts] * point[seconds]
    kinds: dict[str, dict[str, float]] = {}
    for first, second, value in zip(firsts.tolist(), seconds.tolist(), values.tolist(), strict=True):
        items = kinds.setdefault(_kind(statement, player, first, second), {})
        item = statement.variables[first].name if statement.owners[first] == player else ""
        items[item] = items.get(item, 0.0) + value
    return tuple(
        PayoffTerm(kind, items[""]) if "" in items else PayoffTerm(kind, sum(items.values()), "Variable", items)
        for kind, items in sorted(kinds.items(), key=lambda entry: "" in entry[1])
    )


def _kind(statement: Statement, player: int, first: int, second: int) -> str:
    if first == ONE:
        return "Constant"
    if statement.owners[first] != player:
        return "The others' choices alone"
    if second == ONE:
        return "Linear terms"
    if second >= statement.size:
        return "Trade at market prices"
    partner = statement.owners[second]
    return "Own products" if partner == player else f"Interaction with {statement.players[partner].name}"
