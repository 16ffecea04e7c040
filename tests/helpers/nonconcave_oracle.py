"""Random games that are not concave, judged on a fine grid: python tests/helpers/nonconcave_oracle.py SEED COUNT

Each term is written twice, as a formula and as a NumPy function, so the judge shares nothing with the engine. A player
has a continuous variable t, perhaps without an upper bound, and perhaps a second one n. The term's `s` is a rival's t.
With a third argument `chase`, one of two players flees from the other, so that they often have to mix.
"""

import math
import sys
import time
from collections import Counter
from typing import NamedTuple

import numpy as np
from nonlinear_games import small_game

import zero_engine as zero

TOLERANCE = 1e-4
ROUND_OFF = 1e-11


class Numbers(NamedTuple):
    """`a` has either sign, `c` is positive, `m` is a place in [0, 1], `w` a steepness and `r` a power."""

    a: float
    c: float
    m: float
    w: float
    r: float


def sigmoid(x):
    return 1 / (1 + np.exp(np.minimum(-x, 700)))


DISTANCE = "{a} * ({t} - {s})^2 / (1 + {t}^2)"
RIVALRIES = {
    "{c} * {t}^{r} / (0.001 + {t}^{r} + {s}^{r})": lambda k, t, s: k.c * t**k.r / (0.001 + t**k.r + s**k.r),
    "{c} * {t} / (1 + exp({r} * ({t} - {s})))": lambda k, t, s: k.c * t * sigmoid(k.r * (s - t)),
    DISTANCE: lambda k, t, s: k.a * (t - s) ** 2 / (1 + t * t),
    "{a} * log(0.1 + {t} * {s})": lambda k, t, s: k.a * np.log(0.1 + t * s),
    "{a} * min({t}, {m}) * {s}": lambda k, t, s: k.a * np.minimum(t, k.m) * s,
    "{c} * exp(-{w} * ({t} - {m} - 0.1 * {s})^2)": lambda k, t, s: k.c * np.exp(-k.w * (t - k.m - 0.1 * s) ** 2),
}
BOUNDED = {
    "{a} * {t}^3 - {c} * {t} * {s}": lambda k, t, s: k.a * t**3 - k.c * t * s,
    "{a} * {t}^4 + {c} * ({t} - {s})^2": lambda k, t, s: k.a * t**4 + k.c * (t - s) ** 2,
    "{a} * abs({t} - {s})": lambda k, t, s: k.a * np.abs(t - s),
    "{a} * max({t}^2, {m} * {s})": lambda k, t, s: k.a * np.maximum(t * t, k.m * s),
    "{a} * sqrt({t} + 0.01 * {s})": lambda k, t, s: k.a * np.sqrt(t + 0.01 * s),
}
SPIKES = {
    "{c} * exp(-10000 * {w} * ({t} - {m})^2)": lambda k, t, s: k.c * np.exp(-1e4 * k.w * (t - k.m) ** 2),
    "{c} * max(0, 1 - 100 * {w} * abs({t} - {m}))": lambda k, t, s: k.c * np.maximum(0, 1 - 100 * k.w * abs(t - k.m)),
}
FAR = {"20 * {c} / (1 + {w} * ({t} - 300 * {m})^2)": lambda k, t, s: 20 * k.c / (1 + k.w * (t - 300 * k.m) ** 2)}
COSTS = {"-{c} * log(1 + {t}) - 0.01 * {t}": lambda k, t, s: -k.c * np.log1p(t) - 0.01 * t}
SECOND = {
    "{c} * sqrt({n} * {t} + 0.1) - {m} * {n}": lambda k, t, n: k.c * np.sqrt(n * t + 0.1) - k.m * n,
    "{a} * {n} / (1 + {t} + {n}^2)": lambda k, t, n: k.a * n / (1 + t + n * n),
}


