"""The shortest linear recurrence with constant coefficients that a sequence obeys, after Berlekamp and Massey."""

from collections.abc import Iterator

import numpy as np

from levin.arithmetic import Arithmetic, Array

# What lies within this many roundings of zero is taken for zero: dividing by it would give noise.
NOISE = 16


def recurrences(x: Array, arithmetic: Arithmetic, noise: float = NOISE) -> Iterator[Array]:
    """Yield for k = 0, 1, … the C of length k at most with Σ C_i·x[m − i] = 0 for the most m below 2k."""

    def padded(values: Array, before: int, size: int) -> Array:
        after = size - before - len(values)
        return np.concatenate([arithmetic.integers([0] * before), values, arithmetic.integers([0] * after)])[:size]

    current = previous = arithmetic.integers([1])
    previous_miss, shift, tolerance = current[0], 1, noise * arithmetic.epsilon
    yield current
    for m in range(len(x)):
        length = len(current) - 1
        products = current * x[m - length : m + 1][::-1]
        miss = products.sum()
        if abs(miss) > tolerance * abs(products).sum():
            size = max(length, m + 1 - length) + 1
            corrected = padded(current, 0, size) - padded(previous * (miss / previous_miss), shift, size)
            if 2 * length <= m:
                previous, previous_miss, shift = current, miss, 0
            current = corrected
        shift += 1
        if m % 2:
            yield current if len(current) - 1 <= (m + 1) // 2 else previous
