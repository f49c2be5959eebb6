"""The integral over one finite interval, to any precision.

mpmath's `quad` is ten times as slow here, and loses half its digits to a singularity at an end.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import Clause

_DEGREES = (6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048)
# Gauss's rule gains about this many bits for each node on half a period, and is given up at a few times that degree.
_BITS_PER_NODE, _DEGREES_TRIED = 9, 5
_TANH_SINH_LEVELS = 9
# Nodes this close to an end, as a power of the precision, leave nothing of a singularity as strong as x^−0.9.
_CLOSEST = 10
_PIECES_PER_BIT = 4


class Quadrature(NamedTuple):
    """`mass` is roughly the integral of the modulus. `error` is negligible, unless the interval had to be cut up."""

    value: Ball
    mass: Ball
    error: Ball = balls.ZERO


def integral(f: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int, *, patient: bool = True) -> Quadrature:
    """Right to `bits` of its mass, at FLINT's precision. Unless `patient`, f has to be smooth."""
    tolerance = arb(2) ** -bits
    found = _settled(_gauss(f, a, b, bits), tolerance)
    if found is None and patient:
        found = _settled(_tanh_sinh(f, a, b, bits), tolerance) or _in_pieces(f, a, b, bits)
    if found is None:
        raise Clause("is not smooth enough to integrate")
    return found


def first_integral(f: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int) -> Quadrature:
    """The same for an interval near whose start f may act on any scale, as e^−x does between 0 and 10^5.

    Gauss's nodes would all miss that. So it is cut at a + 4^j, and tanh-sinh nodes crowd into the first piece.
    """
    ends = [a, *((a + 4**j).mid() for j in range(1, balls.size_in_bits(b - a) // 2)), b]
    parts = [_settled(_tanh_sinh(f, a, ends[1], bits), arb(2) ** -bits) or integral(f, a, ends[1], bits)]
    for low, high in pairwise(ends[1:]):
        # Where floats have all but underflowed, no rule would settle.
        spare = (balls.log10(sum(part.mass for part in parts)) - balls.log10(mass(f, low, high))) / balls.LOG10_2
        parts.append(integral(f, low, high, bits) if not spare > bits + 8 else Quadrature(balls.ZERO, balls.ZERO))
    return Quadrature(*map(sum, zip(*parts)))


def mass(f: Callable[[Ball], Ball], a: Ball, b: Ball) -> Ball:
    """The integral of |f|, roughly."""
    return next(_gauss(f, a, b, 32 * _BITS_PER_NODE)).mass


def _settled(estimates: Iterator[Quadrature], tolerance: Ball) -> Quadrature | None:
    before = next(estimates)
    for estimate in estimates:
        if abs(estimate.value - before.value).mid() <= (tolerance * estimate.mass).mid():
            return estimate
        before = estimate
    return None


@lru_cache(maxsize=64)
def _legendre(degree: int, bits: int) -> list[tuple[Ball, Ball]]:
    with balls.precision(bits):
        half = [arb.legendre_p_root(degree, k, weight=True) for k in range(degree // 2)]
        return half + [(-x, weight) for x, weight in half]


def _gauss(f: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int) -> Iterator[Quadrature]:
    middle, half = (a + b) / 2, (b - a) / 2
    degrees = [degree for degree in _DEGREES[:-2] if degree * _BITS_PER_NODE >= bits] or _DEGREES[-3:]
    for degree in [*degrees, *_DEGREES[-2:]][:_DEGREES_TRIED]:
        nodes = _legendre(degree, 256 * math.ceil(ctx.prec / 256))
        parts = [weight * f((middle + half * x).mid()) for x, weight in nodes]
        yield Quadrature(sum(parts) * half, sum(map(abs, parts)) * half)


def _tanh_sinh(f: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int) -> Iterator[Quadrature]:
    """Each node is placed by its distance from the nearer end, so that it never rounds onto the end."""
    width, reach = b - a, math.asinh(_CLOSEST * bits * math.log(2) / math.pi)
    parts = [f(((a + b) / 2).mid()) * arb.pi() / 4]
    for level in range(_TANH_SINH_LEVELS):
        step = arb(2) ** -level
        for j in range(1, math.ceil(reach * 2**level), 2 if level else 1):
            t = j * step
            share = 1 / (1 + (arb.pi() * t.sinh()).exp())
            weight, distance = arb.pi() * t.cosh() * share * (1 - share), (width * share).mid()
            with balls.precision((_CLOSEST + 1) * ctx.prec):
                left, right = (a + distance).mid(), (b - distance).mid()
            parts += [weight * f(left), weight * f(right)]
        if level > 1:
            yield Quadrature(sum(parts) * step * width, sum(map(abs, parts)) * step * width)


def _in_pieces(f: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int) -> Quadrature | None:
    """Halve the piece with the largest error, as a kink, a narrow peak or many periods need."""

    def piece(low: Ball, high: Ball) -> tuple[Ball, Ball, Quadrature]:
        rules = _gauss(f, low, high, bits)
        coarse, fine = next(rules), next(rules)
        return low, high, fine._replace(error=abs(fine.value - coarse.value).mid())

    pieces = [piece(a, b)]
    for _ in range(_PIECES_PER_BIT * bits):
        total = Quadrature(*map(sum, zip(*(found for _, _, found in pieces))))
        if total.error.mid() <= (total.mass * arb(2) ** -bits).mid():
            return total
        low, high, _ = pieces.pop(max(range(len(pieces)), key=lambda i: pieces[i][2].error))
        pieces += [piece(low, ((low + high) / 2).mid()), piece(((low + high) / 2).mid(), high)]
    return None
