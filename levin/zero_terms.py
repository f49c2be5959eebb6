"""A method that divides by a zero term sticks at that partial sum, which looks like convergence.

The terms of a series lie along the first axis, so that a batch can have one in each column.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from levin.arithmetic import Array
from levin.methods.base import Method, WithRemainder
from levin.methods.devices import Device
from levin.methods.general import EAlgorithm
from levin.methods.integral import EulerMaclaurin
from levin.methods.remainders import FROM_TERMS

# Fewer zeros than this at the end of the terms may be a gap between two.
LEAST_ZEROS_AT_END = 3
# A term below this share of the next is a zero with round-off, as sin(π) is in floats. That leaves room for large
# angles and for terms that fall fast.
LOST = 1e-10


def leaves_out_zeros(method: Method) -> bool:
    """The methods that tie each term to its n have to keep them."""
    if isinstance(method, WithRemainder):
        return method.omega in FROM_TERMS
    return not isinstance(method, Device | EAlgorithm | EulerMaclaurin)


def has_zeros(a: Array) -> bool:
    sizes = abs(a)
    return bool((sizes[:-1] <= LOST * sizes[1:]).any() or not sizes[-1:].all())


def zeros_of(a: Array) -> Array:
    """Which terms are zero, or lost beside the next that is not."""
    return np.asarray(abs(a) <= LOST * _following(abs(a)), bool)


def _following(sizes: Array) -> Array:
    """For each term, the size of the next that is no zero, or else 0."""
    following = np.zeros_like(sizes)
    for i in range(len(sizes) - 1, 0, -1):
        following[i - 1 : i] = np.where(sizes[i] <= LOST * following[i], following[i], sizes[i])
    return following


def has_ended(a: Array) -> Any:
    """Whether the terms end in more exact zeros than stand anywhere between them."""
    run = longest = np.zeros(a.shape[1:], int)
    for zero in a == 0:
        run, longest = (run + 1) * zero, np.where(zero, longest, np.maximum(longest, run))
    return (run >= LEAST_ZEROS_AT_END) & (run > longest)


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
        is_zero, steps = zeros_of(a), _following(abs(a))
        last = np.take_along_axis(abs(a), len(a) - 1 - np.argmax(~is_zero[::-1], 0, keepdims=True), 0)
        steps = np.where((steps == 0) & ~has_ended(a), last, steps) * is_zero
        rows = is_zero.reshape(len(a), -1).any(1)
        return cls(a.cumsum(0)[rows], steps[rows])

    def least_error(self, value: Any) -> Any:
        """A value that is stuck on a plateau is off by the step that follows. For any other it is 0."""
        return (self.steps * (abs(self.sums - value) <= LOST * self.steps)).max(0, initial=0)
