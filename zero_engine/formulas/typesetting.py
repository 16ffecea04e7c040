"""A whole formula game as a compact model, in rich text or in LaTeX."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.markup import MARKUPS, MarkupName
from zero_engine.formulas.members import label
from zero_engine.formulas.notation import Notation
from zero_engine.formulas.references import References
from zero_engine.games import FormulaFollower, FormulaGame, FormulaVariable


class Line(NamedTuple):
    """What is written at `place`, as markup: ``max`` or ``s.t.``, the formula, its ``for``, and its name."""

    place: Place
    lead: str
    body: str
    over: str
    name: str


class Block(NamedTuple):
    """A player, a follower, or the game's definitions, shared constraints or markets."""

    place: Place
    title: str
    over: str
    lines: tuple[Line, ...]


def typeset_formula(text: str, markup: MarkupName = "html") -> str:
    """One objective, constraint, bound or ``for``. Text that cannot be read is shown as it is."""
    notation = Notation(MARKUPS[markup])
    for place in (("objective",), ("shared", 0, "formula"), ("upper",), ("over",)):
        try:
            tree = places.parse(text, place)
        except AlgebraError:
            continue
        sense = notation.markup.text(tree.sense or "") if isinstance(tree, syntax.Goal) else ""
        return (sense and sense + notation.markup.symbols["space"]) + notation.of(tree)
    return notation.markup.text(text)


def typeset(game: FormulaGame, markup: MarkupName = "html") -> tuple[Block, ...]:
    """The definitions, each player and follower, the shared constraints and the markets. LaTeX is for math mode."""
    return tuple(_Setter(game, markup).blocks())


class _Setter:
    def __init__(self, game: FormulaGame, markup: MarkupName) -> None:
        self._game = game
        self._references = References(game)
        self._markup = MARKUPS[markup]
        self._symbols = self._markup.symbols
        self._notation = Notation(self._markup)

    def blocks(self) -> Iterator[Block]:
        yield from self._listed("definitions", "Definitions", self._definition)
        for place, role in places.roles(self._game):
            follows = f", who follows {places.get_at(self._game, place[:2]).name}" if len(place) > 2 else ""
            lines = self._lines(place, role)
            yield Block(place, self._markup.text(role.name + follows), self._formula((*place, "over")), lines)
        yield from self._listed("shared", "Shared constraints", self._constraint)
        yield from self._listed("markets", "Markets", self._market)

    def _listed(self, field: str, title: str, write: Callable[[Place], Line]) -> Iterator[Block]:
        if lines := tuple(write((field, index)) for index in range(len(getattr(self._game, field)))):
            yield Block((field,), self._markup.text(title), "", lines)

    def _symbol(self, place: Place) -> str:
        """The name of the variable, definition or market at `place`, with its indices."""
        outer = self._references.scope_at((*place, "over"))
        indices = [index for index in self._references.scope_at((*place, "name")) if index not in outer]
        name = self._markup.name(places.get_at(self._game, place).name)
        return self._markup.scripts(name, ",".join(map(self._markup.name, indices)))

    def _definition(self, place: Place) -> Line:
        body = self._symbol(place) + self._symbols["="] + self._formula((*place, "formula"))
        return Line((*place, "formula"), "", body, self._over(place), "")

    def _market(self, place: Place) -> Line:
        at, price = (*place, "formula"), self._symbol(place)
        tree = self._references.tree(at)
        is_free = isinstance(tree, syntax.Comparison) and tree.relation.kind == "="
        sign = self._symbols["in"] + self._symbols["reals"] if is_free else self._symbols[">="] + "0"
        body = self._formula(at) + self._symbols["complements"] + price + sign
        numeraire = label(places.get_at(self._game, place).numeraire)
        return Line(at, "", body, self._over(place), numeraire and self._markup.text(f"numeraire: {numeraire}"))

    def _formula(self, place: Place) -> str:
        written, tree = places.get_at(self._game, place), self._references.tree(place)
        if tree is not None:
            return self._notation.of(tree)
        if isinstance(written, str):
            return self._markup.text(written) if written.strip() else ""
        return self._markup.number(written)

    def _over(self, place: Place) -> str:
        domain = self._formula((*place, "over"))
        return domain and self._symbols["for all"] + domain

    def _lines(self, place: Place, role: FormulaFollower) -> tuple[Line, ...]:
        at = (*place, "objective")
        goal = self._references.tree(at)
        sense = self._markup.text(goal.sense or "") if isinstance(goal, syntax.Goal) else ""
        rules = [self._constraint((*place, "constraints", index)) for index in range(len(role.constraints))]
        rules += [self._variable((*place, "variables", index), each) for index, each in enumerate(role.variables)]
        first = [rule._replace(lead=self._markup.text("s.t.")) for rule in rules[:1]]
        lines = [Line(at, sense, self._formula(at), "", ""), *first, *rules[1:]]
        for index in range(len(getattr(role, "definitions", ()))):
            lead = "" if index else self._markup.text("where")
            lines.append(self._definition((*place, "definitions", index))._replace(lead=lead))
        if given := getattr(role, "takes_as_given", ()):
            names = self._symbols[","].join(map(self._markup.name, given))
            lines.append(Line((*place, "takes_as_given"), self._markup.text("given"), names, "", ""))
        return tuple(lines)

    def _constraint(self, place: Place) -> Line:
        name = self._markup.text(places.get_at(self._game, place).name)
        return Line((*place, "formula"), "", self._formula((*place, "formula")), self._over(place), name)

    def _variable(self, place: Place, variable: FormulaVariable) -> Line:
        name = self._symbol(place)
        infinity = self._symbols["infinity"]
        lower = self._formula((*place, "lower")) or "0"
        upper = self._formula((*place, "upper")) or ("1" if variable.kind == "binary" else infinity)
        has_lower, has_upper = lower != self._markup.number(-math.inf), upper != infinity
        values = {
            "binary": self._markup.enclosed("0, 1", "{"),
            "integer": self._symbols["integers"],
            "continuous": self._symbols["reals"],
        }
        parts = []
        if variable.kind == "binary" and (lower, upper) == ("0", "1"):
            has_lower = has_upper = False
        if has_upper:
            parts.append(self._symbols["<="].join([lower] * has_lower + [name, upper]))
        elif has_lower:
            parts.append(name + self._symbols[">="] + lower)
        if variable.kind != "continuous" or not parts:
            parts.append(name + self._symbols["in"] + values[variable.kind])
        return Line(place, "", (self._symbols[","] + self._symbols["space"]).join(parts), self._over(place), "")


