"""An integral to infinity, as the series of its parts between given points."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from flint import acb, arb
from propcache.api import cached_property

from levin.arithmetic import balls, quadrature
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs, log_sum
from levin.arithmetic.quadrature import Quadrature
from levin.errors import Clause, InputError, Undefined
from levin.formula import Formula
from levin.series.calling import UserFunction
from levin.series.sources import FormulaSource, Meaning, Source

# A part that cancels to this many bits of its mass counts as zero.
_SPARE_BITS = (8, 64, 256)
# Far enough for the behaviour to count as known, and near enough for whole waves not to cancel past those bits.
_FARTHEST = 10**14
# The masses of these two parts show whether the waves die down, if the second is below this share of the first.
_NEAR, _FAR, _FADED = 10**3, 10**9, 0.8
# How many of an integrand's digits in floats are given up for the rules to agree.
_UNSETTLED_DIGITS = 3
_ADVICE = "Put each singularity at a point, and the points half a wave apart."


def _are_unbounded(points: Source) -> bool:
    """Whether they still make way far out, as even ln n does."""
    with balls.precision(64):
        first, near, far = (acb(points.term(i, 53)).real for i in (0, _NEAR, _FAR))
        return bool(far - near > near - first > 0)


class IntegralSource(Source):
    """Term i is the integral from point i to point i + 1."""

    meaning = Meaning.INTEGRAL
    odd_terms = 1

    def __init__(self, integrand: Formula | UserFunction, points: Source) -> None:
        self.integrand, self.points = integrand, points
        self.calls_function = isinstance(integrand, UserFunction)
        self._in_floats: dict[int, Quadrature] = {}
        if points.formula and not _are_unbounded(points):
            raise InputError("The points must rise towards infinity, as n*pi does.")

    def __reduce__(self) -> tuple[object, ...]:
        return IntegralSource, (self.integrand, self.points)

    @property
    def can_be_probed(self) -> bool:
        return True

    @property
    def formula_sources(self) -> tuple[FormulaSource, ...]:
        if isinstance(self.integrand, Formula) and self.points.formula:
            return (FormulaSource(self.integrand.given({"n": self.points.formula}), 0, movable=False),)
        return ()

    def term(self, i: int, bits: int) -> Ball:
        return self._value(i, bits, patient=True)

    def probe(self, i: int, bits: int) -> Ball | None:
        is_near = i <= (_NEAR if self.digits else _FARTHEST)
        return self._value(i, bits, patient=not i) if is_near else None

    def _value(self, i: int, bits: int, patient: bool) -> Ball:
        if self.digits is not None:
            return self._float_part(i, patient).value.mid()
        for spare in _SPARE_BITS:
            value, mass, _ = self._part(i, bits + spare, patient)
            if balls.log10(value) >= balls.log10(mass) - spare * balls.LOG10_2:
                return value.mid()
        return balls.ZERO

    def _float_part(self, i: int, patient: bool = True) -> Quadrature:
        assert self.digits is not None
        if i not in self._in_floats:
            bits = balls.bits_for(self.digits - _UNSETTLED_DIGITS) - i.bit_length()
            self._in_floats[i] = self._part(i, max(8, bits), patient)
        return self._in_floats[i]

    def _part(self, i: int, bits: int, patient: bool) -> Quadrature:
        # The phase of a wave far out takes up the bits of its number.
        working = max(bits, 53) + balls.GUARD_BITS + 2 * i.bit_length()
        a, b = self._ends(i, working)
        with balls.precision(working):
            try:
                return quadrature.integral(self._function(bits + 8), a, b, bits, patient=patient)
            except (Clause, Undefined) as error:
                where = f"between x = {float(a):.6g} and {float(b):.6g}"
                raise InputError(f"The integrand is singular, or too rough, {where}. {_ADVICE}") from error

    def _ends(self, i: int, bits: int) -> tuple[Ball, Ball]:
        with balls.precision(bits):
            a, b = (balls.inexact(self.points.term(j, bits)).mid() for j in (i, i + 1))
        if type(a) is acb or type(b) is acb or not a < b:
            raise InputError(f"The points must be real and rise, and at n = {i + 1} they do not.")
        return a, b

    def _function(self, bits: int) -> Callable[[Ball], Ball]:
        integrand = self.integrand
        if isinstance(integrand, Formula):
            return lambda x: integrand.value(bits, n=x)
        return lambda x: integrand.value(bits, x)

    @cached_property
    def digits(self) -> int | None:
        if isinstance(self.integrand, Formula):
            return None
        a, b = self._ends(0, 64)
        with balls.precision(64):
            return self.integrand.digits([(a + (b - a) * arb(share)).mid() for share in (0.37, 0.81)])

    @property
    def trusted_digits(self) -> float:
        return math.inf if self.digits is None else self.digits - _UNSETTLED_DIGITS

    def term_errors(self, count: int) -> Logs:
        if self.digits is None:
            return super().term_errors(count)
        parts = [self._float_part(i) for i in range(count)]
        # Rounding x to a float shifts the phase by more, the more waves lie before it.
        rounding = [balls.log10(part.mass) - self.digits + math.log10(1 + i) for i, part in enumerate(parts)]
        return log_sum(np.array(rounding), np.array([balls.log10(part.error) for part in parts]))

    @cached_property
    def hides_divergence(self) -> bool:
        with suppress(InputError), balls.precision(256):
            near, far = (quadrature.mass(self._function(24), *self._ends(i, 256)) for i in (_NEAR, _FAR))
            return bool(far > _FADED * near)
        return False
