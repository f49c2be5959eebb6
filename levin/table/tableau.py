"""A table, as the library's own modules see it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice, takewhile
from typing import TypeAlias

from propcache.api import cached_property

from levin.arithmetic import Hardware, Number, Precision, Scalar, arithmetic_for, balls, log10
from levin.display import listed
from levin.errors import MAX_PATH_ROWS, MAX_TERMS, InputError, whole_number
from levin.methods.base import Method
from levin.schemes.base import Scheme
from levin.schemes.product import Transformed
from levin.schemes.rows import Rows
from levin.series.definition import Definition
from levin.table.matrices import at_once
from levin.table.noise import Noise

Place: TypeAlias = tuple[int, int]  # the n and k of an entry

_GAPS_LISTED = 4


class Tableau:
    """A method's scheme on some rows, with the values that have been read. `rows` are those before any sampling.

    `Entry` says what the quantities mean. Ask for scalars and logarithms inside `arithmetic.active()`.
    """

    def __init__(self, method: Method, rows: Rows) -> None:
        self.method, self.rows, self.arithmetic = method, rows, rows.arithmetic
        self.digits = self.arithmetic.digits
        with self.arithmetic.active():
            rows.terms.s  # noqa: B018  a term with a pole is refused now, not at the first entry
            self.scheme = method.scheme(rows)
        self._values: dict[Place, Scalar] = {}
        self._stabilities: dict[Place, Scalar] = {}
        self._at_once: dict[Place, Transformed] = {}

    @classmethod
    def of(cls, series: Definition, method: Method, terms: int, precision: Precision) -> "Tableau":
        wanted = whole_number(terms, "terms", 0, MAX_TERMS)
        rows = Rows.of(series, arithmetic_for(precision), series.available(wanted))
        if len(rows) < wanted:
            rows.note(f"The series has only {len(rows):,} terms.")
        return cls(method, rows)

    @cached_property
    def perturbed(self) -> Scheme:
        """The same scheme on sums that are moved by their round-off. Call it inside `arithmetic.active()`."""
        return self.method.scheme(replace(self.rows, is_perturbed=True, notes=[]))

    def value(self, n: int, k: int) -> Scalar:
        """T_n^(k) in the table's arithmetic, or NaN."""
        if (n, k) not in self._values:
            known = self._at_once.get((n, k)) if k else None
            value = self.arithmetic.scalar(known[0]) if known else self.scheme.value(n, k)
            self._values[n, k] = value if self.arithmetic.is_finite(value) else self.arithmetic.nan
        return self._values[n, k]

    def stability(self, n: int, k: int) -> Scalar:
        if (n, k) not in self._stabilities:
            if k and (known := self._at_once.get((n, k))):
                found = self.arithmetic.scalar(known[1])
            else:
                is_defined = self.arithmetic.is_finite(self.value(n, k))
                found = self.scheme.stability(n, k) if is_defined else self.arithmetic.nan
            self._stabilities[n, k] = found
        return self._stabilities[n, k]

    def number(self, n: int, k: int) -> Number:
        """T_n^(k) as users get it."""
        if k and (known := self._at_once.get((n, k))):
            return balls.to_mpmath(known[0], self.arithmetic.bits)
        with self.arithmetic.active():
            return self.arithmetic.export(self.value(n, k))

    def stability_number(self, n: int, k: int) -> Number:
        if k and (known := self._at_once.get((n, k))):
            return balls.to_mpmath(known[1], self.arithmetic.bits)
        with self.arithmetic.active():
            return self.arithmetic.export(self.stability(n, k))

    def error_estimate(self, n: int, k: int) -> Scalar:
        below = next((at for at in ((n + 1, k), (n + 1, k - 1), (n - 1, k)) if self.scheme.has(*at)), None)
        neighbours = [at for at in (below, (n, k - 1)) if at and self.scheme.has(*at)]
        gaps = [abs(self.value(*at) - self.value(n, k)) for at in neighbours]
        gaps = [gap for gap in gaps if self.arithmetic.is_finite(gap)]
        return sum(gaps[1:], gaps[0]) if gaps else self.arithmetic.nan

    def log_roundoff(self, n: int, k: int) -> float:
        return self._log_magnified(n, k, self.noise)

    def log_cancelled(self, n: int, k: int) -> float:
        """log10 of Σ|γ_j| times the size of each partial sum: what one rounding of each is relative to."""
        return self._log_magnified(n, k, self.rounding) + self.digits

    def _log_magnified(self, n: int, k: int, noise: Noise) -> float:
        """log10 of Σ|γ_j| times the noise of each partial sum."""
        last, stability = float(noise.logs[self.scheme.terms_used(n, k) - 1]), self.stability(n, k)
        # In a divergent series the late partial sums carry far larger errors, but have far smaller weights.
        if last > noise.logs[self.scheme.rows.index[n]] + 2 and self.arithmetic.is_finite(stability):
            return log10(self.scheme.magnified(n, k, noise.in_roundings)) - self.digits
        return last + log10(stability)

    def row(self, n: int) -> list[Place]:
        self._check_length()
        return [(n, k) for k in takewhile(lambda k: self.scheme.has(n, k), count())]

    def column(self, k: int) -> list[Place]:
        return [(n, k) for n in takewhile(lambda n: self.scheme.has(n, k), count())]

    def _check_length(self) -> None:
        """Refuse a path through all the orders if it would take minutes."""
        if len(self.scheme.rows) > MAX_PATH_ROWS and self.scheme.has(0, 1):
            raise InputError(f"A path may have {MAX_PATH_ROWS:,} rows at most. Use fewer terms, sampling or a column.")

    def path(self) -> list[Place]:
        """The recommended path, with each entry left to the scheme."""
        self._check_length()
        return self._recommended

    def whole_path(self) -> list[Place]:
        """The same, with all its T and Γ computed at once where that is quicker."""
        with self.arithmetic.active():
            self._at_once = at_once(self.method, self.rows, self.scheme, lambda: self._recommended)
        return list(self._at_once) or self.path()

    def recommended(self, most: int) -> list[Place]:
        """The n and k of the path's first entries."""
        return list(islice(self._walk(), most))

    @cached_property
    def _recommended(self) -> list[Place]:
        return list(self._walk())

    def _walk(self) -> Iterator[Place]:
        scheme, start = self.scheme, 0
        with self.arithmetic.active():
            gaps = scheme.gaps
        for stop in (*gaps, len(scheme.rows)):
            n, k = start, 0
            while scheme.has(n, k) and n + scheme.span(k) < stop:
                yield n, k
                higher = scheme.has(start, k + 1) and start + scheme.span(k + 1) < stop
                if higher and (not scheme.has(n + 1, k) or self._cost(start, k + 1) <= self._cost(n + 1, k)):
                    n, k = start, k + 1
                else:
                    n += 1
            if scheme.has(stop, 0):
                yield stop, 0
            start = stop + 1

    def _cost(self, n: int, k: int) -> int:
        return max(self.scheme.terms_used(n, k), self.scheme.rows.needs[n])

    @cached_property
    def rounding(self) -> Noise:
        return Noise.of_rounding(self.scheme.rows)

    @cached_property
    def noise(self) -> Noise:
        """The rounding, with the error of the data added."""
        return self.rounding.with_data_errors()

    def notes(self) -> list[str]:
        scheme, arithmetic, notes = self.scheme, self.arithmetic, []
        with arithmetic.active():
            path = self._recommended if len(scheme.rows) <= MAX_PATH_ROWS else []
            for at in path:
                self.value(*at)
            failed = [at for at, value in self._values.items() if not arithmetic.is_finite(value)]
            overflow = (~arithmetic.finite(self.rows.terms.s)).nonzero()[0]
            gaps = scheme.gaps
        if overflow.size:
            notes.append(f"The series overflows {arithmetic} from n = {overflow[0]} on. Use more digits.")
        if gaps:
            notes.append(
                f"The remainder estimate is zero or has no value at n = {listed(gaps, _GAPS_LISTED)}, as after a zero "
                "term or an underflow. Entries that use such a row are NaN, and the path starts again after it."
            )
        unexplained = [(n, k) for n, k in failed if not any(n <= gap <= n + scheme.span(k) for gap in gaps)]
        if unexplained and not overflow.size:
            n, k = min(unexplained, key=sum)
            cause = f"vanishes or leaves the range of {arithmetic}" if isinstance(arithmetic, Hardware) else "vanishes"
            notes.append(f"A denominator {cause}, first at n = {n}, k = {k}. Such entries are NaN.")
        if not scheme.has(0, 1) and self.method.title and not self.rows.notes:
            notes.append(f"{self.rows.terms.count} terms are too few for the first order of {self.method.label}.")
        return self.rows.notes + notes
