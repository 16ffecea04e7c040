"""Expanding a formula game, once, and leading back from the expanded game to the formulas."""

from __future__ import annotations

import threading
import weakref
from collections import OrderedDict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar, overload

from zero_engine.errors import Place, no_such_place
from zero_engine.formulas.assembly import Assembly, Expanded, Run, Source
from zero_engine.formulas.bulk import without_collecting
from zero_engine.formulas.compiling import Compilation
from zero_engine.formulas.errors import FormulaError, Indices
from zero_engine.formulas.plain import PlainAssembly
from zero_engine.games import AnyGame, FormulaGame, Game, IntegerGame, NonlinearGame, StackelbergGame
from zero_engine.runs.clock import Clock
from zero_engine.runs.progress import StopToken

G = TypeVar("G", bound=Game)

_REMEMBERED = 6
"""How many expansions are kept. An undo history holds many games, and must not hold all their expansions."""


class Origin(NamedTuple):
    """The place in a formula game that a part of its expansion came from, and what each index stood for."""

    place: Place
    indices: Indices


class Expansion:
    """A formula game's `errors` or, if it has none, its expanded game and the `layout` of that."""

    def __init__(self, game: FormulaGame, clock: Clock | None = None) -> None:
        compilation = Compilation(game, clock=clock)
        self.data = compilation.context.data
        self.errors = tuple(compilation.errors)
        self.report = compilation.report
        if self.errors:
            return
        try:
            assembly = _assembly(compilation)
            self._expanded = assembly.game()
        except FormulaError as error:
            self.errors = (error.with_traceback(None),)
        else:
            self.layout = assembly.layout

    def game(self) -> Expanded:
        """The expanded game. Raises the first of the errors."""
        for error in self.errors:
            # A copy, because a raised error holds its callers' frames, and this one is kept.
            raise FormulaError(error.cause, error.place, error.where, error.position, error.indices)
        return self._expanded


def _assembly(compilation: Compilation) -> Assembly:
    if compilation.mode.degree > 1:
        return PlainAssembly(compilation)
    from zero_engine.formulas.nonlinear import NonlinearAssembly  # loads SciPy

    return NonlinearAssembly(compilation)


_lock = threading.RLock()
_recent: OrderedDict[int, tuple[weakref.ref[FormulaGame], Expansion]] = OrderedDict()


def kept_expansion(game: FormulaGame) -> Expansion | None:
    """The expansion of this very object, which is kept while it lives and is among the last few."""
    key = id(game)
    with _lock:
        if key in _recent and _recent[key][0]() is game:
            _recent.move_to_end(key)
            return _recent[key][1]
    return None


def expansion(game: FormulaGame, clock: Clock | None = None) -> Expansion:
    """The kept expansion, or else a new one. Raises `Interrupted` when the clock ends, and then keeps nothing."""
    if (kept := kept_expansion(game)) is not None:
        return kept
    with without_collecting():
        made = Expansion(game, clock)
    key = id(game)
    with _lock:
        _recent[key] = weakref.ref(game, lambda _: _forget(key)), made
        while len(_recent) > _REMEMBERED:
            _recent.popitem(last=False)
    return made


def _forget(key: int) -> None:
    with _lock:
        _recent.pop(key, None)


@overload
def expand(game: FormulaGame, *, time_limit: float | None = None, stop: StopToken | None = None) -> Expanded: ...
@overload
def expand(game: G, *, time_limit: float | None = None, stop: StopToken | None = None) -> G: ...
@overload
def expand(
    game: AnyGame, *, time_limit: float | None = None, stop: StopToken | None = None
) -> Game | NonlinearGame: ...
@overload
def expand(game: NonlinearGame, *, time_limit: float | None = None, stop: StopToken | None = None) -> NonlinearGame: ...
def expand(
    game: AnyGame | NonlinearGame, *, time_limit: float | None = None, stop: StopToken | None = None
) -> Game | NonlinearGame:
    """The game of single numbers that a formula game stands for. Any other game is returned as it is.

    That is a `NonlinearGame`, which is not among the kinds of `Game`, if no linear or quadratic game holds it.
    Raises `FormulaError` at the first formula or table that fails, and for a game past `MAX_TERMS`. Raises
    `ZeroError` if it is stopped, or takes more than `time_limit` seconds.
    """
    return expansion(game, Clock(time_limit, stop)).game() if isinstance(game, FormulaGame) else game


def expanded_or_empty(game: FormulaGame) -> Expanded:
    """The expanded game or, while a formula fails, an empty one of the kind that it will have."""
    if not expansion(game).errors:
        return expand(game)
    return StackelbergGame() if any(player.followers for player in game.players) else IntegerGame()


def definition_names(game: AnyGame) -> tuple[str, ...]:
    """The names that an outcome's `definitions` may have, the game's first and then the players'."""
    if not isinstance(game, FormulaGame) or not game.has_definitions:
        return ()
    expanded = expansion(game)
    expanded.game()
    return expanded.report.names if expanded.report else ()


def origin(game: FormulaGame, place: Place) -> Origin:
    """Where the part at `place` in the expanded game is written in `game`."""
    expanded = expansion(game)
    expanded.game()
    if len(place) < 2:
        return Origin(place, ())
    with suppress(IndexError, ValueError):
        if place[0] in ("shared", "markets"):
            return _in_runs(getattr(expanded.layout, str(place[0])), place[1:], "formula")
        if place[0] == "players":
            return _in_source(expanded.layout.players[int(place[1])], place[2:])
    raise no_such_place(place)


def _in_source(source: Source, rest: Place) -> Origin:
    if len(rest) > 1 and rest[0] == "followers":
        return _in_source(source.followers[int(rest[1])], rest[2:])
    if len(rest) > 1 and rest[0] == "constraints":
        return _in_runs(source.constraints, rest[1:], "formula")
    if len(rest) > 1 and rest[0] == "variables":
        return _in_runs(source.variables, rest[1:], *rest[2:3])
    return Origin((*source.role.place, *rest[:1]), source.role.frame.at(source.row))


def _in_runs(runs: Sequence[Run], rest: Place, *field: str | int) -> Origin:
    number = int(rest[0])
    for run in runs:
        if 0 <= number < len(run.rows):
            return Origin((*run.part.place, *field), run.part.frame.at(run.rows[number]))
        number -= len(run.rows)
    raise IndexError(rest[0])
