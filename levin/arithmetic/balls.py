"""Numbers that know their own accuracy: exact rationals, and FLINT's real and complex balls.

Terms and parameters are computed as balls and rounded once, into the arithmetic of a table.
"""

import math
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from decimal import Decimal
from numbers import Complex, Rational, Real
from typing import Any, TypeAlias

import mpmath
import numpy as np
from flint import acb, arb, ctx, fmpq, fmpz
from mpmath.libmp import from_man_exp

from levin.arithmetic import clock
from levin.errors import Clause, InputError, UndefinedClause, excerpt

Ball: TypeAlias = Any  # fmpq, arb or acb

_make_mpf = mpmath.mp.make_mpf

ZERO, ONE = fmpq(0), fmpq(1)
LOG10_2 = math.log10(2)
# Sizes between these have all of a float's bits.
FLOATS = 1e-300, 1e300
# Enough for the rounding errors of a usual formula, so that one pass is the rule.
GUARD_BITS = 32
# How much cancellation is chased before a value counts as zero: about 5,000 digits.
CANCELLATION_BITS = 16_384
# A pass of `refine` cannot be interrupted. At three times the bits, it takes up to this many times as long.
_NEXT_PASS = 20
# A decimal with a larger exponent is cheaper as a ball than as a fraction.
_EXACT_EXPONENT = 5_000

# FLINT and mpmath each keep one precision for the whole process, and tables fill themselves as they are read.
# This is the library's only lock, so no two threads can each hold one that the other waits for.
LOCK = threading.RLock()


def bits_for(digits: float) -> int:
    return math.ceil(digits / LOG10_2) + 3


class _Precision(AbstractContextManager[None]):
    """A class, as each call of a user's function enters two, and a generator would cost twice as much."""

    def __init__(self, context: Any, bits: int) -> None:
        self._context, self._bits = context, bits

    def __enter__(self) -> None:
        LOCK.acquire()
        try:
            self._saved, self._context.prec = self._context.prec, self._bits
        except BaseException:
            LOCK.release()
            raise

    def __exit__(self, *_: object) -> None:
        self._context.prec = self._saved
        LOCK.release()


def precision(bits: int) -> AbstractContextManager[None]:
    """Run ball arithmetic at `bits`, and put the caller's precision back."""
    return _Precision(ctx, bits)


def mpmath_precision(bits: int, context: Any = mpmath.mp) -> AbstractContextManager[None]:
    return _Precision(context, bits)


def refine(compute: Callable[[], Ball], bits: int) -> Ball:
    """Repeat `compute` at rising precision until `bits` of its result are right."""
    with LOCK:
        saved, working = ctx.prec, bits + GUARD_BITS
        try:
            while True:
                ctx.prec, began = working, clock.check()
                value = compute()
                if type(value) is fmpq:
                    return value
                if value.rel_accuracy_bits() >= bits and value.is_finite():
                    return value if type(value) is arb else _without_noise(value)
                if working > CANCELLATION_BITS + 2 * bits:
                    break
                clock.check_for(_NEXT_PASS, compute, began)
                working *= 3
            if not value.is_finite():
                raise UndefinedClause("has no finite value")
            if value.contains(0) and log10(value.rad()) < -working * LOG10_2 / 2:
                return ZERO
            raise Clause("cannot be computed to the working precision")
        finally:
            ctx.prec = saved


def _without_noise(value: Ball) -> Ball:
    """Drop a real or imaginary part that is nothing but rounding."""
    if value.imag.contains(0):
        return value.real
    return acb(0, value.imag) if value.real.contains(0) else value


def inexact(value: Ball) -> Ball:
    return arb(value) if type(value) is fmpq else value


def from_decimal(number: Decimal) -> Ball:
    """Convert a finite decimal: exactly, unless its exponent is huge."""
    mantissa, _, power = f"{number:e}".partition("e")
    whole, _, decimals = mantissa.partition(".")
    digits, exponent = fmpz(whole + decimals), int(power) - len(decimals)
    if abs(exponent) <= _EXACT_EXPONENT + len(decimals):
        return fmpq(digits) * fmpq(10) ** exponent
    with precision(ctx.prec + exponent.bit_length()):
        return digits * arb(10) ** exponent


