"""What the end of a list of terms shows: whether it has a pattern, its limiting ratio, and the rest of its sum."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.lib.stride_tricks import sliding_window_view

from levin.arithmetic import Array, balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs
from levin.convergence.samples import ROUGH_BITS

# It takes so many terms to see their ratios settle, and so many to predict the last of them.
LEAST_TERMS, TO_PREDICT = 6, 12
# A pattern is sought in this many terms at most: the last that are clear of their errors by this much, as a log10.
_WINDOW, _CLEAR = 48, 4
# A recurrence has to predict the last quarter of them within this share. A fit of their ratios may miss by the second.
_MISS, _MISS_OF_RATIOS = 0.03, 2e-3
# The logarithms of the ratios are fitted at so many points of the last half, with so many powers of 1/n.
_POINTS, _POWERS = 10, 4
# A ratio like 1/ln n has no limit but 0. It falls like n to the power −1/ln n, which is steeper than this in any list.
# Past the second power, even a ratio that is nearing 1 has no limit.
_LEAST_DRIFT, _PLAIN_DRIFT = 0.05, 0.25
# A factorial gives the same power on a shorter fit to within this share. The approach to a zero does not.
_STEADY = 0.3
# Floats tell a ratio no better than this.
_LEAST_DOUBT = 1e-9
# The last so many of the terms stand for the end of a list.
_END_SHARE = 0.08


def _log_sizes(terms: Sequence[Ball]) -> Logs:
    return np.array([balls.log10(term) for term in terms])


def log_list_tail(terms: Sequence[Ball], errors: Logs) -> float:
    """A bound on the sum of the later terms, if the last have fallen faster than 1/n², or into their noise.

    Terms that go on so add up to less than the last of them times their number. For others it is infinite.
    """
    width = max(2, round(_END_SHARE * len(terms)))
    middle, end = (_log_sizes(part).max() for part in (terms[len(terms) // 2 - width : -width], terms[-width:]))
    noise = errors[-width:].max()
    has_sunk = end <= noise + 1 <= _log_sizes(terms).max() - _CLEAR
    return float(max(end, noise)) + math.log10(len(terms)) if has_sunk or end < middle - 2 * math.log10(2) else math.inf


def clear_of_noise(terms: list[Ball], errors: Logs) -> list[Ball]:
    """Without the last terms that their errors blur, if that leaves enough."""
    clear = np.flatnonzero(_log_sizes(terms) > errors + _CLEAR)
    return terms[: clear[-1] + 1] if clear.size >= LEAST_TERMS else terms


def _log_ratios(terms: Sequence[Ball], points: Iterable[int] = range(-LEAST_TERMS, -1)) -> Array:
    """log(a_{i+1}/a_i), with angles that do not jump by 2π. It is not finite next to a zero."""
    with balls.precision(2 * ROUGH_BITS):
        logs = np.array([complex(acb(terms[i + 1] / balls.inexact(terms[i])).mid().log()) for i in points])
    return np.asarray(logs.real + 1j * np.unwrap(logs.imag))


def regular(terms: Sequence[Ball]) -> bool:
    """Whether the last ratios settle, or a linear recurrence that is fitted to the terms before the last predicts them.

    It cannot predict noise, nor an oscillation whose frequency drifts.
    """
    changes = abs(np.diff(logs := _log_ratios(terms)))
    if len(terms) < TO_PREDICT and ((logs.real < 0) & np.isclose(abs(logs.imag), math.pi)).all():
        return True  # they alternate and shrink, which is all that so few terms can show
    # Those of a factorial shrink by 3/n over these terms, and those of a drifting phase by less.
    if (np.diff(changes) < 0).all() and changes[-1] < changes[0] * (1 - 2 / len(terms)) < 1:
        return True
    if np.ptp(turns := np.diff(logs.imag)) < abs(turns).min() / 2 > _MISS_OF_RATIOS:
        return False  # the ratio turns on and on, which a long recurrence can follow for a while
    n = np.arange(max(len(terms) - _WINDOW, len(terms) // 8), len(terms))
    sizes, fitted = _log_sizes(terms[n[0] :]), len(n) - max(2, len(n) // 4)
    # Taking out the trend of the sizes leaves terms that a recurrence with constant coefficients can follow.
    trend = np.column_stack([n**0, np.log(n + 1), n * np.log(n + 1)])
    crests = sliding_window_view(np.pad(sizes, 1, "edge"), 3).max(1)
    sizes -= trend @ np.linalg.lstsq(trend[np.isfinite(crests)], crests[np.isfinite(crests)])[0]
    with balls.precision(2 * ROUGH_BITS):
        level = 10 ** (sizes - sizes.max()) * np.exp([1j * float(acb(term).mid().arg()) for term in terms[n[0] :]])
    for order in range(1, fitted // 2 + 1):
        runs, predicted = sliding_window_view(level[:fitted], order + 1), list(level[:fitted])
        recurrence = np.linalg.lstsq(runs[:, :-1], runs[:, -1])[0]
        while len(predicted) < len(n):
            predicted.append(recurrence @ predicted[-order:])
        if abs(level - predicted).max() < _MISS * abs(level[fitted:]).max():
            return True
    return False


class Trend(NamedTuple):
    """Terms like ratio^n n^−p n!^growth. With a growth, the ratio has only the right direction and side of 1."""

    ratio: complex
    p: complex = 0
    growth: float = 0

    def may_turn_to_one(self, n: int) -> bool:
        """A factor n^it turns the ratio by t/n. If that is over halfway to 1, a stationary phase may lie ahead."""
        way = (math.copysign(1, self.p.imag) * cmath.phase(self.ratio)) % math.tau or abs(1 - self.ratio) or math.tau
        return abs(self.p.imag) / n > way / 2


def ratio_and_exponent(terms: Sequence[Ball]) -> Trend | None:
    """From a fit of the logarithms of the last ratios, or None if they do not settle."""
    if len(terms) < LEAST_TERMS:
        return None
    last, changes = len(terms) - 2, abs(np.diff(logs := _log_ratios(terms)))
    if changes[-1] > max(changes[-2], _MISS_OF_RATIOS / len(terms)):
        return None  # they move faster and faster, as they do towards the first zero of an oscillation
    # A short list needs its first half too to tell the ratio well, if that follows the pattern.
    firsts = sorted({min(last // 2, max(1, last - _POINTS)), last // 2})
    fitted = next(filter(None, (_trend(terms, first, last) for first in firsts)), None)
    # The ratios of an iteration settle geometrically, which no series in 1/n follows. Then the last one is the limit.
    left = 2 * len(terms) * changes[-2:].max()
    gap = abs(math.log(abs(fitted.ratio)) - logs[-1].real) * (not fitted.growth) if fitted else math.inf
    if left < min(-logs[-1].real, gap - _LEAST_DOUBT):
        return Trend(complex(np.real_if_close(np.exp(logs[-1]))))
    return fitted


def _trend(terms: Sequence[Ball], first: int, last: int) -> Trend | None:
    points = sorted({*np.linspace(first, last, _POINTS).round().astype(int), last - 1, last - 2})
    x, logs = np.array(points) + 2.0, _log_ratios(terms, points)
    if not np.isfinite(logs).all():
        return None

    def fit(powers: int, *others: Logs) -> tuple[Array, float]:
        basis = np.column_stack([*others, *((x[-1] / x) ** j for j in range(powers))])
        solution = np.linalg.lstsq(basis, logs)[0]
        return solution, float(abs(basis @ solution - logs).max())

    powers = min(_POWERS, len(x) - 1)
    (growth, *_), miss = fit(min(powers, _POWERS - 1), np.log(x))
    if miss > _MISS_OF_RATIOS:
        return None
    is_steady = abs(fit(2, np.log(x))[0][0] - growth) <= _STEADY * abs(growth)
    drifts_from_one = abs(growth.real) > _LEAST_DRIFT and growth.real * logs[-1].real > 0
    if (abs(growth.real) > _PLAIN_DRIFT and len(x) > _POWERS) or (drifts_from_one and is_steady):
        return Trend(cmath.rect(2 ** np.sign(growth.real), logs[-1].imag), 0, growth.real) if is_steady else None
    # Each further power changes the limit less, until noise takes over. The least change says how well it is known.
    fits = [fit(count)[0] for count in range(powers - 1, max(powers, len(x) - 2) + 1)]
    changes = [abs(after[0] - before[0]) for before, after in pairwise(fits)]
    best = min(range(len(changes)), key=lambda j: max(changes[j : j + 2]))
    (limit, slope, *_), doubt = fits[best + 1], _LEAST_DOUBT + _POINTS * max(changes[best : best + 2])
    if doubt > 1:
        return None
    angle = math.remainder(limit.imag, math.tau)
    direction = 1 if abs(angle) <= doubt else -1 if math.pi - abs(angle) <= doubt else cmath.rect(1, angle)
    modulus = math.exp(np.clip(limit.real, *np.log([np.finfo(float).tiny, 1 / np.finfo(float).tiny])))
    if abs(limit.real) > doubt:
        return Trend(direction * modulus, complex(-slope * x[-1]))
    # A rough fit says less of the exponent than the last ratio does.
    return Trend(direction, complex(-x[-1] * (slope if doubt < _LEAST_DRIFT else logs[-1].real + 1j * slope.imag)))
