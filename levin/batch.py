"""Many short series at once, in float64."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from levin.arithmetic import Array
from levin.errors import InputError
from levin.methods.base import LevinTypeMethod, Method, as_method, recipe_of
from levin.methods.j_family import Levin, has_fixed_coefficients
from levin.methods.remainders import from_terms, terms_ahead
from levin.series import Series, definition_of
from levin.table import tabulate
from levin.table.tableau import Tableau

# Numbers in one chunk: its work arrays then stay in the processor's cache.
_CHUNK = 16_000
# In float64 no higher order helps, so longer rows are transformed at their start and summed plainly beside that.
_MAX_ROWS = 64
_EPSILON = 2.0**-53
_DEFAULT = Levin("u")


@dataclass(frozen=True)
class Batch:
    """A value and an estimate of its error for each series. The error is an estimate, not a bound."""

    value: Array
    error: Array


def accelerate_many(array: Any, method: Method | str = _DEFAULT) -> Batch:
    """Transform the series whose real or complex terms lie along the last axis, each at its own best order.

    A row with a NaN or an infinity gives NaN. Zero terms are left out. Levin-type methods with the t, u, v or t~
    variant run as matrix products, and others row by row.

    >>> n = np.arange(1, 21)
    >>> accelerate_many([(-1.0) ** n / n, 0.5**n]).value.round(12)
    array([-0.69314718,  1.        ])
    """
    method = as_method(method)
    try:
        terms = np.asarray(array)
    except ValueError:
        raise InputError("The series must all have the same number of terms.") from None
    if terms.dtype.kind not in "iufc" or not terms.ndim or not terms.shape[-1]:
        raise InputError("accelerate_many takes an array of real or complex numbers, with terms on its last axis.")
    rows = terms.reshape(-1, terms.shape[-1])
    value, error = np.empty(len(rows), complex if terms.dtype.kind == "c" else float), np.empty(len(rows))
    step = max(1, _CHUNK // rows.shape[1])
    with np.errstate(all="ignore"):
        for start in range(0, len(rows), step):
            chunk = slice(start, start + step)
            value[chunk], error[chunk] = _chunk(np.array(rows[chunk].T, value.dtype, order="C"), method)
    return Batch(value.reshape(terms.shape[:-1]), error.reshape(terms.shape[:-1]))


def _chunk(a: Array, method: Method) -> tuple[Array, Array]:
    """`a` holds one series in each column."""
    if a.all():
        return _without_zeros(a, method)
    value, error = a.sum(0), abs(a).sum(0) * _EPSILON
    counts = np.count_nonzero(a, 0)
    counts[~a[-3:].any(0)] = 0  # the series has ended, so its sum is the plain one
    packed = np.take_along_axis(a, np.argsort(a == 0, 0, kind="stable"), 0)
    for count in np.unique(counts[counts > 0]):
        value[counts == count], error[counts == count] = _without_zeros(packed[:count, counts == count], method)
    bad = ~np.isfinite(value)
    value[bad] = error[bad] = np.nan
    return value, error


def _without_zeros(a: Array, method: Method) -> tuple[Array, Array]:
    total, head = a.sum(0), a[:_MAX_ROWS]
    if has_fixed_coefficients(method) and isinstance(method, LevinTypeMethod):
        values, roundoff = _by_matrix(head, method)
    else:
        values, roundoff = _row_by_row(head, method)
    value, error = _best_order(values, roundoff) if len(values) > 1 else (total.copy(), np.full(len(total), np.inf))
    failed = ~np.isfinite(error)
    if len(a) > _MAX_ROWS:
        ratio = abs(a[-1] / a[-2])
        tail = abs(a[-1]) * len(a) + abs(a).sum(0) * _EPSILON
        better = (ratio < 1 - 4 / len(a)) & ~(error < tail)
        value[better], error[better], failed[better] = total[better], tail[better], False
    value[failed], error[failed] = total[failed], np.inf
    bad = ~np.isfinite(total)
    value[bad] = error[bad] = np.nan
    return value, error


def _best_order(values: Array, roundoff: Array) -> tuple[Array, Array]:
    """The order at which the steps to its two neighbours and the round-off are least."""
    steps = abs(values[1:] - values[:-1])
    errors = steps + roundoff[1:]
    errors[:-1] += steps[1:]
    errors[-1] += steps[-2] / 8 if len(steps) > 1 else steps[-1]
    best, columns = np.fmin(errors, np.inf, out=errors).argmin(0), np.arange(values.shape[1])
    return values[best + 1, columns], errors[best, columns]


@lru_cache(maxsize=64)
def _coefficients(method: LevinTypeMethod, rows: int) -> tuple[Array, Array, Array]:
    """λ of each entry of the path as a matrix, its absolute values, and the n + β of the u variant."""
    tableau = Tableau.of(definition_of("1"), replace(method, omega="1"), rows, 40)
    matrix = np.zeros((rows, rows), complex)
    with tableau.arithmetic.active():
        for row, cell in zip(matrix, tableau.path()):
            values = tableau.scheme.polynomial(cell.n, cell.k)
            assert values is not None
            row[cell.n : cell.n + len(values)] = values / abs(values).max()
        shifted = np.arange(rows)[:, None] + complex(tableau.rows.constant(recipe_of(method).u_shift))
    return np.real_if_close(matrix, 1e-300).copy(), abs(matrix), np.real_if_close(shifted, 1e-300).copy()


def _by_matrix(a: Array, method: LevinTypeMethod) -> tuple[Array, Array]:
    rows = len(a) - terms_ahead(method.omega)
    if rows < 2:
        return a[:1], a[:1]
    matrix, sizes, shifted = _coefficients(method, rows)
    inverse = 1 / from_terms(method.omega, lambda shift: a[shift : shift + rows], shifted)
    sums = np.tri(rows) @ a[:rows]
    usable = np.isfinite(inverse)
    if not (whole := usable.all()):  # one infinity would spoil every order of its series
        inverse[~usable] = 0
    denominators = 1 / (matrix @ inverse)
    sums *= inverse
    values = matrix @ sums
    values *= denominators
    if not whole:
        values[~np.logical_and.accumulate(usable)] = np.nan
    return values, (sizes * _EPSILON) @ abs(sums) * abs(denominators)


def _row_by_row(a: Array, method: Method) -> tuple[Array, Array]:
    values, roundoff = np.full(a.shape, np.nan, a.dtype), np.zeros(a.shape)
    longest = 0
    for i in np.flatnonzero(np.isfinite(a).all(0)):
        path = tabulate(Series.from_terms(a[:, i]), method, terms=len(a), precision="float64").path()
        longest = max(longest, len(path))
        values[: len(path), i] = [entry.value if np.iscomplexobj(a) else entry.value.real for entry in path]
        roundoff[: len(path), i] = np.nan_to_num([entry.roundoff for entry in path])
    return values[:longest], roundoff[:longest]
