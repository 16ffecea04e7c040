"""Quadratic functions of all players' variables, and the steps in which their values move."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, assemble, entries, largest
from zero_engine.tolerances import pure as tolerances


class Form:
    """``constant + linear·x + xᵀ·products·x``."""

    def __init__(self, linear: Vector, products: Sparse | None = None, constant: float = 0.0) -> None:
        self.linear, self.constant = linear, constant
        self.products: Sparse = assemble((len(linear), len(linear)), []) if products is None else products
        self.first, self.second, self.values = entries(self.products)

    def __add__(self, other: Form) -> Form:
        return Form(self.linear + other.linear, self.products + other.products, self.constant + other.constant)

    def __neg__(self) -> Form:
        return Form(-self.linear, -self.products, -self.constant)

    @cached_property
    def hessian(self) -> Sparse:
        """The symmetric matrix of second derivatives."""
        halves = [(self.first, self.second, self.values), (self.second, self.first, self.values)]
        return assemble(self.products.shape, halves)

    @cached_property
    def variables(self) -> Indices:
        """The variables that appear."""
        return np.unique(np.concatenate([np.flatnonzero(self.linear), self.first, self.second]))

    def _terms(self, x: Vector) -> Vector:
        return np.concatenate([self.linear * x, self.values * x[self.first] * x[self.second], [self.constant]])

    def value(self, x: Vector) -> float:
        """The value at x, summed without round-off."""
        terms = self._terms(x)
        return math.fsum(terms[terms != 0].tolist())

    def size(self, x: Vector) -> float:
        """The value with every term taken as positive, which tells how much round-off it may hold."""
        return float(np.abs(self._terms(x)).sum())

    def gradient(self, x: Vector) -> Vector:
        """The first derivatives at x."""
        return self.linear + self.hessian @ x

    def multiplies(self, variables: Mask) -> bool:
        """Whether both factors of some product are among these variables."""
        return bool(np.any(variables[self.first] & variables[self.second]))

    @cached_property
    def coefficients(self) -> Vector:
        """All coefficients that are not zero."""
        values = np.concatenate([self.linear, self.values])
        return values[values != 0]


def common_step(values: Vector) -> float:
    """The largest number of which all values are whole multiples: 0.01 for cents. 0 if it is too fine to be of use."""
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    step, most = float(sizes.min()), largest(sizes)
    while most <= tolerances.LARGEST_WHOLE * step:
        ratios = sizes / step
        errors = np.abs(ratios - ratios.round())
        if errors.max() <= tolerances.WHOLE_MULTIPLE:
            return step
        parts = Fraction(float(ratios[errors.argmax()])).limit_denominator(int(tolerances.LARGEST_WHOLE)).denominator
        if parts == 1:
            break
        step /= parts
    return 0.0
