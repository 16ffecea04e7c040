"""Numbers that are separated by white space, with errors that name their line."""

from __future__ import annotations

import math
import re
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NoReturn

from zero_engine.errors import FileError
from zero_engine.formats.text import to_count, to_number
from zero_engine.games.base import INFINITE


def without_remarks(text: str) -> str:
    """The text less its ``#`` comments and invisible marks. Lines keep their numbers."""
    if "#" in text:
        text = re.sub(r"#[^\n]*", "", text)
    return text if text.isascii() else re.sub("[\ufeff\u200b]", "", text)


class Numbers:
    """The numbers in a stretch of a file, which begins on the line `line`. `label` names the stretch in errors."""

    def __init__(self, text: str, path: Path, line: int, label: str = "") -> None:
        self._text, self._path, self._line, self._label = text, path, line, label
        words = text.split()
        try:
            self.values = list(map(float, words))
            clean = "_" not in text and not math.isnan(sum(self.values))
        except ValueError:
            clean = False
        if not clean:
            self.values = [to_number(word, partial(self.fail, index=index)) for index, word in enumerate(words)]

    def fail(self, cause: str, index: int | None = None) -> NoReturn:
        """Blame the number at `index`, or the whole stretch."""
        match = None if index is None else next(islice(re.finditer(r"\S+", self._text), index, None), None)
        line = self._line + (self._text.count("\n", 0, match.start()) if match else 0)
        raise FileError(self._path, cause, f"line {line}, {self._label}" if self._label else f"line {line}")

    def count(self, index: int, what: str, limit: int) -> int:
        """The declared size at `index`."""
        if index >= len(self.values):
            self.fail(f"{what} is missing, so the file may be cut short")
        return to_count(self.values[index], limit, lambda cause: self.fail(f"{what}: {cause}", index))

    def require_finite(self) -> None:
        """Refuse an infinite number."""
        if self.values and max(map(abs, self.values)) >= INFINITE:
            index = next(index for index, value in enumerate(self.values) if abs(value) >= INFINITE)
            self.fail(f"must be a finite number below 1e20 in size, not {self.values[index]:g}", index)
