"""Convex continuous games: the players' optimality conditions, solved together as one complementarity problem.

Player i minimises ``(c_i + C_i x)·x_i + x_iᵀQ_i x_i`` over a polyhedron, with Q_i positive semidefinite. Its
Karush–Kuhn–Tucker conditions are then necessary and sufficient, so the pure equilibria are exactly the solutions of
the joint LCP. No solution means no equilibrium of any kind, since the mean of a mixed one would be a pure one.

A shared row gets one multiplier for all whom it binds, its *shadow price*, which gives the variational equilibrium
(Rosen, 1965). If that does not exist, each player gets a multiplier of its own, which covers every equilibrium.

If the matrix of the players' slopes has a positive definite symmetric part, and no row is shared, there is only one
equilibrium, which is then also the best one and the whole list.
"""

from __future__ import annotations

from functools import partial

from zero_engine.errors import GameError
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.nash_solver import PivotingSolver
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.quadratic.quadratic_mip import QuadraticIntegerProgram
from zero_engine.numeric.joint import joint_region, total_cost
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Interrupted, Stalled
from zero_engine.search.conditions import Conditions
from zero_engine.search.state import Search, Verdict


def convex_lcp(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, or prove that there is none."""
    options = search.options
    conditions = Conditions(game)
    if not _find(search, conditions, variational=True):
        if game.shared is None or not _find(search, conditions, variational=False):
            if options.closest:
                raise Stalled("the game has no equilibrium, and its conditions do not tell which profile is closest")
            return Verdict(False, "the players' optimality conditions have no common solution")
        search.note = "No one price for each shared constraint suits all players, so none is variational."
    elif game.shared is not None and any(search.found[0].shadow_prices.values()):  # type: ignore[union-attr]
        search.note = "All players face the same shadow prices. It is usually one of many equilibria."
    if options.worst:
        search.figures["worst_value"] = search.merit(search.found[0])
    if options.best:
        search.settle(Verdict(True))
        _add_social_optimum(search)
    return Verdict(True)


def _find(search: Search, conditions: Conditions, variational: bool) -> bool:
    """Offer a solution of the conditions. False if it is proved that they have none."""
    game, nash = search.game, conditions.nash_game(variational)
    lcp = nash.lcp()
    search.report(f"Solving an LCP of {lcp.size} variables", step=True)
    pivots = search.options.lcp == "lemke"
    lemke = partial(PivotingSolver(search.rng, search.clock).solve, nash) if pivots and variational else None
    seed = search.options.seed
    for z in lcp_solutions(lcp, search.clock, seed, blocks=pivots, lemke=lemke, balance=True, report=search.report):
        if z is None:
            if game.bounded and game.shared is None:
                raise Stalled("round-off hid the equilibrium that a convex game with bounded sets always has")
            return False
        prices = nash.split(z)[1] if variational and game.shared is not None else None
        if search.offer_pure(conditions.profile(z), shadow_prices=prices) is not None:
            return True
    raise Stalled("the solution of the optimality conditions could not be certified")


def _add_social_optimum(search: Search) -> None:
    game = search.game
    linear, products, constant = total_cost(game)
    names = [
        name
        for player, own in zip(game.players, game.sets, strict=True)
        for name in [*player.variables, ""][: own.size]
    ]
    program = QuadraticIntegerProgram(IntegerProgram(*joint_region(game)), products, names)
    try:
        optimum = program.minimise(linear, search.clock)
    except (Interrupted, Stalled, GameError) as error:  # the question itself is answered
        search.report(f"The social optimum is unknown: {error}")
        return
    if optimum.status == "optimal":
        search.figures["social_optimum"] = -(optimum.value + constant) + 0.0
        search.figures["social_profile"] = optimum.x
