"""What a complete search is after. A goal judges the profiles that the search proposes, and keeps the best one."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.forms import Form, common_step
from zero_engine.algorithms.zero_regrets.joint.game import Deviation, JointGame
from zero_engine.mathopt.arrays import Vector
from zero_engine.runs.clock import Stalled
from zero_engine.search.general import Sought
from zero_engine.search.state import Search
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances


class Cost:
    """The whole cost of some players together: their own parts, and what is `imposed` on them. `sign` may be -1."""

    def __init__(self, joint: JointGame, players: list[int], sign: float = 1.0) -> None:
        self.players, self.sign = players, sign
        imposed = [joint.imposed[player] for player in players]
        self.imposed = sum(imposed[1:], imposed[0])
        whole = sum((joint.own[player] for player in players), self.imposed)
        self.form = whole if sign > 0 else -whole


class Goal:
    """Every pure equilibrium. Subclasses want less.

    A profile is of interest only if no deviation of player i gains more than ``allowed[i] + weights[i]·r``. A goal
    with `weights` minimises r; any other may minimise a `cost`.
    """

    name: Sought = "all"
    cost: Cost | None = None
    weights: Vector | None = None
    strategic = True
    """Whether deviations matter at all."""

    def __init__(self, search: Search, joint: JointGame) -> None:
        self.search, self.joint = search, joint
        self.allowed: Vector = search.allowed
        self.incumbent = np.inf
        self.best: Vector | None = None
        self.step = 0.0
        """The least by which a better profile beats the incumbent."""
        self.gap = 0.0
        """By how much a profile in a part that was given up might beat it. Only continuous variables cause one."""
        self.accepted = 0

    @property
    def finished(self) -> bool:
        """Whether nothing is left to look for."""
        return self.name == "any" and self.accepted > 0

    @property
    def wanted(self) -> float:
        """The highest cost, or r, that is still of interest."""
        return self.incumbent - max(self.step, self.gap)

    @property
    def most_gain(self) -> Vector:
        """What a deviation of each player may gain at a profile that is still of interest."""
        return self.allowed if self.weights is None else self.allowed + self.weights * self.wanted

    def improves(self, x: Vector) -> bool:
        """Whether a profile would be of interest if nobody deviated from it."""
        return True

    def deviations(self, x: Vector) -> list[Deviation]:
        """The best responses that refute x, which may be slightly infeasible."""
        standing = self.search.standing(self.joint.complete(x))
        if standing.refuters and not self.search.found and self.joint.rule.holds(x):
            self.search.remember(self.joint.complete(x), standing=standing)
        responses = ((player, standing.responses[player]) for player in standing.refuters)
        return [Deviation(player, response.x) for player, response in responses if response.status == "optimal"]

    def examine(self, x: Vector) -> list[Deviation]:
        """Keep a feasible profile if it serves the goal, and return the deviations that refute it."""
        deviations = self.deviations(x)
        if not deviations and not self.propose(x):
            raise Stalled(f"the certificate refuses a profile at which nobody deviates. {self.joint.trouble()}")
        return deviations

    def propose(self, x: Vector) -> bool:
        """Keep a profile that is believed to serve the goal. False if the certificate refuses it."""
        if self.improves(x):
            if self.search.offer_pure(self.joint.complete(x)) is None:
                return False
            self.keep(x)
        return True

    def keep(self, x: Vector) -> None:
        """Take note of a certified equilibrium."""
        self.accepted += 1
        self.best = x

    def fields(self, bound: float) -> dict[str, float | None]:
        """Record a lower bound on all that is still to be found, and return what a `Progress` event says of it."""
        return {}

    def accept_gap(self, gap: float, smallest_term: float) -> bool:
        """Give up on improvements below the gap, if it is small enough to count as a tie."""
        if self.best is None:
            return False
        if self.cost is None:
            most = tolerances.REGRET_GAP * self.incumbent
        else:
            most = min(tolerances.COST_GAP * self.cost.form.size(self.best), tolerances.TERM_GAP * smallest_term)
        is_tie = bool(gap <= most + self.search.allowed.min())
        if is_tie:
            self.gap = self.search.gaps[self.name] = max(self.gap, gap)
        return is_tie

    def _step(self, forms: list[Form]) -> float:
        """A little less than the step in which the forms' values move, or 0 if there is none."""
        joint = self.joint
        if not all(joint.integer[form.variables].all() for form in forms):
            return 0.0
        values = np.concatenate([form.coefficients for form in forms])
        size = max(form.size(joint.box.reach) for form in forms)
        whole = np.array_equal(values, values.round())
        step = max(common_step(values), float(whole))
        error = size * (judge.LAST_PLACES if whole else tolerances.WHOLE_MULTIPLE)
        return tolerances.STEP_SHARE * step if 4 * error < (1 - tolerances.STEP_SHARE) * step else 0.0


