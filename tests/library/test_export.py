"""Exported code: compiled, run, and compared with 50-digit tables."""

import contextlib
import math
import re
import subprocess
from dataclasses import dataclass, replace

import numpy as np
import programs
import pytest

import levin as lv
from levin.methods.base import JTransformation, LevinTypeMethod, orders
from levin.schemes.recursion import Stencil

LANGUAGES = tuple(programs.SUFFIXES)
MOST = 24
N = np.arange(1.0, MOST + 1)


@dataclass(frozen=True)
class Cubic(JTransformation):
    title = ""

    def _delta(self, rows):
        return (1 / (rows.n[:count] + k + 1) ** 3 for k, count in orders(rows))


@dataclass(frozen=True)
class Remembering(LevinTypeMethod):
    """Each of its steps is made from the one before, so that no one expression gives them all."""

    title = ""

    def _stencils(self, rows):
        x = rows.n + 1
        for _, count in orders(rows):
            x = x + 1
            yield Stencil(1 / x[:count] ** 2)


WITH_VARIANTS = [lv.Levin(), lv.WenigerS(), lv.MosigMichalski(), lv.HomeierJD(), lv.LevinType()]
METHODS = [
    *(replace(method, omega=variant) for method in WITH_VARIANTS for variant in ("t", "u", "v", "t~")),
    *(lv.GeneralizedLevin(alpha=0.5), lv.HomeierPJ(), lv.HomeierJ(), lv.Drummond(), lv.SidiW(), lv.LevinSidi(1)),
    *(lv.HomeierF(), lv.WenigerC(), lv.WenigerM(), lv.Model(), lv.Levin("u", "pi/2"), lv.SidiW(t="1/log(n+2)")),
    *(lv.HomeierH("t", 3), lv.HomeierI("t", 3), lv.HomeierK("t", ("n+1", "n+3/2", "n+2"))),
    *(lv.GeneralizedH("t", ("expj(3)", "expj(-3)")), lv.GeneralizedH("t", (1, 0.5, 2))),
    *(lv.HomeierJ(delta="1/rf(n+k+1,2)"), lv.HomeierJ(delta=lambda n, k: 1 / (n + k + 1) ** 2)),
    *(lv.Richardson(), lv.Richardson("n!/(n+1)!"), lv.Euler(), lv.Euler(0.5), lv.CohenVillegasZagier(), lv.PowerLaw(1)),
    *(lv.Epsilon(), lv.Aitken(), Cubic(), Remembering()),
]
LEVIN_U = METHODS.index(lv.Levin("u"))


@pytest.fixture(scope="module", params=LANGUAGES)
def exported(request, tmp_path_factory):
    """call(position of the method, terms)"""
    language = request.param
    code = "\n".join(lv.source_code(m, terms=MOST, language=language, name=f"f{i}") for i, m in enumerate(METHODS))
    call = programs.functions(code, language, tmp_path_factory.mktemp(language))
    return lambda i, terms: call(f"f{i}", terms)


def by_the_steps(method, terms):
    """The best value of a 50-digit table by its steps alone, on too few terms for round-off to matter."""
    values = [entry.value.real for entry in lv.tabulate(terms, method, terms=len(terms), precision=50).path()]
    estimates = [abs(c - b) + abs(b - a) / 4 for a, b, c in zip(values, values[1:], values[2:])]
    best = min(range(len(estimates)), key=lambda i: (i + 3) * estimates[i])
    return float(values[2 + best]), float(estimates[best])


