"""The tree that the parser makes of a text. Every node knows where in the text it starts and ends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from zero_engine.algebra.tokens import Token
from zero_engine.games.parts import Sense

FUNCTIONS = ("abs", "sqrt", "exp", "log", "floor", "ceil", "round", "min", "max")
"""What a formula over sets may apply. The last two take any number of arguments."""

LATER_FUNCTIONS = ("ln", "payoff")
"""Functions that format version 2 lacks. In a game that has such a name, ``ln(a + b)`` is still a product."""


@dataclass(slots=True, eq=False)
class Node:
    """The characters from `start` up to `end`."""

    start: int
    end: int

    def children(self) -> tuple[Node, ...]:
        """The nodes directly inside this one, in the order of the text."""
        return ()


@dataclass(slots=True, eq=False)
class Numeral(Node):
    """A number as written. `touching` is a name that follows with no space, as the x of ``2e1x``."""

    value: float
    text: str
    touching: str


@dataclass(slots=True, eq=False)
class Name(Node):
    """``name``, ``owner.name`` or either with ``[subscripts]``. In ``Spot[g].q``, the `group` is Spot."""

    name: Token
    owner: Token | None = None
    subscripts: tuple[Node, ...] = ()
    group: Token | None = None

    @property
    def alone(self) -> bool:
        """Whether it is a single word, which may stand for an index or a member."""
        return self.owner is None and not self.subscripts

    def children(self) -> tuple[Node, ...]:
        return self.subscripts


@dataclass(slots=True, eq=False)
class Group(Node):
    """``(inner)``."""

    inner: Node

    def children(self) -> tuple[Node, ...]:
        return (self.inner,)


@dataclass(slots=True, eq=False)
class Addition(Node):
    """Terms, each with the sign 1 or -1. A lone ``-x`` is an addition of one term."""

    terms: list[tuple[int, Node]]

    def children(self) -> tuple[Node, ...]:
        return tuple(term for _, term in self.terms)


@dataclass(slots=True, eq=False)
class Multiplication(Node):
    """Factors, each after ``*`` or ``/``, taken from left to right. The first one's operator is ``*``."""

    factors: list[tuple[str, Node]]

    def children(self) -> tuple[Node, ...]:
        return tuple(factor for _, factor in self.factors)


@dataclass(slots=True, eq=False)
class Power(Node):
    """``base ^ exponent``, with the ``^`` at `mark`."""

    base: Node
    exponent: Node
    mark: int

    def children(self) -> tuple[Node, ...]:
        return self.base, self.exponent


@dataclass(slots=True, eq=False)
class Call(Node):
    """One of `FUNCTIONS`, or ``ln``, with its arguments."""

    function: str
    arguments: tuple[Node, ...]

    def children(self) -> tuple[Node, ...]:
        return self.arguments


@dataclass(slots=True, eq=False)
class Payoff(Node):
    """``payoff(owner)`` or ``payoff(group[owner])``."""

    owner: Token
    group: Token | None


@dataclass(slots=True, eq=False)
class Comparison(Node):
    """A constraint, or a condition in a domain."""

    left: Node
    relation: Token
    right: Node

    def children(self) -> tuple[Node, ...]:
        return self.left, self.right


@dataclass(slots=True, eq=False)
class Conditional(Node):
    """The constraint ``if condition then ... else ...``."""

    condition: Range | Comparison
    then: Comparison
    otherwise: Comparison | None

    def children(self) -> tuple[Node, ...]:
        return (self.condition, self.then, self.otherwise) if self.otherwise else (self.condition, self.then)


@dataclass(slots=True, eq=False)
class Interval(Node):
    """The whole numbers ``first..last``."""

    first: Node
    last: Node

    def children(self) -> tuple[Node, ...]:
        return self.first, self.last


@dataclass(slots=True, eq=False)
class Range(Node):
    """``j in item`` or ``(i, j) in Roads``. An entry of `pattern` is a new index, or else a member to match."""

    pattern: tuple[Node, ...]
    source: Token | Interval
    negated: bool

    def children(self) -> tuple[Node, ...]:
        return (*self.pattern, self.source) if isinstance(self.source, Interval) else self.pattern


@dataclass(slots=True, eq=False)
class Domain(Node):
    """The ranges and conditions of a ``for`` or a ``sum``."""

    parts: tuple[Range | Comparison, ...]

    def children(self) -> tuple[Node, ...]:
        return self.parts


@dataclass(slots=True, eq=False)
class Indicator(Node):
    """``(condition)``, which is 1 where that holds and else 0."""

    condition: Range | Comparison

    def children(self) -> tuple[Node, ...]:
        return (self.condition,)


@dataclass(slots=True, eq=False)
class Sum(Node):
    """``sum(domain: body)``, or the same with the `function` min or max."""

    domain: Domain
    body: Node
    function: str = "sum"

    def children(self) -> tuple[Node, ...]:
        return self.domain, self.body


@dataclass(slots=True, eq=False)
class Goal(Node):
    """An objective. `word` is its ``max`` or ``min`` as typed, and `colon` says whether one follows that."""

    sense: Sense | None
    word: str
    colon: bool
    body: Node

    def children(self) -> tuple[Node, ...]:
        return (self.body,)


def walk(node: Node) -> Iterator[Node]:
    """The node and everything inside it, in the order of the text."""
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(node.children()))
