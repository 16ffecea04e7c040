"""Games stated as a few formulas over named numbers and tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializerFunctionWrapHandler,
    WithJsonSchema,
    model_serializer,
    model_validator,
)

from zero_engine.games.base import Extended, Frozen, FrozenTerms, Name, Number, require_unique
from zero_engine.games.parts import VariableKind
from zero_engine.games.scenarios import Scenarios
from zero_engine.games.tables import Table, number_or_text, written

_OPTIONAL = ("over", "upper", "start", "followers", "definitions", "takes_as_given", "numeraire")
"""The fields of a part that are written only when they are used."""


def _limit(value: object) -> float | str:
    if isinstance(value, bool):
        raise ValueError(f"must be a number or a formula, not {str(value).lower()}")
    return "" if value is None else number_or_text(value)


_Limit = Annotated[
    float | str,
    PlainValidator(_limit),
    PlainSerializer(written),
    WithJsonSchema({"type": ["number", "string"]}),
]
_Text = Annotated[str, BeforeValidator(lambda text: "" if text is None else text)]
_Numbers = Annotated[Mapping[Name, Number], AfterValidator(FrozenTerms), PlainSerializer(dict)]


class _Repeated(Frozen):
    """A part that stands once for each element of the ranges in `over`. Files call that field ``for``."""

    model_config = ConfigDict(populate_by_name=True)

    name: Name
    over: _Text = Field(default="", validation_alias="for")

    @model_serializer(mode="wrap")
    def _as_in_files(self, write: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return annotation would replace the model's fields in its JSON Schema.
        fields = write(self)
        unused = [name for name in _OPTIONAL if getattr(self, name, None) in ("", ())]
        return {"for" if name == "over" else name: value for name, value in fields.items() if name not in unused}


class FormulaVariable(_Repeated):
    """A decision, or one for each index. A bound is a number or a formula.

    An empty `lower` is 0. An empty `upper` is 1 for a binary variable, and else no bound. `start` is where a local
    search in a nonlinear game begins.
    """

    kind: VariableKind = "continuous"
    lower: _Limit = 0.0
    upper: _Limit = ""
    start: _Limit = ""


class FormulaConstraint(_Repeated):
    """A comparison, or one for each index."""

    formula: _Text = ""


class FormulaDefinition(_Repeated):
    """A named quantity, or one for each index. Any formula may use it, and results report it."""

    formula: _Text = ""


class FormulaMarket(_Repeated):
    """``supply >= demand`` or ``supply = demand``, or one for each index. Its name stands for the clearing price.

    The member `numeraire` has the price 1. With several indices, it lists a member of each, parted by commas.
    """

    formula: _Text = ""
    numeraire: _Limit = ""


class FormulaFollower(_Repeated):
    """A follower, or one for each member of a set. `objective` starts with ``max`` or ``min``."""

    variables: tuple[FormulaVariable, ...] = ()
    constraints: tuple[FormulaConstraint, ...] = ()
    objective: _Text = ""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        require_unique((variable.name for variable in self.variables), "variables")
        require_unique((constraint.name for constraint in self.constraints), "constraints")
        return self


class FormulaPlayer(FormulaFollower):
    """A player, or one for each member of a set, named after it. With `followers` it is a leader.

    It ignores its own effect on the definitions that are named in `takes_as_given`.
    """

    followers: tuple[FormulaFollower, ...] = ()
    definitions: tuple[FormulaDefinition, ...] = ()
    takes_as_given: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _check_followers(self) -> Self:
        require_unique((follower.name for follower in self.followers), "followers")
        require_unique((definition.name for definition in self.definitions), "definitions")
        return self


class FormulaGame(Extended):
    """A game of formulas, which expands to an integer game, a game among leaders or a nonlinear game.

    It may be unfinished, and hold formulas that cannot be read: `problems` says what stops a solve.
    """

    later_fields = ("scenarios", "definitions", "markets")

    kind: Literal["formulas"] = "formulas"
    name: str = ""
    description: str = ""
    numbers: _Numbers = Field(default_factory=FrozenTerms)
    tables: tuple[Table, ...] = ()
    players: tuple[FormulaPlayer, ...] = ()
    shared: tuple[FormulaConstraint, ...] = ()
    definitions: tuple[FormulaDefinition, ...] = ()
    markets: tuple[FormulaMarket, ...] = ()
    scenarios: Scenarios = ()

    @property
    def has_definitions(self) -> bool:
        """Whether the game or a player has any."""
        return bool(self.definitions) or any(player.definitions for player in self.players)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        require_unique((table.name for table in self.tables), "tables")
        require_unique((player.name for player in self.players), "players")
        require_unique((constraint.name for constraint in self.shared), "shared")
        taken = require_unique((definition.name for definition in self.definitions), "definitions")
        require_unique((market.name for market in self.markets), "markets", taken)
        return self