@pytest.mark.xdist_group("export")
def test_every_method_follows_the_rule_on_its_own_table(exported):
    """Nothing contradicts a method that suits the series. The others are held to the rule at 50 digits."""
    for terms in ((-0.9) ** N[:8] / (N[:8] + 0.3) ** 0.7, 1 / (N[:7] + 0.3) ** 2.2):
        for i, method in enumerate(METHODS):
            (value, error), stop = exported(i, terms), lv.compare(terms, [method], terms=len(terms))[0].stop
            is_suited = isinstance(method, lv.Levin | lv.LevinType) and method.omega in ("u", "v")
            expected, estimate = by_the_steps(method, terms) if is_suited else (stop.value.real, stop.error)
            assert value == pytest.approx(float(expected), rel=1e-10), method
            assert error == pytest.approx(float(estimate), rel=1e-3, abs=1e-11), method


@pytest.mark.xdist_group("export")
def test_code_batch_and_ranking_deliver_the_same(exported):
    terms = (-0.9) ** N / (N + 0.3) ** 0.7
    for i, method in enumerate(METHODS):
        (value, error), batch = exported(i, terms), lv.accelerate_many(terms, method)
        stop = lv.compare(terms, [method], terms=MOST, precision="float64")[0].stop
        for other_value, other_error in ((batch.value, batch.error), (stop.value.real, stop.error)):
            assert abs(value - other_value) <= error, method
            assert error == other_error or error / 4 <= other_error <= 4 * error, method


@pytest.mark.xdist_group("export")
@pytest.mark.parametrize(
    ("terms", "value", "tolerance"),
    [
        (1 / N**2, math.pi**2 / 6, 1e-9),
        ((-1) ** N / N, -math.log(2), 1e-14),
        (1e300 * (-1) ** N / N, -1e300 * math.log(2), 1e-14),
        (1e-280 * (-1) ** N / N, -1e-280 * math.log(2), 1e-14),
        (np.cumprod(-N), 0.596347362323194 - 1, 1e-7),
        (np.sin(N * math.pi / 2).round() / N, math.pi / 4, 1e-11),
        (np.sin(N * math.pi / 2) / N, math.pi / 4, 1e-11),
        (np.cos(N * math.pi / 2) * np.cos(N * math.pi / 4) / 1.5**N, -1 / (1.5**4 + 1), 1e-14),
        ((N - 1) / 2**N, 1, 1e-13),
    ],
)
def test_known_sums_lie_within_the_estimate(exported, terms, value, tolerance):
    found, error = exported(LEVIN_U, terms)
    assert abs(found - value) <= error <= 100 * tolerance * abs(value) and found == pytest.approx(value, rel=tolerance)


@pytest.mark.xdist_group("export")
def test_terms_that_make_a_denominator_vanish(exported):
    for method in (lv.Epsilon(), lv.Aitken(), lv.Levin("u"), lv.Levin("t"), lv.Levin("v"), lv.WenigerS("v")):
        for terms, value in ((0.5**N, 1), (np.cumprod([1, *(1 / N[:-1])]), math.e), (np.cumprod(2 / N), math.expm1(2))):
            found, error = exported(METHODS.index(method), terms)
            assert found == pytest.approx(value, rel=1e-12) and error < 1e-11, method


