"""Answers in plain sentences, which claim no more than the certificate showed."""

from __future__ import annotations

import math

from zero_engine.analysis.energy import energy_report
from zero_engine.analysis.numbers import (
    BRIEF_DIGITS,
    at_least,
    at_most,
    best_if_exceeded,
    differ,
    figure,
    payoff_and_best,
    percent,
    probabilities,
    shown_regret,
    told_apart,
)
from zero_engine.analysis.words import (
    NAMED_VARIABLES,
    binary_flags,
    counted,
    objective_word,
    strategies_told_apart,
    strategy_label,
)
from zero_engine.formulas import expand
from zero_engine.formulas.errors import listed
from zero_engine.games import AnyGame, EnergyGame, Game, IntegerGame, NonlinearGame
from zero_engine.runs.results import Outcome, PlayerResult, Ranking, Result
from zero_engine.tolerances.display import NOISE

_NAMED_STRATEGIES = 3
_HEADLINES = {
    "no_equilibrium": "No such equilibrium exists",
    "infeasible": "A player has no feasible strategy",
    "time_limit": "The time limit was reached",
    "cancelled": "Stopped",
    "numerical_trouble": "Stopped by numerical trouble",
    "unproved": "A candidate that is not proved to be an equilibrium",
}


def headline(result: Result) -> str:
    """The verdict in a few words. `Result.message` is the full sentence."""
    if result.status == "numerical_trouble" and result.algorithm == "newton":  # a local method that ran out of starts
        return "No equilibrium was found" + _what_is_left(result)
    if result.status != "equilibrium":
        return _HEADLINES[result.status] + _what_is_left(result)
    first = result.equilibria[0]
    if result.ranking is not None:
        return "The best pure equilibrium" if first.pure else "The best equilibrium"
    if len(result.equilibria) > 1:
        return counted(len(result.equilibria), "equilibrium", "equilibria")
    if first.shadow_prices is not None:
        return "A variational equilibrium"
    return f"A {'pure' if first.pure else 'mixed'} equilibrium"


def _what_is_left(result: Result) -> str:
    """What a search that gave no full answer has to show, as the end of its headline."""
    if result.equilibria:
        found = f", with {counted(len(result.equilibria), 'equilibrium', 'equilibria')} found"
        gap = None if result.ranking is None else result.ranking.gap
        return found if gap is None or math.isinf(gap) else f"{found} and a gap of {percent(gap)}"
    if result.nearest is not None and result.nearest.is_unproved:
        return "" if result.status == "unproved" else ", with a candidate that is not proved"
    if result.nearest is None or math.isinf(result.nearest.largest_regret):
        return ""
    regret = figure(result.nearest.largest_regret)
    if len(result.nearest.players) == 1:
        return f", with a solution within {at_most(result.nearest.largest_regret)} of the optimum"
    return f"; the nearest profile {'' if is_closest(result) else 'found '}has a regret of {regret}"


def is_closest(result: Result) -> bool:
    """Whether it is proved that no pure profile has a smaller largest regret than `nearest`."""
    return result.status == "no_equilibrium" and result.nearest is not None and result.regret_bound is not None


def standing(outcome: Outcome) -> str:
    """What a profile is known to be, for a label."""
    if outcome.is_unproved:
        return "candidate, not proved"
    return "equilibrium" if outcome.is_equilibrium else "not an equilibrium"


def nearest_title(nearest: Outcome, *, closest: bool = False) -> str:
    """What to call a profile that is shown for want of an equilibrium."""
    if nearest.is_unproved:
        return standing(nearest).capitalize()
    if len(nearest.players) == 1:
        return "Incumbent, not proved optimal"
    return f"{'Closest' if closest else 'Nearest'} profile, not an equilibrium"


