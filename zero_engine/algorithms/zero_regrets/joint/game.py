"""An integer game as one object in all players' variables: its payoffs, its rows, and what a deviation gains."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.boxes import Box, Marginals, narrowed, undominated
from zero_engine.algorithms.zero_regrets.joint.forms import Form
from zero_engine.errors import UnsupportedError
from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, assemble, entries, placed
from zero_engine.mathopt.linear.lp import implied_bounds
from zero_engine.mathopt.polyhedron import Row
from zero_engine.mathopt.rows import RowRule, finite_size
from zero_engine.numeric.joint import joint_region
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.integer import whole_bounds
from zero_engine.strategy_sets.quadratic import linear_parts
from zero_engine.tolerances import judge


def sparse_row(matrix: Sparse, row: int) -> tuple[Indices, Vector]:
    """The columns and values of one row's entries."""
    span = slice(*matrix.indptr[row : row + 2])
    return matrix.indices[span].astype(np.intp), matrix.data[span]


def _affine(matrix: Sparse, x: Vector, constants: Vector) -> Vector:
    return matrix @ x + constants


class Deviation(NamedTuple):
    """A strategy to which a player might switch."""

    player: int
    strategy: Vector

    @property
    def key(self) -> tuple[int, bytes]:
        """The same for equal deviations."""
        return self.player, self.strategy.tobytes()


class Sides(NamedTuple):
    """Every row and bound as ``matrix @ x <= limits``. A side comes from the region's row `source`, or -1 for a bound.

    `binds` has a column for each player.
    """

    matrix: Sparse
    limits: Vector
    source: Indices
    binds: Mask
    shared: Mask
    equation: Mask

    def row(self, side: int, room: float = 0.0) -> Row:
        """One side, moved out by `room`."""
        return Row(*sparse_row(self.matrix, side), float(self.limits[side]) + room)