@pytest.mark.xdist_group("export")
def test_bad_input_has_its_stated_result(exported):
    good = list((-0.5) ** N / N)
    for i, method in enumerate(METHODS):
        assert [exported(i, terms) for terms in ([], [3], [3, 0, 1])] == [(0, math.inf), (3, math.inf), (4, math.inf)]
        assert exported(i, [*good, math.nan, 7]) == exported(i, good), method
        assert exported(i, [0, *good[:4], 0, *good[4:10]]) == exported(i, good[:10]), method
        assert exported(i, [1, 3, 3, 1, 0, 0, 0]) == (8, pytest.approx(0, abs=1e-14))
        assert exported(i, [1, 0, 0, 0, 2, 0, 0, 0]) == (3, math.inf)
        for bad in (math.nan, math.inf):
            assert np.isnan(exported(i, [*good[:-1], bad])).all()
        assert not math.isnan(exported(i, [1.0] * MOST)[1]) and not math.isnan(exported(i, [1e-320, 1e300] * 6)[1])


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_test_program_passes_and_can_fail(language, tmp_path):
    def run(code):
        done = programs.run(code, language, tmp_path)
        return done.returncode, done.stdout + done.stderr

    def code_for(value):
        # So few terms that the estimate, 1e-7, would hide a change in the twelfth digit.
        series = lv.Series.from_formula(r"\frac{(-1)^n}{n+1}", value=value)
        return lv.source_code("WenigerS()", terms=9, language=language, name="value", test=series)

    code = code_for("log(2)")
    assert (passed := run(code))[0] == 0 and "0.69314718" in passed[1]
    for broken, words in (
        (code.replace("-0.5", "-0.500000000001", 1), "gets the value"),
        (re.sub(r"0.25(d0)? \* step", "25 * step", code), "estimates"),
        (code_for("0.6935"), "the known value is 0.6935"),
    ):
        assert (failed := run(broken))[0] == 1 and words in failed[1]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_longest_test_program_compiles_and_passes(language, tmp_path):
    code = lv.source_code("Model()", terms=1000, language=language, name="f", test=lv.catalog.log1p(0.99))
    continued = max((statement.count("\n") for statement in re.findall(r"(?:.*&\n)+", code)), default=0)
    assert continued <= 255 and programs.run(code, language, tmp_path).returncode == 0


@pytest.mark.parametrize("language", LANGUAGES)
def test_code_for_results_at_x_takes_their_x(language, tmp_path):
    x = [0.5, 0.3, 0.2, 0.07, 0.05, 0.01]
    results = [2 / 3 + h**1.5 * (1 - h**0.5 + 2 * h) for h in x]
    series = lv.Series.from_partial_sums(results, x=x, towards=0).with_value("2/3")
    code = lv.source_code(lv.PowerLaw(1.5, 0.5), terms=36, language=language, name="f", test=series)
    done = programs.run(code, language, tmp_path)
    assert done.returncode == 0 and "0.66666666666" in done.stdout and "0.07, 0.05" in code


@pytest.mark.parametrize("method", ["HomeierH()", "HomeierI()", "HomeierK()", "GeneralizedH()"])
@pytest.mark.parametrize("series", [lv.catalog.sawtooth("pi/2"), lv.catalog.legendre()], ids=["sawtooth", "legendre"])
def test_code_takes_the_oscillation_from_the_series(method, series, tmp_path):
    code = lv.source_code(method, terms=40, language="python", name="f", test=series)
    done = programs.run(code, "python", tmp_path)
    assert done.returncode == 0 and abs(float(done.stdout.split()[1].rstrip(",")) - series.value()) < 1e-9


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_users_text_stays_inside_its_comment(language, tmp_path):
    class Awkward:
        def __call__(self, n, k):
            return 1 / (n + k + 1) ** 2

        def __repr__(self):
            return '*/ /* \n#error ??/\n""" \r\x0c\u2028 ρ→∞ \0 & !$omp \\' + "*" * 200 + "/" * 200 + "\\"

    code = lv.source_code(lv.HomeierJ(delta=Awkward()), terms=9, language=language, name="f", test=list((-0.5) ** N))
    assert "#error" in code and programs.run(code, language, tmp_path).returncode == 0


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("method", ["Levin()", "CohenVillegasZagier()"])
def test_the_longest_function_compiles(language, method, tmp_path):
    code = lv.source_code(method, terms=1000, language=language, name="A" * 63)
    n = np.arange(1, 1001)
    assert programs.functions(code, language, tmp_path)("A" * 63, (-1.0) ** n / n)[0] == pytest.approx(-math.log(2))


def test_a_new_method_needs_no_template():
    code = lv.source_code(Cubic(), terms=500, language="c", name="cubic")
    assert "factor = pow(n + k + 1, 3);" in code and "table" not in code
    assert "table" in lv.source_code(Remembering(), terms=9, language="c", name="remembering")