class AnyOne(Goal):
    """One pure equilibrium. Welfare only guides the search."""

    name = "any"

    def __init__(self, search: Search, joint: JointGame) -> None:
        super().__init__(search, joint)
        self.cost = Cost(joint, list(joint.players))


class WithinTolerance(Goal):
    """One profile that the certificate accepts. Minimising the share r of the allowance keeps clear of its edge."""

    name = "any"

    def __init__(self, search: Search, joint: JointGame) -> None:
        super().__init__(search, joint)
        self.weights = search.allowed
        self.allowed = np.zeros(len(joint.players))
        self.incumbent = 1.0


class Cheapest(Goal):
    """The pure equilibrium of the least cost: the best one, or with the sign -1 the worst one."""

    cost: Cost

    def __init__(self, search: Search, joint: JointGame, cost: Cost) -> None:
        super().__init__(search, joint)
        self.name, self.cost = "best" if cost.sign > 0 else "worst", cost
        self.step = self._step([cost.form])
        self._tie = 0.0

    @property
    def wanted(self) -> float:
        return min(super().wanted, self.incumbent - self._tie)

    def recall(self) -> None:
        """Start from the equilibria that are certified already."""
        for outcome in self.search.found:
            pairs = zip(self.joint.game.players, outcome.players, strict=True)
            x = self.joint.plain(np.concatenate([player.from_user(result.expected) for player, result in pairs]))
            if self.improves(x):
                self.keep(x)

    def improves(self, x: Vector) -> bool:
        return self.cost.form.value(x) < self.incumbent - self._tie

    def keep(self, x: Vector) -> None:
        super().keep(x)
        self.incumbent = self.cost.form.value(x)
        self._tie = (judge.EPSILON if self.joint.integer.all() else judge.VERTEX_PRECISION) * self.cost.form.size(x)

    def fields(self, bound: float) -> dict[str, float | None]:
        if self.name != "best" or not np.isfinite(bound):
            return {}
        figures = self.search.figures
        figures["bound"] = max(min(-bound, figures.get("bound", np.inf)), -self.incumbent)
        return {"bound": figures["bound"], "incumbent": -self.incumbent if self.accepted else None}


class SocialOptimum(Cheapest):
    """The feasible profile of the highest welfare, whoever would deviate from it."""

    strategic = False

    def __init__(self, search: Search, joint: JointGame) -> None:
        super().__init__(search, joint, Cost(joint, list(joint.players)))
        self.name = "social"

    def deviations(self, x: Vector) -> list[Deviation]:
        return []

    def propose(self, x: Vector) -> bool:
        feasible = self.joint.rule.holds(x)
        if feasible and self.improves(x):
            self.keep(x)
        return feasible


class Closest(Goal):
    """The feasible profile whose largest regret r is least."""

    name = "closest"

    def __init__(self, search: Search, joint: JointGame) -> None:
        super().__init__(search, joint)
        self.weights, self.allowed = np.ones(len(joint.players)), np.zeros(len(joint.players))
        self.step = self._step(joint.own) or tolerances.EQUAL_REGRET * float(search.allowed.min())

    @property
    def finished(self) -> bool:
        return bool(self.search.found) or self.wanted < 0

    def deviations(self, x: Vector) -> list[Deviation]:
        whole = self.joint.complete(x)
        standing = self.search.standing(whole)
        regret = max(float(standing.regrets.max()), 0.0)
        if (regret < self.incumbent or not standing.refuters) and self.joint.rule.holds(x):
            self.search.remember(whole, standing=standing)
            self.incumbent, self.best = min(regret, self.incumbent), x
            if not standing.refuters:
                self.search.offer_pure(whole)
        responses = enumerate(standing.responses)
        return [Deviation(player, response.x) for player, response in responses if response.status == "optimal"]

    def examine(self, x: Vector) -> list[Deviation]:
        return self.deviations(x)

    def propose(self, x: Vector) -> bool:
        self.deviations(x)
        return True

    def fields(self, bound: float) -> dict[str, float | None]:
        figures = self.search.figures
        known = max(bound, figures.get("regret_bound", 0.0))
        figures["regret_bound"] = max(min(known, self.incumbent - self.gap), 0.0)
        nearest = self.incumbent if np.isfinite(self.incumbent) else None
        return {"regret_bound": figures["regret_bound"], "nearest_regret": nearest}
