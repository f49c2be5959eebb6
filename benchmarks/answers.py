"""`accelerate` beside mpmath.nsum and GSL, on the reference series and on their rounded first terms."""

import re
import runpy
import statistics
import tempfile
from pathlib import Path

import mpmath as mp
import numpy as np
from reference import load, number

import levin
from benchmarks import gsl
from benchmarks.timing import report, timed

REGULAR = ("alternating", "linear", "logarithmic", "oscillatory", "divergent")
# nsum gives no bound, so a value counts as wrong if fewer digits than this are right.
WRONG_BELOW = 6


def mpmath_function(formula):
    """The reference formulas are Python expressions. mpmath gets them as a module, with exact decimals."""
    code = re.sub(r"(?<![\w.])(\d+\.\d+|\d+e-?\d+)(?!j)", r"mpf('\1')", formula)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "term.py").write_text(f"from mpmath import *\nterm = lambda n: {code}\n")
        return runpy.run_path(str(path))["term"]


def digits(error, value):
    with mp.workdps(50):
        return max(0, float(-mp.log10(error / (abs(value) or 1) + 1e-16)))


def judged(found, bound, value):
    """One of "12 digits", "fewer", "wrong" or "declined". With no bound, the true error is judged."""
    if found is None or not mp.isfinite(found):
        return "declined"
    if value is None:
        return "wrong"
    with mp.workdps(50):
        error = abs(found - value)
        if digits(error, value) < WRONG_BELOW if bound is None else error > bound + (abs(value) or 1) * 1e-33:
            return "wrong"
    return "12 digits" if digits(error if bound is None else bound, value) >= 12 else "fewer"


def nsum(term, start, **options):
    try:
        return mp.nsum(term, [start, mp.inf], **options)
    except (mp.libmp.NoConvergence, ArithmeticError, ValueError):
        return None


def with_gsl(terms):
    """Its value and its estimate, to which half a unit in the last place is added."""
    if any(term.imag for term in terms):
        return None, 0
    (value,), (error,) = gsl.accelerate_rows(np.array([[float(term.real) for term in terms]]))
    return value, error + abs(value) * 2.0**-53


def main():
    outcomes, seconds, both, rounded = {}, [], [], {"ours": [], "GSL": []}
    for case in load("series.json"):
        with mp.workdps(50):
            value = case["value"] and number(case["value"])
        formula, start, term = case["formula"], case["start"], mpmath_function(case["formula"])
        ours, result = timed(lambda: levin.accelerate(formula, start=start))
        peer, summed = timed(lambda: nsum(term, start))
        terms = levin.Series.from_formula(formula, start=start).terms(24)
        row = {
            "levin.accelerate": judged(None if result.status == "unreliable" else result.value, result.error, value),
            "mpmath.nsum": judged(summed, None, value),
            "mpmath.nsum, strict": judged(nsum(term, start, strict=True), None, value),
            "GSL, 24 terms": judged(*with_gsl(terms), value),
        }
        for name, outcome in row.items():
            outcomes.setdefault(name, []).append(outcome)
        seconds.append(ours)
        if row["levin.accelerate"] == row["mpmath.nsum"] == "12 digits":
            both.append((ours, peer))
        for written in (15, 8) if case["class"] in REGULAR else ():
            texts = [mp.nstr(x, written, strip_zeros=False) for x in terms]
            listed = levin.accelerate(texts)
            answers = (
                (None if listed.status == "unreliable" else listed.value, listed.error),
                with_gsl(levin.Series.from_terms(texts).terms()),
            )
            for name, (found, bound) in zip(rounded, answers):
                outcome = judged(found, bound, value)
                rounded[name].append((outcome, 0 if outcome in ("wrong", "declined") else digits(bound, value)))

    for name, found in outcomes.items():
        print(
            f"{name}: "
            + ", ".join(f"{found.count(kind)} {kind}" for kind in ("12 digits", "fewer", "declined", "wrong"))
        )
    print(f"accelerate: median {statistics.median(seconds):.3f} s, slowest {max(seconds):.1f} s")
    report(f"Median over the {len(both)} series that both solve", *map(statistics.median, zip(*both)), "mpmath.nsum")
    for name, found in rounded.items():
        kinds, vouched = zip(*found)
        print(
            f"Rounded lists, {name}: {statistics.mean(vouched):.1f} digits, "
            f"{kinds.count('wrong')} outside, {kinds.count('declined')} declined"
        )
