"""The judge's reading of the user's own model, which catches a fault in expanding or compiling it.

`audit` compares the stated and the compiled game at a seeded point, before any search: two polynomials that agree at a
random point are the same. `matches_statement` prices an answer and its best responses again from the stated terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.judging.followers import follower_faults
from zero_engine.judging.typed import graph_differences
from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.rows import RowRule
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.payoffs.statement import JOINT, NOBODY, Statement, Sums
from zero_engine.runs.results import AGREES, Check, PlayerResult
from zero_engine.strategy_sets.base import HasRows, Mixture
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF

_SEED = 1


def audit(game: StrategicGame) -> str | None:
    """The first difference between the compiled game and its statement, as a message."""
    if isinstance(game, GraphGame):
        fault = next(iter(graph_differences(game)), None)
    else:
        fault = None if game.statement is None else next(_differences(game, game.statement), None)
    return fault and f"Zero compiled this game wrongly: {fault}. Please report this, with its file."


def _differences(game: StrategicGame, statement: Statement) -> Iterator[str]:
    rules = [strategies.rule for strategies in game.sets if isinstance(strategies, HasRows)]
    yield from _variable_faults(rules, statement)
    seeded = np.random.default_rng(_SEED).uniform(0.5, 1.5, statement.size + game.markets.size)
    values = seeded[: statement.size]
    prices = seeded[statement.size :]
    x = np.concatenate([each.lift(values[own]) for each, own in zip(game.sets, statement.slices, strict=True)])
    belief = Belief([Mixture.pure(x[own]) for own in game.slices], x, prices)
    point = statement.point(values * statement.units, prices * game.price_units)
    yield from _payoff_faults(statement, statement.payoffs.at(point), statement.signs * game.expected_values(belief))
    yield from _row_faults(game, rules, statement, x, point)
    yield from follower_faults(game, statement, x, point)
    if statement.source is not None:
        yield from statement.source(statement, point)


def matches_statement(
    game: StrategicGame, statement: Statement, belief: Belief, deviation: Vector, players: Sequence[PlayerResult]
) -> Check:
    """Whether the stated terms give the same payoffs and regrets, and the stated rows admit all the strategies."""
    prices = None if belief.prices is None or not game.markets.size else belief.prices * game.price_units
    owners = statement.owners[: statement.size]
    shifts = game.starts[:-1] - [own.start for own in statement.slices]
    columns = np.arange(statement.size) + shifts[owners]

    def stated(x: Vector) -> Vector:
        return statement.point(x[columns] * statement.units, prices)

    mean, response = stated(belief.mean), stated(deviation)
    products = _expected_products(statement, belief, mean)
    payoffs = np.array([player.payoff for player in players])
    expected = statement.payoffs.with_products(products)
    faults = list(_payoff_faults(statement, expected, payoffs))
    faults += _regret_faults(statement, products, mean, response, players)
    own_rows = statement.row_owners >= 0
    for draw in range(max(len(mixture.points) for mixture in belief.profile)):
        x = np.concatenate([mixture.points[min(draw, len(mixture.points) - 1)] for mixture in belief.profile])
        faults += _broken_rows(statement, stated(x), own_rows, "a strategy")
    faults += _broken_rows(statement, response, own_rows, "a best response")
    if statement.shared:
        faults += _broken_rows(statement, mean, statement.row_owners == JOINT, "the profile")
    if statement.source is not None:
        faults += statement.source(statement, mean)
    success = "Payoffs, regrets and constraints were worked out again from the game as it was typed."
    return check_of(AGREES, [fault[0].upper() + fault[1:] for fault in faults], success)


def _expected_products(statement: Statement, belief: Belief, mean: Vector) -> Vector:
    """The expected product of each payoff term's factors. Only those of one player are not independent."""
    table = statement.payoffs
    products = mean[table.firsts] * mean[table.seconds]
    for player, (mixture, own) in enumerate(zip(belief.profile, statement.slices, strict=True)):
        if len(mixture.points) > 1:
            both = (statement.owners[table.firsts] == player) & (statement.owners[table.seconds] == player)
            values = mixture.points[:, : own.stop - own.start] * statement.units[own]
            firsts, seconds = values[:, table.firsts[both] - own.start], values[:, table.seconds[both] - own.start]
            products[both] = mixture.probabilities @ (firsts * seconds)
    return products


