"""Users' files and pasted text, to a Series."""

import os
from dataclasses import replace

from levin.display import listed
from levin.errors import MAX_FILE_BYTES, MAX_TERMS, AmbiguousColumns, InputError, excerpt
from levin.reading import containers, layout, text
from levin.reading.grid import Grid
from levin.reading.layout import Choice
from levin.reading.titles import blocks
from levin.series import Origin, Series, checked_digits
from levin.series.definition import Definition
from levin.series.sources import ListSource
from levin.series.step_sizes import StepSizeSource

__all__ = ["read", "read_data"]

_NAMES_LISTED = 12


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    kind: str | None = None,
    digits: float | None = None,
    towards: float | None = None,
) -> Series:
    """Read a series from a text, JSON, .npy, .npz or .xlsx file.

    `column` is a name, or a position counted from 0. `kind` is "terms" or "partial_sums". `digits` is the accuracy of
    the data. Each overrides what the file shows. What is broken or ambiguous raises `InputError`.
    With `towards`, 0 or `math.inf`, the first column is x, and the values are results at those x.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    return read_data(data, column=column, kind=kind, digits=digits, towards=towards)


def read_data(
    data: bytes | str,
    *,
    column: str | int | None = None,
    kind: str | None = None,
    digits: float | None = None,
    towards: float | None = None,
) -> Series:
    """Like `read`, for the content of a file or for pasted text.

    >>> read_data("1/2, 3/4, −21/8, ...")
    <Series of 3 terms from n = 0, exact>
    """
    if kind not in (None, "terms", "partial_sums"):
        raise InputError(f"kind is 'terms' or 'partial_sums', not {excerpt(repr(kind))}.")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    if towards is not None and kind == "terms":
        raise InputError("Results at x are no terms. Leave out kind= or towards=.")
    grids = _grids(data)
    parts = [block for grid in grids for block in blocks(grid) or [grid]]
    choices = _choices(parts, with_x=towards is not None)
    if column is None and len(parts) > 1 and all(part.is_block for part in parts):
        raise _several_blocks(parts, choices)
    choice = _chosen(choices, column)
    numbers = choice.numbers()
    if len(numbers) > MAX_TERMS:
        raise InputError(f"The file has {len(numbers):,} terms; the limit is {MAX_TERMS:,}.")
    if kind is None and choice.summed is None:
        raise InputError("The title speaks of both terms and partial sums. Choose which the numbers are (kind=).")
    kind = kind or ("partial_sums" if choice.summed else "terms")
    source = ListSource(numbers, choice.start, choice.step, kind == "partial_sums", checked_digits(digits))
    if choice.x:
        source = StepSizeSource(numbers, choice.x(), towards, checked_digits(digits))
    return Series(Definition(source), origin=Origin(choice.name, tuple(option.name for option in choices), kind))


def _grids(data: bytes | str) -> list[Grid]:
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if data.startswith(b"\x93NUMPY"):
        return [containers.npy_grid(data)]
    if data.startswith(b"PK\x03\x04"):
        return containers.archive_grids(data)
    content = text.decode(data)
    grids = containers.json_grids(content)
    return text.grids(content) if grids is None else grids


def _choices(grids: list[Grid], with_x: bool) -> list[Choice]:
    found = [(grid, choices) for grid in grids if (choices := layout.choices(grid, with_x=with_x))]
    if not found:
        raise InputError("There is no number in the file.")
    if len(found) == 1:
        return found[0][1]
    return [
        replace(choice, name=_full_name(grid, choice, len(choices)), position=None)
        for grid, choices in found
        for choice in choices
    ]


def _full_name(grid: Grid, choice: Choice, count: int) -> str:
    if grid.is_block and count == 1:
        return grid.name
    return f"{grid.name}: {choice.name}" if grid.name else choice.name


def _several_blocks(parts: list[Grid], choices: list[Choice]) -> AmbiguousColumns:
    second = next((part for part in parts[1:] if part.rows), parts[0])
    names = tuple(choice.name for choice in choices)
    return AmbiguousColumns(
        f"{second.unit} {second.rows[0].line}: {excerpt(second.name)!r} is not a number, so another block begins. "
        f"Choose one of {listed([repr(name) for name in names], _NAMES_LISTED)}.",
        names,
    )


def _chosen(choices: list[Choice], column: str | int | None) -> Choice:
    if column is None:
        matches = [choice for choice in choices if choice.likely]
    elif isinstance(column, str):
        matches = [choice for choice in choices if choice.name == column]
        matches = matches or [choice for choice in choices if choice.name.casefold() == column.strip().casefold()]
        title = column.strip(" :").casefold()  # that of a block or a sheet
        matches = matches or [c for c in choices if c.likely and c.name.casefold().partition(": ")[0] == title]
    else:
        matches = [choice for choice in choices if choice.position == column]
    if len(matches) == 1:
        return matches[0]
    names = listed([repr(choice.name) for choice in matches or choices], _NAMES_LISTED)
    problem = "Several columns could hold the series" if matches else f"There is no column {excerpt(repr(column))}"
    raise AmbiguousColumns(f"{problem}. Choose one of {names}.", tuple(choice.name for choice in choices))
