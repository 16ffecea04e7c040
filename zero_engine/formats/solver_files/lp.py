"""LP files in CPLEX's dialect, with the names of Gurobi and the ranged rows of JuMP."""

from __future__ import annotations

import math
import re
from functools import cache
from pathlib import Path
from typing import NoReturn

from zero_engine.errors import FileError
from zero_engine.formats.solver_files.lp_words import LETTER, NAME, NUMBER, WORDS, line_at, with_names_hidden
from zero_engine.formats.solver_files.model import LINEAR_ONLY, Column, Row, SolverModel

_COMMENT = re.compile(r"\\[^\n]*")
_START = re.compile(r"\s*+(min|max)(?:imi[sz]e|imum)?(?![\w:,;])", re.I)
_LP_SOLVE = re.compile(r"(?:\s*+(?:/\*(?s:.*?)\*/|//[^\n]*+))*+\s*+(?:min|max)\w*+ *+:[^;]*+;", re.I)
_TRAPS = (
    (r"(?<![^\s+\-<>=:])nan(?![^\s+\-<>=])", "must be a number, not NaN"),
    (r"(?<![^\s+\-<>=:])\d+,\d", "a number needs a decimal point and no comma"),
    (r"(?<![^\s+\-<>=:])0x[0-9a-f]", "put a space between the coefficient 0 and its variable"),
    (r"^ *+(?:general +constraints?|gencons|pwlobj) *+$", f"this section is not linear, {LINEAR_ONLY}"),
    (r"\A\s*+\w+ +multi-objectives", "the model has several objectives: export it with one"),
)

# A keyword that is a name gets a backslash, and the signs within an index such as f[a,-1] become private letters.
_INDEXED = re.compile(rf"{NUMBER}|{NAME}(?P<index>(?:\[[^\[\]\n*^]*+\]{LETTER}*+)++)?")
_HIDE = {ord(sign): 0xF0000 + ord(sign) for sign in "[]+-:<>= "}
_SHOW = {hidden: sign for sign, hidden in _HIDE.items()} | {ord("\\"): None}

_ROWS = r"subject\s+to|such\s+that|lazy\s+constraints|user\s+cuts|s\.?t\.?"
_HEADING = rf"(?:{_ROWS}|{WORDS['bounds']}|{WORDS['list']}|end)"
_WORD = rf"(?!{_HEADING}(?!{LETTER})){NAME}"
_SIGNS = r"(?P<signs>[-+\s]*+)"
_SIDE = rf"{_SIGNS}(?P<value>{NUMBER}|inf(?:inity)?(?!{LETTER}))"
_RELATION = r"(?P<relation>[<>]=?|=[<>=]?)"
_TERM = rf"{_SIGNS}(?=[^<>=\[])(?:(?P<value>{NUMBER})\s*+)?(?P<name>{_WORD}(?!\s*+:))?"
_BRACKET = rf"{_SIGNS}(?:(?P<value>{NUMBER}) *+\*? *+)?\["
_PRODUCT = rf"{_SIGNS}(?P<value>{NUMBER})?\s*+(?P<one>{NAME})\s*+(?:\^\s*+2(?![\d.])|\*\s*+(?P<other>{NAME}))"
_OWN_TERM = "put + or - between [ … ] and the terms beside it, and a factor before it, as in + 3 [ x ^ 2 ] / 2"


def is_lp(text: str) -> bool:
    """Whether the text begins as an LP file does, of whichever dialect."""
    head = text[:100_000]
    return bool(_START.match(_COMMENT.sub("", head)) or _LP_SOLVE.match(head))


