"""The recommended paths of many series at once. Each array has a row for each entry, and a column for each series."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from levin.arithmetic import Array
from levin.batch.columns import Columns, accumulated
from levin.batch.orders import best_orders
from levin.methods.base import Method, recipe_of
from levin.methods.devices import unwrapped
from levin.methods.orders import PowerLaw
from levin.schemes.base import RatioScheme, Scheme
from levin.schemes.coefficients import Path
from levin.schemes.rows import Rows
from levin.series import definition_of
from levin.stopping import ROUNDOFF_OF_FLOAT64, same_terms
from levin.table.tableau import Tableau

# Any series whose terms have no zero and no two alike shows the path. The coefficients get digits to spare.
_ANY_SERIES, _DIGITS = "1/(n+2)^2", 40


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


def paths(a: Array, method: Method) -> tuple[Array, Array]:
    """The values and their round-off. It raises `ReadsTerms` for a method that needs each series on its own."""
    inner, (path, matrix, _) = unwrapped(method), layout(method, len(a))
    finds_order = isinstance(inner, PowerLaw) and inner.order is None
    scheme = recipe_of(method.with_settings(order=1) if finds_order else method).scheme(Columns.of_terms(a))
    if matrix is not None and len(scheme.rows):
        return _by_matrix(_with_found_orders(scheme.rows, inner) if finds_order else scheme.rows, matrix)
    values = np.array([_highest_finite(scheme, n, k) for n, k in path if scheme.has(n, k)]).reshape(-1, a.shape[1])
    return values, abs(values) * ROUNDOFF_OF_FLOAT64


def _with_found_orders(rows: Rows, method: Any) -> Rows:
    """The coefficients of `PowerLaw` are those of any order, and at the order 1 its ω is the step h."""
    index = np.array(rows.index)
    parts = np.add.reduceat(rows.terms.a[: index[-1] + 1], index[:-1] + 1) if len(index) > 1 else rows.sums[:0]
    orders = best_orders(rows.omega[:, 0], parts, rows.constant(method.increment).real)
    return replace(rows, omega=np.exp(np.log(rows.omega) * orders))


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
