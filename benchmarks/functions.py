"""`accelerate` on Python functions beside mpmath.nsum, and on oscillating integrals beside mpmath.quadosc."""

import math
from functools import partial

import mpmath as mp
import numpy as np

import levin
from benchmarks.timing import in_turn, report

FUNCTIONS = {
    "1/n²": lambda n: 1 / n**2,
    "(−1)^n/n": lambda n: (-1) ** n / n,
    "0.9^n/n in floats": lambda n: 0.9 ** float(n) / float(n),
    "math.exp(−1/n)/n²": lambda n: math.exp(-1 / n) / n**2,
    "np.exp(−n)": lambda n: np.exp(-float(n)),
    "1/mpmath.factorial(n)": lambda n: 1 / mp.factorial(n),
    "(−1)^n/mpmath.sqrt(n)": lambda n: (-1) ** n / mp.sqrt(n),
    "(mpmath.zeta(2n) − 1)/n": lambda n: (mp.zeta(2 * n) - 1) / n,
}
INTEGRALS = {
    "sin(x)/x": mp.sinc,
    "cos(x)/(1+x^2)": lambda x: mp.cos(x) / (1 + x**2),
    "besselj(0,x)": mp.j0,
    "besselj(0,x)*x/(x^2+1)": lambda x: mp.j0(x) * x / (x**2 + 1),
    "besselj(1,x)/x": lambda x: mp.j1(x) / x,
}


def integrate(integrand):
    return levin.accelerate(levin.Series.from_integral(integrand, "n*pi"))


def main():
    for name, term in FUNCTIONS.items():
        ours, peer = partial(levin.accelerate, term, start=1), partial(mp.nsum, term, [1, mp.inf])
        report(f"The function {name}", *in_turn(ours, peer, rounds=5), "mpmath.nsum")
    for formula, function in INTEGRALS.items():
        peer = partial(mp.quadosc, function, [0, mp.inf], omega=1)
        for kind, integrand in (("formula", formula), ("function", function)):
            seconds = in_turn(partial(integrate, integrand), peer, rounds=3)
            report(f"The integral of {formula}, as a {kind}", *seconds, "mpmath.quadosc")
