"""The noise that floats leave in a function's values. High differences of noise stay level, where others fall."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import TypeAlias

from flint import fmpq

from levin.arithmetic import balls, clock
from levin.arithmetic.balls import Ball

Function: TypeAlias = Callable[[int, int | Ball], Ball]  # of the bits and the point

BITS = 120
# Noise is measured on points this close, relative to n. Floats tell them apart, and no smooth function bends there.
_SPACING = fmpq(633, 2**36)
_ORDER = 6
# Relative scatter between these, as a log10, comes from floats on the way. Less is rounding, and more oscillation.
_LEAST_NOISE, _MOST_NOISE = -34, -5
# It is sought on so many points, which lie this far past a whole number, near the start and at these multiples of it.
_STENCIL, _BETWEEN, _FAR_STENCILS = 11, fmpq(3, 8), (2**7, 2**11, 2**15)
# On whole numbers, it takes more points to leave nothing of a power of n. These end before 1/n! underflows.
_WHOLE_STENCIL = range(44, 70)
# A function that changes by this share across a whole number works with int(n).
_JUMP = 1e-5
# A function may be slow far out, so the stencils there get this share of the time.
_FAR_SHARE = 1 / 16


def has_floats(f: Function, points: Sequence[int | Ball]) -> bool:
    """Whether a function that returns precise numbers uses floats on the way, near the points or further out."""
    first, last = points[0], points[-1]
    if not isinstance(last, int):
        return any(_scatters(f, _stencil(point, 0)) for point in (first, last))
    if any(_scatters(f, _stencil(point, _BETWEEN)) for point in (first, last)):
        return True
    # Floats that are made of int(n) show only on whole numbers.
    if jumps_at(f, last):
        return _scatters(f, [last + (2 if last > first else -2) * j for j in _WHOLE_STENCIL])
    # A factor that hardly moves at first shows further out. A zero says nothing of what other terms cost there.
    with suppress(clock.OutOfTime), clock.share(_FAR_SHARE):
        further = takewhile(lambda n: _values(f, [n]) != [0], (last * distance for distance in _FAR_STENCILS))
        return any(_scatters(f, _stencil(n, _BETWEEN)) for n in further)
    return False


def _stencil(point: int | Ball, offset: int | Ball) -> list[Ball]:
    spacing = _SPACING * 2 ** (balls.size_in_bits(point) + _ORDER)
    with balls.precision(2 * BITS):
        return [point + offset + spacing * j for j in range(_STENCIL)]


def _values(f: Function, points: Sequence[int | Ball]) -> list[Ball] | None:
    try:
        return [balls.inexact(f(BITS, x)) for x in points]
    except Exception:  # it may fail in any way between the integers, or far out
        return None


def jumps_at(f: Function, n: int) -> bool:
    """Whether it has no value next to n, or another one, as if it works with int(n)."""
    with balls.precision(2 * BITS):
        values = _values(f, [n - _SPACING, n + _SPACING])
    return values is None or balls.distance(*values) > balls.log10(values[1]) + math.log10(_JUMP)


def _scatters(f: Function, stencil: Sequence[int | Ball]) -> bool:
    """Whether the differences of the logarithm stay level."""
    levels = []
    with balls.precision(2 * BITS):
        if (ratios := _values(f, stencil)) is None:
            return False
        for order in range(1, len(stencil)):
            ratios = [(after / before).mid() for before, after in pairwise(ratios)]
            levels.append(max(balls.log10(ratio - 1) for ratio in ratios) - order * balls.LOG10_2)
    return _LEAST_NOISE < levels[-2] < _MOST_NOISE and levels[-2] > levels[len(levels) * 2 // 3 - 1] - 2


def scatter_near(f: Function, point: int | Ball, differences: int) -> float:
    """log10 of how far the values scatter near a point, from so many high differences. −inf if f takes only ints."""
    spacing = _SPACING * 2 ** min(10, balls.size_in_bits(point))
    with balls.precision(4 * BITS):
        if (values := _values(f, [point + spacing * (j + 1) for j in range(_ORDER + differences)])) is None:
            return -math.inf
        for _ in range(_ORDER):
            values = [after - before for before, after in pairwise(values)]
    # The difference of independent errors is this many times one of them, and three of those make a bound.
    return max(map(balls.log10, values)) - math.log10(math.comb(2 * _ORDER, _ORDER) ** 0.5 / 3)
