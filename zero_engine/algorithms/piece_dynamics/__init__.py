"""Piece dynamics: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm

ALGORITHM = Algorithm(
    name="piece-dynamics",
    title="Piece dynamics",
    description="Leaders take turns at choosing a piece of their sets. Quick, but proves nothing if it fails.",
    kinds=("nasp", "energy"),
    questions=("one", "pure"),
    options=("lcp",),
    features=("quadratic",),
)
