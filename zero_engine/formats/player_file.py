"""ZERO's player file: minimise ``(c + C·z)ᵀx + dᵀz`` subject to ``B·x <= b``, where z is the others' variables."""

from __future__ import annotations

import hashlib
import math
import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.text import number_text
from zero_engine.formats.tokens import Numbers, without_remarks
from zero_engine.games.base import INFINITE

Entries = dict[tuple[int, int], float]
"""The non-zero entries of a matrix, by row and column."""

_BLOCKS = ("C", "B", "b", "c", "d", "Integers", "Bounds")
_HEADER = re.compile(r"IP_Param::(\S*)", re.IGNORECASE)


@dataclass(frozen=True)
class Program:
    """The numbers of one player, named as in the file. `bounds` is None if the file gives none."""

    C: Entries
    B: Entries
    b: list[float]
    c: list[float]
    d: list[float]
    integers: list[int]
    bounds: list[tuple[float, float]] | None

    def checksum(self) -> str:
        """A digest of the numbers, which does not depend on how a file spells or orders them. Files store it."""
        matrices = ([n for place in sorted(matrix) for n in (*place, matrix[place])] for matrix in (self.C, self.B))
        bounds = [value for pair in self.bounds or () for value in pair]
        digest = hashlib.sha256()
        vectors: tuple[Sequence[float], ...] = (self.b, self.c, self.d, self.integers, bounds)
        for values in chain(matrices, vectors):
            digest.update(struct.pack(f"<q{len(values)}d", len(values), *(value + 0.0 for value in values)))
        return digest.hexdigest()[:16]


def is_player_file(text: str) -> bool:
    """Whether the text begins as a player file does."""
    return without_remarks(text[:10_000]).lstrip().lower().startswith("ip_param")


class PlayerFile:
    """A player file that is split into its blocks. Only the whole game tells how many columns C must have."""

    def __init__(self, text: str, path: Path) -> None:
        self.path = path
        self._blocks = _split(without_remarks(text), path)
        self._c = _vector(self._blocks["c"])
        self.size = len(self._c)

    def program(self, others: int, notices: list[str]) -> Program:
        """The checked numbers, for a game in which the other players have `others` variables."""
        blocks = self._blocks
        b = _vector(blocks["b"])
        blocks["B"].require_finite()
        rows, columns, constraints = _matrix(blocks["B"])
        if rows != len(b):
            blocks["B"].fail(f"has {rows} rows, but b has {len(b)} entries")
        if rows and columns != self.size:
            blocks["B"].fail(f"has {columns} columns, but c has {self.size} entries")
        d = _vector(blocks["d"]) if "d" in blocks else []
        if d and len(d) != others:
            blocks["d"].fail(f"has {len(d)} entries, but the other players have {others} variables")
        if "Bounds" not in blocks:
            notices.append(f"{self.path.name} has no IP_Param::Bounds, so its variables were taken as non-negative.")
        interactions = self._interactions(others, notices)
        return Program(interactions, constraints, b, self._c, d, self._integers(), self._bounds())

    def _interactions(self, others: int, notices: list[str]) -> Entries:
        self._blocks["C"].require_finite()
        rows, columns, entries = _matrix(self._blocks["C"])
        if (rows, columns) in ((self.size, others), (0, 0)):
            return entries
        if (columns, rows) != (self.size, others):
            self._blocks["C"].fail(
                f"is {rows} × {columns}, but must be {self.size} × {others}: "
                "a row for each own variable and a column for each variable of the other players"
            )
        notices.append(f"{self.path.name}: C is {rows} × {columns}, so it was read as its transpose.")
        return {(column, row): value for (row, column), value in entries.items()}

    def _integers(self) -> list[int]:
        block = self._blocks["Integers"]
        seen: set[int] = set()
        for position, value in enumerate(_vector(block), 1):
            if not (value.is_integer() and 0 <= value < self.size):
                block.fail(f"{value:g} is not a variable's index from 0 to {self.size - 1}", position)
            if value in seen:
                block.fail(f"the index {value:g} appears twice: this block lists indices, not flags", position)
            seen.add(int(value))
        return sorted(seen)

    def _bounds(self) -> list[tuple[float, float]] | None:
        if "Bounds" not in self._blocks:
            return None
        block = self._blocks["Bounds"]
        rows, columns, entries = _matrix(block)
        if rows == 0:
            return None
        if (rows, columns) != (self.size, 2):
            block.fail(f"is {rows} × {columns}, but must be {self.size} × 2: a lower and an upper bound a variable")
        bounds = [(_bound(entries.get((row, 0), 0.0)), _bound(entries.get((row, 1), 0.0))) for row in range(rows)]
        for row, (lower, upper) in enumerate(bounds):
            if lower > upper or lower == math.inf or upper == -math.inf:
                hint = ". For no upper bound, write 1e+100" if upper in (0, -1) else ""
                block.fail(f"no value lies between the bounds {lower:g} and {upper:g} of row {row}{hint}")
        return bounds


