"""Series whose first terms agree on a wrong sum, and the rules that keep the automatic answer from believing them."""

import cmath
import itertools
import math
import time
from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest

from levin import Series, accelerate, diagnose
from levin.formula.functions import FUNCTIONS
from levin.formula.tree import apply, integer

pytestmark = pytest.mark.usefixtures("exact")


def holds(result, value):
    return result.status != "unreliable" and abs(result.value - value) <= result.error


def is_not_wrong(result, value):
    return result.status == "unreliable" or holds(result, value)


def turning(q, s):
    """Σ e^(2πin/q) n^−s."""
    return mp.fsum(mp.expjpi(mp.mpf(2 * r) / q) * mp.zeta(s, mp.mpf(r) / q) for r in range(1, q + 1)) / mp.mpf(q) ** s


@pytest.mark.parametrize(
    ("series", "value", "digits"),
    [
        ("(-1)^(n-1)/n^(0.5+500*i)", lambda: mp.altzeta(0.5 + 500j), 15),
        ("1/n^(2+1000*i)", lambda: mp.zeta(2 + 1000j), 15),
        ("(-1)^n*cos(700*log(n))/n", lambda: -mp.altzeta(1 + 700j).real, 15),
        ("(-1)^n*gamma(n)/gamma(n+1)/n^(900*i)", lambda: -mp.altzeta(1 + 900j), 15),
        (lambda n: (-1) ** (n - 1) / n ** (0.5 + 600j), lambda: mp.altzeta(0.5 + 600j), 15),
        (lambda n: cmath.exp(1j * (n * math.pi - 300 * math.log(n))) / n, lambda: -mp.altzeta(1 + 300j), 9),
    ],
)
def test_a_stationary_phase(series, value, digits):
    result = accelerate(series, start=1)
    assert result.digits >= digits and holds(result, value())


@pytest.mark.parametrize("faint", [False, True])
def test_a_stationary_phase_past_the_terms_of_the_check(faint):
    """It lies at n = 28,648."""
    formula, value = "exp(2*pi*i*n/30)/n^(1+6000*i)", turning(30, 1 + 6000j)
    if faint:
        formula, value = f"(-1)^n/n+1e-6*{formula}", value / 10**6 - mp.log(2)
    assert is_not_wrong(accelerate(formula, start=1, max_terms=20_000), value)


@pytest.mark.parametrize(
    ("series", "term"),
    [
        ("(0.9999*exp(0.03*i))^(n^2)", lambda n: (mp.mpf("0.9999") * mp.expj(mp.mpf("0.03"))) ** n**2),
        ("0.9999^(n^2)*cos(0.01*n^2)", lambda n: mp.mpf("0.9999") ** n**2 * mp.cos(mp.mpf(n**2) / 100)),
        ("0.98^n*cos(2.78*n^1.5)", lambda n: mp.mpf("0.98") ** n * mp.cos(mp.mpf("2.78") * n * mp.sqrt(n))),
    ],
)
def test_a_frequency_that_drifts_for_ever_is_summed_plainly(series, term):
    result = accelerate(series)
    assert result.digits >= 15 and holds(result, mp.fsum(map(term, range(3000))))


@pytest.mark.parametrize(
    "terms",
    [
        [(-1) ** (n - 1) / n ** (0.5 + 100j) for n in range(1, 25)],
        [(0.9999 * cmath.exp(0.03j)) ** n**2 for n in range(24)],
        [0.99999**n**2 * math.cos(0.03 * n**2) for n in range(80)],
        [0.99999**n**2 * math.cos(0.01 * n**2) for n in range(1, 25)],
    ],
)
def test_a_list_whose_phase_has_not_settled_is_declined(terms):
    assert accelerate(terms).status == "unreliable"


@pytest.mark.parametrize(
    "series",
    [
        Series.from_formula("sin(n)^n", start=1),
        Series.from_formula("abs(sin(n))^(n^2)", start=1),
        Series.from_formula("frac(n*sqrt(2))^n", start=1),
        Series.from_formula("1/(n^3*sin(n)^2)", start=1),  # whether it converges is an open problem
        Series.from_sequence("abs(sin(n))^n", start=1),
        Series.from_sequence("exp(-n*(sin(n)-1/2)^2)", start=1),
        Series.from_function(lambda n: math.sin(n) ** n, start=1),
    ],
    ids=repr,
)
def test_narrow_peaks_that_recur_leave_no_sum(series):
    assert accelerate(series, max_terms=40_000).status == "unreliable"


