"""Time and memory at ten times each usual size, each in a process of its own."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import levin
from benchmarks.library import our_path, zeta_terms
from benchmarks.timing import timed


def batch(count):
    terms = np.linspace(-1, 0.9, count)[:, None] ** np.arange(1, 21)
    return lambda: levin.accelerate_many(terms)


def reading(rows):
    text = "".join(f"{n},{1 / (n + 1):.15e}\n" for n in range(rows))
    return lambda: levin.read_data(text)


CASES = {
    "Path, 1,000 terms at 100 digits": lambda: lambda: our_path(zeta_terms(1000, 100), 100),
    "Path, 100 terms at 1,000 digits": lambda: lambda: our_path(zeta_terms(100, 1000), 1000),
    "Batch of 1,000,000 series": lambda: batch(1_000_000),
    "accelerate, ζ(3) to 150 digits": lambda: lambda: levin.accelerate("1/n^3", start=1, digits=150),
    "Reading 10,000 rows": lambda: reading(10_000),
    "Reading 100,000 rows": lambda: reading(100_000),
    "Function map, 150×150, 20 terms": lambda: (
        lambda: levin.plane_map(levin.catalog.log1p(), "Levin()", terms=20, radius=3)
    ),
    "Zeros at degree 200": lambda: (
        lambda: levin.tabulate("1/n!", levin.Levin(), terms=201, precision=15)[0, 200].zeros()
    ),
}


def peak_megabytes():
    """`ru_maxrss` would start from the parent's peak."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def measure(title):
    return timed(CASES[title]())[0], peak_megabytes()


def main():
    for title in CASES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, megabytes = process.submit(measure, title).result()
        print(f"{title}: {seconds:.2f} s, {megabytes:.0f} MB at the peak", flush=True)
