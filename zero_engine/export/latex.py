"""A game as a LaTeX document."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from zero_engine import formulas
from zero_engine.algebra import format_number
from zero_engine.exact import as_fraction
from zero_engine.export.titles import title_of
from zero_engine.formulas.markup import latex_text
from zero_engine.games import (
    AnyGame,
    Constraint,
    EnergyGame,
    Follower,
    FormulaGame,
    Game,
    IntegerGame,
    Leader,
    Player,
    StackelbergGame,
    Variable,
)

_PREAMBLE = r"""\documentclass{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\else\usepackage{fontspec}\fi
\usepackage{amsmath,amssymb,longtable}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright"""

_ENERGY_MODEL = r"""In each country, consumption is $Q = \sum_k q_k + \sum_j m_j - e \ge 0$ and the domestic price is
$\alpha - \beta Q$. Producer $k$ solves
\[ \min_{0 \le q_k \le \bar q_k} \; c_k q_k + \tfrac12 d_k q_k^2 + w_k t_k q_k - (\alpha - \beta Q) q_k, \]
where $w_k = \gamma_k$ under a carbon tax and $w_k = 1$ otherwise. The government picks taxes
$0 \le t_k \le \bar t_k$, its export $e$ and its imports $m_j$, within its limits on net trade and price, to solve
\[ \min \; \sum_k \gamma_k q_k + \sum_j (\tau_j + \pi_j) m_j - \pi e - R. \]
If revenue counts, $R = \sum_k w_k \min(\bar q_k t_k, \bar t_k q_k)$, and otherwise $R = 0$. Each country's export
covers what the others buy from it, at a price $\pi \ge 0$ that is zero if anything is left over."""

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "=": "="}
_TERMS_PER_LINE = 4
_LISTED_ROWS = 200


def _number(value: float) -> str:
    if math.isinf(value):
        return r"\infty" if value > 0 else r"-\infty"
    text = format_number(float(as_fraction(value)))
    if "/" in text:
        numerator, denominator = text.lstrip("-").split("/")
        return rf"{'-' * (value < 0)}\tfrac{{{numerator}}}{{{denominator}}}"
    digits, _, exponent = text.partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _symbol(name: str, owner: str = "") -> str:
    """``x12`` is set as a letter with an index, and any other name as text."""
    match = re.fullmatch(r"([A-Za-z])([0-9]*)", name)
    symbol = rf"\textit{{{latex_text(name)}}}" if not match else f"{match[1]}_{{{match[2]}}}" if match[2] else name
    return rf"{symbol}^{{\text{{{latex_text(owner)}}}}}" if owner else symbol


def _product(first: str, second: str) -> str:
    if first != second:
        return rf"{first} \cdot {second}"
    return f"({first})^2" if "^" in first else f"{first}^2"


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    parts: list[str] = []
    for coefficient, symbol in terms:
        if coefficient:
            sign = "- " if coefficient < 0 else "+ " if parts else ""
            factors = [] if abs(coefficient) == 1 and symbol else [_number(abs(coefficient))]
            gap = "" if not parts else " " if len(parts) % _TERMS_PER_LINE else "\n  "
            parts.append(gap + sign + r"\,".join(factors + ([symbol] if symbol else [])))
    return "".join(parts) or "0"


def _domain(variable: Variable) -> str:
    if variable.kind == "binary" and variable.lower < variable.upper:
        return r"\{0, 1\}"
    opening, closing = "(" if math.isinf(variable.lower) else "[", ")" if math.isinf(variable.upper) else "]"
    interval = f"{opening}{_number(variable.lower)}, {_number(variable.upper)}{closing}"
    return interval if variable.kind == "continuous" else rf"\mathbb{{Z}} \cap {interval}"


def _program(
    sense: str, objective: str, constraints: Sequence[Constraint], variables: Sequence[Variable]
) -> Iterator[str]:
    # Formulas are set inline so that TeX can break a sum of any length.
    yield r"\begin{list}{}{\setlength{\leftmargin}{6em}\setlength{\labelwidth}{5.5em}}"
    yield rf"\item[{'maximise' if sense == 'max' else 'minimise'}] ${objective}$"
    lines = [
        f"${_sum((value, _symbol(name)) for name, value in constraint.terms.items())} "
        rf"{_RELATIONS[constraint.relation]} {_number(constraint.rhs)}$ \quad ({latex_text(constraint.name)})"
        for constraint in constraints
    ]
    domains: dict[str, list[str]] = {}
    for variable in variables:
        domains.setdefault(_domain(variable), []).append(_symbol(variable.name))
    lines += ["$" + "$,\n  $".join(symbols) + rf" \in {domain}$" for domain, symbols in domains.items()]
    for index, line in enumerate(lines):
        yield rf"\item[{'' if index else 'subject to'}] {line}"
    yield r"\end{list}"


def _follower(follower: Follower) -> Iterator[str]:
    objective = follower.objective
    terms = [(value, _symbol(name)) for name, value in objective.all_terms.items()]
    terms += [(value, _product(_symbol(own), _symbol(other))) for own, other, value in objective.all_products]
    terms.append((objective.constant, ""))
    yield rf"\subsubsection*{{Follower {latex_text(follower.name)}}}"
    yield from _program(objective.sense, _sum(terms), follower.constraints, follower.variables)


def _player(game: Game, player: Player | Leader) -> Iterator[str]:
    objective = player.objective
    terms = [(value, _symbol(name)) for name, value in objective.linear.items()]
    terms += [(value, _product(_symbol(own), _symbol(other))) for own, other, value in objective.products]
    terms += [(value, _product(_symbol(own), _symbol(other, who))) for own, who, other, value in objective.interactions]
    terms += [(value, _symbol(other, who)) for who, other, value in objective.opponent_terms]
    terms += [
        (value, _product(_symbol(first, who), _symbol(second, whose)))
        for who, first, whose, second, value in objective.opponent_products
    ]
    earns = 1 if objective.sense == "max" else -1
    for market in game.markets if isinstance(game, StackelbergGame) else ():
        price = rf"\pi_{{\text{{{latex_text(market.name)}}}}}"
        terms += [(earns * c, rf"{price} \cdot {_symbol(name)}") for who, name, c in market.terms if who == player.name]
    yield rf"\subsection*{{{latex_text(player.name)}}}"
    yield from _program(objective.sense, _sum([*terms, (objective.constant, "")]), player.constraints, player.variables)
    for follower in player.followers if isinstance(player, Leader) else ():
        yield from _follower(follower)


def _markets(game: StackelbergGame) -> Iterator[str]:
    yield r"\subsection*{Markets}"
    for market in game.markets:
        supply = _sum((value, _symbol(name, who)) for who, name, value in market.terms)
        price = rf"\pi_{{\text{{{latex_text(market.name)}}}}}"
        rule = rf"\perp {price} \ge 0$" if market.relation == ">=" else f"$, at the price ${price}$"
        yield rf"${supply} {_RELATIONS[market.relation]} {_number(market.demand)} {rule}\par"


def _shared(game: IntegerGame) -> Iterator[str]:
    yield r"\subsection*{Shared constraints}"
    for constraint in game.shared:
        total = _sum((value, _symbol(name, who)) for who, name, value in constraint.terms)
        binds = f"; binds {', '.join(map(latex_text, constraint.binds))}" if constraint.binds else ""
        row = f"${total} {_RELATIONS[constraint.relation]} {_number(constraint.rhs)}$"
        yield rf"{row} \quad ({latex_text(constraint.name)}{binds})\par"


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> Iterator[str]:
    def cell(value: str | float | None) -> str:
        return "none" if value is None else latex_text(value) if isinstance(value, str) else f"${_number(value)}$"

    yield rf"\subsection*{{{title}}}"
    yield rf"\begin{{longtable}}[l]{{{'l' * len(header)}}}"
    yield " & ".join(header) + r" \\ \hline"
    yield from (" & ".join(map(cell, row)) + r" \\" for row in rows)
    yield r"\end{longtable}"


def _energy(game: EnergyGame) -> Iterator[str]:
    yield _ENERGY_MODEL
    yield from _table(
        "Countries",
        ("Country", r"$\alpha$", r"$\beta$", "Import limit", "Export limit", "Price limit", "Tax", "Revenue"),
        (
            (c.name, c.demand_intercept, c.demand_slope, c.import_limit, c.export_limit, c.price_limit, c.tax_scheme,
             "counts" if c.tax_revenue else "no")
            for c in game.countries
        ),
    )  # fmt: skip
    yield from _table(
        "Producers",
        ("Country", "Producer", r"$\bar q$", "$c$", "$d$", r"$\gamma$", r"$\bar t$"),
        (
            (country.name, p.name, p.capacity, p.linear_cost, p.quadratic_cost, p.emission_cost, p.tax_cap)
            for country in game.countries
            for p in country.producers
        ),
    )
    if game.links:
        links = ((link.origin, link.destination, link.cost) for link in game.links)
        yield from _table("Transport", ("From", "To", r"$\tau$"), links)


def _formulas(game: FormulaGame) -> Iterator[str]:
    yield formulas.to_latex(game)
    for table in game.tables:
        rows = (["" if cell is None else cell for cell in row] for row in table.rows[:_LISTED_ROWS])
        if table.columns:
            yield from _table(latex_text(table.name), [latex_text(column) for column in table.columns], rows)
        if len(table.rows) > _LISTED_ROWS:
            yield rf"These are the first {_LISTED_ROWS} of {len(table.rows):,} rows.\par"


def model_latex(game: AnyGame, *, title: str = "") -> str:
    """A complete document with each player's problem, or a formula game's compact model and its tables.

    `title` stands in for a game's missing name. Names outside Latin and Greek need XeLaTeX or LuaLaTeX.
    """
    lines = [_PREAMBLE, rf"\section*{{{latex_text(title_of(game, title))}}}", latex_text(game.description), ""]
    if isinstance(game, FormulaGame):
        lines += _formulas(game)
    elif isinstance(game, EnergyGame):
        lines += _energy(game)
    else:
        for player in game.players:
            lines += _player(game, player)
        if isinstance(game, StackelbergGame) and game.markets:
            lines += _markets(game)
        if isinstance(game, IntegerGame) and game.shared:
            lines += _shared(game)
    return "\n".join([*lines, r"\end{document}", ""])
