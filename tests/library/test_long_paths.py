"""Paths that are computed all at once, against single entries from the recursion."""

import mpmath as mp
import pytest
from reference import close

import levin as lv

pytestmark = pytest.mark.usefixtures("exact")


def agree(series, method, terms, precision=90, positions=(1, 7, 30, -1)):
    path = lv.tabulate(series, method, terms=terms, precision=precision).path()
    table = lv.tabulate(series, method, terms=terms, precision=2 * precision)
    for entry in (path[i] for i in positions):
        single = table[entry.n, entry.k]
        assert close(entry.value, single.value, 1e-30) and close(entry.stability, single.stability, 1e-30), entry
        assert entry.terms_used == single.terms_used


@pytest.mark.slow
@pytest.mark.parametrize(
    "method",
    [
        *(lv.Levin("v", 0.3), lv.Levin("t", 1j), lv.GeneralizedLevin(alpha=0.5), lv.WenigerS(), lv.WenigerC()),
        *(lv.WenigerM(), lv.HomeierF(x="n^2+1"), lv.Drummond(), lv.SidiW(), lv.LevinSidi(1), lv.HomeierPJ()),
        *(lv.HomeierJ(), lv.HomeierJD(), lv.HomeierH("t", 2), lv.HomeierI("t", 1), lv.HomeierK("t")),
        *(lv.GeneralizedH("t", (1j, 0.5, -2)), lv.LevinType(), lv.Richardson(), lv.PowerLaw(1.5), lv.Euler(0.7)),
        *(lv.CohenVillegasZagier(), lv.MosigMichalski(), lv.Aitken(), lv.Sampled(lv.HomeierPJ(), skip=2)),
    ],
    ids=lambda method: method.label,
)
def test_a_whole_path_is_that_of_the_recursion(method):
    for formula in ("sin(n+1)/(n+1)^1.5", "(0.3+0.5i)^n/(n+1)"):
        agree(formula, method, 54, positions=(1, 7, 30) if isinstance(method, lv.Aitken) else (1, 7, 30, -1))


def test_a_matrix_that_is_built_on_the_second_call():
    with mp.workdps(150):
        terms = [(-1) ** n / mp.mpf(n + 1) for n in range(130)]
    for _ in range(3):
        assert close(lv.tabulate(terms, lv.HomeierPJ(), terms=130, precision=70).path()[-1].value, mp.log(2), 1e-68)


def test_no_matrix_outlives_what_it_was_made_from():
    shift = [1]
    method = lv.HomeierJ(delta=lambda n, k: 1 / (n + k + shift[0]) ** 2)
    for shift[0] in (1, 5):
        agree("(-1)^n/(n+1)", method, 50, positions=[3])
    for x in (1, 2):
        agree(lv.catalog.sawtooth(x), lv.HomeierH(), 50, positions=[6])


@pytest.mark.parametrize("method", [lv.EAlgorithm(), lv.Model()], ids=repr)
@pytest.mark.parametrize("formula", ["1/(n+1)^2", "(0.3+0.5i)^n/(n+1)"])
def test_the_solver_gives_levins_table_for_levins_model(method, formula):
    table, levins = (lv.tabulate(formula, m, terms=60, precision=100) for m in (method, lv.Levin("u")))
    for entry in (*table.path()[30::7], table[1, 45]):
        expected = levins[entry.n, entry.k]
        assert close(entry.value, expected.value, 1e-45) and close(entry.stability, expected.stability, 1e-45)


def test_a_vanishing_pivot_spoils_no_other_entry():
    """g_1 is the same on the first two rows, so that the order 1 has no value there."""
    series = lv.Series.from_sequence("3+1/((n-1/2)^2+1)*(1+1/(n+2)^7)")
    table = lv.tabulate(series, lv.EAlgorithm("1/((n-1/2)^2+1)/(n+2)^(j-1)"), terms=40, precision=80)
    assert mp.isnan(table[0, 1].value) and close(table[0, 36].value, 3, 1e-30)


def test_zeros_past_the_stated_degree_are_refused():
    with pytest.raises(lv.InputError, match="degree 200"):
        lv.tabulate("1/n!", lv.Levin(), terms=501, precision=15)[0, 500].zeros()
    with pytest.raises(lv.InputError, match="has 202"):
        lv.tabulate("1/n!", lv.HomeierJD(), terms=203, precision=15)[0, 101].zeros()
