"""Python functions as people write them."""

import math
import traceback
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy
from scipy import special, stats

import levin as lv
from levin import Series, accelerate

pytestmark = pytest.mark.usefixtures("exact")

CASES = {
    "numpy": (lambda n: np.exp(-n), lambda: 1 / (mp.e - 1), 12),
    "ints alone": (lambda n: 1 / math.factorial(n), lambda: mp.e - 1, 13),
    "floats alone": (lambda n: np.power(n, -3) * np.exp(0 * n), lambda: mp.zeta(3), 10),
    "scipy": (lambda n: special.jv(2 * n, 30.0), lambda: (1 - mp.j0(30)) / 2, 11),
    "scipy on int(n)": (lambda n: (2 * n - 1) * special.spherical_jn(int(n) - 1, 123.0) ** 2, lambda: 1, 11),
    "a range": (lambda n: sum(1 / k for k in range(1, n + 1)) / n**3, lambda: mp.pi**4 / 72, 6),
    "fractions": (lambda n: Fraction(1, n * n), lambda: mp.zeta(2), 15),
    "sympy": (lambda n: sympy.mobius(n) / sympy.Integer(n) ** 12, lambda: 1 / mp.zeta(12), 15),
    "integers that wrap": (lambda n: 1 / np.prod(np.arange(1, n + 1)) * np.exp(0 * n), lambda: mp.e - 1, 12),
    "floats that cancel": (lambda n: 1 / n - math.log(1 + 1 / n), lambda: +mp.euler, 9),
    "floats on the way": (lambda n: math.cos(n * math.pi / 2) / n**2, lambda: -mp.zeta(2) / 8, 12),
    "an overflow": (lambda n: math.comb(2 * n, n) / 4.0**n / (n + 1), lambda: 1, 9),
    "zeros before an overflow": (lambda n: special.gamma(n) / special.gamma(n + 3), lambda: 0.25, 9),
    "a slow fall": (
        lambda n: stats.geom.pmf(n, 0.1) / 10 + np.exp(-n / 100),
        lambda: mp.mpf(1) / 10 + 1 / mp.expm1(mp.mpf(1) / 100),
        12,
    ),
    "a peak in ints": (lambda n: 100**n / math.factorial(n), lambda: mp.expm1(100), 13),
    "a late peak": (lambda n: stats.poisson.pmf(n, 300), lambda: 1, 12),
    "another kind later": (lambda n: 1 if n < 3 else np.exp(-n), lambda: 2 + mp.exp(-2) / (mp.e - 1), 12),
}


@pytest.mark.parametrize("name", CASES)
def test_the_kind_of_argument_is_found(name):
    function, value, digits = CASES[name]
    result = accelerate(function, start=1)
    assert result.status == "converged" and result.digits >= digits and abs(result.value - value()) <= result.error


@pytest.mark.parametrize("rate", [1e-4, 1e-5, 1e-7])
@pytest.mark.parametrize("power", [0.5, 1.5])
def test_a_factor_that_acts_late_is_not_missed(rate, power):
    result = accelerate(lambda n: np.exp(-rate * n) / n**power, start=1, max_terms=5000)
    value = mp.gamma(1 - power) * mp.mpf(rate) ** (power - 1) + mp.zeta(power) - rate * mp.zeta(power - 1)
    assert result.status != "antilimit" and abs(result.value - value) <= result.error + rate**2


@pytest.mark.parametrize("kind", [int, lambda n: len(range(n)), lambda n: len(np.arange(n))])
def test_a_function_that_counts_up_to_n_is_not_asked_far_out(kind):
    asked = []
    result = accelerate(lambda n: asked.append(n) or (-1) ** kind(n) / kind(n), start=1)
    assert max(asked) < 2**16 and abs(result.value + mp.log(2)) <= result.error < 1e-12


def test_numpys_integers_do_not_wrap_in_silence():
    series = Series.from_function(lambda n: 1 / np.power(2, n) * np.exp(0 * n))
    assert series.term(70) == 2.0**-70


def test_a_function_that_works_with_mpmath_gets_it():
    result = accelerate(lambda n: n**0.5 / 2**n, start=1, digits=40)
    assert result.digits >= 40 and abs(result.value - mp.polylog(-0.5, 0.5)) <= result.error


def test_floats_on_the_way_are_not_trusted_past_their_digits():
    result = accelerate(lambda n: math.exp(-n / 3) * n / n, start=1, digits=30)
    assert result.digits <= 15 and abs(result.value - 1 / mp.expm1(mp.mpf(1) / 3)) <= result.error


def test_an_overflow_ends_the_terms():
    assert Series.from_function(lambda n: 1 / math.gamma(n + 1)).length == 171


@pytest.mark.parametrize("kind", [KeyError, ZeroDivisionError, RuntimeError])
def test_an_exception_names_the_n_and_keeps_its_traceback(kind):
    def my_term(n):
        if n == 5:
            raise kind("mine")
        return 1 / (n + 1) ** 2

    with pytest.raises((kind, lv.InputError), match="n = 5") as raised:
        accelerate(my_term)
    assert "in my_term" in "".join(traceback.format_exception(raised.value))


def test_a_result_is_a_number_only_if_it_is_reliable():
    assert float(accelerate("1/2^n")) == pytest.approx(2) and complex(accelerate("(i/2)^n")) == pytest.approx(
        0.8 + 0.4j
    )
    with pytest.raises(TypeError, match="complex"):
        float(accelerate("(i/2)^n"))
    for convert in (float, complex):
        with pytest.raises(lv.InputError, match="unreliable"):
            convert(accelerate("1/n", start=1))
