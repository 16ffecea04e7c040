"""How the values of cells are shown and read."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from zero_engine import GameError, ZeroError
from zero_engine.algebra import format_number, parse_number

KEEP = object()
"""The `blank` of a cell that cannot be empty: clearing it, or pasting nothing into it, leaves it as it is."""


def is_number(text: str) -> bool:
    """Whether a cell for numbers would take `text`."""
    try:
        parse_number(text)
    except ZeroError:
        return False
    return True


class Cell:
    """A cell that holds a name. Subclasses hold other things."""

    numeric = False
    has_choices = False
    blank: Any = KEEP

    def choices(self) -> Sequence[str]:
        """All that the cell takes, if that is a short list."""
        return ()

    def text(self, value: Any) -> str:
        """The value as it is edited. `parse` reads this back exactly."""
        return str(value)

    def display(self, value: Any) -> str:
        """The value as the table shows it."""
        return self.text(value)

    def copied(self, value: Any) -> str:
        """The value as it goes to the clipboard."""
        return self.text(value)

    def is_faint(self, value: Any) -> bool:
        """Whether the value stands for "nothing here", and should not catch the eye."""
        return False

    def parse(self, text: str) -> Any:
        """The value of text that is not blank."""
        return text


@dataclass(frozen=True)
class Number(Cell):
    """A number. A sparse one is mostly 0, and one with `absent` words may also be None."""

    blank: Any = 0.0
    sparse: bool = False
    absent: str = ""
    numeric = True

    def text(self, value: Any) -> str:
        return self.absent if value is None else format_number(value)

    def display(self, value: Any) -> str:
        if value is not None and math.isinf(value):
            return "∞" if value > 0 else "−∞"
        text = self.text(value)
        return (f"{value:.6g}" if value is not None and len(text) > 10 else text).replace("-", "−")

    def copied(self, value: Any) -> str:
        text = self.text(value)
        return repr(value) if "/" in text else text  # a spreadsheet would take 2/9 for a date

    def is_faint(self, value: Any) -> bool:
        return value is None or (self.sparse and not value)

    def parse(self, text: str) -> float | None:
        if self.absent and text.casefold() in (self.absent.casefold(), "none", "no"):
            return None
        if text.casefold().startswith(("max ", "min ")):
            way = "A whole objective goes in the field above the Objective table"
            raise GameError(f"'{text[:40]}' is not a number. {way}")
        value = parse_number(text)
        return None if self.absent and value == math.inf else value


@dataclass(frozen=True)
class Choice(Cell):
    """One of some values, typed as its label, as another spelling, or as the start of just one label.

    A refusal ends with `why_no_other`.
    """

    labels: Mapping[Any, str]
    spellings: Mapping[str, Any] = field(default_factory=dict)
    why_no_other: str = ""
    has_choices = True

    def choices(self) -> Sequence[str]:
        return list(self.labels.values())

    def text(self, value: Any) -> str:
        return self.labels[value]

    def parse(self, text: str) -> Any:
        typed = text.casefold()
        known = {str(value).casefold(): value for value in self.labels} | dict(self.spellings)
        if typed in known and known[typed] in self.labels:
            return known[typed]
        exact = [value for value, label in self.labels.items() if label.casefold() == typed]
        starting = exact or [value for value, label in self.labels.items() if label.casefold().startswith(typed)]
        if len(starting) == 1:
            return starting[0]
        *others, last = self.labels.values()
        cause = f"must be {', '.join(others)}{' or ' if others else ''}{last}, not '{text[:40]}'"
        raise GameError(f"{cause}. {self.why_no_other}" if self.why_no_other else cause)


@dataclass(frozen=True)
class Reference(Cell):
    """The name of a variable or player. The game itself refuses a name that it does not have."""

    names: Sequence[str]
    has_choices = True

    def choices(self) -> Sequence[str]:
        return self.names


NAME = Cell()
NUMBER = Number()
COEFFICIENT = Number(sparse=True)
RELATION = Choice(
    {"<=": "≤", ">=": "≥", "=": "="}, {"<": "<=", "=<": "<=", "⩽": "<=", ">": ">=", "=>": ">=", "⩾": ">=", "==": "="}
)
RELATION_SIGNS = {*RELATION.labels, *RELATION.labels.values(), *RELATION.spellings}
