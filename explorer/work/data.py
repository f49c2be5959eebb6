"""The jobs on a visitor's data: what is read from them, and how new ones are to be read."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import levin
from explorer.work.requests import TOWARDS, FieldError, Source, digits_wanted, key_of

_PREVIEW_DIGITS = 12
_SUM_DIGITS = 40
# Two lists are compared by so many of their first numbers, to so few digits that a longer printout still matches.
_COMPARED, _COMPARED_DIGITS = 200, 4


@dataclass(frozen=True)
class Reading:
    """What was read from a visitor's data. `first` and `last` are values as they stand there."""

    data_key: str
    count: int
    kind: str
    indices: str
    first: list[str]
    last: list[str]
    accuracy: str
    column: str
    columns: tuple[str, ...]
    digits_wanted: int | None

    @property
    def words(self) -> str:
        return f"{self.count:,} {self.kind.replace('_', ' ')} in “{self.column}”, {self.indices}, {self.accuracy}."


def partial_sums(series: levin.Series, count: int) -> list[levin.Entry]:
    return levin.tabulate(series, "PartialSums()", terms=count, precision=_SUM_DIGITS).path(k=0)


def _as_written(source: Source) -> levin.Series:
    """The numbers that stand in the data, as terms."""
    given = source.as_given()
    assert given.origin and given.length, "Data that were read know where they came from."
    column, columns, kind = given.origin
    if given.x:
        return levin.Series.from_terms(entry.value for entry in partial_sums(given, given.length))
    if kind == "partial_sums":
        return replace(source, kind="terms", column=column if column in columns else "").as_given()
    return given


def _texts(series: levin.Series, positions: range, digits: int) -> list[str]:
    return [levin.number_text(series.term(i, precision=digits + 2), digits) for i in positions]


def reading(source: Source) -> Reading:
    given, written = source.as_given(), _as_written(source)
    assert given.origin and given.length
    (column, columns, kind), count = given.origin, given.length
    last_index, steps = given.start + given.step * (count - 1), f" in steps of {given.step}" if given.step != 1 else ""
    indices = f"n = {given.start:,} to {last_index:,}{steps}"
    if given.x:
        kind, indices = "results", f"x = {given.x[0]:g} to {given.x[-1]:g}"
    return Reading(
        key_of(source.data),
        count,
        kind,
        indices,
        _texts(written, range(min(2, count)), _PREVIEW_DIGITS),
        _texts(written, range(max(2, count - 2), count), _PREVIEW_DIGITS),
        "exact" if given.digits is None else f"good to {given.digits} digits",
        column,
        columns,
        digits_wanted(given),
    )


class Intake(NamedTuple):
    """How to take new data. `refusal` says why no choice on the page would make them readable."""

    is_edit: bool
    reading: Reading | None = None
    kept: tuple[str, ...] = ()  # of data that are no edit: the fields without which they cannot be read
    refusal: str = ""


def intake(new: Source, old: Source | None) -> Intake:
    """`new` is read as `old` is, and is an edit of it if most of the numbers are the same.

    Where neither way reads it, it counts as an edit: a typing mistake must not cost the way in which data are read.
    """
    read, plain = _attempt(new) if old else None, replace(new, column="", kind="", data_digits="")
    if old and read and _is_edit(new, old):
        return Intake(True, read)
    try:
        return Intake(False, reading(plain))
    except FieldError as error:
        if read:
            kept = ("column", "kind") if new.kind in TOWARDS else ("column",)
            return Intake(False, _attempt(replace(plain, **{name: getattr(new, name) for name in kept})), kept)
        if not error.has_choice:
            return Intake(old is not None, refusal=str(error))
        return Intake(old is not None and (old.column in error.columns or not _numbers(old)))


def _attempt(source: Source) -> Reading | None:
    try:
        return reading(source)
    except FieldError:
        return None


def _is_edit(new: Source, old: Source) -> bool:
    ours, theirs = _numbers(new), _numbers(old)
    return not theirs or 2 * (ours & theirs).total() > min(ours.total(), theirs.total())


def _numbers(source: Source) -> Counter[str]:
    try:
        written = _as_written(source)
    except FieldError:
        return Counter()
    return Counter(_texts(written, range(min(_COMPARED, written.length or 0)), _COMPARED_DIGITS))
