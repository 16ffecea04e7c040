"""What a solve or a check found. Vectors follow the order of `PlayerResult.variables`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, PlainSerializer

from zero_engine.games.base import Extended, Frozen, FrozenTerms
from zero_engine.tolerances.display import OTHER_EQUILIBRIUM

Status = Literal[
    "equilibrium", "no_equilibrium", "infeasible", "time_limit", "cancelled", "numerical_trouble", "unproved"
]
Uniqueness = Literal["unique", "several", "unknown"]
NO_GAIN = "No player gains by deviating"
"""The name of the certificate's check of regrets."""
PROVED = "Best responses are global"
"""The name of the check, in a nonlinear game, that no strategy which was not tried can gain either."""
AGREES = "The typed game agrees"
"""The name of the check of the compiled game against the user's own."""
OPTIMAL = "Found an optimal solution"
"""How the message begins where one player solves one program, so that there is no game to speak of."""
PricesByName = Annotated[Mapping[str, float], AfterValidator(FrozenTerms), PlainSerializer(dict)]


class Play(Frozen):
    """A pure strategy and the probability with which it is played."""

    probability: float
    x: tuple[float, ...]


class FollowerResult(Frozen):
    """The value of a follower's whole objective, in its own sense. If its leader mixes, this is the expected value."""

    name: str
    sense: Literal["min", "max"]
    payoff: float


class ConstraintResult(Extended):
    """How much of a constraint is `used`, its `limit`, and the `slack` that is left. Under mixing, expected values.

    `price` is what one more unit of room is worth to a convex continuous player, while the others stay as they are.
    For ``=``, room means a higher limit, and the price has any sign. A leader's list has each `follower`'s rows too.
    """

    later_fields = ("price", "shared", "follower")

    name: str
    used: float
    relation: Literal["<=", ">=", "="]
    limit: float
    slack: float
    price: float | None = None
    shared: bool = False
    follower: str = ""


class PlayerResult(Extended):
    """One player's strategy and what it is worth, in the player's own sense.

    `best_payoff` is what `best_response` would earn and `regret` is the gain. All three are None if the player can
    gain without bound, which never happens in an equilibrium. Only a leader has `followers`.

    In a nonlinear game, the method `proof` shows that no strategy gains more than `regret_at_most`, if that is known.
    `constraints` is None until `explaining.with_constraints` fills it in.
    """

    later_fields = ("followers", "proof", "regret_at_most", "constraints")

    name: str
    payoff: float
    regret: float | None
    variables: tuple[str, ...]
    expected: tuple[float, ...]
    support: tuple[Play, ...]
    sense: Literal["min", "max"]
    allowed_regret: float
    best_payoff: float | None
    best_response: tuple[float, ...] | None
    followers: tuple[FollowerResult, ...] = ()
    proof: str = ""
    regret_at_most: float | None = None
    constraints: tuple[ConstraintResult, ...] | None = None


class Check(Frozen):
    """One line of a certificate: a condition, whether it holds, and the figures behind that."""

    name: str
    passed: bool
    detail: str


class Outcome(Extended):
    """A strategy for each player, with its certificate. `prices` follow the game's markets or countries.

    A variational equilibrium has `shadow_prices`: for each shared constraint, by name, what a unit more of room is
    worth to every player whom it binds. For ``=``, room means a higher right-hand side, and the price has any sign.

    A formula game's `definitions` are given by expanded name, such as ``time[s, a]``, or ``Red.cost`` for a player's
    own. Under mixing they are expected values. One that has no value is left out.
    """

    later_fields = ("shadow_prices", "definitions")

    pure: bool
    welfare: float
    players: tuple[PlayerResult, ...]
    prices: tuple[float, ...] | None = None
    certificate: tuple[Check, ...]
    shadow_prices: PricesByName | None = None
    definitions: PricesByName | None = None

    @property
    def is_feasible(self) -> bool:
        """Whether every check passed, except perhaps that no player gains by deviating."""
        return all(check.passed for check in self.certificate if check.name not in (NO_GAIN, PROVED))

    @property
    def is_unproved(self) -> bool:
        """Whether no better deviation was found, and all that is missing is the proof that there is none."""
        return [check.name for check in self.certificate if not check.passed] == [PROVED]

    @property
    def largest_regret(self) -> float:
        """The most that any player gains by deviating, which may be infinite."""
        return max(math.inf if player.regret is None else player.regret for player in self.players)

    @property
    def is_equilibrium(self) -> bool:
        """Whether every check of the certificate passed."""
        return bool(self.certificate) and all(check.passed for check in self.certificate)


