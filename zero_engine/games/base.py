"""What all game models share: immutability, number types and errors that name their place."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NoReturn, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    SerializerFunctionWrapHandler,
    ValidationError,
    WithJsonSchema,
    model_serializer,
)

from zero_engine.errors import GameError, Place

INFINITE = 1e20
"""A bound of this magnitude or more is infinite, as it is for SCIP and ZERO."""

_ITEM_WORDS = {
    "countries": "country",
    "opponent_terms": "opponent term",
    "equilibria": "equilibrium",
    "shared": "shared constraint",
}
_CAUSES = {
    "missing": "is missing",
    "missing_argument": "is missing",
    "extra_forbidden": "is not a known field",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text",
    "tuple_type": "must be a list",
    "dict_type": "must map names to values",
    "model_type": "must be a group of named fields",
}


def _not_a_flag(value: object) -> object:
    if value is True or value is False:
        raise ValueError(f"must be a number, not {str(value).lower()}")
    return value


def _finite(value: float) -> float:
    if not abs(value) < INFINITE:
        raise ValueError(f"must be a finite number below 1e20 in size, not {value:g}")
    return value + 0.0  # turns -0.0 into 0.0


def _bound(value: float) -> float:
    if math.isnan(value):
        raise ValueError("must be a number, not NaN")
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value + 0.0


def _has_control(text: str) -> bool:
    return not text.isprintable() and any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text)


def _name(text: str) -> str:
    text = text.strip()
    if not text:
        raise ValueError("must not be empty")
    if _has_control(text):
        raise ValueError("must not hold a line break, a tab or another control character")
    return text


class FrozenTerms(dict[str, float]):
    """Coefficients by variable name, read-only so that games can be shared between threads."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a game is immutable: use replace() to make a changed copy")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenTerms, (dict(self),)


def _without_zeros(terms: Mapping[str, float]) -> FrozenTerms:
    return FrozenTerms({name: value for name, value in terms.items() if value})


Number = Annotated[float, BeforeValidator(_not_a_flag), AfterValidator(_finite)]
Bound = Annotated[
    float,
    BeforeValidator(_not_a_flag),
    AfterValidator(_bound),
    PlainSerializer(lambda value: value if math.isfinite(value) else str(value), when_used="json"),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"enum": ["inf", "-inf"]}]}),
]
Name = Annotated[str, AfterValidator(_name)]
Terms = Annotated[Mapping[str, Number], AfterValidator(_without_zeros), PlainSerializer(dict)]


class Frozen(BaseModel):
    """An immutable model that raises `GameError` when it is invalid."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    if not TYPE_CHECKING:  # type checkers keep the signature that the fields give

        def __init__(self, /, **fields: Any) -> None:
            try:
                super().__init__(**fields)
            except ValidationError as error:
                raise _game_error(error, fields) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{**self.__dict__, **changes})


class Extended(Frozen):
    """A model with `later_fields`, which format version 1 lacks. They are written only when they are used."""

    later_fields: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_unused(self, write: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        # A return annotation would replace the model's fields in its JSON Schema.
        fields = write(self)
        for name in self.later_fields:
            if getattr(self, name) == type(self).model_fields[name].get_default(call_default_factory=True):
                fields.pop(name, None)
        return fields


def _game_error(error: ValidationError, fields: Mapping[str, Any]) -> GameError:
    first = error.errors(include_url=False)[0]
    place: Place = tuple(first["loc"])
    inner = first.get("ctx", {}).get("error")
    if isinstance(inner, GameError):
        place, cause = place + inner.place, inner.cause
    elif inner is not None:
        cause = str(inner)
    else:
        cause = _CAUSES.get(first["type"], first["msg"].replace("Input should", "must"))
        if not first["type"].startswith(("missing", "extra")) and isinstance(first["input"], str | int | float):
            cause += f", not {first['input']!r:.60}"
    code = inner.code if isinstance(inner, GameError) else None
    return GameError(cause, place, describe_place(fields, place)).coded(code)


def _child(node: Any, step: str | int) -> Any:
    if isinstance(node, Mapping):
        return node.get(step)
    if isinstance(step, int):
        return node[step] if isinstance(node, Sequence) and 0 <= step < len(node) else None
    return getattr(node, step, None) if isinstance(node, BaseModel) else None


def describe_place(root: object, place: Place) -> str:
    """Put a place into words with the user's names: ``player 'Blue', variable 'x1', lower``."""
    words: list[str] = []
    node = root
    previous: str | int = ""
    for step in place:
        node = _child(node, step)
        if isinstance(step, int) and isinstance(previous, str) and previous:
            name = _child(node, "name")
            item = _ITEM_WORDS.get(previous, previous.removesuffix("s").replace("_", " "))
            shown = isinstance(name, str) and name.strip() and not _has_control(name)
            words[-1] = f"{item} '{name}'" if shown else f"{item} {step + 1}"
        elif isinstance(step, int):
            words.append(f"entry {step + 1}")
        else:
            words.append(f"'{step}'" if previous in ("terms", "linear") else step.replace("_", " "))
        previous = step
    return ", ".join(words)


def require_unique(names: Iterable[str], field: str, taken: set[str] | None = None, at: Place = ()) -> set[str]:
    """The names as a set, joined with those already `taken`; an error if one repeats."""
    seen = set() if taken is None else taken
    listed = list(names)
    if not seen:
        seen.update(listed)
        if len(seen) == len(listed):
            return seen
        seen.clear()
    for index, name in enumerate(listed):
        if name in seen:
            raise GameError(f"the name '{name}' is used twice", (*at, field, index, "name")).coded("name_taken")
        seen.add(name)
    return seen


def require_known(names: Collection[str], known: set[str], at: Place) -> None:
    """An error at the first of `names` that is not a `known` variable."""
    if known.issuperset(names):
        return
    for name in names:
        if name not in known:
            raise GameError(f"there is no variable '{name}'", (*at, name)).coded("unknown_variable")