class Player:
    """Its variable x is `unit` times t, and its payoff is `money` times the sum of its terms."""

    def __init__(self, random, index, count, money):
        self.index = index
        self.money = money
        self.unit = random.choice([1, 1, 1, 0.01, 1000])
        self.sign = random.choice([1, -1])
        self.bounded = random.random() < 0.75
        self.second = random.choice([None, "integer", "continuous"], p=[0.75, 0.2, 0.05])
        families = [RIVALRIES, BOUNDED if self.bounded else COSTS]
        if random.random() < 0.4:
            families.append(SPIKES if self.bounded or random.random() < 0.3 else FAR)
        families += [SECOND] * bool(self.second)
        self.terms = []
        for family in families:
            # Past about 700, the logit's exponential is no float, and the formula has no value.
            text = random.choice([each for each in family if self.bounded or "1 + exp" not in each])
            drawn = (random.uniform(-2, 2), *random.uniform([0.1, 0.05], [2, 0.95]), 10 ** random.uniform(0, 2.5))
            numbers = Numbers(*(round(float(each), 2) for each in drawn), random.choice([1.5, 2, 3, 5]))
            rival = None if family is SECOND else (index + random.integers(1, count)) % count
            self.terms.append((text, family[text], numbers, rival))

    def described(self, players):
        variables = [{"name": "x", **({"upper": self.unit} if self.bounded else {})}]
        variables += [{"name": "n", "kind": self.second, "upper": 3}] * bool(self.second)
        texts = []
        for text, _, numbers, rival in self.terms:
            s = "" if rival is None else f"({'ABC'[rival]}.x / {players[rival].unit})"
            named = {name: f"({value})" for name, value in numbers._asdict().items()}
            texts.append("(" + text.format(t=f"(x / {self.unit})", s=s, n="n", **named) + ")")
        return variables, f"{'max' if self.sign > 0 else 'min'} {self.sign * self.money} * ({' + '.join(texts)})"

    def gain(self, t, n, profile):
        """The payoff, as a gain, against each player's mixture of (probability, t, n)."""
        total = 0.0
        for _, function, numbers, rival in self.terms:
            others = [(1.0, n, 0)] if rival is None else profile[rival]
            total = total + sum(chance * function(numbers, t, s) for chance, s, _ in others)
        return self.money * total

    def best_gain(self, profile):
        """The best of a fine grid, which holds every place that a term names, and of finer ones around its peaks."""
        places = [place for _, _, numbers, _ in self.terms for place in (numbers.m, 300 * numbers.m)]
        grid = np.concatenate([np.linspace(0, 1, 4001), np.geomspace(1e-9, 1e7, 2001), places])
        grid = np.unique(grid[grid <= (1 if self.bounded else np.inf)])
        seconds = {None: [0.0], "integer": range(4), "continuous": np.linspace(0, 3, 25)}[self.second]
        best, t, n = max((*self._best_along(grid, n, profile), n) for n in seconds)
        if self.second == "continuous":
            n = max((self.gain(t, each, profile), each) for each in np.linspace(n - 0.2, n + 0.2, 201).clip(0, 3))[1]
            best = max(best, self._best_along(grid, n, profile)[0])
        return best

    def _best_along(self, grid, n, profile):
        values = self.gain(grid, n, profile)
        padded = np.pad(values, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
        peaks = peaks[np.argsort(-values[peaks])[:12]]
        found = [(values.max(), grid[values.argmax()])]
        centres = grid[peaks]
        radii = np.maximum(np.diff(grid, prepend=grid[0]), np.diff(grid, append=grid[-1]))[peaks]
        for _ in range(5):
            fine = (centres + radii * np.linspace(-1, 1, 41)[:, None]).clip(grid[0], grid[-1])
            values = self.gain(fine, n, profile)
            found.append((values.max(), fine.flat[values.argmax()]))
            centres = fine[values.argmax(axis=0), np.arange(len(peaks))]
            radii = radii / 20
        return max(found)

    def random_support(self, random):
        chances = [[1.0], [0.25, 0.75]][random.integers(2)]
        plays = []
        for chance in chances:
            x = [self.unit * random.uniform(0, 1 if self.bounded else 3)] + [random.integers(4)] * bool(self.second)
            plays.append(zero.Play(probability=chance, x=[float(each) for each in x]))
        return plays

    def read(self, x):
        return x[0] / self.unit, x[1] if self.second else 0.0


def faults_of(players, outcome):
    """The claims of a certificate, passed or not, that the functions refute."""
    pairs = list(zip(players, outcome.players, strict=True))
    profile = [[(play.probability, *player.read(play.x)) for play in shown.support] for player, shown in pairs]
    for (player, shown), mixture in zip(pairs, profile, strict=True):
        gain = sum(chance * player.gain(t, n, profile) for chance, t, n in mixture)
        regret = player.best_gain(profile) - gain
        noise = ROUND_OFF * (10 * player.money + abs(gain) + abs(regret))
        feasible = all(0 <= t <= (1 + 1e-12 if player.bounded else math.inf) and 0 <= n <= 3 for _, t, n in mixture)
        whole = player.second != "integer" or all(n == round(n) for _, _, n in mixture)
        if not (feasible and whole and abs(sum(chance for chance, _, _ in mixture) - 1) < 1e-9):
            yield f"{shown.name} plays no mixed strategy"
        if abs(player.sign * shown.payoff - gain) > 100 * noise:
            yield f"{shown.name} has the payoff {player.sign * gain}, not {shown.payoff}"
        if shown.regret is None:
            yield f"{shown.name} is called unbounded"
            continue
        deviating = player.gain(*player.read(shown.best_response), profile)
        if abs(max(deviating - gain, 0) - shown.regret) > 100 * noise:
            yield f"{shown.name}'s best response gains {deviating - gain}, not {shown.regret}"
        if shown.regret_at_most is not None and regret > shown.regret_at_most + noise:
            yield f"{shown.name} gains {regret}, above the bound {shown.regret_at_most}"
        allowed = min(shown.allowed_regret, TOLERANCE * min(1, 100 * player.money))
        if outcome.is_equilibrium and regret > allowed + noise:
            yield f"FALSE CERTIFICATE: {shown.name} gains {regret}, where {allowed} is allowed"


def random_game(seed, chase=False):
    random = np.random.default_rng(seed)
    count = 2 if chase else random.choice([2, 2, 2, 3])
    money = random.choice([1, 1, 100, 1e-4, 1e5])
    players = [Player(random, index, count, money) for index in range(count)]
    if chase:
        for player, weight in zip(players, (4.0, -4.0), strict=True):
            player.terms.append((DISTANCE, RIVALRIES[DISTANCE], Numbers(weight, 1, 0.5, 1, 2), 1 - player.index))
    return players, small_game(*(player.described(players) for player in players)), random


def judged(seed, seconds=0.5, chase=False):
    """How the solve of one game ended, and its faults. It is stopped after about `seconds` of CPU time."""
    players, game, random = random_game(seed, chase)
    stop = zero.StopToken()
    end = time.process_time() + seconds

    def watch(_):
        if time.process_time() > end:
            stop.stop()

    options = zero.Options(time_limit=60, threads=1)
    result = zero.solve(game, options, progress=watch, stop=stop)
    outcomes = [*result.equilibria, *filter(None, [result.nearest])]
    if seed % 5 == 0:
        outcomes.append(zero.verify(game, [player.random_support(random) for player in players], options=options))
    faults = [fault for outcome in outcomes for fault in faults_of(players, outcome)]
    if result.status in ("infeasible", "no_equilibrium"):
        faults.append(f"the game is called {result.status}")
    if result.equilibria:
        return "certified pure" if result.equilibria[0].pure else "certified mixed", faults
    return "unproved" if result.nearest and result.nearest.is_unproved else "not found", faults


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    chase = sys.argv[3:] == ["chase"]
    tally = Counter()
    for done, seed in enumerate(range(first, first + count), 1):
        try:
            ending, faults = judged(seed, 2.0 if chase else 0.5, chase)
        except Exception as error:
            ending, faults = "error", [repr(error)]
        tally.update([ending] + ["FAULT"] * len(faults))
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
        if done % 50 == 0 or done == count:
            print(done, dict(tally), f"{time.process_time():.0f} s of CPU", flush=True)
    sys.exit(bool(tally["FAULT"]))
