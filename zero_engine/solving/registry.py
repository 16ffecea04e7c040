"""The algorithms by name. Menus, ``auto`` and refusals all ask each one for its `obstacle`. No solver is loaded."""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from typing import TYPE_CHECKING

from zero_engine.algorithms import MENU_ORDER
from zero_engine.algorithms.base import FEATURES, KINDS, ONLY_PURE, QUESTIONS, Algorithm
from zero_engine.algorithms.traits import Traits
from zero_engine.errors import UnsupportedError
from zero_engine.games import AnyGame, FormulaGame, NonlinearGame

if TYPE_CHECKING:
    from zero_engine.algorithms.base import Runner


@dataclass(frozen=True)
class AlgorithmInfo:
    """An algorithm as menus show it: the kinds of game and the questions that it takes, and the options it reads.

    `features` holds ``quadratic`` if it takes products of a player's own variables, ``shared`` if it takes shared
    constraints, and ``nonlinear`` if it takes payoffs that are not bilinear.
    """

    name: str
    title: str
    description: str
    kinds: frozenset[str]
    questions: frozenset[str]
    options: tuple[str, ...] = ()
    features: frozenset[str] = frozenset()


_AUTO = Algorithm(
    name="auto",
    title="Auto",
    description="Picks by the game's structure, and hands over if a method stalls.",
    kinds=KINDS,
    questions=QUESTIONS,
    features=FEATURES,
)
_registered: dict[str, Algorithm] = {}


@cache
def built_in() -> dict[str, Algorithm]:
    """Zero's own algorithms, apart from ``auto``."""
    folders = (importlib.import_module(f"zero_engine.algorithms.{folder}") for folder in MENU_ORDER)
    return {folder.ALGORITHM.name: folder.ALGORITHM for folder in folders}


def algorithms() -> dict[str, Algorithm]:
    """Zero's own algorithms, and then the plug-ins."""
    _load_plug_ins()
    return built_in() | _registered


def register(
    name: str,
    run: Runner,
    *,
    title: str = "",
    description: str = "",
    kinds: Iterable[str] = tuple(KINDS),
    questions: Iterable[str] = ("one",),
    options: Iterable[str] = (),
    features: Iterable[str] = (),
) -> None:
    """Make ``run(game, search) -> Verdict`` an algorithm of `solve`, the command line and the window.

    Registering a name again replaces the earlier algorithm, unless that is one of Zero's own.
    """
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise ValueError(f"an algorithm's name has only lower-case letters, digits, - and _, unlike {name!r}")
    if name == _AUTO.name or name in built_in():
        raise ValueError(f"{name!r} is one of Zero's own algorithms")
    kinds, questions, features = frozenset(kinds), frozenset(questions), frozenset(features)
    for given, known in ((kinds, KINDS), (questions, QUESTIONS), (features, FEATURES)):
        if unknown := given - known.keys():
            raise ValueError(f"{min(unknown)!r} is none of {', '.join(known)}")
    _registered[name] = Algorithm(
        name, title or name, description, kinds, questions, tuple(options), features, function=run
    )


@cache
def _load_plug_ins() -> None:
    """Import each module in the entry-point group ``zero.algorithms``; importing it calls `register`."""
    for entry in metadata.entry_points(group="zero.algorithms"):
        try:
            entry.load()
        except Exception as error:  # one broken plug-in must not take the application down
            warnings.warn(f"the plug-in '{entry.name}' could not be loaded: {error}", RuntimeWarning, stacklevel=2)


def _info(algorithm: Algorithm, questions: Iterable[str]) -> AlgorithmInfo:
    return AlgorithmInfo(
        name=algorithm.name,
        title=algorithm.title,
        description=algorithm.description,
        kinds=frozenset(algorithm.kinds),
        questions=frozenset(questions),
        options=algorithm.options,
        features=frozenset(algorithm.features),
    )


def available_algorithms(game: AnyGame | NonlinearGame | None = None) -> tuple[AlgorithmInfo, ...]:
    """The algorithms in menu order; with a game, those that take it, with the questions that they can answer."""
    if game is None:
        return tuple(_info(each, each.questions) for each in (_AUTO, *algorithms().values()))
    if isinstance(game, FormulaGame):
        from zero_engine.formulas.expansion import expanded_or_empty  # loads NumPy

        game = expanded_or_empty(game)
    traits = Traits.of_model(game)
    infos = [
        _info(each, (question for question in QUESTIONS if each.obstacle(traits, question) is None))
        for each in algorithms().values()
    ]
    answerable = {question for info in infos if info.name in built_in() for question in info.questions}
    return (_info(_AUTO, answerable), *(info for info in infos if info.questions))


def may_run(name: str, traits: Traits, question: str) -> bool:
    """Whether the algorithm sees no certain obstacle."""
    obstacle = algorithms()[name].obstacle(traits, question)
    return obstacle is None or not obstacle.certain


def require_support(name: str, traits: Traits, question: str) -> None:
    """Raise `UnsupportedError` with an alternative if the algorithm is certain not to take the game and question."""
    if name != _AUTO.name and name not in algorithms():
        raise UnsupportedError(f"There is no algorithm '{name}'. The choices are auto, {', '.join(algorithms())}.")
    if any(may_run(each, traits, question) for each in (built_in() if name == _AUTO.name else [name])):
        return
    if "shared" in traits.features and question in ("best", "all"):
        raise UnsupportedError(f"{ONLY_PURE}. {_way_forward(name, traits, question)}")
    if name == _AUTO.name:
        nearest = [each.name for each in built_in().values() if each.takes(traits) and question in each.questions]
        if not nearest:
            what = "a nonlinear game" if "nonlinear" in traits.features else KINDS[traits.kind]
            raise UnsupportedError(
                f"No built-in algorithm finds {QUESTIONS[question]} of {what}. {_way_forward(name, traits, question)}"
            )
        name = nearest[0]
    obstacle = algorithms()[name].obstacle(traits, question)
    assert obstacle is not None
    raise refusal(name, obstacle.cause, traits, question)


def refusal(name: str, cause: str, traits: Traits, question: str) -> UnsupportedError:
    """The error of an algorithm that met an obstacle."""
    return UnsupportedError(f"The algorithm {name} {cause}. {_way_forward(name, traits, question)}")


def _way_forward(refusing: str, traits: Traits, question: str) -> str:
    """The other algorithms for the question, or else another question."""
    others = [name for name, each in algorithms().items() if name != refusing and not each.obstacle(traits, question)]
    if others:
        return f"Use {', '.join(others)} or auto."
    listed = traits.kind == "nonlinear" and not built_in()["enumeration"].obstacle(traits, "pure")
    if question in ("best", "all") and (traits.kind == "ipg" or listed):
        return f"Ask for {QUESTIONS[f'pure-{question}']} (--pure --{question})."
    return "Ask for one equilibrium or for a pure one."
