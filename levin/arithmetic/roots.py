"""The zeros of a polynomial whose coefficients can be had to any precision, multiple zeros included."""

from collections.abc import Callable, Sequence

from flint import acb, acb_poly, arb, ctx

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import InputError

# Euclid's algorithm and the recursions each lose bits in proportion to the degree.
_BITS_PER_DEGREE = 24
_ATTEMPTS = 5


class _NeedsPrecision(Exception):
    pass


def starting_width(degree: int, bits: int) -> int:
    return 2 * bits + 128 + _BITS_PER_DEGREE * degree


def roots(coefficients: Callable[[int], Sequence[Ball]], degree: int, bits: int) -> list[Ball]:
    """The zeros to `bits`, each as often as its multiplicity. `coefficients(width)` lists them from the constant on."""
    width = starting_width(degree, bits)
    for _ in range(_ATTEMPTS):
        with balls.precision(width):
            values = [acb(value) for value in coefficients(width)]
            if all(value.is_finite() for value in values):
                try:
                    return sorted(_roots(values, bits), key=lambda z: (float(z.real), float(z.imag)))
                except (_NeedsPrecision, ValueError, ZeroDivisionError):
                    pass
            elif width > 1024 + 4 * _BITS_PER_DEGREE * degree:
                break
        width *= 3
    raise InputError("The polynomial is not defined here, because its coefficients divide by zero.")


def _roots(values: list[acb], bits: int) -> list[Ball]:
    scale = max(abs(value).upper() for value in values)
    values = _trimmed(values, scale)
    if not values:
        raise InputError("All coefficients of the polynomial vanish here.")
    at_origin = len(values) - len(_trimmed(values[::-1], scale))
    polynomial = acb_poly(values[at_origin:])
    found: list[Ball] = [arb(0)] * at_origin
    if polynomial.degree() < 1:
        return found
    common = _gcd(polynomial, polynomial.derivative())
    simple, slope = _quotient(polynomial, common), _quotient(polynomial.derivative(), common)
    # The tolerance is absolute, so it follows the smallest zero.
    smallest = 1 / acb_poly(simple.coeffs()[::-1]).root_bound()
    for root in simple.roots(tol=(smallest * arb(2) ** -(bits + 2)).lower(), maxprec=ctx.prec):
        multiplicity = 1
        if common.degree():  # p'/p has the residue m at a zero of multiplicity m
            multiplicity = round(float((slope(root.mid()) / simple.derivative()(root.mid())).real))
        found += [root.real if root.imag.contains(0) else root] * multiplicity
    if len(found) != len(values) - 1:
        raise _NeedsPrecision
    return found


def _quotient(top: acb_poly, bottom: acb_poly) -> acb_poly:
    return divmod(top, bottom)[0] if bottom.degree() else top


def _gcd(first: acb_poly, second: acb_poly) -> acb_poly:
    while second.degree() > 0:
        scale = max(abs(value).upper() for value in first.coeffs())
        remainder = _trimmed(divmod(first, second)[1].coeffs(), scale)
        if not remainder:
            return second
        first, second = second, acb_poly(remainder) * (1 / remainder[-1])
    return acb_poly([1])


def _trimmed(values: list[acb], scale: arb) -> list[acb]:
    """Drop the last coefficients while they are zero, as far as half the working precision can tell."""
    values = list(values)
    while values and values[-1].contains(0):
        if not abs(values.pop()) <= scale * arb(2) ** -(ctx.prec // 2):
            raise _NeedsPrecision
    return values