def test_the_comment_gives_the_method_its_source_and_the_rule():
    code = lv.source_code("WenigerS('v', beta=2)", terms=20, language="python", name="f")
    assert all(words in code for words in ("WenigerS('v', beta=2)", "Weniger, Comput. Phys. Rep.", "Stopping rule"))


@pytest.mark.parametrize(
    ("method", "reason"),
    [
        ("Levin('K')", "t, u, v or t~"),
        ("Levin('a(n)^2')", "t, u, v or t~"),
        ("HomeierH()", "omega and alpha"),
        ("HomeierK('lt')", "zeta"),
        ("Levin(beta=1j)", "real"),
        ("Levin(beta=-2)", "finite"),
        ("Levin('1/n')", "finite"),
        ("Sampled(Levin(), every=2)", "changes the terms"),
        ("Condensed(Levin())", "changes the terms"),
        ("Sampled(Theta(), every=2)", "changes the terms"),
        ("Split(HomeierH())", "changes the terms"),
        ("PowerLaw()", "finds its order"),
        *((text, "neither") for text in ("Theta()", "Rho()", "Overholt()", "LevinSidi(2)", "EAlgorithm()")),
        *((text, "neither") for text in ("EulerMaclaurin()", "PartialSums()")),
    ],
)
def test_other_methods_are_refused_with_the_reason_and_advice_that_works(method, reason):
    with pytest.raises(lv.InputError, match=reason) as refusal:
        lv.source_code(method, terms=20, language="c", name="f")
    advised = re.findall(r"For example, (.*) can be exported", str(refusal.value))
    assert bool(advised) == (reason not in ("real", "finite", "neither") and "Theta" not in method)
    assert all(lv.source_code(other, terms=20, language="c", name="f") for other in advised)


def test_an_array_of_remainder_estimates_must_cover_the_terms(tmp_path):
    """The code would read past the end of its table."""
    terms = (-1.0) ** N[:12] / N[:12]
    with pytest.raises(lv.InputError, match="only 12 values"):
        lv.source_code(lv.Levin(tuple(terms)), terms=13, language="c", name="f")
    code = lv.source_code(lv.Levin(tuple(terms)), terms=12, language="c", name="f")
    assert programs.functions(code, "c", tmp_path)("f", terms)[0] == pytest.approx(-math.log(2), abs=1e-12)


def test_advice_is_tried_on_the_test_series_too():
    with pytest.raises(lv.InputError, match=r"Nor can Levin.*complex"):
        lv.source_code("Sampled(Levin(), every=2)", terms=20, language="c", name="f", test=lv.catalog.lerch())


def test_each_name_that_the_c_headers_know_is_refused_or_compiles(tmp_path):
    command, headers = [programs.require("cc"), "-E", "-dD", "-P", "-"], "#include <math.h>\n#include <stdio.h>"
    text = subprocess.run(command, input=headers, capture_output=True, text=True, check=True).stdout
    accepted = []
    for name in sorted({*re.findall(r"\b[A-Za-z_]\w*", text), "_Bool", "_Complex", "_Generic"}):
        with contextlib.suppress(lv.InputError):
            accepted.append(lv.source_code("Epsilon()", terms=5, language="c", name=name))
    programs.compiled("\n".join(["#include <stdio.h>", *accepted]), "c", tmp_path, "-std=gnu17", "-O0", "-c")


@pytest.mark.parametrize(
    "arguments",
    [
        *({"name": name} for name in ("", "2x", "a b", "f(){}", "é", "x\n", None, "a" * 64, "int", "sinf", "main")),
        *({"name": name, "language": "fortran"} for name in ("_f", "SUM", "real64")),
        *({"name": name, "language": "python"} for name in ("lambda", "abs", "math")),
        *({"terms": terms} for terms in (2, 1001, 7.5)),
        {"language": "rust"},
        {"test": "(i/2)^n"},
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(lv.InputError):
        lv.source_code("Levin()", **{"terms": 20, "language": "c", "name": "f", **arguments})
