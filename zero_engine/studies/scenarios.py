"""Solving a game's scenarios, and setting their figures side by side."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from zero_engine.analysis.tables import Cell, Table
from zero_engine.edits import free_name
from zero_engine.errors import GameError
from zero_engine.explaining import with_uniqueness
from zero_engine.games import AnyGame, FormulaGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Result
from zero_engine.studies.cells import cell_at, parse_place
from zero_engine.studies.inputs import scenario_named, with_inputs
from zero_engine.studies.jobs import attempt
from zero_engine.studies.measures import Measure, figures, measures


@dataclass(frozen=True)
class ScenarioResult:
    """A scenario's game with a result or an error. `game` is None if the scenario does not fit the game."""

    name: str
    game: AnyGame | None
    result: Result | None
    error: str | None

    @cached_property
    def figures(self) -> dict[Measure, float]:
        """The value of each measure that the result has."""
        if self.game is None or self.result is None or not (found := figures(self.game, self.result)):
            return {}
        questions = Options(best=True, worst=True), Options(pure=True, closest=True)
        known = [measure for options in questions for measure in measures(self.game, options)]
        return {measure: found[measure.key] for measure in known if measure.key in found}


def solve_scenarios(
    game: AnyGame,
    names: Iterable[str] | None = None,
    options: Options | None = None,
    *,
    base: bool = False,
    stop: StopToken | None = None,
) -> Iterator[ScenarioResult]:
    """Solve the scenarios of these names, or all. With `base`, the game as it stands comes first.

    A scenario that fails costs only its own result. Raises GameError at once for an unknown name.
    """
    known = [scenario.name for scenario in game.scenarios]
    chosen = known if names is None else list(dict.fromkeys(scenario_named(game, name).name for name in names))
    cases: dict[str, list[str]] = {free_name("As it stands", known): []} if base else {}
    return _results(game, cases | {name: [name] for name in chosen}, options or Options(), stop or StopToken())


def _results(game: AnyGame, cases: dict[str, list[str]], options: Options, stop: StopToken) -> Iterator[ScenarioResult]:
    for name, scenarios in cases.items():
        try:
            changed = with_inputs(game, scenarios=scenarios)
        except GameError as refusal:
            yield ScenarioResult(name, None, None, str(refusal))
            continue
        result, error = attempt(changed, options, stop)
        solved = ScenarioResult(name, changed, result and with_uniqueness(changed, result, options, stop=stop), error)
        if stop.stopped:
            return
        solved.figures  # noqa: B018 (worked out here, while the game's expansion is still kept)
        yield solved


def scenario_table(results: Sequence[ScenarioResult], measures: Sequence[Measure] | None = None) -> Table:
    """A column for each scenario: the inputs that differ, the answer, and these measures or else all."""
    if measures is None:
        measures = list(dict.fromkeys(measure for each in results for measure in each.figures))
    rows = [*_inputs(results), ("Result", "Answer", *map(_answer, results))]
    rows += [(_kind(measure), measure.label, *(each.figures.get(measure) for each in results)) for measure in measures]
    if any(notes := [_note(each) for each in results]):
        rows.append(("Result", "Note", *notes))
    return Table("Scenarios", ("Kind", "Quantity", *(each.name for each in results)), rows)


def _kind(measure: Measure) -> str:
    return "Variable" if measure.key[0] == "expected" else measure.key[0].capitalize()


def _answer(solved: ScenarioResult) -> str:
    if solved.result is None or not solved.result.equilibria:
        return "error" if solved.result is None else solved.result.status.replace("_", " ")
    kind = "pure" if solved.result.equilibria[0].pure else "mixed"
    return f"{kind}, one of several" if solved.result.uniqueness == "several" else kind


def _note(solved: ScenarioResult) -> str | None:
    if solved.result is None:
        return solved.error
    return None if solved.result.status == "equilibrium" else solved.result.message


def _inputs(results: Sequence[ScenarioResult]) -> Iterator[tuple[Cell, ...]]:
    """A row for each number or table that one of the scenarios sets, unless all have the same."""
    games = [each.game for each in results]
    used = [one for each in results if each.game for one in each.game.scenarios if one.name == each.name]
    rows: dict[str, list[Cell]] = {}
    for name in dict.fromkeys(name for scenario in used for name in scenario.set):
        cells = [_input(game, name) for game in games]
        label = next((label for label, _ in cells if label), name)
        rows[label] = [value for _, value in cells]
    for name in dict.fromkeys(table.name for scenario in used for table in scenario.tables):
        tables = [game.tables if isinstance(game, FormulaGame) else () for game in games]
        contents = [next((table.rows for table in each if table.name == name), None) for each in tables]
        versions = list(dict.fromkeys(contents))
        rows[f"Table {name}"] = [None if each is None else f"version {versions.index(each) + 1}" for each in contents]
    for label, values in rows.items():
        if len(results) == 1 or len({value for value, game in zip(values, games, strict=True) if game}) > 1:
            yield "Input", label, *values


def _input(game: AnyGame | None, name: str) -> tuple[str, Cell]:
    with suppress(GameError):
        if game is not None:
            cell = cell_at(game, parse_place(game, name))
            return cell.label, "no limit" if cell.value is None else cell.value
    return "", None