def read_lp(text: str, path: Path, notices: list[str]) -> SolverModel:
    """The model in an LP file."""
    text = _COMMENT.sub("", text)
    if _LP_SOLVE.match(text):
        raise FileError(path, "this is lp_solve's own LP dialect: convert it with lp_solve -parse FILE -wfmps OUT.mps")
    if not _START.match(text):
        cause = "this is neither an LP file, which begins with Minimize or Maximize, nor an MPS file"
        raise FileError(path, cause, line_at(text, len(text) - len(text.lstrip())))
    if "[" in text:
        text = _INDEXED.sub(lambda token: token[0].translate(_HIDE) if token["index"] else token[0], text)
    text = _body(with_names_hidden(text, path), path, notices)
    for pattern, cause in _TRAPS:
        if match := re.search(pattern, text, re.I | re.M):
            raise FileError(path, cause, line_at(text, match.end()))
    return _Reader(text, path).read()


def _body(text: str, path: Path, notices: list[str]) -> str:
    """The text before End."""
    end = re.search(r"^ *+end *+$|(?<!\S)end\s*+\Z", text, re.I | re.M)
    if end is None:
        raise FileError(path, "the last line must be End, so the file may be cut short. If it is whole, add that")
    rest = text[end.end() :]
    if re.search(rf"^ *+{_HEADING} *+$", rest, re.I | re.M):
        cause = "there is more text after End, with a section of the model: move End to the last line"
        raise FileError(path, cause, line_at(text, end.start()))
    if rest.strip():
        notices.append(f"The text after End, on {line_at(text, end.start())}, was ignored.")
    return text[: end.start()]


def _number(match: re.Match[str]) -> float:
    """The value with its signs. It is 1 if only they are written."""
    return (-1) ** match["signs"].count("-") * float(match["value"] or 1)


def _limit(limited: Row | Column, relation: str, value: float, turned: bool = False) -> None:
    """Apply ``limited relation value``, or ``value relation limited`` if it is `turned`."""
    below, above = "><" if turned else "<>"
    if above not in relation:
        limited.upper = value
    if below not in relation:
        limited.lower = value


