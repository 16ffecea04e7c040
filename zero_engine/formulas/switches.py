"""The rows that a constraint stands for, which are several if it says ``if ... then ... else``."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.formulas.conditions import compared
from zero_engine.formulas.context import Context
from zero_engine.formulas.errors import HoldsVariable, NotPlain, Unavailable
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Floats
from zero_engine.formulas.polynomials import Polynomials, Terms
from zero_engine.games.parts import Relation

if TYPE_CHECKING:
    from zero_engine.formulas.nodes import Nodes


class Case(NamedTuple):
    """One side of a constraint: `comparison`, held with this `relation`, wherever `condition` has the truth `when`.

    `label` tells its rows from those of the constraint's other cases.
    """

    comparison: syntax.Comparison
    relation: Relation
    condition: syntax.Range | syntax.Comparison | None = None
    when: bool = True
    label: str = ""


def cases(tree: syntax.Node, evaluator: Evaluator, frame: Frame) -> Iterator[tuple[Case, Polynomials]]:
    """Each case with its left side less its right. That is 0 in the rows where the case has nothing to say."""
    if isinstance(tree, syntax.Comparison):
        yield Case(tree, cast(Relation, tree.relation.kind)), evaluator.difference(tree, frame)
        return
    assert isinstance(tree, syntax.Conditional)
    truth = _truth(tree.condition, evaluator, frame)
    untruth = truth.negated().plus(Polynomials.of_numbers(np.ones(frame.size)))
    for comparison, on, off in ((tree.then, truth, untruth), (tree.otherwise, untruth, truth)):
        if comparison is None:
            continue
        when = comparison is tree.then
        rows = np.flatnonzero((on.lengths > 0) | (on.constant > 0))
        body = evaluator.difference(comparison, frame.take(rows)).summed(rows, frame.size).merged()
        relation = cast(Relation, comparison.relation.kind)
        if not truth.degree:
            yield Case(comparison, relation, tree.condition, when), body
            continue
        _require_defined(body, evaluator)
        word = "then" if when else "else"
        sides: dict[Relation, str] = {"<=": f"{word}, at most", ">=": f"{word}, at least"}
        for side, label in sides.items() if relation == "=" else [(relation, word)]:
            excess = _switched(body if side == "<=" else body.negated(), on, off, evaluator, comparison, frame)
            yield Case(comparison, side, tree.condition, when, label), excess if side == "<=" else excess.negated()


def _truth(condition: syntax.Range | syntax.Comparison, evaluator: Evaluator, frame: Frame) -> Polynomials:
    """1 where the condition holds and else 0: a number, a binary variable, or 1 less that."""
    try:
        return Polynomials.of_numbers(evaluator.domains.holds(condition, frame).astype(float))
    except HoldsVariable:
        if not isinstance(condition, syntax.Comparison):
            raise
    context = evaluator.mode.context
    difference = evaluator.difference(condition, frame).merged()
    terms = difference.of_degree(1)
    kinds = [np.full(each.frame.size, each.model.kind == "binary") for each in context.variables]
    binaries = np.flatnonzero(np.concatenate([np.zeros(0, dtype=bool), *kinds]))
    if difference.lengths.max(initial=0) > 1 or not np.isin(terms.factors[0], binaries).all():
        cause = "the condition must compare one binary variable, as in on = 1, or only data"
        raise AlgebraError(f"{cause}: add a binary variable, and say what holds in each of its cases", condition.start)
    step = np.bincount(terms.rows, terms.values, frame.size)
    at_0, at_1 = (compared(difference.constant + x * step, condition).astype(float) for x in (0, 1))
    return Polynomials(at_0, {1: terms.with_values((at_1 - at_0)[terms.rows])}, np.zeros(frame.size, dtype=bool))


def _switched(
    excess: Polynomials, on: Polynomials, off: Polynomials, evaluator: Evaluator, node: syntax.Node, frame: Frame
) -> Polynomials:
    """What must be at most 0 if `excess` must be so where `on` is 1: ``excess - M·off``, or else ``on·excess``."""
    site = evaluator.site(node, frame)
    most = _largest(excess, evaluator.mode.context)
    switches = on.lengths > 0
    bounded = switches & (most > 0) & (most < np.inf)
    unbounded = switches & (most == np.inf)
    room = off.times(Polynomials.of_numbers(np.where(bounded, most, 0.0)), evaluator.operations.allow(site))
    value = excess.only(bounded | ~switches).plus(room.negated())
    if not unbounded.any():
        return value
    if evaluator.mode.degree > 1:
        cause = f"with followers, the bounds must limit how far {site.excerpt} can fail: give its variables bounds"
        raise NotPlain(cause, node.start)
    return value.plus(evaluator.mode.apply("*", [on.only(unbounded), excess.only(unbounded)], site))


def _largest(value: Polynomials, context: Context) -> Floats:
    """The most that each row can be within the variables' bounds. Prices and nodes have none."""
    lower, upper = [], []
    for family in context.variables:
        if family.lower is None or family.upper is None:
            raise Unavailable
        lower.append(family.lower)
        upper.append(family.upper)
    least, most = np.concatenate([*lower, [-np.inf]]), np.concatenate([*upper, [np.inf]])
    terms = value.of_degree(1)
    columns = np.minimum(terms.factors[0], len(least) - 1)
    ends = terms.values * np.where(terms.values > 0, most[columns], least[columns])
    total = value.constant + np.bincount(terms.rows, ends, len(value.constant))
    return np.where(value.constant == -np.inf, -np.inf, total)


def _require_defined(body: Polynomials, evaluator: Evaluator) -> None:
    """A point at which any row has no value is not feasible, so a case must have one even where it does not apply."""
    if evaluator.mode.degree > 1:
        return
    from zero_engine.formulas.nodes import forms_of  # loads SciPy
    from zero_engine.mathopt.expressions.operations import Op

    nodes = cast("Nodes", evaluator.mode)
    graph = nodes.graph(forms_of(body))
    used = graph.used_by(graph.outputs)[graph.inputs :]
    is_power = (graph.ops == Op.POWER) & ((graph.exponents < 0) | (graph.exponents % 1 != 0))
    risky = np.flatnonzero(used & (is_power | np.isin(graph.ops, (Op.LOG, Op.QUOTIENT))))
    for forms, chosen in ((graph.first, graph.ops != Op.QUOTIENT), (graph.second, graph.ops == Op.QUOTIENT)):
        which = risky[chosen[risky]]
        arguments = forms.take(which)
        terms = Terms(arguments.rows, (arguments.columns,), -arguments.values)
        least = -_largest(Polynomials(-arguments.constant, {1: terms}, np.zeros(len(which), bool)), nodes.context)
        for node in which[np.where(graph.exponents[which] > 0, least < 0, least <= 0)]:
            excerpt = nodes.site_of(graph.tags[node])[0].excerpt
            cause = f"{excerpt} must have a value in both cases, but the bounds do not show that it has"
            raise AlgebraError(f"{cause}: bound its variables, or multiply the comparison out")
