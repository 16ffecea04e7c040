"""Inner approximation: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm

ALGORITHM = Algorithm(
    name="inner-approximation",
    title="Inner approximation",
    description="Plays over a few pieces of each leader's set, and adds those of deviations.",
    kinds=("nasp", "energy"),
    questions=("one",),
    options=("lcp", "lcp_objective", "order", "step"),
    features=("quadratic",),
)
