"""The stopping rule. It sees only the terms, and is the same in rankings, sweeps, batches and exported code."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from levin.arithmetic import Scalar
from levin.schemes.base import Scheme
from levin.schemes.rows import Rows
from levin.series.definition import Definition
from levin.series.derived import Gathered
from levin.table.tableau import Tableau
from levin.zero_terms import Plateaus, has_ended, has_zeros, leaves_out_zeros, zeros_of

# One step can be small by luck. A larger share of the step before costs digits, and a smaller one misses more errors.
SHARE_OF_STEP_BEFORE = 0.25
# A partial sum is off by a few roundings of the largest so far: those of its terms, of their sum and of the method.
ROUNDINGS = 8
ROUNDOFF_OF_FLOAT64 = ROUNDINGS * 2.0**-53
# Round-off grows with the order. Once the least estimate is within this factor of it, no later one is much less. A
# tighter factor would wait for two values to agree to the last bit, which can take dozens of terms.
WITHIN = 1.5
# Two steps take three values.
LEAST_VALUES = 3
RULE = (
    "Each new term gives a new value. Its error is estimated as its step from the value before, plus a quarter of the "
    "step before that, plus round-off. The value with the least estimate is kept. The rule stops when that estimate is "
    f"within {WITHIN} times the round-off of the last two values, or when the terms run out."
)


def estimate(step: Any, step_before: Any, roundoff: Any) -> Any:
    total = SHARE_OF_STEP_BEFORE * step_before
    total += step  # in place, for a batch
    total += roundoff
    return total


def same_terms(scheme: Scheme, n: int, k: int, order: int) -> tuple[int, int]:
    """The entry of a lower order that ends on the same row. A nonlinear method takes the highest that is finite."""
    return n + scheme.span(k) - scheme.span(order), order


class Stopped(NamedTuple):
    """`error` is None if the terms give no estimate. Then `value` is their plain sum."""

    value: Scalar
    error: Scalar | None
    terms_used: int


def gathers_terms(tableau: Tableau) -> bool:
    """Whether the rule follows another table, without the zero terms. Results at uneven x keep their places."""
    terms = tableau.rows.terms
    return terms.series.source.steps is None and leaves_out_zeros(tableau.method) and has_zeros(terms.a)


def stop(tableau: Tableau) -> Stopped:
    """Follow the rule along the recommended path. Call it inside `arithmetic.active()`."""
    terms, arithmetic = tableau.rows.terms, tableau.arithmetic
    if not terms.count or not arithmetic.finite(terms.a).all():
        return Stopped(arithmetic.nan, None, terms.count)
    if terms.a[-1] == 0 and has_ended(terms.a):
        return Stopped(terms.s[-1], abs(terms.a).sum() * ROUNDINGS * arithmetic.epsilon, terms.count)
    plain = Stopped(terms.s[-1], None, terms.count)
    if not gathers_terms(tableau):
        return _followed(tableau, Plateaus.of(terms.a) if has_zeros(terms.a) else None) or plain
    kept = np.flatnonzero(~zeros_of(terms.a)).tolist()
    series = Definition(Gathered(terms.series.source, kept))
    found = _followed(Tableau(tableau.method, Rows.of(series, arithmetic, len(kept))))
    return found._replace(terms_used=kept[found.terms_used - 1] + 1) if found else plain


def _followed(tableau: Tableau, plateaus: Plateaus | None = None) -> Stopped | None:
    best: Stopped | None = None
    last = step_before = last_roundoff = tableau.arithmetic.nan
    used = 0
    for value, roundoff, needed in _values(tableau):
        step, used = abs(value - last), max(used, needed)
        error = estimate(step, step_before, roundoff) + (plateaus.least_error(value) if plateaus else 0)
        if tableau.arithmetic.is_finite(error) and (best is None or error < best.error):
            best = Stopped(value, error, used)
        if best and best.error <= WITHIN * roundoff and best.error <= WITHIN * last_roundoff:
            break
        last, step_before, last_roundoff = value, step, roundoff
    return best and best._replace(terms_used=used)


def _values(tableau: Tableau) -> Iterator[tuple[Scalar, Scalar, int]]:
    """Each value of the path, with its round-off and the terms that it takes.

    The round-off is that of the partial sums times their weights. Without fixed weights, it is that of the value.
    """
    scheme, arithmetic = tableau.scheme, tableau.arithmetic
    sizes = np.maximum.accumulate(abs(scheme.rows.sums))
    for cell in tableau.path():
        orders = [cell.k] if scheme.is_fixed else range(cell.k, -1, -1)
        lower = (scheme.guarded_value(*same_terms(scheme, cell.n, cell.k, order)) for order in orders)
        value = next(filter(arithmetic.is_finite, lower), arithmetic.nan)
        size = scheme.magnified(cell.n, cell.k, sizes) if scheme.is_fixed else abs(value)
        yield value, size * ROUNDINGS * arithmetic.epsilon, cell.terms_used