class JointGame:
    """`own[i]` is the part of player i's cost that its choice affects, and `imposed[i]` is the rest.

    The coordinate that the numeric game has for a player's products is held at 0 here: they are terms of `own`.
    `box` holds every feasible profile at which no player gains more than `allowed`, or without that, every one.
    """

    def __init__(self, game: NumericGame, allowed: Vector | None, clock: Clock) -> None:
        self.game = game
        self.sets = linear_parts(game.sets)
        self.has_kernels = False
        """Whether this solve has loaded the compiled search, so that using it again costs nothing."""
        self.players = range(len(self.sets))
        self.region, self.integer = joint_region(game)
        pairs = zip(game.sets, game.slices, strict=True)
        self._quadratic = [(each, own) for each, own in pairs if each.quadratic is not None]
        self._lifted = np.zeros(game.size, dtype=bool)
        self._lifted[[own.stop - 1 for _, own in self._quadratic]] = True
        self.integer |= self._lifted
        self.rule = RowRule(self.region, self.integer)
        self.own = [self._own_cost(player) for player in self.players]
        self.imposed = [self._imposed_cost(player) for player in self.players]
        self.payoffs = sum(self.own[1:], self.own[0])
        self.box = self._bounds(allowed, clock)

    def _own_cost(self, player: int) -> Form:
        game, start = self.game, self.game.starts[player]
        blocks = [placed(game.interaction[game.slices[player]], start, 0)]
        if (quadratic := game.sets[player].quadratic) is not None:
            blocks.append(placed(quadratic, start, start))
        return Form(self.plain(game.linear * (game.owner == player)), assemble((game.size, game.size), blocks))

    def _imposed_cost(self, player: int) -> Form:
        game = self.game
        payers, first, second, values = game.opponent_products
        mine = payers == player
        products = assemble((game.size, game.size), [(first[mine], second[mine], values[mine])])
        return Form(game.opponent[[player]].toarray()[0], products, float(game.constants[player]))

    def _bounds(self, allowed: Vector | None, clock: Clock) -> Box:
        box = self._implied(Box(self.region.lower, self.region.upper), clock)
        if allowed is not None:
            box = self._implied(undominated(box, self._marginals(), self.integer, allowed[self.game.owner]), clock)
        for variable in np.flatnonzero(np.isinf(box.upper - box.lower)):
            raise UnsupportedError(
                f"ZERO Regrets needs bounded variables, but {self.name(variable)} has no finite bound. Give it one, "
                "or ask for just one equilibrium."
            )
        return self.narrowed(box)

    def _implied(self, box: Box, clock: Clock) -> Box:
        """Rows are moved out by their allowance, or those with continuous variables by what may cancel in them."""
        sides = finite_size(self.region.row_lower, self.region.row_upper)
        cancelled = 2 * judge.LAST_PLACES * (abs(self.region.matrix) @ (finite_size(*box) * self.integer) + sides)
        is_sum = np.diff(self.region.matrix.indptr) > 1
        room = np.where(self.rule.has_continuous, cancelled * is_sum, self.rule.constant_room)
        region = self.region.with_sides(self.region.row_lower - room, self.region.row_upper + room)
        return Box(*whole_bounds(*implied_bounds(region.with_bounds(*box), clock), self.integer))

    def _marginals(self) -> Marginals:
        sides, size = self.sides, self.game.size
        rows, columns, values = entries(sides.matrix)
        binding = (sides.source[rows] >= 0) & sides.binds[rows, self.game.owner[columns]]
        may_fall, may_rise = (np.bincount(columns, binding & (way * values > 0), size) == 0 for way in (-1, 1))
        bounds = Box(self.region.lower, self.region.upper)
        return Marginals(self.payoffs.linear, self.slopes, bounds, may_fall, may_rise)

    @cached_property
    def sides(self) -> Sides:
        """The rows, and the bounds of all variables that are not binary."""
        region, owner = self.region, self.game.owner
        ranged = ~self.integer | (region.upper - region.lower > 1)
        rows, columns, values = entries(region.matrix)
        blocks = [(rows, columns, values), (region.rows + np.arange(region.size), np.arange(region.size), 1.0)]
        matrix = assemble((region.rows + region.size, region.size), blocks)
        upper = np.concatenate([region.row_upper, np.where(ranged, region.upper, np.inf)])
        lower = np.concatenate([region.row_lower, np.where(ranged, region.lower, -np.inf)])
        above, below = np.flatnonzero(np.isfinite(upper)), np.flatnonzero(np.isfinite(lower))
        chosen = np.concatenate([above, below])
        matrix = matrix[chosen]
        matrix.data[matrix.indptr[len(above)] :] *= -1
        source = np.where(chosen < region.rows, chosen, -1)
        everyone, shared = np.arange(len(self.sets)), self.game.shared
        row_owners = everyone.repeat([each.region.rows for each in self.sets])
        sharing = [] if shared is None else [shared.binds]
        binds = np.vstack([row_owners[:, None] == everyone, *sharing, owner[:, None] == everyone])[chosen]
        limits = np.concatenate([upper[above], -lower[below]])
        return Sides(matrix, limits, source, binds, source >= len(row_owners), (lower == upper)[chosen])

    def room(self, box: Box) -> Vector:
        """The most by which the row rule lets a point of the box miss each side."""
        return np.append(self.rule.room(box.reach), 0.0)[self.sides.source]

    def narrowed(self, box: Box) -> Box:
        """The box without what the rows rule out."""
        return narrowed(box, self.sides.matrix, self.sides.limits, self.room(box), self.integer)

    @cached_property
    def coupled(self) -> bool:
        """Whether continuous variables meet in a product or a shared row, so that fixing the integers leaves no LP."""
        continuous = self.box.open & ~self.integer
        in_shared_row = self.sides.matrix[np.flatnonzero(self.sides.shared)].indices
        forms = [*self.own, *self.imposed]
        return bool(continuous[in_shared_row].any()) or any(form.multiplies(continuous) for form in forms)

    @cached_property
    def slopes(self) -> Sparse:
        """With `payoffs.linear`, each variable's marginal cost to its owner is ``linear + slopes @ x``."""
        blocks = []
        for player, form in enumerate(self.own):
            rows, columns, values = entries(form.hessian)
            mine = self.game.owner[rows] == player
            blocks.append((rows[mine], columns[mine], values[mine]))
        return assemble((self.game.size, self.game.size), blocks)

    def complete(self, x: Vector) -> Vector:
        """A profile as the numeric game has it."""
        x = x.copy()
        for strategies, own in self._quadratic:
            x[own] = strategies.lift(x[own][:-1])
        return x

    def plain(self, x: Vector) -> Vector:
        """The inverse of `complete`."""
        return np.where(self._lifted, 0.0, x)

    def switched(self, x: Vector, deviation: Deviation) -> Vector:
        """The profile after the deviation."""
        after = x.copy()
        after[self.game.slices[deviation.player]] = deviation.strategy
        return self.plain(after)

    def gain(
        self, deviation: Deviation, x: Vector, affine: Callable[[Sparse, Vector, Vector], Vector] = _affine
    ) -> tuple[float, Vector]:
        """What the deviation gains at x, and the gradient of that. ``affine(A, x, b)`` computes ``A @ x + b``."""
        form = self.own[deviation.player]
        own = self.game.slices[deviation.player]
        after = self.switched(x, deviation)
        step = x - after
        marginals = affine(form.hessian, (x + after) / 2, form.linear)
        gradient = affine(form.hessian, step, np.zeros(len(x)))
        gradient[own] = affine(form.hessian, x, form.linear)[own]
        return math.fsum((step * marginals)[own].tolist()), gradient

    def noise(self, player: int, reach: Vector) -> float:
        """What the certificate, or `gain`, may put down to round-off when no variable exceeds its `reach`."""
        share = judge.LAST_PLACES if self.integer.all() else judge.VERTEX_PRECISION
        return 8 * share * self.own[player].size(reach)

    def name(self, variable: int | np.integer) -> str:
        """A variable in words."""
        owner = self.game.owner[variable]
        player = self.game.players[owner]
        return f"'{player.variables[variable - self.game.starts[owner]]}' of '{player.name}'"

    def trouble(self) -> str:
        """What to do when a search gives up. The result adds the row or payoff with the widest coefficients."""
        lower, upper = self.box
        widest = int((upper - lower).argmax())
        if upper[widest] - lower[widest] <= 1:
            return "Try a larger tolerance"
        return (
            f"The widest variable is {self.name(widest)}, from {lower[widest]:.6g} to {upper[widest]:.6g}. "
            "Try tighter bounds, or a larger tolerance"
        )
