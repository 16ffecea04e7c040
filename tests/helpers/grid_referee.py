"""Random games whose payoffs are not concave, judged on a fine grid: python tests/helpers/grid_referee.py SEED COUNT

The payoffs are worked out by Python from the formulas' text, so the referee shares nothing with the engine.
"""

import re
import sys
from collections import Counter

import numpy as np
from nonlinear_games import small_game

import zero_engine as zero

TERMS = (
    "{a} * {x}^3 + {b} * {x} * {y}",
    "{a} * {x}^4 - {c} * {x}^2",
    "{a} * exp(-{w} * ({x} - {m} - 0.1 * {y})^2)",
    "{c} * {x}^3 / (0.01 + {x}^3 + {y}^3)",
    "{a} * sqrt({x} + 0.01 * {y})",
    "{a} * log(0.1 + {x} * {y})",
    "{a} * abs({x} - {m})",
    "{a} * min({x}, {m}) * {y}",
    "{a} * max({x}^2, {m} * {y})",
    "{b} * {x} / (1 + exp({w} * ({x} - {y})))",
)
FUNCTIONS = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "abs": np.abs, "min": np.minimum, "max": np.maximum}
GRID = np.linspace(0, 1, 100_001)


def random_payoffs(random):
    """Two payoffs in x and y, which range from 0 to 1, and the unit of money."""
    money = random.choice([1e-4, 1, 1, 1e6])
    payoffs = []
    for own, other in ("xy", "yx"):
        terms = []
        for term in random.choice(TERMS, 3, replace=False):
            a, b = (f"({value:.2f})" for value in random.uniform(-2, 2, 2))
            c, m, w = (f"{value:.2f}" for value in (*random.uniform(0.1, 1, 2), 10 ** random.uniform(0, 2.5)))
            terms.append(term.format(x=own, y=other, a=a, b=b, c=c, m=m, w=w))
        payoffs.append(f"{money} * ({' + '.join(terms)})")
    return payoffs, money


def grid_gain(payoff, own, profile):
    def at(values):
        return eval(payoff.replace("^", "**"), {**FUNCTIONS, **profile, own: values})

    return at(GRID).max() - at(np.array(profile[own]))


def judged(seed):
    """The status of one game, and the claims of its result that the grid refutes."""
    payoffs, money = random_payoffs(np.random.default_rng(seed))
    game = small_game(
        ([{"name": "x", "upper": 1}], "max " + payoffs[0].replace("y", "B.y")),
        ([{"name": "y", "upper": 1}], "max " + re.sub(r"\bx\b", "A.x", payoffs[1])),
    )
    result = zero.solve(game, zero.Options(pure=True))
    faults = []
    for outcome in filter(None, [*result.equilibria, result.nearest]):
        profile = {own: player.expected[0] for own, player in zip("xy", outcome.players, strict=True)}
        for own, payoff, player in zip("xy", payoffs, outcome.players, strict=True):
            gain = grid_gain(payoff, own, profile)
            if player.regret_at_most is not None and gain > player.regret_at_most + 1e-11 * money:
                faults.append(f"seed {seed}: {player.name} gains {gain:g}, above the bound {player.regret_at_most:g}")
            if outcome.is_equilibrium and gain > 1e-4 * min(1, 10 * money) + 1e-11 * money:
                faults.append(f"seed {seed}: {player.name} gains {gain:g} in a certified equilibrium")
    return result.status, faults


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    tally = Counter()
    for done, seed in enumerate(range(first, first + count), 1):
        status, faults = judged(seed)
        tally.update([status] + ["FAULT"] * len(faults))
        for fault in faults:
            print(fault)
        if done % 50 == 0 or done == count:
            print(done, dict(tally), flush=True)
    sys.exit(bool(tally["FAULT"]))
