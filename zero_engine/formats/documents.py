"""JSON as people save it: strict about meaning, lenient about spelling. Also our readable way to write it."""

from __future__ import annotations

import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NoReturn

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.text import to_count, to_number

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_COMMENT_OR_SPACE = re.compile(rf"({_STRING}|\"[^\n]*+)|(?://|#)[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)|[^\S \n]|[\ufeff\u200b]")
_TRAILING_COMMA = re.compile(rf"({_STRING}|\"[^\n]*+|[\[{{,]\s*+,)|,(?=\s*+[\]}}])")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class _RepeatedKey(Exception):
    """An object holds a key twice."""


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise _RepeatedKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return fields


def _line_of_repeated_key(text: str) -> int:
    """The line of the first key that its own object already has."""
    objects: list[set[str]] = []
    for match in re.finditer(rf"({_STRING})(\s*+:)?|[{{}}]", text):
        if match[0] == "{":
            objects.append(set())
        elif match[0] == "}":
            objects.pop()
        elif match[2]:
            key = json.loads(match[1], strict=False)
            if key in objects[-1]:
                return text.count("\n", 0, match.start()) + 1
            objects[-1].add(key)
    return 1


def _too_deep(text: str) -> bool:
    outside_strings = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    brackets = outside_strings.encode("ascii", "ignore").translate(bytes.maketrans(b"{}", b"[]"), _NOT_BRACKETS)
    for _ in range(limits.MAX_DEPTH):  # each pass removes the innermost level
        brackets = brackets.replace(b"[]", b"")
    return b"[]" in brackets or b"[" * (limits.MAX_DEPTH + 1) in brackets


def _blank(match: re.Match[str]) -> str:
    """Keep a string; turn anything else into spaces, so that lines and columns stay where they are."""
    return match[1] or re.sub(r"[^\n]", " ", match[0])


def without_comments(text: str) -> str:
    """JSON with its comments, trailing commas and unusual spaces blanked out."""
    return _TRAILING_COMMA.sub(_blank, _COMMENT_OR_SPACE.sub(_blank, text))


def parse_json(text: str, path: Path) -> Node:
    """The document in `text`. Comments and trailing commas are allowed; repeated keys are not."""
    try:
        return _parse(text, path)
    except json.JSONDecodeError:
        text = without_comments(text)
    try:
        return _parse(text, path)
    except json.JSONDecodeError as error:
        raise FileError(path, _syntax_cause(error), f"line {error.lineno}, column {error.colno}") from None


def _parse(text: str, path: Path) -> Node:
    too_deep = FileError(path, f"lists and objects are nested more deeply than the limit of {limits.MAX_DEPTH} levels")
    if _too_deep(text):
        raise too_deep
    try:
        return Node(json.loads(text, object_pairs_hook=_unique, strict=False), path)
    except RecursionError:  # a quotation mark in a comment can hide brackets from the count
        raise too_deep from None
    except _RepeatedKey as key:
        raise FileError(path, f"the key '{key}' appears twice", f"line {_line_of_repeated_key(text)}") from None
    except json.JSONDecodeError:
        raise
    except ValueError:
        raise FileError(path, "a number has thousands of digits") from None


def _syntax_cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if error.msg == "Extra data":
        return "there is more text after the end of the JSON document"
    if not rest or error.msg.startswith("Unterminated string") or not re.search(r"[\]}]", rest):
        return "the file ends too early, so it may be cut short"
    if rest[0] in "“”„‘’'":
        return f'JSON needs the straight quotation mark ", not {rest[0]}'
    if error.msg.startswith("Invalid \\"):
        return "a backslash in text must be doubled, or in a path be written as /"
    if rest[0].isdigit() and re.search(r"\d,\Z", error.doc[: error.pos][-2:]):
        return "a number needs a decimal point, not a comma"
    found = rest[:20].partition("\n")[0]
    return f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:]}, at '{found}'"


@lru_cache(maxsize=1024)
def fold(key: str) -> str:
    """A key without its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\ufeff\u200b]", "", unicodedata.normalize("NFKC", key)).casefold()


def describe(value: object) -> str:
    """A JSON value in a few words, for an error."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 40 else text[:40] + "…"


