"""What the end of a list of terms shows: whether it follows a pattern, and its limiting ratio."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from levin.arithmetic import Array, balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs

_LEAST_TERMS = 6
_WINDOW = 48
# Random terms miss every small recurrence by a thousandth or more. Smooth ones meet one far better than this.
_MISS = 3e-5
# The orders and degrees of the recurrences that are tried, the simplest first.
_RECURRENCES = ((1, 1), (2, 0), (1, 2), (2, 1), (1, 3), (3, 1), (2, 2), (1, 5), (4, 1), (3, 2), (4, 2), (6, 1), (6, 2))

# A ratio like 1/ln n has no limit but 0. It falls like n to the power −1/ln n, which is steeper than this in any list.
_LEAST_DRIFT = 0.05


def regular(terms: Sequence[Ball], errors: Logs) -> bool:
    """Whether the last terms nearly obey a short recurrence with polynomial coefficients, as noise does not."""
    if len(terms) < _LEAST_TERMS:
        return False
    sizes = np.array([balls.log10(term) for term in terms[-4000:]])
    # Terms that have sunk into their own rounding say nothing.
    clear = np.flatnonzero(sizes > errors[-len(sizes) :] + 4)
    stop = len(terms) - len(sizes) + (int(clear[-1]) + 1 if clear.size >= _LEAST_TERMS else len(sizes))
    start = max(stop - _WINDOW, stop // 8)
    window, sizes = terms[start:stop], np.array([balls.log10(term) for term in terms[start:stop]])
    if not np.isfinite(sizes).any():
        return False
    with balls.precision(64):
        phases = np.array(
            [
                complex(term / abs(term)) if size > -np.inf else 0
                for term, size in zip(map(balls.inexact, window), sizes)
            ]
        )
    known = np.isfinite(sizes)
    rounding = 10 ** np.clip(np.median((errors[start:stop] - np.where(known, sizes, 0))[known]), -20, -3.5)
    n = np.arange(len(window))
    # Taking out the geometric trend balances the columns.
    sizes = sizes - n * (np.polyfit(n[known], sizes[known], 1)[0] if known.sum() > 1 else 0)
    tolerance = max(_MISS, 3 * rounding) if len(window) > 10 else 2e-3
    return any(
        _miss(sizes, phases, order, degree) < tolerance
        for order, degree in _RECURRENCES
        if (order + 1) * (degree + 1) <= 0.85 * (len(window) - order) or (order, degree) == (1, 1)
    )


def _miss(sizes: Logs, phases: Array, order: int, degree: int) -> float:
    logs, signs = (np.lib.stride_tricks.sliding_window_view(x, order + 1) for x in (sizes, phases))
    rows = signs * 10 ** (logs - np.maximum(logs.max(1, keepdims=True), -1e300))
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(rows)), degree)
    matrix = (rows[:, :, None] * powers[:, None, :]).reshape(len(rows), -1)
    singular = np.linalg.svd(matrix / np.maximum(np.linalg.norm(matrix, axis=0), 1e-300), compute_uv=False)
    return float(singular[-1] / singular[0])


def ratio_and_exponent(terms: Sequence[Ball]) -> tuple[complex, float] | None:
    """The ρ and p of terms like ρ^n n^−p, or None if the ratios do not settle. ρ is 0 or ∞ for factorials."""
    last = len(terms) - 2
    if last < 4:
        return None
    points = sorted({*np.linspace(last // 2, last, 10).round().astype(int), last - 1, last - 2})
    if not all(math.isfinite(balls.log10(terms[i + j])) for i in points for j in (0, 1)):
        return None
    with balls.precision(64):
        ratios = [balls.inexact(terms[i + 1] / terms[i]) for i in points]
        phases = np.array([complex(ratio / abs(ratio)) for ratio in ratios])
    x = np.array(points) + 1.5
    logs = np.array([balls.log10(ratio) for ratio in ratios]) * math.log(10) + 1j * np.unwrap(np.angle(phases))

    def fit(*columns: Logs) -> tuple[Array, float]:
        basis = np.column_stack(columns)
        solution = np.linalg.lstsq(basis, logs)[0]
        return solution, float(abs(basis @ solution - logs).max())

    powers = [(x[-1] / x) ** j for j in range(min(4, len(x) - 1))]
    (growth, *_), miss = fit(np.log(x), *powers[:3])
    if miss > 2e-3:
        return None
    # A factorial gives the same power on a shorter fit, and the approach to a zero of an oscillation does not.
    steady = abs(fit(np.log(x), *powers[:2])[0][0] - growth) <= 0.3 * abs(growth)
    drifts_from_one = abs(growth.real) > _LEAST_DRIFT and growth.real * logs[-1].real > 0
    if abs(growth.real) > 0.25 or (drifts_from_one and steady):
        return (math.inf if growth.real > 0 else 0, 0.0) if steady else None
    (limit, slope, *_), _ = fit(*powers)
    # The change from a shorter fit says how well the limit is known.
    doubt = 1e-9 + 2 * abs(limit - fit(*powers[:-1])[0][0])
    size, angle = limit.real * (abs(limit.real) > doubt), math.remainder(limit.imag, math.tau)
    direction = 1 if abs(angle) <= doubt else -1 if math.pi - abs(angle) <= doubt else cmath.rect(1, angle)
    if not size:
        logs = logs.real
        slope = fit(*powers[1:])[0][0]
    return math.exp(min(700, size)) * direction, float(-slope.real * x[-1])
