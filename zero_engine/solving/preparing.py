"""From what a user passes to `solve` or `verify` to a game in numbers and a search on it."""

from __future__ import annotations

from collections.abc import Callable

from zero_engine.algorithms.traits import Traits
from zero_engine.diagnostics import require_solvable
from zero_engine.formulas.expansion import expansion
from zero_engine.formulas.reading import FormulaReading
from zero_engine.games import AnyGame, FormulaGame, Game
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.numeric.compile import compile_game
from zero_engine.numeric.nonlinear import compile_nonlinear
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.payoffs.game import StrategicGame
from zero_engine.runs.clock import Clock
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress
from zero_engine.search.general import GeneralSearch
from zero_engine.search.state import Search


class Prepared:
    """A game with its formulas expanded, and its `traits`. Raises `Interrupted` if the clock ends before that."""

    def __init__(self, source: AnyGame | NonlinearGame | StrategicGame, clock: Clock) -> None:
        self._clock = clock
        self._formulas: FormulaReading | None = None
        if isinstance(source, FormulaGame):
            expanded = expansion(source, clock)
            self.game: Game | NonlinearGame | StrategicGame = expanded.game()
            self._formulas = FormulaReading(source, expanded)
        else:
            self.game = source
        self.traits = (
            Traits.of_numbers(self.game) if isinstance(self.game, StrategicGame) else Traits.of_model(self.game)
        )

    def search(self, options: Options, progress: Callable[[Progress], None] | None = None) -> GeneralSearch:
        """A new search on the compiled game. Raises `GameError` if the game is unfinished."""
        game = self.game
        if not isinstance(game, StrategicGame):
            require_solvable(game)
            game = compile_nonlinear(game) if isinstance(game, NonlinearGame) else compile_game(game)
        if game.statement is not None and self._formulas is not None:
            game.statement.source = self._formulas
        return (Search if isinstance(game, NumericGame) else GeneralSearch)(game, options, self._clock, progress)
