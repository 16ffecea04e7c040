"""Solve many awkward games with the questions and algorithms in turn, and judge each answer in exact fractions.

python tests/helpers/awkward_run.py --games 5000
"""

import argparse
import multiprocessing
import random
import sys
import time
from collections import Counter
from functools import partial

from awkward_games import SHAPES, awkward_game
from exact_referee import Referee, judged

from zero_engine.algorithms.zero_regrets import box_search
from zero_engine.mathopt.integer import checked_tree
from zero_engine.strategy_sets import integer, quadratic

QUESTIONS = {
    "one": {},
    "pure": {"pure": True},
    "pure-best": {"pure": True, "best": True, "worst": True},
    "pure-all": {"pure": True, "all": True},
    "pure-closest": {"pure": True, "closest": True},
    "best": {"best": True, "worst": True},
    "all": {"all": True},
}
ASKED = [
    *(("auto", question) for question in QUESTIONS),
    *(("zero-regrets", question) for question in QUESTIONS if question.startswith("pure")),
    ("cut-and-play", "one"),
    ("sampled-generation", "one"),
    ("enumeration", "pure-best"),
    ("enumeration", "pure-all"),
    ("convex-lcp", "pure"),
]


def game_of(seed):
    """Half of the games are in other units, a third have products, and a third have shared constraints."""
    form = seed // 10 % 6
    return awkward_game(seed, units=seed if seed // 5 % 2 else None, quadratic=form in (4, 5), shared=form in (3, 5))


def shaped_game_of(seed, shape):
    """A game of one of the `SHAPES`, with continuous variables, and in cents or of mixed magnitudes."""
    kind, units = ("cents", "magnitudes")[seed % 2], seed if seed // 2 % 2 else None
    return awkward_game(seed, kind, units=units, quadratic=seed // 4 % 2 == 1, continuous=True, shape=shape)


def treat_as_large():
    """Close the shortcuts for small games, so that they take the paths of games that no brute force could check."""
    integer._SMALL_BOX = quadratic._LISTED_BOX = checked_tree._MOST_LINEAR_NODES = 0
    box_search._WORK_BEFORE_KERNELS = 0


def trials(seed, asked=ASKED, solves=4, time_limit=10, shape=None):
    """For a few of the algorithms and questions that apply to the game: their names, the result and its faults."""
    game = shaped_game_of(seed, shape) if shape else game_of(seed)
    referee = Referee(game)
    for algorithm, question in random.Random(seed).sample(asked, len(asked)):
        result, faults = judged(game, referee, algorithm=algorithm, time_limit=time_limit, **QUESTIONS[question])
        if result is not None:
            yield f"{algorithm} {question}", result, faults
            if not (solves := solves - 1):
                return


def outcomes(asked, solves, shape, seed):
    """For each solve of a game: its name, what is wrong with it, and why it is undecided."""
    try:
        found = trials(seed, asked, solves, shape=shape)
        return [(name, "; ".join(faults), "" if result.answered else result.message) for name, result, faults in found]
    except Exception as error:
        return [("crash", repr(error), "")]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--games", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--only", default="", help="words that 'ALGORITHM QUESTION' must hold")
    parser.add_argument("--solves", type=int, default=4, help="how many of the questions and algorithms a game gets")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--shape", choices=SHAPES, help="rows that meet at one value, or terms that cancel")
    parser.add_argument("--as-large", action="store_true", help="solve without the shortcuts for small games")
    arguments = parser.parse_args()
    work = partial(
        outcomes, [pair for pair in ASKED if arguments.only in " ".join(pair)], arguments.solves, arguments.shape
    )
    seeds = range(arguments.first, arguments.first + arguments.games)
    solves, wrong, undecided, open_games, started = Counter(), Counter(), Counter(), set(), time.perf_counter()
    with multiprocessing.Pool(arguments.workers, treat_as_large if arguments.as_large else None) as pool:
        for seed, found in zip(seeds, pool.imap(work, seeds), strict=True):
            for name, fault, reason in found:
                solves[name] += 1
                wrong[name] += bool(fault)
                undecided[name] += bool(reason)
                if fault or reason:
                    open_games.add(seed)
                    print(seed, name, f"WRONG: {fault}" if fault else reason[:150], flush=True)
    print("\n| Algorithm and question | Solves | Wrong | Undecided |\n|---|--:|--:|--:|")
    for name, count in sorted(solves.items()):
        print(f"| {name} | {count} | {wrong[name]} | {undecided[name]} |")
    print(f"| All | {solves.total()} | {wrong.total()} | {undecided.total()} |")
    decided = 1 - len(open_games) / arguments.games
    print(f"\n{decided:.2%} of the games were decided in every solve, in {time.perf_counter() - started:.0f} s.")
    sys.exit(1 if wrong.total() or decided < 0.98 else 0)


if __name__ == "__main__":
    main()
