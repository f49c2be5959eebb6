"""The integral of a smooth function to infinity, by the trapezoidal rule after a change of variable.

With x = a·e^u and u = exp(t − e^−t + e^t/K), the integrand falls doubly exponentially in t at both ends. The last part
of u acts only where powers of x have died out. It lets the function fall as slowly as a power of ln x over x.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import count

from flint import arb, ctx, fmpq

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.quadrature import Quadrature
from levin.errors import Clause, InputError

# A power of x is integrated to b bits with a step of about this over b.
_STEP_BITS = 10
# A late factor needs a finer step. Past so many halvings the function counts as rough.
_HALVINGS = 7
# ln u goes to this many times the bits, which leaves nothing of 1/(x ln^1.1 x). It is also the K above.
_REACH = 8


def integral_to_infinity(f: Callable[[Ball], Ball], a: Ball, bits: int, *, beyond: float) -> Quadrature:
    """From a > 0, to `bits` of its mass, at FLINT's precision. If the rule does not settle, `error` says how far.

    f is followed at least to `beyond`, so that a late hump is not missed.
    """
    step, tolerance = fmpq(_STEP_BITS, bits), arb(2) ** -bits

    def part(t: fmpq) -> Ball:
        stretch, weight = _node(t.p, t.q, bits, ctx.prec)
        x = (a * stretch).mid()
        return f(x) * x * weight

    first = -math.ceil(math.log(bits) / float(step)) * step
    parts = _walked(part, first, step, bits, math.log(math.log(math.e + beyond / float(a))))
    mass = sum(map(abs, parts)) * step
    estimates = [sum(parts[::2]) * 2 * step, sum(parts) * step]
    for halving in count():
        change, negligible = abs(estimates[-1] - estimates[-2]).mid(), (tolerance * mass).mid()
        # Floats that overflow give zeros, which hide a tail that had not died down.
        has_ended = abs(next((x for x in reversed(parts) if x != 0), parts[0])).mid() <= negligible
        if change <= negligible and has_ended:
            return Quadrature(estimates[-1], mass, change)
        if halving == _HALVINGS:
            break
        added = [part(first + (2 * j + 1) * step / 2) for j in range(len(parts) - 1)]
        parts, step = [*(x for pair in zip(parts, added) for x in pair), parts[-1]], step / 2
        estimates.append(estimates[-1] / 2 + sum(added) * step)
        mass = mass / 2 + sum(map(abs, added)) * step
    if not has_ended:
        raise Clause("does not converge")
    return Quadrature(estimates[-1], mass, change + abs(estimates[-2] - estimates[-3]).mid())


def _walked(part: Callable[[fmpq], Ball], first: fmpq, step: fmpq, bits: int, least_t: float) -> list[Ball]:
    """The parts from t = `first` to the first of those that are all negligible."""
    parts, sizes, largest = list[Ball](), list[float](), -math.inf
    for j in count():
        t = first + j * step
        has_died = j > 1 and max(sizes[-2:]) <= largest - bits * balls.LOG10_2
        if has_died and float(t) > least_t:
            break
        if math.exp(float(t)) > (_REACH * bits) ** 2:
            raise Clause("does not converge")
        try:
            parts.append(part(t))
        except InputError:
            if has_died:
                break
            raise
        sizes.append(balls.log10(parts[-1]))
        largest = max(largest, sizes[-1])
    # A hump between two nodes shows in them only faintly.
    faint = largest - (bits + balls.GUARD_BITS) * balls.LOG10_2
    return parts[: max(j for j, size in enumerate(sizes) if size >= faint) + 2]


@lru_cache(maxsize=2**14)
def _node(numerator: int, denominator: int, bits: int, precision: int) -> tuple[Ball, Ball]:
    """e^u and du/dt at t = numerator/denominator."""
    t = arb(numerator) / denominator
    rising = t.exp()
    falling, late = 1 / rising, rising / (_REACH * bits)
    u = (log_u := t - falling + late).exp().mid()
    with balls.precision(precision + 2 * max(0, math.ceil(float(log_u)))):
        stretch = u.exp().mid()
    return stretch, u * (1 + falling + late)
