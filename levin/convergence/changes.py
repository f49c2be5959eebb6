"""Where terms stop doing what they did before, as far as their sizes show it."""

import math
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from levin.arithmetic import Array
from levin.arithmetic.arrays import divided_difference
from levin.convergence.ladder import DENSE, WINDOW, Ladder, Rung, quick_terms, size_at
from levin.series.sources import Source

# The first rows of every trial pass this index, so a change before it needs no care.
FIRST_ROWS = 16
# A change at n is over by this multiple of n. A gentle one is felt from n over the other factor on.
_OVER, _FELT = 1.5, 8
# A change is sharp if a size moves by more than this, as a log10, within the share of n that lies between dense rungs.
_STEEP, _RUNG_GAP = 0.5, 0.09
# A peak or a rough rung is judged against this many rungs on either side.
_SIDE = 4
# A power of n, an exponential or a factorial is interpolated from its neighbours better than this, as a log10.
# The second is the share of a huge log10 that interpolation may miss.
_SMOOTH, _SMOOTH_SHARE = 3e-5, 1e-6
# Rungs that are 0.3% apart, up to 16,000.
_FINE = sorted({round(2 ** (j / 256)) for j in range(14 * 256)})
# Terms have not found their final law while their exponent is this far below it. Waves move it by less.
_KNEE = 0.6
# Far out, a series in 1/n moves the exponent by less than this.
_SETTLED = 1e-9


class Shape(IntEnum):
    """How a change looks. Each misleads more methods than the one before."""

    # A factor that bends gently, as in 1/(n² + 10¹²). It is harmless on waves, whose far terms cancel.
    BEND = auto()
    # The same where waves do not cancel it: in one of several summands, which may be smooth, or in a phase.
    SUMMAND = auto()
    # A narrow peak, a pole or a step. Even an integral misses it.
    SHARP = auto()


class Change(NamedTuple):
    """Something happens at the index `at`, and is felt from `begins` to `ends`."""

    at: int
    begins: int
    ends: int
    shape: Shape

    @classmethod
    def near(cls, at: int, shape: Shape) -> "Change":
        return cls(at, at // (2 if shape is Shape.SHARP else _FELT), math.ceil(_OVER * at), shape)


def peaks(source: Source, ladder: Ladder) -> Iterator[Change]:
    """A rung ten times above those around it shows a peak, which is then sought between its neighbours."""
    around = sliding_window_view(np.pad(ladder.size, _SIDE, constant_values=-np.inf), 2 * _SIDE + 1)
    further = np.maximum(around[:, : _SIDE - 1].max(1), around[:, _SIDE + 2 :].max(1))
    for j in np.flatnonzero((ladder.size == around.max(1)) & (ladder.size > further + 1)):
        if 0 < j < len(ladder.index) - 1 and ladder.index[j + 1] > FIRST_ROWS:
            top = _summit(source, ladder.index[j - 1], ladder.index[j + 1])
            if top > FIRST_ROWS:
                yield Change.near(top, Shape.SHARP if is_steep_at(source, top) else Shape.SUMMAND)


def is_steep_at(source: Source, i: int) -> bool:
    """Whether the size changes so fast that the dense rungs could step over it."""
    gap, size = round(_RUNG_GAP * i), size_at(source, i)
    return not all(abs(size_at(source, j) - size) < _STEEP for j in (i - gap, i + gap))


def _summit(source: Source, low: int, high: int) -> int:
    """By ternary search."""
    while high - low > 2:
        third = (high - low) // 3
        if size_at(source, low + third) < size_at(source, high - third):
            low += third
        else:
            high -= third
    return max(range(low, high + 1), key=lambda i: size_at(source, i))


def rough_rungs(ladder: Ladder) -> Iterator[Change]:
    """The dense rungs that the polynomial through their neighbours misses. It suits terms with a single ratio.

    The sizes are rough near a change of sign too. That is gentle if the terms themselves are smooth.
    """
    rungs = [rung for rung in ladder.rungs if FIRST_ROWS <= rung.i <= DENSE[-1]]
    if len(rungs) <= 2 * _SIDE:
        return
    x, y, signs = (sliding_window_view(np.array(column, float), 2 * _SIDE + 1) for column in zip(*rungs))
    with np.errstate(all="ignore"):
        is_rough = ~(_misses(x, y) < _SMOOTH + _SMOOTH_SHARE * abs(y[:, _SIDE])) & np.isfinite(y).any(1)
        terms = signs * 10 ** (y - y.max(1, keepdims=True))
        is_gentle = (signs.min() < 0 < signs.max()) & (_misses(np.log(x), terms) < _SMOOTH)
    is_dense = np.diff(x).max(1) < 2 * _RUNG_GAP * x[:, _SIDE]
    for j in np.flatnonzero(is_rough & is_dense):
        yield Change(int(x[j, _SIDE]), int(x[j, 0]), int(x[j, -1]), Shape.BEND if is_gentle[j] else Shape.SHARP)


def _misses(x: Array, y: Array) -> Array:
    """For each row, how far the polynomial through its other points is from the middle one."""
    weights = divided_difference(x)
    return np.asarray(abs((weights * y).sum(1) / weights[:, _SIDE]))


def spikes(source: Source, reach: int) -> Iterator[Change]:
    """Peaks and rough rungs on a far finer ladder, as a function has no structure that shows where to look."""
    indices = [i for i in _FINE if FIRST_ROWS <= i <= reach]
    if rungs := list(map(Rung.of, indices, quick_terms(source, indices))):
        yield from peaks(source, ladder := Ladder(rungs))
        yield from rough_rungs(ladder)


def knee(ladder: Ladder, *, has_waves: bool) -> Iterator[Change]:
    """The last place where the terms still fall clearly more slowly than in the end, or like a power of n at all.

    A long stretch of rungs shows it in spite of waves, and a short one within that stretch places it.
    """
    width = min(2 * WINDOW, len(ladder.rungs) // _SIDE + 1)
    exponents, first = ladder.exponents(width), sum(i < FIRST_ROWS for i in ladder.index)
    final = exponents[-_SIDE:].min() if has_waves else exponents[-1]  # the last rung may lie near a zero
    least = min(final - _KNEE, exponents[first:][:1].max(initial=0) + 1)
    if (slow := np.flatnonzero(exponents[first:] < least) + first).size:
        within = np.flatnonzero(ladder.exponents(_SIDE)[slow[-1] :][: width - _SIDE + 1] < least)
        yield Change.near(ladder.index[slow[-1] + within.max(initial=0) + _SIDE // 2], Shape.BEND)


def slower_part(ladder: Ladder) -> Iterator[Change]:
    """Where smooth terms begin to fall clearly more slowly than at first. In noisy first terms, that part is lost."""
    exponents = ladder.exponents(_SIDE)[sum(i < FIRST_ROWS for i in ladder.index) :]
    if exponents.size and exponents[-1] < (least := exponents[0] - _KNEE / 2):
        yield Change.near(ladder.index[int(np.argmax(exponents < least)) - len(exponents)], Shape.BEND)


def is_still_slowing(ladder: Ladder) -> bool:
    """Whether the exponent of smooth terms is still falling far out, as a part too faint to take over makes it."""
    exponents = ladder.exponents(1)
    return ladder.reaches_far and bool(exponents[-1] < exponents[-1 - _SIDE] - _SETTLED)
