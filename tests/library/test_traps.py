"""Series that are made to fool the automatic answer, and what it says of them."""

import math
import time
from fractions import Fraction

import corpus
import mpmath as mp
import numpy as np
import pytest
from reference import close

import levin as lv
from levin import Series, accelerate

pytestmark = pytest.mark.usefixtures("exact")


def holds(result, value):
    return result.status != "unreliable" and abs(result.value - value) <= result.error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "share"),
    [
        (corpus.late_factor, 0.6),
        (corpus.bump, 0.5),
        (corpus.plateau, 0.9),
        (corpus.float_noise, 0.9),
        (corpus.stationary_phase, 0.9),
        (corpus.damped_chirp, 1),
    ],
)
def test_generated_traps_get_no_wrong_answer(kind, share):
    solved, cases = 0, corpus.traps(kind, seed=3000, count=30)
    for case in cases:
        result = accelerate(case.formula, start=1)
        if result.status != "unreliable":
            assert corpus.is_right(result, case) and (result.status == "converged") == case.converges, case.formula
            solved += result.digits >= 8
    assert solved >= share * len(cases)


def test_a_bump_is_named_in_the_evidence():
    result = accelerate("1/n^2+exp(-(n-3000)^2)", start=1)
    assert holds(result, mp.zeta(2) + mp.jtheta(3, 0, 1 / mp.e)) and result.digits >= 15
    assert result.changes == (3000,) and dict(result.probes)[3000] == pytest.approx(0, abs=1e-6)
    assert result.witness.method != result.method and holds(result.witness, result.value)


@pytest.mark.parametrize("at", [777, 2266, 3000])
@pytest.mark.parametrize(
    ("plain", "value"),
    [(lambda n: 1 / n**2, math.pi**2 / 6), (lambda n: (-1) ** n / n, -math.log(2)), (lambda n: 0.5**n, 1)],
)
def test_a_narrow_bump_in_a_function(plain, value, at):
    result = accelerate(lambda n: plain(n) + math.exp(-((n - at) ** 2) / 8), start=1)
    assert result.digits >= 10 and close(result.value, value + math.sqrt(8 * math.pi), 1e-10)


@pytest.mark.parametrize("formula", ["0.8^n/n", "1/n^2", "sin(n)/n", lambda n: math.log(n + 1) / n**2])
def test_plain_terms_show_no_change(formula):
    assert accelerate(formula, start=1).changes == ()


@pytest.mark.parametrize(
    ("series", "value"),
    [
        ("(n-10^6)/n^3", lambda: mp.zeta(2) - 10**6 * mp.zeta(3)),
        ("sin(3*log(n))/n^1.5", lambda: mp.zeta(1.5 - 3j).imag),
        (lambda n: (n - 5000) / n**3, lambda: mp.zeta(2) - 5000 * mp.zeta(3)),
    ],
)
def test_smooth_terms_may_change_their_sign_late(series, value):
    result = accelerate(series, start=1)
    assert result.digits >= 15 and holds(result, value())


@pytest.mark.parametrize(("text", "a"), [("zeta(n+1)", 1), ("zeta(n+1,1/2)", 0.5), ("zeta(n+1+i,3)", 3)])
def test_zeta_far_out(text, a):
    shift = 1 + 1j * ("i" in text)
    series = Series.from_formula(f"{text}*{a}^n/n^2", start=1)
    assert close(series.term(999, precision=30), mp.mpf(a) ** -shift / 1000**2, 1e-29)
    rest = mp.fsum((mp.zeta(n + shift, a) * mp.mpf(a) ** n - mp.mpf(a) ** -shift) / n**2 for n in range(1, 30))
    rest += mp.fsum(mp.mpf(a) ** n / mp.mpf(a + k) ** (n + shift) / n**2 for n in range(30, 150) for k in range(1, 20))
    result = accelerate(series)
    assert result.digits >= 15 and holds(result, mp.mpf(a) ** -shift * mp.zeta(2) + rest)


