"""The pieces of mathematics in rich text and in LaTeX. Every piece of the user's text is escaped here."""

from __future__ import annotations

import html
import math
from typing import Literal

from zero_engine.algebra import format_number

MarkupName = Literal["html", "stacked", "latex"]

_FRACTION = '<span class="fraction">'
_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi "  # noqa: SIM905
        "psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        strict=True,
    )
)
_COMMANDS = {letter: name for name, letter in _GREEK.items()} | {"≤": "le", "≥": "ge", "∞": "infty"}
_TEXT_COMMANDS = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "`": "textasciigrave",
    '"': "textquotedbl",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}
_LATEX_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "#$%&_{}"}
    | {letter: f"{{{letter}}}" for letter in "[]*"}
    | {letter: f"\\{name}{{}}" for letter, name in _TEXT_COMMANDS.items()}
    | {letter: f"\\ensuremath{{\\{name}}}" for letter, name in _COMMANDS.items()}
    | {"-": "-{}", "−": r"\ensuremath{-}"}
)


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def latex_text(text: str) -> str:
    """Any text as LaTeX that prints it."""
    return _one_line(text).translate(_LATEX_ESCAPES)


def is_symbol(name: str) -> bool:
    """Whether a name is set as one letter."""
    return len(name) == 1 or name in _GREEK


def _one_level(script: str) -> str:
    """Qt cannot show a script on a script, so the inner one is written with brackets or ^."""
    for tag, plain in (("<sub>", "["), ("</sub>", "]"), ("<sup>", "^("), ("</sup>", ")")):
        script = script.replace(tag, plain)
    return script