def explain_nearest(result: Result) -> str:
    """That `nearest` is no equilibrium, and how near it comes. Empty if the result has none."""
    nearest = result.nearest
    if nearest is None:
        return ""
    if nearest.is_unproved:
        return explain_certificate(nearest)
    if len(nearest.players) == 1:
        return _explain_incumbent(nearest.players[0])
    worst = max(nearest.players, key=shown_regret)
    gain = "without bound" if worst.regret is None else figure(shown_regret(worst))
    sentences = [f"This is not an equilibrium: {worst.name} would gain {gain} by deviating."]
    if is_closest(result):
        sentences.append("No pure profile has a smaller largest regret, within the tolerance.")
    else:
        sentences.append("Of the feasible profiles that the search met, it has the smallest largest regret.")
        if result.regret_bound:
            sentences.append(f"No pure profile has one below {at_least(result.regret_bound)}.")
    return " ".join(sentences)


def _explain_incumbent(player: PlayerResult) -> str:
    word = objective_word([player.sense])
    found = (
        f"This solution is feasible, with a {word} of {figure(payoff_and_best(player)[0])}, but is not proved optimal."
    )
    if player.best_payoff is None:
        return f"{found} No bound on the optimum is known."
    if player.sense == "max":
        return f"{found} No solution has a {word} above {at_most(player.best_payoff)}."
    return f"{found} No solution has a {word} below {at_least(player.best_payoff)}."


def explain_player(game: AnyGame | NonlinearGame, outcome: Outcome, index: int) -> str:
    """What one player does and gets, and whether it could do better."""
    game = expand(game)
    player = outcome.players[index]
    flags = binary_flags(game, index)
    binary = bool(flags) and all(flags)
    few = len(player.support) <= _NAMED_STRATEGIES
    strategies = [play.x for play in player.support[:_NAMED_STRATEGIES]] + [player.best_response or player.expected]
    if len(player.variables) <= NAMED_VARIABLES and not _is_content(player):
        strategies = [tuple(x) for x in strategies_told_apart(strategies)]
    *played, response = ("{" + strategy_label(player.variables, x, binary) + "}" for x in strategies)
    if isinstance(game, EnergyGame):
        does = _country_does(game, outcome, index)
    elif len(player.support) == 1:
        does = f"plays {played[0]}"
    elif few and len(player.variables) <= NAMED_VARIABLES:
        chances = [figure(chance) for chance in probabilities(play.probability for play in player.support)]
        does = "plays " + listed([f"{x} with probability {p}" for x, p in zip(played, chances, strict=True)])
    else:
        does = f"randomises over {len(player.support):,} strategies"
    article = "a" if outcome.pure else "an expected"
    worth = f"{article} {objective_word([player.sense])} of {figure(payoff_and_best(player)[0])}"
    return f"{player.name} {does}, for {worth}. {_prospects(game, outcome, player, response)}"


def _is_content(player: PlayerResult) -> bool:
    return player.regret is not None and player.regret <= player.allowed_regret


def _is_proved(player: PlayerResult) -> bool:
    return player.regret_at_most is not None and player.regret_at_most <= player.allowed_regret


def _held_fixed(game: NonlinearGame, name: str) -> str:
    """What a player's best response leaves as it is, apart from the others' strategies."""
    if any(player.given for player in game.players if player.name == name):
        return "at the values that it takes as given"
    return "at these prices" if game.markets else "within the shared constraints" if game.shared else ""


def _prospects(game: Game | NonlinearGame, outcome: Outcome, player: PlayerResult, response: str) -> str:
    """Whether a player could do better, as its best response showed."""
    regret, best_payoff = shown_regret(player), payoff_and_best(player)[1]
    if best_payoff is None or player.regret is None:
        return "No finite best response is known for it."
    word = objective_word([player.sense])
    if (within_reach := best_if_exceeded(outcome, player)) is not None:
        return f"That is not feasible. Its best response is {response}, for a {word} of {figure(within_reach)}."
    if not _is_content(player):
        if player.best_response is None:
            return f"Another strategy might gain it up to {at_most(regret)}."
        return f"It would gain {figure(regret)} by switching to {response}, for a {word} of {figure(best_payoff)}."
    if isinstance(game, NonlinearGame) and not (outcome.is_equilibrium or _is_proved(player)):
        return "No better strategy was found, but none is ruled out."
    if regret:
        gain, allowed = at_most(regret, BRIEF_DIGITS), at_most(player.allowed_regret, BRIEF_DIGITS)
        return f"It could gain at most {gain} by deviating, which is within the tolerance of {allowed}."
    if isinstance(game, IntegerGame) and any(player.name in row.bound_players for row in game.shared):
        return "No strategy that the shared constraints allow would do better."
    if isinstance(game, NonlinearGame) and (held := _held_fixed(game, player.name)):
        return f"No feasible strategy would do better, {held}."
    if not outcome.is_equilibrium:
        return "No feasible strategy would do better."
    # A strategy that is seldom played can be worse than the others without raising the regret.
    rarest = min(play.probability for play in player.support)
    if len(player.support) > 1 and player.regret <= rarest * player.allowed_regret:
        return "Its strategies are equally good within the tolerance, and no other would do better."
    return "No other strategy would do better."


