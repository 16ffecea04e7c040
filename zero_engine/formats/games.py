"""Open a game in whichever format it has, and save it in the one asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from zero_engine.errors import FileError, ResultFileError
from zero_engine.formats import single_file, standard_energy, standard_ipg
from zero_engine.formats.atomic import write_atomically
from zero_engine.formats.documents import Node, parse_json, without_comments
from zero_engine.formats.finding import KINDS_THAT_OPEN
from zero_engine.formats.gambit import is_gambit, read_gambit
from zero_engine.formats.knapsack_text import is_knapsack_text, read_knapsack
from zero_engine.formats.misreadings import misreadings
from zero_engine.formats.player_file import is_player_file
from zero_engine.formats.results import is_saved_result
from zero_engine.formats.sheets.delimited import delimited_sheet
from zero_engine.formats.sheets.payoffs import has_pairs, payoff_game
from zero_engine.formats.sheets.reading import TEXT_SUFFIXES
from zero_engine.formats.sheets.workbooks import is_workbook, workbook_sheets
from zero_engine.formats.solver_files import bilevel
from zero_engine.formats.solver_files.lp import is_lp
from zero_engine.formats.solver_files.mps import is_mps
from zero_engine.formats.solver_files.players import MODEL_SUFFIXES, load_model, parse_model, to_player
from zero_engine.formats.sources import with_absolute_sources, with_relative_sources
from zero_engine.formats.text import (
    ForeignFileError,
    PathLike,
    decode,
    read_bytes,
    read_text,
    require_size,
    tell,
    unzipped,
)
from zero_engine.games import AnyGame, EnergyGame, FormulaGame, IntegerGame, NonlinearGame

Format = Literal["zero", "standard", "knapsack-text", "model", "bilevel", "gambit", "payoff-table"]

_Found = tuple[AnyGame, Format, tuple[Path, ...]]
"""A game, its format, and the further files that were read."""


@dataclass(frozen=True)
class Opened:
    """A game with the format that it was in, what the user should know about it, and every file that was read."""

    game: AnyGame
    format: Format
    notices: tuple[str, ...]
    files: tuple[Path, ...]

    @property
    def imported(self) -> bool:
        """Whether the format is one that Zero only reads, so that saving must not replace the file."""
        return self.format not in ("zero", "standard")


def read(path: PathLike, *, decimal: str = "") -> Opened:
    """Open a game. The content tells the format, whatever the file is called. Raises FileError.

    `decimal` is ``"."`` or ``","``, and settles numbers such as ``1,250`` in a payoff table.
    """
    path = Path(path)
    notices: list[str] = []
    game, format, others = _read_any(path, notices, decimal)
    return Opened(with_absolute_sources(game, path), format, tuple(notices), (path, *others))


def _read_any(path: Path, notices: list[str], decimal: str) -> _Found:
    data = read_bytes(path)
    if path.name.lower().endswith(MODEL_SUFFIXES):
        data = unzipped(data, path)
    try:
        if is_workbook(data):
            return payoff_game(workbook_sheets(data, path, notices), notices, decimal), "payoff-table", ()
        text = decode(data, path, notices)
    except ForeignFileError as error:
        raise FileError(path, f"{error.cause}. {KINDS_THAT_OPEN}") from None
    return _read_text(text, path, notices, decimal)


def _read_text(text: str, path: Path, notices: list[str], decimal: str) -> _Found:
    name = path.name.lower()
    # A table's first line may be any title, so here the name goes first.
    if name.endswith(TEXT_SUFFIXES) and not _is_own_text(text):
        return _read_table(text, path, notices, decimal)
    if is_knapsack_text(text):
        return read_knapsack(text, path), "knapsack-text", ()
    if is_player_file(text):
        raise FileError(path, "this is the file of one player: open the JSON file of its game")
    if _looks_like_json(text):
        return _read_json(text, path, notices)
    if is_gambit(text):
        return read_gambit(text, path), "gambit", ()
    if bilevel.is_aux(text):
        aux = bilevel.parse_aux(text, path)
        model_file = bilevel.locate_model(aux)
        return bilevel.bilevel_game(load_model(model_file, notices), model_file, aux, notices), "bilevel", (model_file,)
    if is_mps(text) or is_lp(text) or name.endswith(MODEL_SUFFIXES):
        return _read_model(text, path, notices)
    if has_pairs(text, path):
        return _read_table(text, path, notices, decimal)
    raise FileError(path, f"this is not a game in a format that Zero knows. {KINDS_THAT_OPEN}")


def _is_own_text(text: str) -> bool:
    """Whether it is JSON or knapsack text. A table whose two columns are numbered begins just like the latter."""
    if _looks_like_json(text):
        return text.rstrip().endswith("}")
    return is_knapsack_text(text) and not text.startswith("\t") and "," not in text and ";" not in text


def _read_table(text: str, path: Path, notices: list[str], decimal: str) -> _Found:
    return payoff_game([delimited_sheet(text, path.stem, path)], notices, decimal), "payoff-table", ()


def _read_model(text: str, path: Path, notices: list[str]) -> _Found:
    model = parse_model(text, path, notices)
    aux_file = bilevel.aux_beside(path)
    if aux_file is None:
        return IntegerGame(players=(to_player(model, path),)), "model", ()
    aux = bilevel.parse_aux(read_text(aux_file, notices), aux_file)
    return bilevel.bilevel_game(model, path, aux, notices), "bilevel", (aux_file,)


def _read_json(text: str, path: Path, notices: list[str]) -> _Found:
    document = _unwrapped(parse_json(text, path))
    if standard_ipg.ROOT_KEY in document:
        game, files = standard_ipg.read_ipg(document, notices)
        return game, "standard", tuple(files)
    if "equilibria" in document or is_saved_result(document):
        raise ResultFileError(path, "this is a result, not a game: open it in zero-gui, or check it with zero verify")
    if "format" in document or ("kind" in document and "nCountries" not in document):
        return single_file.from_document(document), "zero", ()
    if standard_energy.ROOT_KEY in document or "nCountries" in document:
        return standard_energy.read_energy(document, notices), "standard", ()
    cause = "this is not a game: it has none of the keys format, IntegerProgrammingGame and Countries"
    raise FileError(path, f"{cause}. {KINDS_THAT_OPEN}")


def _looks_like_json(text: str) -> bool:
    return without_comments(text.lstrip()[:10_000]).lstrip()[:1] in ("{", "[", "")


def _unwrapped(document: Node) -> Node:
    """The document itself, if a tool has put it into a list of one."""
    is_wrapped = isinstance(document.value, list) and len(document.value) == 1
    return Node(document.value[0], document.path) if is_wrapped else document


def load(path: PathLike, *, decimal: str = "", notice: Callable[[str], None] | None = None) -> AnyGame:
    """The game in a file of any format. `notice` is told whatever the user should know. Raises FileError."""
    opened = read(path, decimal=decimal)
    tell(notice, opened.notices)
    return opened.game


def save(
    game: AnyGame,
    path: PathLike,
    format: Literal["zero", "standard"] = "zero",
    *,
    notice: Callable[[str], None] | None = None,
) -> tuple[Path, ...]:
    """Save a game and return the files written, `path` first. A FileError leaves every old file whole.

    After a standard save, `notice` is told of whatever the C++ library ZERO would misread in it.
    """
    files = _write(game, Path(path), format)
    if format == "standard" and isinstance(game, IntegerGame):
        tell(notice, misreadings(game))
    return files


def _write(game: AnyGame, path: Path, format: str) -> tuple[Path, ...]:
    if format == "zero":
        text = single_file.dumps(with_relative_sources(game, path))
    elif format != "standard":
        raise FileError(path, f"a game is saved in the format 'zero' or 'standard', not '{format}'")
    elif isinstance(game, IntegerGame):
        return (path, *standard_ipg.save_ipg(game, path))
    elif isinstance(game, EnergyGame):
        if game.scenarios:
            raise FileError(path, "the standard format cannot hold scenarios. Save the game in the single-file format")
        text = standard_energy.energy_text(game)
    elif isinstance(game, FormulaGame):
        cause = "the standard format cannot hold formulas and tables"
        raise FileError(path, f"{cause}. Save the game in the single-file format, or expand it first")
    elif isinstance(game, NonlinearGame):
        raise FileError(path, "the standard format cannot hold a nonlinear game. Save it in the single-file format")
    else:
        raise FileError(path, "a general Stackelberg game has no standard format. Save it in the single-file format")
    data = text.encode("utf-8", "backslashreplace")
    require_size(path, len(data), "the file would be")
    write_atomically(path, data)
    return (path,)
