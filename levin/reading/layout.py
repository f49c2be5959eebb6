"""Find the series in a grid: titles, header, index, and the columns that could be meant."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import pairwise

from levin.errors import InputError, excerpt
from levin.reading.grid import DATE, MISSING, Grid, Row, unclear_label
from levin.reading.titles import first_data_row, is_data, looks_numeric
from levin.series import written
from levin.series.written import Written

_INDEX_NAME = re.compile(r"[nkijlm#]|index|idx|order|power|degree|ordnung|ordre|no\.?|nr\.?|exponent", re.IGNORECASE)
_SUMS = (
    r"partial[\s_-]*+sum|partialsumme|teilsumme|somm\w* partielle|sumas? parcial|somm\w* parzial"
    r"|cumsum|cumulative|running[\s_-]*+(?:sum|total)"
)
_NAMES_SUMS = re.compile(rf"{_SUMS}|^(?:s[_(\[]?\{{?[nkN]\}}?[)\]]?|p?sums?)$", re.IGNORECASE)
_NAMES_TERMS = re.compile(r"\b(?:terms?|coeff\w*|[ac][_(\[]?[nk])\b", re.IGNORECASE)
_REAL_NAME = re.compile(r"(?<![a-z])(?:re|real(?:teil)?)(?![a-z])", re.IGNORECASE)
_IMAGINARY_NAME = re.compile(r"(?<![a-z])(?:im|imag(?:inary|in\wrteil)?)(?![a-z])", re.IGNORECASE)
_BRACKETED = re.compile(r"\( *[0-9.]++(?:[eE][-+]?[0-9]++)? *\)")
_ELLIPSES = ("...", "…", "\\dots", "\\ldots", "\\cdots")
ALL = "all, row by row"


@dataclass(frozen=True)
class Choice:
    """One way to read a grid. A choice that is not `likely` is taken only when asked for by name."""

    name: str
    numbers: Callable[[], list[Written]]
    position: int | None = None
    start: int = 0
    step: int = 1
    summed: bool | None = False  # None: the titles say both
    likely: bool = True
    x: Callable[[], list[Written]] | None = None


def choices(grid: Grid, *, with_x: bool = False) -> list[Choice]:
    """With `with_x`, the first column that does not count the rows is the x of the others."""
    first = first_data_row(grid.rows)
    if first is None:
        return []
    titles, rows = grid.rows[:first], _without_ellipsis(grid.rows[first:])
    notes = [*grid.notes, *(" ".join(row.cells) for row in titles)]
    if grid.flowing and not with_x:
        return [Choice(ALL, partial(_flat, grid, rows), summed=_summed("", notes))]
    rows = _upright(rows)
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    header = _header(titles, grid.notes, width) if rows[0].line != rows[-1].line or len(rows) == 1 else []
    if rows[0].cells and len(rows) > 1 and rows[0].line == rows[1].line and not is_data(rows, 0):
        header, rows = rows[0].cells, rows[1:]
    columns = {i: [row.cells[i] if i < len(row.cells) else "" for row in rows] for i in range(width)}
    columns = {i: cells for i, cells in columns.items() if any(map(looks_numeric, cells))}
    names = {i: (header[i] if header else "") or f"column {i + 1}" for i in columns}
    names = {i: name if [*names.values()].count(name) == 1 else f"{name} (column {i + 1})" for i, name in names.items()}
    if with_x:
        return _at_x(grid, rows, columns, names)
    indices = _index_columns(columns, names, rows, width)

    if len(columns) == 1 and _INDEX_NAME.fullmatch(name := names[min(columns)]):
        steps = _steps([_whole(cell) for cell in columns[min(columns)]])
        if len(steps) == len(rows) - 1 and len(set(steps)) == 1:
            raise InputError(f"The file has the index column {name!r}, and no column of values.")

    if ragged := [row for row in rows if any(row.cells[width:]) or len(row.cells) <= max(columns, default=0)]:
        if indices or (header and width > 1 and any(map(_is_telling, header))) or width == 1:
            row = ragged[0]
            cause = "a cell is missing" if len(row.cells) < width else "there are more cells than in the other rows"
            raise InputError(f"{grid.unit} {row.line}: {cause} ({len(row.cells)} instead of {width}).")
        return [Choice(ALL, partial(_flat, grid, rows), summed=_summed("", notes))]

    start, step = _progression(grid, columns[indices[-1]], rows) if indices else (0, 1)
    read = {i: partial(_column, grid, rows, i) for i in columns if i not in indices}
    found = []
    pairs = _complex_pairs({i: names[i] for i in read})
    for real, imag in pairs:
        both = partial(_paired, read[real], read[imag])
        found.append(Choice(f"{names[real]} + i·{names[imag]}", both, None, start, step, _summed(names[real], notes)))
    paired = {i for pair in pairs for i in pair}
    found += [Choice(names[i], read[i], i, start, step, _summed(names[i], notes), i not in paired) for i in read]
    if len(read) == 2 and not header:
        real, imag = read
        both = partial(_paired, read[real], read[imag])
        found.append(Choice(f"{names[real]} + i·{names[imag]}", both, None, start, step, _summed("", notes)))
    if len(read) > 1 and not indices:
        found.append(Choice(ALL, partial(_flat, grid, rows), summed=_summed("", notes), likely=not header))
    return found


def _at_x(grid: Grid, rows: list[Row], columns: dict[int, list[str]], names: dict[int, str]) -> list[Choice]:
    counting = [[str(i + first) for i in range(len(rows))] for first in (0, 1)]
    kept = list(columns)[1:] if len(columns) > 2 and next(iter(columns.values())) in counting else list(columns)
    if len(kept) < 2:
        raise InputError("Results at x need two columns: x, and then the values.")
    if short := [row for row in rows if len(row.cells) <= kept[-1]]:
        raise InputError(f"{grid.unit} {short[0].line}: a cell is missing.")
    x = partial(_column, grid, rows, kept[0])
    return [Choice(names[i], partial(_column, grid, rows, i), i, summed=True, x=x) for i in kept[1:]]


def _without_ellipsis(rows: list[Row]) -> list[Row]:
    line, cells = rows[-1]
    last = cells[-1]
    if last in _ELLIPSES or all(cell in ("", "⋮", *_ELLIPSES) for cell in cells):
        kept = [cell for cell in cells if cell not in ("⋮", *_ELLIPSES)]
        return [*rows[:-1], Row(line, kept)] if any(kept) else rows[:-1]
    trimmed = re.sub(r"(?<=[0-9])\s*+(?:\.\.\.|…|;)$", "", last)
    return [*rows[:-1], Row(line, [*cells[:-1], trimmed])]


def _upright(rows: list[Row]) -> list[Row]:
    """Turn one row, or a row of indices above rows of values, into columns."""
    top = rows[0].cells
    if len(rows) == 1:
        cells = top[next(i for i, cell in enumerate([*top, "x"]) if cell) :]
        words = cells[0].split() if len(cells) > 1 and not written.parse(cells[0]) else []
        if len(words) > 1 and looks_numeric(words[-1]):
            raise unclear_label(rows[0].line, cells[0])
        return [Row(rows[0].line, [cell]) for cell in cells]
    values = [_whole(cell) for cell in (top if looks_numeric(top[0]) else top[1:])]
    counts = len(values) > max(2, len(rows)) and None not in values and len(set(_steps(values))) == 1
    if counts and _steps(values)[0] > 0 and all(len(row.cells) == len(top) for row in rows):
        return [Row(rows[-1].line, list(cells)) for cells in zip(*(row.cells for row in rows))]
    return rows


def _header(titles: list[Row], comments: list[str], width: int) -> list[str]:
    for line in [row.cells for row in titles[-1:]] or [[comment] for comment in comments[-1:]]:
        text = " ".join(line).strip()
        joined = re.sub(r"(?i)(partial|real|imaginary) (?=sum|part)", "\\1\0", text)
        spaced = [word.replace("\0", " ") for word in joined.split()]
        for cells in (line, re.split(r"\s*+[,;\t]\s*+|\s{2,}+", text), spaced, [text] if width == 1 else []):
            if len(cells) >= width and not any(cells[width:]):
                return [excerpt(cell, 80) for cell in cells]
    return []


def _is_telling(name: str) -> bool:
    return bool(_INDEX_NAME.fullmatch(name) or _REAL_NAME.search(name) or _NAMES_SUMS.search(name))


def _whole(cell: str) -> int | None:
    if len(cell) < 16 and cell.isascii() and cell.isdigit():
        return int(cell)
    number = written.parse(cell.removesuffix(":")) if len(cell) < 80 else None
    if number is None or (number.imag and number.imag.value) or number.real.over or number.real.value.adjusted() > 15:
        return None
    value: Decimal = number.real.value
    return int(value) if value == value.to_integral_value() else None


def _steps(values: Sequence[int | None]) -> list[int]:
    return [after - before for before, after in pairwise(values) if before is not None and after is not None]


def _index_columns(columns: dict[int, list[str]], names: dict[int, str], rows: list[Row], width: int) -> list[int]:
    """The columns that count, the one to go by last. An index with a gap still counts, so that the gap is reported."""
    indices: list[int] = []
    for i, cells in columns.items():
        named = bool(_INDEX_NAME.fullmatch(names[i]))
        if len(indices) == len(columns) - 1 or not (named or i == min(columns)):
            continue
        values = [_whole(cell) for cell, row in zip(cells, rows) if len(row.cells) >= min(width, 2)]
        steps = _steps(values)
        step, count = Counter(steps).most_common(1)[0] if steps else (0, 0)
        others_whole = all(_whole(other[0]) is not None for other in columns.values())
        even = step != 0 and count >= 0.6 * (len(values) - 1) and (count > 1 or not others_whole)
        if even or (named and values.count(None) <= len(values) / 2):
            indices.append(i)
    return indices


def _progression(grid: Grid, cells: list[str], rows: list[Row]) -> tuple[int, int]:
    values = []
    for cell, row in zip(cells, rows):
        if (value := _whole(cell)) is None:
            raise InputError(f"{grid.unit} {row.line}: the index {excerpt(cell)!r} is not a whole number.")
        values.append(value)
    steps = _steps(values)
    counts = Counter(step for step in steps if step > 0)
    step = min(counts, key=lambda step: (-counts[step], step), default=1)
    for before, actual, row in zip(values, steps, rows[1:]):
        if actual != step:
            cause = "a row is missing" if actual > step else "a row is repeated or out of order"
            raise InputError(f"{grid.unit} {row.line}: the index goes from {before} to {before + actual}, so {cause}.")
    return values[0], step


def _complex_pairs(names: dict[int, str]) -> list[tuple[int, int]]:
    def stems(part: re.Pattern[str]) -> dict[str, int]:
        return {part.sub("", name).lower(): i for i, name in names.items() if part.search(name)}

    imaginary = stems(_IMAGINARY_NAME)
    return [(i, imaginary[stem]) for stem, i in stems(_REAL_NAME).items() if stem in imaginary]


def _summed(name: str, notes: list[str]) -> bool | None:
    """Whether a column holds partial sums, by its own name or else by the titles."""
    if _NAMES_SUMS.search(re.sub(r"(?i)^(?:re|real)[\s_(]++|[\s_]++(?:re|real)$", "", name)) and len(name) < 30:
        return True
    if _NAMES_TERMS.search(name) and not re.search(_SUMS, name, re.IGNORECASE):
        return False
    mentions = [note for note in notes if re.search(_SUMS, note, re.IGNORECASE)]
    return None if any(re.search(r"(?i)\b(?:terms|not)\b", note) for note in mentions) else bool(mentions)


def _number(grid: Grid, cell: str, line: int) -> Written:
    if cell[:1] == "(" and _BRACKETED.fullmatch(cell):
        raise InputError(f"{grid.unit} {line}: {excerpt(cell)} may be a spreadsheet's negative number. Write its sign.")
    number = written.parse(cell)
    if number is None:
        cause = f"{excerpt(cell)!r} is not a {'finite number' if MISSING.fullmatch(cell) else 'number'}"
        if DATE.fullmatch(cell):
            cause = f"{cell!r} is a date, which a spreadsheet makes of a number such as 1/2. Format the column as text"
        if cell in _ELLIPSES:
            cause = "terms are left out at the dots"
        raise InputError(f"{grid.unit} {line}: {cause if cell else 'a cell is empty'}.")
    if grid.exponent or grid.digits:
        return Written(_adjusted(number.real, grid), _adjusted(number.imag, grid) if number.imag else None)
    return number


def _adjusted(part: written.Real, grid: Grid) -> written.Real:
    sign, digits, exponent = part.value.as_tuple()
    return part._replace(
        value=Decimal((sign, digits, int(exponent) + grid.exponent)), digits=grid.digits or part.digits
    )


def _column(grid: Grid, rows: list[Row], i: int) -> list[Written]:
    return [_number(grid, row.cells[i], row.line) for row in rows]


def _flat(grid: Grid, rows: list[Row]) -> list[Written]:
    return [_number(grid, cell, row.line) for row in rows for cell in row.cells]


def _paired(real: Callable[[], list[Written]], imag: Callable[[], list[Written]]) -> list[Written]:
    parts = list(zip(real(), imag()))
    if any(part.imag for pair in parts for part in pair):
        raise InputError("A column of real or imaginary parts holds complex numbers.")
    return [Written(first.real, second.real) for first, second in parts]
