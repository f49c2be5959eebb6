"""The build's run of the explorer, in Pyodide under Node.js. It makes what a visitor would otherwise wait for."""

import asyncio
import importlib.util
import json
import marshal
import pickle
import random
import sys
import zipfile
from pathlib import Path

import numpy.ma  # noqa: F401  (Bokeh imports it late, for the first array that it sends)
from bokeh.document import Document
from flint import fmpz

from explorer.opening import opening_state
from explorer.page import Explorer
from explorer.site import window
from explorer.site.light_jobs import is_light
from explorer.visit import Visit
from explorer.work.runner import Runner

_UNCHECKED = b"\x01\0\0\0" + bytes(8)  # the flags and the hash of a .pyc file that is not compared with its source


def main(work: str) -> None:
    check_multiplication()
    bundles = Path(work, "bundles")
    state, _ = opening_state(window.initial_fields(bundles / "opening"), None)
    explorer, document = Explorer(Visit(state, Runner())), Document()
    explorer.page.fill(document)
    opening = {"document": window.serialized(document), "query": explorer.query, "is_light": is_light((state.setup,))}
    Path(work, "opening.json").write_text(json.dumps(opening))
    (bundles / "opening" / window.RESULTS).write_bytes(pickle.dumps(explorer.visit.runner.cache))
    compile_imported(bundles)


def check_multiplication() -> None:
    """The build has replaced GMP's inner loops, so compare them with Python's own integers."""
    draw = random.Random(0).getrandbits
    for bits in range(40, 4000, 37):
        for x, y in ((draw(2 * bits), draw(bits) | 1), (4**bits - 1, 2**bits - 1), (4**bits, 2**bits + 1)):
            found = fmpz(x) * y, fmpz(x) ** 2, *divmod(fmpz(x), y)
            assert tuple(map(int, found)) == (x * y, x**2, *divmod(x, y)), "GMP multiplies or divides wrongly."


def compile_imported(bundles: Path) -> None:
    """Replace the source of our modules, and of each imported one, by its bytecode. The others are rarely needed."""
    sources = {Path(name) for module in list(sys.modules.values()) if (name := getattr(module, "__file__", None))}
    for source in sources | set((bundles / "explorer").rglob("*.py")):
        if source.suffix == ".py" and source.is_relative_to(bundles):
            source.with_suffix(".pyc").write_bytes(_bytecode(source.read_bytes(), str(source.relative_to(bundles))))
            source.unlink()

    library = bundles / "runtime" / "python_stdlib.zip"
    mounted = Path(asyncio.__file__).parent.parent
    with zipfile.ZipFile(library) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(library, "w") as archive:  # stored, as the whole bundle is compressed
        for name, content in contents.items():
            if name.endswith(".py") and mounted / name in sources:
                archive.writestr(zipfile.ZipInfo(f"{name}c"), _bytecode(content, name))
            else:
                archive.writestr(zipfile.ZipInfo(name), content)


def _bytecode(source: bytes, name: str) -> bytes:
    """Without assertions and docstrings, unless it is ours: the page shows a method's docstring."""
    level = 0 if name.startswith("explorer/") else 2
    code = compile(source, name, "exec", dont_inherit=True, optimize=level)
    return importlib.util.MAGIC_NUMBER + _UNCHECKED + marshal.dumps(code)
