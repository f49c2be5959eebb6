"""What the terms say of their sum, whatever the method. Each column is a series, without its zero terms."""

import numpy as np

from levin.arithmetic import Array
from levin.arithmetic.arrays import accumulated, is_finite, moduli, positions

# Estimates are rough, so evidence counts against a value only when it misses by so many of them.
MARGIN = 10
# The ratios of an entire function's terms fall like 1/n or faster, and those of a series with a radius level off.
# This power of 1/n lies between the two.
FALL_OF_RATIOS = 0.5
# The ratios of n^p reach 1 only at infinity. Ratios that near it so many times as fast will pass it.
FALL_TOWARDS_ONE = 1.25
# After a rise through this share of the terms, the last ones are too near the peak to give the tail.
LATE_PEAK = 0.25
# Turning points are sought among so many terms, as many as exported code can take.
TURNING_TERMS = 1_000
# Three values of θ_2 take so many terms.
TAIL_TERMS = 5


class Evidence:
    """`total` is the plain sum of the terms, and `roundoff` its error."""

    def __init__(self, terms: Array, total: Array, roundoff: Array, *, may_grow: bool) -> None:
        self._terms, self._total = terms, total
        self._tail, doubt = _tail(terms) if len(terms) >= TAIL_TERMS else (0 * total, np.inf)
        self._doubt = doubt + roundoff
        # Only terms that grow somewhere can have a peak, or pass slowly through zero.
        self._growing = np.flatnonzero(may_grow and (abs(terms[2:]) > abs(terms[1:-1])).any(0))
        self._steep, self._rising = np.zeros((2, len(total)), int)
        if self._growing.size:
            self._steep[self._growing], self._rising[self._growing], has_run = _rises(terms[:, self._growing])
            self._doubt[self._growing[has_run]] = np.inf  # θ_2 would give the antilimit, and miss a peak ahead

    @property
    def plain_error(self) -> Array:
        """An estimate for the plain sum."""
        return np.where(is_finite(self._doubt), abs(self._tail) + self._doubt, np.inf)

    def widen(self, estimates: Array, values: Array, terms_used: Array) -> None:
        """Raise the estimates of the values that the terms contradict."""
        terms, columns = self._terms, self._growing
        distances = moduli(values - (self._total + self._tail))
        if (is_far := (distances > MARGIN * self._doubt) & (distances > estimates)).any():
            np.copyto(estimates, distances + self._doubt, where=is_far)
        if not columns.size:
            return
        # Terms with a peak converge, so the last must bring the partial sum nearer to the value.
        is_turning = (abs(terms[-1]) < abs(terms[-2])) | (self._rising == len(terms))
        gaps = self._total - values
        is_behind = is_turning & (self._rising > LATE_PEAK * len(terms)) & (abs(gaps - terms[-1]) < abs(gaps))
        np.maximum(estimates, abs(gaps), out=estimates, where=is_behind)
        estimates[:, columns] = _at_turning_points(
            terms[:TURNING_TERMS, columns], values[:, columns], estimates[:, columns]
        )
        estimates[terms_used[:, None] <= self._steep] = np.inf


def _tail(terms: Array) -> tuple[Array, Array]:
    """The sum of the terms after these, and its doubt. Brezinski's θ_2 suits linear and logarithmic convergence.

    With the latter, a step of θ_2 has as many like it ahead as there are terms behind.
    """
    a = terms[-TAIL_TERMS:]
    q = a[:-1] / (a[:-1] - a[1:])
    given = accumulated(np.add, a[:0:-1].copy())[:0:-1]
    first, second, third = a[1:-1] * (q[:-1] / (1 - (q[1:] - q[:-1]))) - given
    return third, len(terms) * (abs(third - second) + abs(second - first))


def _rises(terms: Array) -> tuple[Array, Array, Array]:
    """How many of the first terms rise steeply towards a peak, how many rise towards one, and whether all end in a run.

    A steep rise, as that of 20^n/n!, says nothing of what follows it. That of n·0.99^n may fit a method's model. Either
    ends in a run of growth, which spans half of the terms so far, with ratios that fall.
    """
    n, inverses = positions(terms)[2:], terms[:-1] / terms[1:]
    last_fall = accumulated(np.maximum, n * (abs(terms[2:]) <= abs(terms[1:-1])))
    counts, fall = (n + 1) * (2 * last_fall <= n), n * (1 - abs(inverses[:-1] / inverses[1:]))
    is_steep, nears_one = fall > FALL_OF_RATIOS, fall > FALL_TOWARDS_ONE * abs(1 - inverses[1:])
    return (counts * is_steep).max(0), (counts * (is_steep | nears_one)).max(0), counts[-1] > 0


def _at_turning_points(terms: Array, values: Array, estimates: Array) -> Array:
    """The estimates, raised for the values that may be stuck where the terms pass slowly through zero.

    A remainder estimate has a zero there, which draws a method to the partial sum at that point, even before it gets
    there. That sum lies within half of the smaller term beside it.
    """
    sizes, flips = abs(terms), abs(terms[1:] + terms[:-1]) < abs(terms[1:] - terms[:-1])
    turns = flips[1:-1] & ~flips[:-2] & ~flips[2:] & (sizes[:-3] > sizes[1:-2]) & (sizes[3:] > sizes[2:-1])
    sums, raised = terms.cumsum(0), estimates.copy()
    for n in (np.flatnonzero(turns.any(1)) + 3).tolist():
        width = np.minimum(sizes[n - 2], sizes[n - 1]) / 2
        is_stuck = turns[n - 3] & (abs(values - sums[n - 2]) < width + MARGIN * estimates)
        np.maximum(raised, (n + 1) * sizes[n], out=raised, where=is_stuck)
    return raised
