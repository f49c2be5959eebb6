"""`accelerate_many` and exported C beside GSL."""

import ctypes
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import levin
from benchmarks import gsl
from benchmarks.timing import in_turn, report

RIVALS = (
    *("Epsilon()", "Aitken()", "Overholt()", "Theta()", "Rho()", "Richardson()", "PowerLaw()", "Euler()"),
    *("CohenVillegasZagier()", "MosigMichalski()", "LevinSidi(2)"),
)
LOOP = """
void each_row(const double *terms, int rows, int length, double *values, double *errors)
{
    for (int row = 0; row < rows; row++)
        values[row] = levin_u(terms + row * length, length, errors + row);
}
"""


def workload(count):
    """Half are ln(1 − z), from alternating to slowly linear, and half are logarithmic. Each has a closed form."""
    rng, n = np.random.default_rng(0), np.arange(1, 21)
    z, a = rng.uniform(-1, 0.9, (count // 2, 1)), rng.uniform(0, 2, (count // 2, 1))
    return np.vstack([z**n / n, 1 / ((n + a) * (n + a + 2))]), np.vstack(
        [-np.log1p(-z), (1 / (a + 1) + 1 / (a + 2)) / 2]
    )[:, 0]


def exported(length):
    """The exported Levin u as a function of all the rows, built with the options that GSL's caller has."""
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(folder) / "levin_u.c", Path(folder) / "levin_u.so"
        source.write_text(levin.source_code("Levin('u')", terms=length, language="c", name="levin_u") + LOOP)
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", source, "-o", built, "-lm"], check=True)
        library = ctypes.CDLL(str(built))

    def each_row(terms):
        values, errors = np.empty((2, len(terms)))
        library.each_row(terms.ctypes, *terms.shape, values.ctypes, errors.ctypes)
        return values, errors

    return each_row


def main():
    terms, sums = workload(100_000)
    gsl.library()
    batch, peer = partial(levin.accelerate_many, terms), partial(gsl.accelerate_rows, terms)
    in_c = partial(exported(terms.shape[1]), terms)
    report("100,000 series of 20 terms", *in_turn(batch, peer, rounds=9), "GSL")
    report("The same in exported C", *in_turn(in_c, peer, rounds=9), "GSL")
    for name, (values, errors) in (("batch", vars(batch()).values()), ("exported", in_c()), ("GSL", peer())):
        digits = -np.log10(abs(values / sums - 1) + 2.0**-53)
        linear, logarithmic = digits.reshape(2, -1).mean(1)
        within = np.mean(abs(values - sums) <= errors + abs(sums) * 2.0**-52)
        print(
            f"  {name}: mean digits {linear:.2f} and {logarithmic:.2f}, worst {digits.min():.2f}; "
            f"{within:.1%} within the estimate"
        )
    for method in (*RIVALS, "EAlgorithm()"):
        report(f"A batch with {method}", *in_turn(partial(batch, method), batch, rounds=5), "Levin's")
