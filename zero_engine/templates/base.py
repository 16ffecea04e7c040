"""Turning a function's signature into a form that the window and the command line can show."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated, Any, ParamSpec, TypeVar, get_type_hints

from pydantic import BaseModel, Field, create_model

from zero_engine.errors import GameError
from zero_engine.games import Game
from zero_engine.games.base import Frozen

P = ParamSpec("P")
G = TypeVar("G", bound=Game)

MAX_TERMS = 2_000_000

Seed = Annotated[int, Field(ge=0, le=2**31 - 1, title="Seed", description="Each seed gives another game.")]


@dataclass(frozen=True)
class Template:
    """A family of games. `parameters` has the title, description, limits and default of each argument of `build`."""

    name: str
    title: str
    description: str
    parameters: type[BaseModel]
    build: Callable[..., Game]


_BY_FUNCTION: dict[Callable[..., Game], Template] = {}


def template(title: str) -> Callable[[Callable[P, G]], Callable[P, G]]:
    """Check a function's arguments, and give its game a name and the docstring's first paragraph as description."""

    def decorate(function: Callable[P, G]) -> Callable[P, G]:
        hints = get_type_hints(function, include_extras=True)
        signature = inspect.signature(function)
        fields: dict[str, Any] = {name: (hints[name], each.default) for name, each in signature.parameters.items()}
        parameters = create_model(title, __base__=Frozen, **fields)
        description = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())

        @functools.wraps(function)
        def build(*args: P.args, **kwargs: P.kwargs) -> G:
            values = dict(parameters(**signature.bind(*args).arguments, **kwargs))
            made_from = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in values.items())
            game: Any = function(**values)  # type: ignore[call-arg]
            return game.model_copy(update={"name": title, "description": f"{description} Made with {made_from}."})

        _BY_FUNCTION[build] = Template(function.__name__.replace("_", "-"), title, description, parameters, build)
        return build

    return decorate


def registered(*functions: Callable[..., Game]) -> Mapping[str, Template]:
    """The templates behind decorated functions, by name."""
    return MappingProxyType({_BY_FUNCTION[function].name: _BY_FUNCTION[function] for function in functions})


def size(title: str, description: str, most: int, least: int = 1) -> Any:
    """The field of a parameter that counts something."""
    return Field(ge=least, le=most, title=title, description=description)


def share(title: str, description: str) -> Any:
    """The field of a parameter between 0 and 1."""
    return Field(ge=0, le=1, title=title, description=description)


def require_room(terms: int) -> None:
    """Refuse sizes that are each allowed but together too large."""
    if terms > MAX_TERMS:
        raise GameError(f"these sizes give about {terms:,} terms and the limit is {MAX_TERMS:,}: choose smaller ones")
