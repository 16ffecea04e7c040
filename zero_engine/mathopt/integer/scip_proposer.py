"""What SCIP's linear and quadratic proposals share: one model that serves cost after cost and box after box."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import Scaling, balance, is_tame
from zero_engine.mathopt.scip import ScipModel
from zero_engine.runs.clock import Clock, Interrupted, Stalled


class ScipProposer(ABC):
    """The model is built when it is needed, over the scaled region, and keeps earlier solutions as starting points."""

    def __init__(self, region: Polyhedron, integer: Mask, tolerance: float, tightest: float) -> None:
        self._integer, self._tame = integer, is_tame(region)
        scaling = Scaling(np.ones(region.rows), np.ones(region.size)) if self._tame else balance(region, integer)
        self._region, self._units = scaling.apply(region), scaling.columns
        self._scip: ScipModel | None = None
        self._lower, self._upper = self._region.lower, self._region.upper
        self._tolerance, self._tightest = tolerance, tightest

    def sharpen(self) -> bool:
        """Use SCIP's tightest tolerance from now on. False if it is in use already."""
        was_loose = self._tolerance > self._tightest
        if was_loose:
            self._tolerance, self._scip = self._tightest, None
        return was_loose

    @abstractmethod
    def _build(self, clock: Clock) -> ScipModel:
        """A model whose first columns are those of the scaled region."""

    def _model(self, cost: Vector, lower: Vector, upper: Vector, clock: Clock) -> ScipModel:
        """The model with this cost, which is scaled already, and these bounds, which are not."""
        if self._scip is None:
            self._scip = self._build(clock)
            self._lower, self._upper = self._region.lower, self._region.upper
        self._scip.set_cost(cost)
        lower, upper = lower / self._units, upper / self._units
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._scip.set_bounds(changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper
        return self._scip

    def _run(self, scip: ScipModel, clock: Clock) -> str:
        """SCIP's status. A model whose solve breaks off is not used again."""
        try:
            return scip.run(clock)
        except (Interrupted, Stalled):
            scip.release()
            self._scip = None
            raise
