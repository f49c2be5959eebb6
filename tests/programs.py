"""Programs outside Python that tests need, and exported code made callable."""

import ctypes
import os
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest

SUFFIXES = {"c": "c", "fortran": "f90", "python": "py"}
STRICT = {
    "c": ("cc", "-std=c99", "-pedantic", "-O2", "-Wall", "-Wextra", "-Werror"),
    "fortran": ("gfortran", "-std=f2008", "-O1", "-Wall", "-Wextra", "-Werror", "-fcheck=bounds"),
}


def require(*programs):
    """The first of these on PATH. Without one a test is skipped, except in CI."""
    found = next(filter(None, map(shutil.which, programs)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {programs[0]} on PATH.")
    return found


def written(code, language, folder):
    (path := folder / f"exported.{SUFFIXES[language]}").write_text(code, encoding="ascii")
    return path


def compiled(code, language, folder, *options):
    compiler, *flags = STRICT[language]
    command = [require(compiler), *flags, *options, written(code, language, folder), "-o", folder / "built", "-lm"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return folder / "built"


def run(code, language, folder):
    """A whole program."""
    if language == "python":
        command = [sys.executable, "-I", "-S", written(code, language, folder)]
    else:
        command = [compiled(code, language, folder)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def functions(code, language, folder):
    """Returns call(name, terms) -> (value, error). NaNs stand on both sides of the terms, and would spoil a result."""
    if language == "python":
        made = runpy.run_path(str(written(code, language, folder)))
        return lambda name, terms: made[name](list(terms))
    library = ctypes.CDLL(str(compiled(code, language, folder, "-shared", "-fPIC")))

    def call(name, terms):
        fenced, count, error = np.array([np.nan, *terms, np.nan], float), ctypes.c_int(len(terms)), ctypes.c_double()
        function = getattr(library, name if language == "c" else f"{name.lower()}_")
        function.restype = ctypes.c_double
        value = function(fenced[1:].ctypes, count if language == "c" else ctypes.byref(count), ctypes.byref(error))
        return value, error.value

    return call
