"""Right answers among leaders, with awkward numbers and in other units: python benchmarks/awkward_leaders.py

Bilevel programs are compared with brute force in fractions, and markets with a list of all vertices. Games among
leaders and energy games are solved in their own units and in others, from 1e-6 to 1e6. It fails if an answer is wrong,
or if under 98% are decided.
"""

from __future__ import annotations

import argparse
import importlib
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import zero_engine as zero

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "helpers"))
oracle, units = importlib.import_module("leader_oracle"), importlib.import_module("leader_units")
products = importlib.import_module("leader_product_oracle")
markets = importlib.import_module("market_oracle")

LEAST_DECIDED = 0.98
ONE_LEADER = (*units.METHODS, {"algorithm": "market"})


def bilevel(kind: str, seed: int) -> str:
    game = oracle.awkward_bilevel(seed, kind)
    options = zero.Options(**ONE_LEADER[seed % len(ONE_LEADER)], time_limit=10)
    return str(oracle.judge_bilevel(game, zero.solve(game, options)))


def with_products(kind: str, seed: int) -> str:
    return str(products.judge(products.bilevel_with_products(seed, kind), zero.Options(time_limit=10)))


def other_units(energy: bool, seed: int) -> str:
    return str(units.judge_units(seed, energy, units.METHODS[seed % len(units.METHODS)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=1000, help="each family takes its share of this many")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--only", default="", help="run only the families whose name holds this")
    arguments = parser.parse_args()
    families: dict[str, tuple[float, Callable[[int], str]]] = {
        **{f"Bilevel programs: {kind}": (0.1, partial(bilevel, kind)) for kind in oracle.KINDS},
        **{f"Leaders with products: {kind}": (0.25, partial(with_products, kind)) for kind in products.KINDS},
        "Markets among leaders": (0.3, markets.judge),
        "Leaders in other units": (0.3, partial(other_units, False)),
        "Energy trade in other units": (0.2, partial(other_units, True)),
    }
    total, notes = Counter[str](), []
    print("| Family | Games | Wrong | Undecided |\n|---|--:|--:|--:|")
    for name, (share, judge) in families.items():
        if arguments.only not in name:
            continue
        counts = Counter[str]()
        for seed in range(arguments.first, arguments.first + round(share * arguments.games)):
            verdict = judge(seed)
            counts[verdict if verdict in ("right", "undecided") else "wrong"] += 1
            if verdict != "right":
                notes.append(f"{name}, seed {seed}: {verdict}")
        print(f"| {name} | {counts.total()} | {counts['wrong']} | {counts['undecided']} |", flush=True)
        total += counts
    print(f"| All | {total.total()} | {total['wrong']} | {total['undecided']} |", "", *notes, sep="\n")
    sys.exit(1 if total["wrong"] or total["right"] < LEAST_DECIDED * total.total() else 0)


if __name__ == "__main__":
    main()
