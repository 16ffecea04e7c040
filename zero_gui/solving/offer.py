"""What the solve bar can offer for the open game."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

import zero_engine
from zero_engine import AlgorithmInfo, AnyGame, EnergyGame, FormulaGame, Game, IntegerGame, StackelbergGame, StopToken
from zero_gui.solving.latest import LatestTask
from zero_gui.solving.run import has_shared_constraints

if TYPE_CHECKING:
    from zero_gui.document import Document

_PAUSE_MS = 300
_MOST_VARIABLES_AT_ONCE = 500  # beyond this, fitting the algorithms to the game would slow each edit


class Offer(NamedTuple):
    """The algorithms that take a game, its players, and whether they share constraints."""

    algorithms: tuple[AlgorithmInfo, ...]
    players: tuple[str, ...]
    shared: bool


def _names(game: Game) -> tuple[str, ...]:
    # Not from `analysis`, whose import of NumPy would slow the launch.
    return tuple(player.name for player in (game.countries if isinstance(game, EnergyGame) else game.players))


def _offer(game: AnyGame, stop: StopToken | None = None) -> Offer:
    if isinstance(game, FormulaGame):
        from zero_engine.formulas import expand  # loads NumPy, which would slow the launch

        game = expand(game, stop=stop)
    return Offer(zero_engine.available_algorithms(game), _names(game), has_shared_constraints(game))


def _is_large(game: AnyGame) -> bool:
    return isinstance(game, IntegerGame) and sum(len(each.variables) for each in game.players) > _MOST_VARIABLES_AT_ONCE


def _first_guess(game: FormulaGame) -> Offer:
    kind = StackelbergGame() if any(player.followers for player in game.players) else IntegerGame()
    return Offer(zero_engine.available_algorithms(kind), (), has_shared_constraints(game))


class Offers(QObject):
    """Keeps `current` in step with the document, and emits `changed`.

    A formula game may be slow to expand, so its offer is worked out in the background once the edits pause. Until
    then, and while a formula fails, the last offer stands. So do the algorithms of a large game.
    """

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._working_out = LatestTask(self)
        self._working_out.succeeded.connect(self._take)
        self.current = Offer((), (), False)
        self.start_afresh()
        document.changed.connect(self._follow)

    def start_afresh(self) -> None:
        """Forget the last game's offer."""
        game = self._document.game
        if isinstance(game, FormulaGame):
            self._take(_first_guess(game))
        self._follow(delay=0)

    def shutdown(self) -> None:
        """End the background work."""
        self._working_out.shutdown()

    def _follow(self, delay: int = _PAUSE_MS) -> None:
        self._working_out.drop()
        game = self._document.game
        if isinstance(game, FormulaGame):
            self._working_out.request(partial(_offer, game), delay)
        elif delay and _is_large(game):
            self._take(Offer(self.current.algorithms, _names(game), has_shared_constraints(game)))
            self._working_out.request(partial(_offer, game), delay)
        else:
            self._take(_offer(game))

    def _take(self, offer: Offer) -> None:
        if offer != self.current:
            self.current = offer
            self.changed.emit()
