"""What a job is asked: a series and its precision as plain values, which also serve as keys of the cache."""

import hashlib
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache

from propcache.api import cached_property

import levin

_USUAL_DIGITS = 50
# So that the data's own errors, and not round-off, are what a method magnifies.
_SPARE_DIGITS = 10


class FieldError(levin.InputError):
    """A refusal, with the name of the control that it belongs beside."""

    def __init__(self, message: str, control: str = "", columns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.control, self.columns = control, columns


@contextmanager
def beside(control: str) -> Iterator[None]:
    try:
        yield
    except FieldError:
        raise
    except levin.InputError as error:
        raise FieldError(str(error), control, getattr(error, "columns", ())) from None


@dataclass(frozen=True)
class Source:
    """The fields of `State` that say what the series is."""

    source: str
    family: str = ""
    parameters: tuple[tuple[str, str], ...] = ()
    formula: str = ""
    start: str = ""
    kummer: str = ""
    kummer_value: str = ""
    data: bytes = field(default=b"", repr=False)
    column: str = ""
    kind: str = ""
    data_digits: str = ""
    z: str = ""
    value: str = ""
    python_series: levin.Series | None = None

    @cached_property
    def key(self) -> str:
        return f"{self!r} {hashlib.blake2b(self.data).hexdigest()}"

    @property
    def without_value(self) -> "Source":
        return replace(self, value="")

    @property
    def first_index(self) -> int:
        return _whole(self.start or "0", "start")

    @property
    def declared_digits(self) -> float | None:
        text = self.data_digits.strip().lower()
        return None if not text else math.inf if text == "exact" else _whole(text, "data_digits")

    @property
    def read_as(self) -> str | None:
        return "terms" if self.kind == "coefficients" else self.kind or None

    def series(self) -> levin.Series:
        return _series(self)

    def as_given(self) -> levin.Series:
        """The series before z and a known value are applied."""
        return _as_given(replace(self, z="", value=""))


@dataclass(frozen=True)
class Setup:
    source: Source
    terms: int
    precision: int | str

    @property
    def key(self) -> tuple[object, ...]:
        return self.source.key, self.terms, self.precision

    def terms_of(self, series: levin.Series) -> int:
        return min(self.terms, series.length or self.terms)

    def table(self, method: str) -> levin.Table:
        series = self.source.series()
        return levin.tabulate(series, method, terms=self.terms_of(series), precision=self.precision)

    @property
    def digits(self) -> int:
        return {"float32": 9, "float64": 17}.get(str(self.precision)) or int(self.precision)


def digits_wanted(series: levin.Series) -> int | None:
    """The precision that uses all the digits of a list of terms, unless float64 does."""
    if series.length is None or (series.digits is not None and series.digits <= sys.float_info.dig):
        return None
    return max(_USUAL_DIGITS, (series.digits or 0) + _SPARE_DIGITS)


def _whole(text: str, control: str) -> int:
    try:
        return int(text.replace("−", "-"))
    except ValueError:
        raise FieldError("This must be a whole number.", control) from None


@lru_cache(maxsize=4)
def _series(source: Source) -> levin.Series:
    series = source.as_given()
    if source.kind == "coefficients":
        with beside("z"):
            series = series.at(source.z)
    if source.value.strip():
        with beside("value"):
            series = series.with_value(source.value)
    return series


@lru_cache(maxsize=2)
def _as_given(source: Source) -> levin.Series:
    if source.python_series is not None:
        return source.python_series
    if source.source == "catalog":
        family = levin.catalog.FAMILIES[source.family]
        values = {name: text for name, text in source.parameters if name in family.__signature__.parameters}
        try:
            return family(**values)
        except levin.InputError as error:
            raise FieldError(str(error), f"parameter {_culprit(family, values)}") from None
    if source.source == "formula":
        kummer = None
        if source.kummer.strip() and source.kummer_value.strip():
            with beside("kummer"):
                kummer = levin.Series.from_formula(source.kummer, start=source.first_index, value=source.kummer_value)
        with beside("formula"):
            return levin.Series.from_formula(source.formula, start=source.first_index, kummer=kummer)
    if not source.data.strip():
        raise FieldError("Choose a file, or paste the terms.", "data")
    with beside("data"):
        return levin.read_data(
            source.data, column=source.column or None, kind=source.read_as, digits=source.declared_digits
        )


def _culprit(family: levin.catalog.Family, values: dict[str, str]) -> str:
    """The parameter that is refused on its own, or else the last one."""
    for name, text in values.items():
        try:
            family(**{name: text})
        except levin.InputError:
            return name
    return family.parameters[-1].name
