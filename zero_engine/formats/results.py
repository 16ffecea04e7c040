"""Results as the JSON that scripts read, and as files that open again."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from zero_engine.errors import FileError
from zero_engine.formats import single_file
from zero_engine.formats.atomic import write_atomically
from zero_engine.formats.documents import Node, fold, json_text, parse_json
from zero_engine.formats.sources import with_absolute_sources, with_relative_sources
from zero_engine.formats.spelling import build
from zero_engine.formats.text import PathLike, read_text
from zero_engine.formats.versions import result_version
from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.runs.results import Outcome, Result

FORMAT = "zero-result"
VERSION = 3


@dataclass(frozen=True)
class StoredResult:
    """A result as its file states it. It must not be shown before `rechecking` has been through it."""

    path: Path
    version: int
    game: AnyGame
    options: Options
    result: Result
    notices: tuple[str, ...]


def outcome_json(outcome: Outcome) -> dict[str, Any]:
    """One profile with its certificate, as JSON values."""
    fields = outcome.model_dump(mode="json")
    if outcome.prices is None:
        del fields["prices"]
    return fields


def result_json(result: Result, file: str | None = None) -> dict[str, Any]:
    """The object that ``zero solve --json`` prints."""
    fields = result.model_dump(mode="json", exclude={"equilibria", "nearest", "ranking", "alternative"})
    fields["uniqueness"] = result.uniqueness
    fields["equilibria"] = [outcome_json(outcome) for outcome in result.equilibria]
    if result.nearest is not None:
        fields["nearest"] = outcome_json(result.nearest)
    if result.alternative is not None:
        fields["alternative"] = outcome_json(result.alternative)
    if result.ranking is not None:
        fields["ranking"] = result.ranking.model_dump(mode="json")
    return fields if file is None else {"file": file, **fields}


def _unexplained(result: Result) -> Result:
    return result.model_copy(update={"uniqueness": "unknown", "alternative": None, "social_strategies": None})


def save_result(path: PathLike, game: AnyGame, options: Options, result: Result) -> None:
    """Save a result with its game and options. The file has the keys of `result_json` too. Raises FileError.

    Followers' payoffs and explanations are left out: they are computed again, and an older release would refuse them.
    """
    result = _unexplained(result)
    document = {"format": FORMAT, "version": result_version(game, options, result), **result_json(result)}
    del document["uniqueness"]
    document["options"] = options.model_dump(mode="json")
    document["game"] = single_file.to_document(with_relative_sources(game, Path(path)))
    for outcome in filter(None, [*document["equilibria"], document.get("nearest")]):
        for player in outcome["players"]:
            player.pop("followers", None)
            player.pop("constraints", None)
    write_atomically(path, json_text(document))


def read_stored(path: PathLike) -> StoredResult:
    """What a saved result says, with none of its profiles checked. Raises FileError."""
    path = Path(path)
    notices: list[str] = []
    document = parse_json(read_text(path, notices), path)
    if not is_saved_result(document):
        cause = "it holds no game, so it cannot be checked" if "equilibria" in document else "it may be a game"
        raise FileError(path, f"this is not a saved result: {cause}")
    document.check_version(VERSION)
    game = with_absolute_sources(single_file.from_document(document["game"]), path)
    options = build(Options, document["options"])
    stored = _unexplained(build(Result, document.without("format", "version", "file", "options", "game")))
    figures = {"seconds": stored.seconds, "regret_bound": stored.regret_bound, **dict(stored.ranking or ())}
    for name, value in figures.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise FileError(path, f"must be a finite number, not {value}", name)
    if stored.status == "equilibrium" and not stored.equilibria:
        document["status"].fail("is 'equilibrium', but the file holds none")
    if stored.status in ("no_equilibrium", "infeasible") and stored.equilibria:
        document["status"].fail(f"is '{stored.status}', but the file holds an equilibrium")
    return StoredResult(path, document["version"].count(), game, options, stored, tuple(notices))


def is_saved_result(document: Node) -> bool:
    """Whether a document says that it is a saved result."""
    return "format" in document and fold(document["format"].text()) == fold(FORMAT)
