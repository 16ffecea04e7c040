"""The problems of a formula game, at the formulas and tables that the user wrote."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import cast

import numpy as np

from zero_engine.diagnostics.problem import Problem, ProblemInText
from zero_engine.errors import GameError, Place
from zero_engine.formulas.errors import FormulaError, code
from zero_engine.formulas.expansion import expansion, kept_expansion, origin
from zero_engine.formulas.keys import Floats
from zero_engine.games import FormulaGame, Game
from zero_engine.runs.clock import Clock, Interrupted
from zero_engine.runs.progress import StopToken


def formula_problems(
    game: FormulaGame, of_expanded: Callable[[Game], Iterable[Problem]], stop: StopToken | None = None
) -> list[Problem]:
    """The errors in its formulas and tables or, if there are none, the problems of its expansion."""
    try:
        expanded = expansion(game, Clock(stop=stop))
    except Interrupted:
        return []
    if expanded.errors:
        return [_of_error(error) for error in expanded.errors]
    if game.players and not expanded.game().players:
        message = f"'{game.players[0].name}' stands for no player yet: add rows to the table that its 'for' runs over."
        return [Problem("error", message, ("players", 0, "over"))]
    alike: dict[tuple[str, Place], list[Problem]] = {}
    for problem in of_expanded(cast(Game, expanded.game())):
        alike.setdefault((problem.severity, origin(game, problem.place).place), []).append(problem)
    return [*(_for_all(game, place, problems) for (_, place), problems in alike.items()), *order_warnings(game)]


def order_warnings(game: FormulaGame) -> list[Problem]:
    """Sets of numbers that do not rise, through which a formula steps as in ``t - 1``. It expands nothing itself."""
    expanded = kept_expansion(game)
    if expanded is None:
        return []
    data, warnings = expanded.data, []
    for name in sorted(data.used_in_order):
        ids = data.sets[name].columns[0]
        fall = _first_fall(data.members.numbers(ids))
        if fall is None:
            continue
        before, after = data.members.names(ids[fall : fall + 2])
        index = next(index for index, table in enumerate(game.tables) if name in table.keys)
        message = (
            f"The set {code(name)} lists {before} before {after}, and a step such as t - 1 follows that order: "
            f"one step back from {after} is {before}. If that is not meant, put the members in rising order, "
            f"starting in the table {game.tables[index].name}."
        )
        warnings.append(Problem("warning", message, ("tables", index)))
    return warnings


def _first_fall(numbers: Floats) -> int | None:
    """Where a number is followed by a lower one. A cycle that starts midway, as hours 22, 23, 0, 1 do, has no fall."""
    falls = np.flatnonzero(np.diff(numbers) < 0)
    if np.isnan(numbers).any() or not len(falls):
        return None
    wraps = len(falls) == 1 and len(numbers) > 2 and numbers[-1] < numbers[0] and numbers.min() in (0, 1)
    return None if wraps else int(falls[0])


def _of_error(error: FormulaError) -> Problem:
    message = f"{error.where}: {error.cause}"
    problem = ProblemInText("error", message if message.endswith("?") else f"{message}.", error.place)
    problem.position = error.position
    return problem


def _for_all(game: FormulaGame, place: Place, problems: list[Problem]) -> Problem:
    """One entry for what is wrong with each of the parts that a formula stands for."""
    first, others = problems[0], len(problems) - 1
    message = (
        f"{first.message} There {'is' if others == 1 else 'are'} {others:,} more like it." if others else first.message
    )
    related = dict.fromkeys(origin(game, each).place for each in first.related)
    return Problem(first.severity, message, place, tuple(related))


def in_formulas(game: FormulaGame, error: GameError) -> GameError:
    """An error about the expansion of `game`, moved to the place where that part is written."""
    if isinstance(error, FormulaError) or error.place[:1] not in (("players",), ("shared",), ("markets",)):
        return error
    try:
        place, indices = origin(game, error.place)
    except GameError:
        return error
    return FormulaError(error.cause, place, error.where, indices=indices)