def to_html(game: FormulaGame, markup: Literal["html", "stacked"] = "html") -> str:
    """The model as a page of rich text, followed by its named numbers."""
    parts = []
    for block in typeset(game, markup):
        over = f", for each {block.over}" if block.over else ""
        parts += [f"<p><b>{block.title}</b>{over}</p>", '<table cellpadding="4" style="margin-left: 16px">']
        for line in block.lines:
            cells = (line.lead, line.body, line.over, f"({line.name})" if line.name else "")
            parts.append(f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
        parts.append("</table>")
    if game.numbers:
        parts.append(f"<p>where {', '.join(_numbers(game, 'html'))}</p>")
    return "\n".join(parts)


def to_latex(game: FormulaGame) -> str:
    """The model as a piece of a LaTeX document that loads amsmath and amssymb, followed by its named numbers.

    Formulas are set inline in display style, so that a long one breaks across lines by itself.
    """
    parts = []
    for block in typeset(game, "latex"):
        over = f", for each ${block.over}$" if block.over else ""
        parts.append(rf"\medskip\noindent\textbf{{{block.title}}}{over}")
        parts.append(r"\begin{list}{}{\setlength{\leftmargin}{4em}\setlength{\labelwidth}{3em}\raggedright}")
        for line in block.lines:
            over = rf" \qquad \mbox{{${line.over}$}}" if line.over else ""
            name = rf" \hspace*{{\fill}}\mbox{{({line.name})}}" if line.name else ""
            parts.append(rf"\item[{{{line.lead}}}] $\displaystyle {line.body}${over}{name}")
        parts += [r"\end{list}", ""]
    if game.numbers:
        parts.append(r"\noindent where " + ", ".join(f"${each}$" for each in _numbers(game, "latex")) + ".")
    return "\n".join(parts)


def _numbers(game: FormulaGame, markup: MarkupName) -> list[str]:
    writer = MARKUPS[markup]
    return [f"{writer.name(name)} = {writer.number(value)}" for name, value in game.numbers.items()]
