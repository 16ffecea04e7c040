"""Newton's method on the joint optimality conditions of a nonlinear game."""

from zero_engine.algorithms.base import Algorithm

ALGORITHM = Algorithm(
    name="newton",
    title="Newton",
    description="Solves all players' optimality conditions at once, then proves each best response. Pure equilibria.",
    kinds=("nonlinear",),
    questions=("one", "pure"),
    options=("seed",),
    features=("nonlinear", "shared"),
)
