"""The characteristic polynomial Π_n^(k)(z) = Σ λ_j z^j of an entry, in ball arithmetic."""

from flint import arb

from levin import balls
from levin.arithmetic import Array, Certified
from levin.balls import Ball
from levin.errors import InputError
from levin.methods.base import Method
from levin.rows import Rows
from levin.schemes.base import Scheme
from levin.theory.roots import roots, starting_width


def certified_scheme(method: Method, rows: Rows, width: int, *, exact: bool = False) -> Scheme:
    """The same table in balls of `width` bits. Call it, and the scheme, at that precision."""
    return method._scheme(Rows.of(rows.series, Certified(width, exact), rows.terms.count))


def coefficients(method: Method, rows: Rows, n: int, k: int, width: int) -> Array:
    values = certified_scheme(method, rows, width).polynomial(n, k)
    if values is None:
        raise InputError(f"{method.label} has no characteristic polynomial.")
    return values


def zeros(method: Method, rows: Rows, n: int, k: int) -> list[Ball]:
    return roots(lambda width: list(coefficients(method, rows, n, k, width)), k, max(53, rows.arithmetic.bits))


def modulus_and_convexity(method: Method, rows: Rows, n: int, k: int) -> tuple[Ball, bool]:
    """max|λ_j| for λ_k = ±1, and whether Π(1) = 0."""
    with balls.precision(width := starting_width(k, rows.arithmetic.bits)):
        values = coefficients(method, rows, n, k, width)
        largest = max(abs(value).mid() for value in values)
        return largest / abs(values[-1]), bool(abs(values.sum()) < largest * arb(2) ** -(width // 4))
