"""Terms and values that have no formula."""

from collections.abc import Iterator
from itertools import count, islice, pairwise

import numpy as np
from flint import arb, ctx, fmpq, fmpq_poly

from levin.arithmetic import Array, Multiprecision, Scalar, balls
from levin.arithmetic.balls import Ball
from levin.errors import InputError
from levin.formula import Formula


def _inverse_log_products(a: Formula) -> Iterator[Ball]:
    shift, product = balls.inexact(a.value(ctx.prec)), balls.ONE
    for n in count():
        yield product
        product = product / (shift + n).log()


def log_product_coefficients(terms: int, a: Formula) -> list[Ball]:
    return list(islice(_inverse_log_products(a), terms))


def log_product_value(bits: int, z: Formula, a: Formula) -> Ball:
    """By direct summation."""

    def direct_sum() -> Ball:
        x, total, power = balls.inexact(z.value(ctx.prec)), arb(0), arb(1)
        # From here on each term is below 0.9 times the one before, so the tail is below ten terms.
        falling = float((abs(x) / 0.9).exp())
        for n, coefficient in enumerate(_inverse_log_products(a)):
            term, power = coefficient * power, power * x
            total += term
            if n > falling and not abs(term) > abs(total).upper() * arb(2) ** -ctx.prec:
                return total + arb(0, (10 * abs(term)).upper())
        raise AssertionError

    return balls.refine(direct_sum, bits)


def fixed_point_steps(terms: int, a: Formula) -> list[Ball]:
    rate, iterates = balls.inexact(a.value(ctx.prec)), [arb(0), arb(1)]
    while len(iterates) <= terms:
        iterates.append((-rate * iterates[-1]).exp())
    return [after - before for before, after in pairwise(iterates)]


_WAVE_FUNCTIONS = [fmpq_poly([1])]


def quartic_coefficients(terms: int) -> list[Ball]:
    """Bender and Wu's recursion. The n-th correction to the wave function is a polynomial in x² of degree 2n."""
    known = _WAVE_FUNCTIONS
    for n in range(len(known), terms):
        source = known[n - 1].left_shift(2) - sum((known[p][1] * known[n - p] for p in range(1, n)), fmpq_poly())
        row = [balls.ZERO] * (2 * n + 2)
        for j in range(2 * n, 0, -1):
            row[j] = ((j + 1) * (2 * j + 1) * row[j + 1] + source[j]) / (2 * j)
        known.append(fmpq_poly(row))
    return [fmpq(1, 2), *((-1) ** (n + 1) * known[n][1] for n in range(1, terms))]


def quartic_energy(bits: int, g: Formula) -> Ball:
    """The lowest eigenvalue of p²/2 + x²/2 + g·x⁴ in a growing basis of even oscillator states."""
    arithmetic = Multiprecision(bits + 2 * balls.GUARD_BITS)
    with arithmetic.active():
        coupling, tolerance = arithmetic.scalar(g.value(arithmetic.bits)), arithmetic.scalar(fmpq(1, 2 ** (bits + 8)))
        diagonal, first, second = (band.astype(float) for band in _hamiltonian(arithmetic, coupling, 40))
        matrix = np.diag(diagonal) + np.diag(first[:-1], -1) + np.diag(second[:-2], -2)
        energy = coupling * 0 + float(np.linalg.eigvalsh(matrix)[0])
        for size in (20 + bits * 2**doubling // 4 for doubling in range(8)):
            previous, energy = energy, _eigenvalue_near(_hamiltonian(arithmetic, coupling, size), energy, tolerance)
            if abs(energy - previous) <= tolerance * energy and size > 20 + bits // 4:
                with balls.precision(arithmetic.bits):
                    return balls.from_number(energy)
    raise InputError("The diagonalisation does not settle at this g.")


def _hamiltonian(arithmetic: Multiprecision, g: Scalar, size: int) -> tuple[Array, Array, Array]:
    """The diagonal and the two bands. The basis has a frequency that suits its size, for fast convergence."""
    frequency, n = (1 + 4 * g * size) ** (1 / 3), arithmetic.integers(range(0, 2 * size, 2))
    quadratic, quartic = (1 - frequency**2) / (4 * frequency), g / (4 * frequency**2)
    up_two, up_four = ((n + 1) * (n + 2)) ** 0.5, ((n + 3) * (n + 4)) ** 0.5
    diagonal = (n + 0.5) * frequency + (2 * n + 1) * quadratic + (6 * n**2 + 6 * n + 3) * quartic
    return diagonal, up_two * ((4 * n + 6) * quartic + quadratic), up_two * up_four * quartic


def _eigenvalue_near(bands: tuple[Array, Array, Array], guess: Scalar, tolerance: Scalar) -> Scalar:
    """The secant method on the last pivot of H − E, eliminated from the bottom up."""

    def pivot(energy: Scalar) -> Scalar:
        diagonal, first, second = list(bands[0] - energy), list(bands[1]), bands[2]
        for i in range(len(diagonal) - 1, 1, -1):
            diagonal[i - 1] -= first[i - 1] ** 2 / diagonal[i]
            diagonal[i - 2] -= second[i - 2] ** 2 / diagonal[i]
            first[i - 2] -= first[i - 1] * second[i - 2] / diagonal[i]
        return diagonal[0] - first[0] ** 2 / diagonal[1]

    old, new = guess * (1 - 1e-10), guess
    old_pivot = pivot(old)
    while abs(new - old) > tolerance * new / 16 and (new_pivot := pivot(new)) != old_pivot:
        old, new, old_pivot = new, new - new_pivot * (new - old) / (new_pivot - old_pivot), new_pivot
    return new
