"""Cut-and-Play: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import KINDS, Algorithm

ALGORITHM = Algorithm(
    name="cut-and-play",
    title="Cut-and-Play",
    description="Plays over outer approximations of the strategy sets, and cuts or branches until they fit.",
    kinds=KINDS,
    questions=("one",),
    options=("lcp", "lcp_objective", "cuts"),
)
