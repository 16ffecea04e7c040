"""Opening a saved result. Only its strategies and prices are trusted; everything else is computed again or marked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

from zero_engine.errors import FileError, GameError, ZeroError
from zero_engine.formats.results import StoredResult, read_stored
from zero_engine.formats.text import PathLike
from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import NO_GAIN, PROVED, Check, Outcome, PlayerResult, Result, has_several
from zero_engine.solving import verify
from zero_engine.tolerances import DEFAULT_REGRET
from zero_engine.tolerances.files import NEAREST_SECONDS, SAVED_FIGURE

_REASON = "The file says: “"


@dataclass(frozen=True)
class SavedResult:
    """A result from a file, with its game and options. `notices` say what could not be checked again."""

    game: AnyGame
    options: Options
    result: Result
    notices: tuple[str, ...]


def load_result(path: PathLike, *, stop: StopToken | None = None) -> SavedResult:
    """Open a saved result and certify each of its equilibria again. Raises FileError if the file was tampered with.

    Payoffs, regrets and certificates are computed anew. What only a new search could confirm, such as that an
    equilibrium is the best or that none exists, is marked as the file's claim in the message and the notices. A
    profile that passed the looser certificate of an earlier release, but fails today's, is left out with a notice.
    """
    return recheck(read_stored(path), stop)


def recheck(stored: StoredResult, stop: StopToken | None = None) -> SavedResult:
    """The result as it stands after checking each profile again."""
    checker = _Checker(stored, stop)
    old, options = stored.result, stored.options
    checked = [checker.equilibrium(outcome, number) for number, outcome in enumerate(old.equilibria, 1)]
    certified = [outcome for outcome in checked if outcome is not None]
    nearest = None if old.nearest is None or certified else checker.nearest(old.nearest)
    if nearest is not None and nearest.is_equilibrium:  # a search can stop just before it proves its incumbent
        certified, nearest = [nearest], None
    # The best may be the worst too, and is then listed twice.
    equilibria = tuple(certified if options.worst else dict.fromkeys(certified))
    result = old.replace(equilibria=equilibria, nearest=nearest)
    if has_several(equilibria):
        result = result.replace(uniqueness="several")
    if old.status == "unproved" and equilibria and options.question in ("one", "pure"):  # this proof did end
        result = result.replace(status="equilibrium")
    if checker.withdrawn:
        result = result.replace(status="numerical_trouble", ranking=None)
        opening = _withdrawal(checker.withdrawn)
        verdict = _certified_again(equilibria)
    else:
        opening, verdict = [], _verdict(result)
    claims = [*checker.remarks, *_unchecked_claims(options, result)]
    message = " ".join(filter(None, (*opening, verdict, *claims)))
    return SavedResult(stored.game, options, result.replace(message=message), (*stored.notices, *opening, *claims))


class _Checker:
    def __init__(self, stored: StoredResult, stop: StopToken | None) -> None:
        self._stored, self._stop = stored, stop
        self._where = ""
        self.withdrawn: list[str] = []
        self.remarks: list[str] = []

    def _fail(self, cause: str) -> NoReturn:
        raise FileError(self._stored.path, cause, self._where)

    def _verify(self, saved: Outcome, seconds: float | None) -> Outcome | ZeroError:
        """The profile's outcome, or why a profile that fits the game could not be judged."""
        profile = [player.support for player in saved.players]
        options = self._stored.options.replace(time_limit=seconds)
        outcome: Outcome | ZeroError
        try:
            outcome = verify(
                self._stored.game,
                profile,
                prices=saved.prices,
                shadow_prices=saved.shadow_prices,
                options=options,
                stop=self._stop,
            )
        except GameError as error:
            self._fail(f"cannot be checked: {error}")
        except ZeroError as error:
            outcome = error
        if self._stop is not None and self._stop.stopped:
            self._fail("the check was stopped")
        return outcome

    def equilibrium(self, saved: Outcome, number: int) -> Outcome | None:
        """The certified outcome, or None if it is withdrawn."""
        self._where = f"equilibrium {number}"
        outcome = self._verify(saved, None)
        if isinstance(outcome, ZeroError):
            fault = f"cannot be checked: {outcome}"
            is_genuine = _is_consistent(saved)
        elif failed := [check for check in outcome.certificate if not check.passed]:
            fault = f"is not an equilibrium of the game in the file. {failed[0].name}: {failed[0].detail}"
            is_genuine = _is_consistent(saved) and _has_payoffs_of(saved, outcome)
        elif self._stored.options.pure and not outcome.pure:
            self._fail("is mixed, but the file says that pure equilibria were asked for")
        else:
            return outcome
        if self._stored.version > 1 or not is_genuine:
            self._fail(fault)
        self.withdrawn.append(f"number {number} {fault.rstrip('.')}.")
        return None

    def nearest(self, saved: Outcome) -> Outcome:
        """The profile with its regrets computed again, unless that takes as long as the search that was stopped."""
        self._where = "nearest"
        outcome = self._verify(saved, NEAREST_SECONDS)
        if isinstance(outcome, ZeroError):
            self.remarks.append("The nearest profile could not be checked again quickly: its figures are the file's.")
            name = PROVED if saved.is_unproved else NO_GAIN
            unchecked = Check(name=name, passed=False, detail="Not checked again: the figures are the file's own.")
            return saved.replace(certificate=(unchecked,))
        for check in outcome.certificate:
            if not check.passed and check.name not in (NO_GAIN, PROVED):
                self._fail(f"is not feasible in the game in the file. {check.name}: {check.detail}")
        if self._stored.options.pure and not outcome.pure:
            self._fail("is mixed, but the file says that pure equilibria were asked for")
        if outcome.is_equilibrium and self._stored.result.answered:
            self._fail("is an equilibrium, but the file says that there is none")
        return outcome


