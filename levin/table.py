"""The table T_n^(k) of one method on one series."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import Any

import mpmath
import numpy as np
from flint import arb

from levin import balls
from levin.arithmetic import Array, Hardware, Number, Precision, Scalar, arithmetic_for, log10, present
from levin.display import html_table, number_text, printable
from levin.errors import MAX_PATH_ROWS, MAX_TERMS, InputError, MissingEntry, whole_number
from levin.methods.base import Method, as_method
from levin.rows import Rows
from levin.series import Series, as_series
from levin.sources import Logs, log_sum
from levin.theory import polynomials


@dataclass(frozen=True, eq=False)
class Entry:
    """T_n^(k). Each property is computed when it is first read."""

    _table: "Table"
    n: int
    k: int

    @property
    def terms_used(self) -> int:
        """How many terms of the series went into the value."""
        return self._table._scheme.terms_used(self.n, self.k)

    @cached_property
    def value(self) -> Number:
        """The transformed value, or NaN."""
        with self._table._arithmetic.active():
            return self._table._arithmetic.export(self._table._value(self.n, self.k))

    @cached_property
    def error_estimate(self) -> Number:
        """|T_{n+1}^(k) − T_n^(k)| + |T_n^(k−1) − T_n^(k)|, the paper's estimate. It is no bound.

        Where the terms do not reach T_{n+1}^(k), the nearest entry that they reach stands in.
        """
        with self._table._arithmetic.active():
            return self._table._arithmetic.export(self._estimate())

    def _estimate(self) -> Scalar:
        table, n, k = self._table, self.n, self.k
        below = next((at for at in ((n + 1, k), (n + 1, k - 1), (n - 1, k)) if at in table), None)
        gaps = [abs(table._value(*at) - table._value(n, k)) for at in (below, (n, k - 1)) if at and at in table]
        gaps = [gap for gap in gaps if table._arithmetic.is_finite(gap)]
        return sum(gaps[1:], gaps[0]) if gaps else table._arithmetic.nan

    @cached_property
    def stability(self) -> Number:
        """Γ = Σ|γ_j|: the factor by which errors in the partial sums can grow. NaN if there are no weights."""
        with self._table._arithmetic.active():
            return self._table._arithmetic.export(self._stability)

    @cached_property
    def _stability(self) -> Scalar:
        table = self._table
        defined = table._arithmetic.is_finite(table._value(self.n, self.k))
        return table._scheme.stability(self.n, self.k) if defined else table._arithmetic.nan

    def _logs(self) -> tuple[float, float, float]:
        """log10 of the error estimate, of Γ and of the round-off."""
        with self._table._arithmetic.active():
            return log10(self._estimate()), log10(self._stability), self._log_roundoff()

    def _log_roundoff(self) -> float:
        return self._log_magnified(self._table._noise)

    def _log_magnified(self, noise: "_Noise") -> float:
        """log10 of Σ|γ_j| times the noise of each partial sum."""
        table, last = self._table, float(noise.logs[self.terms_used - 1])
        # In a divergent series the late partial sums carry far larger errors, but have far smaller weights.
        if last > noise.logs[table._scheme.rows.index[self.n]] + 2 and table._arithmetic.is_finite(self._stability):
            return log10(table._scheme.magnified(self.n, self.k, noise.in_roundings)) - table._digits
        return last + log10(self._stability)

    def _log_cancelled(self) -> float:
        """log10 of Σ|γ_j| times the size of each partial sum: what one rounding of each is relative to."""
        with self._table._arithmetic.active():
            return self._log_magnified(self._table._rounding) + self._table._digits

    @cached_property
    def weights(self) -> list[Number] | None:
        """The γ_j with T = Σ γ_j s_{n+j}, or None if the method has no linear weights."""
        with self._table._arithmetic.active():
            weights = self._table._scheme.weights(self.n, self.k)
            return None if weights is None else [self._table._arithmetic.export(weight) for weight in weights]

    @cached_property
    def roundoff(self) -> Number:
        """Σ|γ_j| times the error of each partial sum, from rounding and from the data: as a rule Γ·ε·|s|."""
        with self._table._arithmetic.active():
            size = self._log_roundoff()
        if not isinstance(self._table._arithmetic, Hardware):
            return mpmath.mpf(10) ** size
        with np.errstate(all="ignore"):
            return np.float64(10) ** size

    def zeros(self) -> list[Number]:
        """The zeros of the characteristic polynomial, each as often as its multiplicity.

        They are right to the working precision and to 15 digits at least, however ill-conditioned. A method that has
        no such polynomial raises `InputError`.
        """
        table = self._table
        bits = max(53, table._arithmetic.bits)
        zeros = [balls.to_mpmath(zero, bits) for zero in polynomials.zeros(table.method, table._rows, self.n, self.k)]
        return [np.complex128(zero) for zero in zeros] if isinstance(table._arithmetic, Hardware) else zeros

    def modulus(self) -> Number:
        """max|λ_j| of the characteristic polynomial, with its last coefficient scaled to ±1."""
        table = self._table
        return present(
            polynomials.modulus_and_convexity(table.method, table._rows, self.n, self.k)[0], table._arithmetic
        )

    def is_convex(self) -> bool:
        """Whether the characteristic polynomial vanishes at 1, so that s_n = s + c·ω_n gives s exactly."""
        return polynomials.modulus_and_convexity(self._table.method, self._table._rows, self.n, self.k)[1]

    def __repr__(self) -> str:
        return printable(
            f"<Entry n={self.n} k={self.k}: {number_text(self.value, 17)} ± {number_text(self.error_estimate, 2)} "
            f"(estimated), Γ={number_text(self.stability, 3)}, {self.terms_used} terms>"
        )


@dataclass(frozen=True)
class _Noise:
    """The errors of the partial sums: `logs` has their log10 for each number of terms."""

    logs: Logs
    rows: Rows

    @cached_property
    def in_roundings(self) -> Array:
        """The error of each row as a number, in units of ε so that floats can hold it."""
        arithmetic = self.rows.arithmetic
        logs = self.logs[list(self.rows.index)] + arithmetic.bits * balls.LOG10_2
        with balls.precision(53):
            return arithmetic.array(arb(10) ** arb(x) if x > -math.inf else balls.ZERO for x in logs.tolist())


class Table:
    """The entries `table[n, k]` that the terms reach. Make one with `tabulate`."""

    def __init__(self, method: Method, rows: Rows) -> None:
        self.method, self.series = method, rows.series
        self._rows, self._arithmetic = rows, rows.arithmetic
        with self._arithmetic.active():
            rows.terms.s  # noqa: B018  a term with a pole is refused now, not at the first entry
            self._scheme = method._scheme(rows)
        self._digits = self._arithmetic.bits * balls.LOG10_2
        self._values: dict[tuple[int, int], Scalar] = {}

    def __contains__(self, index: tuple[int, int]) -> bool:
        return self._scheme.has(*index)

    def __getitem__(self, index: tuple[int, int]) -> Entry:
        if not (isinstance(index, tuple) and len(index) == 2 and all(hasattr(i, "__index__") for i in index)):
            raise InputError("An entry is table[n, k], with whole numbers n and k.")
        n, k = map(int, index)
        if (n, k) not in self:
            raise MissingEntry(f"{self._rows.terms.count} terms do not reach n = {n}, k = {k} of {self.method.label}.")
        return Entry(self, n, k)

    def __iter__(self) -> Iterator[Entry]:
        """All entries, row by row."""
        for n in range(len(self._scheme.rows)):
            yield from self.path(n=n)

    def path(self, *, n: int | None = None, k: int | None = None) -> list[Entry]:
        """The recommended path: the highest order for each number of terms. With `k` a column, and with `n` a row.

        The recommended path starts again after a row that has no remainder estimate.
        """
        if n is not None and k is not None:
            raise InputError("A path has a fixed n or a fixed k, not both.")
        if k is None and len(self._scheme.rows) > MAX_PATH_ROWS and (0, 1) in self:
            raise InputError(f"A path may have {MAX_PATH_ROWS:,} rows at most. Use fewer terms, sampling or a column.")
        if n is None and k is None:
            return self._all_at_once() or [Entry(self, *at) for at in self._recommended()]
        fixed = whole_number(k if n is None else n, "k" if n is None else "n", 0, MAX_TERMS)
        line = ((i, fixed) if n is None else (fixed, i) for i in count())
        return [Entry(self, *at) for at in takewhile(self.__contains__, line)]

    def _all_at_once(self) -> list[Entry]:
        with self._arithmetic.active():
            found = self._scheme.whole_path() or ()
        entries, bits = [Entry(self, 0, k) for k in range(len(found))], self._arithmetic.bits
        for entry, (value, stability) in zip(entries[1:], found[1:]):
            vars(entry).update(value=balls.to_mpmath(value, bits), stability=balls.to_mpmath(stability, bits))
        return entries

    def _recommended(self) -> Iterator[tuple[int, int]]:
        scheme, start = self._scheme, 0
        with self._arithmetic.active():
            gaps = scheme.gaps
        for stop in (*gaps, len(scheme.rows)):
            n, k = start, 0
            while (n, k) in self and n + scheme.span(k) < stop:
                yield n, k
                higher = (start, k + 1) in self and start + scheme.span(k + 1) < stop
                if higher and ((n + 1, k) not in self or self._cost(start, k + 1) <= self._cost(n + 1, k)):
                    n, k = start, k + 1
                else:
                    n += 1
            if (stop, 0) in self:
                yield stop, 0
            start = stop + 1

    def _cost(self, n: int, k: int) -> int:
        return max(self._scheme.terms_used(n, k), self._scheme.rows.needs[n])

    @property
    def notes(self) -> list[str]:
        """Why entries are NaN or absent, in sentences. It covers the recommended path and all that has been read."""
        scheme, arithmetic, notes = self._scheme, self._arithmetic, []
        with arithmetic.active():
            path = list(self._recommended()) if len(scheme.rows) <= MAX_PATH_ROWS else []
            for at in path:
                self._value(*at)
            failed = [at for at, value in self._values.items() if not arithmetic.is_finite(value)]
            overflow = (~arithmetic.finite(self._rows.terms.s)).nonzero()[0]
            gaps = scheme.gaps
        if overflow.size:
            notes.append(f"The series overflows {arithmetic} from n = {overflow[0]} on. Use more digits.")
        if gaps:
            rows = ", ".join(map(str, gaps[:4])) + ", …" * (len(gaps) > 4)
            notes.append(
                f"The remainder estimate is zero or not finite at n = {rows}, as after a zero term or an underflow. "
                "Entries that use such a row are NaN, and the path starts again after it."
            )
        unexplained = [(n, k) for n, k in failed if not any(n <= gap <= n + scheme.span(k) for gap in gaps)]
        if unexplained and not overflow.size:
            n, k = min(unexplained, key=sum)
            cause = f"vanishes or leaves the range of {arithmetic}" if isinstance(arithmetic, Hardware) else "vanishes"
            notes.append(f"A denominator {cause}, first at n = {n}, k = {k}. Such entries are NaN.")
        if (0, 1) not in self and self.method.title and not self._rows.notes:
            notes.append(f"{self._rows.terms.count} terms are too few for the first order of {self.method.label}.")
        return self._rows.notes + notes

    def _value(self, n: int, k: int) -> Scalar:
        if (n, k) not in self._values:
            value = self._scheme.value(n, k)
            self._values[n, k] = value if self._arithmetic.is_finite(value) else self._arithmetic.nan
        return self._values[n, k]

    @cached_property
    def _rounding(self) -> "_Noise":
        """One rounding of the largest partial sum so far."""
        with self._arithmetic.active():
            sizes = np.fmax.accumulate([log10(partial_sum) for partial_sum in self._scheme.rows.terms.s])
        return _Noise(np.asarray(sizes - self._digits), self._scheme.rows)

    @cached_property
    def _noise(self) -> "_Noise":
        """The same, with the error of the data added."""
        terms = self._scheme.rows.terms
        with np.errstate(all="ignore"):
            of_data = np.maximum.accumulate(terms.series._source.sum_errors(terms.count))
            return _Noise(log_sum(self._rounding.logs, of_data), self._scheme.rows)

    def __repr__(self) -> str:
        return printable(f"<Table of {self.method!r}: {self._rows.terms.count} terms in {self._arithmetic}>")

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
    series, method = as_series(series), as_method(method)
    wanted = whole_number(terms, "terms", 0, MAX_TERMS)
    rows = Rows.of(series, arithmetic_for(precision), min(wanted, series.length or wanted))
    if len(rows) < wanted:
        rows.note(f"The series has only {len(rows):,} terms.")
    return Table(method, rows)
