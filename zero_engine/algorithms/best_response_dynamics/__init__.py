"""Best-response dynamics: what it takes. `method` has the mathematics."""

from zero_engine.algorithms.base import Algorithm

ALGORITHM = Algorithm(
    name="best-response-dynamics",
    title="Best-response dynamics",
    description="Players take turns at best responses. Quick, but proves nothing if it fails.",
    kinds=("ipg", "custom"),
    questions=("pure",),
    features=("quadratic", "shared"),
)
