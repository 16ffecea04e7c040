"""Splitting algebra into tokens, and writing names so that they come back as one token."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Literal, NamedTuple

from zero_engine.algebra.errors import AlgebraError
from zero_engine.algebra.numbers import MINUS_SIGNS

SENSES: dict[str, Literal["min", "max"]] = {
    **dict.fromkeys(("min", "minimise", "minimize"), "min"),
    **dict.fromkeys(("max", "maximise", "maximize"), "max"),
}

KEYWORDS = ("in", "not", "and", "or", "for", "if", "where")
"""Words that end a term in a formula over sets. A name that is one of them is quoted there."""

BRANCHES = ("then", "else")
"""Keywords only in a constraint that starts with ``if``."""

_WORD = r"[^\W\d²³][^\W²³]*"
_EXPONENT = rf"(?:[eE][-+{MINUS_SIGNS}]?[0-9]+)?"
_NAME_WITH_BRACKETS = rf"{_WORD}(?:\[[\w,]+\])*"
_IS_BARE = re.compile(_NAME_WITH_BRACKETS).fullmatch
_IS_WORD = re.compile(_WORD).fullmatch


def _token_pattern(digits: str, name: str, symbols: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<number>(?:{digits}){_EXPONENT})
        |(?P<name>{name})
        |(?P<quoted>"(?:[^"]|"")*+"|'(?:[^']|'')*+'|“[^”]*+”)
        |(?P<symbol>{symbols}|\S)""",
        re.VERBOSE,
    )


_SYMBOLS = r"<=|>=|=<|=>|==|!=|\*\*"
_PLAIN_TOKEN = _token_pattern(r"(?:[0-9]|\.[0-9])[0-9.,]*", _NAME_WITH_BRACKETS, _SYMBOLS)
# Over sets, commas part indices and brackets hold them, so neither is part of a number or a name.
_INDEXED_TOKEN = _token_pattern(r"[0-9]+(?:\.(?!\.)[0-9]*)*|\.[0-9]+", _WORD, _SYMBOLS + r"|<>|\.\.")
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
_INDEXED_SPELLINGS = {
    **_SPELLINGS,
    **{symbol: symbol for symbol in ("[", "]", ",", "..", "<", ">", "!=")},
    **dict.fromkeys(("≠", "<>"), "!="),
    "∈": "in",
}
NOT_A_RELATION = {
    "<": "a strict inequality is not possible: write <=",
    ">": "a strict inequality is not possible: write >=",
    **dict.fromkeys(("!=", "≠"), "'not equal' is not a linear constraint: use <=, >= or ="),
}
_REFUSED = {**NOT_A_RELATION, **dict.fromkeys("\"'“", "this quotation mark is never closed: add the second one")}


class Token(NamedTuple):
    """`kind` is ``number``, ``name``, ``quoted``, ``end``, a keyword or the plain spelling of a symbol."""

    kind: str
    text: str
    position: int
    end: int


def tokenise(text: str, indexed: bool = False, check: Callable[[], None] | None = None) -> list[Token]:
    """The tokens of `text`, and then one of the kind ``end``. `indexed` is for formulas over sets.

    `check` is called at each token, and may raise to end the work.
    """
    pattern, spellings = (_INDEXED_TOKEN, _INDEXED_SPELLINGS) if indexed else (_PLAIN_TOKEN, _SPELLINGS)
    tokens = []
    for match in pattern.finditer(text):
        if check is not None:
            check()
        kind, word = str(match.lastgroup), match[0]
        if indexed and word == "∑":
            kind, word = "name", "sum"
        elif indexed and word in KEYWORDS:
            kind = word
        elif kind == "symbol":
            if word not in spellings:
                cause = _REFUSED.get(word, f"{word!r} has no meaning here; put a name that holds it in quotes")
                raise AlgebraError(cause, match.start())
            kind = spellings[word]
        elif kind == "quoted":
            word = word[1:-1].replace(word[-1] * 2, word[-1])
        tokens.append(Token(kind, word, *match.span()))
    length = len(text.rstrip())
    return [*tokens, Token("end", "", length, length)]


def quote(name: str, indexed: bool = False) -> str:
    """`name` as it is written in algebra, or with `indexed` in a formula over sets."""
    bare = _IS_WORD(name) and name not in KEYWORDS + BRANCHES if indexed else _IS_BARE(name)
    return name if bare and name.lower() not in SENSES else in_quotes(name)


def in_quotes(text: str) -> str:
    """`text` as one quoted token."""
    return '"' + text.replace('"', '""') + '"'
