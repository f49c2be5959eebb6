"""How often the stopping rule's estimate holds, on random series with known sums. The terms are correctly rounded."""

import random

import mpmath
import numpy as np
from mpmath import mpf

import levin

METHODS = ("Levin('u')", "WenigerS('t~')", "Epsilon()", "Aitken()")
SERIES = 200
GROSS = 100


def half(rng, low, high):
    """A multiple of 1/2 that is no pole and ends no series."""
    while (x := mpf(rng.randint(2 * low, 2 * high)) / 2) <= 0 and x % 1 == 0:
        pass
    return x


def hypergeometric(tops, bottoms, z, count):
    terms = [mpf(1)]
    for n in range(count - 1):
        terms.append(terms[-1] * z * mpmath.fprod(a + n for a in tops) / mpmath.fprod(b + n for b in bottoms) / (n + 1))
    return terms, mpmath.hyper(tops, bottoms, z, zeroprec=500)


def hurwitz(s, a, count):
    return [(n + a) ** -s for n in range(count)], mpmath.zeta(s, a)


def sawtooth(angle, count):
    return [mpmath.sin(n * angle) / n for n in range(1, count + 1)], (mpmath.pi - angle) / 2


def families(rng):
    def h(low, high):
        return half(rng, low, high)

    def count():
        return rng.choice([15, 20, 30, 45, 60, 100, 200])

    return {
        "1F1 and 0F1, 60 terms": lambda: (
            hypergeometric([h(-3, 6)], [h(0, 6)], h(-12, 30), 60)
            if rng.random() < 0.5
            else hypergeometric([], [h(0, 6)], rng.choice([-1, 1]) * h(0, 15) ** 2, 60)
        ),
        "1F1 up to z = 120": lambda: hypergeometric([h(-15, 15)], [h(-8, 15)], h(-80, 120), count()),
        "2F1 inside its circle": lambda: hypergeometric([h(-3, 6), h(0, 6)], [h(0, 6)], h(-9, 9) / 9.5, count()),
        "2F1, divergent": lambda: hypergeometric([h(-3, 6), h(0, 6)], [h(0, 6)], -h(1, 10), count()),
        "2F1 with c down to -25": lambda: hypergeometric([h(-3, 6), h(0, 6)], [h(-25, 0)], h(-7, 7) / 10, count()),
        "Hurwitz zeta": lambda: hurwitz(1 + h(0, 25) / 5, h(1, 8), count()),
        "Sawtooth": lambda: sawtooth(h(0, 15) / 5, count()),
    }


def main():
    print(f"Covered, off by over {GROSS} estimates, and mean digits both claimed and right:", *METHODS)
    for name, draw in families(random.Random(0)).items():
        with mpmath.workdps(60):
            drawn = [(np.array(terms, float), float(total)) for terms, total in (draw() for _ in range(SERIES))]
        drawn = [(terms, total) for terms, total in drawn if total and np.isfinite(terms).all()]
        sums, cells = np.array([total for _, total in drawn]), []
        for method in METHODS:
            values, estimates = np.array([[*vars(levin.accelerate_many(x, method)).values()] for x, _ in drawn]).T
            errors = abs(values - sums)
            digits = np.maximum(0, -np.log10(np.maximum(errors, estimates) / abs(sums)))
            covered, gross = np.mean(errors <= estimates), np.mean(errors > GROSS * estimates)
            cells.append(f"{covered:.0%}, {gross:.1%}, {digits.mean():.1f}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
