"""Seeded random series whose values come from mpmath's closed forms."""

import math
import random
from typing import NamedTuple

import mpmath as mp


class Case(NamedTuple):
    formula: object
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


def _cut_off(s, scale, power):
    """Σ exp(−(n/scale)^power)/n^s, from the poles of its Mellin transform."""
    corrections = mp.fsum(mp.zeta(s - power * k) * (-(scale**-power)) ** k / mp.factorial(k) for k in range(16))
    return mp.gamma((1 - s) / power) * scale ** (1 - s) / power + corrections


def late_factor(rng):
    text = f"{rng.randint(1, 9)}e{rng.choice([3, 4, 5, 6, 8, 10, 13, 20])}"
    scale, (s, p), (angle, x) = mp.mpf(text), _decimal(rng, 1.05, 1.95), _decimal(rng, 0.5, 1.4)
    wave = lambda: mp.re(mp.polylog(2, mp.exp(2j * x - 1 / scale)))  # noqa: E731
    formula, value = rng.choice(
        [
            (f"exp(-n/{text})/n^{s}", lambda: _cut_off(p, scale, 1)),
            (f"exp(-(n/{text})^2)/n^{s}", lambda: _cut_off(p, scale, 2)),
            (f"exp(-(n/{text})^4)/n^({s}-1)", lambda: _cut_off(p - 1, scale, 4)),
            (f"(1-1/{text})^n/n^({s}-1)", lambda: _cut_off(p - 1, -1 / mp.log1p(-1 / scale), 1)),
            (f"(1+exp(-n/{text})/1000)/n^{s}", lambda: mp.zeta(p) + _cut_off(p, scale, 1) / 1000),
            (f"1/(n^2*(1+n/{text}))", lambda: mp.zeta(2) - mp.harmonic(scale) / scale),
            (f"1/(n^2+{text}^2)", lambda: (mp.pi * scale - 1) / (2 * scale**2)),
            (f"cos(n/{text})/n^2", lambda: mp.zeta(2) - mp.pi / (2 * scale) + 1 / (4 * scale**2)),
            (f"(-1)^n*exp(-n/{text})/n", lambda: -mp.log1p(mp.exp(-1 / scale))),
            (f"sin({angle}*n)^2*exp(-n/{text})/n^2", lambda: (mp.polylog(2, mp.exp(-1 / scale)).real - wave()) / 2),
        ]
    )
    return Case(formula, value(), True)


def bump(rng):
    base, centre = rng.choice(KINDS[:4])(rng), rng.randint(20, 10 ** rng.choice([2, 3, 4, 7]))
    weight, (width, w) = rng.choice(["1", "-1e-3", "1e-9"]), _decimal(rng, 0.3, 9)
    near = range(max(1 - centre, -900), 900)
    formula, value = rng.choice(
        [
            (f"exp(-(n-{centre})^2/{width})", lambda: mp.fsum(mp.exp(-(j**2) / w) for j in near)),
            (f"exp(-(n^2-{2 * centre}n+{centre**2})/{width})", lambda: mp.fsum(mp.exp(-(j**2) / w) for j in near)),
            (f"sech((n-{centre})/{width})", lambda: mp.fsum(mp.sech(j / w) for j in near)),
            (f"1/((n-{centre})^2+{width}^2)", lambda: mp.im(mp.psi(0, 1 - centre + 1j * w)) / w),
            (f"exp(-{centre})*{centre}^n/n!", lambda: 1 - mp.exp(-centre)),
            (f"max(0,3-abs(n-{centre}))", lambda: 9),
        ]
    )
    return Case(f"{base.formula}+({weight})*{formula}", base.value + mp.mpf(weight) * value(), base.converges)


def plateau(rng):
    end, (width, w) = rng.randint(30, 400), _decimal(rng, 0.5, 9)
    formula, value = rng.choice(
        [
            (f"besselj(n,{end})^2", lambda: (1 - mp.j0(end) ** 2) / 2),
            (f"besselj(2n,{end})", lambda: (1 - mp.j0(end)) / 2),
            (f"1/(1+exp((n-{end})/{width}))", lambda: mp.fsum(1 / (1 + mp.exp((n - end) / w)) for n in range(1, 1400))),
            (f"1-gammainc(n,{end})/gamma(n)", lambda: end),
            (f"min(1,({end}/n)^2)", lambda: end + end**2 * mp.zeta(2, end + 1)),
            (f"exp(-(n/{10 * end})^2)", lambda: (10 * end * mp.sqrt(mp.pi) - 1) / 2),
        ]
    )
    return Case(formula, value(), True)


