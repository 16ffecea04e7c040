"""Tests of a symmetric matrix's curvature. Menus use them, so they load no solver."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, entries
from zero_engine.tolerances.linear import CONVEXITY
from zero_engine.tolerances.quadratic import DEFINITE


def is_convex(Q: Sparse, fixed: Mask | None = None) -> bool:
    """Whether the symmetric matrix is positive semidefinite, up to round-off, in the columns that are not `fixed`."""
    if fixed is not None and fixed.any():
        free = np.flatnonzero(~fixed)
        Q = Q[free][:, free]
    rows, columns, values = entries(Q)
    if np.array_equal(rows, columns):
        return bool((values >= 0).all())
    diagonal, coupled = Q.diagonal(), np.unique(rows[(rows != columns) & (values != 0)])
    if np.any(diagonal < 0) or np.any(diagonal[coupled] == 0):
        return False
    # With ones on the diagonal, the verdict does not depend on the variables' units.
    units = 1 / np.sqrt(diagonal[coupled])
    block = Q[coupled][:, coupled].toarray() * units * units[:, None]
    return bool(np.linalg.eigvalsh(block).min(initial=0.0) >= -CONVEXITY)


def is_positive_definite(Q: Sparse) -> bool:
    """Whether the symmetric matrix is positive definite by a safe margin."""
    diagonal = Q.diagonal()
    if not (diagonal > 0).all():
        return False
    units = 1 / np.sqrt(diagonal)
    try:
        np.linalg.cholesky(Q.toarray() * units * units[:, None] - DEFINITE * np.eye(len(units)))
    except np.linalg.LinAlgError:
        return False
    return True


def blocks_of(Q: Sparse) -> list[Indices]:
    """The groups of variables that are multiplied only among themselves."""
    labels = connected_components(Q, directed=False)[1]
    used = np.flatnonzero(np.diff(Q.indptr))
    used = used[np.argsort(labels[used], kind="stable")]
    return np.split(used, np.flatnonzero(np.diff(labels[used])) + 1) if len(used) else []


def non_convex_columns(Q: Sparse) -> list[int]:
    """The variables of the blocks of products that are not convex. A global optimum needs bounds on them."""
    return [column for block in blocks_of(Q) if not is_convex(Q[block][:, block]) for column in block.tolist()]
