"""JSON, .npy and .xlsx to grids."""

import io
import json
import math
import re
import warnings
import zipfile
from typing import Any

import numpy as np

from levin.arithmetic import balls
from levin.errors import MAX_FILE_BYTES, InputError
from levin.reading import text
from levin.reading.grid import Grid, Row, check_size
from levin.series import written

_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def json_grids(content: str) -> list[Grid] | None:
    """The tables in a JSON object or list of objects. Plain lists are left to the text reader, which knows lines."""
    if not re.match(r'\s*+(?:\[\s*+)?\{\s*+"', content):
        return None
    try:
        # Numbers stay text, so that no digit is lost.
        document = json.loads(content, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
        return _tables(document, "")
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise InputError("The JSON gives the same key twice.")
    return members


def _tables(node: Any, name: str) -> list[Grid]:
    def table(header: list[str], records: list[Any]) -> Grid:
        check_size(rows=len(records), cells=len(records) * len(header))
        rows = [Row(i + 1, [_json_cell(cell) for cell in record]) for i, record in enumerate(records)]
        return Grid([Row(0, header), *rows] if header else rows, [name], unit="Item", name=name)

    if isinstance(node, list) and node:
        if all(isinstance(item, dict) for item in node):
            keys = list(dict.fromkeys(key for item in node for key in item))
            check_size(cells=len(node) * len(keys))
            return [table(keys, [[item.get(key, "") for key in keys] for item in node])]
        return [table([], [item if isinstance(item, list) else [item] for item in node])]
    if not isinstance(node, dict) or not node:
        return []
    if all(re.fullmatch(r"-?[0-9]+", key) for key in node):
        return [table(["n", name or "value"], list(node.items()))]
    flat = {key: v for key, v in node.items() if isinstance(v, list) and v and not isinstance(v[0], list | dict)}
    if len({len(column) for column in flat.values()}) != 1:
        flat = {}
    joined = [table(list(flat), list(zip(*flat.values())))] if flat else []
    return joined + [grid for key, value in node.items() if key not in flat for grid in _tables(value, key)]


def _json_cell(cell: Any) -> str:
    return written.plain_spelling(cell).strip() if isinstance(cell, str) else "null" if cell is None else str(cell)


def npy_grid(data: bytes) -> Grid:
    stream = io.BytesIO(data)
    try:
        version = np.lib.format.read_magic(stream)
        header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        shape, _, dtype = header(stream)
        if dtype.hasobject:
            raise InputError("This .npy file holds pickled Python objects, which are never loaded. Save it as text.")
        check_size(rows=max(shape, default=0), cells=math.prod(shape))
        if math.prod(shape) * dtype.itemsize > len(data):
            raise ValueError
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except Exception:  # numpy's header parser raises many kinds
        raise InputError("The .npy file is damaged or cut short.") from None
    if array.dtype.kind not in "iufcU" or array.ndim > 2:
        raise InputError(f"The .npy file must hold a row or a table of numbers, not {array.dtype} of shape {shape}.")
    table = array.reshape(-1, 1) if array.ndim < 2 or len(array) == 1 else array
    rows = [Row(i + 1, [_npy_cell(cell) for cell in row]) for i, row in enumerate(table)]
    digits = (np.finfo(array.dtype).nmant + 1) * balls.LOG10_2 if array.dtype.kind in "fc" else None
    return Grid(rows, unit="Row", digits=digits)


def _npy_cell(cell: Any) -> str:
    if isinstance(cell, np.complexfloating):
        return written.complex_spelling(_npy_cell(cell.real), _npy_cell(cell.imag))
    return np.format_float_scientific(cell, precision=60, unique=False) if isinstance(cell, np.floating) else str(cell)


def workbook_grids(data: bytes) -> list[Grid]:
    import openpyxl  # slow to import, and seldom needed

    try:
        _check_archive(data)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_sheet(sheet) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have their own kinds
        raise InputError("The file is not a readable .xlsx workbook. Save it as .xlsx or as CSV.") from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"The workbook unpacks to more than {MAX_FILE_BYTES // 10**6} MB.")
        for sheet in (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/")):
            check_size(rows=sheet.count(b"<row") // 2)
            if _UNCALCULATED.search(sheet):
                raise InputError("The workbook has formulas without results. Open it in a spreadsheet and save it.")


def _sheet(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # the stated size may be wrong
    result, cells_seen = Grid([], unit="Row", name=sheet.title), 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells_seen += len(values)
        check_size(rows=number // 20, cells=cells_seen)
        cells = ["" if value is None else written.plain_spelling(str(value)).strip() for value in values]
        if first := next(filter(None, cells), ""):
            if first[0] == "#" and first[1:2] in (" ", ""):
                result.notes.append(first[1:])
            else:
                result.rows.append(Row(number, cells))
    width = max((len(row.cells) for row in result.rows), default=0)
    check_size(cells=width * len(result.rows))
    for row in result.rows:
        row.cells.extend([""] * (width - len(row.cells)))
    text.use_points(result)
    return result
