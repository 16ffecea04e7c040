"""Answers in plain sentences, which claim no more than the certificate showed."""

from __future__ import annotations

import math

from zero_engine.analysis.numbers import (
    BRIEF_DIGITS,
    at_least,
    at_most,
    differ,
    figure,
    payoff_and_best,
    percent,
    shown_regret,
    told_apart,
)
from zero_engine.analysis.words import counted, objective_word, spoken_name
from zero_engine.runs.results import OPTIMAL, Outcome, PlayerResult, Ranking, Result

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
    if len(first.players) == 1 and first.players[0].followers and not first.prices:
        return "A Stackelberg equilibrium"
    if result.message.startswith(OPTIMAL):
        return "An optimal solution"
    if first.pure and first.prices and not any(player.followers for player in first.players):
        return "A market equilibrium"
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
    sentences = [f"This is not an equilibrium: {spoken_name(worst.name, 'player')} would gain {gain} by deviating."]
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
    if not regret and len(outcome.players) == 1:
        if outcome.players[0].followers:
            return "Certified: every follower responds optimally, and the leader cannot gain by deviating."
        return "Certified: the strategy is feasible, and no deviation gains."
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


def explain_welfare(outcome: Outcome) -> str:
    """What the figure called welfare adds up, and whom it leaves out. Empty if there is only one party."""
    has_followers = any(player.followers for player in outcome.players)
    if len(outcome.players) < 2 and not has_followers:
        return ""
    senses = {player.sense for player in outcome.players}
    total = {
        "max": "the sum of the players' payoffs",
        "min": "the sum of the players' costs, negated",
        "max min": "the players' payoffs less their costs",
    }[" ".join(sorted(senses))]
    if len(outcome.players) == 1:
        total = "the leader's payoff" if senses == {"max"} else "the leader's cost, negated"
    outsiders = "followers, and anyone else who is not a player" if has_followers else "anyone who is not a player"
    return f"Welfare here ({figure(outcome.welfare)}) is only {total}. It leaves out {outsiders}."
