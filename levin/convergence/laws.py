"""The laws n^−p (log n)^q that the parts of the terms follow far out."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from levin.arithmetic import balls
from levin.convergence.ladder import ROUGH_BITS, Ladder, quick_terms
from levin.convergence.spectrum import FAR, FAR_RESOLUTION, STEEPEST, Part, spectrum
from levin.series.sources import Source

# The spectrum is taken at so many indices up to this one, to see how each part falls.
_FARTHEST, _POINTS = 10**24, 4
# How closely sizes must follow the law for q to be believed, in log10. Without that, p is known only roughly.
_GOOD_FIT, _ROUGH_MARGIN = 5e-5, 0.1
# p is known to this many times the fit's miss, and q to the second number.
_MARGIN_PER_MISS, _LOG_MARGIN = 20, 0.01
# Sizes are floats, so no fit tells p better than this.
_LEAST_MARGIN = 1e-7
# Stretches of this many terms tell frequencies 0.05 apart. They start where the first terms are long forgotten.
_STRETCH, _STRETCHES = 128, (4_000, 16_000)


@dataclass(frozen=True)
class Law:
    """Sizes like n^−p (log n)^q. `margin` is the uncertainty of p."""

    p: float
    q: float
    margin: float

    @classmethod
    def through(cls, sizes: dict[int, float]) -> "Law":
        if len(sizes) < 2:  # a part that fades from sight falls faster than the others by far
            return cls(STEEPEST, 0, _ROUGH_MARGIN)
        x, y = np.log10(np.array(list(sizes), float)), np.array(list(sizes.values()))
        basis = np.column_stack([np.ones_like(x), -x, np.log10(x)])
        _, p, q = fit = np.linalg.lstsq(basis, y)[0]
        if len(x) > len(fit) and (miss := abs(basis @ fit - y).max()) < _GOOD_FIT:
            return cls(float(p), float(q), _LEAST_MARGIN + _MARGIN_PER_MISS * float(miss))
        return cls(float((y[0] - y[-1]) / (x[-1] - x[0])), 0, _ROUGH_MARGIN)

    def is_near(self, exponent: float) -> bool:
        return abs(self.p - exponent) <= self.margin

    def falls_faster_than(self, exponent: float) -> bool | None:
        """Where p is too near to tell, q has to: a smooth sum needs q < −1, and waves need q < 0."""
        if not self.is_near(exponent):
            return self.p > exponent
        if self.margin == _ROUGH_MARGIN:
            return None
        return self.q < -exponent - _LOG_MARGIN

    @property
    def has_antilimit(self) -> bool:
        """With a whole power, a 1/n may hide behind it, and the antilimit depends on where n is counted from."""
        return self.p < 1 and not self.is_near(round(self.p))


def dominant_ratios(parts: Sequence[Part], index: int) -> tuple[complex, ...]:
    """The ratios that have the modulus of the largest part's, without what a power of n adds to them at this index.

    A part with another modulus would be out of sight so far out, so it is an artefact of the fit.
    """
    modulus = abs(parts[0].ratio) if parts else 0
    dominant = [part.ratio for part in parts if abs(abs(part.ratio) - modulus) < 2 * modulus * STEEPEST / index]
    return tuple(dict.fromkeys(_tidy(ratio, index) for ratio in dominant))


def _tidy(ratio: complex, index: int) -> complex:
    if abs(abs(ratio) - 1) < STEEPEST / index:
        ratio /= abs(ratio)
    if abs(ratio - 1) < STEEPEST / index:
        return 1
    digits = round(math.log10(index)) - 2 - math.floor(math.log10(2 * abs(ratio)))
    return complex(round(ratio.real, digits), round(ratio.imag, digits))


def drifts(ratios: Sequence[complex], further: Sequence[Part] | None) -> bool:
    """Whether the largest part further out has another frequency.

    Such a wave adds to the sum wherever its frequency passes a multiple of 2π, which no method foresees.
    """
    return not further or not any(abs(cmath.phase(further[0].ratio / ratio)) < 2 * FAR_RESOLUTION for ratio in ratios)


def drifts_in_floats(source: Source, reach: int) -> bool:
    """The same for terms too rough for Prony's method: neither of two stretches holds the other's strongest wave."""
    indices = [start + j for start in _STRETCHES for j in range(_STRETCH)]
    if reach < indices[-1] or len(terms := quick_terms(source, indices)) < len(indices):
        return False
    strengths = []
    with balls.precision(ROUGH_BITS):
        for stretch in (terms[:_STRETCH], terms[_STRETCH:]):
            scale = max(abs(balls.inexact(term)).mid() for term in stretch)
            strengths.append(abs(np.fft.fft([complex(term / scale) for term in stretch])))
    return all(own[other.argmax()] < own.max() / 2 for own, other in permutations(strengths))


def laws_of(source: Source, ladder: Ladder, ratios: tuple[complex, ...]) -> tuple[Law | None, Law | None] | None:
    """The laws of the smooth part and of the waves, or None if the frequencies drift."""
    further = [int(index) for index in np.geomspace(FAR, float(min(ladder.reach // 2, _FARTHEST)), _POINTS)]
    is_single = len(ratios) == 1
    smooth, waves = dict[int, float](), dict[int, float]()
    for index in [] if ratios == (1,) else further[1:2] if is_single else further:
        parts = spectrum(source, index)
        if drifts(ratios, parts):
            return None
        for part in reversed(parts or ()):
            (smooth if _tidy(part.ratio, FAR) == 1 else waves)[index] = part.size
    if is_single:
        start = math.isqrt(ladder.reach)
        smooth = waves = {rung.i: rung.size for rung in ladder.rungs if rung.i >= start and math.isfinite(rung.size)}
    return Law.through(smooth) if 1 in ratios else None, Law.through(waves) if ratios != (1,) else None
