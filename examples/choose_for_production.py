"""From a formula with a parameter, through a sweep, to compiled C that is checked over the whole range.

It needs a C compiler, as cc.
"""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import mpmath
import numpy as np

import levin

TERMS, LOW, HIGH = 20, -3.0, 0.7

# The dilogarithm. Its series diverges below x = -1, and is slow near x = 1.
series = levin.Series.from_formula("x^n/n^2", start=1, parameters={"x": 0.5}, value="polylog(2, x)")
methods = [levin.Levin("u"), levin.WenigerS("t~"), levin.Drummond("t"), levin.Epsilon()]
study = levin.sweep(series, methods, "x", np.linspace(LOW, HIGH, 20), terms=TERMS, precision="float64")
for case in study.worst_cases:
    print(f"{case.method.label}: {case.digits.amount:.1f} digits at worst, at x = {case.digits.at:.2f}")

code = levin.source_code(study.worst_cases[0].method, terms=TERMS, language="c", name="dilogarithm")
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    source, built = Path(folder) / "dilogarithm.c", Path(folder) / "dilogarithm.so"
    source.write_text(code)
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-shared", "-fPIC", source, "-o", built, "-lm"], check=True)
    dilogarithm = ctypes.CDLL(str(built)).dilogarithm
dilogarithm.restype = ctypes.c_double

n, errors, estimate = np.arange(1, TERMS + 1), [], ctypes.c_double()
for x in np.linspace(LOW, HIGH, 200):
    value = dilogarithm((x**n / n**2).ctypes, TERMS, ctypes.byref(estimate))
    errors.append(float(abs(value - mpmath.polylog(2, x))))
    assert errors[-1] <= estimate.value, f"The estimate is too small at x = {x}."
print(f"The estimate covers the error at all {len(errors)} values of x. The largest error is {max(errors):.1e}")
