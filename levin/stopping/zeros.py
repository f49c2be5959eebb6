"""A method that divides by a zero term sticks at that partial sum, which looks like convergence.

The terms of a series lie along the first axis, so that a batch can have one in each column.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from levin.arithmetic import Array
from levin.arithmetic.arrays import accumulated, positions

# Fewer zeros than this at the end of the terms may be a gap between two.
LEAST_ZEROS_AT_END = 3
# A term below this share of the next is a zero with round-off, as sin(π) is in floats. That leaves room for large
# angles and for terms that fall fast.
LOST = 1e-10


def has_zeros(a: Array) -> bool:
    sizes = abs(a)
    return bool((sizes[:-1] <= LOST * sizes[1:]).any() or not sizes[-1:].all())


def zeros_of(a: Array) -> Array:
    """Which terms are zero, or lost beside the next that is not.

    The last terms have no next. They are zeros from one that is lost beside the term before, if as many stand earlier.
    """
    sizes = abs(a)
    is_zero: Array = sizes == 0
    is_zero[:-1] |= sizes[:-1] <= LOST * sizes[1:]
    while is_zero[1:].any() and (lost := ~is_zero & (sizes <= LOST * _following(sizes, is_zero))).any():
        is_zero |= lost
    if (most := is_zero.sum(0)).any():
        end, is_zero_at_end = sizes[::-1][: 2 * most.max() + 1], is_zero[::-1][: 2 * most.max() + 1]
        kept = accumulated(np.add, 1 - is_zero_at_end)
        falls = ~is_zero_at_end & (end <= LOST * _following(end, is_zero_at_end)) & (kept <= most)
        is_zero_at_end |= falls.any(0) & (positions(end) <= falls.argmax(0))
    return is_zero


def _following(sizes: Array, is_zero: Array) -> Array:
    """For each term, the size of the next that is no zero, or else 0."""
    nearest = accumulated(np.minimum, np.where(is_zero, len(sizes), positions(sizes))[::-1])[::-1]
    following = np.concatenate([nearest[1:], np.full_like(nearest[:1], len(sizes))])
    return np.take_along_axis(np.concatenate([sizes, np.zeros_like(sizes[:1])]), following, 0)


def has_ended(a: Array) -> Any:
    """Whether the terms end in more exact zeros than stand anywhere between them."""
    if a[-1:].all():
        return np.zeros(a.shape[1:], bool)
    runs = positions(a) - accumulated(np.maximum, np.where(a == 0, -1, positions(a)))
    return (runs[-1] >= LEAST_ZEROS_AT_END) & (runs[-1] > (runs[:-1] * (a[1:] != 0)).max(0, initial=0))


def gathered(a: Array) -> Iterator[tuple[Array, Array]]:
    """The columns that have equally many terms besides their zeros, and those terms. A zero is added to the next."""
    is_kept = ~zeros_of(a)
    counts, kept = is_kept.sum(0), np.flatnonzero(is_kept.T)
    if kept.size:
        last = len(a) - 1 - is_kept[::-1].argmax(0)
        terms = np.add.reduceat((a * (positions(a) <= last)).T.ravel(), np.append(0, kept[:-1] + 1))
        starts = counts.cumsum() - counts
        for count in np.unique(counts[counts > 0]):
            columns = np.flatnonzero(counts == count)
            yield columns, terms[np.arange(count)[:, None] + starts[columns]]


def longest_gap(a: Array) -> int:
    """The most zeros between two other terms of one series."""
    return int(np.diff(np.flatnonzero(~zeros_of(a))).max(initial=1)) - 1


class Plateaus(NamedTuple):
    """The partial sums at the zero terms, and how far they move on from there."""

    sums: Array
    steps: Array

    @classmethod
    def of(cls, a: Array) -> Self:
        """After the last term that is not zero, they are taken to move as far again."""
        is_zero = zeros_of(a)
        steps = _following(abs(a), is_zero)
        last = np.take_along_axis(abs(a), len(a) - 1 - np.argmax(~is_zero[::-1], 0, keepdims=True), 0)
        steps = np.where((steps == 0) & ~has_ended(a), last, steps) * is_zero
        rows = is_zero.reshape(len(a), -1).any(1)
        return cls(a.cumsum(0)[rows], steps[rows])

    def least_error(self, value: Any) -> Any:
        """A value that is stuck on a plateau is off by the step that follows. For any other it is 0."""
        return (self.steps * (abs(self.sums - value) <= LOST * self.steps)).max(0, initial=0)
