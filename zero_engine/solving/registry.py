"""The algorithms by name. Listing them imports no solver."""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from typing import TYPE_CHECKING

from zero_engine.errors import UnsupportedError
from zero_engine.games import AnyGame, EnergyGame, FormulaGame, Game, IntegerGame
from zero_engine.solving.fitting import unfit

if TYPE_CHECKING:
    from zero_engine.numeric.game import NumericGame
    from zero_engine.search.state import Search, Verdict

    Runner = Callable[[NumericGame, Search], Verdict]

KINDS = {
    "ipg": "an integer programming game",
    "nasp": "a game among Stackelberg leaders",
    "energy": "an energy-trade game",
    "custom": "a game with custom strategy sets",
}
QUESTIONS = {
    "one": "one equilibrium, pure or mixed",
    "pure": "a pure equilibrium",
    "best": "the best equilibrium",
    "all": "all extreme equilibria",
    "pure-best": "the best pure equilibrium",
    "pure-all": "all pure equilibria",
    "pure-closest": "the closest pure profile",
}
FEATURES = {"quadratic": "products of a player's own variables", "shared": "shared constraints"}

_ONLY_PURE = (
    "A mixed equilibrium has no meaning under shared constraints: players who draw their strategies independently "
    "cannot know which of them will be allowed together."
)


@dataclass(frozen=True)
class AlgorithmInfo:
    """An algorithm as menus show it: the kinds of game and the questions that it takes, and the options it reads.

    `features` holds ``quadratic`` if it takes products of a player's own variables, and ``shared`` if it takes shared
    constraints.
    """

    name: str
    title: str
    description: str
    kinds: frozenset[str]
    questions: frozenset[str]
    options: tuple[str, ...] = ()
    features: frozenset[str] = frozenset()


def _info(
    name: str, title: str, description: str, kinds: str, questions: str, options: str = "", features: str = ""
) -> AlgorithmInfo:
    taken = frozenset(kinds.split()), frozenset(questions.split())
    return AlgorithmInfo(name, title, description, *taken, tuple(options.split()), frozenset(features.split()))


_BUILT_IN = (
    _info(
        "auto",
        "Auto",
        "Picks by the game's structure, and hands over if a method stalls.",
        " ".join(KINDS),
        " ".join(QUESTIONS),
        features=" ".join(FEATURES),
    ),
    _info(
        "cut-and-play",
        "Cut-and-Play",
        "Plays over outer approximations of the strategy sets, and cuts or branches until they fit.",
        " ".join(KINDS),
        "one",
        "lcp lcp_objective cuts",
    ),
    _info(
        "sampled-generation",
        "Sampled generation",
        "Plays over a few pure strategies, and adds best responses until none gains.",
        "ipg custom",
        "one",
        "lcp",
        features="quadratic",
    ),
    _info(
        "symmetric-generation",
        "Symmetric generation",
        "For players who are all alike: finds an equilibrium in which all play the same mixed strategy.",
        "ipg",
        "one",
        features="quadratic",
    ),
    _info(
        "zero-regrets",
        "ZERO Regrets",
        "Searches all pure profiles in one integer program; can prove that none is an equilibrium.",
        "ipg",
        "pure pure-best pure-all pure-closest",
        features="quadratic shared",
    ),
    _info(
        "enumeration",
        "Enumeration",
        "Lists each integer player's strategies and compares them all, with no solver.",
        "ipg",
        "pure pure-best pure-all pure-closest",
        features="quadratic shared",
    ),
    _info(
        "single-program",
        "Single program",
        "For one player: solves its linear, integer or quadratic program directly.",
        "ipg",
        "one pure",
        features="quadratic",
    ),
    _info(
        "convex-lcp",
        "Convex LCP",
        "Solves the optimality conditions of a convex continuous game, for its exact pure or variational equilibrium.",
        "ipg",
        "one pure pure-best pure-all pure-closest",
        "lcp",
        features="quadratic shared",
    ),
    _info(
        "integer-dynamics",
        "Integer dynamics",
        "Players take turns at their integers, and one LCP settles the rest. Quick, but proves nothing if it fails.",
        "ipg",
        "one pure",
        features="quadratic",
    ),
    _info(
        "best-response-dynamics",
        "Best-response dynamics",
        "Players take turns at best responses. Quick, but proves nothing if it fails.",
        "ipg custom",
        "pure",
        features="quadratic shared",
    ),
    _info(
        "vertex-enumeration",
        "Vertex enumeration",
        "Lists every extreme equilibrium of a small two-player game, in exact arithmetic.",
        "ipg",
        "best all",
        features="quadratic",
    ),
    _info(
        "bilevel",
        "Bilevel",
        "Branch and bound to the global optimum of one leader.",
        "nasp",
        "one pure",
        features="quadratic",
    ),
    _info(
        "market",
        "Market",
        "One linear program, for leaders who interact only through prices.",
        "nasp energy",
        "one pure",
        features="quadratic",
    ),
    _info(
        "piece-dynamics",
        "Piece dynamics",
        "Leaders take turns at choosing a piece of their sets. Quick and exact, but proves nothing if it fails.",
        "nasp energy",
        "one pure",
        "lcp",
        features="quadratic",
    ),
    _info(
        "inner-approximation",
        "Inner approximation",
        "Plays over a few pieces of each leader's set, and adds those of deviations.",
        "nasp energy",
        "one",
        "lcp lcp_objective order step",
        features="quadratic",
    ),
    _info(
        "full-enumeration",
        "Full enumeration",
        "Lists every piece of each leader's set, and plays over their hulls.",
        "nasp energy",
        "one",
        "lcp lcp_objective",
    ),
    _info(
        "combinatorial",
        "Combinatorial",
        "Tries every combination of one piece a leader.",
        "nasp energy",
        "pure",
        "lcp",
        features="quadratic",
    ),
)
_registered: dict[str, tuple[AlgorithmInfo, Runner]] = {}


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
    taken = frozenset(kinds), frozenset(questions)
    info = AlgorithmInfo(name, title or name, description, *taken, tuple(options), frozenset(features))
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise ValueError(f"an algorithm's name has only lower-case letters, digits, - and _, unlike {name!r}")
    if any(name == other.name for other in _BUILT_IN):
        raise ValueError(f"{name!r} is one of Zero's own algorithms")
    for given, known in ((info.kinds, KINDS), (info.questions, QUESTIONS), (info.features, FEATURES)):
        if unknown := given - known.keys():
            raise ValueError(f"{min(unknown)!r} is none of {', '.join(known)}")
    _registered[name] = info, run


