"""Users' files and pasted text, to a Series."""

import os
from dataclasses import replace

from levin.display import listed
from levin.errors import MAX_FILE_BYTES, MAX_TERMS, AmbiguousColumns, InputError, excerpt
from levin.reading import containers, layout, text
from levin.reading.grid import Grid
from levin.reading.layout import Choice
from levin.series import Origin, Series, checked_digits
from levin.series.definition import Definition
from levin.series.sources import ListSource

__all__ = ["read", "read_data"]

_NAMES_LISTED = 12


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    kind: str | None = None,
    digits: float | None = None,
) -> Series:
    """Read a series from a text, JSON, .npy or .xlsx file.

    `column` is a name, or a position counted from 0. `kind` is "terms" or "partial_sums". `digits` is the accuracy of
    the data. Each overrides what the file shows. What is broken or ambiguous raises `InputError`.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    return read_data(data, column=column, kind=kind, digits=digits)


def read_data(
    data: bytes | str, *, column: str | int | None = None, kind: str | None = None, digits: float | None = None
) -> Series:
    """Like `read`, for the content of a file or for pasted text.

    >>> read_data("1/2, 3/4, −21/8, ...")
    <Series of 3 terms from n = 0, exact>
    """
    if kind not in (None, "terms", "partial_sums"):
        raise InputError(f"kind is 'terms' or 'partial_sums', not {excerpt(repr(kind))}.")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    choices = _choices(_grids(data))
    choice = _chosen(choices, column)
    numbers = choice.numbers()
    if len(numbers) > MAX_TERMS:
        raise InputError(f"The file has {len(numbers):,} terms; the limit is {MAX_TERMS:,}.")
    if kind is None and choice.summed is None:
        raise InputError("The title speaks of both terms and partial sums. Choose which the numbers are (kind=).")
    kind = kind or ("partial_sums" if choice.summed else "terms")
    source = ListSource(numbers, choice.start, choice.step, kind == "partial_sums", checked_digits(digits))
    return Series(Definition(source), origin=Origin(choice.name, tuple(option.name for option in choices), kind))


def _grids(data: bytes | str) -> list[Grid]:
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if data.startswith(b"\x93NUMPY"):
        return [containers.npy_grid(data)]
    if data.startswith(b"PK\x03\x04"):
        return containers.workbook_grids(data)
    content = text.decode(data)
    grids = containers.json_grids(content)
    return [text.grid(content)] if grids is None else grids


def _choices(grids: list[Grid]) -> list[Choice]:
    found = [(grid, choices) for grid in grids if (choices := layout.choices(grid))]
    if not found:
        raise InputError("There is no number in the file.")
    if len(found) == 1:
        return found[0][1]
    return [
        replace(choice, name=f"{grid.name}: {choice.name}" if grid.name else choice.name, position=None)
        for grid, choices in found
        for choice in choices
    ]


def _chosen(choices: list[Choice], column: str | int | None) -> Choice:
    if column is None:
        matches = [choice for choice in choices if choice.likely]
    elif isinstance(column, str):
        matches = [choice for choice in choices if choice.name == column]
        matches = matches or [choice for choice in choices if choice.name.casefold() == column.strip().casefold()]
    else:
        matches = [choice for choice in choices if choice.position == column]
    if len(matches) == 1:
        return matches[0]
    names = listed([repr(choice.name) for choice in matches or choices], _NAMES_LISTED)
    problem = "Several columns could hold the series" if matches else f"There is no column {excerpt(repr(column))}"
    raise AmbiguousColumns(f"{problem}. Choose one of {names}.", tuple(choice.name for choice in choices))
