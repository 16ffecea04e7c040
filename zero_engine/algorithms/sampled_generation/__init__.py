"""Sampled generation: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm

ALGORITHM = Algorithm(
    name="sampled-generation",
    title="Sampled generation",
    description="Plays over a few pure strategies, and adds best responses until none gains.",
    kinds=("ipg", "custom"),
    questions=("one",),
    options=("lcp",),
    features=("quadratic",),
)
