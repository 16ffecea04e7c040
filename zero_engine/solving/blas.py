"""BLAS on one thread during a solve, so that answers do not depend on the number of cores."""

from __future__ import annotations

from functools import partial

import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the controller below finds it)
from threadpoolctl import ThreadpoolController

from zero_engine.runs.threads import SharedSetting

single_threaded_blas = SharedSetting(partial(ThreadpoolController().limit, limits=1, user_api="blas"))
"""Small rank-one updates are slower in threads, and their round-off would depend on the number of cores."""
