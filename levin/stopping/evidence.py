"""What the terms say of their sum, whatever the method. Each column is a series, without its zero terms."""

from typing import NamedTuple, Self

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
# Three values of θ_2 take so many terms.
TAIL_TERMS = 5


class Evidence(NamedTuple):
    """`total` is the plain sum, and `tail` ± `doubt` the sum of the terms after it. The first `rising` terms rise."""

    terms: Array
    total: Array
    tail: Array
    doubt: Array
    rising: Array

    @classmethod
    def of(cls, terms: Array, total: Array, roundoff: Array) -> Self:
        tail, doubt = _tail(terms) if len(terms) >= TAIL_TERMS else (0 * total, np.inf)
        return cls(terms, total, tail, doubt + roundoff, _rising(terms))

    @property
    def plain_error(self) -> Array:
        """An estimate for the plain sum."""
        return np.where((self.rising < len(self.terms)) & is_finite(self.doubt), abs(self.tail) + self.doubt, np.inf)

    def widen(self, estimates: Array, values: Array, terms_used: Array) -> None:
        """Raise the estimates of the values that the terms contradict."""
        distances = moduli(values - (self.total + self.tail))
        if (is_far := (distances > MARGIN * self.doubt) & (distances > estimates)).any():
            np.copyto(estimates, distances + self.doubt, where=is_far)
        if self.rising.any():
            # Past a peak the series converges, so its last term must bring the partial sum nearer to the value.
            is_past = (self.rising > LATE_PEAK * len(self.terms)) & (abs(self.terms[-1]) < abs(self.terms[-2]))
            gaps = self.total - values
            np.maximum(estimates, abs(gaps), out=estimates, where=is_past & (abs(gaps - self.terms[-1]) < abs(gaps)))
            estimates[terms_used[:, None] <= self.rising] = np.inf


def _tail(terms: Array) -> tuple[Array, Array]:
    """By Brezinski's θ_2 on the last terms, which suits linear and logarithmic convergence.

    With the latter, a step of θ_2 has as many like it ahead as there are terms behind.
    """
    a = terms[-TAIL_TERMS:]
    q = a[:-1] / (a[:-1] - a[1:])
    given = accumulated(np.add, a[:0:-1].copy())[:0:-1]
    first, second, third = a[1:-1] * (q[:-1] / (1 - (q[1:] - q[:-1]))) - given
    return third, len(terms) * (abs(third - second) + abs(second - first))


def _rising(terms: Array) -> Array:
    """How many of the first terms rise towards a peak, as those of 20^n/n! do. They say nothing of what follows it.

    They end in a run of growth that spans half of them at least, and whose ratios fall.
    """
    sizes = abs(terms)
    counts, grows = np.zeros(sizes.shape[1], int), sizes[2:] > sizes[1:-1]
    if (columns := np.flatnonzero(grows.any(0))).size:
        n, inverses = positions(grows) + 2, terms[:-1, columns] / terms[1:, columns]
        last_fall = accumulated(np.maximum, n * ~grows[:, columns])
        fall = n * (1 - abs(inverses[:-1] / inverses[1:]))
        turns = (fall > FALL_OF_RATIOS) | (fall > FALL_TOWARDS_ONE * abs(1 - inverses[1:]))
        counts[columns] = ((n + 1) * (turns & (2 * last_fall <= n))).max(0)
    return counts