@pytest.mark.parametrize(
    ("formula", "term", "digits"),
    [
        ("exp(-n*sin(n)^2)/n^3", lambda n: np.exp(-n * np.sin(n) ** 2) / n**3, 6),
        ("exp(-n*sin(n)^2)/2^n", lambda n: np.exp(-n * np.sin(n) ** 2) * 0.5**n, 15),
        ("tan(n)/2^n", lambda n: np.tan(n) * 0.5**n, 15),
    ],
)
def test_narrow_peaks_beneath_a_falling_envelope_are_summed(formula, term, digits):
    result = accelerate(formula, start=1, max_terms=10_000)
    assert result.digits >= digits and abs(result.value - term(np.arange(1.0, 10**6)).sum()) <= result.error + 1e-15


def test_the_probes_are_the_terms_themselves():
    probes = dict(accelerate("sin(n)^n", start=1).probes)
    assert all(probes[n] == pytest.approx(n * math.log10(abs(math.sin(n)))) for n in probes if n < 1000)


def clausen(x):
    """Σ cos(nx)/n²."""
    x = mp.fmod(abs(mp.mpf(x)), 2 * mp.pi)
    return mp.zeta(2) - mp.pi * x / 2 + x**2 / 4


@pytest.mark.parametrize(
    ("series", "value", "digits"),
    [
        ("cos(6.283185*n)/n^2", lambda: clausen("6.283185"), 3),
        ("cos(6.283185307179586*n)/n^2", lambda: clausen("6.283185307179586"), 12),
        ("sin(n)*sin(1.00000000001*n)/n^2", lambda: (clausen("1e-11") - clausen("2.00000000001")) / 2, 7),
        ("cos(710*n)^3/n^2", lambda: (3 * clausen(710) + clausen(2130)) / 4, 3),
        (lambda n: math.cos(1e-7 * n) / n**2, lambda: clausen(1e-7), 3),
        (lambda n: np.cos(0.000187 * n) / n**2, lambda: clausen(0.000187), 0),
    ],
)
def test_an_oscillation_too_slow_for_consecutive_terms_to_show(series, value, digits):
    result = accelerate(series, start=1, max_terms=20_000)
    assert result.digits >= digits and is_not_wrong(result, value())


def test_a_list_is_checked_on_its_own_later_terms():
    terms = [(-1) ** n / n + 1e-4 * math.exp(-((n - 150) ** 2) / 8) for n in range(1, 900)]
    result = accelerate(terms)
    assert result.digits >= 10 and holds(result, mp.sqrt(8 * mp.pi) / 10**4 - mp.log(2))


def test_a_pole_of_a_function_between_the_samples_is_the_users_to_hear_of():
    with pytest.raises(Exception, match="n = 7000"):
        accelerate(lambda n: 1 / n**2 + 1e-20 / (n - 7000) ** 2, start=1)


def test_a_bump_in_the_last_terms_of_the_check():
    result = accelerate(lambda n: (-1) ** n / n + math.exp(-((n - 11_000) ** 2) / 8), start=1)
    assert result.changes == (11_000,) and holds(result, mp.sqrt(8 * mp.pi) - mp.log(2)) and result.digits >= 10


