"""Sums whose terms cancel in the decimals that were typed, but not in floats.

0.02 + 0.04 - 0.06 may leave 1e-17. A linear program would scale that up, and take a player who breaks even for one who
loses. Whole numbers are stored exactly, so what is left of them is real.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from zero_engine.mathopt.arrays import Sparse, Vector, entries, sums
from zero_engine.mathopt.rows import is_exact
from zero_engine.tolerances.judge import LAST_PLACES


def net_sums(matrix: Sparse, x: Vector, constants: Vector) -> Vector:
    """``matrix @ x + constants``, summed without round-off, and 0 where only the last places of decimals are left."""
    rows, columns, values = entries(matrix)
    terms = values * x[columns]
    listed, spans = terms.tolist(), itertools.pairwise(matrix.indptr.tolist())
    parts = zip(constants.tolist(), spans, strict=True)
    totals = np.array([math.fsum([constant, *listed[start:stop]]) for constant, (start, stop) in parts])
    blur = sums(rows, _blur(terms), len(totals)) + _blur(constants)
    return np.where(np.abs(totals) <= blur, 0.0, totals)


def _blur(terms: Vector) -> Vector:
    """How far each term may be from the number that was meant."""
    return LAST_PLACES * np.abs(terms) * ~is_exact(terms)
