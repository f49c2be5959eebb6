"""The perturbation series of the quartic oscillator and of the Stark effect, and their energies by diagonalisation.

The energies are computed on the midpoints of FLINT's balls, which is quick in a browser too. Their accuracy comes from
the agreement of two sizes of the basis.
"""

from collections.abc import Callable

import numpy as np
from flint import acb, arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from levin.arithmetic import Array, Scalar, balls
from levin.arithmetic.balls import Ball
from levin.errors import InputError
from levin.formula import Formula

# The phase of a frequency for which an outgoing wave falls off. Any between 0 and −π/3 would do.
_OUTGOING = acb(0.875, -0.5)
_WAVE_FUNCTIONS = {dimension: [fmpz_poly([1])] for dimension in (1, 2)}


def quartic_coefficients(terms: int, dimension: int = 1) -> list[Ball]:
    """Bender and Wu's recursion. The n-th correction to the wave function is a polynomial in x² of degree 2n.

    Its j-th coefficient is kept times 4^n·j!. That is a whole number, and fractions would take three times as long.
    """
    known = _WAVE_FUNCTIONS[dimension]
    for n in range(len(known), terms):
        shifts = sum((dimension * known[p][1] * known[n - p] for p in range(1, n)), fmpz_poly())
        perturbed, row = known[n - 1].left_shift(2), [fmpz()] * (2 * n + 2)
        for j in range(2 * n, 0, -1):
            row[j] = ((2 * j + dimension) * row[j + 1] + 4 * j * (j - 1) * perturbed[j] - shifts[j]) / (2 * j)
        known.append(fmpz_poly(row))
    return [fmpq(dimension, 2), *(fmpq(-dimension * known[n][1], (-4) ** n) for n in range(1, terms))]


def quartic_energy(bits: int, g: Formula) -> Ball:
    """The lowest eigenvalue of p²/2 + x²/2 + g·x⁴ in a growing basis of even oscillator states."""
    with balls.precision(width := bits + 2 * balls.GUARD_BITS):
        coupling, tolerance = acb(g.value(width)).real.mid(), arb(2) ** -(bits + 8)
        diagonal, first, second = (band.astype(float) for band in _hamiltonian(coupling, 40))
        matrix = np.diag(diagonal) + np.diag(first[:-1], -1) + np.diag(second[:-2], -2)
        energy = arb(float(np.linalg.eigvalsh(matrix)[0]))
        for size in (20 + bits * 2**doubling // 4 for doubling in range(8)):
            previous, energy = energy, _eigenvalue_near(_hamiltonian(coupling, size), energy, tolerance)
            if abs(energy - previous) <= tolerance * energy and size > 20 + bits // 4:
                return energy
    raise InputError("The diagonalisation does not settle at this g.")


def _hamiltonian(g: Scalar, size: int) -> tuple[Array, Array, Array]:
    """The diagonal and the two bands. The basis has a frequency that suits its size, for fast convergence."""
    frequency, n = (1 + 4 * g * size) ** (1 / 3), np.fromiter(map(arb, range(0, 2 * size, 2)), object)
    quadratic, quartic = (1 - frequency**2) / (4 * frequency), g / (4 * frequency**2)
    up_two, up_four = ((n + 1) * (n + 2)) ** 0.5, ((n + 3) * (n + 4)) ** 0.5
    diagonal = (n + 0.5) * frequency + (2 * n + 1) * quadratic + (6 * n**2 + 6 * n + 3) * quartic
    return diagonal, up_two * ((4 * n + 6) * quartic + quadratic), up_two * up_four * quartic


def stark_coefficients(terms: int) -> list[Ball]:
    """In z = F². In parabolic coordinates the atom is two plane quartic oscillators, with the couplings ±Fν³/2.

    The mean φ of their energies is ν, and the atom has −1/(2ν²). Lagrange's inversion solves that for z.
    """
    mean, coefficients = fmpq_poly(quartic_coefficients(2 * terms, dimension=2)[::2]), [fmpq(-1, 2)]
    return coefficients + [mean.pow_trunc(6 * n - 2, n + 1)[n] / (4**n * (6 * n - 2)) for n in range(1, terms)]


def stark_energy(bits: int, z: Formula) -> Ball:
    """The resonance E − iΓ/2 of the ground state, from the same two oscillators in a basis with a complex scale."""
    with balls.precision(width := bits + 2 * balls.GUARD_BITS):
        field, tolerance = acb(z.value(width)).real.sqrt().mid(), arb(2) ** -(bits + 8)
        nu, energies = acb(1), [acb(1), acb(1)]

        def mismatch(nu: Scalar) -> Scalar:
            for i, sign in enumerate((1, -1)):
                energies[i] = _eigenvalue_near(_plane(sign * field * nu**3 / 2, size), energies[i], tolerance)
            return sum(energies) / 2 - nu

        for size in (30 + bits * 2**doubling // 2 for doubling in range(8)):
            previous, nu = nu, _secant(mismatch, nu, tolerance)
            if abs(nu - previous) <= 16 * tolerance and size > 30 + bits // 2:
                return (-1 / (2 * nu**2)).mid()
    raise InputError("The diagonalisation does not settle at this field.")


def _plane(g: Scalar, size: int) -> tuple[Array, Array, Array]:
    """The bands of p²/2 + r²/2 + g·r⁴ in the plane. For g < 0 the frequency is complex, so that the wave goes out."""
    frequency, n = (1 + 4 * abs(g) * size) ** (1 / 3), np.fromiter(map(arb, range(size)), object)
    frequency *= 1 if g.real > 0 else _OUTGOING
    quadratic, quartic = (1 - frequency**2) / (2 * frequency), g / frequency**2
    diagonal = (2 * n + 1) * (frequency + quadratic) + (6 * n**2 + 6 * n + 2) * quartic
    return diagonal, -(n + 1) * (quadratic + 4 * (n + 1) * quartic), (n + 1) * (n + 2) * quartic


def _eigenvalue_near(bands: tuple[Array, Array, Array], guess: Scalar, tolerance: Scalar) -> Scalar:
    """The secant method on the last pivot of H − E, eliminated from the bottom up."""

    def pivot(energy: Scalar) -> Scalar:
        diagonal, first, second = list(bands[0] - energy), list(bands[1]), bands[2]
        for i in range(len(diagonal) - 1, 1, -1):
            last, beside = diagonal[i].mid(), first[i - 1].mid()
            factor = second[i - 2] / last
            diagonal[i - 1] -= beside * beside / last
            diagonal[i - 2] -= factor * second[i - 2]
            first[i - 2] -= factor * beside
        return diagonal[0] - first[0] * first[0] / diagonal[1].mid()

    return _secant(pivot, guess, tolerance)


def _secant(f: Callable[[Scalar], Scalar], guess: Scalar, tolerance: Scalar) -> Scalar:
    old, new = (guess * (1 - 1e-10)).mid(), guess
    old_value = f(old).mid()
    while abs(new - old) > tolerance * abs(new) / 16 and (new_value := f(new).mid()) != old_value:
        old, new, old_value = new, (new - new_value * (new - old) / (new_value - old_value)).mid(), new_value
    return new