def _close(one: float, other: float, size: float = 0.0) -> bool:
    return abs(one - other) <= SAVED_FIGURE * max(1.0, size, abs(one), abs(other))


def _is_consistent(saved: Outcome) -> bool:
    """Whether the profile passed when it was saved, and its strategies are still those that its means came from."""
    return saved.is_equilibrium and all(map(_is_consistent_player, saved.players))


def _is_consistent_player(player: PlayerResult) -> bool:
    if player.regret is None or not player.regret <= player.allowed_regret:
        return False
    if any(len(play.x) != len(player.expected) for play in player.support):
        return False
    for index, mean in enumerate(player.expected):
        terms = [play.probability * play.x[index] for play in player.support]
        if not _close(math.fsum(terms), mean, max(map(abs, terms))):
            return False
    return True


def _has_payoffs_of(saved: Outcome, fresh: Outcome) -> bool:
    """Whether the game still gives the saved payoffs. One that was edited seldom does."""
    pairs = zip(saved.players, fresh.players, strict=True)
    return all(
        _close(old.payoff, new.payoff) or abs(old.payoff - new.payoff) <= old.allowed_regret for old, new in pairs
    )


def _withdrawal(faults: Sequence[str]) -> list[str]:
    what = "A saved profile was" if len(faults) == 1 else f"{len(faults)} saved profiles were"
    return [
        f"{what} left out, since today's certificate is stricter than the one that passed when the file was saved: "
        f"{faults[0]} Solve the game again."
    ]


def _certified_again(equilibria: Sequence[Outcome]) -> str:
    if len(equilibria) == 1:
        return f"The saved {'pure' if equilibria[0].pure else 'mixed'} equilibrium was certified again."
    return f"The {len(equilibria)} saved equilibria were certified again." if equilibria else ""


def _verdict(result: Result) -> str:
    """What is known now. The stored sentence is not repeated as a fact, since anyone can edit it."""
    stopped = {
        "time_limit": "The saved search ran out of time.",
        "cancelled": "The saved search was stopped.",
        "numerical_trouble": "The saved search ended in numerical trouble.",
        "unproved": "The saved search could not prove its candidate.",
    }.get(result.status, "")
    if result.equilibria:
        return f"{stopped} {_certified_again(result.equilibria)}".strip()
    return f"{stopped} It found no equilibrium." if stopped else ""


def _unchecked_claims(options: Options, result: Result) -> list[str]:
    claims = []
    if result.status == "no_equilibrium":
        claims.append(f"no {'pure ' if options.pure else ''}equilibrium exists")
    if result.status == "infeasible":
        claims.append("a player has no strategy")
    if result.status == "equilibrium" and options.all:
        claims.append("the list is complete")
    if result.status == "equilibrium" and options.best:
        claims.append("the first is the best and the last the worst" if options.worst else "the first is the best")
    if result.ranking is not None:
        claims.append("its bounds and ratios hold")
    if result.regret_bound and not result.equilibria:
        claims.append(f"no pure profile has a largest regret below {result.regret_bound:g}")
    sentences = []
    if claims:
        sentences.append(f"Not checked again: the file's claim that {' and that '.join(claims)}. Solve to confirm it.")
    if result.status in ("no_equilibrium", "infeasible"):
        _, saved_twice, quoted = result.message.partition(_REASON)
        sentences.append(f"{_REASON}{quoted.removesuffix('”') if saved_twice else result.message}”")
    if result.equilibria and options.tolerance > DEFAULT_REGRET:
        sentences.append(
            f"The check used the file's own tolerance of {options.tolerance:g}, which is looser than the default."
        )
    return sentences