class TestTheClock:
    @staticmethod
    def answer(monkeypatch, seconds_per_term, max_seconds=8):
        now = [1.0]
        monkeypatch.setattr(time, "monotonic", lambda: now[0])

        def term(n):
            now[0] += seconds_per_term
            return (-1) ** n / n + math.exp(-((n - 2266) ** 2) / 8)

        return accelerate(term, start=1, max_seconds=max_seconds)

    def test_does_not_change_the_answer_within_max_seconds(self, monkeypatch):
        quick = self.answer(monkeypatch, 0)
        assert quick == self.answer(monkeypatch, 1e-4) == self.answer(monkeypatch, 1, max_seconds=math.inf)
        assert holds(quick, mp.sqrt(8 * mp.pi) - mp.log(2)) and "max_seconds" not in quick.message

    @pytest.mark.parametrize("readings_before", range(1, 8))
    def test_takes_no_single_pause_for_the_pace_of_the_work(self, monkeypatch, readings_before):
        readings = itertools.count()
        monkeypatch.setattr(time, "monotonic", lambda: 1.0 + (next(readings) > readings_before))
        assert holds(accelerate("(pi*10^60+2^-n)-pi*10^60"), 2)

    def test_leaves_a_slow_function_the_first_terms_of_the_check(self, monkeypatch):
        result = self.answer(monkeypatch, 5e-4)
        assert is_not_wrong(result, mp.sqrt(8 * mp.pi) - mp.log(2)) and "raise max_seconds" in result.message

    def test_is_named_where_it_cuts_the_check_short(self, monkeypatch):
        message = self.answer(monkeypatch, 3e-3).message
        assert "raise max_seconds" in message and "pattern of the terms goes on" in message

    def test_gives_the_samples_of_a_series_another_chance(self, monkeypatch):
        now = [1.0]
        monkeypatch.setattr(time, "monotonic", lambda: now[0])
        series = Series.from_function(lambda n: now.append(now.pop() + (n > 10**7) / 2) or (-1) ** n / n, start=1)
        assert "raise max_seconds" in accelerate(series, max_seconds=8).message
        assert "raise max_seconds" not in accelerate(series, max_seconds=1e6).message


@pytest.mark.parametrize("k", [1e-2, 1e-5, 1e-9])
@pytest.mark.parametrize("as_formula", [False, True])
def test_an_integrand_that_is_narrow_beside_its_first_interval(k, as_formula):
    function = lambda t: (np.exp(-t * t) + k * np.exp(-k * t)) * np.cos(k * t)  # noqa: E731
    integrand = f"(exp(-t^2)+{k}*exp(-{k}*t))*cos({k}*t)" if as_formula else function
    result = accelerate(Series.from_integral(integrand, f"n*pi/{k}"))
    assert result.digits >= 10 and holds(result, mp.sqrt(mp.pi) / 2 * mp.exp(-(mp.mpf(str(k)) ** 2) / 4) + 0.5)


@pytest.mark.parametrize("rate", [1e4, 1e9])
def test_an_integrand_that_is_narrow_beside_a_short_interval(rate):
    result = accelerate(Series.from_integral(lambda t: rate * np.exp(-rate * t) * np.cos(t), "n*pi"))
    assert result.digits >= 10 and holds(result, 1 / (1 + mp.mpf(rate) ** -2))


@pytest.mark.parametrize("count", [9, 13, 16, 20, 31, 60, 120])
@pytest.mark.parametrize("name", ["cos", "tanh"])
def test_a_fixed_point_iteration_converges_at_every_length(name, count):
    step = {"cos": lambda lib, x: lib.cos(x), "tanh": lambda lib, x: lib.tanh(1.2 * x)}[name]
    iterates = itertools.accumulate(range(count - 1), lambda x, _: step(math, x), initial=1.0)
    result = accelerate(Series.from_partial_sums(list(iterates)))
    assert result.status == "converged" and holds(result, mp.findroot(lambda x: step(mp, x) - x, 0.7))


@pytest.mark.parametrize("count", [10, 14, 20, 32])
@pytest.mark.parametrize(("order", "z"), [(2, "-0.03"), (2, "-0.003"), (3, "-0.01"), (1, "0.1"), (1, "0.03")])
def test_growth_like_a_higher_factorial_or_with_one_sign(order, z, count):
    """The value is Borel's, on a ray that passes the pole."""
    z, ray = mp.mpf(z), mp.expj(0.3)
    with mp.workdps(20):
        value = mp.quad(lambda t: ray * mp.exp(-ray * t) / (1 - z * (ray * t) ** order), [0, 2, 5, 10, 20, 35, 60])
    result = accelerate([mp.nstr(mp.factorial(order * n) * z**n, 30, strip_zeros=False) for n in range(count)])
    assert result.status == "unreliable" or abs(result.value - value) <= result.error + 1e-18


