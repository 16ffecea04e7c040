"""Our own format: one JSON file for a game of any kind."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from zero_engine.errors import GameError
from zero_engine.formats.documents import Node, fold, json_text, parse_json
from zero_engine.formats.spelling import build
from zero_engine.formats.text import require_size, tidy
from zero_engine.formats.versions import game_version
from zero_engine.games import AnyGame, EnergyGame, FormulaGame, IntegerGame, NonlinearGame, StackelbergGame

FORMAT = "zero-game"
VERSION = 3
"""The newest version. A game is written in the oldest one that holds it, so that an older release opens it."""

_KINDS: dict[str, type[AnyGame]] = {
    "ipg": IntegerGame,
    "nasp": StackelbergGame,
    "energy": EnergyGame,
    "formulas": FormulaGame,
}


def to_document(game: AnyGame) -> dict[str, Any]:
    """The game as JSON values. Defaults are written out, so that a file never depends on a release's defaults."""
    if isinstance(game, NonlinearGame):
        raise GameError("only its formulas can hold a nonlinear game: save the formula game, without expanding it")
    return {"format": FORMAT, "version": game_version(game), **_fields(game)}


def _fields(game: AnyGame) -> dict[str, Any]:
    if not isinstance(game, IntegerGame | StackelbergGame):
        return game.model_dump(mode="json")
    # Pydantic copies all that an `Extended` model writes in one call, during which no other thread runs.
    fields = game.model_copy(update={"players": ()}).model_dump(mode="json")
    fields["players"] = [player.model_dump(mode="json") for player in game.players]
    return fields


def from_document(document: Node) -> AnyGame:
    """The game in a single-file document."""
    if fold(document["format"].text()) != fold(FORMAT):
        document["format"].fail(f"must be '{FORMAT}', not '{document['format'].text():.40}'")
    document.check_version(VERSION)
    kind = fold(document["kind"].text())
    if kind not in _KINDS:
        document["kind"].fail(f"must be 'ipg', 'nasp', 'energy' or 'formulas', not '{kind:.40}'")
    return build(_KINDS[kind], document.without("format", "version", "$schema", "$comment"))


def dumps(game: AnyGame) -> str:
    """The text of the game's single-file form."""
    return json_text(to_document(game))


def loads(text: str) -> AnyGame:
    """The game in the text of a single-file form. Raises FileError."""
    source = Path("<text>")
    require_size(source, len(text), "the text is")
    return from_document(parse_json(tidy(text), source))


def schema() -> dict[str, Any]:
    """The JSON Schema of the single-file form, generated from the models."""
    from pydantic.json_schema import models_json_schema

    references, generated = models_json_schema([(model, "validation") for model in _KINDS.values()])
    versions = list(range(1, VERSION + 1))
    header = {"$schema": {"type": "string"}, "format": {"const": FORMAT}, "version": {"enum": versions}}
    for model in _KINDS.values():
        definition = generated["$defs"][model.__name__]
        definition["properties"] = header | definition["properties"]
        definition["required"] = ["format", "version", "kind"]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Zero game",
        "oneOf": list(references.values()),
        "$defs": generated["$defs"],
    }