class Html:
    """The subset of HTML that Qt's rich text shows."""

    symbols = {  # noqa: RUF012
        "+": " + ",
        "-": " − ",
        "negative": "−",
        "times": " · ",
        "next to": "&#8201;",
        "first minus": "−",
        "between letters": "&#8201;",
        "squared": "<sup>2</sup>",
        "in a list": ", ",
        "=": " = ",
        "!=": " ≠ ",
        "<": " &lt; ",
        "<=": " ≤ ",
        ">": " &gt; ",
        ">=": " ≥ ",
        "in": " ∈ ",
        "not in": " ∉ ",
        ",": ", ",
        "for all": "∀ ",
        "dots": "…",
        "infinity": "∞",
        "reals": "ℝ",
        "integers": "ℤ",
        "space": "&nbsp;",
        "implies": " &nbsp;⇒&nbsp; ",
        "complements": " &nbsp;⊥&nbsp; ",
        "over": "/",
    }
    brackets = {"(": "()", "[": "[]", "{": "{}", "abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}  # noqa: RUF012

    def text(self, text: str) -> str:
        """Upright words."""
        return html.escape(_one_line(text))

    def name(self, name: str) -> str:
        """The name of a variable, an index or data."""
        return f"<i>{self.text(_GREEK.get(name, name))}</i>"

    def number(self, value: float) -> str:
        """A number, with a power of ten where it is very large or very small."""
        if value < 0:
            return self.symbols["negative"] + self.number(-value)
        if math.isinf(value):
            return self.symbols["infinity"]
        digits, _, exponent = format_number(value).partition("e")
        if not exponent:
            return digits
        power = self.scripts("10", above=self.number(float(exponent)))
        return power if digits == "1" else digits + self.symbols["times"] + power

    def scripts(self, base: str, below: str = "", above: str = "") -> str:
        """A subscript and a superscript, either of which may be empty."""
        above, below = _one_level(above), _one_level(below)
        return base + (f"<sup>{above}</sup>" if above else "") + (f"<sub>{below}</sub>" if below else "")

    def enclosed(self, inner: str, kind: str = "(") -> str:
        """In brackets of one of the kinds in `brackets`."""
        return f"{self.brackets[kind][0]}{inner}{self.brackets[kind][1]}"

    def root(self, inner: str) -> str:
        """A square root."""
        return f"√{self.enclosed(inner)}"

    def fraction(self, above: str, below: str) -> str | None:
        """One above the other, or None if that cannot be shown."""
        return None

    def summation(self, conditions: list[str], body: str, function: str = "sum") -> str:
        """A sum, a min or a max, with its ranges and conditions."""
        unbroken = ", ".join(conditions).replace(" ", "&nbsp;")
        return f"{'<big>∑</big>' if function == 'sum' else function}<sub>{unbroken}</sub> {body}"


class Stacked(Html):
    """HTML with fractions and roots as in a paper. They are spans of the classes in `STYLE`, which Qt cannot set."""

    STYLE = """
.fraction { display: inline-block; vertical-align: middle; text-align: center; margin: 0 .15em; }
.above, .below { display: block; }
.below, .root { border-top: 1px solid; }
.tall { display: inline-block; transform: scaleY(2); }
.raised, .high { font-size: 75%; vertical-align: .6em; }
.high { vertical-align: 1.3em; }
"""

    def scripts(self, base: str, below: str = "", above: str = "") -> str:
        if above and _FRACTION in base:
            return base + _span("high", above)
        if "<su" in above or "<span" in above:
            return super().scripts(base, below) + _span("raised", above)
        return super().scripts(base, below, above)

    def enclosed(self, inner: str, kind: str = "(") -> str:
        if _FRACTION not in inner:
            return super().enclosed(inner, kind)
        left, right = self.brackets[kind][0], self.brackets[kind][1]
        return _span("tall", left) + inner + _span("tall", right)

    def root(self, inner: str) -> str:
        return "√" + _span("root", inner)

    def fraction(self, above: str, below: str) -> str:
        return _span("fraction", _span("above", above) + _span("below", below))


def _span(kind: str, inner: str) -> str:
    return f'<span class="{kind}">{inner}</span>'


class Latex(Html):
    """LaTeX's math mode, with amsmath and amssymb."""

    symbols = {  # noqa: RUF012
        "+": " + ",
        "-": " - ",
        "negative": "-",
        "times": r" \cdot ",
        "next to": r"\,",
        "first minus": "- ",
        "between letters": r" \cdot ",
        "squared": "^2",
        "in a list": r",\allowbreak ",
        "=": " = ",
        "!=": r" \ne ",
        "<": " < ",
        "<=": r" \le ",
        ">": " > ",
        ">=": r" \ge ",
        "in": r" \in ",
        "not in": r" \notin ",
        ",": r",\, ",
        "for all": r"\forall\, ",
        "dots": r"\dots",
        "infinity": r"\infty",
        "reals": r"\mathbb{R}",
        "integers": r"\mathbb{Z}",
        "space": r"\ ",
        "implies": r" \;\Rightarrow\; ",
        "complements": r" \;\perp\; ",
        "over": "/",
    }
    _brackets = {  # noqa: RUF012
        "(": ("(", ")"),
        "[": ("[", "]"),
        "{": (r"\{", r"\}"),
        "abs": (r"\lvert ", r"\rvert "),
        "floor": (r"\lfloor ", r"\rfloor "),
        "ceil": (r"\lceil ", r"\rceil "),
    }

    def text(self, text: str) -> str:
        return rf"\text{{{latex_text(text)}}}"

    def name(self, name: str) -> str:
        if name in _GREEK or name in _COMMANDS:
            return f"{{\\{_COMMANDS.get(name, name)}}}"
        return name if name.isascii() and name.isalpha() and len(name) == 1 else rf"\textit{{{latex_text(name)}}}"

    def scripts(self, base: str, below: str = "", above: str = "") -> str:
        return base + (f"^{{{above}}}" if above else "") + (f"_{{{below}}}" if below else "")

    def enclosed(self, inner: str, kind: str = "(") -> str:
        # Fixed sizes, unlike \left and \right, let a long line break inside.
        left, right = (r"\Bigl", r"\Bigr") if r"\sum" in inner or r"\frac" in inner else ("", "")
        return f"{left}{self._brackets[kind][0]}{inner}{right}{self._brackets[kind][1]}"

    def root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def summation(self, conditions: list[str], body: str, function: str = "sum") -> str:
        below = conditions[0] if len(conditions) == 1 else r"\substack{" + r" \\ {} ".join(conditions) + "}"
        return rf"\{function}_{{{below}}} {body}"


MARKUPS: dict[str, Html] = {"html": Html(), "stacked": Stacked(), "latex": Latex()}