def are_distinct(first: Outcome, second: Outcome) -> bool:
    """Whether two equilibria differ, in a mean or a payoff, by more than two approximations of one would."""
    for one, other in zip(first.players, second.players, strict=True):
        whole = first.pure and second.pure and all(x.is_integer() for x in (*one.expected, *other.expected))
        if whole and one.expected != other.expected:
            return True
        size = max(map(abs, (*one.expected, *other.expected)), default=0.0)
        moved = max((abs(a - b) for a, b in zip(one.expected, other.expected, strict=True)), default=0.0)
        if moved > OTHER_EQUILIBRIUM * max(size, OTHER_EQUILIBRIUM):
            return True
        stake = max(abs(one.payoff), abs(other.payoff), one.allowed_regret / OTHER_EQUILIBRIUM**2)
        if abs(one.payoff - other.payoff) > OTHER_EQUILIBRIUM * stake:
            return True
    return False


def has_several(equilibria: Sequence[Outcome]) -> bool:
    """Whether some equilibrium is distinct from the first."""
    return any(are_distinct(equilibria[0], other) for other in equilibria[1:])


class Ranking(Frozen):
    """The figures of a search for the best equilibrium. None stands for unknown or undefined.

    `value`, `bound` and `worst_value` measure welfare, or the payoff of `player` (negated if it minimises), so higher
    is better. `gap` is ``(bound - value) / max(1, |value|)``. The prices of stability and anarchy compare the social
    optimum with the best and the worst equilibrium's welfare, as ratios of at least 1.
    """

    player: str | None = None
    value: float | None = None
    bound: float | None = None
    gap: float | None = None
    social_optimum: float | None = None
    price_of_stability: float | None = None
    worst_value: float | None = None
    price_of_anarchy: float | None = None


class Result(Extended):
    """Why a solve ended, and every certified equilibrium that it found.

    `message` is the verdict as a sentence. With ``best``, the best equilibrium comes first and, with ``worst``, the
    worst comes last.

    Without equilibria, `nearest` is the feasible profile with the least largest regret that the search met. It is no
    equilibrium or, with the status ``unproved``, not proved to be one.
    With ``closest``, no pure profile has a largest regret below `regret_bound`.

    `uniqueness` is ``unique`` if that is proved, among mixed equilibria too, and ``several`` if a second one is known.
    `solve` says only what its search showed. `explaining.with_uniqueness` looks further, and may add an `alternative`.
    `social_strategies` are each player's at the social optimum of the `ranking`.
    """

    later_fields = ("nearest", "regret_bound", "uniqueness", "alternative", "social_strategies")

    status: Status
    message: str
    algorithm: str
    seconds: float
    equilibria: tuple[Outcome, ...] = ()
    ranking: Ranking | None = None
    nearest: Outcome | None = None
    regret_bound: float | None = None
    uniqueness: Uniqueness = "unknown"
    alternative: Outcome | None = None
    social_strategies: tuple[tuple[float, ...], ...] | None = None

    @property
    def answered(self) -> bool:
        """Whether the question was settled, as opposed to a search that stopped early."""
        return self.status in ("equilibrium", "no_equilibrium", "infeasible")
