"""The row n = 0 of a table as one matrix product, for coefficients that are known beforehand."""

from collections.abc import Callable

import gmpy2
from flint import acb, acb_mat, arb, arb_mat

from levin.arithmetic import Scalar, balls
from levin.arithmetic.balls import Ball
from levin.schemes.recursion import Recursion, Stencils
from levin.schemes.rows import Rows

# Orders are computed in these blocks, so that a low one does not wait for a large matrix.
_BLOCKS = (128, 512)
_MAX_MATRIX_BYTES = 40_000_000


class Product(Recursion):
    """A recursion whose first row comes from `matrix(size, bits)`: λ for each k as a row, with alternating signs."""

    def __init__(self, rows: Rows, stencils: Stencils, matrix: Callable[[int, int], arb_mat]) -> None:
        super().__init__(rows, lambda k: k, stencils)
        self._matrix = matrix
        self._blocks: dict[int, list[tuple[Ball, Ball]] | None] = {}

    def value(self, n: int, k: int) -> Scalar:
        sums = self._sums(n, k)
        return super().value(n, k) if sums is None else self.rows.arithmetic.scalar(sums[k][0])

    def stability(self, n: int, k: int) -> Scalar:
        sums = self._sums(n, k)
        return super().stability(n, k) if sums is None else self.rows.arithmetic.scalar(sums[k][1])

    def whole_path(self) -> list[tuple[Ball, Ball]] | None:
        size = len(self.rows)
        high = self._sums(0, size - 1)
        low = high and self._sums(0, 1)
        return high and low and low + high[len(low) :]

    def _sums(self, n: int, k: int) -> list[tuple[Ball, Ball]] | None:
        if n or not 0 < k < _BLOCKS[-1]:
            return None
        size = min(len(self.rows), _BLOCKS[k >= _BLOCKS[0]])
        if size not in self._blocks:
            self._blocks[size] = self._multiplied(self.rows.window(0, size))
        return self._blocks[size]

    def _multiplied(self, rows: Rows) -> list[tuple[Ball, Ball]] | None:
        """T and Γ for each order, or None where the recursion does better."""
        size, bits = len(rows), rows.arithmetic.bits
        usable = all(map(gmpy2.is_finite, (*rows.omega, rows.sums[-1]))) and rows.omega.all()
        if not usable or size**2 * (48 + bits / 16) > _MAX_MATRIX_BYTES:
            return None
        with balls.precision(bits):
            vectors: list[Ball] = []
            for j, (s, omega) in enumerate(zip(rows.sums, rows.omega)):
                inverse = 1 / _ball(omega)
                vectors += (_ball(s) * inverse, inverse, -abs(inverse) if j % 2 else abs(inverse))
            kind = acb_mat if acb in map(type, vectors) else arb_mat
            sums = [x.mid() for x in (self._matrix(size, bits) * kind(size, 3, vectors)).entries()]
            return [(N / D, abs(F / D)) for N, D, F in zip(sums[::3], sums[1::3], sums[2::3])]


def _ball(x: Scalar) -> Ball:
    if type(x) is gmpy2.mpc:
        return acb(_ball(x.real), _ball(x.imag))
    mantissa, exponent = x.as_mantissa_exp()
    return arb((int(mantissa), int(exponent)))
