"""Rational approximants of a power series: those of Levin-type transformations, and Padé's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from flint import acb, acb_mat, acb_poly, fmpq, fmpq_mat, fmpq_poly

from levin import balls
from levin.arithmetic import Certified, Number
from levin.balls import Ball
from levin.errors import MAX_DIGITS, InputError, whole_number
from levin.formula import constant
from levin.methods.base import Method, as_method
from levin.methods.classical import Epsilon
from levin.methods.devices import Device
from levin.methods.j_family import MosigMichalski
from levin.methods.settings import VARIANTS
from levin.rows import Rows
from levin.series import Series, as_series
from levin.theory.roots import roots, starting_width

Polynomial: TypeAlias = Any  # fmpq_poly or acb_poly
MAX_DEGREE = 400


@dataclass(frozen=True, eq=False, repr=False)
class Approximant:
    """P(z)/Q(z), with Q(0) = 1. Coefficients run from the constant on, and are Fractions for rational input."""

    _make: Callable[[int], tuple[Polynomial, Polynomial]]  # bits -> P and Q in w = z^step, without z^start
    _series: Series
    terms_used: int
    _bits: int

    @property
    def _width(self) -> int:
        return starting_width(2 * self.terms_used, self._bits)

    def _polynomials(self, width: int) -> tuple[Polynomial, Polynomial]:
        """P and Q in z."""
        start, step = self._series.start, self._series.step
        with balls.precision(width):
            top, bottom = self._make(width)
            return _spread(top, max(0, start), step), _spread(bottom, max(0, -start), step)

    @property
    def numerator(self) -> list[Number]:
        return self._exported(self._polynomials(self._width)[0].coeffs())

    @property
    def denominator(self) -> list[Number]:
        return self._exported(self._polynomials(self._width)[1].coeffs())

    def poles(self) -> list[Number]:
        """The zeros of the denominator, each as often as its multiplicity."""
        found = roots(lambda width: self._polynomials(max(width, self._width))[1].coeffs(), self.terms_used, self._bits)
        return [balls.to_mpmath(pole, self._bits) for pole in found]

    def predicted(self, count: int = 1) -> list[Number]:
        """Its guess at the `count` coefficients after those that it used."""
        with balls.precision(self._width):
            top, bottom = self._make(self._width)
            taylor: list[Ball] = []
            for i in range(self.terms_used + whole_number(count, "count", 0, MAX_DEGREE)):
                taylor.append(top[i] - sum(bottom[j] * taylor[i - j] for j in range(1, min(i, bottom.degree()) + 1)))
            return self._exported(taylor[self.terms_used :])

    def __call__(self, z: Any) -> Number:
        top, bottom = self._polynomials(self._width)
        with balls.precision(self._width):
            x = acb(constant(z, "z").value(self._width))
            return self._exported([acb_poly(top)(x) / acb_poly(bottom)(x)])[0]

    def _exported(self, values: Sequence[Ball]) -> list[Number]:
        return [
            Fraction(int(x.p), int(x.q))
            if type(x) is fmpq
            else balls.to_mpmath(x.real if x.imag.contains(0) else x, self._bits)
            for x in values
        ]

    def __repr__(self) -> str:
        top, bottom = self._polynomials(self._width)
        return f"<Approximant of degrees {top.degree()}/{bottom.degree()}, from {self.terms_used} coefficients>"


def _spread(polynomial: Polynomial, shift: int, step: int) -> Polynomial:
    values = [0] * shift + [x for value in polynomial.coeffs() for x in (value, *[0] * (step - 1))]
    return type(polynomial)(values)


def _polynomial_kind(*values: Ball) -> Any:
    return fmpq_poly if all(type(value) is fmpq for value in values) else acb_poly


def _approximant(make: Callable[[int], Any], series: Series, used: int, precision: int) -> Approximant:
    if used > (series.length or used):
        raise InputError(f"This approximant needs {used} coefficients, and the series has {series.length}.")
    if not (0 < series.step <= MAX_DEGREE and abs(series.start) <= MAX_DEGREE):
        raise InputError(f"The powers must rise, and their start and step may be {MAX_DEGREE} at most.")
    made = Approximant(cache(make), series, used, balls.bits_for(whole_number(precision, "precision", 1, MAX_DIGITS)))
    made._polynomials(made._width)
    return made


def _coefficients_of(series: Any) -> Series:
    made = as_series(series)
    return made.coefficients or made


def approximant(series: Series | Any, method: Method | str, n: int, k: int, *, precision: int = 50) -> Approximant:
    """T_n^(k) of a power series as a rational function, for the t, u, t~ and v variants and for `Epsilon`.

    `series` is a power series, or a series whose terms are the coefficients.

    >>> from levin import Levin
    >>> fraction = approximant("1/n!", Levin("t"), 0, 2)
    >>> [str(c) for c in fraction.denominator], str(fraction.predicted()[0])
    (['1', '-2/3', '1/6'], '1/6')
    """
    coefficients, method = _coefficients_of(series), as_method(method)
    n, k = whole_number(n, "n", 0, MAX_DEGREE), whole_number(k, "k", 0, MAX_DEGREE)
    if isinstance(method, Epsilon):
        return pade(coefficients, n + k, k, precision=precision)
    variant = getattr(method, "omega", None)
    if variant not in VARIANTS[:4] or isinstance(method, Device | MosigMichalski):
        raise InputError(
            f"{method.label} gives no rational approximant. Use Epsilon, or a Levin-type method with the t, u, t~ or v "
            "variant and no sampling."
        )
    # λ does not depend on ω, nor on the series.
    bare, ones = replace(method, omega="1"), Series.from_formula("1")  # type: ignore[call-arg]
    with balls.precision(64):
        last = n + bare._scheme(Rows.of(ones, Certified(64), 0)).span(k)
    used = last + 1 + (variant in ("v", "t~"))

    def make(width: int) -> tuple[Polynomial, Polynomial]:
        c = coefficients._balls(used, width)
        try:
            rows = Rows.of(ones, Certified(width, exact=True), last + 1)
            lambdas, beta = bare._scheme(rows).polynomial(n, k), rows.constant(getattr(method, "_u_shift", 1))
            assert lambdas is not None
            kind = _polynomial_kind(beta, *c, *lambdas)
            top = bottom = kind()
            for i, weight in enumerate(lambdas, n):
                part = kind([0] * (last - i) + [weight * x for x in _inverse_m(str(variant), c, i, beta)])
                top, bottom = top + part * kind(c[: i + 1]), bottom + part
            scale = 1 / bottom[0]
        except ZeroDivisionError:
            scale = None
        if scale is None or not (type(scale) is fmpq or scale.is_finite()):
            raise InputError("A coefficient or a denominator is zero, so this approximant is not defined.")
        return top * scale, bottom * scale

    return _approximant(make, coefficients, used, precision)


def _inverse_m(variant: str, c: list[Ball], i: int, beta: Ball) -> list[Ball]:
    """1/m_i as a polynomial in z, where ω_i = m_i z^i up to a common power."""
    if variant == "v":
        return [1 / c[i + 1], -1 / c[i]]
    return [1 / (c[i + 1] if variant == "t~" else c[i] * (i + beta) if variant == "u" else c[i])]


def pade(series: Series | Any, top: int, bottom: int, *, precision: int = 50) -> Approximant:
    """The Padé approximant with the degrees `top` and `bottom`. Inside a block of the table it has lower degrees.

    >>> [str(c) for c in pade("1/n!", 2, 2).numerator]
    ['1', '1/2', '1/12']
    """
    coefficients = _coefficients_of(series)
    top, bottom = whole_number(top, "top", 0, MAX_DEGREE), whole_number(bottom, "bottom", 0, MAX_DEGREE)

    def make(width: int) -> tuple[Polynomial, Polynomial]:
        c = coefficients._balls(top + bottom + 1, width)
        kind = _polynomial_kind(*c)
        matrix = fmpq_mat if kind is fmpq_poly else acb_mat
        # A singular system lies inside a block, whose edge is found up the diagonal.
        for high, low in zip(range(top, -1, -1), range(bottom, -1, -1)):
            system = [[c[high + i - j] if high + i >= j else 0 for j in range(low + 1)] for i in range(1, low + 1)]
            try:
                q = (
                    matrix([row[1:] for row in system]).solve(matrix([[-row[0]] for row in system])).entries()
                    if low
                    else []
                )
            except ZeroDivisionError:
                continue
            return kind((kind([1, *q]) * kind(c)).coeffs()[: high + 1]), kind([1, *q])
        return kind(), kind([1])

    return _approximant(make, coefficients, top + bottom + 1, precision)
