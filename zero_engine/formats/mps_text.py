"""Checking an MPS file line by line. SCIP would read ``2,5`` as 2 and a word as 0, and skip an unknown row."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats.text import number_text, to_number

_LINEAR = {
    "NAME",
    "OBJSENSE",
    "OBJNAME",
    "ROWS",
    "USERCUTS",
    "LAZYCONS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "ENDATA",
}
_NOT_LINEAR = {"SOS", "QUADOBJ", "QMATRIX", "QCMATRIX", "QSECTION", "INDICATORS"}
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_FIXED_GAPS = (3, 12, 13, 22, 23, 36, 37, 38, 47, 48)
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_INDENT = " " * 12
"""Text in column 13 keeps SCIP from taking a line for the fixed format."""


def is_mps(text: str) -> bool:
    """Whether the first line that is no comment opens an MPS file."""
    return bool(re.match(r"(?:\s*+\*[^\n]*+)*+\s*+(?:NAME|ROWS|OBJSENSE)\b", text, re.IGNORECASE))


def clean_mps(text: str, path: Path) -> list[tuple[int, str]]:
    """The file in free format with plain numbers, each line with the number of the one that it comes from.

    Spaces in the names of the fixed format become ``_``.
    """
    checker = _Checker()
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            lines += [(number, cleaned) for cleaned in checker.clean(line).split("\n")]
        except ValueError as error:
            raise FileError(path, str(error), f"line {number}") from None
    if checker.section != "ENDATA":
        raise FileError(path, "the last line must be ENDATA, so the file may be cut short")
    return lines


def _number(word: str) -> str:
    value = to_number(word)
    return number_text(math.copysign(1e30, value) if math.isinf(value) else value)


class _Checker:
    def __init__(self) -> None:
        self.section = ""
        self._rows: set[str] = set()
        self._columns: set[str] = set()
        self._entries: set[tuple[str, str, str]] = set()
        self._sets: dict[str, str] = {}

    def clean(self, line: str) -> str:
        words = line.split()
        if not words or words[0].startswith("*"):
            return "*"
        if self.section == "ENDATA":
            raise ValueError("there is more text after ENDATA")
        first = words[0].upper()
        if first in _NOT_LINEAR and (len(words) == 1 or (len(words) == 2 and first.startswith("Q"))):
            raise ValueError(f"the section {first} is not linear, but a player's problem must be")
        if first in _LINEAR and (len(words) == 1 or self.section in ("", "NAME")):
            return self._header(first, words[1:])
        if self.section == "OBJSENSE":
            return _INDENT + _sense(words[0])
        if self.section == "OBJNAME":
            return _INDENT + words[0]
        return _INDENT + " ".join(self._data(line, words))

    def _header(self, section: str, rest: list[str]) -> str:
        opening = ""  # SCIP insists on the sections NAME and RHS, which people leave out
        if not self.section:
            opening = "NAME model\n"
        elif self.section == "COLUMNS" and section != "RHS":
            opening = "RHS\n"
        self.section = section
        if section == "NAME":
            return "NAME model"
        value = "" if not rest else f"\n{_INDENT}{_sense(rest[0]) if section == 'OBJSENSE' else rest[0]}"
        return opening + section + value

    def _data(self, line: str, words: list[str]) -> list[str]:
        readers: dict[str, Callable[[list[str]], list[str]]] = {
            "COLUMNS": self._column,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
        }
        if self.section == "NAME":
            raise ValueError("the section ROWS must come first")
        reader = readers.get(self.section, self._row)
        comment = next((index for index in (2, 3, 4, 5) if words[index : index + 1] == ["$"]), None)
        try:
            return reader(words[:comment])
        except ValueError:
            fixed = [line[field].strip().replace(" ", "_") for field in _FIXED_FIELDS if line[field].strip()]
            if line[0] == " " and not any(line[gap : gap + 1].strip() for gap in _FIXED_GAPS):
                with suppress(ValueError):
                    return reader(fixed)
            raise

    def _row(self, words: list[str]) -> list[str]:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise ValueError("a row needs a type (N, L, G or E) and a name")
        if words[1] in self._rows:
            raise ValueError(f"the row '{words[1]}' appears twice")
        self._rows.add(words[1])
        return [words[0].upper(), words[1]]

    def _column(self, words: list[str]) -> list[str]:
        if len(words) == 3 and words[1].strip("'\"‘’").upper() == "MARKER":
            return [words[0], "'MARKER'", "'" + words[2].strip("'\"‘’").upper() + "'"]
        cleaned = self._pairs(words)
        self._columns.add(words[0])
        return cleaned

    def _side(self, words: list[str]) -> list[str]:
        cleaned = self._pairs(words if len(words) % 2 else ["set", *words])
        self._require_one_set(cleaned[0])
        return cleaned

    def _pairs(self, words: list[str]) -> list[str]:
        """A name, and then one or two rows, each with its number."""
        if len(words) not in (3, 5):
            raise ValueError("a line here needs a name and then one or two rows, each with its number")
        cleaned = words[:1]
        for row, value in zip(words[1::2], words[2::2], strict=True):
            if row not in self._rows:
                raise ValueError(f"there is no row '{row}'")
            if (self.section, words[0], row) in self._entries:
                raise ValueError(f"'{words[0]}' has two entries for the row '{row}'")
            cleaned += [row, _number(value)]
        self._entries.update((self.section, words[0], row) for row in words[1::2])
        return cleaned

    def _bound(self, words: list[str]) -> list[str]:
        kind, *rest = words
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise ValueError("a semi-continuous variable is not linear, but a player's problem must be")
        if kind not in (*_WITHOUT_VALUE, "LO", "UP", "FX", "LI", "UI"):
            raise ValueError(f"'{kind:.20}' is not a type of bound")
        has_value = kind not in _WITHOUT_VALUE or len(rest) == 3
        names, values = (rest[:-1], rest[-1:]) if has_value else (rest, [])
        if len(names) not in (1, 2):
            raise ValueError("a bound needs a type, a name for the set, a column and a number")
        if names[-1] not in self._columns:
            raise ValueError(f"there is no column '{names[-1]}'")
        cleaned = [kind, names[0] if names[1:] else "set", names[-1], *map(_number, values)]
        self._require_one_set(cleaned[1])
        return cleaned

    def _require_one_set(self, name: str) -> None:
        first = self._sets.setdefault(self.section, name)
        if name != first:
            raise ValueError(f"{self.section} has the two sets '{first}' and '{name}': keep the one that is meant")


def _sense(word: str) -> str:
    if word.upper()[:3] not in ("MIN", "MAX"):
        raise ValueError(f"the sense must be MIN or MAX, not '{word:.20}'")
    return word.upper()[:3]
