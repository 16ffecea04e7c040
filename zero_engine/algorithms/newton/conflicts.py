"""The proof that the constraints which tie the players together admit no profile at all."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.minimise import minimise
from zero_engine.mathopt.expressions.program import Program
from zero_engine.mathopt.expressions.restriction import restricted
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.runs.clock import Clock
from zero_engine.search.general import Infeasible
from zero_engine.tolerances import FEASIBILITY

_SECONDS = 2.0


def require_common_profile(game: GraphGame, inputs: Vector, clock: Clock) -> None:
    """Raise `Infeasible` if a brief global search proves that no profile keeps the rows that hold no price."""
    if "shared" not in game.features:
        return
    graph = game.graph
    priced = graph.moved_by(np.arange(game.size, graph.inputs))
    rows = game.constraints.rows
    rows = rows.take(~rows.graph.outputs.touching(priced))
    joint = rows.graph.with_outputs(Forms.stacked([Forms.of_numbers([0.0]), rows.graph.outputs]))
    joint = restricted(joint, np.arange(len(joint.outputs)), np.arange(game.size), graph.values(inputs))
    box = Polyhedron.box(game.lower, game.upper)
    program = Program.over(box, game.precisions == 0, joint, rows.lower - FEASIBILITY, rows.upper + FEASIBILITY)
    if minimise(program, inputs[: game.size], 1.0, clock, _SECONDS).status == "infeasible":
        raise Infeasible("No profile keeps the shared constraints and the players' own all at once.")
