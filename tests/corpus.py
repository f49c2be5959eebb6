"""Seeded random series whose values come from mpmath's closed forms."""

import random
from typing import NamedTuple

import mpmath as mp


class Case(NamedTuple):
    formula: str
    value: object
    converges: bool


def _decimal(rng, low, high):
    text = f"{rng.uniform(low, high):.2f}"
    return f"({text})", mp.mpf(text)


def rational(rng):
    (a, x), (b, y) = _decimal(rng, 0.1, 3), _decimal(rng, 3.1, rng.choice([6, 60]))
    return rng.choice(
        [
            lambda: Case(f"1/((n+{a})*(n+{b}))", (mp.psi(0, y + 1) - mp.psi(0, x + 1)) / (y - x), True),
            lambda: Case(f"1/(n^2+{b}^2)", (mp.pi * y * mp.coth(mp.pi * y) - 1) / (2 * y**2), True),
            lambda: Case(f"(-1)^n/(n+{b})", (mp.psi(0, (y + 1) / 2) - mp.psi(0, y / 2 + 1)) / 2, True),
            lambda: Case(f"1/(n+{b})^(1.1+{a})", mp.zeta(mp.mpf("1.1") + x, y + 1), True),
            lambda: Case(f"log(n)/n^(1.2+{a})", -mp.zeta(mp.mpf("1.2") + x, derivative=1), True),
        ]
    )()


def hypergeometric(rng):
    (a, x), (b, y), (c, w) = (_decimal(rng, 0.1, 3) for _ in range(3))
    z, t = _decimal(rng, -4, 0.98)
    if abs(t) in (0, 1):
        z, t = "(0.5)", mp.mpf("0.5")
    return rng.choice(
        [
            lambda: Case(f"rf({a},n)*rf({b},n)/rf({c},n)/n!*{z}^n", mp.hyp2f1(x, y, w, t) - 1, abs(t) < 1),
            lambda: Case(
                f"rf({a},n)*rf({b},n)/rf({a}+{b}+{c}+0.1,n)/n!", mp.hyp2f1(x, y, x + y + w + mp.mpf("0.1"), 1) - 1, True
            ),
            lambda: Case(f"rf({a},n)/rf({c},n)/n!*(5*{z})^n", mp.hyp1f1(x, w, 5 * t) - 1, True),
        ]
    )()


def polylogarithmic(rng):
    (s, p), (angle, phase) = _decimal(rng, -2, 4), _decimal(rng, 0.2, 3)
    radius = rng.choice(["0.5", "0.8", "0.9", "0.97", "0.995"])
    r = mp.mpf(radius)
    return rng.choice(
        [
            lambda: Case(f"{radius}^n/n^{s}", mp.re(mp.polylog(p, r)), True),
            lambda: Case(f"(-{radius})^n/n^{s}", mp.re(mp.polylog(p, -r)), True),
            lambda: Case(f"({radius}*expj({angle}))^n/n^{s}", mp.polylog(p, r * mp.expj(phase)), True),
            lambda: Case(f"(-1)^n/n^{s}", -mp.altzeta(p), p > 0),
        ]
    )()


def fourier(rng):
    angle, x = _decimal(rng, 0.03, rng.choice([0.5, 3.1, 3.1]))
    return rng.choice(
        [
            lambda: Case(f"sin({angle}*n)/n", (mp.pi - x) / 2, True),
            lambda: Case(f"cos({angle}*n)/n", -mp.log(2 * mp.sin(x / 2)), True),
            lambda: Case(f"cos({angle}*n)/n^2", mp.pi**2 / 6 - mp.pi * x / 2 + x**2 / 4, True),
            lambda: Case(f"sin({angle}*n)^2/n^2", x * (mp.pi - x) / 2, True),
            lambda: Case(f"legendre(n,cos({angle}))/(n+1)", mp.log(1 + 1 / mp.sin(x / 2)) - 1, True),
        ]
    )()


def stieltjes(rng):
    (a, x), (z, t) = _decimal(rng, 0.3, 2), _decimal(rng, 0.05, 2)
    return Case(f"rf({a},n)*(-{z})^n", t**-x * mp.hyperu(x, x, 1 / t) - 1, False)


KINDS = (rational, hypergeometric, polylogarithmic, fourier, stieltjes)


def sum_of_two(rng):
    first, second = rng.choice(KINDS)(rng), rng.choice(KINDS[:4])(rng)
    weight = rng.choice(["1", "-2", "1e-3", "1e-8"])
    formula = f"{first.formula}+({weight})*{second.formula}"
    return Case(formula, first.value + mp.mpf(weight) * second.value, first.converges and second.converges)


def cases(seed, count):
    """Series in n from 1, of each kind in turn."""
    rng, kinds = random.Random(seed), (*KINDS, sum_of_two, sum_of_two)
    with mp.workdps(40):
        return [kinds[i % len(kinds)](rng) for i in range(count)]


def is_right(result, case):
    """Whether the bound holds. The reference itself is good to 33 digits."""
    with mp.workdps(60):
        return abs(result.value - case.value) <= result.error + abs(case.value) * mp.mpf("1e-33")
