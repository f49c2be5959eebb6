"""The characteristic polynomial Π_n^(k)(z) = Σ λ_j z^j of an entry, in ball arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

from levin.arithmetic import Array, balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.roots import roots, starting_width
from levin.errors import MAX_ZEROS, InputError
from levin.schemes.base import Scheme
from levin.schemes.rows import Rows


@dataclass(frozen=True)
class Polynomial:
    """`scheme` sets up the method that is called `label`. It is run again on the same terms, in balls."""

    scheme: Callable[[Rows], Scheme]
    label: str
    rows: Rows
    n: int
    k: int
    degree: int

    def zeros(self) -> list[Ball]:
        if self.degree > MAX_ZEROS:
            raise InputError(f"Zeros are found up to the degree {MAX_ZEROS}, and this polynomial has {self.degree:,}.")
        return roots(lambda width: list(self._coefficients(width)), self.k, max(53, self.rows.arithmetic.bits))

    def modulus_and_convexity(self) -> tuple[Ball, bool]:
        """max|λ_j| for λ_k = ±1, and whether Π(1) = 0."""
        with balls.precision(width := starting_width(self.k, self.rows.arithmetic.bits)):
            values = self._coefficients(width)
            largest = max(abs(value).mid() for value in values)
            return largest / abs(values[-1]), bool(abs(values.sum()) < largest * arb(2) ** -(width // 4))

    def _coefficients(self, width: int) -> Array:
        """Call it at that precision."""
        values = self.scheme(self.rows.in_balls(width)).polynomial(self.n, self.k)
        if values is None:
            raise InputError(f"{self.label} has no characteristic polynomial.")
        return values
