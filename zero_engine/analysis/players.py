"""What each player and follower does and gets, in sentences that claim no more than the certificate showed."""

from __future__ import annotations

from collections.abc import Sequence

from zero_engine.analysis.choices import FEW_VARIABLES, Choice, in_words, lottery
from zero_engine.analysis.energy import energy_report
from zero_engine.analysis.numbers import (
    BRIEF_DIGITS,
    at_most,
    best_if_exceeded,
    figure,
    payoff_and_best,
    probabilities,
    shown_regret,
)
from zero_engine.analysis.words import binary_flags, objective_word, spoken_name, strategies_told_apart
from zero_engine.formulas import expand, origin
from zero_engine.formulas.errors import listed
from zero_engine.games import AnyGame, EnergyGame, FormulaGame, Game, IntegerGame, NonlinearGame, StackelbergGame
from zero_engine.runs.results import Outcome, PlayerResult
from zero_engine.tolerances.display import NOISE

_NAMED_STRATEGIES = 3


def explain_player(game: AnyGame | NonlinearGame, outcome: Outcome, index: int) -> str:
    """What one player does and gets, and whether it could do better."""
    plain = expand(game)
    player = outcome.players[index]
    role = game.players[int(origin(game, ("players", index)).place[1])] if isinstance(game, FormulaGame) else None
    *played, response = _strategies_in_words(plain, player, index)
    does = _country_does(plain, outcome, index) if isinstance(plain, EnergyGame) else _player_does(player, played)
    worth = _worth(player.sense, payoff_and_best(player)[0], outcome.pure)
    prospects = _doubts(plain, outcome, player, response)
    prospects = prospects or _why_content(plain, outcome, index, role.takes_as_given if role else ())
    return f"{spoken_name(player.name, role.name if role else 'Player')} {does}, for {worth}. {prospects}"


def explain_followers(game: AnyGame | NonlinearGame, outcome: Outcome, index: int) -> list[str]:
    """A sentence for each follower of one leader, to come after the leader's own."""
    game = expand(game)
    if not isinstance(game, StackelbergGame):
        return []
    leader = outcome.players[index]
    is_pure = len(leader.support) == 1
    choices = {each.name: each for each in map(Choice, leader.variables, leader.expected, binary_flags(game, index))}
    sentences = []
    for follower, result in zip(game.players[index].followers, leader.followers, strict=False):
        own = [choices[variable.name].without(follower.name) for variable in follower.variables]
        does = f"responds with {in_words(own)}{'' if is_pure else ' on average'}"
        worth = _worth(result.sense, result.payoff, is_pure)
        sentences.append(f"Its follower {follower.name} {does}, for {worth}.")
    return sentences


def _worth(sense: str, payoff: float, is_certain: bool) -> str:
    return f"{'a' if is_certain else 'an expected'} {objective_word([sense])} of {figure(payoff)}"


def _strategies_in_words(game: Game | NonlinearGame, player: PlayerResult, index: int) -> list[str]:
    """The first few pure strategies that a player plays, and then its best response."""
    strategies: Sequence[Sequence[float]] = [
        *(play.x for play in player.support[:_NAMED_STRATEGIES]),
        player.best_response or player.expected,
    ]
    if len(player.variables) <= FEW_VARIABLES and not _is_content(player):
        strategies = strategies_told_apart(strategies)
    flags = binary_flags(game, index) or (False,) * len(player.variables)
    choices = [list(map(Choice, player.variables, x, flags)) for x in strategies]
    if isinstance(game, StackelbergGame) and (count := len(game.players[index].variables)):
        # Followers have their own sentences. Their variables are named here only to tell two strategies apart.
        own = [in_words(each[:count]) for each in choices]
        compared = own[:-1] if _is_content(player) else own
        if len(set(compared)) == len(compared):
            return own
    return [in_words(each) for each in choices]


def _player_does(player: PlayerResult, played: Sequence[str]) -> str:
    if len(player.support) == 1:
        return f"chooses {played[0]}"
    chances = [play.probability for play in player.support]
    if len(chances) <= _NAMED_STRATEGIES and len(player.variables) <= FEW_VARIABLES:
        return f"chooses {lottery(played, chances)}"
    if len({figure(chance) for chance in chances}) == 1:
        return f"randomises evenly over {len(chances):,} strategies"
    likeliest = figure(max(probabilities(chances)))
    return f"randomises over {len(chances):,} strategies, the likeliest with probability {likeliest}"


def _country_does(game: EnergyGame, outcome: Outcome, index: int) -> str:
    report = energy_report(game, outcome).countries[index]
    mean = report.expected
    amounts = {"imports": sum(mean.imports), "exports": mean.export}
    trade = [f"{verb} {figure(amount)}" for verb, amount in amounts.items() if amount > NOISE] or ["does not trade"]
    deeds = listed([f"produces {figure(sum(mean.outputs))}", *trade])
    does = f"{deeds}, at a domestic price of {figure(mean.domestic_price)}"
    count = len(report.scenarios)
    return does if count == 1 else f"randomises over {count} scenarios. On average it {does}"


def _is_content(player: PlayerResult) -> bool:
    return player.regret is not None and player.regret <= player.allowed_regret


def _is_proved(player: PlayerResult) -> bool:
    return player.regret_at_most is not None and player.regret_at_most <= player.allowed_regret


def _doubts(game: Game | NonlinearGame, outcome: Outcome, player: PlayerResult, response: str) -> str:
    """What a player could gain, or might. Empty if it is proved to gain nothing."""
    regret = shown_regret(player)
    best_payoff = payoff_and_best(player)[1]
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
        gain = at_most(regret, BRIEF_DIGITS)
        allowed = at_most(player.allowed_regret, BRIEF_DIGITS)
        return f"It could gain at most {gain} by deviating, which is within the tolerance of {allowed}."
    return ""


def _why_content(game: Game | NonlinearGame, outcome: Outcome, index: int, given: Sequence[str]) -> str:
    """That a player cannot do better, and under which conditions. `given` names what it takes as given."""
    player = outcome.players[index]
    if isinstance(game, NonlinearGame) and game.players[index].given:
        return f"Taking {listed(given) or 'some values'} as given, it cannot do better."
    if isinstance(game, NonlinearGame) and game.markets:
        return "At these prices, it cannot do better."
    is_bound = isinstance(game, IntegerGame) and any(player.name in row.bound_players for row in game.shared)
    if is_bound or (isinstance(game, NonlinearGame) and game.shared):
        return "No strategy that the shared constraints allow would do better."
    if not outcome.is_equilibrium:
        return "No feasible strategy would do better."
    # A strategy that is seldom played can be worse than the others without raising the regret.
    rarest = min(play.probability for play in player.support)
    if len(player.support) > 1 and (player.regret or 0.0) <= rarest * player.allowed_regret:
        return "It is indifferent between them, within the tolerance, and no other would do better."
    if isinstance(game, StackelbergGame) and player.followers:
        who = "its follower responds" if len(player.followers) == 1 else "its followers respond"
        return f"Given how {who}, no other strategy would do better."
    return "No other strategy would do better."
