"""Full enumeration: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm, needs_bounded_integers

ALGORITHM = Algorithm(
    name="full-enumeration",
    title="Full enumeration",
    description="Lists every piece of each leader's set, and plays over their hulls.",
    kinds=("nasp", "energy"),
    questions=("one",),
    options=("lcp", "lcp_objective"),
    limits=needs_bounded_integers,
)
