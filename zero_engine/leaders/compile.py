"""From a leader and its followers to a strategy set, whose variables and rows are all of about the size 1."""

from __future__ import annotations

import numpy as np

from zero_engine.errors import Place
from zero_engine.games import Leader
from zero_engine.leaders.conditions import ConvexResponse
from zero_engine.leaders.energy import Layout
from zero_engine.leaders.followers import LEADER, Followers
from zero_engine.leaders.strategies import LeaderSet
from zero_engine.leaders.units import with_followers
from zero_engine.mathopt.arrays import Indices, Sparse, Vector, assemble, entries
from zero_engine.mathopt.integer.tightening import rounded_rows, tightened
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.mathopt.rows import RowRule
from zero_engine.mathopt.scaling import Scaling, scaled
from zero_engine.payoffs.game import NumericPlayer
from zero_engine.payoffs.term_arrays import matrix_of, own_products, positions_of, region_of, sign_of
from zero_engine.strategy_sets.integer import whole_bounds
from zero_engine.tolerances.leaders import ORDINARY_ENTRIES
from zero_engine.tolerances.linear import WIDENINGS


def leader_player(leader: Leader, index: int, units: Vector | None, country: Layout | None = None) -> NumericPlayer:
    """The leader, and how results show its strategies: in the user's units, and for a country in its layout."""
    strategies = leader_set(leader, units, ("players", index))
    sense = leader.objective.sense
    if country is None:
        names = strategies.names
        shown = np.arange(len(names))
        return NumericPlayer(leader.name, strategies, names, sense, shown=shown, complete=strategies.lift, units=units)
    whole = strategies.scaling.columns
    shown_units = whole[country.shown]

    def complete(values: Vector) -> Vector:
        return country.complete(values * shown_units) / whole

    return NumericPlayer(
        leader.name, strategies, country.names, sense, shown=country.shown, complete=complete, units=shown_units
    )


def leader_set(leader: Leader, units: Vector | None = None, at: Place = ()) -> LeaderSet:
    """The leader's choices together with its followers' answers. A value of 1 in the set stands for `units`."""
    variables, everybody = leader.all_variables, with_followers(leader)
    units = np.ones(len(variables)) if units is None else units
    owners = np.arange(LEADER, len(leader.followers))
    column_owners = owners.repeat([len(each.variables) for each in everybody])
    row_owners = owners.repeat([len(each.constraints) for each in everybody])
    integer = np.array([variable.kind != "continuous" for variable in variables], dtype=bool)
    given = region_of(variables, [constraint for each in everybody for constraint in each.constraints])
    rule = RowRule(given.with_bounds(*whole_bounds(given.lower, given.upper, integer)), integer)

    tight = _with_small_switches(rule, row_owners)
    rows, columns, values = entries(tight.matrix)
    weighed = ~integer[columns] | ~rule.has_continuous[rows]
    scaling = Scaling(_factors(leader, rows[weighed], (values * units[columns])[weighed], tight.rows), units)
    region = scaling.apply(tight)
    Q = own_products(leader)
    if Q is not None:
        Q = scaled(Q, units, units)
        region = product([region, Polyhedron.box([0.0], [0.0])])[0]
        column_owners = np.append(column_owners, LEADER)
    gradients = _gradients(leader, np.resize(units, region.size), column_owners)
    followers = Followers(at, [each.name for each in leader.followers], region, column_owners, row_owners, *gradients)
    return ConvexResponse(leader, rule, scaling, followers, Q)


def _with_small_switches(rule: RowRule, row_owners: Indices) -> Polyhedron:
    """The region with each big M as small as it can be, and with room for rounded data beside the integers.

    A follower's row is tightened only from that follower's rows, and its bounds stay: it ignores what binds others.
    """
    region = rule.region
    if not rule.integer.any():
        return region
    room = WIDENINGS[-1] * rule.constant_room * rounded_rows(rule)
    region = region.with_sides(region.row_lower - room, region.row_upper + room)
    tight, blocks = region.with_bounds(region.lower, region.upper), []
    for owner in np.unique(row_owners).tolist():
        mine = row_owners == owner
        known = mine | (owner == LEADER)
        part = region.with_sides(np.where(known, region.row_lower, -np.inf), np.where(known, region.row_upper, np.inf))
        part = tightened(RowRule(part, rule.integer)) or part
        rows, columns, values = entries(part.matrix)
        blocks.append((rows[mine[rows]], columns[mine[rows]], values[mine[rows]]))
        tight.row_lower[mine], tight.row_upper[mine] = part.row_lower[mine], part.row_upper[mine]
        tight.lower = np.where(rule.integer, np.maximum(tight.lower, part.lower), tight.lower)
        tight.upper = np.where(rule.integer, np.minimum(tight.upper, part.upper), tight.upper)
    tight.matrix = assemble(region.matrix.shape, blocks)
    return tight


def _factors(leader: Leader, groups: Indices, values: Vector, count: int) -> Vector:
    """For each group, the power of two that brings its median value near 1, or 1 if that value will do."""
    groups, sizes = groups[values != 0], np.abs(values[values != 0])
    counts = np.bincount(groups, minlength=count)
    middles = (np.cumsum(counts) - counts + (counts - 1) // 2)[counts > 0]
    medians = np.ones(count)
    medians[counts > 0] = sizes[np.lexsort((sizes, groups))][middles]
    ordinary = (medians >= ORDINARY_ENTRIES[0]) & (medians <= ORDINARY_ENTRIES[1])
    return np.where(ordinary & (not leader.objective.products), 1.0, np.exp2(-np.log2(medians).round()))


def _gradients(leader: Leader, units: Vector, owners: Indices) -> tuple[Vector, Sparse, Vector]:
    """The c, G and money of `Followers`. Each follower's cost is scaled until its terms are about 1."""
    at, size = positions_of(leader.all_variables), len(units)
    c, triples = np.zeros(size), []
    for follower in leader.followers:
        objective, sign = follower.objective, sign_of(follower.objective.sense)
        own = {variable.name for variable in follower.variables}
        for name, value in objective.linear.items():
            c[at[name]] = sign * value
        triples += [(at[a], at[b], sign * value) for a, b, value in objective.products]
        triples += [(at[b], at[a], sign * value) for a, b, value in objective.products if b in own]
    c *= units
    G = scaled(matrix_of((size, size), triples), units, units)
    rows, _, values = entries(G)
    groups = 1 + np.concatenate([owners, owners[rows]])
    money = _factors(leader, groups, np.concatenate([c, values]), 1 + len(leader.followers))[1 + owners]
    G.data = values * money[rows]
    return c * money, G, money
