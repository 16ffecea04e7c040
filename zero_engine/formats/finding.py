"""Which files open as games: by their endings for a dialog, and by a look inside for a folder."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

from zero_engine.errors import FileError
from zero_engine.formats.documents import parse_json
from zero_engine.formats.knapsack_text import is_knapsack_text
from zero_engine.formats.sheets.payoffs import is_payoff_table
from zero_engine.formats.sheets.reading import SHEET_SUFFIXES, read_sheets
from zero_engine.formats.solver_files.bilevel import is_aux, is_aux_by_content, model_with_name_of
from zero_engine.formats.solver_files.players import MODEL_SUFFIXES
from zero_engine.formats.text import PathLike, os_cause, read_head

GAME_SUFFIXES: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {
        "Zero and ZERO games": (".json",),
        "Payoff tables": SHEET_SUFFIXES,
        "Gambit tables": (".nfg",),
        "LP and MPS models": MODEL_SUFFIXES,
        "MibS bilevel programs": (".aux",),
        "Knapsack text": (".txt",),
    }
)
"""The kinds of file that open as a game, each with its usual endings."""

KINDS_THAT_OPEN = "These kinds open: " + ", ".join(f"{kind} ({' '.join(ends)})" for kind, ends in GAME_SUFFIXES.items())

_GAME_KEY = re.compile(r'"\s*(?:zero.?game|integer.?programming.?game|n?.?countries)\s*"', re.IGNORECASE)
_RESULT_KEY = re.compile(r'"\s*(?:zero.?result|equilibria)\s*"', re.IGNORECASE)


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
    if path.name.lower().endswith((*MODEL_SUFFIXES, ".nfg")):
        return True
    if suffix in SHEET_SUFFIXES:
        return _is_payoff_table(path)
    if suffix not in (".json", ".txt", ".aux") or path.name.lower().endswith(".result.json"):
        return False
    text = read_head(path)
    if suffix == ".txt":
        return is_knapsack_text(text) or (is_aux_by_content(text) and model_with_name_of(path) is None)
    if suffix == ".aux":  # a pair counts once, as its model
        return is_aux(text) and model_with_name_of(path) is None
    if _RESULT_KEY.search(text[:1000]):
        return False
    if _GAME_KEY.search(text):
        return True
    try:
        parse_json(text, path)
    except FileError:
        return True
    return False


def _is_payoff_table(path: Path) -> bool:
    """Most tables beside games are data or summaries, so only one that plainly holds payoffs counts."""
    try:
        return any(map(is_payoff_table, read_sheets(path)))
    except FileError:
        return False