def _payoff_faults(statement: Statement, stated: Sums, compiled: Vector) -> Iterator[str]:
    for index in np.flatnonzero(~(np.abs(stated.values - compiled) <= ROUND_OFF * stated.sizes)).tolist():
        name = statement.players[index].name
        yield f"the payoff of '{name}' is {stated.values[index]:.10g} as typed, but {compiled[index]:.10g} as compiled"


def _regret_faults(
    statement: Statement, products: Vector, mean: Vector, response: Vector, players: Sequence[PlayerResult]
) -> Iterator[str]:
    table = statement.payoffs
    firsts, seconds = (statement.owners[factors] == table.rows for factors in (table.firsts, table.seconds))
    deviating = np.where(firsts, response[table.firsts], mean[table.firsts])
    deviating *= np.where(seconds, response[table.seconds], mean[table.seconds])
    changed = firsts | seconds
    gains = statement.signs * table.with_products((products - deviating) * changed).values
    sizes = table.with_products((np.abs(products) + np.abs(deviating)) * changed).sizes
    for player, gain, size in zip(players, gains.tolist(), sizes.tolist(), strict=True):
        room = player.allowed_regret + ROUND_OFF * size
        if player.regret is not None and not abs(max(gain, 0.0) - player.regret) <= room:
            yield f"the best response of '{player.name}' gains {gain:.6g} as typed, but {player.regret:.6g} as compiled"


def _beyond_sides(statement: Statement, excesses: Vector) -> Vector:
    """How far each row is above its upper side, and below its lower one. That is -inf if it has no such side."""
    return np.where([statement.has_upper_side, statement.has_lower_side], [excesses, -excesses], -np.inf)


def _broken_rows(statement: Statement, point: Vector, chosen: Mask, what: str) -> Iterator[str]:
    """The chosen rows that the point misses by more than the row rule could allow."""
    excesses, sizes = statement.excesses.at(point)
    misses = _beyond_sides(statement, excesses).max(axis=0)
    for row in np.flatnonzero(chosen & (misses > 2 * (FEASIBILITY + ROUND_OFF * sizes))):
        yield f"{what} misses '{statement.rows[row].name}' by {misses[row]:.6g} as it was typed"


def _variable_faults(rules: Sequence[RowRule], statement: Statement) -> Iterator[str]:
    lower = np.concatenate([rule.region.lower for rule in rules])
    upper = np.concatenate([rule.region.upper for rule in rules])
    integer = np.concatenate([rule.integer for rule in rules])
    if len(integer) != statement.size:
        yield "the number of variables is not the typed one"
        return
    for variable, low, high, whole in zip(
        statement.variables, lower.tolist(), upper.tolist(), integer.tolist(), strict=True
    ):
        if whole != (variable.kind != "continuous"):
            yield f"the kind of '{variable.name}' is not the typed one"
        elif (low, high) != (variable.lower, variable.upper):
            moved_in = -FEASIBILITY <= low - variable.lower < 1 or low == variable.lower
            moved_in &= -FEASIBILITY <= variable.upper - high < 1 or high == variable.upper
            if not (whole and moved_in):
                yield f"the bounds of '{variable.name}' are not the typed ones"


def _row_faults(
    game: StrategicGame, rules: Sequence[RowRule], statement: Statement, x: Vector, point: Vector
) -> Iterator[str]:
    """The rows in which the compiled profile x is not as far from each side as the stated point."""
    parts = [(rule.region, point[own]) for rule, own in zip(rules, statement.slices, strict=True)]
    if game.shared is not None:
        parts.append((game.shared.region, x))
    above, below = [], []
    for region, values in parts:
        activity = region.matrix @ values
        above.append(activity - region.row_upper)
        below.append(region.row_lower - activity)
    if game.markets.size:
        spare = (game.markets.supply @ x - game.markets.demand) / game.price_units
        above.append(np.where(game.markets.exact, spare, -np.inf))
        below.append(-spare)
    compiled = np.array([np.concatenate(above), np.concatenate(below)])
    binding = np.flatnonzero(statement.row_owners != NOBODY)
    if compiled.shape[1] != len(binding):
        yield "the number of constraints is not the typed one"
        return
    excesses, sizes = statement.excesses.at(point)
    stated = _beyond_sides(statement, excesses)[:, binding]
    room = ROUND_OFF * sizes[binding]
    same = (stated - room <= compiled) & (compiled <= stated + room)
    for row in binding[~same.all(axis=0)]:
        yield f"the constraint '{statement.rows[row].name}' is not the typed one"