def float_noise(rng):
    """The `formula` is a function, in floats or partly so."""
    s, rate, weight = round(rng.uniform(1.1, 1.9), 2), 2.0 ** -rng.randint(7, 36), 2.0 ** -rng.randint(0, 30)
    p, scale, x = mp.mpf(s), mp.mpf(1 / rate), round(rng.uniform(0.3, 3), 2)
    function, value = rng.choice(
        [
            (lambda n: math.exp(-rate * n) / float(n) ** s, lambda: _cut_off(p, scale, 1)),
            (lambda n: (1 - rate) ** float(n) * math.sqrt(1 / n), lambda: _cut_off(0.5, -1 / mp.log1p(-rate), 1)),
            (lambda n: math.exp(-((rate * n) ** 2)) / n**s, lambda: _cut_off(p, scale, 2)),
            (lambda n: 1 / n**s + weight * math.exp(-n), lambda: mp.zeta(p) + weight / (mp.e - 1)),
            (lambda n: 1 / n**2 + weight * math.log(n) / n**s, lambda: mp.zeta(2) - weight * mp.zeta(p, 1, 1)),
            (lambda n: math.log(int(n)) / n ** (p + 1), lambda: -mp.zeta(p + 1, 1, 1)),
            (lambda n: 1 / math.factorial(int(n)) * n, lambda: +mp.e),
            (lambda n: math.sin(x * n) / n, lambda: (mp.pi - x) / 2),
            (lambda n: (-1) ** n * (math.sqrt(n + 1) - math.sqrt(n)), lambda: 2 * mp.altzeta(-0.5) - 1),
            (lambda n: 1 / n - math.log(1 + 1 / n), lambda: +mp.euler),
        ]
    )
    return Case(function, value(), True)


def stationary_phase(rng):
    """Σ e^(2πin/q) n^−s is a sum of Hurwitz's zeta functions."""
    q, t = rng.choice([1, 2, 3, 7, 30]), rng.choice([-1, 1]) * round(10 ** rng.uniform(1, 3.7))
    real, p = _decimal(rng, 1.1 if q == 1 else 0.3, 2.5)
    s = p + 1j * t
    value = mp.fsum(mp.expjpi(mp.mpf(2 * r) / q) * mp.zeta(s, mp.mpf(r) / q) for r in range(1, q + 1)) / mp.mpf(q) ** s
    turn = {1: "1", 2: "(-1)^n"}.get(q, f"exp(2*pi*i*n/{q})")
    formula, value = rng.choice(
        [
            (f"{turn}/n^({real}+({t})*i)", value),
            (f"cos(2*pi*n/{q}-({t})*log(n))/n^{real}", value.real),
            (f"(-1)^n/n+1e-6*{turn}/n^({real}+({t})*i)", value / 10**6 - mp.log(2)),
        ]
    )
    return Case(formula, value, True)


def damped_chirp(rng):
    """The terms die out soon enough to be added one by one."""
    (rate, w), power = _decimal(rng, 0.01, rng.choice([0.05, 3])), rng.choice(["0.5", "1.5", "2"])
    damping, exponent, count = rng.choice([("0.9999", 2, 1000), ("0.99999", 2, 3000), ("0.98", 1, 4500)])
    terms = (mp.mpf(damping) ** n**exponent * mp.expj(w * n ** mp.mpf(power)) for n in range(1, count))
    value, size = mp.fsum(terms), f"{damping}^(n^{exponent})"
    formula, value = rng.choice([(f"expj({rate}*n^{power})", value), (f"cos({rate}*n^{power})", value.real)])
    return Case(f"{size}*{formula}", value, True)


def traps(kind, seed, count):
    rng = random.Random(seed)
    with mp.workdps(70):
        return [kind(rng) for _ in range(count)]


def is_right(result, case):
    """Whether the bound holds. The reference itself is good to 33 digits."""
    with mp.workdps(60):
        return abs(result.value - case.value) <= result.error + abs(case.value) * mp.mpf("1e-33")
