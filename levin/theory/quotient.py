"""A power series' rational approximants as the library's own modules see them: two polynomials, to any precision."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeAlias

from flint import acb_mat, acb_poly, fmpq, fmpq_mat, fmpq_poly

from levin.arithmetic import Certified, balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.roots import starting_width
from levin.errors import MAX_DIGITS, InputError, whole_number
from levin.methods.base import Method, WithRemainder
from levin.methods.classical import Epsilon
from levin.methods.remainders import FROM_TERMS, terms_ahead
from levin.schemes.rows import Rows
from levin.series import definition_of
from levin.series.definition import Definition

Polynomial: TypeAlias = Any  # fmpq_poly or acb_poly
MAX_DEGREE = 400


@dataclass(frozen=True, eq=False)
class Quotient:
    """`in_steps(width)` gives P and Q in w = z^step, without the factor z^start. `bits` of them are wanted."""

    in_steps: Callable[[int], tuple[Polynomial, Polynomial]]
    coefficients: Definition
    terms_used: int
    bits: int

    @property
    def width(self) -> int:
        return starting_width(2 * self.terms_used, self.bits)

    def polynomials(self, width: int = 0) -> tuple[Polynomial, Polynomial]:
        """P and Q in z, computed with this width at least."""
        start, step, width = self.coefficients.start, self.coefficients.source.step, max(width, self.width)
        with balls.precision(width):
            top, bottom = self.in_steps(width)
            return _spread(top, max(0, start), step), _spread(bottom, max(0, -start), step)


def _spread(polynomial: Polynomial, shift: int, step: int) -> Polynomial:
    values = [0] * shift + [x for value in polynomial.coeffs() for x in (value, *[0] * (step - 1))]
    return type(polynomial)(values)


def _polynomial_kind(*values: Ball) -> Any:
    return fmpq_poly if all(type(value) is fmpq for value in values) else acb_poly


def _checked(make: Callable[[int], Any], series: Definition, used: int, precision: int) -> Quotient:
    if used > series.available(used):
        raise InputError(f"This approximant needs {used} coefficients, and the series has {series.length}.")
    if not (0 < series.source.step <= MAX_DEGREE and abs(series.start) <= MAX_DEGREE):
        raise InputError(f"The powers must rise, and their start and step may be {MAX_DEGREE} at most.")
    made = Quotient(cache(make), series, used, balls.bits_for(whole_number(precision, "precision", 1, MAX_DIGITS)))
    made.polynomials()
    return made


def _is_fixed(method: WithRemainder) -> bool:
    ones, bare = definition_of("1"), replace(method, omega="1")
    with balls.precision(64):
        second_order = bare.scheme(Rows.of(ones, Certified(64), 0)).span(2) + 1
        return bare.scheme(Rows.of(ones, Certified(64), second_order)).is_fixed


def check_method(method: Method) -> None:
    """Refuse one that gives no rational approximant."""
    is_levin_type = isinstance(method, WithRemainder) and method.omega in FROM_TERMS and _is_fixed(method)
    if not (is_levin_type or isinstance(method, Epsilon)):
        raise InputError(
            f"{method.label} gives no rational approximant. Use Epsilon, or a Levin-type method with the t, u, t~ or v "
            "variant and no sampling."
        )


def of_method(coefficients: Definition, method: Method, n: int, k: int, precision: int) -> Quotient:
    n, k = whole_number(n, "n", 0, MAX_DEGREE), whole_number(k, "k", 0, MAX_DEGREE)
    check_method(method)
    if not isinstance(method, WithRemainder):
        return of_pade(coefficients, n + k, k, precision)
    variant, bare, ones = method.omega, replace(method, omega="1"), definition_of("1")
    with balls.precision(64):
        last = n + bare.scheme(Rows.of(ones, Certified(64), 0)).span(k)
    used = last + 1 + terms_ahead(variant)

    def make(width: int) -> tuple[Polynomial, Polynomial]:
        c = coefficients.terms(used, width)
        try:
            rows = Rows.of(ones, Certified(width, exact=True), last + 1)
            lambdas, beta = bare.scheme(rows).polynomial(n, k), rows.constant(bare.u_shift)
            assert lambdas is not None
            kind = _polynomial_kind(beta, *c, *lambdas)
            top = bottom = kind()
            for i, weight in enumerate(lambdas, n):
                part = kind([0] * (last - i) + [weight * x for x in _inverse_m(variant, c, i, beta)])
                top, bottom = top + part * kind(c[: i + 1]), bottom + part
            scale = 1 / bottom[0]
        except ZeroDivisionError:
            scale = None
        if scale is None or not (type(scale) is fmpq or scale.is_finite()):
            raise InputError("A coefficient or a denominator is zero, so this approximant is not defined.")
        return top * scale, bottom * scale

    return _checked(make, coefficients, used, precision)


def _inverse_m(variant: str, c: list[Ball], i: int, beta: Ball) -> list[Ball]:
    """1/m_i as a polynomial in z, where ω_i = m_i z^i up to a common power."""
    if variant == "v":
        return [1 / c[i + 1], -1 / c[i]]
    return [1 / (c[i + 1] if variant == "t~" else c[i] * (i + beta) if variant == "u" else c[i])]


def of_pade(coefficients: Definition, top: int, bottom: int, precision: int) -> Quotient:
    top, bottom = whole_number(top, "top", 0, MAX_DEGREE), whole_number(bottom, "bottom", 0, MAX_DEGREE)

    def make(width: int) -> tuple[Polynomial, Polynomial]:
        c = coefficients.terms(top + bottom + 1, width)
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

    return _checked(make, coefficients, top + bottom + 1, precision)