@dataclass(frozen=True)
class Node:
    """A value in a JSON file that knows where it stands. Keys match whatever their case."""

    value: Any
    path: Path
    where: str = ""

    def fail(self, cause: str) -> NoReturn:
        """Blame this value."""
        raise FileError(self.path, cause, self.where)

    def _child(self, key: str) -> Node:
        return Node(self.value.get(key), self.path, f"{self.where}.{key}" if self.where else key)

    def entries(self) -> dict[str, Node]:
        """The fields of an object, by their keys as written."""
        if not isinstance(self.value, dict):
            self.fail(f"must be an object with keys, not {describe(self.value)}")
        return {key: self._child(key) for key in self.value}

    def get(self, key: str) -> Node | None:
        """The field `key`, or None if it is absent or null."""
        matches = [(written, node) for written, node in self.entries().items() if fold(written) == fold(key)]
        if len(matches) > 1:
            self.fail(f"the key '{key}' appears twice, as '{matches[0][0]}' and '{matches[1][0]}'")
        return matches[0][1] if matches and matches[0][1].value is not None else None

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and fold(key) in map(fold, self.value)

    def __getitem__(self, key: str) -> Node:
        node = self.get(key)
        return node if node is not None else self._child(key).fail("has no value" if key in self else "is missing")

    def __iter__(self) -> Iterator[Node]:
        return iter(self.items())

    def items(self) -> list[Node]:
        """The entries of a list. A lone value is a list of one, as MATLAB, R and PowerShell write it."""
        values = self.value if isinstance(self.value, list) else [self.value]
        return [Node(value, self.path, f"{self.where}[{index}]") for index, value in enumerate(values)]

    def without(self, *keys: str) -> Node:
        """This object less some of its fields."""
        dropped = set(map(fold, keys))
        kept = {key: node.value for key, node in self.entries().items() if fold(key) not in dropped}
        return Node(kept, self.path, self.where)

    def _scalar(self) -> Any:
        """The value, also from a list of one, as R writes it."""
        return self.value[0] if isinstance(self.value, list) and len(self.value) == 1 else self.value

    def number(self) -> float:
        """A number, in quotes or not. It may be infinite, but is never NaN."""
        value = self._scalar()
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            self.fail(f"must be a number, not {describe(value)}")
        return to_number(str(value), self.fail)

    def finite(self) -> float:
        """A finite number."""
        value = self.number()
        return value if math.isfinite(value) else self.fail(f"must be a finite number, not {value}")

    def count(self, limit: int = limits.MAX_DIMENSION) -> int:
        """A whole number from 0 to `limit`."""
        return to_count(self.finite(), limit, self.fail)

    def text(self) -> str:
        """Text. A whole number counts, since a name such as 2030 easily loses its quotes."""
        value = self._scalar()
        if isinstance(value, bool) or not isinstance(value, str | int):
            self.fail(f"must be text, not {describe(value)}")
        return str(value)

    def flag(self) -> bool:
        """True or false, also in quotes or as 1 or 0."""
        answer = _FLAGS.get(str(self._scalar()).strip().lower().removesuffix(".0"))
        return answer if answer is not None else self.fail(f"must be true or false, not {describe(self.value)}")

    def check_count(self, key: str, actual: int, what: str, limit: int = limits.MAX_DIMENSION) -> None:
        """Require that the count under `key`, if there is one, agrees with the data."""
        node = self.get(key)
        if node is not None and node.count(limit) != actual:
            node.fail(f"is {node.count(limit)}, but {what} {actual}")

    def check_version(self, newest: int) -> None:
        """Require a ``version`` that this release knows."""
        version = self["version"].finite()
        if version > newest:
            cause = f"the file has format version {version:g}, but this release of Zero reads up to version {newest}"
            raise FileError(self.path, f"{cause}: update Zero to open it")
        if self["version"].count() < 1:
            self["version"].fail("must be at least 1")


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False)


def _plain(value: Any) -> Any:
    """The value with whole numbers as integers, which are easier on the eye."""
    kind = type(value)
    if kind is float:
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if kind is str:
        return value
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value


def _layout(value: Any, indent: str, in_list: bool) -> str:
    inner = indent + "  "
    if isinstance(value, dict):
        nested = (list,) if in_list else (list, dict)
        if not indent or any(isinstance(entry, nested) for entry in value.values()):
            lines = [f"{inner}{_ENCODER.encode(key)}: {_layout(entry, inner, False)}" for key, entry in value.items()]
            return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    elif isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join([inner + _layout(entry, inner, True) for entry in value]) + f"\n{indent}]"
    return _ENCODER.encode(value)


def json_text(document: dict[str, Any]) -> str:
    """Indented JSON with a line for each variable, constraint or term, so that it reads and compares well."""
    return _layout(_plain(document), "", False) + "\n"
