"""The laws n^−p (log n)^q that the components of the terms follow far out."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from levin.convergence.samples import Samples
from levin.convergence.spectrum import FAR, FAR_RESOLUTION, STEEPEST, spectrum
from levin.series.sources import Source

# The spectrum is taken at so many indices up to this one, to see how each component falls.
_FARTHEST, _POINTS = 10**24, 4
# How closely sizes must follow the law for q to be believed, in log10. Without that, p is known only roughly.
_GOOD_FIT, _ROUGH_MARGIN = 5e-5, 0.1
# p is known to this many times the fit's miss, and q to the second number.
_MARGIN_PER_MISS, _LOG_MARGIN = 20, 0.01
# Sizes are floats, so no fit tells p better than this.
_LEAST_MARGIN = 1e-7
# A frequency that moves by more than this while n doubles passes a multiple of 2π again and again.
_DRIFT = 0.01


@dataclass(frozen=True)
class Law:
    """Sizes like n^−p (log n)^q. `margin` is the uncertainty of p."""

    p: float
    q: float
    margin: float

    @classmethod
    def through(cls, sizes: dict[int, float]) -> "Law":
        if len(sizes) < 2:  # a component that fades from sight falls faster than the others by far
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
        """Where p is too near to tell, q has to: a smooth sum needs q < −1, and an oscillation needs q < 0."""
        if not self.is_near(exponent):
            return self.p > exponent
        if self.margin == _ROUGH_MARGIN:
            return None
        return self.q < -exponent - _LOG_MARGIN

    @property
    def has_antilimit(self) -> bool:
        """With a whole power, a 1/n may hide behind it, and the antilimit depends on where n is counted from."""
        return self.p < 1 and not self.is_near(round(self.p))


def limiting_ratios(source: Source) -> tuple[complex, ...] | None:
    """Of the components far out: none if the terms are zero, and None if they are irregular or the ratios drift."""
    if not (components := spectrum(source, FAR)):
        return None if components is None else ()
    # A component with another modulus than the largest would be out of sight so far out, so it is an artefact.
    modulus = abs(components[0].ratio)
    ratios = [ratio for ratio, _ in components if abs(abs(ratio) - modulus) < 2 * modulus * FAR_RESOLUTION]
    further = components if list(map(_tidy, ratios)) == [1] else spectrum(source, 2 * FAR)
    turns = [
        min((cmath.phase(other / ratio) for other, _ in further or ()), key=abs, default=math.pi) for ratio in ratios
    ]
    if abs(turns[0]) > _DRIFT:
        return None
    # A factor n^it turns a ratio by t/n, so as far again is left beyond.
    limits = (_tidy(ratio * cmath.rect(1, 2 * turn * (abs(turn) < _DRIFT))) for ratio, turn in zip(ratios, turns))
    return tuple(dict.fromkeys(limits))


def log_smooth_size(source: Source, index: int) -> float:
    """Of the component whose ratio is 1, or NaN."""
    return next((size for ratio, size in spectrum(source, index) or () if _tidy(ratio) == 1), math.nan)


def _tidy(ratio: complex) -> complex:
    """Without what a power of n adds to it so far out."""
    if abs(abs(ratio) - 1) < FAR_RESOLUTION:
        ratio /= abs(ratio)
    if abs(ratio - 1) < FAR_RESOLUTION:
        return 1
    digits = round(math.log10(FAR)) - 2 - math.floor(math.log10(2 * abs(ratio)))
    return complex(round(ratio.real, digits), round(ratio.imag, digits))


def laws_of(source: Source, samples: Samples, ratios: tuple[complex, ...]) -> tuple[Law | None, Law | None] | None:
    """The laws of the smooth component and of the oscillatory ones, or None if the terms are irregular further out."""
    if len(ratios) == 1:
        start = math.isqrt(samples.reach)
        smooth = oscillatory = {i: size for i, size in samples.found.items() if i >= start and math.isfinite(size)}
    else:
        smooth, oscillatory = {}, {}
        for index in map(int, np.geomspace(FAR, float(min(samples.reach // 2, _FARTHEST)), _POINTS)):
            if not (components := spectrum(source, index)):
                return None
            for ratio, size in reversed(components):
                (smooth if _tidy(ratio) == 1 else oscillatory)[index] = size
        if smooth and 1 not in ratios:
            return None
    return Law.through(smooth) if 1 in ratios else None, Law.through(oscillatory) if ratios != (1,) else None
