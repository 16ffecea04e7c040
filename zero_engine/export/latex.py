"""A game as a LaTeX document."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from zero_engine import formulas
from zero_engine.export.matrices import matrix_latex, printable_table
from zero_engine.export.titles import title_of
from zero_engine.export.typesetting import Typesetter
from zero_engine.formulas.markup import latex_text
from zero_engine.games import (
    AnyGame,
    EnergyGame,
    Follower,
    FormulaGame,
    IntegerGame,
    Leader,
    Player,
    StackelbergGame,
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

_LISTED_ROWS = 200
_LONG_LINE = re.compile(r"(.{100,}?) ")


def _program(setter: Typesetter, player: Player | Leader, follower: Follower | None = None) -> Iterator[str]:
    owner = follower or player
    sense = "maximise" if owner.objective.sense == "max" else "minimise"
    lines = [rf"${setter.row(row)}$ \quad ({latex_text(row.name)})" for row in owner.constraints]
    lines += [f"${line}$" for line in setter.ranges(owner.variables)]
    # Formulas are set inline so that TeX can break a sum of any length.
    yield r"\begin{list}{}{\setlength{\leftmargin}{6em}\setlength{\labelwidth}{5.5em}}"
    yield rf"\item[{sense}] ${setter.objective(player, follower)}$"
    for index, line in enumerate(lines):
        yield rf"\item[{'' if index else 'subject to'}] {line}"
    yield r"\end{list}"


def _problems(setter: Typesetter, game: IntegerGame | StackelbergGame) -> Iterator[str]:
    for player in game.players:
        yield rf"\subsection*{{{latex_text(player.name)}}}"
        yield from _program(setter, player)
        for follower in player.followers if isinstance(player, Leader) else ():
            yield rf"\subsubsection*{{Follower {latex_text(follower.name)}}}"
            yield from _program(setter, player, follower)
    if isinstance(game, StackelbergGame) and game.markets:
        yield r"\subsection*{Markets}"
        for market in game.markets:
            price = setter.price(market.name)
            rule = rf"\perp {price} \ge 0$" if market.relation == ">=" else f"$, at the price ${price}$"
            yield rf"${setter.row(market)} {rule}\par"
    if isinstance(game, IntegerGame) and game.shared:
        yield r"\subsection*{Shared constraints}"
        for row in game.shared:
            binds = f"; binds {', '.join(map(latex_text, row.binds))}" if row.binds else ""
            yield rf"${setter.row(row)}$ \quad ({latex_text(row.name)}{binds})\par"


def _table(
    setter: Typesetter, title: str, header: Sequence[str], rows: Iterable[Sequence[str | float | None]]
) -> Iterator[str]:
    def cell(value: str | float | None) -> str:
        if value is None:
            return "none"
        return latex_text(value) if isinstance(value, str) else f"${setter.number(value)}$"

    yield rf"\subsection*{{{title}}}"
    yield rf"\begin{{longtable}}[l]{{{'l' * len(header)}}}"
    yield " & ".join(header) + r" \\ \hline"
    yield from (" & ".join(map(cell, row)) + r" \\" for row in rows)
    yield r"\end{longtable}"


def _energy(setter: Typesetter, game: EnergyGame) -> Iterator[str]:
    yield _ENERGY_MODEL
    yield from _table(
        setter,
        "Countries",
        ("Country", r"$\alpha$", r"$\beta$", "Import limit", "Export limit", "Price limit", "Tax", "Revenue"),
        (
            (c.name, c.demand_intercept, c.demand_slope, c.import_limit, c.export_limit, c.price_limit, c.tax_scheme,
             "counts" if c.tax_revenue else "no")
            for c in game.countries
        ),
    )  # fmt: skip
    yield from _table(
        setter,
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
        yield from _table(setter, "Transport", ("From", "To", r"$\tau$"), links)


def _formulas(setter: Typesetter, game: FormulaGame) -> Iterator[str]:
    yield formulas.to_latex(game)
    for table in game.tables:
        rows = (["" if cell is None else cell for cell in row] for row in table.rows[:_LISTED_ROWS])
        if table.columns:
            yield from _table(setter, latex_text(table.name), [latex_text(column) for column in table.columns], rows)
        if len(table.rows) > _LISTED_ROWS:
            yield rf"These are the first {_LISTED_ROWS} of {len(table.rows):,} rows.\par"


def model_latex(game: AnyGame, *, title: str = "") -> str:
    """A complete document with each player's problem, a payoff matrix, or a formula game's model and tables.

    `title` stands in for a game's missing name. Names outside Latin and Greek need XeLaTeX or LuaLaTeX.
    """
    lines = [_PREAMBLE, rf"\section*{{{latex_text(title_of(game, title))}}}", latex_text(game.description), ""]
    setter = Typesetter(game, "latex")
    if isinstance(game, FormulaGame):
        lines += _formulas(setter, game)
    elif isinstance(game, EnergyGame):
        lines += _energy(setter, game)
    elif (table := printable_table(game)) is not None:
        lines += matrix_latex(setter, table)
    else:
        # TeX cannot read a source line of any length.
        lines += (_LONG_LINE.sub("\\1\n  ", line) for line in _problems(setter, game))
    return "\n".join([*lines, r"\end{document}", ""])
