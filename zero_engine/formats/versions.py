"""Which format version a game or a result needs. The oldest is written, so that an older release opens the file."""

from __future__ import annotations

from collections.abc import Iterator

from zero_engine.games import AnyGame, FormulaGame, IntegerGame, StackelbergGame
from zero_engine.games.base import Extended
from zero_engine.runs.options import Options
from zero_engine.runs.results import Result


def extensions(game: AnyGame) -> Iterator[str]:
    """In words, each part of the game that neither version 1 nor a standard file can hold."""
    if game.scenarios:
        yield "scenarios"
    if isinstance(game, FormulaGame):
        yield "formulas and tables"
    if not isinstance(game, IntegerGame | StackelbergGame):
        return
    for player in game.players:
        if player.objective.products:
            yield f"the products of its own variables in the objective of '{player.name}'"
        if player.objective.opponent_products:
            yield f"the products of opponents' variables in the objective of '{player.name}'"
    if isinstance(game, IntegerGame):
        for constraint in game.shared:
            yield f"the shared constraint '{constraint.name}'"
        return
    for leader in game.players:
        for variable in leader.variables:
            if variable.kind == "integer":
                yield f"the integer variable '{variable.name}' of the leader '{leader.name}'"


def game_version(game: AnyGame) -> int:
    """The oldest version of the single-file format that holds the game."""
    if game.scenarios or (isinstance(game, FormulaGame) and _needs_version_3(game)):
        return 3
    leaders = game.players if isinstance(game, StackelbergGame) else ()
    if any(_uses_later_fields(follower.objective) for leader in leaders for follower in leader.followers):
        return 3
    return 2 if any(extensions(game)) else 1


def _needs_version_3(game: FormulaGame) -> bool:
    if game.has_definitions or game.markets or any(table.decimal for table in game.tables):
        return True
    roles = [role for player in game.players for role in (player, *player.followers)]
    starts = any(variable.start != "" for role in roles for variable in role.variables)
    if starts or any(player.takes_as_given for player in game.players):
        return True
    from zero_engine.formulas.versions import has_later_formulas  # loads NumPy

    return has_later_formulas(game)


def result_version(game: AnyGame, options: Options, result: Result) -> int:
    """The oldest version of a saved result that holds all three."""
    if any(map(_uses_later_fields, (options, result, *result.equilibria))):
        return max(2, game_version(game))
    return game_version(game)


def _uses_later_fields(model: Extended) -> bool:
    fields = type(model).model_fields
    return any(
        getattr(model, name) != fields[name].get_default(call_default_factory=True) for name in model.later_fields
    )
