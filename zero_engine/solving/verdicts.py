"""A finished search as a `Result`, with its verdict in a sentence."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, Context

from zero_engine.mathopt.arrays import Vector
from zero_engine.runs.clock import Stalled
from zero_engine.runs.results import OPTIMAL, Outcome, Ranking, Result, Status, Uniqueness, has_several
from zero_engine.search.general import GeneralSearch, Verdict
from zero_engine.solving.nearest import nearest_outcome
from zero_engine.tolerances.judge import EQUAL_WELFARE, TRACE

_FIGURES = {"best": "best value", "worst": "worst value", "closest": "least regret", "social": "social optimum"}


def _ratio(optimum: float | None, welfare: float | None) -> float | None:
    """How many times better the social optimum is. Undefined unless both are gains or both are costs."""
    if optimum is None or welfare is None:
        return None
    if abs(optimum - welfare) <= EQUAL_WELFARE * abs(optimum):
        return 1.0
    if optimum * welfare <= 0:
        return None
    return optimum / welfare if welfare > 0 else welfare / optimum


def _ranked(search: GeneralSearch, complete: bool) -> tuple[list[Outcome], Ranking]:
    options, figures = search.options, search.figures
    found = sorted(search.found, key=lambda outcome: -search.merit(outcome))
    value = search.merit(found[0]) if found else None
    bound = figures.get("bound") if found or not complete else None
    if complete and value is not None:
        bound = value + search.gaps.get("best", 0.0)
    optimum, by_welfare = figures.get("social_optimum"), options.best_for is None
    return found, Ranking(
        player=options.best_for,
        value=value,
        bound=bound,
        gap=None if value is None or bound is None else max(bound - value, 0.0) / max(1.0, abs(value)),
        social_optimum=optimum,
        price_of_stability=_ratio(optimum, value) if by_welfare and complete else None,
        worst_value=figures.get("worst_value"),
        price_of_anarchy=_ratio(optimum, figures.get("worst_value")) if by_welfare else None,
    )


def result_of(search: GeneralSearch, status: Status, message: str, nearest: Outcome | None = None) -> Result:
    """What the search has found so far, under this status."""
    complete = status in ("equilibrium", "no_equilibrium")
    found, ranking = _ranked(search, complete) if search.options.best else (search.found, None)
    regret_bound = None if found or not search.options.closest else search.figures.get("regret_bound")
    if regret_bound is not None and nearest is not None:
        proved = max(nearest.largest_regret - search.gaps.get("closest", 0.0), 0.0)
        regret_bound = proved if complete else min(regret_bound, nearest.largest_regret)
    return Result(
        status=status,
        message=" ".join(filter(None, [message, *(_gaps(search) if complete else ()), search.note])),
        algorithm=search.algorithm,
        seconds=search.clock.elapsed,
        equilibria=tuple(found),
        ranking=ranking,
        nearest=nearest,
        regret_bound=regret_bound if regret_bound is None or math.isfinite(regret_bound) else None,
        uniqueness=_uniqueness(search, complete),
        social_strategies=_social_strategies(search),
    )


def _uniqueness(search: GeneralSearch, complete: bool) -> Uniqueness:
    """A list of pure equilibria says nothing of mixed ones, unless those are undefined or are mixtures of optima."""
    found, options = search.found, search.options
    if len(found) > 1:
        return "several" if options.all or has_several(found) else "unknown"
    if not (found and complete and options.all):
        return "unknown"
    covers_mixed = not options.pure or "shared" in search.game.features or search.game.is_one_program
    return "unique" if covers_mixed else "unknown"


def _social_strategies(search: GeneralSearch) -> tuple[tuple[float, ...], ...] | None:
    x, game = search.figures.get("social_profile"), search.game
    if x is None or not search.options.best:
        return None
    return tuple(player.to_user(x[own]) for player, own in zip(game.players, game.slices, strict=True))


def _gaps(search: GeneralSearch) -> list[str]:
    """A sentence for each figure that is proved less sharply than the tolerance."""
    wide = {name: gap for name, gap in search.gaps.items() if name in _FIGURES and gap > search.allowed.min()}
    return [f"The {_FIGURES[name]} is proved to within {gap:.2g}." for name, gap in wide.items()]


def _counted(count: int, kind: str = "") -> str:
    return f"{count} {kind}equilibri{'um' if count == 1 else 'a'}"


def concluded(search: GeneralSearch, verdict: Verdict, final: bool = True) -> Result:
    """The result of an algorithm that ran to its end or, unless `final`, has only the social optimum left to find."""
    if search.found:
        return result_of(search, "equilibrium", _found(search, final) + ".")
    if verdict.exists or not verdict.proof:
        raise Stalled("it ended with neither a certified equilibrium nor a proof")
    nearest = nearest_outcome(search, None, stopped=False)
    if nearest is not None and nearest.is_equilibrium:
        raise Stalled("round-off made it rule out a profile that the certificate accepts")
    message = f"No {'pure ' if search.options.pure or search.game.shared else ''}equilibrium exists: {verdict.proof}."
    if search.options.closest:
        if nearest is None:
            raise Stalled("its closest profile could not be checked")
        message += f" The closest pure profile has the largest regret {nearest.largest_regret:.8g}."
    return result_of(search, "no_equilibrium", message, nearest)


def _found(search: GeneralSearch, final: bool) -> str:
    options, found = search.options, search.found
    pure = "pure " if options.pure or search.game.shared else ""
    if options.all and pure:
        return f"The game has {_counted(len(found), pure)}, within the tolerance"
    if options.all:
        count = sum(outcome.pure for outcome in found)
        return f"The game has {_counted(len(found), 'extreme ')}, {count} in pure strategies"
    if options.best:
        best = max(found, key=search.merit)
        if options.best_for is None:
            message = f"Found the best {pure}equilibrium, with welfare {best.welfare:.12g}"
        else:
            payoff = next(player.payoff for player in best.players if player.name == options.best_for)
            message = f"Found the best {pure}equilibrium for '{options.best_for}', whose payoff is {payoff:.12g}"
        if final and "social_optimum" not in search.figures:
            message += "; the search ended before the social optimum was known"
        return message + _within(best)
    first = found[0]
    if search.game.is_one_program:
        return _optimum(first) + _within(first)
    kind = "variational" if first.shadow_prices is not None else "pure" if first.pure else "mixed"
    if _within(first):
        return f"Found a {kind} equilibrium within the tolerance: no player can gain more than {_gain(first)}"
    if first.prices and not any(player.followers for player in first.players):
        return f"Found a {kind} equilibrium: at its prices the markets clear, and no player can gain by deviating"
    return f"Found a {kind} equilibrium: no player can gain by deviating, within the tolerance"


def _optimum(outcome: Outcome) -> str:
    followers = outcome.players[0].followers
    if not followers:
        return OPTIMAL
    who = "its follower responds" if len(followers) == 1 else "its followers respond"
    return f"Found the leader's best strategy, given how {who}. A tie between responses goes the leader's way"


def _gain(outcome: Outcome) -> str:
    """The largest regret to three digits, rounded up."""
    return f"{Context(prec=3, rounding=ROUND_CEILING).create_decimal(f'{outcome.largest_regret:.12g}'):g}"


def _within(outcome: Outcome) -> str:
    """A caveat if some regret is more than a trace of what is allowed."""
    if all((player.regret or 0.0) <= TRACE * player.allowed_regret for player in outcome.players):
        return ""
    return f"; a deviation gains up to {_gain(outcome)}, which is within the tolerance"


def _open_proof(candidate: Outcome) -> str:
    detail = next(check.detail for check in candidate.certificate if not check.passed)
    return f"No deviation from the candidate is known to gain, but it is not proved to be an equilibrium. {detail}"


def unproved(search: GeneralSearch, candidate: Outcome) -> Result:
    """The result of a search whose candidate could be neither refuted nor proved."""
    return result_of(search, "unproved", _open_proof(candidate), candidate)


def stopped(search: GeneralSearch, status: Status, reason: str, first: Vector | None = None) -> Result:
    """The result of a search that ended early. `first` is a profile to show if the search met no better one."""
    nearest = None if search.found else nearest_outcome(search, first, stopped=status == "cancelled")
    if nearest is not None and nearest.is_equilibrium:
        search.found.append(nearest)
    if search.found:
        rest = "there may be more" if search.options.all else "the search is not complete"
        return result_of(search, status, f"{reason}. It certified {_counted(len(search.found))}; {rest}.")
    if search.nearest is not None:
        return result_of(search, status, f"{reason}. The optimum is not proved.", nearest)
    if nearest is not None and nearest.is_unproved:
        return result_of(search, status, f"{reason}. {_open_proof(nearest)}", nearest)
    message = f"{reason}. No equilibrium was found, and none was ruled out."
    if nearest is not None and math.isfinite(nearest.largest_regret):
        regret = nearest.largest_regret
        message += f" The nearest profile, which is no equilibrium, has the largest regret {regret:.6g}."
        if search.options.closest and search.figures.get("regret_bound", 0.0) > 0:
            message += f" No pure profile has less than {min(search.figures['regret_bound'], regret):.6g}."
    elif nearest is not None:
        endless = next(player.name for player in nearest.players if player.regret is None)
        message += f" At the nearest profile, '{endless}' can gain without limit, so a bound or a cost may be missing."
    return result_of(search, status, message, nearest)
