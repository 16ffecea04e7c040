"""A bilevel program as MibS and BOBILib store it: one model with both levels, and an ``.aux`` file beside it.

The model's objective is the leader's. The ``.aux`` file lists the follower's variables, costs and rows, by name
after ``@VARSBEGIN`` and ``@CONSTRSBEGIN``, or by index after ``LC``, ``LO`` and ``LR``.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.solver_files.model import SolverModel
from zero_engine.formats.solver_files.players import (
    MODEL_SUFFIXES,
    constraint_fields,
    model_stem,
    objective_fields,
    variable_fields,
)
from zero_engine.formats.text import blaming, read_head, to_count, to_number
from zero_engine.games import StackelbergGame

_START = re.compile(r"(?:\s*+[#*][^\n]*+)*+\s*+(?:@(?:NUM|VARS|CONST|NAME|MPS|LP)|(?:N|M|OS)\s+-?\d)", re.IGNORECASE)
_FOLLOWER = re.compile(r"^[^\S\n]*+(?:@(?:NUMVARS|VARSBEGIN)\b|(?:LC|LR|LO|IC)\s++\S++[^\S\n]*+$)", re.I | re.M)
_KEYS = {
    "@NUMVARS": "N",
    "@NUMCONSTRS": "M",
    "@NUMCONSTR": "M",
    "@NUMCONSTS": "M",
    "@OBJSENSE": "OS",
    "@LP": "@MPS",
    "@CONSTRBEGIN": "@CONSTRSBEGIN",
    "@CONSTSBEGIN": "@CONSTRSBEGIN",
}
_ENDS = ("@VARSEND", "@CONSTRSEND", "@CONSTREND", "@CONSTSEND")
_WITH_VALUE = ("N", "M", "OS", "LC", "LR", "LO", "@NAME", "@MPS")
_SENSES = {"1": "min", "+1": "min", "MIN": "min", "-1": "max", "MAX": "max"}


class _Entry(NamedTuple):
    text: str
    line: int


@dataclass
class Aux:
    """The entries of an ``.aux`` file under the keys of the form with indices."""

    path: Path
    entries: dict[str, list[_Entry]] = field(default_factory=lambda: {key: [] for key in _WITH_VALUE})
    by_name: set[str] = field(default_factory=set)

    def fail(self, cause: str, entry: _Entry | None = None) -> NoReturn:
        raise FileError(self.path, cause, "" if entry is None else f"line {entry.line}")

    def one(self, key: str) -> _Entry | None:
        if len(self.entries[key]) > 1:
            self.fail("this keyword appears twice: keep the one that is meant", self.entries[key][1])
        return next(iter(self.entries[key]), None)

    def number(self, entry: _Entry) -> float:
        return to_number(entry.text, partial(self.fail, entry=entry))


def is_aux(text: str) -> bool:
    """Whether the text begins as MibS's file does. LaTeX writes ``.aux`` files too."""
    return bool(_START.match(text))


def is_aux_by_content(text: str) -> bool:
    """`is_aux` for a file whose name says nothing. Notes may begin with ``N 5`` too, so it must describe a follower."""
    return is_aux(text) and bool(_FOLLOWER.search(text))


