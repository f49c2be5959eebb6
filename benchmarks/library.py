"""Paths and zeros beside mpmath."""

import math
from functools import partial

import mpmath as mp

import levin
from benchmarks.timing import in_turn, report, timed

FIXED = (
    *("GeneralizedLevin(alpha=0.5)", "WenigerS()", "WenigerM()", "WenigerC()", "HomeierF()", "Drummond()", "SidiW()"),
    *("LevinSidi(1)", "HomeierPJ()", "HomeierJ()", "HomeierJD()", "HomeierH('t', 2)", "HomeierI('t', 2)"),
    *("HomeierK('t')", "GeneralizedH('t')", "Model()", "LevinType()"),
    *("Richardson()", "PowerLaw(1)", "Euler()", "CohenVillegasZagier()"),
)


def zeta_terms(count, digits):
    with mp.workdps(digits):
        return [1 / mp.mpf(n) ** 2 for n in range(1, count + 1)]


def our_path(terms, digits, method="Levin('u')"):
    table = levin.tabulate(terms, method, terms=len(terms), precision=digits)
    return [(entry.value, entry.stability) for entry in table.path()]


def by_update(terms, digits):
    with mp.workdps(digits):
        transformation = mp.levin(method="levin", variant="u")
        return [transformation.update(terms[:count])[0] for count in range(1, len(terms) + 1)]


def by_update_psum(terms, digits):
    with mp.workdps(digits):
        transformation, sums, values = mp.levin(method="levin", variant="u"), [], []
        for term in terms:
            sums.append(term + (sums[-1] if sums else 0))
            values.append(transformation.update_psum(sums)[0])
        return values


def best_digits(values, digits):
    with mp.workdps(digits + 10):
        return float(-mp.log10(min(abs(value - mp.zeta(2)) for value in values)))


def paths(count, digits, rounds):
    terms = zeta_terms(count, digits)
    ours = partial(our_path, terms, digits, levin.Levin("u"))
    first, path = timed(ours)
    peers = partial(by_update, terms, digits), partial(by_update_psum, terms, digits)
    seconds = in_turn(ours, *peers, rounds=rounds // 4, repeats=5)
    report(f"Levin u path, {count} terms at {digits} digits", *seconds, "mpmath.levin")
    report("  with the processor's caches cold from the other's turn", *in_turn(ours, *peers, rounds=rounds), "mpmath")
    found = best_digits([value for value, _ in path], digits), best_digits(by_update(terms, digits), digits)
    print(f"  the first call takes {1000 * first:.0f} ms; best digits {found[0]:.1f}, mpmath {found[1]:.1f}")
    for text in FIXED:
        other = partial(our_path, terms, digits, levin.parse_method(text))
        first, second, _ = (timed(work)[0] for work in (other, other, ours))
        later, levins = in_turn(other, ours, rounds=rounds)
        print(f"  {text}: {later / levins:.2f}× Levin's; first {first:.2f} s, second {second:.2f} s", flush=True)


def main():
    paths(100, 100, rounds=21)
    paths(400, 500, rounds=5)
    seconds, _ = timed(lambda: our_path(zeta_terms(300, 50), 50, "EAlgorithm()"))
    print(f"E algorithm path, 300 terms at 50 digits: {seconds:.1f} s")

    def our_zeros():
        return levin.tabulate("1/n!", levin.Levin("u"), terms=51, precision=15)[0, 50].zeros()

    def peer_zeros():
        with mp.workdps(15):
            coefficients = [(-1) ** j * math.comb(50, j) * (j + 1) ** 49 for j in range(51)]
            return mp.polyroots(coefficients[::-1], maxsteps=1000, extraprec=200, cleanup=False)

    (ours, zeros), (peer, roots) = timed(our_zeros, 9), timed(peer_zeros)
    report("Zeros at degree 50", ours, peer, "mpmath.polyroots")
    print(f"  they differ by {float(max(abs(a / b - 1) for a, b in zip(zeros, sorted(roots, key=abs)))):.0e} at most")
