"""Games stated as a few formulas over named numbers and tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, Literal, Self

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

from zero_engine.errors import GameError
from zero_engine.games.base import INFINITE, Extended, Frozen, FrozenTerms, Name, Number, require_unique
from zero_engine.games.parts import VariableKind

Cell = float | str | None
"""A table's entry: a number, a text, or None where it is empty."""

_LARGEST_EXACT_INTEGER = 2**53
_OPTIONAL = ("over", "upper", "start", "followers", "definitions", "takes_as_given", "numeraire")
"""The fields of a part that are written only when they are used."""


def _number_or_text(value: object) -> float | str:
    if isinstance(value, str):
        return value.strip()
    if not isinstance(value, Real):
        raise ValueError("must be a number or text")
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT_INTEGER:
        return str(value)  # a long serial number keeps its digits
    number = float(value)
    if math.isnan(number):
        raise ValueError("must be a number, not NaN")
    if abs(number) >= INFINITE:
        return "inf" if number > 0 else "-inf"  # JSON has no infinite numbers
    return number + 0.0


def _cell(value: object) -> Cell:
    if type(value) is float and abs(value) < INFINITE:
        return value + 0.0
    if value is None or value != value:  # data frames mark an empty cell with NaN
        return None
    cell = _number_or_text(value)
    return None if cell == "" else cell


def _limit(value: object) -> float | str:
    if isinstance(value, bool):
        raise ValueError(f"must be a number or a formula, not {str(value).lower()}")
    return "" if value is None else _number_or_text(value)


def _written(value: Cell) -> Any:
    whole = isinstance(value, float) and value.is_integer() and abs(value) <= _LARGEST_EXACT_INTEGER
    return int(value) if whole else value  # type: ignore[arg-type]


_Cell = Annotated[
    Cell,
    PlainValidator(_cell),
    PlainSerializer(_written),
    WithJsonSchema({"type": ["number", "string", "null"]}),
]
_Limit = Annotated[
    float | str,
    PlainValidator(_limit),
    PlainSerializer(_written),
    WithJsonSchema({"type": ["number", "string"]}),
]
_Text = Annotated[str, BeforeValidator(lambda text: "" if text is None else text)]
_Numbers = Annotated[Mapping[Name, Number], AfterValidator(FrozenTerms), PlainSerializer(dict)]


class Table(Extended):
    """Data by key. Each key column is a set, and each other column is indexed by the keys.

    `columns` names all columns, the `keys` included. `source` is the file that the rows came from, if any, and
    `decimal` the decimal mark that was chosen for it.
    """

    later_fields = ("source", "decimal")

    name: Name
    keys: tuple[Name, ...] = ()
    columns: tuple[Name, ...] = ()
    rows: tuple[tuple[_Cell, ...], ...] = ()
    source: str = ""
    decimal: Literal["", ".", ","] = ""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        for field, names in (("columns", self.columns), ("keys", self.keys)):
            for index, name in enumerate(names):
                if name in names[:index]:
                    raise GameError(f"the name '{name}' is used twice", (field, index)).coded("name_taken")
        for index, key in enumerate(self.keys):
            if key not in self.columns:
                raise GameError(f"the key '{key}' must be one of the columns", ("keys", index))
        for index, row in enumerate(self.rows):
            if len(row) != len(self.columns):
                cause = f"has {len(row)} entries, but needs one for each of the {len(self.columns)} columns"
                raise GameError(cause, ("rows", index))
        return self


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

    later_fields = ("definitions", "markets")

    kind: Literal["formulas"] = "formulas"
    name: str = ""
    description: str = ""
    numbers: _Numbers = Field(default_factory=FrozenTerms)
    tables: tuple[Table, ...] = ()
    players: tuple[FormulaPlayer, ...] = ()
    shared: tuple[FormulaConstraint, ...] = ()
    definitions: tuple[FormulaDefinition, ...] = ()
    markets: tuple[FormulaMarket, ...] = ()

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
