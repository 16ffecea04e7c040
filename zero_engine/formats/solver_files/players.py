"""An LP or MPS file as one player."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from zero_engine.errors import FileError
from zero_engine.formats.solver_files.lp import read_lp
from zero_engine.formats.solver_files.model import Column, Row, SolverModel
from zero_engine.formats.solver_files.mps import is_mps, read_mps
from zero_engine.formats.text import PathLike, blaming, decode, read_bytes, tell, unzipped
from zero_engine.games import Player
from zero_engine.games.base import INFINITE

MODEL_SUFFIXES = (".mps", ".lp", ".qps", ".mps.gz", ".lp.gz")

_PLAIN = str.maketrans({"−": "-", "–": "-", "≤": "<=", "≥": ">=", "\ufeff": "", "\u200b": ""})


def import_model(path: PathLike, *, notice: Callable[[str], None] | None = None) -> Player:
    """The variables, constraints and objective of an LP or MPS file, as a player named after the file.

    The file may be compressed with gzip. A ranged row becomes two constraints. Raises FileError, also for a
    constraint that is not linear.
    """
    path = Path(path)
    notices: list[str] = []
    player = to_player(load_model(path, notices), path)
    tell(notice, notices)
    return player


def load_model(path: Path, notices: list[str]) -> SolverModel:
    """The model in a file of either format."""
    return parse_model(decode(unzipped(read_bytes(path), path), path, notices), path, notices)


def parse_model(text: str, path: Path, notices: list[str]) -> SolverModel:
    """The model in the text of either format."""
    text = re.sub(r"[^\S\n]", " ", text.translate(_PLAIN))
    model = (read_mps if is_mps(text) else read_lp)(text, path, notices)
    if not model.columns:
        raise FileError(path, "the model has no variables: export it again once it has some")
    return model


def model_stem(path: Path) -> str:
    """The file's name without its endings."""
    return Path(path.stem if path.suffix.lower() == ".gz" else path.name).stem


def to_player(model: SolverModel, path: Path) -> Player:
    """The player who solves the model, named after its file."""
    fields: dict[str, Any] = {
        "name": "".join(filter(str.isprintable, model_stem(path))).strip() or "Player",
        "variables": [variable_fields(name, column) for name, column in model.columns.items()],
        "constraints": [fields for _, fields in constraint_fields(model.rows)],
        "objective": objective_fields(model),
    }
    with blaming(path):
        return Player(**fields)


def objective_fields(model: SolverModel) -> dict[str, Any]:
    """The fields of the model's `Objective`."""
    return {
        "sense": model.sense,
        "linear": {name: column.cost for name, column in model.columns.items()},
        "products": [product for product in model.products if product[2]],
        "constant": model.constant,
    }


def variable_fields(name: str, column: Column) -> dict[str, Any]:
    """The fields of a column's `Variable`."""
    is_wider = column.kind == "binary" and not {column.lower, column.upper} <= {0, 1}
    return {"name": name, "kind": "integer" if is_wider else column.kind, "lower": column.lower, "upper": column.upper}


def constraint_fields(rows: Sequence[Row]) -> Iterator[tuple[int, dict[str, Any]]]:
    """The fields of each `Constraint`, with the index of its row. Names are made distinct."""
    given = {row.name for row in rows}
    used: set[str] = set()
    for index, row in enumerate(rows):
        sides = _sides(row)
        for relation, rhs in sides:
            ending = "" if len(sides) == 1 else "_lower" if relation == ">=" else "_upper"
            free = stem = (row.name or f"c{index + 1}") + ending
            copy = 1
            while free in used or (free != row.name and free in given):
                copy = max(copy + 1, index + 1)
                free = f"{stem}_{copy}"
            used.add(free)
            yield index, {"name": free, "terms": row.terms, "relation": relation, "rhs": rhs}


def _sides(row: Row) -> list[tuple[str, float]]:
    if row.lower == row.upper:
        return [("=", row.upper)]
    return [(">=", row.lower)] * (row.lower > -INFINITE) + [("<=", row.upper)] * (row.upper < INFINITE)
