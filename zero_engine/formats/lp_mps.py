"""A player from an LP or MPS file. SCIP reads it, after we have refused what SCIP would misread in silence."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zero_engine.errors import FileError
from zero_engine.formats.mps_text import clean_mps, is_mps
from zero_engine.formats.text import PathLike, blaming, decode, read_bytes, unzipped
from zero_engine.games import Player
from zero_engine.games.base import INFINITE

if TYPE_CHECKING:
    from zero_engine.mathopt.model_files import LinearModel

_PLAIN = str.maketrans({"−": "-", "–": "-", "≤": "<=", "≥": ">=", "\ufeff": "", "\u200b": ""})
_LP_START = re.compile(r"\s*+(min|max)(?:imi[sz]e|imum)?(?![\w:])", re.IGNORECASE)
_LP_END = re.compile(r"(?:^|\s)end\s*+\Z", re.IGNORECASE)
_LP_TRAPS = (
    (r"^[^\S\n]*+end[^\S\n]*+\n\s*+\S", "there is more text after End"),
    (r"(?<![^\s+\-<>=:])nan(?![^\s+\-<>=])", "must be a number, not NaN"),
    (r"(?<![^\s+\-<>=:])\d+,\d", "a number needs a decimal point and no comma"),
    (r"(?<![^\s+\-<>=:])0x[0-9a-f]", "put a space between the coefficient 0 and its variable"),
)
_CONSTRAINT_KINDS = {"nonlinear": "quadratic", "bounddisjunction": "semi-continuous", "indicator": "an indicator"}


def import_model(path: PathLike, *, notice: Callable[[str], None] | None = None) -> Player:
    """The variables, constraints and linear objective of an LP or MPS file, as a player named after the file.

    The file may be compressed with gzip. A ranged row becomes two constraints. Raises FileError, also for anything
    that is not linear.
    """
    from zero_engine.mathopt.model_files import ModelFileError, read_model

    path = Path(path)
    notices: list[str] = []
    text = re.sub(r"[^\S\n]", " ", decode(unzipped(read_bytes(path), path), path, notices).translate(_PLAIN))
    mps = is_mps(text)
    lines = clean_mps(text, path) if mps else list(enumerate(_clean_lp(text, path).split("\n"), 1))
    try:
        model = read_model("".join(f"{line}\n" for _, line in lines), "mps" if mps else "lp")
    except ModelFileError as error:
        cause, number = error.args
        raise FileError(path, cause, f"line {lines[:number][-1][0]}" if number else "") from None
    for name, kind in model["other_constraints"]:
        what = "the objective" if name in ("quadobj", "qmatrix") else f"the constraint '{name}'"
        raise FileError(path, f"{what} is {_CONSTRAINT_KINDS.get(kind, kind)}, but a player's problem must be linear")
    if not model["columns"]:
        raise FileError(path, "the model has no variables")
    fields: dict[str, Any] = {
        "name": "".join(filter(str.isprintable, Path(path.name.removesuffix(".gz")).stem)).strip() or "Player",
        "variables": [_variable(*column[:4]) for column in model["columns"]],
        "constraints": list(_constraints(model)),
        "objective": {
            "sense": model["sense"],
            "linear": {column[0]: column[4] for column in model["columns"]},
            "constant": model["constant"],
        },
    }
    with blaming(path):
        player = Player(**fields)
    if notice is not None:
        for remark in notices:
            notice(remark)
    return player


def _clean_lp(text: str, path: Path) -> str:
    text = re.sub(r"\\[^\n]*", "", text)
    start = _LP_START.match(text)
    if start is None:
        cause = "this is neither an LP file, which begins with Minimize or Maximize, nor an MPS file"
        raise FileError(path, cause, f"line {_line(text, len(text) - len(text.lstrip()))}")
    for pattern, cause in _LP_TRAPS:
        if match := re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            raise FileError(path, cause, f"line {_line(text, match.start())}")
    if not _LP_END.search(text.rstrip()[-10:]):
        raise FileError(path, "the last line must be End, so the file may be cut short")
    return f"{text[: start.end(1)]} {text[start.end() :]}\n"  # SCIP takes "Maximise" for a title, and minimises


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _variable(name: str, integrality: str, lower: float, upper: float) -> dict[str, Any]:
    kind = {"BINARY": "binary", "INTEGER": "integer"}.get(integrality, "continuous")
    if kind == "binary" and not {lower, upper} <= {0, 1}:
        kind = "integer"
    return {"name": name, "kind": kind, "lower": lower, "upper": upper}


def _constraints(model: LinearModel) -> Iterator[dict[str, Any]]:
    given = {row[0] for row in model["rows"]}
    used: set[str] = set()
    for number, (name, lower, upper, terms) in enumerate(model["rows"], 1):
        sides = [("=", upper)] if lower == upper else [(">=", lower), ("<=", upper)]
        sides = [(relation, rhs) for relation, rhs in sides if rhs * {">=": -1, "<=": 1, "=": 0}[relation] < INFINITE]
        for relation, rhs in sides:
            free = stem = (name or f"c{number}") + ({">=": "_lower", "<=": "_upper"}[relation] if sides[1:] else "")
            copy = 1
            while free in used or (free != name and free in given):
                copy = max(copy + 1, number)
                free = f"{stem}_{copy}"
            used.add(free)
            yield {"name": free, "terms": terms, "relation": relation, "rhs": rhs}
