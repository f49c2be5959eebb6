"""What the end of a list of terms shows: whether it has a pattern, its limiting ratio, and the rest of its sum."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from levin.arithmetic import Array, balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs
from levin.convergence.ladder import ROUGH_BITS

LEAST_TERMS = 6
# A pattern is sought in this many terms at most: the last that are clear of their errors by this much, as a log10.
_WINDOW, _CLEAR = 48, 4
# Random terms miss every small recurrence by more than the second. Smooth ones meet one far better than the first,
# unless they are so few that only their start is seen.
_MISS, _MISS_OF_FEW = 3e-5, 2e-3
# The orders and degrees of the recurrences that are tried, the simplest first.
_RECURRENCES = ((1, 1), (2, 0), (1, 2), (2, 1), (1, 3), (3, 1), (2, 2), (1, 5), (4, 1), (3, 2), (4, 2), (6, 1), (6, 2))
# A recurrence may have this share of its equations as unknowns.
_MOST_UNKNOWNS = 0.85
# The logarithms of the ratios are fitted at so many points of the last half, with so many powers of 1/n.
_POINTS, _POWERS = 10, 4
# A ratio like 1/ln n has no limit but 0. It falls like n to the power −1/ln n, which is steeper than this in any list.
# Past the second power, even a ratio that is nearing 1 has no limit.
_LEAST_DRIFT, _PLAIN_DRIFT = 0.05, 0.25
# A factorial gives the same power on a shorter fit to within this share. The approach to a zero of a wave does not.
_STEADY = 0.3
# Floats tell a ratio no better than this.
_LEAST_DOUBT = 1e-9
# The last so many of the terms stand for the end of a list.
_END_SHARE = 0.08


def _sizes(terms: Sequence[Ball]) -> Logs:
    return np.array([balls.log10(term) for term in terms])


def _phases(terms: Sequence[Ball]) -> Array:
    with balls.precision(2 * ROUGH_BITS):
        return np.array([0 if term == 0 else complex(term / abs(term)) for term in map(balls.inexact, terms)])


def list_tail(terms: Sequence[Ball]) -> float:
    """log10 of a bound on the sum of the later terms, if the last ones have fallen faster than 1/n². Else infinity.

    Terms that go on so add up to less than the last of them times their number.
    """
    width = max(2, round(_END_SHARE * len(terms)))
    middle, end = (_sizes(part).max() for part in (terms[len(terms) // 2 - width : -width], terms[-width:]))
    return float(end) + math.log10(len(terms)) if end < middle - 2 * math.log10(2) else math.inf


def regular(terms: Sequence[Ball], errors: Logs) -> bool:
    """Whether the last terms nearly obey a short recurrence with polynomial coefficients, as noise does not."""
    sizes = _sizes(terms)
    clear = np.flatnonzero(sizes > errors + _CLEAR)
    stop = int(clear[-1]) + 1 if clear.size >= LEAST_TERMS else len(terms)
    window = slice(max(stop - _WINDOW, stop // 8), stop)
    sizes, phases, known = sizes[window], _phases(terms[window]), np.isfinite(sizes[window])
    if known.sum() < 2:
        return False
    rounding = 10 ** min(np.median(errors[window][known] - sizes[known]), -_CLEAR)
    tolerance = max(_MISS, 3 * rounding) if len(sizes) >= 2 * LEAST_TERMS else _MISS_OF_FEW
    # Taking out the geometric trend balances the columns.
    n = np.arange(len(sizes))
    sizes = sizes - n * np.polyfit(n[known], sizes[known], 1)[0]
    return any(
        _miss(sizes, phases, order, degree) < tolerance
        for order, degree in _RECURRENCES
        if (order + 1) * (degree + 1) <= _MOST_UNKNOWNS * (len(sizes) - order) or (order, degree) == (1, 1)
    )


def _miss(sizes: Logs, phases: Array, order: int, degree: int) -> float:
    logs, signs = (sliding_window_view(x, order + 1) for x in (sizes, phases))
    rows = signs * 10 ** (logs - np.nan_to_num(logs.max(1, keepdims=True), neginf=0))
    powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(rows)), degree)
    matrix = (rows[:, :, None] * powers[:, None, :]).reshape(len(rows), -1)
    norms = np.linalg.norm(matrix, axis=0)
    singular = np.linalg.svd(matrix / np.where(norms > 0, norms, 1), compute_uv=False)
    return float(singular[-1] / singular[0])


class Trend(NamedTuple):
    """Terms like ratio^n n^−p. Beyond geometric, the ratio has only the right direction and side of 1."""

    ratio: complex
    p: float
    is_beyond_geometric: bool = False


def ratio_and_exponent(terms: Sequence[Ball]) -> Trend | None:
    """From a fit of the logarithms of the last ratios, or None if they do not settle."""
    if len(terms) < LEAST_TERMS:
        return None
    last = len(terms) - 2
    # A short list needs its first half too to tell the ratio well, if that follows the pattern.
    firsts = sorted({min(last // 2, max(1, last - _POINTS)), last // 2})
    return next(filter(None, (_trend(terms, first, last) for first in firsts)), None)


def _trend(terms: Sequence[Ball], first: int, last: int) -> Trend | None:
    points = sorted({*np.linspace(first, last, _POINTS).round().astype(int), last - 1, last - 2})
    if not all(math.isfinite(balls.log10(terms[i + j])) for i in points for j in (0, 1)):
        return None
    with balls.precision(2 * ROUGH_BITS):
        ratios = [balls.inexact(terms[i + 1] / terms[i]) for i in points]
        moduli = np.array([float(abs(ratio).log()) for ratio in ratios])
    x, logs = np.array(points) + 2.0, moduli + 1j * np.unwrap(np.angle(_phases(ratios)))

    def fit(powers: int, *others: Logs) -> tuple[Array, float]:
        basis = np.column_stack([*others, *((x[-1] / x) ** j for j in range(powers))])
        solution = np.linalg.lstsq(basis, logs)[0]
        return solution, float(abs(basis @ solution - logs).max())

    powers = min(_POWERS, len(x) - 1)
    (growth, *_), miss = fit(min(powers, _POWERS - 1), np.log(x))
    if miss > _MISS_OF_FEW:
        return None
    is_steady = abs(fit(2, np.log(x))[0][0] - growth) <= _STEADY * abs(growth)
    drifts_from_one = abs(growth.real) > _LEAST_DRIFT and growth.real * logs[-1].real > 0
    if abs(growth.real) > _PLAIN_DRIFT or (drifts_from_one and is_steady):
        return Trend(cmath.rect(2 ** np.sign(growth.real), logs[-1].imag), 0, True) if is_steady else None
    # Each further power changes the limit less, until noise takes over. The least change says how well it is known.
    fits = [fit(count)[0] for count in range(powers - 1, max(powers, len(x) - 2) + 1)]
    changes = [abs(after[0] - before[0]) for before, after in pairwise(fits)]
    best = min(range(len(changes)), key=lambda j: max(changes[j : j + 2]))
    (limit, slope, *_), doubt = fits[best + 1], _LEAST_DOUBT + _POINTS * max(changes[best : best + 2])
    angle = math.remainder(limit.imag, math.tau)
    direction = 1 if abs(angle) <= doubt else -1 if math.pi - abs(angle) <= doubt else cmath.rect(1, angle)
    modulus = math.exp(np.clip(limit.real, *np.log([np.finfo(float).tiny, 1 / np.finfo(float).tiny])))
    return Trend(direction * (modulus if abs(limit.real) > doubt else 1), float(-slope.real * x[-1]))
