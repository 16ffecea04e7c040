"""What becomes of variables while formulas are worked out.

The plain mode multiplies them out, up to degree 2. `nodes.py` makes a graph instead, and `at_point.py` puts in numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from zero_engine.algebra import syntax
from zero_engine.errors import Place
from zero_engine.formulas.context import Context, Definition
from zero_engine.formulas.errors import NotPlain, OutOfPlace, code
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Ints, Mask
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.variables import Role

Operation = Literal["*", "/", "^", "exp", "log", "abs", "min", "max"]


class Site(NamedTuple):
    """A `node` of the formula `text`, which stands at `place`, in the rows of `frame`."""

    place: Place
    text: str
    node: syntax.Node
    frame: Frame

    @property
    def excerpt(self) -> str:
        """The node as messages show it."""
        return code(self.text[self.node.start : self.node.end])


class Mode:
    """The plain mode. `known` has the definitions that were worked out, each after those that it uses."""

    degree = 2
    """The most columns in a term."""

    def __init__(self, context: Context, budget: Budget) -> None:
        self.context = context
        self.budget = budget
        self.known: dict[Definition, Polynomials] = {}
        self.waiting: dict[Definition, int] = {}
        """The definitions that are being worked out, each with the position of its name in the one before."""

    def variables(self, columns: Ints, dropped: Mask) -> Polynomials:
        """A variable or a price in each row."""
        return Polynomials.of_variables(columns, dropped)

    def apply(self, operation: Operation, arguments: Sequence[Polynomials], site: Site) -> Polynomials:
        """An operation on variables whose result is no polynomial that the formula may hold."""
        rule = "with followers, a constraint must be linear, and an objective's term multiplies two variables at most"
        raise NotPlain(f"{site.excerpt} is not linear: {rule}. Rewrite it, or remove the followers", site.node.start)

    def shared(self, value: Polynomials, site: Site) -> Polynomials:
        """The value of a sum that may stand in many formulas."""
        return value

    def named(self, value: Polynomials, site: Site) -> Polynomials:
        """The value of a definition."""
        return value

    def payoff(self, role: Role, site: Site) -> Polynomials:
        """The objective of each of the role's rows."""
        cause = f"{site.excerpt} can only stand in a definition that no objective, constraint or market uses"
        raise OutOfPlace(f"{cause}: give that payoff's formula a name, and use the name", site.node.start)

    def undefined(self, wrong: Mask, cause: str, site: Site) -> None:
        """Numbers have no result in the rows that are `wrong`."""
        site.frame.refuse(wrong, cause, site.node.start)
