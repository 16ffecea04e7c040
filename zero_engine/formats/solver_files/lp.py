"""LP files in CPLEX's dialect. SCIP reads one, after we have taken out what it would refuse or misread."""

from __future__ import annotations

import re
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats.solver_files.lp_words import LETTER, NAME, NUMBER, line_at, with_names_hidden
from zero_engine.formats.solver_files.model import LINEAR_ONLY, Column, Row, SolverModel
from zero_engine.games.parts import VariableKind

_FLAGS = re.IGNORECASE | re.MULTILINE
_COMMENT = re.compile(r"\\[^\n]*")
_START = re.compile(r"\s*+(min|max)(?:imi[sz]e|imum)?(?![\w:,;])", re.IGNORECASE)
_LP_SOLVE = re.compile(r"(?:\s*+(?:/\*(?s:.*?)\*/|//[^\n]*+))*+\s*+(?:min|max)\w*+ *+:[^;]*+;", re.IGNORECASE)
_END_LINE = re.compile(r"^ *+end *+$", _FLAGS)
_LAST_END = re.compile(r"(?:^|\s)end\s*+\Z", re.IGNORECASE)
_CONSTRAINTS = r"(?<!\S)(?:subject\s+to|such\s+that|lazy +constraints|user +cuts|s\.?t\.?)(?!\S)"
_HEADING_WITH_COLON = re.compile(r"^( *+(?:subject +to|such +that|s\.t\.)) *+:", _FLAGS)
_SECTION = re.compile(rf"{_CONSTRAINTS}|^ *+(?:bounds?|gen(?:erals?)?|integers?|bin(?:ary|aries)?|sos|end) *+$", _FLAGS)
_TRAPS = (
    (r"(?<![^\s+\-<>=:])nan(?![^\s+\-<>=])", "must be a number, not NaN"),
    (r"(?<![^\s+\-<>=:])\d+,\d", "a number needs a decimal point and no comma"),
    (r"(?<![^\s+\-<>=:])0x[0-9a-f]", "put a space between the coefficient 0 and its variable"),
    (r"^ *+(?:general +constraints?|gencons|pwlobj) *+$", f"this section is not linear, {LINEAR_ONLY}"),
    (r"\A\s*+\w+ +multi-objectives", "the model has several objectives: export it with one"),
)
_REFUSED = {"nonlinear": "quadratic", "bounddisjunction": "semi-continuous", "indicator": "an indicator"}
_KINDS: dict[str, VariableKind] = {"BINARY": "binary", "INTEGER": "integer"}

_NUMBER_OR_NAME = re.compile(rf"{NUMBER}|{NAME}(?P<index>(?:\[[^\[\]\n*^]*+\]{LETTER}*+)++)?")
_NAME_OR_CONSTANT = re.compile(rf"{NAME}|(?P<signs>[-+\s]*+)(?:(?P<value>{NUMBER})(?P<alone>(?=\s*+(?:[-+]|\Z)))?)?")
_SIDE = rf"[-+]? *+(?:{NUMBER}|inf(?:inity)?\b)"
_RANGE = re.compile(
    rf"(?P<label>^|:) *+(?P<first>{_SIDE}) *+(?P<sign>[<>])=?(?P<terms>[^<>=:]++)(?P<rest>(?P=sign)=? *+{_SIDE})",
    _FLAGS,
)
_AFTER_ROWS = re.compile(r"^ *+(?:bounds?|gen(?:erals?)?|integers?|bin(?:ary|aries)?|end)(?![^\s])(?! *+:)", _FLAGS)
_BRACKET = re.compile(
    rf"(?<![-+\s])(?P<sign>[-+\s]*+)(?:(?<!{LETTER})(?P<factor>{NUMBER}) *+\*? *+)?"
    rf"\[(?P<terms>[^\[\]]*+)\](?:\s*+/\s*+(?P<divisor>{NUMBER}))?"
)
_TERM_ENDS = re.compile(r"\s*+(?:[-+]|\Z)")
_PRODUCT = re.compile(
    rf"\s*+(?P<signs>[-+\s]*+)(?P<value>{NUMBER})?\s*+(?P<one>{NAME})\s*+(?:\^\s*+2(?![\d.])|\*\s*+(?P<other>{NAME}))"
)


