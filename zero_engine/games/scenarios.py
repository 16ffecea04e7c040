"""Named sets of other numbers and tables, which a game of any kind keeps beside its own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator, Field, WrapSerializer

from zero_engine.errors import GameError
from zero_engine.games.base import Bound, Extended, FrozenTerms, Name
from zero_engine.games.tables import Table

_Values = Annotated[
    Mapping[Name, Bound], AfterValidator(FrozenTerms), WrapSerializer(lambda values, write: write(dict(values)))
]


class Scenario(Extended):
    """`tables` replace the game's tables of their names, and then `set` gives values by the names that ``--set`` takes.

    The names are looked up only when the scenario is used, so a game stays valid when something named is deleted.
    """

    later_fields = ("tables",)

    name: Name
    set: _Values = Field(default_factory=FrozenTerms)
    tables: tuple[Table, ...] = ()


def _distinct(scenarios: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
    names = [scenario.name for scenario in scenarios]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise GameError(f"the name '{name}' is used twice", (index, "name")).coded("name_taken")
    return scenarios


Scenarios = Annotated[tuple[Scenario, ...], AfterValidator(_distinct)]
