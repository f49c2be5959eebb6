"""float32, float64 or any number of digits, behind one small interface.

Methods compute with the operators of numpy arrays. An `Arithmetic` says what is in those arrays.
"""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeAlias

import gmpy2
import mpmath
import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import MAX_DIGITS, InputError, excerpt, whole_number

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = Any  # an element of an Array
Number: TypeAlias = Any  # what users get: an mpmath number, or a numpy scalar
Precision: TypeAlias = int | str

# A partial sum is off by a few roundings: those of its terms, of their sum and of the method that takes it.
ROUNDINGS = 8
# Past MPFR's range of exponents, every value has overflowed or underflowed alike.
_EXPONENT_RANGE = 2**31 - 1
# A product with one of these rounds a whole number several times as fast as gmpy2's constructor does.
_ONE, _TWO = gmpy2.mpfr(1), gmpy2.mpfr(2)


class Arithmetic(ABC):
    """One kind of number. Everything but `export` is called inside `active()`."""

    @property
    @abstractmethod
    def bits(self) -> int: ...

    @abstractmethod
    def active(self) -> AbstractContextManager[Any]:
        """Switch to this arithmetic, in which overflow and division by zero are silent. Other threads wait."""

    @abstractmethod
    def scalar(self, value: Ball) -> Scalar: ...

    @abstractmethod
    def is_finite(self, value: Scalar) -> bool: ...

    @abstractmethod
    def export(self, value: Scalar) -> Number: ...

    def array(self, values: Iterable[Ball]) -> Array:
        return np.fromiter(map(self.scalar, values), object)

    def integers(self, values: Iterable[int]) -> Array:
        return self.array(fmpq(int(value)) for value in values)

    def finite(self, values: Array) -> NDArray[np.bool_]:
        return np.fromiter(map(self.is_finite, values), bool, len(values))

    def scale(self, values: Array) -> Scalar | None:
        """A power of two that brings `values` to the middle of a narrow range, or None if the range is wide."""
        return None

    @property
    def digits(self) -> float:
        return self.bits * balls.LOG10_2

    @property
    def epsilon(self) -> Scalar:
        """The largest relative error of one rounding."""
        return self.scalar(fmpq(1, 2**self.bits))

    @property
    def roundoff(self) -> Scalar:
        """The error of a partial sum, relative to the largest so far."""
        return ROUNDINGS * self.epsilon

    @property
    def nan(self) -> Scalar:
        return self.scalar(balls.from_number(math.nan))


@dataclass(frozen=True)
class Hardware(Arithmetic):
    """float32 or float64, with their round-off and their overflow."""

    name: str

    def __str__(self) -> str:
        return self.name

    @property
    def bits(self) -> int:
        return int(np.finfo(self.name).nmant) + 1

    def active(self) -> AbstractContextManager[Any]:
        return _Active(nullcontext())

    def scalar(self, value: Ball) -> Scalar:
        return self.array([value])[0]

    @property
    def epsilon(self) -> Scalar:
        return np.finfo(self.name).epsneg

    @property
    def nan(self) -> Scalar:
        return np.dtype(self.name).type(np.nan)

    def array(self, values: Iterable[Ball]) -> Array:
        with _DOUBLE.active():
            rounded = _DOUBLE.array(values)
            if any(type(value) is gmpy2.mpc for value in rounded):
                return rounded.astype(complex).astype(np.result_type(self.name, np.complex64))
            return rounded.astype(self.name)

    def integers(self, values: Iterable[int]) -> Array:
        return np.fromiter(values, self.name)

    def is_finite(self, value: Scalar) -> bool:
        return cmath.isfinite(value)

    def finite(self, values: Array) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(values))

    def scale(self, values: Array) -> Scalar | None:
        sizes = abs(values[np.isfinite(values) & (values != 0)])
        if not sizes.size:
            return None
        middle = (int(np.frexp(sizes.min())[1]) + int(np.frexp(sizes.max())[1])) // 2
        reach = np.finfo(self.name).maxexp - 2
        return np.dtype(self.name).type(2.0 ** min(reach, max(-reach, -middle)))

    def export(self, value: Scalar) -> Number:
        return value


