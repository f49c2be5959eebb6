import pickle

import mpmath as mp
import pytest
from reference import close, load

import levin as lv
from levin import catalog

FAMILIES = list(catalog.FAMILIES.values())
pytestmark = pytest.mark.usefixtures("exact")


def stieltjes(weight, z):
    return mp.quad(lambda t: weight(t) / (1 + z * t), [0, 1, 10, mp.inf])


VALUES = {
    "log1p": lambda: mp.log(mp.mpf("0.2")),
    "exp": lambda: mp.exp(-5),
    "zeta": lambda: mp.pi**2 / 6,
    "eta": lambda: mp.altzeta(0.5),
    "lerch": lambda: mp.mpc("1.771651903721257299761820302856447534269", "-0.104596285036733635036443632010390808803"),
    "boys": lambda: mp.quad(lambda t: mp.exp(-8 * t**2), [0, 1]),
    "log_product": lambda: mp.mpf("1124.524269575835280101958999007141743776"),
    "hypergeometric": lambda: 2 / mp.pi * mp.ellipk(mp.mpf("0.9")),
    "sawtooth": lambda: mp.pi / 2 - 1,
    "square_wave": lambda: 1,
    "cosine": lambda: mp.pi**2 / 6 - mp.pi + 1,
    "two_frequencies": lambda: -mp.log(1 - mp.expj(1.5)).imag - mp.log(1 - mp.expj(2.5)).real,
    "legendre": lambda: mp.quad(lambda t: 1 / mp.sqrt(1 + mp.mpf("0.6") * t + t**2), [0, 1]),
    "euler": lambda: stieltjes(lambda t: mp.exp(-t), 1),
    "erfc": lambda: stieltjes(lambda t: mp.exp(-t) / mp.sqrt(mp.pi * t), 1),
    "log_ratio": lambda: mp.log(6) / 5,
    "stirling": lambda: 1 - mp.log(2 * mp.pi) / 2,
    "quartic": lambda: mp.mpf("0.803770651234273769354"),
    # The Laplace integral of 80 terms, and the plain sum of 1,000.
    "stark": lambda: lv.tabulate(catalog.stark(), lv.BorelPade(2, 1), terms=80, precision=80).path()[-1].value,
    "rooted_trees": lambda: mp.fsum(catalog.rooted_trees().terms(1000)),
    "fixed_point": lambda: mp.findroot(lambda x: mp.exp(-2 * x) - x, 0.4),
    "integral": lambda: mp.quad(lambda t: mp.exp(-t) / (1 + t**2), [0, 1, 10, mp.inf]),
}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_value_and_terms_agree_with_an_independent_value(family):
    series, expected = family(), VALUES[family.name]()
    assert close(series.value(), expected, {"quartic": 1e-21, "stark": 1e-15}.get(family.name, 1e-35))
    with mp.workdps(220):
        assert close(series.value(100), series.value(200), 1e-99)
    best = lv.compare(series, family.suggested, terms=60, precision=80)[0]
    assert close(best.value, expected, 1e-7)
    assert series.latex and family.interest and family.convergence
    assert pickle.loads(pickle.dumps(series)).terms(5) == series.terms(5)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_the_ends_of_each_interval_are_valid(family):
    for parameter in family.parameters:
        for end in parameter.interval:
            assert mp.isfinite(family(**{parameter.name: end}).value(15))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("precision", ["float64", 50])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_every_method_runs_on_every_series(family, precision):
    series = family()
    for method in lv.method_menu().values():
        table = lv.tabulate(series, method, terms=16, precision=precision)
        trace = lv.trace(table.path())
        assert (trace.k.size and trace.k.max() > 0 and trace.best is not None) or table.notes, method


@pytest.mark.parametrize("method", [lv.HomeierH(), lv.GeneralizedH(), lv.HomeierI(), lv.HomeierK()])
@pytest.mark.parametrize("family", [catalog.sawtooth, catalog.square_wave, catalog.cosine])
def test_the_oscillation_fills_itself_in(family, method):
    for candidate, terms in ((method, 41), (lv.Sampled(method, every=2), 81)):
        assert lv.compare(family(alpha=0.9), [candidate], terms=terms)[0].digits > 12


def test_quartic_coefficients_are_the_published_ones():
    published = next(case for case in load("inputs/expected.json") if case["file"] == "quartic-oscillator.txt")
    terms = catalog.quartic(g=1).terms(len(published["terms"]))
    assert all(close(term, expected, 1e-45) for term, expected in zip(terms, published["terms"]))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: catalog.zeta(1), "pole"),
        (lambda: catalog.log1p(-2), "cut"),
        (lambda: catalog.euler(-0.1), "cut"),
        (lambda: catalog.lerch(1, 1), "pole or a branch point"),
        (lambda: catalog.hypergeometric(c=-2), "poles"),
        (lambda: catalog.quartic(-1), "cut"),
        (lambda: catalog.sawtooth(0), "jumps"),
        (lambda: catalog.exp(x=1), "takes z"),
        (lambda: catalog.exp(z=mp.inf), "z must be finite"),
    ],
)
def test_a_pole_or_a_cut_gets_a_sentence(make, words):
    with pytest.raises(lv.InputError, match=words):
        make()


def test_a_float_parameter_is_the_decimal_that_it_prints_as():
    assert close(catalog.log1p(z=0.1).terms(1, precision=60)[0], "1/10", 1e-59)
