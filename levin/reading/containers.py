"""JSON, .npy, .npz and .xlsx to grids."""

import io
import json
import math
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from levin.arithmetic import balls
from levin.errors import MAX_FILE_BYTES, InputError
from levin.reading import text
from levin.reading.grid import Grid, Row, check_size
from levin.series import written

_FORMULA_CELL = re.compile(rb"<c\b([^>]*+)><f\b[^>]*?(?:/>|>([^<]*+)</f>)(?:<v ?/>|<v>([^<]*+)</v>)?</c>")
_WHOLE_KEY = re.compile(r"-?[0-9]{1,18}")


def json_grids(content: str) -> list[Grid] | None:
    """The tables in a JSON object or list of objects. Plain lists are left to the text reader, which knows lines."""
    if not re.match(r'\s*+(?:\[\s*+)?\{\s*+"', content):
        return None
    try:
        # Numbers stay text, so that no digit is lost.
        decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
        lines = content.strip().split("\n")
        if len(lines) > 1 and all(line.startswith("{") and line.rstrip().endswith("}") for line in lines):
            content = "[" + ",\n".join(lines) + "]"  # a record on each line
        return _tables(decoder.decode(content), "")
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
            return [table(_titles(keys), [[item.get(key, "") for key in keys] for item in node])]
        return [table([], [item if isinstance(item, list) else [item] for item in node])]
    if not isinstance(node, dict) or not node:
        return []
    if (records := _of_pandas(node)) is not None and not (_is_indexed(node) and len(node) > len(records)):
        return _tables(records, name)
    if _is_indexed(node):
        pairs = sorted(node.items(), key=lambda pair: int(pair[0]))
        if all(isinstance(value, dict) for _, value in pairs):
            return _tables([{"index": key, **value} for key, value in pairs], name)
        return [table(["n", name or "value"], pairs)]
    flat = {key: v for key, v in node.items() if isinstance(v, list) and v and not isinstance(v[0], list | dict)}
    if len({len(column) for column in flat.values()}) != 1:
        flat = {}
    joined = [table(list(flat), list(zip(*flat.values())))] if flat else []
    return joined + [grid for key, value in node.items() if key not in flat for grid in _tables(value, key)]


def _is_indexed(node: Any) -> bool:
    return isinstance(node, dict) and bool(node) and all(map(_WHOLE_KEY.fullmatch, node))


def _of_pandas(node: dict[str, Any]) -> list[dict[str, Any]] | None:
    """The records of pandas' orients "table", "split" and "columns"."""
    data = node.get("data")
    if node.keys() == {"schema", "data"} and isinstance(data, list):
        return data
    if isinstance(data, list) and node.keys() - {"index", "data"} in ({"columns"}, {"name"}):
        names, index = node.get("columns") or [node.get("name") or "value"], node.get("index", range(len(data)))
        rows = [row if isinstance(row, list) else [row] for row in data]
        if not isinstance(names, list) or not isinstance(index, list | range) or len(index) != len(rows):
            raise InputError("The JSON's columns, index and data do not fit together.")
        if any(len(row) != len(names) for row in rows):
            raise InputError("A row of the JSON's data does not have one cell for each column.")
        return [{"index": str(key), **dict(zip(map(str, names), row))} for key, row in zip(index, rows)]
    first = next(iter(node.values()))
    if _is_indexed(first) and all(_is_indexed(column) and column.keys() == first.keys() for column in node.values()):
        return [{"index": key, **{name: node[name][key] for name in node}} for key in sorted(first, key=int)]
    return None


def _titles(names: list[Any]) -> list[str]:
    """pandas numbers the columns that have no name, and such a title would look like data."""
    return [f"column {name}" if _WHOLE_KEY.fullmatch(str(name)) else str(name) for name in names]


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


def archive_grids(data: bytes) -> list[Grid]:
    """Those of an .npz file or a workbook, which are both zip archives."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(f"The file unpacks to more than {MAX_FILE_BYTES // 10**6} MB.")
            if all(name.endswith(".npy") for name in archive.namelist()):
                return _npz_grids(archive)
            _check_formulas(archive)
        return _workbook_grids(data)
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have their own kinds
        raise InputError("The file is not a readable .xlsx workbook or .npz file. Save it again, or as CSV.") from None


def _npz_grids(archive: zipfile.ZipFile) -> list[Grid]:
    """Arrays of one length are the columns of a table. A single number is a setting, and no series."""
    grids = [replace(npy_grid(archive.read(name)), name=name.removesuffix(".npy")) for name in archive.namelist()]
    grids = [grid for grid in grids if len(grid.rows) > 1] or grids
    shapes = {(len(grid.rows), len(grid.rows[0].cells) if grid.rows else 0) for grid in grids}
    if len(shapes) != 1 or min(shapes)[1] != 1:
        return grids
    columns = zip(*(grid.rows for grid in grids))
    rows = [Row(parts[0].line, [part.cells[0] for part in parts]) for parts in columns]
    digits = min((grid.digits for grid in grids if grid.digits), default=None)
    return [Grid([Row(0, [grid.name for grid in grids]), *rows], unit="Row", digits=digits)]


def _workbook_grids(data: bytes) -> list[Grid]:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return [_sheet(sheet) for sheet in book.worksheets]


def _check_formulas(archive: zipfile.ZipFile) -> None:
    """A program that cannot calculate stores no result with a formula, or a 0 and a request to calculate it."""

    def parts(prefix: str) -> list[bytes]:
        return [archive.read(name) for name in archive.namelist() if name.startswith(prefix)]

    awaits_calculation = any(re.search(rb'fullCalcOnLoad="(?:1|true)"', part) for part in parts("xl/workbook.xml"))
    stores_no_results = any(b"openpyxl" in part.lower() for part in parts("docProps/"))
    for sheet in parts("xl/worksheets/"):
        check_size(rows=sheet.count(b"<row") // 2)
        for attributes, formula, result in _FORMULA_CELL.findall(sheet):
            gives_blank_text = b't="str"' in attributes or (
                re.search(b'""|&quot;&quot;', formula) and not stores_no_results
            )
            if (not result and not gives_blank_text) or (result == b"0" and awaits_calculation):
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
