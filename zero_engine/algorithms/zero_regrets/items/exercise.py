"""The smallest use of every kernel of the search, by which they are compiled or loaded."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.items.game import Knapsacks
from zero_engine.algorithms.zero_regrets.items.rules import ExchangeRules
from zero_engine.mathopt.choices.program import ChoiceProgram
from zero_engine.runs.clock import Clock


def exercise() -> None:
    """Take each step of a node, for one player who would gain by taking the one item."""
    one, allowed = np.ones(1, dtype=np.int64), np.ones((1, 2), dtype=bool)
    game = Knapsacks(np.array([[[False, True]]]), np.array([[[1.0, -1.0]]]), one[None], one, np.zeros(1))
    program = ChoiceProgram(np.array([[0.0, 1.0]]), Clock())
    rules = ExchangeRules(game, program)
    rules.narrow(allowed.copy())
    tableau = program.start(allowed)
    program.solve(tableau, 1.0)
    program.bound(tableau, 1.0)
    program.forbid_dearer(tableau, 1.0)
    program.read_point(tableau)
    rules.separate(tableau)
    rules.refute(tableau, 0 * one, 0, 0 * one)
