"""Algorithms that work on the values alone, as Wynn's do."""

from collections.abc import Callable, Iterator

import numpy as np

from levin.arithmetic import Array, Scalar
from levin.arithmetic.recurrence import NOISE, recurrences
from levin.schemes.base import Scheme, normalised
from levin.schemes.rows import Rows


def difference(x: Array, rows: Rows) -> Array:
    """Δx, with NaN where nothing but round-off is left of it."""
    steps = x[1:] - x[:-1]
    return np.where(abs(steps) > abs(x[1:]) * (NOISE * rows.arithmetic.epsilon), steps, rows.arithmetic.nan)


class Lozenge(Scheme):
    """Takes the columns k = 1, 2, … from an iterator."""

    def __init__(self, rows: Rows, span: Callable[[int], int], columns: Iterator[Array]) -> None:
        super().__init__(rows, span)
        self._source, self._columns = columns, [rows.sums]

    def value(self, n: int, k: int) -> Scalar:
        while len(self._columns) <= k:
            self._columns.append(next(self._source))
        return self._columns[k][n]


class Shanks(Lozenge):
    """The epsilon table. Its weights, and the entries behind a singular one, come from Berlekamp and Massey.

    The weights of e_k(s_n) are the coefficients of a recurrence of length k for Δs_n, …, Δs_{n+2k−1}. Their algorithm
    finds the shortest one, and so steps over the blocks of the Padé table.
    """

    def __init__(self, rows: Rows, columns: Iterator[Array]) -> None:
        super().__init__(rows, lambda k: 2 * k, columns)
        consecutive = not len(rows) or rows.index[-1] - rows.index[0] == len(rows) - 1
        self._steps = rows.term()[1:] if consecutive else np.diff(rows.sums, axis=0)
        self._found: dict[int, tuple[Iterator[Array], list[Array]]] = {}

    def value(self, n: int, k: int) -> Scalar:
        value = super().value(n, k)
        return value if self.rows.arithmetic.is_finite(value) else self.weights(n, k) @ self.rows.sums[n : n + k + 1]

    def guarded_value(self, n: int, k: int) -> Scalar:
        """In a block of the Padé table, the entries behind a singular one repeat it."""
        return super().value(n, k)

    def weights(self, n: int, k: int) -> Array:
        source, found = self._found.setdefault(n, (recurrences(self._steps[n:], self.rows.arithmetic), []))
        found.extend(next(source) for _ in range(k + 1 - len(found)))
        padded = np.concatenate([found[k][::-1], self.rows.arithmetic.integers([0] * (k + 1 - len(found[k])))])
        return normalised(padded)
