import cmath
import math
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
from reference import close

import levin as lv
from levin import catalog, tabulate

LINEAR, LOGARITHMIC = catalog.log1p(z=-0.5), catalog.zeta(s=2.5)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (lv.Levin(), [1, 1, 1]),
        (lv.WenigerM(), [1, 1, 1]),
        (lv.HomeierPJ(p=1), [1, 1, 1]),
        (lv.SidiW(t="2^-n"), [1, 0.5, 0.25]),
        (lv.HomeierF(x="3^(n+1)"), [1, 1 / 3, 1 / 9]),
        (lv.MosigMichalski(x="2^(n+1)"), [1, 1 / 4, 1 / 16]),
        (lv.HomeierJ(delta="2^-n"), [1, 0.5, 0.25]),
        (lv.Sampled(lv.LevinSidi(1), growth=2), [1, 0.5, 0.25]),
        (lv.HomeierJD(), [1] * 6),
        (lv.HomeierH("t", 2), [cmath.exp(2j), cmath.exp(-2j)] * 3),
        (lv.HomeierI("t", 2, "2^-n"), [cmath.exp(sign * 2j) / 2**j for sign in (1, -1) for j in range(3)]),
    ],
)
def test_limiting_zeros_are_the_papers(method, expected):
    found = lv.limiting_zeros(tabulate(LINEAR, method, terms=20), 3)
    assert np.allclose(np.sort_complex(np.round(found, 12)), np.sort_complex(np.round(expected, 12)), atol=1e-11)


@pytest.mark.parametrize("method", [lv.Epsilon(), lv.Aitken(), lv.method_menu()["Matos L2"]])
def test_some_methods_have_no_limiting_transformation(method):
    assert lv.limiting_zeros(tabulate(LINEAR, method, terms=20), 3) is None


@pytest.mark.parametrize(
    ("series", "method", "order"),
    [
        (LINEAR, lv.Levin("t"), 6),
        (LINEAR, lv.WenigerS("t~"), 6),
        (catalog.lerch(0.5, 0.5), lv.HomeierPJ("u"), 5),
        (catalog.lerch(0.5, 0.5), lv.Levin("v"), 6),
        (LINEAR, lv.Epsilon(), 6),
        (LOGARITHMIC, lv.Levin("t"), 0),
        (lv.Series.from_formula("1/(n+0.3)^2.5", value="zeta(2.5,0.3)"), lv.Levin("u"), 3),
    ],
)
def test_the_measured_order_nears_the_predicted_one(series, method, order):
    theory = lv.column_theory(tabulate(series, method, terms=900, precision=350), 3)
    assert theory.predicted_order == order
    assert theory.measured_order == pytest.approx(order, abs=0.15)


def test_stability_has_no_finite_limit_on_logarithmic_convergence():
    assert lv.column_theory(tabulate(LOGARITHMIC, lv.Levin(), terms=20), 2).limiting_stability == math.inf


def test_moduli_and_convexity():
    assert tabulate(LINEAR, lv.Drummond(), terms=12)[2, 7].modulus() == math.comb(7, 3)
    levin_modulus = max(math.comb(4, j) * F(j + 1, 5) ** 3 for j in range(5))
    assert close(tabulate(LINEAR, lv.Levin(), terms=12)[0, 4].modulus(), str(levin_modulus), 1e-45)
    convex = {
        lv.Levin(): True,
        lv.HomeierJD(): True,
        lv.HomeierF(): True,
        lv.HomeierH("t", 1): False,
        lv.HomeierI("t", 1): False,
    }
    assert {method: tabulate(LINEAR, method, terms=12)[1, 3].is_convex() for method in convex} == convex


def test_pade_of_exp_is_exact():
    fraction = lv.pade(catalog.exp(), 3, 3)
    assert fraction.numerator == [1, F(1, 2), F(1, 10), F(1, 120)]
    assert fraction.denominator == [1, F(-1, 2), F(1, 10), F(-1, 120)]
    assert fraction.predicted() == [F(1, 4800)]


def test_pade_inside_a_block_and_for_inexact_coefficients(exact):
    assert lv.pade("2^n", 4, 4).denominator == [1, -2]
    top, _ = mp.pade([1 / mp.sqrt(n + 1) for n in range(8)], 3, 4)
    assert all(close(*pair, 1e-45) for pair in zip(lv.pade("1/sqrt(n+1)", 3, 4).numerator, top, strict=True))


