"""What a sweep can record at each point: payoffs, variables, prices, emissions and so on."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from zero_engine.analysis.energy import Scenario, energy_report
from zero_engine.analysis.rows import expected_values
from zero_engine.analysis.words import objective_word
from zero_engine.errors import GameError
from zero_engine.formulas import definition_names, expand
from zero_engine.games import AnyGame, EnergyGame, Game, IntegerGame, NonlinearGame, StackelbergGame
from zero_engine.games.terms import exact_value
from zero_engine.runs.options import Options
from zero_engine.runs.results import Outcome, Result
from zero_engine.solving import market_names, variable_names

Key = tuple[str, ...]
"""The kind of a figure, and then the names that pick it: ``("expected", "Blue", "x1")``."""

_COUNTRY_FIGURES: Mapping[str, Callable[[Scenario], float]] = {
    "emissions": lambda scenario: scenario.emissions,
    "domestic price": lambda scenario: scenario.domestic_price,
    "production": lambda scenario: sum(scenario.outputs),
    "imports": lambda scenario: sum(scenario.imports),
    "exports": lambda scenario: scenario.export,
    "consumption": lambda scenario: scenario.consumption,
    "revenue": lambda scenario: scenario.revenue,
}
_WELFARE = "Welfare (sum of payoffs)"
_RANKING_FIGURES = ("social optimum", "price of stability", "price of anarchy")
_NEAREST_REGRET, _REGRET_BOUND = ("nearest regret",), ("regret bound",)


class Measure(NamedTuple):
    """A figure of a result. `label` is for people, and measures of one `group` share a unit and can share a chart."""

    key: Key
    label: str
    group: str

    @property
    def text(self) -> str:
        """The measure's name in a CSV file and on the command line: ``payoff Blue``, ``expected Blue.x1``."""
        return key_text(self.key)


def key_text(key: Key) -> str:
    """See `Measure.text`."""
    kind, *names = key
    return f"{kind} {'.'.join(names)}".rstrip()


def measures(game: AnyGame, options: Options | None = None) -> list[Measure]:
    """Everything that a sweep of this game records. Raises GameError if its formulas cannot be expanded."""
    defined = [Measure(("definition", name), name, _family(name)) for name in definition_names(game)]
    return [*defined, *_measures(expand(game), options or Options())]


def _family(name: str) -> str:
    """``time`` for ``time[s, a]``, and ``cost`` for ``Red.cost``."""
    return (name.rpartition("[")[0] if name.endswith("]") else name).rpartition(".")[2]


def _measures(game: Game | NonlinearGame, options: Options) -> Iterator[Measure]:
    variables = variable_names(game)
    yield Measure(("welfare",), _WELFARE, _WELFARE)
    for player in variables:
        yield Measure(("payoff", player), f"Payoff of {player}", "Payoffs")
    yield from _follower_measures(game)
    word = "Export price" if isinstance(game, EnergyGame) else "Price"
    for market in market_names(game):
        yield Measure(("price", market), f"{word} of {market}", f"{word}s")
    if isinstance(game, IntegerGame | NonlinearGame):
        is_continuous = all(item.kind == "continuous" for player in game.players for item in player.variables)
        for row in game.shared if is_continuous else ():
            yield Measure(("shadow price", row.name), f"Shadow price of {row.name}", "Shadow prices")
    for total in game.shared if isinstance(game, IntegerGame) else ():
        yield Measure(("total", total.name), f"Total in {total.name}", "Shared constraints")
    if isinstance(game, EnergyGame):
        yield Measure(("emissions",), "Emissions in all", "Emissions")
        for kind in _COUNTRY_FIGURES:
            for country in variables:
                yield Measure((kind, country), f"{kind.capitalize()} of {country}", kind.capitalize())
    for player, names in variables.items():
        for name in names:
            yield Measure(("expected", player, name), f"{player}: {name}", f"Variables of {player}")
    if options.best:
        yield Measure(("social optimum",), "Social optimum", _WELFARE)
        for kind in _RANKING_FIGURES[1 : 3 if options.worst else 2]:
            yield Measure((kind,), kind.capitalize(), "Efficiency")
    if options.closest:
        yield Measure(_NEAREST_REGRET, "Largest regret of the nearest profile", "Regret")
        yield Measure(_REGRET_BOUND, "Bound on the largest regret", "Regret")


def _follower_measures(game: Game | NonlinearGame) -> Iterator[Measure]:
    leaders = game.players if isinstance(game, StackelbergGame) else ()
    for leader in leaders:
        whose = f" ({leader.name})" if len(leaders) > 1 else ""
        for follower in leader.followers:
            word = objective_word([follower.objective.sense]).capitalize()
            yield Measure(("follower", leader.name, follower.name), f"{word} of {follower.name}{whose}", f"{word}s")


def parse_measure(game: AnyGame, text: str, options: Options | None = None) -> Measure:
    """The measure with this `text`, in any case. Raises GameError.

    For a variable, ``Blue.x1`` will do, and for a definition or a price its name.
    """
    known = measures(game, options)

    def plain(name: str) -> str:
        return "".join(name.casefold().replace("_", " ").replace("-", " ").split())

    for same in (str, plain):
        for kind in ("", "expected ", "definition ", "price "):
            found = [each for each in known if same(each.text) == same(kind + text)]
            if len(found) == 1:
                return found[0]
    close = difflib.get_close_matches(text[:200], [each.text for each in known[:5000]], n=1, cutoff=0)
    raise GameError(f"there is no measure '{text}'; one that this game has is '{close[0]}'")


def figures(game: AnyGame, result: Result) -> dict[Key, float]:
    """The value of each measure that the result has. Those of a profile come from the first equilibrium."""
    found = dict(_of_outcome(expand(game), result.equilibria[0])) if result.equilibria else {}
    for kind in _RANKING_FIGURES if result.ranking is not None else ():
        if (value := getattr(result.ranking, kind.replace(" ", "_"))) is not None:
            found[kind,] = value
    if result.nearest is not None and math.isfinite(result.nearest.largest_regret):
        found[_NEAREST_REGRET] = result.nearest.largest_regret
    if result.regret_bound is not None:
        found[_REGRET_BOUND] = result.regret_bound
    return found


def _of_outcome(game: Game | NonlinearGame, outcome: Outcome) -> Iterator[tuple[Key, float]]:
    expected = expected_values(outcome)
    yield ("welfare",), outcome.welfare
    for player in outcome.players:
        yield ("payoff", player.name), player.payoff
        for follower in player.followers if isinstance(game, StackelbergGame) else ():
            yield ("follower", player.name, follower.name), follower.payoff
    for market, price in zip(market_names(game), outcome.prices or (), strict=False):
        yield ("price", market), price
    for name, value in (outcome.definitions or {}).items():
        yield ("definition", name), value
    for name, price in (outcome.shadow_prices or {}).items():
        yield ("shadow price", name), price
    for row in game.shared if isinstance(game, IntegerGame) else ():
        yield ("total", row.name), float(exact_value(row, "", expected))
    for names, value in expected.items():
        yield ("expected", *names), value
    if isinstance(game, EnergyGame):
        reports = energy_report(game, outcome).countries
        yield ("emissions",), math.fsum(report.expected.emissions for report in reports)
        for kind, value_of in _COUNTRY_FIGURES.items():
            for report in reports:
                yield (kind, report.country.name), value_of(report.expected)