class _Reader:
    """Takes the text from left to right."""

    def __init__(self, text: str, path: Path) -> None:
        self._text = text
        self._path = path
        self._position = 0
        self._model = SolverModel()

    def read(self) -> SolverModel:
        self._model.sense = "max" if self._need(_START.pattern, "Minimize")[1].lower() == "max" else "min"
        self._objective()
        section = ""
        while not self._take(r"\Z"):
            if heading := self._take(rf"({_HEADING})(?!{LETTER})(?: *+:)?"):
                section = heading[1].lower()
            elif not section:
                self._fail("a constraint must come after the line Subject To")
            elif section.startswith(("semi", "sos")):
                what = "a special ordered set" if section == "sos" else "a semi-continuous variable"
                self._fail(f"this is {what}, {LINEAR_ONLY}")
            elif section.startswith(("gen", "int", "bin")):
                self._kind(binary=section.startswith("bin"))
            elif section.startswith("bound"):
                self._bound()
            else:
                self._row()
        return self._model

    def _take(self, pattern: str) -> re.Match[str] | None:
        match = _compiled(pattern).match(self._text, self._position)
        if match:
            self._position = match.end()
        return match

    def _need(self, pattern: str, what: str) -> re.Match[str]:
        match = self._take(pattern)
        if match is None:
            found = self._text[self._position :].split(maxsplit=1) or ["End"]
            self._fail(f"expected {what}, at '{found[0].translate(_SHOW):.40}'")
        return match

    def _fail(self, cause: str) -> NoReturn:
        self._take("")
        raise FileError(self._path, cause, line_at(self._text, self._position))

    def _variable(self, word: str) -> str:
        """The name of a variable, which is declared by its first use."""
        name = word.translate(_SHOW)
        if name not in self._model.columns:
            self._model.columns[name] = Column()
        return name

    def _label(self) -> str:
        label = self._take(rf"({_WORD})\s*+:")
        return label[1].translate(_SHOW) if label else ""

    def _terms(self, terms: dict[str, float], signed: bool = False) -> bool:
        """Add up linear terms, with a constant under the empty name. Returns whether any was read, or `signed`."""
        while True:
            start = self._position
            term = None if _compiled(_BRACKET).match(self._text, start) else self._take(_TERM)
            if term is None or not (term["value"] or term["name"]) or (signed and not term["signs"]):
                self._position = start
                return signed
            name = self._variable(term["name"]) if term["name"] else ""
            terms[name] = terms.get(name, 0.0) + _number(term)
            signed = True

    def _objective(self) -> None:
        self._label()
        costs: dict[str, float] = {}
        begun = self._terms(costs)
        while bracket := self._take(_BRACKET):
            if begun and not bracket["signs"]:
                self._fail(_OWN_TERM)
            self._products(_number(bracket))
            begun = self._terms(costs, signed=True)
        ending = rf"(?=\Z|{_HEADING}|[<>=]|{NAME}\s*+:)"
        if self._model.products and not self._take(ending):
            self._fail(_OWN_TERM)
        self._need(ending, "+ or - and a term")
        self._model.constant = costs.pop("", 0.0)
        for name, cost in costs.items():
            self._model.columns[name].cost = cost

    def _products(self, factor: float) -> None:
        """Read what follows the ``[`` of ``3 [ … ] / 2``."""
        products: list[tuple[str, str, float]] = []
        while (term := self._take(_PRODUCT)) and (term["signs"] or not products):
            one = self._variable(term["one"])
            products.append((one, self._variable(term["other"] or term["one"]), _number(term)))
        end = None if term else self._take(rf"\](?:\s*+/\s*+({NUMBER}))?")
        if end is None or not (divisor := float(end[1] or 1)):
            self._fail("quadratic terms must have the form [ 2 x ^ 2 + 3 x * y ] / 2")
        self._model.products += [(one, other, factor * value / divisor) for one, other, value in products]

    def _row(self) -> None:
        row = Row(self._label())
        if left := self._take(rf"{_SIDE}\s*+(?P<relation>[<>])=?"):
            _limit(row, left["relation"], _number(left), turned=True)
        self._terms(row.terms)
        if self._take(_BRACKET):
            self._fail(f"the constraint '{row.name}' is quadratic, {LINEAR_ONLY}")
        if "" in row.terms:
            self._fail("a constraint has its constant on the right side, and only there")
        relation = self._need(_RELATION, "+, - or a relation such as <=")[1]
        if left and left["relation"] not in relation:
            self._fail("a ranged constraint needs the same relation twice, as in 1 <= x + y <= 5")
        _limit(row, relation, _number(self._need(_SIDE, "value on the right side")))
        if self._take("->"):
            self._fail(f"the constraint '{row.name}' is an indicator, {LINEAR_ONLY}")
        self._model.rows.append(row)

    def _bound(self) -> None:
        left = self._take(rf"{_SIDE}\s*+{_RELATION}")
        name = self._variable(self._need(f"({_WORD})", "the name of a variable")[1])
        column = self._model.columns[name]
        if left:
            _limit(column, left["relation"], _number(left), turned=True)
        if relation := self._take(_RELATION):
            _limit(column, relation[1], _number(self._need(_SIDE, "value of the bound")))
        elif not left:
            self._need(rf"free(?!{LETTER})", "a relation such as <=, or the word free")
            column.lower, column.upper = -math.inf, math.inf

    def _kind(self, binary: bool) -> None:
        start = self._position
        name = self._need(f"({NAME})", "the name of a variable")[1].translate(_SHOW)
        if name not in self._model.columns:
            self._position = start
            self._fail(f"the variable '{name:.40}' is in no constraint, bound or objective: check its spelling")
        column = self._model.columns[name]
        column.kind = "binary" if binary else "integer"
        if binary:
            column.lower, column.upper = max(column.lower, 0.0), min(column.upper, 1.0)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """The pattern, after any space."""
    return re.compile(rf"\s*+(?:{pattern})", re.I)
