"""Methods that remove given functions g_0, g_1, … from the sequence: by a recursion, or by FLINT's solver."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import TypeAlias

from flint import acb, acb_mat, arb, arb_mat

from levin.arithmetic import Array, Certified, Multiprecision, Scalar, balls, clock
from levin.arithmetic.balls import Ball
from levin.schemes.base import Scheme
from levin.schemes.coefficients import Path
from levin.schemes.recursion import Recursion
from levin.schemes.rows import Rows, Terms
from levin.schemes.stencil import Stencil

Functions: TypeAlias = Callable[[Rows, int], Array]  # the rows and j -> g_j on them
_Matrix: TypeAlias = list[list[Ball]]

# Past this order, the two rows that a path and its estimates read come from the solver.
_SOLVED_FROM, _SOLVED_ROWS = 32, 2
# What the solver loses beyond the recursion on powers of n, with a margin.
_LOST_BITS_PER_ROW = 5


def annihilating(rows: Rows, g: Functions) -> Iterator[Stencil]:
    """The stencils that remove g_0, g_1, … in turn: the E algorithm, after Ford and Sidi."""
    earlier: list[Stencil] = []
    for j in count():
        values = g(rows, j)
        for stencil in earlier:
            values = stencil(values)
        # The taps are scaled beforehand, as their products with the g could leave the range of floats.
        size = abs(values[1:]) + abs(values[:-1])
        earlier.append(Stencil(rows.ones[: len(size)], (-values[1:] / size, values[:-1] / size)))
        yield earlier[-1]


class Annihilation(Recursion):
    """The solver scales the λ so that Σ λ_j turn^j = 1. That sum must not vanish."""

    def __init__(self, rows: Rows, g: Functions, turn: int, *, polynomial: bool = True) -> None:
        super().__init__(rows, lambda k: k, lambda part: annihilating(part, g), polynomial=polynomial)
        self._g, self._turn = g, turn
        self._system: _Matrix = []
        self._solved: dict[int, _Matrix] = {}
        self._rounded: dict[tuple[int, int], Array] = {}

    def _is_solved(self, n: int, k: int) -> bool:
        is_high = k > _SOLVED_FROM and n < _SOLVED_ROWS and isinstance(self.rows.arithmetic, Multiprecision)
        return is_high and k < len(self._solutions(n, k))

    @property
    def _solver_bits(self) -> int:
        """Elimination loses up to three times the bits that the recursion does, which only combines neighbours."""
        bits = self.rows.arithmetic.bits
        return bits + min(2 * bits, _LOST_BITS_PER_ROW * len(self.rows))

    def _solutions(self, n: int, k: int) -> _Matrix:
        """The λ from row n on, up to the order k at least. There are none if a pivot vanishes."""
        if n not in self._solved or 0 < len(self._solved[n]) <= k:
            # One entry needs few orders, and a path asks for one after another.
            size = k + 1 if n not in self._solved else len(self.rows) - n
            with balls.precision(bits := self._solver_bits):
                if len(self._system) < n + size:
                    self._system = self._functions(min(len(self.rows), size + _SOLVED_ROWS), bits)
                self._solved[n] = []
                with suppress(ZeroDivisionError):
                    system = [row[:size] for row in self._system[n : n + size]]
                    self._solved[n] = _leading_solutions(system, [arb(1), *[arb(0)] * (size - 1)])
        return self._solved[n]

    def _functions(self, size: int, bits: int) -> _Matrix:
        """A row for each partial sum, with turn^n and then the g_j."""
        terms = Terms(self.rows.series, Certified(bits), self.rows.terms.count)
        rows = replace(self.rows.window(0, size), terms=terms)
        columns = [[arb(self._turn**n) for n in range(size)], *(self._g(rows, j) for j in range(size - 1))]
        return [list(row) for row in zip(*columns)]

    def coefficients(self, n: int, k: int) -> Array:
        if (n, k) not in self._rounded:
            if not self._is_solved(n, k):
                return super().coefficients(n, k)
            self._rounded[n, k] = self.rows.arithmetic.array(self._solved[n][k])
        return self._rounded[n, k]

    def value(self, n: int, k: int) -> Scalar:
        return self.weights(n, k) @ self.rows.sums[n : n + k + 1] if self._is_solved(n, k) else super().value(n, k)

    def stability(self, n: int, k: int) -> Scalar:
        return Scheme.stability(self, n, k) if self._is_solved(n, k) else super().stability(n, k)

    def magnified(self, n: int, k: int, sizes: Array) -> Scalar:
        return Scheme.magnified(self, n, k, sizes) if self._is_solved(n, k) else super().magnified(n, k, sizes)

    @property
    def has_expensive_coefficients(self) -> bool:
        return False

    def path_coefficients(self, path: Path) -> Iterator[list[Ball]]:
        solutions = self._solutions(0, len(path) - 1)
        return iter(solutions) if solutions else super().path_coefficients(path)


def _leading_solutions(matrix: _Matrix, right: list[Ball]) -> _Matrix:
    """For each leading square block M of a matrix, the row x with x·M = `right`. Halving makes that O(N³) in all."""
    clock.check()
    if len(matrix) == 1:
        if matrix[0][0] == 0 or not matrix[0][0].is_finite():
            raise ZeroDivisionError
        return [[(right[0] / matrix[0][0].mid()).mid()]]
    half = len(matrix) // 2
    kind = acb_mat if any(acb in map(type, row) for row in (*matrix, right)) else arb_mat
    corner = [row[:half] for row in matrix[:half]]
    first = _leading_solutions(corner, right[:half])
    beside, below, rest = (
        kind([row[columns] for row in rows]).mid()
        for rows, columns in (
            (matrix[:half], slice(half, None)),
            (matrix[half:], slice(half)),
            (matrix[half:], slice(half, None)),
        )
    )
    # The later rows, less these multiples of the first, vanish in the first columns.
    multiples = kind(corner).transpose().solve(below.transpose(), algorithm="approx").transpose().mid()
    left_over = (kind([right[half:]]) - kind([first[-1]]) * beside).mid().entries()
    second = _leading_solutions((rest - multiples * beside).mid().tolist(), left_over)
    padded = kind([row + [arb(0)] * (len(second) - len(row)) for row in second])
    heads = (kind([first[-1]] * len(second)) - padded * multiples).mid().tolist()
    return [*first, *(head + row for head, row in zip(heads, second))]