def test_a_product_that_finds_its_size_late():
    result = accelerate(Series.from_product("1+100^2/n^2", start=1))
    assert result.digits >= 15 and holds(result, mp.sinh(100 * mp.pi) / (100 * mp.pi))
    assert "no limit" not in accelerate(Series.from_product("1+10^6/n^2", start=1), max_terms=1000).message


@pytest.mark.parametrize("formula", ["(-1)^n/n", "(-1)^n/n^2", "(-1)^n/(n^2+4)", "(-1)^n/(2n-1)^3", "(-1)^n/log(n+1)"])
def test_seven_alternating_terms_have_a_pattern(formula):
    found = diagnose(Series.from_formula(formula, start=1).terms(7))
    assert found.kind != "irregular" and found.converges


def test_terms_that_fall_are_not_said_not_to():
    assert "more slowly than 1/n" in accelerate("1/ln(n)^80", start=2).message
    assert "grow" not in accelerate([(-1) ** n * math.log(n) / n for n in range(1, 7)]).message


def rounded(formula, count, digits=15):
    return [mp.nstr(term, digits, strip_zeros=False) for term in Series.from_formula(formula, start=1).terms(count)]


def euler_series(a, z):
    """Σ (a)_n (−z)^n from n = 1."""
    a, z = mp.mpf(a), mp.mpf(z)
    return z**-a * mp.hyperu(a, a, 1 / z) - 1


# Without the rule that it is named for, each of these gets an answer outside its bound.
GUARDED = {
    "the peak of the terms is sought": ("exp(-10^6)*(10^6)^n/n!", lambda: 1),
    "a gentle change in a summand counts on oscillating terms": (
        "(-1)^n/n+1e-9*exp(-n/10^7)/n^1.5",
        lambda: mp.polylog(1.5, mp.exp(-(mp.mpf(10) ** -7))).real / 10**9 - mp.log(2),
    ),
    "the crossover index is found in a function": (
        lambda n: mp.sin(n) ** 2 / n**2 / (1 + (n / 10**12) ** 2),
        lambda: (mp.pi - 1) / 2 - mp.pi / 4 / 10**12,
    ),
    "in floats, a slower component makes a crossover": (
        lambda n: 1 / float(n) ** 2 + 1e-9 * math.log(n) / n**1.1,
        lambda: mp.zeta(2) - mp.zeta(1.1, derivative=1) / 10**9,
    ),
    "a late start needs as many terms again": (
        lambda n: 1 / int(n) ** 3 + 1e-8 / int(n) ** 1.05,
        lambda: mp.zeta(3) + mp.zeta(1.05) / 10**8,
    ),
    "an integral is checked by an integral": (
        lambda n: math.log(n) / n**1.5 + 1e-3 * math.exp(-((n - 3000) ** 2) / 8),
        lambda: mp.sqrt(8 * mp.pi) / 1000 - mp.zeta(1.5, derivative=1),
    ),
    "the samples say whether a function converges": (lambda n: 1 / float(n) ** 2 + 1e-9 / n, lambda: mp.inf),
    "a subdominant oscillation is added to the bound": (
        "rf(0.6,n)*(-0.79)^n+1e-8*cos(0.27*n)/n",
        lambda: euler_series("0.6", "0.79") - mp.log(2 * mp.sin(mp.mpf("0.135"))) / 10**8,
    ),
    "terms that seem to end in zeros are checked further": ("floor(gcd(n,499)/499)/n^4", lambda: mp.zeta(4) / 499**4),
    "a periodic part is left open between zeros too": (
        "floor(abs(sin(n+100))+1e-6)/n^9",
        lambda: mp.fsum(mp.mpf(n) ** -9 for n in range(1, 10**5) if abs(math.sin(n + 100)) >= 1 - 1e-6),
    ),
    "a cut needs all of a float's digits": ("1.003^n/n^4", lambda: mp.polylog(4, mp.mpf("1.003"))),
    "orders end where noise swamps the remainder estimates": (rounded("1/n^1.1", 80, 4), lambda: mp.zeta(1.1)),
    "a plain sum of a list needs eight digits": (rounded("cos(0.08*n)/n^2", 20), lambda: clausen("0.08")),
    "ratios that move ever faster have no limit": (rounded("cos(0.05*n)/n^2", 21), lambda: clausen("0.05")),
    "a list that may not converge needs eight digits": (
        rounded("0.98^n*cos(0.04*n^1.5)", 24),
        lambda: mp.fsum(mp.mpf("0.98") ** n * mp.cos(n * mp.sqrt(n) / 25) for n in range(1, 1500)),
    ),
}


