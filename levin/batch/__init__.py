"""Many short series at once, in float64."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from levin.arithmetic import Array
from levin.batch.columns import accumulated
from levin.batch.paths import layout, moduli, paths
from levin.errors import InputError
from levin.methods.base import Method, as_method
from levin.methods.j_family import Levin
from levin.schemes.blind import ReadsTerms
from levin.series import definition_of
from levin.stopping import LEAST_VALUES, ROUNDOFF_OF_FLOAT64, WITHIN, estimate, stop
from levin.table.tableau import Tableau
from levin.zero_terms import Plateaus, has_ended, has_zeros, leaves_out_zeros, zeros_of

# Numbers in one chunk, so that its work arrays stay in the processor's cache. A recursion has more of them.
_CHUNK, _CHUNK_OF_RECURSION = 100_000, 25_000
# In float64 no higher order helps, so longer rows are transformed at their start and summed plainly beside that.
_MAX_ROWS = 64
_DEFAULT = Levin("u")


@dataclass(frozen=True)
class Batch:
    """A value and an estimate of its error for each series. The error is an estimate, not a bound."""

    value: Array
    error: Array


def accelerate_many(array: Any, method: Method | str = _DEFAULT) -> Batch:
    """Transform the series whose real or complex terms lie along the last axis, each until the stopping rule ends it.

    A row with a NaN or an infinity gives NaN. Zero terms are left out. Too few terms give their plain sum, with an
    infinite error.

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
    by_matrix = len(rows) > 1 and layout(method, min(_MAX_ROWS, rows.shape[1])).matrix is not None
    step = max(1, (_CHUNK if by_matrix else _CHUNK_OF_RECURSION) // rows.shape[1])
    with np.errstate(all="ignore"):
        for start in range(0, len(rows), step):
            chunk = slice(start, start + step)
            value[chunk], error[chunk] = _chunk(np.array(rows[chunk].T, value.dtype, order="C"), method)
    return Batch(value.reshape(terms.shape[:-1]), error.reshape(terms.shape[:-1]))


def _chunk(a: Array, method: Method) -> tuple[Array, Array]:
    """`a` holds one series in each column."""
    if not has_zeros(a):
        return _transformed(a, method)
    value, error, goes_on = a.sum(0), abs(a).sum(0) * ROUNDOFF_OF_FLOAT64, ~has_ended(a)
    keeps_zeros = not leaves_out_zeros(method)
    a, counts = (a, np.full(len(value), len(a))) if keeps_zeros else _gathered(a)
    for count in np.unique(counts[goes_on]):
        these = goes_on & (counts == count)
        value[these], error[these] = _transformed(a[:count, these], method, may_stick=keeps_zeros)
    bad = ~np.isfinite(value)
    value[bad] = error[bad] = np.nan
    return value, error


def _gathered(a: Array) -> tuple[Array, Array]:
    """The terms that are no zeros first, each with the zeros before it added, and their number."""
    is_zero = zeros_of(a)
    for (before, row), marks in zip(pairwise(a), is_zero):
        np.add(row, before, out=row, where=marks)
    return np.take_along_axis(a, np.argsort(is_zero, 0, kind="stable"), 0), np.count_nonzero(~is_zero, 0)


def _transformed(a: Array, method: Method, *, may_stick: bool = False) -> tuple[Array, Array]:
    total, head = a.sum(0), a[:_MAX_ROWS]
    try:
        value, error = _stopped(*paths(head, method), Plateaus.of(head) if may_stick else None)
    except ReadsTerms:
        value, error = _one_by_one(head, method)
    value, failed = value.astype(complex) if np.iscomplexobj(a) else value.real, ~np.isfinite(error)
    if len(a) > _MAX_ROWS:
        ratio = abs(a[-1] / a[-2])
        tail = abs(a[-1]) * len(a) + abs(a).sum(0) * ROUNDOFF_OF_FLOAT64
        better = (ratio < 1 - 4 / len(a)) & ~(error < tail)
        value[better], error[better], failed[better] = total[better], tail[better], False
    value[failed], error[failed] = total[failed], np.inf
    bad = ~np.isfinite(total)
    value[bad] = error[bad] = np.nan
    return value, error


def _stopped(values: Array, roundoff: Array, plateaus: Plateaus | None) -> tuple[Array, Array]:
    """The stopping rule, down all the columns at once."""
    columns, first = np.arange(values.shape[1]), LEAST_VALUES - 1
    if len(values) < LEAST_VALUES:
        return np.zeros(len(columns), values.dtype), np.full(len(columns), np.inf)
    steps = moduli(values[1:] - values[:-1])
    least = estimate(steps[1:], steps[:-1], roundoff[first:])
    if plateaus:
        least += [plateaus.least_error(row) for row in values[first:]]
    least[0, np.isnan(least[0])] = np.inf
    accumulated(np.fmin, least)
    floor = np.minimum(roundoff[first:-1], roundoff[first - 1 : -2], out=steps[:-2])
    floor *= WITHIN
    has_stopped = accumulated(np.logical_or, least[:-1] <= floor)
    error = least.take((len(floor) - _count(has_stopped)) * len(columns) + columns)
    return values.take((first + _count(least > error)) * len(columns) + columns), error


def _count(marks: Array) -> Array:
    """The marks in each column, of which there are too few to need more than a byte."""
    counts: Array = marks.view(np.uint8).sum(0, np.uint8).astype(int)
    return counts


def _one_by_one(a: Array, method: Method) -> tuple[Array, Array]:
    value, error = np.zeros(a.shape[1], complex), np.full(a.shape[1], np.inf)
    for i in np.flatnonzero(np.isfinite(a).all(0)):
        tableau = Tableau.of(definition_of(a[:, i]), method, len(a), "float64")
        with tableau.arithmetic.active():
            found = stop(tableau)
        value[i], error[i] = found.value, np.inf if found.error is None else found.error
    return value, error
