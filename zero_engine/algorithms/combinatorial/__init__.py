"""Combinatorial: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm, needs_bounded_integers

ALGORITHM = Algorithm(
    name="combinatorial",
    title="Combinatorial",
    description="Tries every combination of one piece a leader.",
    kinds=("nasp", "energy"),
    questions=("pure",),
    options=("lcp",),
    features=("quadratic",),
    limits=needs_bounded_integers,
)
