"""Paths and zeros beside mpmath."""

import math

import mpmath as mp

import levin
from benchmarks.timing import report, timed


def our_path(terms, digits):
    table = levin.tabulate(levin.Series.from_formula("1/n^2", start=1), levin.Levin("u"), terms=terms, precision=digits)
    return [(entry.value, entry.stability) for entry in table.path()]


def peer_path(terms, digits):
    with mp.workdps(digits):
        transformation = mp.levin(method="levin", variant="u")
        return [transformation.step(1 / mp.mpf(n) ** 2)[0] for n in range(1, terms + 1)]


def best_digits(values, digits):
    with mp.workdps(digits + 10):
        return float(-mp.log10(min(abs(value - mp.zeta(2)) for value in values)))


def main():
    for terms, digits, repeats in ((100, 100, 9), (400, 500, 3)):
        first, _ = timed(lambda: our_path(terms, digits))
        ours, path = timed(lambda: our_path(terms, digits), repeats)
        peer, values = timed(lambda: peer_path(terms, digits), repeats)
        report(f"Levin u path, {terms} terms at {digits} digits", ours, peer, "mpmath.levin")
        found = best_digits([value for value, _ in path], digits), best_digits(values, digits)
        print(f"  the first call takes {1000 * first:.1f} ms; best digits {found[0]:.1f}, mpmath {found[1]:.1f}")

    def our_zeros():
        return levin.tabulate("1/n!", levin.Levin("u"), terms=51, precision=15)[0, 50].zeros()

    def peer_zeros():
        with mp.workdps(15):
            coefficients = [(-1) ** j * math.comb(50, j) * (j + 1) ** 49 for j in range(51)]
            return mp.polyroots(coefficients[::-1], maxsteps=1000, extraprec=200, cleanup=False)

    (ours, zeros), (peer, roots) = timed(our_zeros, 9), timed(peer_zeros)
    report("Zeros at degree 50", ours, peer, "mpmath.polyroots")
    print(f"  they differ by {float(max(abs(a / b - 1) for a, b in zip(zeros, sorted(roots, key=abs)))):.0e} at most")