def test_a_trial_that_cannot_end_in_time_leaves_the_others_theirs(monkeypatch):
    now = [0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def term(n):
        now[0] += 0.01 * (n > 10**6 and n != int(n))
        return 1 / n**2

    result = accelerate(term, start=1, max_seconds=0.1)
    assert now[0] > 0.05 and result.digits >= 15 and holds(result, mp.zeta(2))


@pytest.mark.parametrize(
    ("series", "term"),
    [
        ("0.99^n*cos(0.7*n^1.5)/n", lambda n: np.cos(0.7 * n**1.5)),
        ("0.99^n*cos(n*log(n))/n", lambda n: np.cos(n * np.log(n))),
        ("0.99^n*cos(9*n*n/(n+900))/n", lambda n: np.cos(9 * n * n / (n + 900))),
        ("0.99^n*cos(6.14n+100*log(n))/n", lambda n: np.cos(6.14 * n + 100 * np.log(n))),
        ("0.99^n*expj(n*log(n))/n", lambda n: np.exp(1j * n * np.log(n))),
        (lambda n: 0.99**n * math.cos(n * math.log(n)) / n, lambda n: np.cos(n * np.log(n))),
    ],
)
def test_an_oscillation_whose_frequency_drifts(series, term):
    n, result = np.arange(1.0, 5000), accelerate(series, start=1)
    assert result.digits >= 10 and abs(result.value - (0.99**n * term(n) / n).sum()) < 1e-12


@pytest.mark.parametrize("signs", ["(-1)^(n*(n+1)/2)", "cos(pi*n*(n+1)/2)", "(-1)^binomial(n+1,2)"])
def test_signs_that_come_in_pairs(signs):
    result = accelerate(f"{signs}/n", start=1)
    assert result.digits >= 15 and holds(result, -mp.pi / 4 - mp.log(2) / 2)


@pytest.mark.parametrize("size", ["1e-6", "1e-8", "1e-10"])
def test_a_faint_slow_summand_beneath_growing_terms(size):
    a, z = mp.mpf("1.4"), mp.mpf("1.91")
    result = accelerate(f"rf(1.4,n)*(-1.91)^n + {size}*log(n)/n^2", start=1)
    value = z**-a * mp.hyperu(a, a, 1 / z) - 1 - mp.mpf(size) * mp.zeta(2, derivative=1)
    # An antilimit needs eight digits, which only the faintest summand leaves.
    assert holds(result, value) or (result.status == "unreliable" and size != "1e-10")


def test_an_oscillation_near_its_zero_at_the_last_sample_is_no_change():
    result = accelerate("gammainc(n,1)/gamma(n)*cos(n)/n^2", start=1)
    lower = mp.fsum(mp.gammainc(n, 0, 1, regularized=True) * mp.cos(n) / n**2 for n in range(1, 40))
    assert result.digits >= 15 and holds(result, mp.zeta(2) - mp.pi / 2 + mp.mpf(1) / 4 - lower)


def test_trials_keep_within_the_limit_of_a_special_function():
    result = accelerate("lerchphi(-1,n,1)*0.999^n/n", start=1)
    x = mp.mpf("0.999")
    assert holds(result, -mp.log(1 - x) + mp.fsum((mp.altzeta(n) - 1) * x**n / n for n in range(1, 130)))


@pytest.mark.parametrize("order", [0, 1, -3, 2.5, 40])
def test_bessel_k_to_many_digits(order):
    """By its Wronskian with I, at arguments on both sides of where the asymptotic series takes over."""
    text = f"x*(besseli({order},x)*besselk({order}+1,x) + besseli({order}+1,x)*besselk({order},x))"
    terms = Series.from_formula(text.replace("x", "(n^3*pi/50)"), start=1).terms(40, precision=200)
    with mp.workdps(210):
        assert max(abs(term - 1) for term in terms) < 1e-198


def test_a_cheap_factor_is_probed_further_than_a_slow_function():
    plain, cut_off = (accelerate(f"expint(n,1)/n{factor}", start=1) for factor in ("", "*exp(-n/1e9)"))
    assert plain.digits >= 15 and cut_off.digits < 8 and "near n = 1.0e+9" in cut_off.message


@pytest.mark.parametrize("count", [24, 100, 2000])
@pytest.mark.parametrize("power", [0, 0.5, 1, 2])
def test_positive_terms_with_a_ratio_near_one(count, power):
    n = np.arange(1, count + 1)
    result = accelerate(0.99999**n / n**power)
    assert result.status == "unreliable" or holds(result, mp.polylog(power, 0.99999).real)


@pytest.mark.parametrize(
    ("function", "value"),
    [
        (lambda n: 1 / n**2 + math.log(n) / n**1.1 / 2**18, lambda: mp.zeta(2) - mp.zeta(1.1, 1, 1) / 2**18),
        (lambda n: 1 / int(n) ** 2 + 2**-37 / int(n) ** 1.15, lambda: mp.zeta(2) + mp.zeta(1.15) / 2**37),
    ],
)
def test_a_faint_slow_part_beneath_the_noise_of_floats(function, value):
    result = accelerate(function, start=1, max_terms=5000)
    assert result.status == "unreliable" or holds(result, value())


def test_a_function_that_is_partly_in_floats():
    result = accelerate(lambda n: 1 / n**2 + math.exp(-n), start=1, digits=30)
    assert 10 <= result.digits <= 15 and holds(result, mp.zeta(2) + 1 / (mp.e - 1)) and "floats" in result.message


@pytest.mark.parametrize("formula", ["1e-400000000/n^2", "exp(-10^9*n)", "1e400000000*(-1)^n/n"])
def test_terms_beyond_the_range_of_the_arithmetic_are_not_zero(formula):
    result = accelerate(formula, start=1)
    assert result.status == "unreliable" and "arithmetic ends" in result.message and "near 1" not in result.message


def test_a_list_that_has_fallen_below_its_accuracy_is_summed():
    result = accelerate([f"{1 / math.factorial(n):.8f}" for n in range(14)])
    assert result.digits >= 6 and holds(result, mp.e)


def test_a_long_exact_list_of_a_divergent_series_is_used():
    result = accelerate([(-1) ** n * math.factorial(n) for n in range(1000)], digits=40)
    assert result.status == "antilimit" and result.digits >= 40 and holds(result, mp.e * mp.e1(1))


def test_more_digits_never_give_fewer():
    with mp.workdps(330):
        for digits in (15, 40, 300):
            result = accelerate("log(n)/n^2", start=1, digits=digits)
            assert result.digits >= digits and holds(result, -mp.zeta(2, derivative=1))


def test_a_search_that_runs_out_of_time_keeps_the_digits_that_it_has(monkeypatch):
    readings = iter(range(10**9))
    monkeypatch.setattr(time, "monotonic", lambda: next(readings) / 10**6)
    result = accelerate("log(n)/n^2", start=1, digits=5000, max_seconds=0.02)
    assert 15 <= result.digits < 5000 and "max_seconds" in result.message and next(readings) < 21_000
    with mp.workdps(result.digits + 10):
        assert holds(result, -mp.zeta(2, derivative=1))


N = np.arange(1, 6001)
ADVICE = {
    "raise max_terms": ("cos(0.01n)/n^2", {"max_terms": 50}, "cos(0.01n)/n^2", {}),
    "raise max_seconds": ("sin(n)/n", {"max_seconds": 0}, "sin(n)/n", {}),
    "computing with mpmath": (lambda n: 1 / float(n) ** 2, {}, lambda n: 1 / n**2, {}),
    "more digits": ([f"{n**-2:.7e}" for n in range(1, 30)], {}, [f"{n**-2:.14e}" for n in range(1, 30)], {}),
    "more of them": ([Fraction(1, n**2) for n in range(1, 9)], {}, [Fraction(1, n**2) for n in range(1, 17)], {}),
    "list is short": (0.9999 ** N[:59] / N[:59] ** 2, {}, 0.9999**N / N**2, {}),
    "at least 6": ([1, -1 / 2, 1 / 3], {}, [(-1) ** n / (n + 1) for n in range(6)], {}),
    "Take a factor out": ("1e-400000000/n^2", {}, "1/n^2", {}),
}


@pytest.mark.parametrize("advice", ADVICE)
def test_advice_works_when_it_is_followed(advice):
    series, options, mended, mended_options = ADVICE[advice]
    before = accelerate(series, start=1, **options)
    after = accelerate(mended, start=1, **mended_options)
    assert advice in before.message and after.digits > before.digits


@pytest.mark.parametrize("formula", ["besselj(n,200)^2", "exp(-(n/3000)^2)", "1/(n*log(n+1)^2)", "sin(n^2)/n^3"])
def test_a_convergent_series_is_not_told_otherwise(formula):
    result = accelerate(formula, start=1)
    assert result.status == "converged"
    assert not any(word in result.message for word in ("diverg", "finite", "grow", "zeros", "not fall"))


@pytest.mark.parametrize(
    ("formula", "start", "value"),
    [
        # The first is from Boas, "Partial sums of infinite series, and how they grow", and OEIS A115563.
        ("1/(n*log(n)^2)", 2, lambda: mp.mpf("2.1097428012368919744792571976")),
        ("1/n^1.001", 1, lambda: mp.zeta(mp.mpf("1.001"))),
        ("1/(n+i)^2", 1, lambda: mp.zeta(2, 1 + 1j)),
        ("exp(-n/50)", 0, lambda: -1 / mp.expm1(-mp.mpf(1) / 50)),
    ],
)
def test_euler_maclaurin(formula, start, value):
    series = Series.from_formula(formula, start=start)
    last = lv.tabulate(series, lv.EulerMaclaurin(), terms=61, precision=30).path()[-1]
    assert close(last.value, value(), 1e-25) and last.stability < 2


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ([1, 1 / 4, 1 / 9, 1 / 16], "formula or a function"),
        ("sin(n)/(n+1)", "smoothly"),
        ("1/(n+1)", "converge"),
        ("(-1)^n*(-0.9)^n/(n+1)", "oscillate"),
    ],
)
def test_euler_maclaurin_says_where_it_does_not_apply(series, words):
    table = lv.tabulate(series, lv.EulerMaclaurin(), terms=4)
    assert not table.path() and words in " ".join(table.notes)


