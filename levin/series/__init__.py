"""A series as users hold it. The library's own modules take its `Definition`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from levin.arithmetic import Number, Precision, arithmetic_for, present, present_all
from levin.errors import MAX_DIGITS, MAX_TERMS, InputError, excerpt, whole_number
from levin.formula import Formula, constant, typeset
from levin.series import written
from levin.series.definition import Definition, KnownSum
from levin.series.sources import FormulaSource, FunctionSource, ListSource, PowerSource

_MAX_START = 10**18


class Origin(NamedTuple):
    """What was read from a file: the column, those that could have been, and "terms" or "partial_sums"."""

    column: str
    columns: tuple[str, ...]
    kind: str


class Making(NamedTuple):
    """How a series was made: as code, typeset, and as a function of its parameters."""

    text: str = ""
    latex: str = ""
    remake: Callable[..., "Series"] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """A series to be summed. Make one with a `from_…` method, `levin.read` or `levin.catalog`.

    >>> Series.from_formula("(-1)^n/(n+1)").terms(3, precision="float64")
    [np.float64(1.0), np.float64(-0.5), np.float64(0.3333333333333333)]
    """

    _definition: Definition
    _making: Making = field(default_factory=Making)
    kummer: "Series | None" = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    # A power series has coefficients. It and a Fourier series name their variable.
    coefficients: "Series | None" = None
    variable: str | None = None
    origin: Origin | None = None

    @classmethod
    def from_formula(cls, text: str, *, start: int = 0, value: Any = None, kummer: "Series | None" = None) -> "Series":
        """The sum of a formula in n from n = `start`. `value` is its sum, and `kummer` a related series with one."""
        source = FormulaSource(Formula.parse(text, ("n",)), _start(start))
        making = Making(f"Series.from_formula({text!r}, start={start})")
        return cls(Definition(source, _known(value), _related(kummer)), making, kummer)

    @classmethod
    def from_function(
        cls, term: Callable[[Any], Any], *, start: int = 0, value: Any = None, kummer: "Series | None" = None
    ) -> "Series":
        """The sum of `term(n)`, which is called with an mpmath number, at a raised mpmath precision."""
        if not callable(term):
            raise InputError(f"term must be a function of n, not {excerpt(repr(term))}.")
        return cls(Definition(FunctionSource(term, _start(start)), _known(value), _related(kummer)), kummer=kummer)

    @classmethod
    def from_terms(cls, values: Iterable[Any], *, start: int = 0, digits: float | None = None) -> "Series":
        """A list of numbers or texts. `digits` overrides the accuracy that is inferred from them."""
        return cls(Definition(ListSource(_numbers(values), _start(start), 1, False, checked_digits(digits))))

    @classmethod
    def from_partial_sums(cls, values: Iterable[Any], *, start: int = 0, digits: float | None = None) -> "Series":
        """Like `from_terms`, for the partial sums or any other sequence whose limit is wanted."""
        return cls(Definition(ListSource(_numbers(values), _start(start), 1, True, checked_digits(digits))))

    @property
    def start(self) -> int:
        """The index n of the first term."""
        return self._definition.start

    @property
    def step(self) -> int:
        """The step of the index: 2 for a file whose index column runs 4, 6, 8, …"""
        return self._definition.source.step

    @property
    def length(self) -> int | None:
        """How many terms there are, or None if they go on."""
        return self._definition.length

    @property
    def digits(self) -> int | None:
        """The significant digits that the data typically have, or None if they are exact."""
        return self._definition.digits

    @property
    def latex(self) -> str:
        """The series typeset, as it was understood."""
        formula = self._definition.source.formula
        term = typeset.operand(formula.tree) if formula else "c_n z^n" if self.coefficients else "a_n"
        return self._making.latex or rf"\sum_{{n={self.start}}}^{{\infty}} {term}"

    def terms(self, count: int | None = None, *, precision: Precision = 50) -> list[Number]:
        """The first `count` terms, or all of a finite list."""
        arithmetic = arithmetic_for(precision)
        if count is None and self.length is None:
            raise InputError("This series has no last term: say how many terms you want.")
        count = whole_number(self.length if count is None else count, "The number of terms", 0, MAX_TERMS)
        if self.length is not None and count > self.length:
            raise InputError(f"The series has only {self.length:,} terms.")
        return present_all(self._definition.terms(count, arithmetic.bits), arithmetic)

    def term(self, i: int, *, precision: Precision = 50) -> Number:
        """One term, counted from 0 at the first."""
        arithmetic, last = arithmetic_for(precision), (self.length or _MAX_START) - 1
        return present(self._definition.source.term(whole_number(i, "i", 0, last), arithmetic.bits), arithmetic)

    def value(self, precision: Precision = 50) -> Number | None:
        """The known sum or antilimit, or None."""
        return self._definition.value(precision)

    def with_value(self, value: Any) -> "Series":
        """The same series with a known sum, given as a number or a formula."""
        return replace(self, _definition=replace(self._definition, known_sum=_known(value)))

    def with_parameters(self, **values: Any) -> "Series":
        """The same series with other `parameters`."""
        if unknown := [name for name in values if name not in self.parameters]:
            raise InputError(f"The series has no parameter {excerpt(unknown[0])!r}.")
        remake = self._making.remake
        return remake(**{**self.parameters, **values}) if remake else self

    def at(self, z: Any) -> "Series":
        """The terms as coefficients of a power series at `z`: the term with index n is multiplied by z**n."""
        source = PowerSource(self._definition.source, constant(z, "z"))
        making = Making(f"{self!r}.at({z!r})", remake=self.at)
        return Series(
            Definition(source), making, parameters={"z": z}, coefficients=self, variable="z", origin=self.origin
        )

    def __repr__(self) -> str:
        if self._making.text:
            return self._making.text
        if self.length is None:
            return f"<Series of a function, from n = {self.start}>"
        accuracy = "exact" if self.digits is None else f"good to {self.digits} digits"
        return f"<Series of {self.length:,} terms from n = {self.start}, {accuracy}>"


def as_series(series: Any, start: int | None = None) -> Series:
    """Take a formula, a function or a list for the series that it describes."""
    if isinstance(series, Series):
        if start is not None and start != series.start:
            raise InputError("This Series already has its start; leave out start=.")
        return series
    if isinstance(series, str):
        return Series.from_formula(series, start=start or 0)
    if callable(series):
        return Series.from_function(series, start=start or 0)
    return Series.from_terms(series, start=start or 0)


def definition_of(series: Any, start: int | None = None) -> Definition:
    """What stands behind a series, or behind anything that `as_series` takes."""
    return as_series(series, start)._definition  # noqa: SLF001  the one way behind a Series


def checked_digits(digits: float | None) -> float | None:
    if digits is None or digits == written.EXACT:
        return digits
    return float(whole_number(digits, "digits", 1, MAX_DIGITS))


def _start(start: int) -> int:
    return whole_number(start, "start", -_MAX_START, _MAX_START)


def _known(value: Any) -> KnownSum | None:
    if value is None:
        return None
    formula = constant(value, "value")
    formula.value(24)
    return formula.value


def _related(kummer: Series | None) -> Definition | None:
    if kummer is None:
        return None
    if not isinstance(kummer, Series) or definition_of(kummer).known_sum is None:
        raise InputError("kummer must be a Series with a known value.")
    return definition_of(kummer)


def _numbers(values: Iterable[Any]) -> list[written.Written]:
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError("The values must be a list of numbers.")
    if isinstance(values, np.ndarray) and values.ndim != 1:
        raise InputError(f"The values must be one row of numbers, not an array of shape {values.shape}.")
    items = [value for value, _ in zip(values, range(MAX_TERMS + 1))]
    if not 0 < len(items) <= MAX_TERMS:
        raise InputError(f"A list needs at least one number, and may have {MAX_TERMS:,} terms at most.")
    return written.from_objects(items)
