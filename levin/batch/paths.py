"""The recommended paths of many series at once. Each array has a row for each entry, and a column for each series."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import fmpq

from levin.arithmetic import Array, Hardware, Scalar
from levin.arithmetic.balls import Ball
from levin.methods.base import Method, recipe_of
from levin.schemes.base import RatioScheme, Scheme
from levin.schemes.blind import BLIND
from levin.schemes.coefficients import Path
from levin.schemes.rows import Rows
from levin.series import definition_of
from levin.stopping import ROUNDOFF_OF_FLOAT64, same_terms
from levin.table.tableau import Tableau

# Any series whose terms have no zero and no two alike shows the path. The coefficients get digits to spare.
_ANY_SERIES, _DIGITS = "1/(n+2)^2", 40


class _SideBySide(Hardware):
    """Each element of an array is a row of floats, one for each series. A series that fails just fills with NaN."""

    def scalar(self, value: Ball) -> Scalar:
        return int(value.p) / int(value.q) if type(value) is fmpq else super().array([value])[0]

    def array(self, values: Iterable[Ball]) -> Array:
        return super().array(values)[:, None]

    def integers(self, values: Iterable[int]) -> Array:
        return super().integers(values)[:, None]

    def is_finite(self, value: Scalar) -> bool:
        return True

    def scale(self, values: Array) -> None:
        return None


class Layout(NamedTuple):
    """The entries of a method's path. With fixed coefficients, `matrix` has the λ of each as a row."""

    path: Path
    matrix: Array | None
    has_gaps: bool = False  # whether a setting leaves a row without an ω


@lru_cache(maxsize=64)
def layout(method: Method, terms: int) -> Layout:
    tableau = Tableau.of(definition_of(_ANY_SERIES), method, terms, _DIGITS)
    scheme, path = tableau.scheme, [(cell.n, cell.k) for cell in tableau.path()]
    with tableau.arithmetic.active():
        if not (isinstance(scheme, RatioScheme) and scheme.is_fixed):
            return Layout(path, None)
        matrix = np.zeros((len(path), len(scheme.rows)), complex)
        for row, (n, k) in zip(matrix, path):
            values = scheme.coefficients(n, k)
            row[n : n + len(values)] = values / abs(values).max()
        has_gaps = bool(scheme.gaps)
    is_real = not (abs(matrix.imag) > ROUNDOFF_OF_FLOAT64**2).any()
    return Layout(path, matrix.real.copy() if is_real else matrix, has_gaps)


def accumulated(function: np.ufunc, rows: Array) -> Array:
    """`function.accumulate` in place. Row by row is several times as fast as numpy's own way down each column."""
    for before, row in pairwise(rows):
        function(before, row, out=row)
    return rows


def paths(a: Array, method: Method) -> tuple[Array, Array]:
    """The values and their round-off. It raises `ReadsTerms` for a method that needs each series on its own."""
    rows = Rows.of(BLIND, _SideBySide("float64"), len(a))
    rows.terms.a, rows.terms.s = a, accumulated(np.add, a.copy())
    scheme, (path, matrix, _) = recipe_of(method).scheme(rows), layout(method, len(a))
    if matrix is not None and len(scheme.rows):
        return _by_matrix(scheme.rows, matrix)
    values = np.array([_highest_finite(scheme, n, k) for n, k in path if scheme.has(n, k)]).reshape(-1, a.shape[1])
    return values, abs(values) * ROUNDOFF_OF_FLOAT64


def _highest_finite(scheme: Scheme, n: int, k: int) -> Array:
    value: Array = scheme.guarded_value(n, k)
    for order in range(k - 1, -1, -1):
        if (is_finite := np.isfinite(value)).all():
            break
        value = np.where(is_finite, value, scheme.guarded_value(*same_terms(scheme, n, k, order)))
    return value


def _by_matrix(rows: Rows, matrix: Array) -> tuple[Array, Array]:
    """The steps work in place where they can, as fresh memory costs as much as the arithmetic."""
    inverse, sizes = 1 / rows.omega, abs(matrix)
    usable = np.isfinite(inverse)
    if not (is_whole := usable.all()):  # one infinity would spoil every order of its series
        inverse[~usable] = 0
    parts, factors = rows.sums * inverse, matrix @ inverse
    np.reciprocal(factors, out=factors)
    values = matrix @ parts
    values *= factors
    if not is_whole:
        values = np.where(sizes @ ~usable > 0, np.nan, values)
    largest = accumulated(np.maximum, np.abs(rows.sums, out=parts.real))
    largest *= moduli(inverse)
    roundoff = (sizes * ROUNDOFF_OF_FLOAT64) @ largest
    roundoff *= moduli(factors)
    return values, roundoff


def moduli(x: Array) -> Array:
    """`abs`, which may overwrite x."""
    return abs(x) if np.iscomplexobj(x) else np.abs(x, out=x)
