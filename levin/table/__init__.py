"""The table T_n^(k) of one method on one series, as users hold it. The library's own modules take its `Tableau`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from levin.arithmetic import Hardware, Number, Precision, balls, present
from levin.display import html_table, number_text, printable
from levin.errors import MAX_TERMS, InputError, whole_number
from levin.methods.base import Method, as_method
from levin.series import Series, as_series, definition_of
from levin.table.cell import Cell
from levin.table.tableau import Tableau


class Entry:
    """T_n^(k). Each property is computed when it is first read."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell

    @property
    def n(self) -> int:
        """The row of the first partial sum that it uses."""
        return self._cell.n

    @property
    def k(self) -> int:
        """The order."""
        return self._cell.k

    @property
    def terms_used(self) -> int:
        """How many terms of the series went into the value."""
        return self._cell.terms_used

    @property
    def value(self) -> Number:
        """The transformed value, or NaN."""
        return self._cell.value

    @property
    def error_estimate(self) -> Number:
        """|T_{n+1}^(k) − T_n^(k)| + |T_n^(k−1) − T_n^(k)|, the paper's estimate. It is no bound.

        Where the terms do not reach T_{n+1}^(k), the nearest entry that they reach stands in.
        """
        return self._cell.error_estimate

    @property
    def stability(self) -> Number:
        """Γ = Σ|γ_j|: the factor by which errors in the partial sums can grow. NaN if there are no weights."""
        return self._cell.stability

    @property
    def weights(self) -> list[Number] | None:
        """The γ_j with T = Σ γ_j s_{n+j}, or None if the method has no linear weights."""
        return self._cell.weights

    @property
    def roundoff(self) -> Number:
        """Σ|γ_j| times the error of each partial sum, from rounding and from the data: as a rule Γ·ε·|s|."""
        return self._cell.roundoff

    def zeros(self) -> list[Number]:
        """The zeros of the characteristic polynomial, each as often as its multiplicity.

        They are right to the working precision and to 15 digits at least, however ill-conditioned. A method that has
        no such polynomial raises `InputError`, and so does a degree above 200.
        """
        arithmetic = self._cell.tableau.arithmetic
        zeros = [balls.to_mpmath(zero, max(53, arithmetic.bits)) for zero in self._cell.polynomial.zeros()]
        return [np.complex128(zero) for zero in zeros] if isinstance(arithmetic, Hardware) else zeros

    def modulus(self) -> Number:
        """max|λ_j| of the characteristic polynomial, with its last coefficient scaled to ±1."""
        return present(self._cell.polynomial.modulus_and_convexity()[0], self._cell.tableau.arithmetic)

    def is_convex(self) -> bool:
        """Whether the characteristic polynomial vanishes at 1, so that s_n = s + c·ω_n gives s exactly."""
        return self._cell.polynomial.modulus_and_convexity()[1]

    def __repr__(self) -> str:
        return printable(
            f"<Entry n={self.n} k={self.k}: {number_text(self.value, 17)} ± {number_text(self.error_estimate, 2)} "
            f"(estimated), Γ={number_text(self.stability, 3)}, {self.terms_used} terms>"
        )


class Table:
    """The entries `table[n, k]` that the terms reach. Make one with `tabulate`."""

    def __init__(self, series: Series, tableau: Tableau) -> None:
        self.method, self.series, self._tableau = tableau.method, series, tableau

    def __contains__(self, index: tuple[int, int]) -> bool:
        return self._tableau.scheme.has(*index)

    def __getitem__(self, index: tuple[int, int]) -> Entry:
        if not (isinstance(index, tuple) and len(index) == 2 and all(hasattr(i, "__index__") for i in index)):
            raise InputError("An entry is table[n, k], with whole numbers n and k.")
        return Entry(self._tableau.cell(*map(int, index)))

    def __iter__(self) -> Iterator[Entry]:
        """All entries, row by row."""
        for n in range(len(self._tableau.scheme.rows)):
            yield from self.path(n=n)

    def path(self, *, n: int | None = None, k: int | None = None) -> list[Entry]:
        """The recommended path: the highest order for each number of terms. With `k` a column, and with `n` a row.

        The recommended path starts again after a row that has no remainder estimate.
        """
        if n is not None and k is not None:
            raise InputError("A path has a fixed n or a fixed k, not both.")
        if k is not None:
            cells = self._tableau.column(whole_number(k, "k", 0, MAX_TERMS))
        elif n is not None:
            cells = self._tableau.row(whole_number(n, "n", 0, MAX_TERMS))
        else:
            cells = self._tableau.whole_path()
        return list(map(Entry, cells))

    @property
    def notes(self) -> list[str]:
        """Why entries are NaN or absent, in sentences. It covers the recommended path and all that has been read."""
        return self._tableau.notes()

    def __repr__(self) -> str:
        rows = self._tableau.rows
        return printable(f"<Table of {self.method!r}: {rows.terms.count} terms in {rows.arithmetic}>")

    def _repr_html_(self) -> str:
        rows = [
            (
                e.terms_used,
                e.n,
                e.k,
                number_text(e.value, 20),
                number_text(e.error_estimate, 2),
                number_text(e.stability, 3),
            )
            for e in self.path()[-12:]
        ]
        return html_table(repr(self)[1:-1], ("terms", "n", "k", "value", "estimated error", "Γ"), rows, self.notes)


def tabulate(series: Series | Any, method: Method | str, *, terms: int, precision: Precision = 50) -> Table:
    """Apply `method` to the first `terms` terms, in "float32", "float64" or a number of digits.

    >>> from levin import Levin
    >>> table = tabulate(Series.from_formula("1/n^2", start=1), Levin("u"), terms=12)
    >>> print(f"{float(table[0, 11].value):.9f}")
    1.644934067
    """
    series = as_series(series)
    return Table(series, Tableau.of(definition_of(series), as_method(method), terms, precision))


def tableau_of(table: Table) -> Tableau:
    return table._tableau  # noqa: SLF001  the one way behind a Table


def cell_of(entry: Entry) -> Cell:
    return entry._cell  # noqa: SLF001  the one way behind an Entry
