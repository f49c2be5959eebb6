"""The recursion for d^(m): eliminate the unknowns of its linear system one row at a time."""

import numpy as np

from levin.arithmetic import Array, Scalar, clock
from levin.schemes.base import Scheme, normalised
from levin.schemes.rows import Rows


class _Elimination:
    """Solves s_l = s + Σ_i φ_i(l) P_i(t_l) on the rows from one n on, for polynomials P_i of rising degree.

    A step uses one φ to clear a row from everything else, then multiplies that φ by t − t_row. So each φ stays zero
    on the cleared rows and gains one degree, as in Newton's interpolation. N rows cost O(m N²).
    """

    def __init__(self, rows: Rows, shapes: list[Array], t: Array) -> None:
        self.rows, self.shapes, self.t = rows, shapes, t
        self.N, self.D = rows.sums, rows.ones
        self.values: list[Scalar] = [self.N[0]]
        self.pivots: list[Array | None] = []

    def raise_order(self) -> None:
        waiting = list(range(len(self.shapes)))
        while waiting:
            chosen = max(waiting, key=self._pivot_quality)
            waiting.remove(chosen)
            self._clear_row(chosen)
        self.values.append(self.N[0] / self.D[0])

    def _pivot_quality(self, i: int) -> Scalar:
        head = abs(self.shapes[i][: len(self.shapes) + 1])
        # Series that stand side by side all take the pivots in one order.
        return head[0] / head.max() if head.ndim == 1 and head[0] > 0 else 0

    def _clear_row(self, chosen: int) -> None:
        clock.check()
        shape, t = self.shapes[chosen], self.t
        self.t = t[1:]
        if shape.ndim == 1 and shape[0] == 0:
            self.rows.note("Some rows give a zero pivot, as zero terms do. They are left out of the linear system.")
            self.pivots.append(None)
            self.N, self.D, *self.shapes = (x[1:] for x in (self.N, self.D, *self.shapes))
            return
        pivot = shape[1:] / shape[0]
        self.pivots.append(pivot)
        self.N, self.D, *self.shapes = (
            pivot * (t[1:] - t[0]) if i == chosen else x[1:] - pivot * x[0]
            for i, x in enumerate((self.N, self.D, *self.shapes), -2)
        )

    def weights(self, last: int) -> Array:
        """Undo the steps, from the row `last` back to the first."""
        zero, one = self.rows.arithmetic.integers([0, 1])
        weights = np.array([one], self.D.dtype)
        for pivot in reversed(self.pivots[:last]):
            weights = np.concatenate([[zero if pivot is None else -(weights @ pivot[: len(weights)])], weights])
        return normalised(weights)


class Elimination(Scheme):
    """The generalized Richardson process with the shape functions `shapes` and the variable `t`."""

    # A column asks for many short eliminations, and a path for a few long ones.
    _KEPT, _LEAST_ROWS, _PATH_ROWS = 12, 16, 400

    def __init__(self, rows: Rows, shapes: list[Array], t: Array) -> None:
        super().__init__(rows, lambda k: len(shapes) * k)
        self._shapes, self._t = shapes, t
        self._from_row: dict[int, _Elimination] = {}

    def _solved(self, n: int, k: int) -> _Elimination:
        known = self._from_row.pop(n, None)
        if known is None or len(known.rows) <= self.span(k):
            stop = n + max(self._PATH_ROWS if n <= len(self._shapes) else self._LEAST_ROWS, 3 * self.span(k) + 1)
            known = _Elimination(self.rows.window(n, stop), [x[n:stop] for x in self._shapes], self._t[n:stop])
        self._from_row[n] = known
        if len(self._from_row) > self._KEPT + len(self._shapes):
            del self._from_row[next(iter(self._from_row))]
        while len(known.values) <= k:
            known.raise_order()
        return known

    def value(self, n: int, k: int) -> Scalar:
        return self._solved(n, k).values[k]

    def weights(self, n: int, k: int) -> Array:
        return self._solved(n, k).weights(self.span(k))
