"""The kernels of a dense dual simplex method, and a bound that does not rely on it.

    minimise  cost·z   subject to   rows·z <= limits,   Σ_s z[j, s] = 1 for each item j,   z >= 0,

where z is 0 on every option that is not allowed. Option s of item j is the variable ``j·width + s``, and the slack of
row r is the variable ``items·width + r``. Pivots gather round-off and are never refactored. They only suggest prices
y >= 0 for the rows, from which `proved_bound` computes ``Σ_j min_s (cost + y·rows)[j, s] - y·limits`` on the data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.compiled import kernel, subroutine

HEIGHT, WIDTH, STORED, RAY = range(4)
"""The entries of `Tableau.sizes`: its rows and columns in use, the `Rows` in use, and a row that cannot be met."""


class Rows(NamedTuple):
    """A stack of sparse rows, which the nodes on one path of a tree share."""

    starts: Indices
    options: Indices
    values: Vector
    limits: Vector


class Tableau(NamedTuple):
    """``basic[r] = cells[r, 0] - Σ_c cells[r, c]·nonbasic[c]``, for r and c from 1. Row 0 is minus the cost.

    `idle` counts how often a row's slack was found positive. `allowed` has a row for each item.
    """

    cells: Vector
    basic: Indices
    nonbasic: Indices
    idle: Indices
    sizes: Indices
    allowed: Mask


@subroutine
def _is_forbidden(allowed: Mask, variable: int) -> bool:
    width = allowed.shape[1]
    return variable < allowed.size and not allowed[variable // width, variable % width]


@subroutine
def _subtract(target: Vector, factor: float, source: Vector, width: int) -> None:
    for column in range(width):
        target[column] -= factor * source[column]


@subroutine
def _remove_column(cells: Vector, nonbasic: Indices, sizes: Indices, column: int) -> None:
    last = sizes[WIDTH] = sizes[WIDTH] - 1
    nonbasic[column] = nonbasic[last]
    for row in range(sizes[HEIGHT]):
        cells[row, column] = cells[row, last]


@kernel
def shrink(tableau: Tableau, patience: int, zero: float) -> None:
    """Remove forbidden options, items that have one option left, and rows that were idle more than `patience` times."""
    cells, basic, nonbasic, idle, sizes, allowed = tableau
    for row in range(sizes[HEIGHT] - 1, 0, -1):
        variable, needless = basic[row], True
        if variable >= allowed.size:
            needless = idle[row] > patience
        elif _is_forbidden(allowed, variable):
            for column in range(sizes[WIDTH]):
                if abs(cells[row, column]) > zero:
                    needless = False
                    break
        else:
            item, own = divmod(variable, allowed.shape[1])
            for option in range(allowed.shape[1]):
                needless &= option == own or not allowed[item, option]
        if needless:
            last = sizes[HEIGHT] = sizes[HEIGHT] - 1
            basic[row], idle[row] = basic[last], idle[last]
            for column in range(sizes[WIDTH]):
                cells[row, column] = cells[last, column]
    for column in range(sizes[WIDTH] - 1, 0, -1):
        if _is_forbidden(allowed, nonbasic[column]):
            _remove_column(cells, nonbasic, sizes, column)


@subroutine
def _leaving_row(cells: Vector, basic: Indices, sizes: Indices, allowed: Mask, zero: float) -> int:
    """The steepest of the rows whose variable is negative, or positive and forbidden. 0 if there is none."""
    chosen, steepest = 0, 0.0
    for row in range(1, sizes[HEIGHT]):
        value = cells[row, 0]
        if value < -zero or (value > zero and _is_forbidden(allowed, basic[row])):
            length = zero
            for column in range(1, sizes[WIDTH]):
                length += cells[row, column] ** 2
            if value**2 > steepest * length:
                chosen, steepest = row, value**2 / length
    return chosen


@subroutine
def _entering_column(cells: Vector, row: int, width: int, zero: float) -> int:
    """Harris's ratio test: the largest pivot among the nearly least ratios. 0 if the row cannot be met."""
    sign, ratio = -1.0 if cells[row, 0] < 0 else 1.0, np.inf
    for column in range(1, width):
        pivot = sign * cells[row, column]
        if pivot > zero and cells[0, column] + zero < ratio * pivot:
            ratio = (cells[0, column] + zero) / pivot
    chosen, largest = 0, zero
    for column in range(1, width):
        pivot = sign * cells[row, column]
        if pivot > largest and cells[0, column] <= ratio * pivot:
            chosen, largest = column, pivot
    return chosen


