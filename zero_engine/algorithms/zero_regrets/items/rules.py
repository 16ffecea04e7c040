"""What the players' rationality tells a node: which options it forbids, and which rows it adds."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.items import exchange_tables
from zero_engine.algorithms.zero_regrets.items.exchange_rows import write_rows
from zero_engine.algorithms.zero_regrets.items.exchange_tables import LEAST_SLACK, MOST_SLACK
from zero_engine.algorithms.zero_regrets.items.game import Knapsacks
from zero_engine.mathopt.arrays import Mask
from zero_engine.mathopt.choices.pivoting import STORED, Tableau
from zero_engine.mathopt.choices.program import ChoiceProgram
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import pure as tolerances


class ExchangeRules:
    """Gives the program its capacity rows. Rows for a node are sought after it was `narrow`ed and its point read."""

    def __init__(self, game: Knapsacks, program: ChoiceProgram) -> None:
        self._game, self._program = game, program
        self._tables = exchange_tables.empty_tables(game)
        self._slacks = self._tables.facts[:, LEAST_SLACK : MOST_SLACK + 1]
        self._found = exchange_tables.empty_exchanges(len(game.weights))
        heaviest = np.minimum(game.weights.max(axis=1), game.capacities)
        self._scales = 2.0 ** -np.frexp(heaviest)[1]
        for takes, weights, capacity, scale in zip(
            game.takes, game.weights, game.capacities, self._scales, strict=True
        ):
            program.require(takes * (weights * (weights <= capacity))[:, None] * scale, capacity * scale)

    def narrow(self, allowed: Mask) -> bool:
        """Forbid the options that do not fit or that an exchange refutes. False if no profile is left."""
        return exchange_tables.narrow(self._game, self._tables, allowed)

    def separate(self, tableau: Tableau) -> int:
        """Add exchange inequalities that the point violates, and return their count."""
        thresholds = tolerances.SURE_MOVE, tolerances.WORTH_AN_EXCHANGE
        count = exchange_tables.separate(
            self._game, self._tables, tableau.allowed, self._program.z, self._found, *thresholds
        )
        return self.add_rows(tableau, count) if count else 0

    def add_rows(self, tableau: Tableau, count: int) -> int:
        """Add the inequalities of the first exchanges that were found, and return how many had room."""
        program, stored = self._program, tableau.sizes[STORED]
        node = tableau.allowed, program.reduced_costs(), self._slacks.copy(), self._scales
        return program.append_rows(tableau, write_rows(self._game, self._found, count, *node, program.rows, stored))


def call_each_kernel() -> None:
    """Have the kernels compiled or loaded, by one node of a game with one player and one item."""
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
    rules.add_rows(tableau, 0)
