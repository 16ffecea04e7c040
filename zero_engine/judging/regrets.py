"""The certificate's checks that no deviation is known to gain, and that none can."""

from __future__ import annotations

from collections.abc import Sequence

from zero_engine.judging.checks import check_of
from zero_engine.payoffs.objectives import Proof
from zero_engine.runs.results import NO_GAIN, PROVED, Check, PlayerResult

_NAMED = 3


def regret_checks(players: Sequence[PlayerResult], proofs: Sequence[Proof]) -> list[Check]:
    """The check of the regrets. If they pass, and the responses are not simply exact, that of the proofs follows."""
    faults = []
    for player in players:
        if player.regret is None:
            faults.append(f"{player.name} has no finite best response")
        elif not player.regret <= player.allowed_regret:
            faults.append(f"{player.name} gains {player.regret:.6g} by deviating")
    worst = max(players, key=lambda player: player.regret or 0.0)
    largest = f"The largest regret is {worst.regret or 0.0:.3g}, where {worst.allowed_regret:.3g} is allowed."
    if faults or all(proof == Proof() for proof in proofs):
        return [check_of(NO_GAIN, faults, f"Each best response was solved to optimality. {largest}")]
    return [check_of(NO_GAIN, faults, f"No better deviation was found. {largest}"), _proved(players, proofs)]


def _proved(players: Sequence[PlayerResult], proofs: Sequence[Proof]) -> Check:
    faults = []
    by_method: dict[str, list[str]] = {}
    for player, proof in zip(players, proofs, strict=True):
        by_method.setdefault(proof.method, []).append(player.name)
        most = player.regret_at_most
        if most is None:
            faults.append(f"No bound on the gain of {player.name} is proved ({proof.advice})")
        elif not most <= player.allowed_regret:
            reached = f"at most {most:.3g}, where {player.allowed_regret:.3g} is allowed"
            faults.append(f"The gain of {player.name} is only proved to be {reached} ({proof.advice})")
    if len(by_method) == 1:
        methods = f"by {proofs[0].method}"
    else:
        methods = "; ".join(f"by {method} for {_some(names)}" for method, names in by_method.items())
    most = max(player.regret_at_most or 0.0 for player in players)
    return check_of(PROVED, faults, f"No strategy anywhere gains more than {most:.3g}. This was proved {methods}.")


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more
