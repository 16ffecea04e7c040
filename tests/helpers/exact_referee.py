"""Brute force in exact fractions, with none of the engine's numerical code, and a check of every claim of a result.

A player has a few integers and at most one continuous variable. With the integers fixed, that variable ranges over an
interval, so a best response is at one of its ends or at the bottom of a parabola. In an integer game every claim is
checked both ways. With a continuous variable, the equilibria at the intervals' ends are those that must be found.
"""

import itertools
import math
import re
from fractions import Fraction
from functools import cached_property

import zero_engine as zero


def exact(value):
    return Fraction(repr(float(value)))


def _excesses(terms, relation, rhs):
    excess = sum(terms) - rhs
    return {"<=": [excess], ">=": [-excess], "=": [excess, -excess]}[relation]


def _midpoint(profile, other):
    return tuple((*x[:-1], Fraction(x[-1] + y[-1]) / 2) for x, y in zip(profile, other, strict=True))


def _ranges(player):
    most = {row.name.removeprefix("most "): row.rhs for row in player.constraints if row.name.startswith("most ")}
    return [(exact(v.lower), exact(most.get(v.name, v.upper))) for v in player.variables]


def _assignments(player):
    """The integers' values, with 0 for the continuous variable."""
    pairs = zip(player.variables, _ranges(player), strict=True)
    return itertools.product(*([0] if v.kind == "continuous" else range(int(a), int(b) + 1) for v, (a, b) in pairs))


def _is_borderline(terms, relation, rhs, size):
    room = Fraction(2, 10**6) * min(1, size) + sum(map(abs, terms)) / 10**14
    return any(0 < excess <= room for excess in _excesses(terms, relation, rhs))


def has_borderline_row(game):
    """Whether some strategy misses a row by so little that the row rule may forgive it."""
    for player in game.players:
        names, (low, high) = [v.name for v in player.variables], _ranges(player)[-1]
        continuous = player.variables[-1].kind == "continuous"
        for x in _assignments(player):
            ends = {low, high} if continuous else {x[-1]}
            for row in player.constraints if continuous else ():
                if slope := exact(row.terms.get(names[-1], 0)):
                    ends.add((exact(row.rhs) - sum(exact(a) * x[names.index(n)] for n, a in row.terms.items())) / slope)
            if any(0 < b - a < high / 10**4 for a, b in itertools.pairwise(sorted(ends))):
                return True
            for end, row in itertools.product(ends, player.constraints):
                terms = [exact(a) * (*x[:-1], end)[names.index(name)] for name, a in row.terms.items()]
                size = max(abs(row.rhs), *(10 * abs(a) for a in row.terms.values()))
                if low <= end <= high and _is_borderline(terms, row.relation, exact(row.rhs), exact(size)):
                    return True
    referee = Referee(game)
    for row, profile in itertools.product(game.shared, itertools.product(*referee.strategies) if game.shared else ()):
        size = max(abs(row.rhs), *(abs(term.coefficient) for term in row.terms))
        if _is_borderline(referee.shared_terms(row, profile), row.relation, exact(row.rhs), exact(size)):
            return True
    return False


