"""`accelerate_many` beside GSL."""

import numpy as np

import levin
from benchmarks import gsl
from benchmarks.timing import report, timed


def workload(count):
    """Half are ln(1 − z), from alternating to slowly linear, and half are logarithmic. Each has a closed form."""
    rng, n = np.random.default_rng(0), np.arange(1, 21)
    z, a = rng.uniform(-1, 0.9, (count // 2, 1)), rng.uniform(0, 2, (count // 2, 1))
    return np.vstack([z**n / n, 1 / ((n + a) * (n + a + 2))]), np.vstack(
        [-np.log1p(-z), (1 / (a + 1) + 1 / (a + 2)) / 2]
    )[:, 0]


def main():
    terms, sums = workload(100_000)
    gsl.library()
    (ours, found), (peer, theirs) = (
        timed(lambda: levin.accelerate_many(terms), 7),
        timed(lambda: gsl.accelerate_rows(terms), 7),
    )
    report("100,000 series of 20 terms", ours, peer, "GSL")
    for name, (values, errors) in (("ours", (found.value, found.error)), ("GSL", theirs)):
        digits = -np.log10(abs(values / sums - 1) + 2.0**-53)
        linear, logarithmic = digits.reshape(2, -1).mean(1)
        within = np.mean(abs(values - sums) <= errors + abs(sums) * 2.0**-52)
        print(
            f"  {name}: mean digits {linear:.2f} and {logarithmic:.2f}, worst {digits.min():.2f}; "
            f"{within:.1%} within the estimate"
        )
