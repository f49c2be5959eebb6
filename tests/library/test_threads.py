"""Series and tables may be shared between threads."""

import subprocess
import sys

# In a process of its own, so that a deadlock ends with the time limit and takes no other test with it.
PROGRAM = """
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
from flint import ctx

import levin

sys.setswitchinterval(1e-6)
METHODS = ["Levin('u')", "WenigerS()", "HomeierJ()", "Sampled(HomeierPJ(), every=2)"]


def make():
    series = levin.Series.from_function(lambda n: (-1) ** n / mpmath.sqrt(n + 1))
    return [levin.tabulate(series, m, terms=20, precision=p) for m in METHODS for p in ("float64", 30)]


def read(table, k):
    own = levin.tabulate(f"(-1)^n/(n+{k})", table.method, terms=20, precision=20 + k)
    found = [(e.zeros(), e.value, e.stability, e.weights, e.roundoff) for e in (own[1, k], table[1, k])]
    return found, table.notes, levin.accelerate([1, -1 / 2, 1 / 3, -1 / 4, 1 / 5, -1 / 6, 1 / 7]).text_error


orders = range(2, 8)
alone = [read(table, k) for table in make() for k in orders]
with ThreadPoolExecutor(6) as threads:
    together = [threads.submit(read, table, k) for table in make() for k in orders]
assert [future.result() for future in together] == alone
assert (mpmath.mp.prec, ctx.prec) == (53, 53)
"""


def test_threads_get_the_same_results_and_do_not_deadlock():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True, timeout=120)
