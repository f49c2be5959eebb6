"""Where the asymptotics of the terms have not yet begun, as far as samples of them show it."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from levin.arithmetic import balls
from levin.convergence.samples import ROUGH_BITS, WINDOW, Samples, log_size, probe
from levin.series.sources import Source

# Every trial uses the terms up to this index, so a change before it needs no care.
FIRST_TERMS = 16
# Within less than this many times 1/|1 − ρ|, a slow oscillation or decay looks like a power series in n.
SPANS = 3
# A change at n is over by this multiple of n. A gentle one is felt from n over the other factor on.
_OVER, _FELT = 1.5, 8
# A change is sharp if a size moves by more than this, as a log10, within this share of n.
_STEEP, _NEAR = 0.5, 0.09
# Terms have not found their final law while their exponent is this far from it. An oscillation moves it by less.
_EXPONENT_GAP = 0.6
# The second difference of log10 |a| that rounding cannot explain; nor, if coarse, noise or a power of n nearby.
_BEND, _COARSE_BEND = 1e-10, 0.01
# Further out, a function in floats has no phase left.
_FARTHEST_PHASE = 10**12


class Shape(IntEnum):
    """How a change looks. Each misleads more methods than the one before."""

    # A factor that bends gently, as in 1/(n² + 10¹²). It is harmless on oscillating terms, which cancel far out.
    BEND = auto()
    # The same in one of several summands, which may be smooth where the others oscillate.
    SUMMAND = auto()
    # A narrow peak, a pole, a step or a stationary phase. Even an integral misses it.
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


def is_steep_at(source: Source, i: int) -> bool:
    gap, size = round(_NEAR * i), log_size(source, i)
    return not all(abs(log_size(source, j) - size) < _STEEP for j in (i - gap, i + gap))


def peak(source: Source, samples: Samples, gentle: Shape) -> Iterator[Change]:
    """The largest sample, if it is ten times those two steps away. Ternary search finds the top."""
    sizes = samples.log_sizes
    if sizes.size and sizes[j := int(sizes.argmax())] > sizes.take([j - 2, j + 2], mode="clip").max() + 1:
        low, high = samples.index[j - 1], samples.index[j + 1]
        while third := (high - low) // 3:
            rises = log_size(source, low + third) < log_size(source, high - third)
            low, high = (low + third, high) if rises else (low, high - third)
        if (top := (low + high) // 2) > FIRST_TERMS:
            yield Change.near(top, Shape.SHARP if is_steep_at(source, top) else gentle)


def crossover(samples: Samples, *, is_noisy: bool) -> Iterator[Change]:
    """The last place where the terms still fall clearly more slowly than in the end, or like a power of n at all.

    With `is_noisy`, falling faster counts too: a slower component is then lost in the noise of the first terms.
    """
    width = min(2 * WINDOW, len(samples.index) // 4 + 1)
    exponents, first = samples.exponents(width), sum(i < FIRST_TERMS for i in samples.index)
    final = exponents[-4:].min()
    least = min(final - _EXPONENT_GAP, samples.exponents()[first:][:1].max(initial=0) + 1)
    most = final + _EXPONENT_GAP / 2 if is_noisy else math.inf
    # A long stretch of samples shows it in spite of an oscillation, and a short one within that stretch places it.
    if (off := np.flatnonzero((exponents[first:] < least) | (exponents[first:] > most)) + first).size:
        local = samples.exponents(2)[off[-1] :][: width - 1]
        within = np.flatnonzero((local < least) | (local > most))
        yield Change.near(samples.index[off[-1] + within.max(initial=0) + 1], Shape.BEND)


def slow_oscillation(log_size_at: Callable[[int], float], reach: int) -> Iterator[Change]:
    """A smooth component may be an oscillation of so long a period that consecutive terms do not show it.

    Far out, a power of n is straight over long strides. The shortest stride over which it bends tells the period.
    """

    def bend(stride: int) -> float:
        return abs(middle * 2 - log_size_at(far - stride) - log_size_at(far + stride))

    middle, longest = log_size_at(far := reach // 2), round(reach ** (2 / 3))
    # A stride that is nearly a whole number of periods hides it from a coarse measure.
    is_coarse = longest > _BEND * reach
    most = max(bend(longest // part) for part in ((1, 3, 7) if is_coarse else (1,)))
    if most > (_COARSE_BEND if is_coarse else _BEND):
        stride = next((4**j for j in range(longest.bit_length() // 2) if bend(4**j) > min(most, 1) / 100), longest)
        yield Change(4 * stride, stride, reach, Shape.SUMMAND)


def unsettled_phase(source: Source, ratios: Sequence[complex], samples: Samples) -> Iterator[Change]:
    """Where the ratio of the terms is more than halfway from its limit ρ to 1.

    Terms add up wherever their ratio passes 1, and no method foresees such a stationary phase. The measure is what
    the recurrence with the limiting ratios leaves of a few terms. If ρ is positive, the ratio must be within ½ of it.
    """
    if not ratios:
        return
    recurrence, gaps = np.poly(ratios), [abs(1 - ratio) if cmath.phase(ratio) else 1 for ratio in ratios]
    tolerance = max(gaps * abs(np.polyval(np.polyder(recurrence), ratios))) / 2
    i = max(4 * FIRST_TERMS, math.ceil(SPANS / min(gaps)))
    while i < min(samples.reach, _FARTHEST_PHASE):
        terms = [probe(source, i + j) for j in range(len(ratios) + 2)]
        if any(term is None for term in terms):
            return
        with balls.precision(ROUGH_BITS):
            scale = max(abs(balls.inexact(term)).mid() for term in terms)
            matters = balls.log10(scale) > samples.log_envelope[0] + math.log10(balls.FLOATS[0])
            left = abs(np.convolve([complex(term / scale) for term in terms], recurrence, "valid")).max() * matters
        if left > tolerance:
            yield Change(i, i // 2, 2 * i, Shape.SHARP)
        # A phase that has not settled is off for octaves on end, so the steps can be long.
        i = i * (2 if left > tolerance / 8 else 16) + 1