@dataclass(frozen=True)
class Multiprecision(Arithmetic):
    """gmpy2 numbers in object arrays."""

    width: int

    def __str__(self) -> str:
        return f"{int((self.width - 3) * balls.LOG10_2)}-digit arithmetic"

    @property
    def bits(self) -> int:
        return self.width

    def active(self) -> AbstractContextManager[Any]:
        return _Active(gmpy2.context(precision=self.width))

    def scalar(self, value: Ball) -> Scalar:
        if type(value) is fmpq:
            return _ONE * gmpy2.mpq(int(value.p), int(value.q))
        if type(value) is acb:
            real, imaginary = self.scalar(value.real), self.scalar(value.imag)
            # MPC rounds each part exactly, which takes minutes if one is astronomically smaller than the other.
            gap = gmpy2.get_exp(real) - gmpy2.get_exp(imaginary) if real and imaginary else 0
            widest = 8 * self.width + 2000
            return gmpy2.mpc(real if gap > -widest else 0, imaginary if gap < widest else 0)
        if not value.is_finite():
            return gmpy2.nan()
        mantissa, exponent = value.mid().man_exp()
        return int(mantissa) * _power_of_two(int(exponent))

    def from_mpmath(self, values: Iterable[Number]) -> Array:
        """Finite real numbers."""
        parts = (value._mpf_ for value in values)
        return np.fromiter(((-m if sign else m) * _power_of_two(e) for sign, m, e, _ in parts), object)

    def integers(self, values: Iterable[int]) -> Array:
        return np.fromiter((_ONE * int(value) for value in values), object)

    def is_finite(self, value: Scalar) -> bool:
        return bool(gmpy2.is_finite(value))

    def export(self, value: Scalar) -> Number:
        if type(value) is gmpy2.mpc:
            return mpmath.mp.make_mpc((self.export(value.real)._mpf_, self.export(value.imag)._mpf_))
        if not gmpy2.is_regular(value):
            return mpmath.mpf(float(value))
        mantissa, exponent = value.as_mantissa_exp()
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def _power_of_two(exponent: int) -> Scalar:
    if abs(exponent) > _EXPONENT_RANGE:
        exponent = _EXPONENT_RANGE if exponent > 0 else -_EXPONENT_RANGE
    return _TWO**exponent


class _Active(AbstractContextManager[None]):
    """A class, as every entry of a table enters it, and a generator would cost twice as much."""

    def __init__(self, context: AbstractContextManager[Any]) -> None:
        self._context = context
        # With gmpy2 too: converting a NaN or an infinity raises the processor's flags, which numpy would report.
        self._flags = np.errstate(all="ignore")

    def __enter__(self) -> None:
        balls.LOCK.acquire()
        self._context.__enter__()
        self._flags.__enter__()

    def __exit__(self, *failure: Any) -> None:
        self._flags.__exit__(*failure)
        self._context.__exit__(*failure)
        balls.LOCK.release()


@dataclass(frozen=True)
class Certified(Arithmetic):
    """Balls in object arrays, for theory. With `exact`, rationals stay rational, and division by zero raises."""

    width: int
    exact: bool = False

    @property
    def bits(self) -> int:
        return self.width

    def active(self) -> AbstractContextManager[Any]:
        return balls.precision(self.width)

    def scalar(self, value: Ball) -> Scalar:
        return value if self.exact else balls.inexact(value)

    def is_finite(self, value: Scalar) -> bool:
        return type(value) is fmpq or bool(value.is_finite())

    def export(self, value: Scalar) -> Number:
        return balls.to_mpmath(value, self.width)


FLOAT64, _DOUBLE = Hardware("float64"), Multiprecision(53)


def arithmetic_for(precision: Precision) -> Arithmetic:
    """The arithmetic for "float32", "float64" or a number of decimal digits."""
    if isinstance(precision, str):
        if precision not in ("float32", "float64"):
            raise InputError(f"precision is 'float32', 'float64' or a number of digits, not {excerpt(precision)!r}.")
        return Hardware(precision)
    return Multiprecision(balls.bits_for(whole_number(precision, "precision", 1, MAX_DIGITS)))


def present_all(values: list[Ball], arithmetic: Arithmetic) -> list[Number]:
    """Balls as the numbers that users get, without passing through the narrower exponents of gmpy2."""
    if isinstance(arithmetic, Hardware):
        with arithmetic.active():
            return list(arithmetic.array(values))
    return [balls.to_mpmath(value, arithmetic.bits) for value in values]


def present(value: Ball, arithmetic: Arithmetic) -> Number:
    return present_all([value], arithmetic)[0]


def log10(value: Scalar | Number) -> float:
    """log10 |value| as a float, for numbers of any size: −inf for zero, NaN for NaN."""
    if type(value) is gmpy2.mpfr and balls.FLOATS[0] < (size := abs(float(value))) < balls.FLOATS[1]:
        return math.log10(size)
    if value != value:
        return math.nan
    size = abs(value)
    if size == 0 or size == math.inf:
        return math.inf if size else -math.inf
    if isinstance(size, float | np.floating):
        return math.log10(size)
    if type(size) is gmpy2.mpfr:
        exponent, fraction = gmpy2.frexp(size)
        return math.log10(fraction) + int(exponent) * balls.LOG10_2
    return balls.log10(balls.from_number(size))