def test_values_between_the_whole_numbers_that_miss_a_part_are_not_believed():
    def term(n):
        return 1 / n**2 + (mp.mpf("1e-13") / n**2 if n == int(n) else 0)

    assert holds(accelerate(term, start=1, digits=20), (1 + mp.mpf("1e-13")) * mp.zeta(2))


@pytest.mark.parametrize(("s", "z"), [(40, "0.99"), (30.5, "-1"), (50 + 3j, "0.3+0.8j"), (3000, "1")])
def test_a_polylogarithm_of_high_order(s, z):
    term = Series.from_formula(f"polylog({s},{z})-({z})+0*n").term(0, precision=20)
    with mp.workdps(1000):
        assert close(term, mp.fsum(mp.mpmathify(z) ** k / mp.mpf(k) ** s for k in range(2, 40)), 1e-19)


@pytest.mark.parametrize("formula", ["zeta(-10^(10^10)-n-0.5)", "lerchphi(0.5+2*i,9999,n+1)", "lerchphi(0.5,1000,n+1)"])
def test_an_argument_that_would_take_minutes_is_refused(formula):
    with pytest.raises(lv.InputError, match=r"quick to compute|past its limit"):
        accelerate(formula)


@pytest.mark.parametrize("z", [33, 34, 35, 36, 37, 40])
def test_the_text_pads_with_no_false_zero(z):
    text = accelerate(f"{z}^n/n!").text
    mantissa, _, exponent = text.partition("e")
    last_place = mp.mpf(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(mp.mpf(text) - mp.exp(z)) <= last_place


@pytest.mark.parametrize("formula", ["1/ln(n)^80", "1/ln(n)^200", "1/(n^0.5*ln(n)^60)"])
def test_terms_that_fall_too_slowly_in_the_end_do_not_converge(formula):
    assert accelerate(formula, start=2).status != "converged"