def parse_aux(text: str, path: Path) -> Aux:
    """The entries of an ``.aux`` file."""
    aux = Aux(path)
    awaited = section = ""
    for number, line in enumerate(text.replace("−", "-").replace("\ufeff", "").split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("#") or words[0] == "*":
            continue
        here = _Entry(line.strip(), number)
        key = _KEYS.get(words[0].upper(), words[0].upper())
        if awaited and not key.startswith("@"):
            aux.entries[awaited].append(here)
            awaited = ""
        elif key in ("@VARSBEGIN", "@CONSTRSBEGIN", *_ENDS):
            section = "" if key in _ENDS else key
        elif section == "@VARSBEGIN" and not key.startswith("@"):
            if len(words) != 2:
                aux.fail("a line here needs a variable's name and its cost for the follower", here)
            aux.entries["LC"].append(_Entry(words[0], number))
            aux.entries["LO"].append(_Entry(words[1], number))
            aux.by_name.add("LC")
        elif section and not key.startswith("@") and not (key == "OS" and len(words) == 2):
            aux.entries["LR"] += [_Entry(word, number) for word in words]
            aux.by_name.add("LR")
        elif key in _WITH_VALUE:
            value = here.text[len(words[0]) :].strip()
            section, awaited = "", "" if value else key
            aux.entries[key] += [_Entry(value, number)] * bool(value)
        elif key in ("IC", "IB"):
            cause = "this is an interdiction problem, whose leader the file leaves to MibS to add"
            aux.fail(f"{cause}: use a copy that states both levels, as BOBILib's files do", here)
        else:
            cause = f"'{words[0]:.30}' is not a keyword of MibS, such as @NUMVARS, @VARSBEGIN, N, LC or LO"
            aux.fail(cause, here)
    if awaited in ("N", "M", "OS", "LC", "LR", "LO"):
        aux.fail("the last keyword has no value, so the file may be cut short")
    return aux


def _beside(path: Path, names: Sequence[str]) -> Path | None:
    """The first of these files that lies in the folder of `path`, in any case of letters."""
    for name in names:
        if os.path.isfile(path.parent / name):
            return path.parent / name
    with suppress(OSError):
        present = {other.name.casefold(): other for other in sorted(path.parent.iterdir())}
        for name in map(str.casefold, names):
            if name in present and os.path.isfile(present[name]):
                return present[name]
    return None


def aux_beside(model: Path) -> Path | None:
    """The ``.aux`` file with the model's name, unless it is LaTeX's; or else such a ``.txt`` with MibS's keywords."""
    stem = model_stem(model)
    found = _beside(model, [f"{stem}.aux"])
    if found is not None and not read_head(found).lstrip().startswith("\\"):
        return found
    for name in (f"{stem}.txt", f"{stem}.aux.txt"):
        found = _beside(model, [name])
        if found is not None and is_aux_by_content(read_head(found)):
            return found
    return None


def model_with_name_of(aux: Path) -> Path | None:
    """The LP or MPS file that has the name of an ``.aux`` file."""
    return _beside(aux, [aux.stem.removesuffix(".aux") + suffix for suffix in MODEL_SUFFIXES])


def locate_model(aux: Aux) -> Path:
    """The model of the same name, so that either file opens the same game; else the one that the file names."""
    entry = aux.one("@MPS")
    named = [] if entry is None else [entry.text.strip("\"'").replace("\\", "/").rpartition("/")[2]]
    found = model_with_name_of(aux.path) or _beside(aux.path, [*named, *(f"{name}.gz" for name in named)])
    if found is None:
        missing = named[0] if named else f"{aux.path.stem}.mps"
        aux.fail(f"this file describes only the follower: put the model '{missing}' beside it")
    return found


def bilevel_game(model: SolverModel, path: Path, aux: Aux, notices: list[str]) -> StackelbergGame:
    """The game of one leader and one follower. `path` is the model's file."""
    _check_counts(aux)
    names = list(model.columns)
    own = [names[index] for index in _indices(aux, "LC", names, f"variable in {path.name}")]
    rows = set(_indices(aux, "LR", [row.name for row in model.rows], f"constraint in {path.name}"))
    costs = dict(zip(own, map(aux.number, aux.entries["LO"]), strict=True))
    _require_continuous(model, own, path)
    variables = {name: variable_fields(name, column) for name, column in model.columns.items()}
    constraints = list(constraint_fields(model.rows))
    follower = {
        "name": "Follower",
        "variables": [fields for name, fields in variables.items() if name in costs],
        "constraints": [fields for index, fields in constraints if index in rows],
        "objective": {"sense": _sense(aux, notices), "linear": costs},
    }
    leader: Any = {
        "name": "Leader",
        "variables": [fields for name, fields in variables.items() if name not in costs],
        "constraints": [fields for index, fields in constraints if index not in rows],
        "objective": objective_fields(model),
        "followers": [follower],
    }
    title, named = aux.one("@NAME"), aux.one("@MPS")
    if named is not None and model_stem(path).casefold() not in named.text.casefold():
        notices.append(f"{aux.path.name} names the model {named.text}, but was used with {path.name}.")
    with blaming(path):
        return StackelbergGame(name="" if title is None else title.text, players=(leader,))


def _check_counts(aux: Aux) -> None:
    for key, word, listed, what in (("N", "@NUMVARS", "LC", "variables"), ("M", "@NUMCONSTRS", "LR", "constraints")):
        entry = aux.one(key)
        if entry is None:
            aux.fail(f"the number of the follower's {what} is missing: give it after {word} or {key}")
        declared = to_count(aux.number(entry), limits.MAX_DIMENSION, partial(aux.fail, entry=entry))
        if declared != (count := len(aux.entries[listed])):
            hint = ", so the file may be cut short" if count < declared else ": correct the number"
            aux.fail(f"declares {declared} {what} of the follower, but {count} are listed{hint}", entry)
    if len(aux.entries["LO"]) != len(aux.entries["LC"]):
        counts = f"{len(aux.entries['LC'])} variables and {len(aux.entries['LO'])} costs"
        aux.fail(f"the follower has {counts}: give a line LO for each line LC")


def _indices(aux: Aux, key: str, names: Sequence[str], what: str) -> list[int]:
    entries = aux.entries[key]
    by_index = key not in aux.by_name and all(entry.text.isascii() and entry.text.isdigit() for entry in entries)
    known = {str(index) if by_index else name: index for index, name in enumerate(names)}
    found: dict[int, None] = {}
    for entry in entries:
        written = (entry.text.lstrip("0") or "0") if by_index else entry.text
        if written not in known:
            hint = f"indices run from 0 to {len(names) - 1}" if by_index else "spell it as the model does"
            aux.fail(f"'{entry.text:.60}' is no {what}: {hint}", entry)
        if known[written] in found:
            aux.fail(f"'{entry.text:.60}' is listed twice: remove one, and correct the count", entry)
        found[known[written]] = None
    return list(found)


def _sense(aux: Aux, notices: list[str]) -> str:
    entry = aux.one("OS")
    if entry is None:
        if not aux.by_name:
            notices.append(f"{aux.path.name} has no line OS, so the follower minimises. The file may be cut short.")
        return "min"
    word = entry.text.upper().removesuffix(".0")[:3]
    if word not in _SENSES:
        aux.fail(f"the sense must be 1 to minimise or -1 to maximise, not '{entry.text:.20}'", entry)
    return _SENSES[word]


def _require_continuous(model: SolverModel, own: Sequence[str], path: Path) -> None:
    integers = [name for name in own if model.columns[name].kind != "continuous"]
    if integers:
        more = f", like {len(integers) - 1} more" if len(integers) > 1 else ""
        raise FileError(
            path,
            f"the follower's variable '{integers[0]}' is an integer{more}, and Zero cannot hold an integer follower. "
            "Make those variables continuous, or use a solver for integer followers, such as MibS",
        )