@cache
def _load_plug_ins() -> None:
    """Import each module in the entry-point group ``zero.algorithms``; importing it calls `register`."""
    for entry in metadata.entry_points(group="zero.algorithms"):
        try:
            entry.load()
        except Exception as error:  # one broken plug-in must not take the application down
            warnings.warn(f"the plug-in '{entry.name}' could not be loaded: {error}", RuntimeWarning, stacklevel=2)


def features_of(game: Game) -> frozenset[str]:
    """The `FEATURES` that a game has."""
    players = () if isinstance(game, EnergyGame) else game.players
    quadratic = any(term.coefficient for player in players for term in player.objective.products)
    shared = isinstance(game, IntegerGame) and any(constraint.bound_players for constraint in game.shared)
    return frozenset(name for name, present in (("quadratic", quadratic), ("shared", shared)) if present)


def takes(info: AlgorithmInfo, kind: str, features: frozenset[str]) -> bool:
    """Whether the algorithm takes such a game."""
    return kind in info.kinds and features <= info.features


def _for_features(info: AlgorithmInfo, features: frozenset[str]) -> AlgorithmInfo:
    """Under shared constraints only pure equilibria exist, so asking for one means asking for a pure one."""
    if "shared" not in features:
        return info
    questions = {question for question in info.questions if question.startswith("pure")}
    return replace(info, questions=frozenset(questions | {"one"} if "pure" in questions else questions))


def available_algorithms(game: AnyGame | None = None) -> tuple[AlgorithmInfo, ...]:
    """The algorithms in menu order; with a game, those that take it, with the questions that they can answer."""
    _load_plug_ins()
    everything = (*_BUILT_IN, *(info for info, _ in _registered.values()))
    if game is None:
        return everything
    if isinstance(game, FormulaGame):
        from zero_engine.formulas.expansion import expanded_or_empty  # loads NumPy

        game = expanded_or_empty(game)
    features = features_of(game)
    left_out = unfit(game)
    fitting = [info for info in everything if takes(info, game.kind, features) and info.name not in left_out]
    auto, *rest = (_for_features(info, features) for info in fitting)
    answerable = frozenset().union(*(info.questions for info in rest if info.name not in _registered))
    return (replace(auto, questions=answerable), *rest)


def able(kind: str, question: str, features: frozenset[str] = frozenset()) -> list[str]:
    """The algorithms, apart from ``auto``, that take such a game and question."""
    infos = (_for_features(info, features) for info in available_algorithms()[1:] if takes(info, kind, features))
    return [info.name for info in infos if question in info.questions]


def require_support(
    name: str, kind: str, question: str, features: frozenset[str] = frozenset(), game: Game | None = None
) -> None:
    """Raise `UnsupportedError` with an alternative unless the algorithm takes such a game and question."""
    infos = {info.name: info for info in available_algorithms()}
    if name not in infos:
        raise UnsupportedError(f"There is no algorithm '{name}'. The choices are {', '.join(infos)}.")
    others = able(kind, question, features)
    if name in others or (name == "auto" and any(other not in _registered for other in others)):
        return
    left_out = frozenset() if game is None else unfit(game)
    others = [other for other in others if other not in left_out]
    if "shared" in features and question in ("best", "all"):
        raise UnsupportedError(f"{_ONLY_PURE} Ask for {QUESTIONS[f'pure-{question}']} (--pure --{question}).")
    instead = f"Use {' or '.join(others)}." if others else "Ask for one equilibrium or for a pure one."
    if name == "auto":
        raise UnsupportedError(f"No built-in algorithm finds {QUESTIONS[question]} of {KINDS[kind]}. {instead}")
    if kind not in infos[name].kinds:
        raise UnsupportedError(f"The algorithm {name} cannot take {KINDS[kind]}. {instead}")
    if missing := features - infos[name].features:
        why = f" {_ONLY_PURE}" if "shared" in missing and "pure" not in infos[name].questions else ""
        raise UnsupportedError(f"The algorithm {name} cannot take {FEATURES[max(missing)]}.{why} {instead}")
    raise UnsupportedError(f"The algorithm {name} does not look for {QUESTIONS[question]}. {instead}")


def runner(name: str) -> Runner:
    """The function behind a name. A built-in one lives in the module of the same name."""
    if name in _registered:
        return _registered[name][1]
    function = name.replace("-", "_")
    return getattr(importlib.import_module(f"zero_engine.algorithms.{function}"), function)
