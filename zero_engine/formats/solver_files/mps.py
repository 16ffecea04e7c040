"""MPS files, fixed or free. Solvers' readers take ``2,5`` for 2 and a word for 0, and skip an unknown row."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats.solver_files.model import LINEAR_ONLY, Column, Row, SolverModel
from zero_engine.formats.text import to_number
from zero_engine.games.base import INFINITE
from zero_engine.games.parts import Sense

_OPENING = ("NAME", "OBJSENSE", "OBJNAME")
_ROW_LISTS = ("ROWS", "USERCUTS", "LAZYCONS")
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION")
_REFUSED = {
    "SOS": "a special ordered set",
    "SETS": "a special ordered set",
    "QCMATRIX": "a quadratic constraint",
    "CSECTION": "a cone",
    "INDICATORS": "an indicator constraint",
    "GENCONS": "a general constraint",
    "PWLOBJ": "a piecewise linear cost",
}
_SECTIONS = {*_OPENING, *_ROW_LISTS, "COLUMNS", "RHS", "RANGES", "BOUNDS", *_QUADRATIC, *_REFUSED, "ENDATA"}
_WITH_ROW_NAME = ("QSECTION", "QCMATRIX", "CSECTION")
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_FIXED_GAPS = (3, 12, 13, 22, 23, 36, 37, 38, 47, 48)
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_FORTRAN = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))[dD]([-+]?\d+)")
_SENSE_COMMENT = re.compile(r"\s*\*\s*SENSE\s*:\s*MAX", re.IGNORECASE)


def is_mps(text: str) -> bool:
    """Whether the first line that is no comment opens an MPS file."""
    return bool(re.match(r"(?:\s*+\*[^\n]*+)*+\s*+(?:NAME|ROWS|OBJSENSE|OBJNAME)(?!\S)", text, re.IGNORECASE))


def read_mps(text: str, path: Path, notices: list[str]) -> SolverModel:
    """The model in an MPS file. Spaces in the names of the fixed format become ``_``."""
    reader = _Reader()
    lines = enumerate(text.split("\n"), 1)
    where = ""
    try:
        for number, line in lines:
            where = f"line {number}"
            reader.take(line)
            if reader.section == "ENDATA":
                where = ""
                _check_rest(lines, path, notices)
                return reader.finish(notices)
    except ValueError as error:
        raise FileError(path, str(error), where) from None
    raise FileError(path, "there is no line ENDATA, so the file may be cut short. If it is whole, add that line")


def _check_rest(lines: Iterator[tuple[int, str]], path: Path, notices: list[str]) -> None:
    """Solvers ignore what follows ENDATA, but some writers put the quadratic terms there."""
    rest = [(number, words[0].upper()) for number, line in lines if (words := line.split()) and words[0][0] != "*"]
    for number, word in rest:
        if word in _SECTIONS.difference(("NAME", "ENDATA")):
            cause = f"the section {word} stands after ENDATA: move it before that line, or remove it"
            raise FileError(path, cause, f"line {number}")
    if rest:
        notices.append(f"The text after ENDATA, from line {rest[0][0]}, was ignored.")


def _number(word: str) -> float:
    fortran = _FORTRAN.fullmatch(word)
    value = to_number(f"{fortran[1]}e{fortran[2]}" if fortran else word)
    return value if abs(value) < INFINITE else math.copysign(math.inf, value)


def _sense(word: str) -> Sense:
    if word.upper()[:3] not in ("MIN", "MAX"):
        raise ValueError(f"the sense must be MIN or MAX, not '{word:.20}'")
    return "min" if word.upper()[:3] == "MIN" else "max"


class _Reader:
    """Each method that reads a line changes nothing if it raises, since the line may be tried in another way."""

    def __init__(self) -> None:
        self.section = ""
        self._sense: Sense | None = None
        self._maximises_in_comment = False
        self._objective = ""
        self._types: dict[str, str] = {}
        self._terms: dict[str, dict[str, float]] = {}
        self._sides: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._columns: dict[str, Column] = {}
        self._in_integers = False
        self._bounded: set[str] = set()
        self._with_lower: set[str] = set()
        self._sets: dict[str, str] = {}
        self._quadratic: dict[tuple[str, str], float] = {}
        self._both_triangles = False

    def take(self, line: str) -> None:
        words = line.split()
        if not words or self._is_comment(line, words):
            self._maximises_in_comment |= bool(_SENSE_COMMENT.match(line))
        elif self._is_header(words):
            self._header(words[0].upper(), words[1:])
        elif self.section == "OBJSENSE":
            self._sense = _sense(words[0])
        elif self.section == "OBJNAME":
            self._objective = words[0]
        elif self.section in _REFUSED:
            raise ValueError(f"the section {self.section} states {_REFUSED[self.section]}, {LINEAR_ONLY}")
        else:
            self._data(line, words)

    def _is_comment(self, line: str, words: list[str]) -> bool:
        """A comment begins in the first column. Further in, ``*RHS*`` is a name, if a row or column follows it."""
        if not words[0].startswith("*") or (self.section == "OBJNAME" and line[0] != "*" and len(words) == 1):
            return False
        if line[0] == "*" or not words[0].strip("*") or len(words) == 1:
            return True
        names_something = words[0] in self._types or words[1] in self._types or words[1] in self._columns
        return not names_something and _unquoted(words[1]) != "MARKER"

    def _is_header(self, words: list[str]) -> bool:
        first = words[0].upper()
        if first not in _SECTIONS:
            return False
        if len(words) == 1 or self.section in ("", *_OPENING):
            return True
        return words[0] not in self._columns and first in (*_OPENING, *_WITH_ROW_NAME) and len(words) == 2

    def _header(self, section: str, rest: list[str]) -> None:
        self.section = section
        if section == "OBJSENSE" and rest:
            self._sense = _sense(rest[0])
        elif section == "OBJNAME" and rest:
            self._objective = rest[0]
        elif section == "QSECTION" and rest and rest[0] != self._objective:
            self.section = "QCMATRIX"
        elif section in _QUADRATIC:
            if self._quadratic:
                raise ValueError("the objective has two quadratic sections: keep the one that is meant")
            self._both_triangles = section == "QMATRIX"

    def _data(self, line: str, words: list[str]) -> None:
        if self.section in ("", "NAME"):
            raise ValueError("the section ROWS must come first")
        readers: dict[str, Callable[[list[str]], None]] = {
            "COLUMNS": self._column,
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
        }
        reader = self._row if self.section in _ROW_LISTS else readers.get(self.section, self._product)
        try:
            reader(words)
        except ValueError:
            for other in _other_readings(line, words):
                with suppress(ValueError):
                    return reader(other)
            raise

    def _row(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise ValueError("a row needs a type (N, L, G or E) and a name")
        kind, name = words[0].upper(), words[1]
        if name in self._types:
            raise ValueError(f"the row '{name}' appears twice: rename one")
        self._types[name] = kind
        self._terms[name] = {}
        if kind == "N" and not self._objective:
            self._objective = name

    def _column(self, words: list[str]) -> None:
        if len(words) == 3 and _unquoted(words[1]) == "MARKER" and words[1] not in self._types:
            if _unquoted(words[2]) not in ("INTORG", "INTEND"):
                raise ValueError(f"the marker {words[2]:.20} marks no integers, {LINEAR_ONLY}")
            self._in_integers = _unquoted(words[2]) == "INTORG"
            return
        name = words[0]
        pairs = self._pairs(words, lambda row: name in self._terms[row])
        if name not in self._columns:
            self._columns[name] = Column("binary", upper=1.0) if self._in_integers else Column()
        for row, value in pairs.items():
            self._terms[row][name] = value

    def _side(self, words: list[str]) -> None:
        words = words if len(words) % 2 else ["", *words]
        values = self._sides[self.section]
        pairs = self._pairs(words, lambda row: row in values and self._sets[self.section] == words[0])
        self._require_one_set(words[0])
        values.update(pairs)

    def _pairs(self, words: list[str], is_known: Callable[[str], bool]) -> dict[str, float]:
        """A name, and then one or two rows, each with its number."""
        if len(words) not in (3, 5):
            raise ValueError("a line here needs a name and then one or two rows, each with its number")
        pairs: dict[str, float] = {}
        for row, value in zip(words[1::2], words[2::2], strict=True):
            if row not in self._types:
                raise ValueError(f"there is no row '{row}': list it under ROWS")
            if row in pairs or is_known(row):
                raise ValueError(f"'{words[0]}' has two entries for the row '{row}': keep the one that is meant")
            pairs[row] = _number(value)
        return pairs

    def _bound(self, words: list[str]) -> None:
        kind, *rest = words
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise ValueError(f"this is a semi-continuous variable, {LINEAR_ONLY}")
        if kind not in (*_WITHOUT_VALUE, "LO", "UP", "FX", "LI", "UI"):
            raise ValueError(f"'{kind:.20}' is not a type of bound, such as LO, UP, FX or FR")
        has_value = kind not in _WITHOUT_VALUE or len(rest) == 3
        names = rest[:-1] if has_value else rest
        if len(names) not in (1, 2):
            raise ValueError("a bound needs a type, a name for the set, a column and a number")
        column = self._known_column(names[-1])
        value = _number(rest[-1]) if has_value else 0.0
        self._require_one_set(names[0] if len(names) == 2 else "")
        if column.kind == "binary" and names[-1] not in self._bounded:
            column.upper = math.inf  # an integer column is binary only until it is given a bound
        self._bounded.add(names[-1])
        _set_bound(column, kind, value)
        if kind not in ("UP", "UI", "PL"):
            self._with_lower.add(names[-1])

    def _product(self, words: list[str]) -> None:
        if len(words) not in (3, 5):
            raise ValueError("a line here needs two columns and a number")
        self._known_column(words[0])
        entries = {}
        for other, value in zip(words[1::2], words[2::2], strict=True):
            self._known_column(other)
            mirrored = (other, words[0]) in self._quadratic and not self._both_triangles
            if mirrored or (words[0], other) in self._quadratic:
                raise ValueError(f"the product of '{words[0]}' and '{other}' appears twice: keep the one that is meant")
            entries[words[0], other] = _number(value)
        self._quadratic.update(entries)

    def _known_column(self, name: str) -> Column:
        if name not in self._columns:
            raise ValueError(f"there is no column '{name}': list it under COLUMNS")
        return self._columns[name]

    def _require_one_set(self, name: str) -> None:
        first = self._sets.setdefault(self.section, name)
        if name != first:
            raise ValueError(f"{self.section} has the two sets '{first}' and '{name}': keep the one that is meant")

    def finish(self, notices: list[str]) -> SolverModel:
        if self._objective and self._types.get(self._objective) != "N":
            raise ValueError(f"OBJNAME names '{self._objective}', which must be a row of the type N")
        if self._sense is None and self._maximises_in_comment:
            self._sense = "max"
            notices.append("The model maximises, as its comment *SENSE:Maximize says. Most solvers ignore that line.")
        for name, cost in self._terms.get(self._objective, {}).items():
            self._columns[name].cost = cost
        freed = [name for name, column in self._columns.items() if column.upper < 0 and name not in self._with_lower]
        for name in freed:
            self._columns[name].lower = -math.inf
        if freed:
            notices.append(f"A negative upper bound, as on '{freed[0]}', removes the default lower bound of 0.")
        return SolverModel(
            sense=self._sense or "min",
            constant=-self._sides["RHS"].get(self._objective, 0.0),
            columns=self._columns,
            rows=[self._finished_row(name, kind) for name, kind in self._types.items() if kind != "N"],
            products=list(self._products()),
        )

    def _finished_row(self, name: str, kind: str) -> Row:
        side = self._sides["RHS"].get(name, 0.0)
        spread = self._sides["RANGES"].get(name, 0.0 if kind == "E" else math.inf)
        reaches_down = kind == "L" or (kind == "E" and spread < 0)
        if reaches_down:
            lower = -math.inf if math.isinf(spread) else side - abs(spread)
            return Row(name, lower, side, self._terms[name])
        upper = math.inf if math.isinf(spread) else side + abs(spread)
        return Row(name, side, upper, self._terms[name])

    def _products(self) -> Iterator[tuple[str, str, float]]:
        """The objective gains ``½ xᵀQx``. QMATRIX lists all of the symmetric Q, and the others one triangle."""
        done: set[tuple[str, str]] = set()
        for (one, other), value in self._quadratic.items():
            if self._both_triangles and self._quadratic.get((other, one), 0.0) != value:
                cause = f"QMATRIX must be symmetric, but its entries for '{one}' and '{other}' differ"
                raise ValueError(f"{cause}. For one triangle, call the section QUADOBJ")
            if (other, one) not in done:
                yield one, other, value / 2 if one == other else value
            done.add((one, other))


def _unquoted(word: str) -> str:
    return word.strip("'\"‘’").upper()


def _other_readings(line: str, words: list[str]) -> Iterator[list[str]]:
    """The line without a comment that begins with ``$``, and in the fixed format, whose names may hold spaces."""
    for index in range(2, len(words)):
        if words[index].startswith("$"):
            yield words[:index]
            break
    if line[0] == " " and not any(line[gap : gap + 1].strip() for gap in _FIXED_GAPS):
        yield [line[field].strip().replace(" ", "_") for field in _FIXED_FIELDS if line[field].strip()]


def _set_bound(column: Column, kind: str, value: float) -> None:
    if kind == "BV":
        column.kind, column.lower, column.upper = "binary", 0.0, 1.0
    if kind in ("LI", "UI") and column.kind == "continuous":
        column.kind = "integer"
    if kind in ("LO", "LI", "FX", "MI", "FR"):
        column.lower = -math.inf if kind in ("MI", "FR") else value
    if kind in ("UP", "UI", "FX", "PL", "FR"):
        column.upper = math.inf if kind in ("PL", "FR") else value