@kernel
def dual_simplex(tableau: Tableau, cutoff: float, steps: int, zero: float) -> bool:
    """Pivot until the point is feasible, its cost exceeds the cutoff or a row cannot be met. False if steps ran out."""
    cells, basic, nonbasic, idle, sizes, allowed = tableau
    sizes[RAY] = 0
    for _ in range(steps):
        row, width = _leaving_row(cells, basic, sizes, allowed, zero), sizes[WIDTH]
        if not row or -cells[0, 0] > cutoff:
            return True
        column = _entering_column(cells, row, width, zero)
        if not column:
            sizes[RAY] = row
            return True
        source, inverse = cells[row], 1 / cells[row, column]
        source[column] = 1.0
        for other in range(width):
            source[other] *= inverse
        for other in range(sizes[HEIGHT]):
            if other != row:
                factor, cells[other, column] = cells[other, column], 0.0
                if abs(factor) > zero**2:
                    _subtract(cells[other], factor, source, width)
        for other in range(1, width):
            if cells[0, other] < 0:
                cells[0, other] = 0.0
        basic[row], nonbasic[column], idle[row] = nonbasic[column], basic[row], 0
        if _is_forbidden(allowed, nonbasic[column]):
            _remove_column(cells, nonbasic, sizes, column)
    return False


@kernel
def read_point(tableau: Tableau, z: Vector, places: Indices, zero: float) -> bool:
    """Fill in the flat point z, and each allowed option's row, or minus its column. True if z is integral."""
    cells, basic, nonbasic, idle, sizes, allowed = tableau
    width, integral = allowed.shape[1], True
    for variable in range(allowed.size):
        z[variable], places[variable] = allowed[variable // width, variable % width], 0
    for column in range(1, sizes[WIDTH]):
        if nonbasic[column] < allowed.size:
            z[nonbasic[column]], places[nonbasic[column]] = 0.0, -column
    for row in range(1, sizes[HEIGHT]):
        variable, value = basic[row], cells[row, 0]
        if variable >= allowed.size:
            idle[row] += value > zero
        elif not _is_forbidden(allowed, variable):
            z[variable], places[variable] = value, row
            integral &= not zero < value < 1 - zero
    return integral


@kernel
def append_rows(tableau: Tableau, rows: Rows, stored: int, z: Vector, places: Indices) -> None:
    """Take in the rows up to `stored`, as far as there is room. `z` and `places` are those of `read_point`."""
    cells, basic, _, idle, sizes, _ = tableau
    while sizes[STORED] < stored and sizes[HEIGHT] < len(cells):
        new, target = sizes[STORED], cells[sizes[HEIGHT]]
        for column in range(sizes[WIDTH]):
            target[column] = 0.0
        target[0] = rows.limits[new]
        for entry in range(rows.starts[new], rows.starts[new + 1]):
            option, value = rows.options[entry], rows.values[entry]
            if places[option] > 0:
                _subtract(target, value, cells[places[option]], sizes[WIDTH])
            elif places[option] < 0:
                target[-places[option]] += value
            else:
                target[0] -= value * z[option]
        basic[sizes[HEIGHT]], idle[sizes[HEIGHT]] = len(z) + new, 0
        sizes[HEIGHT] += 1
        sizes[STORED] += 1


@subroutine
def _charge(rows: Rows, row: int, price: float, reduced: Vector) -> tuple[float, float]:
    """Add a row at a price to the costs. Returns the price of its limit, and the size of all terms."""
    size = abs(rows.limits[row])
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        reduced[rows.options[entry]] += price * rows.values[entry]
        size += abs(rows.values[entry])
    return price * rows.limits[row], price * size


@kernel
def proved_bound(tableau: Tableau, rows: Rows, cost: Vector, cutoff: float, reduced: Vector, epsilon: float) -> float:
    """A lower bound on the flat cost, less all round-off. An option adds at least its entry of `reduced` to it.

    The prices are moved along a row that cannot be met, until they seem to show twice what the cutoff needs.
    """
    cells, basic, nonbasic, _, sizes, allowed = tableau
    (items, width), ray = allowed.shape, sizes[RAY]
    bound, size = 0.0, 0.0
    for variable in range(len(cost)):
        reduced[variable] = cost[variable]
        size += abs(cost[variable]) * allowed[variable // width, variable % width]
    step = -2 * (abs(cutoff + cells[0, 0]) + 1) / cells[ray, 0] if ray else 0.0
    for column in range(sizes[WIDTH]):
        variable = nonbasic[column] if column else basic[ray]
        price = cells[0, column] + step * cells[ray, column] if column else step
        if variable >= len(cost) and price > 0:
            limit, terms = _charge(rows, variable - len(cost), price, reduced)
            bound, size = bound - limit, size + terms
    for item in range(items):
        least = np.inf
        for option in range(width):
            if allowed[item, option] and reduced[item * width + option] < least:
                least = reduced[item * width + option]
        for option in range(width):
            reduced[item * width + option] -= least
        bound += least
    return bound - 2 * epsilon * (sizes[WIDTH] + items) * size


@kernel
def forbid_dearer(allowed: Mask, reduced: Vector, room: float) -> bool:
    """Forbid the options whose reduced cost exceeds the room. True if there was one."""
    width, changed = allowed.shape[1], False
    for item in range(len(allowed)):
        for option in range(width):
            if allowed[item, option] and reduced[item * width + option] > room:
                allowed[item, option], changed = False, True
    return changed
