"""GSL, called from C. It needs a compiler and Debian's libgsl-dev."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np


@cache
def library():
    with tempfile.TemporaryDirectory() as folder:
        built, source = Path(folder) / "gsl.so", Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", source, "-o", built, "-lgsl", "-lgslcblas"], check=True)
        return ctypes.CDLL(str(built))


def accelerate_rows(terms):
    terms = np.ascontiguousarray(terms, float)
    values, errors = np.empty((2, len(terms)))
    library().accelerate_rows(terms.ctypes, *map(ctypes.c_size_t, terms.shape), values.ctypes, errors.ctypes)
    return values, errors
