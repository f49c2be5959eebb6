"""The characteristic polynomial Π_n^(k)(z) = Σ λ_j z^j of an entry, in ball arithmetic."""

from levin.arithmetic import Array, Certified
from levin.balls import Ball
from levin.errors import InputError
from levin.methods.base import Method
from levin.rows import Rows
from levin.schemes.base import Scheme
from levin.theory.roots import roots


def certified_scheme(method: Method, rows: Rows, width: int, *, exact: bool = False) -> Scheme:
    """The same table in balls of `width` bits. Call it, and the scheme, at that precision."""
    return method._scheme(Rows.of(rows.series, Certified(width, exact), rows.terms.count))


def coefficients(method: Method, rows: Rows, n: int, k: int, width: int) -> Array:
    values = certified_scheme(method, rows, width).polynomial(n, k)
    if values is None:
        raise InputError(f"{method.label} has no characteristic polynomial.")
    return values


def zeros(method: Method, rows: Rows, n: int, k: int) -> list[Ball]:
    bits = max(53, rows.arithmetic.bits)
    return roots(lambda width: list(coefficients(method, rows, n, k, width)), k, bits)
