"""Euler–Maclaurin summation: a weighted mean of partial sums around s_m, plus the integral of the terms from m + ½."""

import math
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from itertools import accumulate
from operator import mul

from flint import arb, arb_poly, fmpq, fmpz_poly

from levin.arithmetic import Array, Scalar, balls, clock, log10, quadrature
from levin.arithmetic.balls import Ball
from levin.arithmetic.quadrature import Quadrature
from levin.arithmetic.tail import integral_to_infinity
from levin.errors import InputError
from levin.schemes.base import Scheme
from levin.schemes.rows import Rows

# The rule for the integral cannot settle on the last digits of a function in floats.
_UNSETTLED_DIGITS = 1
# Values that turn once or twice from one term to the next point backwards here.
_BETWEEN = fmpq(5, 16)


@lru_cache(maxsize=4)
def _mean_series(count: int, bits: int) -> list[Ball]:
    """The c_j of Σ c_j (δ/2)^2j = δ/(2 arsinh(δ/2)), by Newton's iteration. FLINT's precision is `bits`."""
    ratios = (fmpq(-((2 * j - 1) ** 2), 2 * j * (2 * j + 1)) for j in range(1, count))
    arsinh = accumulate(ratios, mul, initial=arb(1))
    coefficients, reciprocal, known = list(arsinh), arb_poly([1]), 1
    while known < count:
        known *= 2
        corrected = reciprocal * (2 - arb_poly(coefficients[:known]) * reciprocal)
        reciprocal = arb_poly([c.mid() for c in corrected.coeffs()[:known]])
    found: list[Ball] = reciprocal.coeffs()
    return found


@lru_cache(maxsize=8)
def _mean_weights(k: int, bits: int) -> list[Ball]:
    """Those of Σ_{j≤k} c_j (δ/2)^2j on 2k + 1 rows.

    That is the mean, from m − ½ to m + ½, of the polynomial through the partial sums.
    """
    clock.check()

    @cache
    def differences(order: int) -> arb_poly:
        return arb_poly(fmpz_poly([1, -2, 1]) ** order) * arb(4) ** -order

    def summed(c: list[Ball]) -> arb_poly:
        if not (half := len(c) // 2):
            return arb_poly(c)
        return summed(c[:half]).left_shift(len(c) - half) + differences(half) * summed(c[half:])

    with balls.precision(bits):
        weights: list[Ball] = summed(_mean_series(2 ** k.bit_length(), bits)[: k + 1]).coeffs()
    return weights


class TailIntegral(Scheme):
    """Order k spans 3k + 1 rows, and its mean takes the last 2k + 1. No other split makes the error smaller.

    It raises an `InputError` if the terms cannot be integrated. They are followed at least to the position `beyond`.
    """

    def __init__(self, rows: Rows, beyond: float) -> None:
        super().__init__(rows, lambda k: 3 * k)
        source = rows.series.source
        self._bits = min(rows.arithmetic.bits, balls.bits_for(min(source.trusted_digits - _UNSETTLED_DIGITS, 1e9)))
        self._weights: dict[int, Array] = {}
        # One integral reaches to infinity: that of the path's last entry. The others add pieces to it.
        anchor = rows.index[-1] - (len(rows) - 1) // 3
        with self._in_balls():
            if self._turns(anchor + 1):
                raise InputError("There they oscillate, as (−1)^2n does.")
            tail = integral_to_infinity(self._term, arb(anchor + fmpq(3, 2)), self._bits, beyond=beyond)
            tail = tail._replace(error=tail.error + tail.mass * self._jump(anchor + 1))
        self._integrals: dict[int, Quadrature] = {anchor: tail}

    def _in_balls(self) -> AbstractContextManager[None]:
        return balls.precision(self.rows.arithmetic.bits + 2 * balls.GUARD_BITS)

    def _term(self, x: Ball) -> Ball:
        """x counts from 1 at the first term, so that it is positive."""
        return self.rows.series.source.between(x - 1, self._bits + balls.GUARD_BITS // 2)

    def _turns(self, x: int) -> bool:
        """Whether two terms point the same way, and the values between them do not."""
        first, between, second = (balls.inexact(self._term(arb(x) + step)) for step in (0, _BETWEEN, 1))
        return bool((second / first).real > 0 and (between / first).real < 0)

    def _jump(self, x: int) -> Ball:
        """The share of a term that the values next to it do not show, as that of a probability mass function."""
        gap = arb(2) ** -(self._bits + 1)
        below, at, above = (balls.inexact(self._term(x + side * gap.sqrt())) for side in (-1, 0, 1))
        return arb(0) if at == 0 else abs((below + above) / (2 * at) - 1).mid()

    def _integral(self, centre: int) -> Quadrature:
        nearest = min(self._integrals, key=lambda known: abs(known - centre))
        towards = 1 if centre > nearest else -1
        for m in range(nearest, centre, towards):
            known, left = self._integrals[m], arb(min(m, m + towards) + fmpq(3, 2))
            with self._in_balls():
                try:
                    piece = quadrature.integral(self._term, left, left + 1, self._bits, patient=False).value
                except InputError:
                    self.rows.note("The terms are singular between two of the first. Entries before that are NaN.")
                    piece = arb.nan()
                self._integrals[m + towards] = known._replace(value=known.value - towards * piece)
        return self._integrals[centre]

    def _mean(self, k: int) -> Array:
        """The weights of order k. Only a few orders are kept, as all of them would take gigabytes at 1,000 digits."""
        if k not in self._weights:
            self._weights = {order: weights for order, weights in self._weights.items() if abs(order - k) <= 2}
            arithmetic = self.rows.arithmetic
            self._weights[k] = arithmetic.array(_mean_weights(k, arithmetic.bits + balls.GUARD_BITS))
        return self._weights[k]

    def _mean_at(self, row: int, k: int) -> Scalar:
        return self._mean(k) @ self.rows.sums[row - k : row + k + 1]

    def value(self, n: int, k: int) -> Scalar:
        integral = self._integral(self.rows.index[n + 2 * k])
        return self._mean_at(n + 2 * k, k) + self.rows.arithmetic.scalar(integral.value)

    @property
    def is_fixed(self) -> bool:
        return True

    def stability(self, n: int, k: int) -> Scalar:
        return abs(self._mean(k)).sum()

    def truncation(self, n: int, k: int) -> float:
        """The larger of the last two corrections, or the error of the integral."""
        if k < 2:
            return math.inf
        means = [self._mean_at(n + 2 * k, order) for order in (k - 2, k - 1, k)]
        integral = self._integral(self.rows.index[n + 2 * k])
        of_integral = balls.log10(integral.error), balls.log10(integral.mass) - self._bits * balls.LOG10_2
        return max(log10(means[1] - means[0]), log10(means[2] - means[1]), *of_integral)
