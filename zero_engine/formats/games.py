"""Open a game in whichever format it has, and save it in the one asked for."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from zero_engine.errors import FileError, ResultFileError
from zero_engine.formats import single_file, standard_energy, standard_ipg
from zero_engine.formats.atomic import write_atomically
from zero_engine.formats.documents import Node, parse_json, without_comments
from zero_engine.formats.knapsack_text import is_knapsack_text, read_knapsack
from zero_engine.formats.player_file import is_player_file
from zero_engine.formats.results import is_saved_result
from zero_engine.formats.text import PathLike, encoding_of, os_cause, read_text, require_size, tidy
from zero_engine.games import EnergyGame, Game, IntegerGame

Format = Literal["zero", "standard", "knapsack-text"]

_GAME_KEY = re.compile(r'"\s*(?:zero.?game|integer.?programming.?game|n?.?countries)\s*"', re.IGNORECASE)
_RESULT_KEY = re.compile(r'"\s*(?:zero.?result|equilibria)\s*"', re.IGNORECASE)


@dataclass(frozen=True)
class Opened:
    """A game with the format that it was in, what the user should know about it, and every file that was read."""

    game: Game
    format: Format
    notices: tuple[str, ...]
    files: tuple[Path, ...]


def read(path: PathLike) -> Opened:
    """Open a game. The content tells the format, whatever the file is called. Raises FileError."""
    path = Path(path)
    notices: list[str] = []
    text = read_text(path, notices)
    if is_knapsack_text(text):
        return Opened(read_knapsack(text, path), "knapsack-text", tuple(notices), (path,))
    if is_player_file(text):
        raise FileError(path, "this is the file of one player: open the JSON file of its game")
    if not _looks_like_json(text):
        cause = "this is not a game: it is neither JSON nor knapsack text, whose first line has two numbers"
        raise FileError(path, cause, "line 1")
    document = _unwrapped(parse_json(text, path))
    if standard_ipg.ROOT_KEY in document:
        game, files = standard_ipg.read_ipg(document, notices)
        return Opened(game, "standard", tuple(notices), (path, *files))
    if "equilibria" in document or is_saved_result(document):
        raise ResultFileError(path, "this is a result, not a game")
    if "format" in document or ("kind" in document and "nCountries" not in document):
        return Opened(single_file.from_document(document), "zero", tuple(notices), (path,))
    if standard_energy.ROOT_KEY in document or "nCountries" in document:
        return Opened(standard_energy.read_energy(document, notices), "standard", tuple(notices), (path,))
    raise FileError(path, "this is not a game: it has none of the keys format, IntegerProgrammingGame and Countries")


def _looks_like_json(text: str) -> bool:
    return without_comments(text.lstrip()[:10_000]).lstrip()[:1] in ("{", "[", "")


def _unwrapped(document: Node) -> Node:
    """The document itself, if a tool has put it into a list of one."""
    is_wrapped = isinstance(document.value, list) and len(document.value) == 1
    return Node(document.value[0], document.path) if is_wrapped else document


def load(path: PathLike, *, notice: Callable[[str], None] | None = None) -> Game:
    """The game in a file of any format. `notice` is told whatever the user should know. Raises FileError."""
    opened = read(path)
    if notice is not None:
        for text in opened.notices:
            notice(text)
    return opened.game


def save(game: Game, path: PathLike, format: Literal["zero", "standard"] = "zero") -> tuple[Path, ...]:
    """Save a game and return the files written, `path` first. A FileError leaves every old file whole."""
    path = Path(path)
    if format == "zero":
        text = single_file.dumps(game)
    elif format != "standard":
        raise FileError(path, f"a game is saved in the format 'zero' or 'standard', not '{format}'")
    elif isinstance(game, IntegerGame):
        return (path, *standard_ipg.save_ipg(game, path))
    elif isinstance(game, EnergyGame):
        text = standard_energy.energy_text(game)
    else:
        raise FileError(path, "a general Stackelberg game has no standard format. Save it in the single-file format")
    data = text.encode("utf-8", "backslashreplace")
    require_size(path, len(data), "the file would be")
    write_atomically(path, data)
    return (path,)


def find_games(folder: PathLike) -> list[Path]:
    """The files in a folder that look like games, broken or not, with numbers in their names in order."""
    try:
        paths = [path for path in Path(folder).iterdir() if not path.name.startswith(".") and os.path.isfile(path)]
    except (OSError, ValueError) as error:
        raise FileError(Path(folder), f"the folder cannot be read: {os_cause(error)}") from None
    return sorted(filter(_looks_like_game, paths), key=_natural_order)


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def _looks_like_game(path: Path) -> bool:
    """A JSON file counts unless it is plainly something else, so that a damaged game is reported, not skipped."""
    suffix = path.suffix.lower()
    if suffix not in (".json", ".txt") or path.name.lower().endswith(".result.json"):
        return False
    try:
        with path.open("rb") as stream:
            head = stream.read(2**16)
    except OSError:
        return suffix == ".json"
    text = tidy(head.decode(encoding_of(head), "ignore"))
    if suffix == ".txt":
        return is_knapsack_text(text)
    if _RESULT_KEY.search(text[:1000]):
        return False
    if _GAME_KEY.search(text):
        return True
    try:
        parse_json(text, path)
    except FileError:
        return True
    return False