def is_lp(text: str) -> bool:
    """Whether the text begins as an LP file does, of whichever dialect."""
    head = text[:100_000]
    return bool(_START.match(_COMMENT.sub("", head)) or _LP_SOLVE.match(head))


def read_lp(text: str, path: Path, notices: list[str]) -> SolverModel:
    """The model in an LP file."""
    from zero_engine.mathopt.model_files import ModelFileError, read_model

    aliases = _Aliases(text)
    text = _COMMENT.sub("", text)
    _require_start(text, path)
    text = with_names_hidden(aliases.hide(text), path, aliases.alias)
    text = _body(text, path, notices)
    for pattern, cause in _TRAPS:
        if match := re.search(pattern, text, _FLAGS):
            raise FileError(path, cause, line_at(text, match.end()))
    text = _HEADING_WITH_COLON.sub(r"\1", text)
    section = _SECTION.search(text)
    split = section.start() if section else len(text)
    if stray := re.search("[<>=]", text[:split]):
        raise FileError(path, "a constraint must come after the line Subject To", line_at(text, stray.start()))
    objective, products = _without_products(text[:split], path)
    objective, constant = _without_constants(objective)
    text = objective + _with_ranges_split(text[split:], aliases.other_side)
    # SCIP takes "Maximise" for a title, and minimises.
    text = _START.sub(lambda start: start.string[: start.end(1)] + " ", text, count=1)
    try:
        read = read_model(text + "\n")
    except ModelFileError as error:
        cause, number = error.args
        raise FileError(path, aliases.restore(cause), f"line {number}" if number else "") from None
    real = aliases.restore
    for name, kind in read["other_constraints"]:
        raise FileError(path, f"the constraint '{real(name)}' is {_REFUSED.get(kind, kind)}, {LINEAR_ONLY}")
    rows: list[Row] = []
    for name, lower, upper, terms in read["rows"]:
        if name == aliases.other_side:
            rows[-1].lower = max(rows[-1].lower, lower)
            rows[-1].upper = min(rows[-1].upper, upper)
        else:
            rows.append(Row(real(name), lower, upper, {real(column): value for column, value in terms.items()}))
    return SolverModel(
        sense=read["sense"],
        constant=constant + read["constant"],
        columns={
            real(name): Column(_KINDS.get(kind, "continuous"), lower, upper, cost)
            for name, kind, lower, upper, cost in read["columns"]
        },
        rows=rows,
        products=[(real(one), real(other), value) for one, other, value in products],
    )


def _require_start(text: str, path: Path) -> None:
    if _LP_SOLVE.match(text):
        raise FileError(path, "this is lp_solve's own LP dialect: convert it with lp_solve -parse FILE -wfmps OUT.mps")
    if not _START.match(text):
        cause = "this is neither an LP file, which begins with Minimize or Maximize, nor an MPS file"
        raise FileError(path, cause, line_at(text, len(text) - len(text.lstrip())))


def _body(text: str, path: Path, notices: list[str]) -> str:
    """The text up to End."""
    end = _END_LINE.search(text)
    if end is None or not text[end.end() :].strip():
        if not _LAST_END.search(text.rstrip()[-10:]):
            raise FileError(path, "the last line must be End, so the file may be cut short. If it is whole, add that")
        return text
    if _SECTION.search(text, end.end()):
        cause = "there is more text after End, with a section of the model: move End to the last line"
        raise FileError(path, cause, line_at(text, end.start()))
    notices.append(f"The text after End, on {line_at(text, end.start())}, was ignored.")
    return text[: end.end()]