def _bound(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value


def _split(text: str, path: Path) -> dict[str, Numbers]:
    start, *parts = _HEADER.split(text)
    if start.strip().lower() != "ip_param":
        raise FileError(path, "a player file must begin with the word IP_Param and the block IP_Param::C", "line 1")
    blocks: dict[str, Numbers] = {}
    line = start.count("\n") + 1
    one_case = _in_one_case(parts[::2])
    for position, (written, body) in enumerate(zip(parts[::2], parts[1::2], strict=True)):
        by_case = written if written in _BLOCKS else written.capitalize() if len(written) > 1 else written.lower()
        name = _BLOCKS[position] if one_case and position < 4 else by_case.replace("D", "d")
        if name not in _BLOCKS:
            cause = f"'IP_Param::{written:.30}' is not a known block. The blocks are: {', '.join(_BLOCKS)}"
            raise FileError(path, cause, f"line {line}")
        if name in blocks:
            raise FileError(path, f"the block IP_Param::{name} appears twice", f"line {line}")
        blocks[name] = Numbers(body, path, line, f"IP_Param::{name}")
        line += body.count("\n")
    for name in ("C", "B", "b", "c", "Integers"):
        if name not in blocks:
            raise FileError(path, f"the block IP_Param::{name} is missing, so the file may be cut short")
    return blocks


def _in_one_case(names: list[str]) -> bool:
    """Whether only their fixed order tells C from c and B from b."""
    return "".join(names[:4]) in ("cbbc", "CBBC")


def _require_length(block: Numbers, header: int, declared: int, width: int) -> None:
    found = len(block.values) - header
    if found != declared * width:
        held = f"{found // width} follow" if found % width == 0 else f"{found} numbers follow, {width} to an entry"
        hint = ", so the file may be cut short" if found < declared * width else ""
        block.fail(f"declares {declared} entries, but {held}{hint}", 0)


def _vector(block: Numbers) -> list[float]:
    _require_length(block, 1, block.count(0, "the length", limits.MAX_DIMENSION), 1)
    block.require_finite()
    return block.values[1:]


def _matrix(block: Numbers) -> tuple[int, int, Entries]:
    """The numbers of rows and of columns, and the entries."""
    rows = block.count(0, "the number of rows", limits.MAX_DIMENSION)
    columns = block.count(1, "the number of columns", limits.MAX_DIMENSION)
    _require_length(block, 3, block.count(2, "the number of entries", limits.MAX_ENTRIES), 3)
    values = block.values
    entries: Entries = {}
    for row, column, value in zip(values[3::3], values[4::3], values[5::3], strict=True):
        if not (0 <= row < rows and 0 <= column < columns and row.is_integer() and column.is_integer()):
            cause = f"({row:g}, {column:g}) is not a place in a {rows} × {columns} matrix; indices count from 0"
            block.fail(cause, 3 + 3 * len(entries))
        place = int(row), int(column)
        if place in entries:
            block.fail(f"the entry {place} appears twice", 3 + 3 * len(entries))
        entries[place] = value
    return rows, columns, {place: value for place, value in entries.items() if value}


def player_file_text(program: Program, others: int) -> str:
    """The file as ZERO writes it, but in full precision."""
    size = len(program.c)
    bounds = {
        (row, side): max(-1e100, min(value, 1e100))
        for row, pair in enumerate(program.bounds or ())
        for side, value in enumerate(pair)
        if value
    }
    blocks = (
        _matrix_text(size, others, program.C),
        _matrix_text(len(program.b), size, program.B),
        _vector_text(program.b),
        _vector_text(program.c),
        _vector_text(program.d or [0.0] * others),
        _vector_text(list(map(float, program.integers))),
        _matrix_text(len(program.bounds or ()), 2, bounds),
    )
    return "IP_Param\n" + "".join(f"IP_Param::{name}\n{text}\n" for name, text in zip(_BLOCKS, blocks, strict=True))


def _matrix_text(rows: int, columns: int, entries: Entries) -> str:
    by_column = sorted(sorted(entries), key=itemgetter(1))
    lines = [f"{row}\t{column}\t{number_text(entries[row, column])}\n" for row, column in by_column]
    return f"{rows}\t{columns}\t{len(lines)}\n" + "".join(lines)


def _vector_text(values: list[float]) -> str:
    return f"{len(values)}\n" + "".join([f"{number_text(value)}\n" for value in values])
