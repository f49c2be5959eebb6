"""The recommended paths of many series at once. Each array has a row for each entry, and a column for each series."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from levin.arithmetic import FLOAT64, Array
from levin.arithmetic.arrays import moduli
from levin.batch.columns import Columns
from levin.errors import MAX_TERMS
from levin.methods.base import Method
from levin.schemes.base import RatioScheme
from levin.schemes.coefficients import Path
from levin.schemes.rows import Rows
from levin.series import definition_of
from levin.stopping import FIRST_VALUES, Stopped, Values, stop
from levin.stopping.paths import values_along
from levin.table.tableau import Tableau

# Coefficients that come from an elimination lose over a digit with each order. With so many to spare, an imaginary part
# below the square of float64's precision is none.
DIGITS, _NO_IMAGINARY_PART = 120, 1e-30


class Layout(NamedTuple):
    """The entries of a method's path, and the terms that they take. `matrix` has fixed λ, a row for each entry."""

    path: Path
    terms_used: Array
    matrix: Array | None

    @classmethod
    def of(cls, tableau: Tableau, most: int = FIRST_VALUES) -> "Layout":
        with tableau.arithmetic.active():
            scheme = tableau.scheme
            path = tableau.recommended(FIRST_VALUES if scheme.is_fixed else most)
            terms_used = np.array([scheme.terms_used(n, k) for n, k in path], int)
            if not (isinstance(scheme, RatioScheme) and scheme.is_fixed):
                return cls(path, terms_used, None)
            matrix = np.zeros((len(path), max(n + scheme.span(k) for n, k in path) + 1), complex)
            for row, (n, k) in zip(matrix, path):
                values = scheme.coefficients(n, k)
                row[n : n + len(values)] = values / abs(values).max()
        return cls(path, terms_used, matrix if (abs(matrix.imag) > _NO_IMAGINARY_PART).any() else matrix.real.copy())


def any_table(method: Method, terms: int, zeros: tuple[int, ...] = ()) -> Tableau:
    """Any list of terms with no two alike shows the path. Zero terms can make it start again."""
    values = np.where(np.isin(np.arange(terms), zeros), 0, np.arange(2.0, terms + 2) ** -2)
    return Tableau.of(definition_of(values), method, terms, DIGITS)


@lru_cache(maxsize=64)
def layout(method: Method, terms: int, most: int, zeros: tuple[int, ...]) -> Layout:
    """For so many terms, and `most` entries. Of a long series it takes only as many as these need."""
    count = min(terms, 2 * most)
    while True:
        found = Layout.of(any_table(method, count, zeros), most)
        if len(found.path) >= (most if found.matrix is None else FIRST_VALUES) or count >= min(terms, MAX_TERMS):
            return found
        count = min(terms, MAX_TERMS, 4 * count)


def stop_many(a: Array, method: Method) -> Stopped:
    """The rule on each column of terms. It raises `ReadsTerms` for a method that needs each series on its own."""
    return stop(a, partial(_follow, method), FLOAT64.roundoff, keeps_zeros=not method.leaves_out_zeros)


def _follow(method: Method, a: Array, most: int) -> Values:
    zeros = () if method.leaves_out_zeros else tuple(np.flatnonzero(~a.any(1)).tolist())
    path, terms_used, matrix = layout(method, len(a), most, zeros)
    rows = Columns.of_terms(a[: terms_used.max(initial=1)] if len(path) >= FIRST_VALUES else a)
    scheme = method.scheme(rows)
    if matrix is None:
        return values_along(path, scheme, lambda: method.scheme(replace(rows, is_perturbed=True)))
    return Values(*_by_matrix(scheme.rows.window(0, matrix.shape[1]), matrix), terms_used)


def _by_matrix(rows: Rows, matrix: Array) -> tuple[Array, Array]:
    """The values and their round-off. The steps reuse their arrays, so that few have to stay in the cache."""
    inverse, sizes = 1 / rows.omega, abs(matrix)
    usable = np.isfinite(inverse)
    if not (is_whole := usable.all()):  # one infinity would spoil every order of its series
        inverse[~usable] = 0
    parts, denominators = rows.sums * inverse, matrix @ inverse
    values = matrix @ parts
    values /= denominators
    roundoff = sizes @ np.multiply(rows.roundoff, moduli(inverse), out=None if np.iscomplexobj(parts) else parts)
    roundoff /= moduli(denominators)
    if not is_whole:
        values[sizes @ ~usable > 0] = np.nan
        plain = np.count_nonzero(matrix, 1) == 1  # a partial sum needs no ω
        values[plain], roundoff[plain] = (part[sizes[plain].argmax(1)] for part in (rows.sums, rows.roundoff))
    return values, roundoff