class _Aliases:
    """Plain stand-ins for names that SCIP misreads: keywords, and Gurobi's ``f[a,1]`` with its brackets."""

    def __init__(self, text: str) -> None:
        self._mark = "zq"
        while self._mark in text:
            self._mark += "q"
        self.other_side = f"{self._mark}_side"
        self._numbers: dict[str, int] = {}
        self._names: dict[str, str] = {}

    def hide(self, text: str) -> str:
        if "[" not in text:
            return text
        return _NUMBER_OR_NAME.sub(lambda token: self.alias(token[0]) if token["index"] else token[0], text)

    def alias(self, name: str) -> str:
        alias = f"{self._mark}{self._numbers.setdefault(name, len(self._numbers))}_"
        self._names[alias] = name
        return alias

    def restore(self, text: str) -> str:
        if self._mark not in text:
            return text
        return self._names.get(text) or re.sub(rf"{self._mark}\d+_", lambda m: self._names.get(m[0], m[0]), text)


def _without_products(objective: str, path: Path) -> tuple[str, list[tuple[str, str, float]]]:
    """Take the terms in ``3 [ … ] / 2`` out of the objective. Their variables stay, with the coefficient 0."""
    products: list[tuple[str, str, float]] = []

    def take(bracket: re.Match[str]) -> str:
        _require_own_term(bracket, path)
        factor = float(bracket["factor"] or 1)
        divisor = float(bracket["divisor"] or 1)
        position, end = bracket.start("terms"), bracket.start("terms") + len(bracket["terms"].rstrip())
        names: list[str] = []
        while position < end:
            term = _PRODUCT.match(objective, position, end)
            if term is None or not divisor or (names and not term["signs"].strip()):
                cause = "quadratic terms must have the form [ 2 x ^ 2 + 3 x * y ] / 2"
                raise FileError(path, cause, line_at(objective, position))
            sign = (-1) ** (term["signs"] + bracket["sign"]).count("-")
            factors = term["one"], term["other"] or term["one"]
            products.append((*factors, sign * factor * float(term["value"] or 1) / divisor))
            names += factors
            position = term.end()
        # The line breaks stay, so that an error names the right line.
        return "".join(f" + 0 {name}" for name in dict.fromkeys(names)) + " " + "\n" * bracket[0].count("\n")

    return _BRACKET.sub(take, objective), products


def _require_own_term(bracket: re.Match[str], path: Path) -> None:
    """Refuse a bracket that no sign parts from its neighbours, since it may be meant to multiply them."""
    objective, start = bracket.string, bracket.start()
    sense = _START.match(objective)
    is_first = objective[start - 1] == ":" or (sense is not None and sense.end() == start)
    if not (is_first or bracket["sign"].strip()) or not _TERM_ENDS.match(objective, bracket.end()):
        cause = "put + or - between [ … ] and the terms beside it, and a factor before it, as in + 3 [ x ^ 2 ] / 2"
        raise FileError(path, cause, line_at(objective, bracket.start("terms")))


def _without_constants(objective: str) -> tuple[str, float]:
    """Take the constants out of the objective. SCIP takes one only at the very end."""
    constants: list[float] = []

    def take(token: re.Match[str]) -> str:
        if token["alone"] is None:
            return token[0]
        constants.append((-1) ** token["signs"].count("-") * float(token["value"]))
        return " " + "\n" * token[0].count("\n")

    return _NAME_OR_CONSTANT.sub(take, objective), sum(constants)


def _with_ranges_split(text: str, other_side: str) -> str:
    """Write ``1 <= x + y <= 5``, as JuMP does, as two rows. The second has the name `other_side`."""
    end = _AFTER_ROWS.search(text)
    split = end.start() if end else len(text)

    def two_rows(row: re.Match[str]) -> str:
        turned = ">=" if row["sign"] == "<" else "<="
        again = row["terms"].replace("\n", " ")
        return f"{row['label']} {row['terms']} {row['rest']} {other_side}: {again} {turned} {row['first']}"

    return _RANGE.sub(two_rows, text[:split]) + text[split:]