def test_poles_lie_on_the_cut():
    poles = lv.approximant(catalog.log_ratio(), lv.WenigerS("t~"), 0, 12).poles()
    assert len(poles) == 12 and all(pole.imag == 0 and pole < -1 for pole in poles)


def test_approximants_follow_the_index_column():
    series = lv.read_data("n,c\n2,1\n4,3\n6,9\n8,27\n")
    fraction = lv.approximant(series, lv.Levin("t"), 0, 1)
    assert (fraction.numerator, fraction.denominator, fraction.predicted(2)) == ([0, 0, 1], [1, 0, -3], [9, 27])


def test_a_method_without_an_approximant_says_so():
    with pytest.raises(lv.InputError, match="no rational approximant"):
        lv.approximant(catalog.exp(), lv.Theta(), 0, 2)


def test_the_plane_map_shows_continuation():
    found = lv.plane_map(catalog.log1p(), lv.Levin("t"), terms=12, radius=2, size=4)
    z = 1.5 - 0.5j
    value = complex(tabulate(catalog.log1p(z), lv.Levin("t"), terms=12)[0, 11].value)
    assert not found.estimated and found.partial_sums[1, 3] == 0
    assert found.transformed[1, 3] == pytest.approx(-math.log10(abs(value / cmath.log(1 + z) - 1)), abs=1e-3)
    assert lv.plane_map(lv.Series.from_formula("1/n!").at(1), "Epsilon()", terms=9, radius=1, size=5).estimated


@pytest.mark.parametrize("method", ["Levin('u')", "WenigerS('t~')", "Levin('v')", "Epsilon()"])
@pytest.mark.parametrize(
    ("coefficients", "function", "radius"),
    [
        ([0, *(F((-1) ** (n + 1), n) for n in range(1, 20))], "ln(1+z)", 1),
        ([F((-1) ** (n // 2), n * 2**n) if n % 2 else 0 for n in range(24)], "atan(z/2)", 2),
        ([0 if n % 2 else F((-1) ** (n // 2), math.factorial(n)) for n in range(24)], "cos(z)", math.inf),
        ([F((-1) ** n * (n - 3), n + 1) for n in range(20)], "1/(1+z)-4ln(1+z)/z", None),
    ],
)
def test_the_plane_map_takes_zero_coefficients(coefficients, function, radius, method):
    series = lv.Series.from_terms(coefficients).at("1/2").with_value(function)
    found = lv.plane_map(series, method, terms=24, radius=2, size=4)
    assert not found.estimated and found.transformed[2, 3] > 6  # at 1.5 + 0.5i
    assert radius is None or found.convergence_radius == pytest.approx(radius, rel=1e-3)


def test_a_line_map_by_estimate_stops_before_round_off():
    last, best = (
        lv.line_map(catalog.zeta(), "Levin('u')", [2], terms=36, precision="float64", by_estimate=flag)
        for flag in (False, True)
    )
    assert abs(best.transformed[0] - math.pi**2 / 6) < 1e-9 and last.errors[0] > 1e-3


def test_the_line_map_has_the_partial_sums():
    found = lv.line_map(catalog.sawtooth(), lv.HomeierH(), [0, 2], terms=21)
    assert np.isnan(found.function[0]) and found.errors[1] < 1e-12
    assert found.partial_sums[1] == pytest.approx(sum(math.sin(2 * n) / n for n in range(1, 22)))


@pytest.mark.parametrize(
    "series, method, ratios",
    [
        (catalog.log1p(z=-0.9), "Levin('u')", [0.9]),
        (catalog.log1p(z=-0.9), "Sampled(Levin('u'), every=10)", [0.9**10]),
        (catalog.sawtooth(), "HomeierH()", [1]),  # its ω is the envelope 1/(n+1)
        (catalog.eta(), "Euler(q=2)", [-2]),
        (catalog.euler(), "WenigerS()", []),
    ],
)
def test_remainder_ratios(series, method, ratios):
    assert lv.remainder_ratios(tabulate(series, method, terms=40)) == pytest.approx(ratios, rel=1e-6)


def test_bare_coefficients_give_the_same_approximant_as_the_recursion():
    by_coefficients, by_recursion = (lv.approximant(catalog.exp(), m, 0, 3) for m in (lv.LevinType("t"), lv.Levin("t")))
    assert by_coefficients.denominator == by_recursion.denominator