@pytest.mark.parametrize("rule", GUARDED)
def test_a_rule_keeps_the_answer_from_being_wrong(rule):
    series, value = GUARDED[rule]
    assert is_not_wrong(accelerate(series, start=1, max_terms=20_000), value())


# Without the rule that it is named for, each of these gets fewer digits.
GAINED = {
    "partial sums further apart tell logarithms from powers": (
        "sin(0.27*n)/n-2*log(n)/n^1.61",
        lambda: (mp.pi - mp.mpf("0.27")) / 2 + 2 * mp.zeta(mp.mpf("1.61"), derivative=1),
        15,
    ),
    "partial sums that spread magnify less noise": (rounded("log(n)/n^2", 500), lambda: -mp.zeta(2, derivative=1), 7),
    "leading zeros are skipped": ([0] * 10 + rounded("(-1)^n/n", 20), lambda: -mp.log(2), 8),
    "the pattern is sought clear of the noise": (
        [f"{(-0.7) ** n / (n + 1):.8f}" for n in range(40)],
        lambda: mp.log(1.7) / 0.7,
        6,
    ),
    "a plain sum finds what cancellation leaves": ("n^20*(-0.9)^n", lambda: mp.polylog(-20, mp.mpf("-0.9")), 15),
    "a broad peak of oscillating terms is harmless": (
        "(cos(2n)-cos(2.000000001n))/sqrt(n)",
        lambda: (mp.polylog(0.5, mp.expj(2)) - mp.polylog(0.5, mp.expj(mp.mpf("2.000000001")))).real,
        15,
    ),
    "a plain sum is tried when the transformations are contradicted twice": (
        "laguerre(n,1.54,0.14)*0.988^n",
        lambda: mp.exp(-mp.mpf("0.14") * 988 / 12) / mp.mpf("0.012") ** mp.mpf("2.54") - 1,
        15,
    ),
    "a small argument is not left open": (
        Series.from_product("cos((1+i)/2^n)", start=1),
        lambda: mp.sinc(mp.mpc(1, 1)),
        15,
    ),
}


@pytest.mark.parametrize("rule", GAINED)
def test_a_rule_gains_digits(rule):
    series, value, digits = GAINED[rule]
    result = accelerate(series, start=None if isinstance(series, Series) else 1)
    assert result.digits >= digits and holds(result, value())


def test_a_new_function_is_judged_by_what_it_declares(monkeypatch):
    half, floor = apply("/", integer(1), integer(2)), FUNCTIONS["floor"]
    rounding = replace(floor, compute=lambda x: floor.compute((2 * x + 1) / 2), steps=lambda x: apply("+", x, half))
    monkeypatch.setitem(FUNCTIONS, "round", rounding)
    formulas = [f"1/n^2+{step}/n^4" for step in ("round(n/7000)", "floor(n/7000+1/2)")]
    declared, spelled = (accelerate(formula, start=1, max_terms=2000) for formula in formulas)
    value = mp.zeta(2) + mp.nsum(lambda k: mp.zeta(4, 7000 * k - 3500), [1, mp.inf])
    assert declared.digits == spelled.digits and holds(declared, value)


@pytest.mark.parametrize("count", [15, 20, 30, 60])
@pytest.mark.parametrize("step", [1, 2])
def test_partial_sums_that_are_given_as_terms_do_not_converge(step, count):
    """They tend to ln 2 or π/4, while their crests fall."""
    result = accelerate(list(itertools.accumulate((-1) ** n / (step * n + 1) for n in range(count))))
    assert result.status != "converged" and result.looks_summed
