"""1,000 digits beside PARI/GP's sumnum. Each runs once in a fresh process, so that nothing is cached."""

import multiprocessing
import subprocess
from concurrent.futures import ProcessPoolExecutor

import mpmath as mp

import levin
from benchmarks.timing import report, timed

DIGITS = 1000
FORMULAS = ("1/n^3", "1/(n^2+2)", "log(n)/n^3")


def ours(formula):
    seconds, result = timed(lambda: levin.accelerate(formula, start=1, digits=DIGITS))
    return seconds, result.text


def pari(formula):
    script = f"""
        default(parisizemax, "2G");
        default(realprecision, {DIGITS});
        began = getwalltime(); value = sumnum(n = 1, {formula}); print(getwalltime() - began, " ", value);
    """
    printed = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True, check=True).stdout
    milliseconds, value = printed.split()
    return int(milliseconds) / 1000, value


def main():
    for formula in FORMULAS:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, value = pool.submit(ours, formula).result()
        peer_seconds, peer_value = pari(formula)
        with mp.workdps(DIGITS + 10):
            agreeing = min(DIGITS, -mp.log10(abs(mp.mpf(value) / mp.mpf(peer_value) - 1)))
        report(f"{formula}, agreeing to {float(agreeing):.0f} digits", seconds, peer_seconds, "sumnum")
