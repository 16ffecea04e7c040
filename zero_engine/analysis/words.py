"""Numbers, strategies and answers in plain words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from zero_engine import algebra
from zero_engine.games import EnergyGame, Game
from zero_engine.results import Outcome, PlayerResult, Ranking, Result

_NOISE = 1e-11
_NAMED_VARIABLES = 6
_NAMED_STRATEGIES = 3
_HEADLINES = {
    "no_equilibrium": "No such equilibrium exists",
    "infeasible": "A player has no feasible strategy",
    "time_limit": "The time limit was reached",
    "cancelled": "Stopped",
    "numerical_trouble": "Stopped by numerical trouble",
}


class Probability(float):
    """A number that reads best as a fraction, where one fits."""


def figure(value: float) -> str:
    """A number for reading: about six significant digits, without floating-point noise."""
    if isinstance(value, Probability) and _NOISE < value < 1 - _NOISE:
        return algebra.format_probability(float(value))
    if abs(value) < _NOISE:
        return "0"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{abs(value):.2f}".rstrip("0").rstrip(".") if 1e4 <= abs(value) < 1e15 else f"{abs(value):.6g}"
    return f"−{text}" if value < 0 else text


def counted(count: int, one: str, many: str) -> str:
    """A count with its noun: ``1 equilibrium``, ``3 equilibria``."""
    return f"{count:,} {one if count == 1 else many}"


def binary_flags(game: Game, player: int) -> tuple[bool, ...]:
    """For each variable of a player, whether it is a yes-or-no choice. Empty for a country."""
    if isinstance(game, EnergyGame):
        return ()
    return tuple(
        variable.kind != "continuous" and variable.lower >= 0 and variable.upper <= 1
        for variable in game.players[player].all_variables
    )


def strategy_label(names: Sequence[str], x: Sequence[float], binary: bool, limit: int | None = _NAMED_VARIABLES) -> str:
    """A pure strategy in short: what is chosen if all variables are `binary`, else their values."""
    brief = binary or len(names) > 3
    used = [(name, value) for name, value in zip(names, x, strict=True) if not brief or abs(value) > _NOISE]
    if not used:
        return "nothing" if binary else "all zero"
    label = ", ".join(
        name if binary and abs(value - 1) < 1e-6 else f"{name} = {figure(value)}" for name, value in used[:limit]
    )
    return label if limit is None or len(used) <= limit else f"{label} and {len(used) - limit:,} more"


def headline(result: Result) -> str:
    """The verdict in a few words. `Result.message` is the full sentence."""
    count = len(result.equilibria)
    found = counted(count, "equilibrium", "equilibria")
    if result.status != "equilibrium":
        return _HEADLINES[result.status] + (f", with {found} found" if count else "")
    if result.ranking is not None:
        return "The best equilibrium was found"
    if count == 1:
        return f"A {'pure' if result.equilibria[0].pure else 'mixed'} equilibrium was found"
    return f"{found} were found"


def explain_player(game: Game, outcome: Outcome, index: int) -> str:
    """What one player does and gets, and whether it could do better."""
    player = outcome.players[index]
    flags = binary_flags(game, index)
    binary = bool(flags) and all(flags)

    def label(x: Sequence[float]) -> str:
        return "{" + strategy_label(player.variables, x, binary) + "}"

    mixed = len(player.support) > 1
    if not mixed:
        does = f"plays {label(player.support[0].x)}"
    elif len(player.support) <= _NAMED_STRATEGIES and len(player.variables) <= _NAMED_VARIABLES:
        plays = [f"{label(play.x)} with probability {figure(Probability(play.probability))}" for play in player.support]
        does = f"plays {', '.join(plays[:-1])} and {plays[-1]}"
    else:
        does = f"randomises over {len(player.support):,} strategies"
    worth = f"{'a' if outcome.pure else 'an expected'} {_objective_word(player)} of {figure(player.payoff)}"
    if player.regret is None or player.best_response is None or player.best_payoff is None:
        verdict = "It could improve on that without bound."
    elif player.regret > player.allowed_regret:
        verdict = (
            f"It would gain {figure(player.regret)} by switching to {label(player.best_response)}, "
            f"for a {_objective_word(player)} of {figure(player.best_payoff)}."
        )
    elif mixed and outcome.is_equilibrium:
        verdict = "Against the others' play, these are equally good and none is better."
    else:
        verdict = "No other strategy would do better."
    return f"{player.name} {does}, for {worth}. {verdict}"


def _objective_word(player: PlayerResult) -> str:
    return "payoff" if player.sense == "max" else "cost"


def explain_certificate(outcome: Outcome) -> str:
    """Whether the outcome is an equilibrium, and why."""
    if outcome.is_equilibrium:
        regret = max((player.regret or 0.0 for player in outcome.players), default=0.0)
        gain = "nobody can gain" if regret < _NOISE else f"nobody can gain more than {regret:.2g}"
        return f"Certified: every strategy is feasible, and {gain} by deviating alone."
    failed = [check for check in outcome.certificate if not check.passed]
    first = f" {failed[0].name}: {failed[0].detail}" if failed else ""
    return f"Not an equilibrium: {counted(len(failed), 'check fails', 'checks fail')}.{first}"


def explain_ranking(ranking: Ranking) -> str:
    """How good the best equilibrium is, against the bound, the social optimum and the worst one."""
    measure = "welfare" if ranking.player is None else f"payoff to {ranking.player} (a cost counts as negative)"
    sentences = []
    unproved = ranking.gap is None or ranking.gap > 1e-6
    if ranking.bound is not None and unproved:
        reached = "" if ranking.value is None else f"; the best found has {figure(ranking.value)}"
        sentences.append(f"No equilibrium has a {measure} above {figure(ranking.bound)}{reached}.")
    if ranking.social_optimum is not None:
        sentences.append(f"If the players cooperated, welfare could reach {figure(ranking.social_optimum)}.")
    for price, name, which in (
        (ranking.price_of_stability, "stability", "best"),
        (ranking.price_of_anarchy, "anarchy", "worst"),
    ):
        if price is not None and abs(price - 1) < 1e-9:
            sentences.append(f"The {which} equilibrium loses nothing against that: the price of {name} is 1.")
        elif price is not None:
            sentences.append(f"The {which} equilibrium is worse by a factor of {figure(price)}, the price of {name}.")
    return " ".join(sentences)