def _country_does(game: EnergyGame, outcome: Outcome, index: int) -> str:
    report = energy_report(game, outcome).countries[index]
    mean = report.expected
    amounts = {"imports": sum(mean.imports), "exports": mean.export}
    trade = [f"{verb} {figure(amount)}" for verb, amount in amounts.items() if amount > NOISE] or ["does not trade"]
    deeds = listed([f"produces {figure(sum(mean.outputs))}", *trade])
    does = f"{deeds}, at a domestic price of {figure(mean.domestic_price)}"
    count = len(report.scenarios)
    return does if count == 1 else f"randomises over {count} scenarios. On average it {does}"


def explain_certificate(outcome: Outcome) -> str:
    """Whether the outcome is an equilibrium, and why."""
    failed = [check for check in outcome.certificate if not check.passed]
    if outcome.is_unproved:
        return f"Not proved to be an equilibrium, though no better deviation was found. {failed[0].detail}"
    if not outcome.is_equilibrium:
        unfinished = len(outcome.players) == 1 and outcome.players[0].best_response is None
        return " ".join(
            ["Not proved optimal." if unfinished else "Not an equilibrium.", *(check.detail for check in failed[:1])]
        )
    regret = max(map(shown_regret, outcome.players), default=0.0)
    if not regret:
        return "Certified: every strategy is feasible, and nobody can gain by deviating alone."
    gain = at_most(regret, BRIEF_DIGITS)
    return (
        "Certified within the tolerance: every strategy is feasible, "
        f"and nobody can gain more than {gain} by deviating alone."
    )


def explain_ranking(ranking: Ranking, *, pure: bool = False) -> str:
    """How good the best equilibrium is, against the bound, the social optimum and the worst one.

    With `pure`, the sentences speak of pure equilibria only, as they must if no others were searched.
    """
    measure = "welfare" if ranking.player is None else f"payoff to {ranking.player} (a cost counts as negative)"
    kind = "pure equilibrium" if pure else "equilibrium"
    sentences = []
    if ranking.bound is not None and (ranking.value is None or differ(ranking.bound, ranking.value)):
        reached = "" if ranking.value is None else f"; the best found has {_beside(ranking.value, ranking.bound)}"
        sentences.append(f"No {kind} has a {measure} above {at_most(ranking.bound)}{reached}.")
    optimum = ranking.social_optimum
    if optimum is None:
        return " ".join(sentences)
    reach = figure(optimum) if ranking.value is None else _beside(optimum, ranking.value)
    sentences.append(f"If the players cooperated, welfare could reach {reach}.")
    for price, welfare, name, which in (
        (ranking.price_of_stability, ranking.value, "stability", "best"),
        (ranking.price_of_anarchy, ranking.worst_value, "anarchy", "worst"),
    ):
        if price is None or welfare is None:
            continue
        if not differ(optimum, welfare, abs(optimum)):
            sentences.append(f"The {which} {kind} loses nothing against that: the price of {name} is 1.")
        elif figure(price) == "1":
            loss = figure(optimum - welfare)
            sentences.append(f"The {which} {kind} loses {loss} against that: the price of {name} is just above 1.")
        else:
            sentences.append(f"The {which} {kind} is worse by a factor of {figure(price)}, the price of {name}.")
    return " ".join(sentences)


def _beside(value: float, other: float) -> str:
    return figure(told_apart([value, other])[0])
