"""What the solve bar can offer for the open game."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

import zero_engine
from zero_engine import (
    AlgorithmInfo,
    AnyGame,
    EnergyGame,
    FormulaGame,
    Game,
    IntegerGame,
    Leader,
    Player,
    StackelbergGame,
    StopToken,
)
from zero_gui.solving.latest import LatestTask
from zero_gui.solving.run import has_shared_constraints

if TYPE_CHECKING:
    from zero_engine.formulas import NonlinearGame
    from zero_gui.document import Document

_PAUSE_MS = 300
_MOST_VARIABLES_AT_ONCE = 500  # beyond this, fitting the algorithms to the game would slow each edit
_FEW_VALUES = 16


class Offer(NamedTuple):
    """The algorithms that take a game, its players, and whether they share constraints."""

    algorithms: tuple[AlgorithmInfo, ...]
    players: tuple[str, ...]
    shared: bool


def _names(game: Game | NonlinearGame) -> tuple[str, ...]:
    # Not from `analysis`, whose import of NumPy would slow the launch.
    return tuple(player.name for player in (game.countries if isinstance(game, EnergyGame) else game.players))


def _offer(game: AnyGame, stop: StopToken | None = None) -> Offer:
    if not isinstance(game, FormulaGame):
        return Offer(zero_engine.available_algorithms(game), _names(game), has_shared_constraints(game))
    from zero_engine.formulas import expand  # loads NumPy, which would slow the launch

    expanded = expand(game, stop=stop)
    return Offer(zero_engine.available_algorithms(game), _names(expanded), has_shared_constraints(expanded))


def _is_trivial(game: Game) -> bool:
    """Whether the bounds alone say which algorithms fit. Else the engine counts strategies or checks convexity."""
    players: Sequence[Player | Leader] = () if isinstance(game, EnergyGame) else game.players
    if sum(len(player.all_variables) for player in players) > _MOST_VARIABLES_AT_ONCE:
        return False
    for player in players:
        whole = (each for each in player.all_variables if each.kind != "continuous")
        if player.objective.products or not math.prod(each.upper - each.lower + 1 for each in whole) <= _FEW_VALUES:
            return False
    return True


def _first_guess(game: AnyGame) -> tuple[AlgorithmInfo, ...]:
    """The algorithms for an empty game of this kind."""
    if not isinstance(game, FormulaGame):
        return zero_engine.available_algorithms(type(game)())
    has_followers = any(player.followers for player in game.players)
    return zero_engine.available_algorithms(StackelbergGame() if has_followers else IntegerGame())


class Offers(QObject):
    """Keeps `current` in step with the document, and emits `changed`.

    Unless the game is trivial, its offer is worked out in the background once the edits pause. Until then, and while a
    formula fails, the last algorithms stand.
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
        self._follow(Offer(_first_guess(game), (), has_shared_constraints(game)), delay=0)

    def shutdown(self) -> None:
        """End the background work."""
        self._working_out.shutdown()

    def _follow(self, meanwhile: Offer | None = None, delay: int = _PAUSE_MS) -> None:
        self._working_out.drop()
        game, offer = self._document.game, meanwhile or self.current
        if not isinstance(game, FormulaGame):
            if _is_trivial(game):
                self._take(_offer(game))
                return
            offer = Offer(offer.algorithms, _names(game), has_shared_constraints(game))
        self._take(offer)
        self._working_out.request(partial(_offer, game), delay)

    def _take(self, offer: Offer) -> None:
        if offer != self.current:
            self.current = offer
            self.changed.emit()
