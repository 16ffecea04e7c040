"""Seeded games with dense quadratic payoffs and too many profiles to list at once."""

import numpy as np

from zero_engine import IntegerGame


def quadratic_game(players, size, integers, convex, seed):
    """Each player has `size` variables from -5 to 5, of which the first `integers` are whole."""
    rng = np.random.default_rng([players, size, seed])
    names = [f"x{number}" for number in range(size)]
    kinds = ["integer"] * integers + ["continuous"] * (size - integers)

    def player(index):
        root = rng.uniform(-1, 1, (size, size))
        Q = root @ root.T / 2 + 0.02 * np.eye(size) if convex else (root + root.T) / 2
        rivals = [f"P{other}" for other in range(players) if other != index]
        pairs = [(own, rival, theirs) for own in names for rival in rivals for theirs in names]
        objective = {
            "sense": "min",
            "linear": {name: round(rng.uniform(-1, 1), 2) for name in names},
            "products": [(names[a], names[b], round(Q[a, b], 3)) for a in range(size) for b in range(size)],
            "interactions": [(*pair, round(rng.uniform(-1, 1), 2)) for pair in pairs if rng.random() < 0.4],
        }
        variables = [
            {"name": name, "kind": kind, "lower": -5, "upper": 5} for name, kind in zip(names, kinds, strict=True)
        ]
        return {"name": f"P{index}", "variables": variables, "objective": objective}

    return IntegerGame(players=[player(index) for index in range(players)])
