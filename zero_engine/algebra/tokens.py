"""Splitting algebra into tokens, and writing names so that they come back as one token."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from zero_engine.algebra.errors import AlgebraError
from zero_engine.algebra.numbers import MINUS_SIGNS

SENSES: dict[str, Literal["min", "max"]] = {
    **dict.fromkeys(("min", "minimise", "minimize"), "min"),
    **dict.fromkeys(("max", "maximise", "maximize"), "max"),
}

_BARE_NAME = r"[^\W\d²³][^\W²³]*(?:\[[\w,]+\])*"
_IS_BARE = re.compile(_BARE_NAME).fullmatch
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]|\.[0-9])[0-9.,]*(?:[eE][-+{MINUS_SIGNS}]?[0-9]+)?)
    |(?P<name>{_BARE_NAME})
    |(?P<quoted>"(?:[^"]|"")*+"|'(?:[^']|'')*+'|“[^”]*+”)
    |(?P<symbol><=|>=|=<|=>|==|!=|\*\*|\S)""",
    re.VERBOSE,
)
_SPELLINGS = {
    **{symbol: symbol for symbol in ("+", "-", "*", "/", "^", "(", ")", ".", ":", "²", "<=", ">=", "=")},
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys(("≤", "⩽", "≦", "=<"), "<="),
    **dict.fromkeys(("≥", "⩾", "≧", "=>"), ">="),
    "==": "=",
    "**": "^",
    "÷": "/",
}
_REFUSED = {
    "<": "a strict inequality is not possible: write <=",
    ">": "a strict inequality is not possible: write >=",
    **dict.fromkeys(("!=", "≠"), "'not equal' is not a linear constraint: use <=, >= or ="),
    **dict.fromkeys("\"'“", "this quotation mark is never closed"),
}


class Token(NamedTuple):
    """`kind` is ``number``, ``name``, ``quoted``, ``end`` or the plain spelling of a symbol."""

    kind: str
    text: str
    position: int


def tokenise(text: str) -> list[Token]:
    """The tokens of `text`, and then one of the kind ``end``."""
    tokens = []
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind == "symbol":
            if word not in _SPELLINGS:
                cause = _REFUSED.get(word, f"{word!r} has no meaning here; put a name that holds it in quotes")
                raise AlgebraError(cause, match.start())
            kind = _SPELLINGS[word]
        elif kind == "quoted":
            word = word[1:-1].replace(word[-1] * 2, word[-1])
        tokens.append(Token(kind, word, match.start()))
    return [*tokens, Token("end", "", len(text.rstrip()))]


def quote(name: str) -> str:
    """`name` as it is written in algebra."""
    if _IS_BARE(name) and name.lower() not in SENSES:
        return name
    return '"' + name.replace('"', '""') + '"'
