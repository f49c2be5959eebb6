"""The terms far out as a sum of geometric sequences, by Prony's method.

At n = 10^9 a power of n hardly changes from term to term. So the ratios show each frequency, however slow or faint.
"""

import math
from typing import NamedTuple

from flint import acb, acb_poly, arb

from levin.arithmetic import Multiprecision, balls
from levin.arithmetic.recurrence import recurrences
from levin.convergence.ladder import probe
from levin.series.sources import Source

_ARITHMETIC = Multiprecision(400)
_MAX_PARTS = 14
# A recurrence that predicts the next terms this well has found every part that is not fainter still.
_FIT_BITS = 150
# A part is fainter than this only if it is an artefact of the fit.
_FAINTEST = 2.0**-140
# The change of a power of n shows as several ratios, within this many times 1/n of each other.
_CLUSTER = 3000


class Part(NamedTuple):
    """Terms like amplitude·ratio^n near one index. `size` is log10 of the amplitude."""

    ratio: complex
    size: float


def spectrum(source: Source, index: int) -> list[Part] | None:
    """The parts at `index`, the largest first: none if the terms are zero, and None if they are irregular."""
    for count in (12, 2 * _MAX_PARTS + 4):
        terms = [probe(source, index + i, _ARITHMETIC.bits) for i in range(count)]
        if any(term is None for term in terms):
            return None
        if all(map(balls.is_zero, terms)):
            if count > 12:
                return []
        elif (parts := _parts(terms, index)) is not None:
            return parts
    return None


def _parts(terms: list[balls.Ball], index: int) -> list[Part] | None:
    with balls.precision(_ARITHMETIC.bits), _ARITHMETIC.active():
        scale = max(abs(balls.inexact(term)).mid() for term in terms)
        terms = [term / scale if abs(term / scale) > arb(2) ** -2000 else arb(0) for term in terms]
        x = _ARITHMETIC.array(terms)
        for found in recurrences(x[:-2], _ARITHMETIC, noise=2.0**100):
            products = [found * x[m - len(found) + 1 : m + 1][::-1] for m in range(len(x) - 4, len(x))]
            if len(found) > 1 and all(abs(p.sum()) <= abs(p).sum() * 2.0**-_FIT_BITS for p in products):
                break
        else:
            return None
        recurrence = [acb(balls.from_number(c)).mid() for c in found]
        polynomial = acb_poly(recurrence[::-1])
        # Σ a_j z^(−j−1) = numerator/polynomial, whose residues are the amplitudes.
        numerator = acb_poly((acb_poly(recurrence) * acb_poly(terms)).coeffs()[: len(recurrence) - 1][::-1])
        try:
            ratios = _ratios(polynomial)
        except ValueError:
            return None
        slope, clusters = polynomial.derivative(), dict[complex, acb]()
        for ratio in ratios:
            z = complex(ratio)
            key = next((known for known in clusters if abs(known - z) <= abs(z) * _CLUSTER / index), z)
            clusters[key] = clusters.get(key, 0) + numerator(ratio).mid() / slope(ratio).mid()
        parts = [Part(z, balls.log10(size * scale)) for z, size in clusters.items() if abs(size) > _FAINTEST]
    return sorted((part for part in parts if math.isfinite(part.size)), key=lambda part: -part.size) or None


def _ratios(polynomial: acb_poly) -> list[acb]:
    # The nudge parts the multiple ratio of a polynomial factor, far inside its cluster.
    nudged = polynomial + (polynomial[0] * arb(2) ** -380).mid()
    with balls.precision(3 * _ARITHMETIC.bits):
        return [root.mid() for root in acb_poly([c.mid() for c in nudged.coeffs()]).roots(tol=2.0**-500, maxprec=4000)]
