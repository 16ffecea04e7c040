"""A pure or mixed strategy as part of a sentence: ``chooses stove and tent``, ``chooses q = 40``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from zero_engine.analysis.numbers import figure, probabilities
from zero_engine.formulas.errors import listed
from zero_engine.tolerances import INTEGRALITY
from zero_engine.tolerances.display import NOISE

FEW_VARIABLES = 6
"""Up to this many variables, each is named with its value."""
_WITH_ZEROS = 3
_LISTED_OF_A_FAMILY = 2


class Choice(NamedTuple):
    """One variable's value. A `binary` variable is a yes or a no."""

    name: str
    value: float
    binary: bool

    @property
    def family(self) -> str:
        """``open`` for ``open[Leeds]``."""
        return self.name.partition("[")[0] if self.name.endswith("]") else self.name

    @property
    def member(self) -> str:
        """``Leeds`` for ``open[Leeds]``, and nothing for a variable without indices."""
        return self.name[len(self.family) + 1 : -1]

    def without(self, owner: str) -> Choice:
        """The same choice without a first index that only repeats whose it is: ``q`` for ``q[Red]``."""
        if self.member == owner:
            return self._replace(name=self.family)
        if self.member.startswith(f"{owner},"):
            return self._replace(name=f"{self.family}[{self.member.removeprefix(f'{owner},')}]")
        return self

    def __str__(self) -> str:
        return f"{self.name} = {figure(self.value)}"


def in_words(choices: Sequence[Choice]) -> str:
    """What is chosen. Of many variables, zeros are left out and those of one family are summed up."""
    if not choices:
        return "nothing"
    used = [choice for choice in choices if abs(choice.value) > NOISE]
    if all(choice.binary for choice in choices) and all(abs(choice.value - 1) <= INTEGRALITY for choice in used):
        return _selection(choices, used)
    if len(choices) <= _WITH_ZEROS:
        return listed([str(choice) for choice in choices])
    if not used:
        return "0 throughout"
    if len(used) <= FEW_VARIABLES:
        return listed([str(choice) for choice in used])
    return listed(list(_by_family(choices)))


def _selection(choices: Sequence[Choice], used: Sequence[Choice]) -> str:
    """Yes-or-no choices. The members of a single family speak for themselves, unless they are numbers or pairs."""
    if not used:
        if len(choices) == 1:
            return f"{choices[0].name} = 0"
        return "neither option" if len(choices) == 2 else f"none of its {len(choices):,} options"
    is_one_family = len({choice.family for choice in choices}) == 1
    if is_one_family and all(choice.member[:1].isalpha() and "," not in choice.member for choice in choices):
        return listed([choice.member for choice in used])
    return listed([choice.name for choice in used])


def _by_family(choices: Sequence[Choice]) -> Iterator[str]:
    families: dict[str, list[Choice]] = {}
    for choice in choices:
        families.setdefault(choice.family, []).append(choice)
    for name, members in families.items():
        used = [choice for choice in members if abs(choice.value) > NOISE]
        if len(used) <= _LISTED_OF_A_FAMILY:
            yield from map(str, used)
            continue
        least = figure(min(choice.value for choice in used))
        most = figure(max(choice.value for choice in used))
        size = f"= {least}" if least == most else f"from {least} to {most}"
        where = "throughout" if len(used) == len(members) else f"in {len(used):,} of {len(members):,} cases"
        yield f"{name} {size} {where}"


def lottery(strategies: Sequence[str], chances: Sequence[float]) -> str:
    """Two or more pure strategies in words, each with its probability."""
    shown = map(figure, probabilities(chances))
    odds = [f"{words} with probability {chance}" for words, chance in zip(strategies, shown, strict=True)]
    if len(odds) == 2:
        return f"{odds[0]}, and otherwise {strategies[1]}"
    if any(" and " in words for words in strategies):
        return f"{'; '.join(odds[:-1])}; and {odds[-1]}"
    return listed(odds)
