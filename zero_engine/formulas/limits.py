"""How large an expansion may grow. Each size is counted before anything of that size is made."""

from __future__ import annotations

from zero_engine.formulas.errors import TooLarge
from zero_engine.runs.clock import Clock

MAX_TERMS = 5_000_000
"""The most terms in an expanded game, and the most terms or index combinations in any step towards it."""

MAX_PARTS = 1_000_000
"""The most variables and constraints together. A player or a follower counts as `OWNER_PARTS` of them."""

OWNER_PARTS = 10

_MAX_WORK = 30 * MAX_TERMS
"""The most entries that all steps together may handle, which keeps any formula from running for minutes."""

_ADVICE = "use fewer rows, or range over a table of only the combinations that exist"


class Budget:
    """What one expansion has used. Every step also looks at the clock."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._work = 0
        self._members = 0
        self._terms = 0
        self._parts = 0

    def hold(self, count: int, position: int, what: str = "terms") -> None:
        """Allow `count` entries at one time."""
        if count > MAX_TERMS:
            raise TooLarge(f"this would make {count:,} {what}, and the limit is {MAX_TERMS:,}: {_ADVICE}", position)

    def step(self, count: int, position: int, what: str = "terms") -> None:
        """Allow one step that is about to make `count` entries."""
        self._clock.check()
        self.hold(count, position, what)
        self._work += count
        if self._work > _MAX_WORK:
            raise TooLarge(f"working out the formulas takes more than {_MAX_WORK:,} steps: {_ADVICE}", position)

    def members(self, count: int, position: int) -> None:
        """Allow a range of `count` whole numbers, each of which becomes a member with a name."""
        self._members += count
        if self._members > MAX_PARTS:
            raise TooLarge(f"the ranges would hold more than {MAX_PARTS:,} numbers: make this one shorter", position)

    def keep_terms(self, count: int) -> None:
        """Count terms that the game will hold."""
        self._terms += count
        if self._terms > MAX_TERMS:
            raise TooLarge(f"the game would have {self._terms:,} terms, and the limit is {MAX_TERMS:,}: {_ADVICE}")

    def columns(self, count: int, position: int) -> None:
        """Allow a graph with `count` variables, prices and nodes."""
        if count > MAX_PARTS:
            cause = f"the game would have more than {MAX_PARTS:,} variables and nonlinear terms"
            raise TooLarge(f"{cause}: {_ADVICE}", position)

    def keep_parts(self, count: int) -> None:
        """Count variables and constraints that the game will hold."""
        self._parts += count
        if self._parts > MAX_PARTS:
            cause = f"the game would pass the limit of {MAX_PARTS:,} variables and constraints"
            raise TooLarge(f"{cause}, in which a player counts as {OWNER_PARTS}: {_ADVICE}")
