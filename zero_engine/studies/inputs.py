"""Other numbers and data for a game than its file has: what ``--scenario``, ``--data`` and ``--set`` do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from zero_engine.errors import GameError
from zero_engine.formats.sheets.data_files import with_data
from zero_engine.formats.spelling import match_name
from zero_engine.formats.text import PathLike
from zero_engine.formulas import with_table
from zero_engine.games import AnyGame, FormulaGame, Scenario
from zero_engine.studies.cells import parse_place, with_number

DataFile = PathLike | tuple[str, PathLike]
"""A file that names its tables itself, or a table's name and the file that replaces it."""


def with_inputs(
    game: AnyGame,
    values: Mapping[str, float] | None = None,
    data: Iterable[DataFile] = (),
    *,
    scenarios: Iterable[str] = (),
    decimal: str = "",
    notice: Callable[[str], None] | None = None,
) -> AnyGame:
    """The game with its `scenarios` of these names, then the tables of the `data` files, and then `values` by name.

    A name is whatever `parse_place` takes: a formula game's ``capacity`` or ``budget[Red]``, or another game's
    ``Blue.weight.rhs``. `decimal` is the files' decimal mark. Raises FileError or GameError.
    """
    for name in [scenarios] if isinstance(scenarios, str) else scenarios:
        game = _with_scenario(game, scenario_named(game, name))
    for entry in data_files(data):
        table, path = entry if isinstance(entry, tuple) else (None, entry)
        game = with_data(game, path, table=table, decimal=decimal, notice=notice)
    for name, value in (values or {}).items():
        game = with_number(game, parse_place(game, name), value)
    return game


def scenario_named(game: AnyGame, name: str) -> Scenario:
    """The game's scenario of this name, in any case. Raises GameError."""
    known = {scenario.name: scenario for scenario in game.scenarios}
    if found := known.get(name) or known.get(match_name(name, known)):
        return found
    choices = f"Its scenarios are: {', '.join(known)}" if known else "It has none yet: add one in the window"
    raise GameError(f"the game has no scenario '{name}'. {choices}", ("scenarios",))


def _with_scenario(game: AnyGame, scenario: Scenario) -> AnyGame:
    at = ("scenarios", game.scenarios.index(scenario))
    where = f"scenario '{scenario.name}'"
    for index, table in enumerate(scenario.tables):
        if not isinstance(game, FormulaGame) or all(own.name != table.name for own in game.tables):
            cause = f"it replaces the table {table.name}, which the game does not have. Take that out of the scenario"
            raise GameError(cause, (*at, "tables", index), where)
        game = with_table(game, table)
    for name, value in scenario.set.items():
        try:
            game = with_number(game, parse_place(game, name), value)
        except GameError as error:
            cause = f"it sets {name}, but {error.cause.rstrip('.')}. Change that in the scenario, or take it out"
            raise GameError(cause, (*at, "set", name), where) from None
    return game


def data_files(data: Iterable[DataFile]) -> list[DataFile]:
    """The files as a list, also if one was given alone."""
    return [data] if isinstance(data, str) or hasattr(data, "__fspath__") else list(data)  # type: ignore[list-item]