def is_symbolic(value: object) -> bool:
    """Whether it is an object of SymPy, which is not imported."""
    return hasattr(value, "free_symbols") and hasattr(value, "evalf")


def is_mpmath(value: object) -> bool:
    return (hasattr(value, "_mpf_") or hasattr(value, "_mpc_")) and not is_symbolic(value)


def _from_symbolic(number: Any) -> Ball:
    if number.is_Rational:
        return fmpq(int(number.p), int(number.q))
    if not number.is_number:
        raise InputError(f"{excerpt(str(number))} is not a number.")
    real, imag = (
        arb(mpmath.mp.make_mpf(part._mpf_)) if part.is_Float else arb(0) if part.is_zero else arb.nan()
        for part in number.evalf(math.ceil(ctx.prec * LOG10_2) + 2).as_real_imag()
    )
    rounding = arb(1, arb(2) ** -ctx.prec)
    return real * rounding if imag == 0 else acb(real, imag) * rounding


def from_number(number: Any) -> Ball:
    """Convert a Python, numpy, mpmath, gmpy2 or SymPy number, taking its binary value as exact."""
    if type(number) is mpmath.mpf:
        return arb(number)
    if isinstance(number, fmpq | arb | acb):
        return number
    if isinstance(number, float) and math.isfinite(number):
        return fmpq(*number.as_integer_ratio())
    if isinstance(number, int | fmpz | Rational):
        return fmpq(int(number.numerator), int(number.denominator))
    if (isinstance(number, Complex) and not isinstance(number, Real)) or hasattr(number, "_mpc_"):
        return acb(from_number(number.real), from_number(number.imag))
    if isinstance(number, Decimal):
        return from_decimal(number) if number.is_finite() else arb.nan()
    if isinstance(number, float | np.floating):
        return fmpq(*number.as_integer_ratio()) if np.isfinite(number) else arb.nan()
    if hasattr(number, "as_mantissa_exp"):  # a real number of gmpy2
        return arb(tuple(map(int, number.as_mantissa_exp()))) if number.is_finite() else arb.nan()
    if is_symbolic(number) and not number.is_Float:
        return _from_symbolic(number)
    if hasattr(number, "_mpf_"):
        return arb(mpmath.mp.make_mpf(number._mpf_))
    raise InputError(f"{excerpt(repr(number))} is not a number.")


def to_mpmath(value: Ball, bits: int) -> Any:
    if type(value) is not arb:
        if type(value) is acb:
            return mpmath.mp.make_mpc((to_mpmath(value.real, bits)._mpf_, to_mpmath(value.imag, bits)._mpf_))
        with precision(bits + GUARD_BITS):
            value = arb(value)
    if not value.is_finite():
        return mpmath.nan
    mantissa, exponent = value.mid().man_exp()
    return _make_mpf(from_man_exp(int(mantissa), int(exponent), bits, "n"))


def log10(value: Ball) -> float:
    """log10 |value| as a float, whatever the exponent; −inf for zero."""
    if type(value) is fmpq:
        return math.log10(abs(int(value.p))) - math.log10(int(value.q)) if value else -math.inf
    if type(value) is not arb:
        value = abs(value)
    if FLOATS[0] < (size := abs(float(value))) < FLOATS[1] and value.is_finite():
        return math.log10(size)
    if not value.is_finite():
        return math.inf
    mantissa, exponent = value.mid().man_exp()
    if not mantissa:
        return -math.inf
    # An exponent past the range of floats only has to be large.
    return math.log10(abs(int(mantissa))) + max(-1e300, min(1e300, int(exponent))) * LOG10_2


def size_in_bits(x: int | Ball) -> int:
    """The bits of the whole part."""
    return x.bit_length() if isinstance(x, int) else math.ceil(max(0, log10(x)) / LOG10_2)


def distance(first: Ball, second: Ball) -> float:
    """log10 |first − second|. Few bits do, as FLINT rounds only the exact difference."""
    with precision(2 * GUARD_BITS):
        return log10(first - second)


def is_zero(value: Ball) -> bool:
    return bool(value == 0)


def to_complex(value: Ball) -> complex:
    return complex(inexact(value))
