"""A table, as the library's own modules see it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice, takewhile

from propcache.api import cached_property

from levin.arithmetic import Hardware, Precision, Scalar, arithmetic_for, balls
from levin.display import listed
from levin.errors import MAX_PATH_ROWS, MAX_TERMS, InputError, MissingEntry, whole_number
from levin.methods.base import Method, recipe_of
from levin.schemes.base import Scheme
from levin.schemes.product import Transformed
from levin.schemes.rows import Rows
from levin.series.definition import Definition
from levin.table.cell import Cell
from levin.table.matrices import at_once
from levin.table.noise import Noise

_GAPS_LISTED = 4


class Tableau:
    """A method's scheme on some rows, with the values that have been read. `rows` are those before any sampling."""

    def __init__(self, method: Method, rows: Rows) -> None:
        self.method, self.rows, self.arithmetic = method, rows, rows.arithmetic
        self.digits = self.arithmetic.digits
        with self.arithmetic.active():
            rows.terms.s  # noqa: B018  a term with a pole is refused now, not at the first entry
            self.scheme = recipe_of(method).scheme(rows)
        self._values: dict[tuple[int, int], Scalar] = {}
        self._at_once: dict[tuple[int, int], Transformed] = {}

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
        return recipe_of(self.method).scheme(replace(self.rows, is_perturbed=True, notes=[]))

    def value(self, n: int, k: int) -> Scalar:
        """T_n^(k) in the table's arithmetic, or NaN. Call it inside `arithmetic.active()`."""
        if (n, k) not in self._values:
            known = self._at_once.get((n, k)) if k else None
            value = self.arithmetic.scalar(known[0]) if known else self.scheme.value(n, k)
            self._values[n, k] = value if self.arithmetic.is_finite(value) else self.arithmetic.nan
        return self._values[n, k]

    def stability(self, n: int, k: int) -> Scalar:
        known = self._at_once.get((n, k)) if k else None
        return self.arithmetic.scalar(known[1]) if known else self.scheme.stability(n, k)

    def cell(self, n: int, k: int) -> Cell:
        if not self.scheme.has(n, k):
            raise MissingEntry(f"{self.rows.terms.count} terms do not reach n = {n}, k = {k} of {self.method.label}.")
        return Cell(self, n, k)

    def row(self, n: int) -> list[Cell]:
        self._check_length()
        return [Cell(self, n, k) for k in takewhile(lambda k: self.scheme.has(n, k), count())]

    def column(self, k: int) -> list[Cell]:
        return [Cell(self, n, k) for n in takewhile(lambda n: self.scheme.has(n, k), count())]

    def _check_length(self) -> None:
        """Refuse a path through all the orders if it would take minutes."""
        if len(self.scheme.rows) > MAX_PATH_ROWS and self.scheme.has(0, 1):
            raise InputError(f"A path may have {MAX_PATH_ROWS:,} rows at most. Use fewer terms, sampling or a column.")

    def path(self) -> list[Cell]:
        """The recommended path, with each entry left to the scheme."""
        self._check_length()
        return [Cell(self, *at) for at in self._recommended]

    def whole_path(self) -> list[Cell]:
        """The same, with all its T and Γ computed at once where that is quicker."""
        with self.arithmetic.active():
            self._at_once = at_once(self.method, self.rows, self.scheme, lambda: self._recommended)
        cells, bits = [Cell(self, n, k) for n, k in self._at_once], self.arithmetic.bits
        for cell, (value, stability) in zip(cells, self._at_once.values()):
            if cell.k:
                cell.value, cell.stability = balls.to_mpmath(value, bits), balls.to_mpmath(stability, bits)
        return cells or self.path()

    def recommended(self, most: int) -> list[tuple[int, int]]:
        """The n and k of the path's first entries."""
        return list(islice(self._walk(), most))

    @cached_property
    def _recommended(self) -> list[tuple[int, int]]:
        return list(self._walk())

    def _walk(self) -> Iterator[tuple[int, int]]:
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
