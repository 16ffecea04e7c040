"""The words of an LP file, and which of its keywords are really names.

Solvers take ``min``, ``st`` or ``bin`` for a heading wherever it stands. Here the place decides: a word within a
term or a bound is a variable. In a list of variables, where any word may stand, the indentation decides.
"""

from __future__ import annotations

import re
from pathlib import Path

from zero_engine.errors import FileError

NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
LETTER = r"[^\s+\-*^<>=:\[\]]"
NAME = rf"(?![\d.]){LETTER}++"

WORDS = {
    "sense": r"(?:min|max)(?:imi[sz]e|imum)?",
    "rows": r"subject(?=\s+to\b)|such(?=\s+that\b)|lazy(?=\s+constraints\b)|user(?=\s+cuts\b)|s\.?t\.?",
    "half": r"subject|such|lazy|user",  # a name, which a list may put before the heading's other half
    "bounds": r"bounds?",
    "list": r"gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous)?|sos",
    "end": r"end",
    "infinity": r"inf(?:inity)?",
    "free": r"free",
}
_ANY_WORD = "|".join(f"(?P<{kind}>{words})" for kind, words in WORDS.items())
_KEYWORD = re.compile(rf"(?<!{LETTER})(?:{NUMBER})?(?:{_ANY_WORD})(?!{LETTER})", re.IGNORECASE)
_SIDE = rf"[-+\s]*+(?:{NUMBER}|inf(?:inity)?(?!{LETTER}))"
_CONTEXT = 200
"""How many characters before a word are looked at, apart from the space next to it."""


def line_at(text: str, position: int) -> str:
    """``line 3``."""
    number = text.count("\n", 0, position) + 1
    return f"line {number}"


def with_names_hidden(text: str, path: Path) -> str:
    """The text, which begins with its sense, with a backslash before each keyword that names a variable or a row."""
    pieces, copied = [], 0
    section: _Section | None = None
    names: set[str] = set()
    for match in _KEYWORD.finditer(text):
        word = _Word(match)
        if section is None:
            section = _Section(word, path)
        elif section.holds_as_name(word, names):
            names.add(word.text)
            pieces += [text[copied : word.start], " \\", word.text]
            copied = word.end
        elif word.kind == "end":
            break
        elif word.kind not in ("infinity", "free"):
            section = _Section(word, path)
    return "".join([*pieces, text[copied:]])


class _Word:
    """A keyword with what stands around it. `indent` is None unless it begins its line."""

    def __init__(self, match: re.Match[str]) -> None:
        self.source = match.string
        self.kind = str(match.lastgroup)
        self.text = match[self.kind]
        self.start, self.end = match.span(self.kind)
        gap = self.start
        while gap and self.source[gap - 1].isspace():
            gap -= 1
        _, newline, spaces = self.source[gap : self.start].rpartition("\n")
        self.indent = len(spaces) if newline or not gap else None
        self.before = self.source[max(gap - _CONTEXT, 0) : gap]

    def follows(self, pattern: str) -> bool:
        return re.search(rf"(?:{pattern})\Z", self.before, re.IGNORECASE) is not None

    def precedes(self, pattern: str) -> bool:
        return re.compile(pattern, re.IGNORECASE).match(self.source, self.end) is not None


class _Section:
    """The part of the file under one heading."""

    def __init__(self, heading: _Word, path: Path) -> None:
        self._heading = heading
        self._path = path

    def holds_as_name(self, word: _Word, names: set[str]) -> bool:
        """Whether the word is a name here. `names` are the keywords that have been so far."""
        if word.precedes(" *+:"):
            return not (word.kind == "rows" and self._heading.kind == "sense" and not self._opens(word))
        if word.kind in ("sense", "half"):
            return True
        if self._heading.kind == "list":
            return self._is_listed(word, names)
        if word.kind == "infinity":
            return not self._is_side(word)
        if word.precedes(r"\s*+[<>=^*]| ++free\b(?! *+[<>=])"):
            return True
        if word.kind == "free":
            return self._heading.kind != "bounds" or word.follows("[<>=]")
        return word.follows(r"[-+*\[<>=]") or self._is_in_term(word)

    def _opens(self, word: _Word) -> bool:
        return word.start - self._heading.end < _CONTEXT and not word.source[self._heading.end : word.start].strip()

    def _is_indented(self, word: _Word) -> bool:
        return word.indent is None or word.indent > (self._heading.indent or 0)

    def _is_in_term(self, word: _Word) -> bool:
        """Whether a word with no operator before it belongs to a term, and does not end the section."""
        if self._heading.kind == "bounds":
            return False
        bound_is_next = word.kind in ("rows", "bounds") and word.precedes(rf"(?!\s*+\+){_SIDE} *+[<>=]")
        after_number = word.follows(rf"(?<!{LETTER}){NUMBER}")
        if self._heading.kind == "rows":
            has_coefficient = after_number and not word.follows(rf"[<>=]{_SIDE}")
            return has_coefficient or word.follows(":") or (word.precedes(" *+[-+]") and not bound_is_next)
        if bound_is_next or not (after_number or word.follows(":") or self._opens(word)):
            return False
        # The objective may be empty, or end in a constant, so what comes next decides.
        if word.kind != "rows" and word.precedes(rf"\s++(?:{WORDS['rows']})(?!{LETTER})"):
            return True
        heading_is_next = rf"\s++(?:{WORDS['rows']}|{WORDS['bounds']}|{WORDS['list']}|end)(?!{LETTER})"
        return word.precedes(" *+[-+]") or (self._is_indented(word) and word.precedes(rf"\s*+[-+]|{heading_is_next}"))

    def _is_side(self, word: _Word) -> bool:
        """Whether ``inf`` is the number on one side of a row or a bound."""
        if self._heading.kind == "sense":
            return False
        if word.follows(r"[<>=][-+\s]*+"):
            bounded = word.follows(rf"(?<!{LETTER}){NUMBER} *+[<>=]++") or word.precedes(" *+[-+<>=]")
            return not bounded
        # It is the left side unless the right one is a number that ends the row.
        ends_row = rf"{_SIDE}(?! *+(?:[-+<>=]|{NAME}(?!\s*+:)))"
        return word.precedes(rf"\s*+[<>=]++(?!{ends_row})")

    def _is_listed(self, word: _Word, names: set[str]) -> bool:
        if word.text not in names or (word.kind == "end" and word.precedes(r"\s*+\Z")):
            return False
        if word.kind in ("rows", "infinity", "free") or self._is_indented(word):
            return True
        cause = f"'{word.text}' may be the variable or a heading here: indent the variable, or rename it"
        raise FileError(self._path, cause, line_at(word.source, word.start))
