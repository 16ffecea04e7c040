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
from zero_engine.games import AnyGame, FormulaGame, Game, IntegerGame, StackelbergGame
from zero_engine.games.base import Frozen
from zero_engine.templates.plain_form import PlainForm

P = ParamSpec("P")
G = TypeVar("G", bound=Game)

MAX_TERMS = 2_000_000

Seed = Annotated[int, Field(ge=0, le=2**31 - 1, title="Seed", description="Each seed gives another game.")]


@dataclass(frozen=True)
class Template:
    """A family of games. `parameters` has the title, description, limits and default of each argument of `build`.

    `formulas` takes the same arguments, and gives the same game as formulas over tables. It is None if there is none.
    A nonlinear game has no other form, so its `build` gives the formulas too. `has_editor` says that the game of
    `build` has an editor made for it, in which the window opens it.
    """

    name: str
    title: str
    description: str
    parameters: type[BaseModel]
    build: Callable[..., AnyGame]
    formulas: Callable[..., FormulaGame] | None = None
    has_editor: bool = False


_BY_FUNCTION: dict[Callable[..., AnyGame], Template] = {}


def _register(
    title: str,
    function: Callable[..., Any],
    plain: Callable[..., AnyGame],
    formulas: Callable[..., FormulaGame] | None,
    has_editor: bool = False,
) -> Callable[..., Any]:
    """Make a template from the signature of `function` and its docstring's first paragraph, and return its `build`."""
    hints = get_type_hints(function, include_extras=True)
    signature = inspect.signature(function)
    fields: dict[str, Any] = {name: (hints[name], each.default) for name, each in signature.parameters.items()}
    parameters = create_model(title, __base__=Frozen, **fields)
    summary = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())

    def checked(make: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def build(*args: Any, **kwargs: Any) -> Any:
            values = dict(parameters(**signature.bind(*args).arguments, **kwargs))
            made_from = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in values.items())
            return make(**values).model_copy(update={"name": title, "description": f"{summary} Made with {made_from}."})

        return build

    name = function.__name__.replace("_", "-")
    made = Template(name, title, summary, parameters, checked(plain), formulas and checked(formulas), has_editor)
    _BY_FUNCTION[made.build] = made
    return made.build


def template(
    title: str, formulas: Callable[..., FormulaGame] | None = None
) -> Callable[[Callable[P, G]], Callable[P, G]]:
    """Make a template of a function that builds a game of single numbers. `formulas` builds its other form."""
    return lambda function: _register(title, function, function, formulas)


def editor_template(title: str, restate: Callable[[G], FormulaGame]) -> Callable[[Callable[P, G]], Callable[P, G]]:
    """Make a template of a function whose game has its own editor. `restate` writes that game as formulas."""

    def decorate(function: Callable[..., G]) -> Callable[..., G]:
        return _register(title, function, function, lambda **values: restate(function(**values)), has_editor=True)

    return decorate


def nonlinear_template(title: str) -> Callable[[Callable[P, FormulaGame]], Callable[P, FormulaGame]]:
    """Make a template of a function that builds a game which only formulas can state."""
    return lambda function: _register(title, function, function, function)


def formula_template(
    title: str, plain: PlainForm | None = None
) -> Callable[[Callable[P, FormulaGame]], Callable[P, IntegerGame | StackelbergGame]]:
    """Make a template of a function that builds a formula game. The function then gives its `plain` expansion."""

    def decorate(function: Callable[..., FormulaGame]) -> Callable[..., IntegerGame | StackelbergGame]:
        def expanded(**values: Any) -> IntegerGame | StackelbergGame:
            from zero_engine.formulas import expand  # loads NumPy, which listing the templates does not need

            game = function(**values)
            made: Any = expand(game) if plain is None else plain.of(expand(plain.rounded(game)))
            return made

        return _register(title, function, expanded, function)

    return decorate


def registered(*functions: Callable[..., AnyGame]) -> Mapping[str, Template]:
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