class Referee:
    def __init__(self, game):
        self.game = game
        self.at = {(p.name, v.name): (i, j) for i, p in enumerate(game.players) for j, v in enumerate(p.variables)}
        self.continuous = [player.variables[-1].kind == "continuous" for player in game.players]
        self.intervals = [list(self._intervals(player)) for player in game.players]
        self.strategies = [sorted({(*x, end) for x, *ends in own for end in ends}) for own in self.intervals]
        self.terms = [list(self._terms(player)) for player in game.players]

    def _intervals(self, player):
        """For each feasible value of all but the last variable, or of all, the range of the last."""
        names = [variable.name for variable in player.variables]
        for x in _assignments(player):
            low, high = _ranges(player)[-1] if player.variables[-1].kind == "continuous" else (x[-1], x[-1])
            for row in player.constraints:
                rest = [exact(a) * x[names.index(name)] for name, a in row.terms.items() if name != names[-1]]
                slope = exact(row.terms.get(names[-1], 0))
                signs = {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation]
                for sign, excess in zip(signs, _excesses(rest, row.relation, exact(row.rhs)), strict=True):
                    if sign * slope > 0:
                        high = min(high, -excess / (sign * slope))
                    elif sign * slope < 0:
                        low = max(low, -excess / (sign * slope))
                    elif excess > 0:
                        low, high = 1, min(high, 0)
                if low > high:
                    break
            if low <= high:
                yield x[:-1], low, high

    def _terms(self, player):
        """The player's gain as (coefficient, factors)."""
        objective, me = player.objective, player.name
        named = [([(me, name)], value) for name, value in objective.linear.items()]
        named += [([(me, a), (who, b)], value) for a, who, b, value in objective.interactions]
        named += [([(who, b)], value) for who, b, value in objective.opponent_terms]
        named += [([(me, a), (me, b)], value) for a, b, value in objective.products]
        named += [([(p, a), (q, b)], value) for p, a, q, b, value in objective.opponent_products]
        for factors, value in [*named, ([], objective.constant)]:
            yield exact(value) * (1 if objective.sense == "max" else -1), [self.at[factor] for factor in factors]

    def gain(self, index, profile):
        return sum(value * math.prod(profile[i][j] for i, j in factors) for value, factors in self.terms[index])

    def size(self, index):
        """The most that the terms of a player's payoff can add up to."""
        reach = [[max(map(abs, ends)) for ends in _ranges(player)] for player in self.game.players]
        return sum(abs(value) * math.prod(reach[i][j] for i, j in factors) for value, factors in self.terms[index])

    def scale(self, index):
        """The median size of the coefficients of the terms that hold the player's own variables."""
        sizes = []
        for value, factors in self.terms[index]:
            if value and any(i == index for i, _ in factors):
                twice = len(set(factors)) == 2 and all(i == index for i, _ in factors)
                sizes += [abs(value) / 2] * 2 if twice else [abs(value)]
        return sorted(sizes)[(len(sizes) - 1) // 2] if sizes else 1

    def shared_terms(self, row, profile):
        return [exact(a) * profile[self.at[who, name][0]][self.at[who, name][1]] for who, name, a in row.terms]

    def keeps(self, profile, player=None):
        rows = [
            row for row in self.game.shared if player is None or self.game.players[player].name in row.bound_players
        ]
        return all(max(_excesses(self.shared_terms(row, profile), row.relation, exact(row.rhs))) <= 0 for row in rows)

    def best_gain(self, index, profiles):
        return self.best_response(index, profiles)[0]

    def best_response(self, index, profiles):
        """The most that a player can gain against the others' draws, which are (probability, profile), and how."""

        def gain(x):
            return sum(p * self.gain(index, (*each[:index], x, *each[index + 1 :])) for p, each in profiles)

        first = profiles[0][1]
        points = [x for x in self.strategies[index] if self.keeps((*first[:index], x, *first[index + 1 :]), index)]
        for x, low, high in self.intervals[index] if self.continuous[index] else ():
            left, middle, right = (gain((*x, y)) for y in (-1, 0, 1))
            if (curvature := left - 2 * middle + right) < 0:
                points.append((*x, min(max((left - right) / (2 * curvature), low), high)))
        return max((gain(x), x) for x in points)

    @cached_property
    def table(self):
        """For each feasible profile of `strategies`: the gains, and the regrets."""
        best, table = {}, {}
        for profile in filter(self.keeps, itertools.product(*self.strategies)):
            gains = [self.gain(index, profile) for index in range(len(profile))]
            keys = [(index, profile[:index], profile[index + 1 :]) for index in range(len(profile))]
            best |= {key: self.best_gain(key[0], [(1, profile)]) for key in keys if key not in best}
            table[profile] = gains, [best[key] - gain for key, gain in zip(keys, gains, strict=True)]
        return table

    def standing(self, outcome):
        """The true gains and regrets of an outcome, or an AssertionError if a strategy is infeasible."""
        supports = []
        for index, player in enumerate(outcome.players):
            total = sum(Fraction(play.probability) for play in player.support)
            assert abs(total - 1) < 1e-9, "the probabilities do not add up"
            supports.append([(Fraction(p.probability) / total, self._nearest(index, p.x)) for p in player.support])
        draws = [(math.prod(p for p, _ in each), tuple(x for _, x in each)) for each in itertools.product(*supports)]
        assert all(self.keeps(profile) for _, profile in draws), "a shared constraint is missed"
        gains = [sum(p * self.gain(index, profile) for p, profile in draws) for index in range(len(supports))]
        return gains, [self.best_gain(index, draws) - gain for index, gain in enumerate(gains)]

    def _nearest(self, index, x):
        room = _ranges(self.game.players[index])[-1][1] / 10**5 if self.continuous[index] else 0
        for rest, low, high in self.intervals[index]:
            if rest == x[:-1] and low - room <= x[-1] <= high + room:
                return (*rest, Fraction(x[-1]))
        raise AssertionError(f"player {index} plays the infeasible {x}")

    def _shows(self, outcome, profile):
        """Whether a pure outcome is this profile, up to round-off in its continuous variables."""
        for player, shown, x in zip(self.game.players, outcome.players, profile, strict=True):
            for (low, high), found, true in zip(_ranges(player), shown.expected, x, strict=True):
                if abs(found - true) > (high - low) / 10**5:
                    return False
        return True

    def has_continuum(self, options, refusal):
        """Whether two pure equilibria differ only in continuous variables, and their midpoint is one too.

        They are sought at the intervals' ends and at the values that the refusal names.
        """
        name, who, *named = re.search(r"'(.+)' of '(.+)' takes every value from (\S+) to (\S+) in", refusal).groups()
        index, (low, high) = self.at[who, name][0], map(exact, named)
        players = range(len(self.strategies))
        most = [exact(options.tolerance) * min(1, self.scale(i)) + self.size(i) / 10**11 for i in players]

        def is_equilibrium(profile):
            regrets = (self.best_gain(i, [(1, profile)]) - self.gain(i, profile) for i in players)
            return self.keeps(profile) and all(regret <= limit for regret, limit in zip(regrets, most, strict=True))

        found = {}
        for start, share in itertools.product(itertools.product(*self.strategies), range(5)):
            y = low + (high - low) * share / 4
            for rest, least, greatest in self.intervals[index]:
                if rest != start[index][:-1]:
                    continue
                profile = (*start[:index], (*rest, min(max(y, least), greatest)), *start[index + 1 :])
                for candidate in filter(is_equilibrium, {start, profile, self._answered(profile, index)}):
                    integers = tuple(x[:-1] if self.continuous[i] else x for i, x in enumerate(candidate))
                    others = found.setdefault(integers, set())
                    if any(is_equilibrium(_midpoint(candidate, other)) for other in others - {candidate}):
                        return True
                    others.add(candidate)
        return False

    def _answered(self, profile, fixed):
        """The profile after each continuous player but one has switched to a best response."""
        for index in range(len(profile)):
            if index != fixed and self.continuous[index]:
                profile = (*profile[:index], self.best_response(index, [(1, profile)])[1], *profile[index + 1 :])
        return profile

    def faults(self, options, result):
        """What is wrong with a result, as a list of sentences."""
        try:
            self._check(options, result)
        except AssertionError as fault:
            return [str(fault).splitlines()[0]]
        return []

    def _check(self, options, result):
        players, whole = range(len(self.game.players)), not any(self.continuous)
        base = [exact(options.tolerance) * min(1, self.scale(index)) for index in players]
        if result.status == "infeasible":
            assert not self.table, "it is called infeasible"
        if not self.table:
            assert result.status == "infeasible" or not result.answered, "an infeasible game is answered"
            return
        noise = [self.size(index) / (10**14 if whole else 10**11) for index in players]
        for outcome in result.equilibria:
            gains, regrets = self.standing(outcome)
            for index, player in enumerate(outcome.players):
                blur = noise[index] if outcome.pure else self.size(index) / 10**11
                assert regrets[index] <= base[index] * Fraction(101, 100) + blur, f"regret {float(regrets[index])}"
                payoff = player.payoff * (1 if player.sense == "max" else -1)
                assert abs(payoff - gains[index]) <= 10 * blur, f"payoff {payoff} is not {float(gains[index])}"
            assert outcome.pure or not options.pure, "a mixed answer to a pure question"
        if result.nearest is not None:
            assert not result.equilibria
            for player, regret, most, blur in zip(
                result.nearest.players, self.standing(result.nearest)[1], base, noise, strict=True
            ):
                assert abs(player.regret - max(regret, 0)) <= most + 1000 * blur, "a regret of the nearest is wrong"
        if result.answered:
            self._check_claims(options, result, [most * Fraction(99, 100) * whole for most in base], base, sum(noise))

    def _check_claims(self, options, result, sure, base, noise):
        pure = options.pure or bool(self.game.shared)
        limits = sure if pure else [0] * len(sure)
        names = [player.name for player in self.game.players]
        ranked = range(len(names)) if options.best_for is None else [names.index(options.best_for)]
        certain = {
            profile: sum(gains[index] for index in ranked)
            for profile, (gains, regrets) in self.table.items()
            if all(regret <= limit for regret, limit in zip(regrets, limits, strict=True))
        }
        room = noise + (max(base) if any(self.continuous) else min(base)) / 10
        if result.status == "no_equilibrium":
            assert pure, "a bounded game has a mixed equilibrium"
            assert not certain, f"it misses the equilibrium {next(iter(certain), None)}"
            if options.closest:
                least = min(max(regrets) for _, regrets in self.table.values())
                most = least + room + max(base)
                assert result.regret_bound <= most, f"the bound is above the least regret, {float(least)}"
                has_gap = any(self.continuous) and "proved to within" in result.message
                most += least / 1000 * has_gap
                assert result.nearest.largest_regret <= most, f"the closest has {float(least)}"
        if options.all and not any(self.continuous):
            found = [tuple(player.support[0].x for player in each.players) for each in result.equilibria if each.pure]
            assert len(set(found)) == len(found), "an equilibrium is listed twice"
            assert set(certain) <= set(found), f"the list lacks {next(iter(set(certain) - set(found)), None)}"
        if options.all and pure and any(self.continuous):
            for profile in certain:
                assert any(self._shows(each, profile) for each in result.equilibria), f"the list lacks {profile}"
        if options.best and result.equilibria:
            ranking = result.ranking
            slack = room if pure else 1000 * room
            assert all(merit <= ranking.value + slack for merit in certain.values()), "the best is not the best"
            if options.worst:
                assert all(merit >= ranking.worst_value - slack for merit in certain.values()), "the worst is not"
        if options.best and result.ranking.social_optimum is not None:
            optimum = max(sum(gains) for gains, _ in self.table.values())
            curved = any(self.continuous) and any(
                p.objective.products or p.objective.opponent_products for p in self.game.players
            )
            error = result.ranking.social_optimum - optimum
            assert error >= -room and (curved or error <= room), f"the social optimum is {float(optimum)}"


def judged(game, referee=None, **options):
    """The result of a solve and its faults, or (None, []) if the game is rightly refused.

    A refusal is right if the algorithm is not offered for the question, or if a continuum cannot be listed. Any other
    is raised: the referee's variables are all bounded.
    """
    options, referee = zero.Options(**options), referee or Referee(game)
    try:
        result = zero.solve(game, options)
    except zero.UnsupportedError as refusal:
        offers = {each.name: each.questions for each in zero.available_algorithms(game)}
        if options.question not in offers.get(options.algorithm, ()):
            return None, []
        if options.all and "infinitely many" in str(refusal) and referee.has_continuum(options, str(refusal)):
            return None, []
        raise
    return result, referee.faults(options, result)
