import mpmath as mp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import close

import levin as lv
from levin import Series

pytestmark = pytest.mark.usefixtures("exact")

AT_THREE = {
    "n^2 + n**2": lambda: 18,
    "n!": lambda: 6,
    "(2n+1)!!": lambda: 105,
    "2n": lambda: 6,
    "(2n+1)(2n+3)": lambda: 63,
    "-n^2": lambda: -9,
    "2^-n": lambda: 0.125,
    "2^n^2": lambda: 512,
    "ln(n) − π": lambda: mp.log(3) - mp.pi,
    "i^n + 2j": lambda: 1j,
    "Sin[n]/Gamma[n + 1/2]": lambda: mp.sin(3) / mp.gamma(3.5),
    "0.1*n": lambda: mp.mpf(3) / 10,
    "1e-3n": lambda: mp.mpf(3) / 1000,
    "binomial(1/2, n)": lambda: mp.mpf(1) / 16,
    "harmonic(n) + fib(n) + bernoulli(2n)": lambda: mp.mpf(11) / 6 + 2 + mp.mpf(1) / 42,
    "besselj(n, 2) + zeta(n) + erf(n)": lambda: mp.besselj(3, 2) + mp.zeta(3) + mp.erf(3),
    "legendre(n, 0.5) + hermite(n, 2) + laguerre(n, 0, 2)": lambda: (
        mp.legendre(3, 0.5) + mp.hermite(3, 2) + mp.laguerre(3, 0, 2)
    ),
    "hyp2f1(1, 2, n, -0.5) + gammainc(n, 2) + psi(1, n)": lambda: (
        mp.hyp2f1(1, 2, 3, -0.5) + mp.gammainc(3, 2) + mp.psi(1, 3)
    ),
    "sqrt(-n)": lambda: mp.sqrt(-3),
    "(10^12)!": lambda: mp.factorial(10**12),
}


@pytest.mark.parametrize("text", AT_THREE)
def test_formulas_as_people_type_them(text):
    series = Series.from_formula(text, start=3)
    assert close(series.terms(1)[0], AT_THREE[text](), 1e-49)
    assert series.latex.count("{") == series.latex.count("}")


def test_cancellation_costs_no_digits():
    n = mp.mpf(10) ** 15
    assert close(Series.from_formula("1/n - log(1+1/n)", start=10**15).terms(1)[0], 1 / n - mp.log1p(1 / n), 1e-49)
    assert Series.from_formula("sin(n*pi)").terms(3) == [0, 0, 0]


def test_typesetting_shows_what_was_understood():
    assert r"\frac{1}{{n}^{2}}" in Series.from_formula("1/n^2", start=1).latex


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sine(n)", "sin"),
        ("factorail(n)", "factorial"),
        ("1/n^2", r"n = 0.*start=1"),
        ("1/2n", "two ways"),
        ("9^9^9^9", "too large"),
        ("n+" * 1000 + "n", "2,000"),
        ("(" * 200 + "n" + ")" * 200, "nest"),
        ("n.__class__", "."),
        ("__import__('os')", "."),
        ("open('x')", "."),
        ("", "."),
    ],
)
def test_refusals_name_the_cause(text, words):
    with pytest.raises(lv.InputError, match=words):
        Series.from_formula(text).terms(2)


TOKENS = [
    "n",
    "2",
    "0",
    "1e9",
    ".5",
    "+",
    "-",
    "*",
    "/",
    "^",
    "!",
    "(",
    ")",
    "[",
    "]",
    ",",
    " ",
    "i",
    "pi",
    "sin",
    "gamma(",
    "log(",
    "zeta(",
    "rf(",
]


@settings(max_examples=600)
@given(st.text(max_size=30) | st.lists(st.sampled_from(TOKENS), max_size=10).map("".join))
def test_random_text_gives_terms_or_an_input_error(text):
    try:
        series = Series.from_formula(text)
        terms = series.terms(3, precision=15)
    except lv.InputError as error:
        assert str(error)
    else:
        assert series.latex and all(map(mp.isfinite, terms))
