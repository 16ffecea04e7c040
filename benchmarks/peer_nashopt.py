"""nashopt's first solve of isoelastic Cournot with a shared cap. Reads the firms as JSON, and prints its answer."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import jax.numpy as jnp  # type: ignore[import-not-found]
import numpy as np
from nashopt import GNEP  # type: ignore[import-not-found]

data = json.load(sys.stdin)
count = len(data["firms"])


def cost_of(firm: int) -> Callable[[Any], Any]:
    c, size, beta = data["firms"][firm]

    def cost(q: Any) -> Any:
        price = (data["demand"] / jnp.sum(q)) ** (1 / data["gamma"])
        return c * q[firm] + beta / (beta + 1) * size ** (-1 / beta) * q[firm] ** ((beta + 1) / beta) - price * q[firm]

    return cost


started = time.perf_counter()
game = GNEP(
    [1] * count,
    f=[cost_of(firm) for firm in range(count)],
    g=lambda q: jnp.array([jnp.sum(q) - data["cap"]]),
    ng=1,
    lb=np.zeros(count),
    variational=True,
)
solution = game.solve(np.full(count, 10.0), verbose=0)
print(json.dumps({"seconds": time.perf_counter() - started, "q": np.asarray(solution.x).tolist()}))
