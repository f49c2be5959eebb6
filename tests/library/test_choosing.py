"""Rankings, sweeps and batches."""

import math
from concurrent.futures import ThreadPoolExecutor

import mpmath as mp
import numpy as np
import pytest

import levin as lv
from levin import catalog


def test_the_ranking_measures_against_the_known_value(exact):
    best, worst = lv.compare(catalog.zeta(), [lv.Epsilon(), lv.Levin("u")], terms=30, precision="float64", target=8)
    assert (best.method, worst.terms_to_target) == (lv.Levin("u"), None)
    assert best.digits == pytest.approx(float(-mp.log10(abs(float(best.value) / mp.zeta(2) - 1))))
    assert best.terms_to_target <= best.terms_used < 20 and 3 < best.digits_lost < 8


@pytest.mark.parametrize("series", [catalog.euler(), catalog.quartic(), catalog.log_ratio()], ids=repr)
def test_digits_lost_count_the_size_of_the_partial_sums(series):
    """Γ is 1 on these, and still round-off stops the method."""
    (best,) = lv.compare(series, [lv.WenigerS()], terms=36, precision="float64")
    weights = lv.tabulate(series, lv.WenigerS(), terms=36, precision="float64")[best.n, best.k].weights
    sums = np.cumsum(series.terms(best.k + 1, precision="float64"))
    expected = math.log10(np.abs(weights) @ np.abs(sums) / float(series.value()))
    assert sum(map(abs, weights)) == pytest.approx(1) and best.digits_lost == pytest.approx(expected, abs=0.01)
    assert best.digits_lost > 5


def test_digits_lost_leave_out_the_accuracy_of_the_data():
    series = lv.Series.from_terms([f"{(-1) ** n / (n + 1):.7e}" for n in range(20)])
    assert lv.compare(series, [lv.Levin("t")], terms=20)[0].digits_lost == pytest.approx(-math.log10(math.log(2)))
    rounded = lv.Series.from_terms([f"{(-1) ** n * math.factorial(n) / 3**n:.11e}" for n in range(30)])
    (best,) = lv.compare(rounded, [lv.WenigerS()], terms=30)
    weights = lv.tabulate(rounded, lv.WenigerS(), terms=30)[best.n, best.k].weights
    sizes = np.maximum.accumulate(np.abs(np.cumsum(rounded.terms(best.k + 1))))
    assert best.digits_lost == pytest.approx(math.log10(np.abs(weights) @ sizes / best.value), abs=1e-6)


def test_estimated_digits_stop_at_the_accuracy_of_the_data():
    series = lv.Series.from_terms([f"{1 / n**2:.7e}" for n in range(1, 41)])
    standing = lv.compare(series, [lv.Levin("u")], terms=40)[0]
    true_digits = -math.log10(abs(standing.value / (math.pi**2 / 6) - 1))
    assert standing.estimated and standing.terms_used < 15 and 3 < standing.digits <= true_digits


def test_a_trace_holds_tiny_and_zero_errors():
    tiny = lv.trace(lv.tabulate(catalog.exp(z=1), lv.PartialSums(), terms=220, precision=500).path())
    assert tiny.log_error[-1] == pytest.approx(-math.lgamma(221) / math.log(10) - math.log10(math.e), abs=0.01)
    geometric = lv.Series.from_formula("1/2^n", value=2)
    assert lv.trace([lv.tabulate(geometric, lv.Epsilon(), terms=3)[0, 1]]).log_error[0] == -math.inf


def test_suggestions_suit_the_series():
    methods = lv.suggest(catalog.sawtooth(), terms=30)
    assert len(methods) == 3 and all(s.digits > 15 for s in lv.compare(catalog.sawtooth(), methods, terms=30))


def study(**options):
    methods = [lv.Levin("t"), lv.Epsilon()]
    return lv.sweep(catalog.log1p(), methods, "z", [-2, -0.5, 1, 3], terms=14, precision="float64", **options)


def test_a_sweep_names_the_best_worst_case():
    found = study(target=6)
    assert np.isnan(found.digits[:, 0]).all() and "branch cut" in found.notes[0]

    def worst(method, n, k):
        values = {
            z: lv.tabulate(catalog.log1p(z), method, terms=14, precision="float64")[n, k].value for z in (-0.5, 1, 3)
        }
        return min(-math.log10(abs(value / math.log1p(z) - 1) + 1e-16) for z, value in values.items())

    assert found.best.worst_digits == pytest.approx(worst(*found.best[:3]), abs=0.01)
    assert found.best.worst_digits > max(worst(lv.Levin("t"), 0, k) for k in range(14)) - 0.1
    assert found.terms_needed[0, 2] < found.terms_needed[1, 2]


def test_a_sweep_of_a_setting():
    found = lv.sweep(
        catalog.lerch(), [lv.Sampled(lv.Levin(), every=2)], "every", [1.0, 10.0], terms=200, precision="float64"
    )
    assert found.digits[0, 1] > found.digits[0, 0] + 3
    with pytest.raises(lv.InputError, match="epsilon, q"):
        lv.sweep(catalog.lerch(), [lv.Levin()], "w", [1], terms=9)


def test_a_sweep_on_threads():
    with ThreadPoolExecutor(3) as executor:
        assert np.array_equal(study(executor=executor).digits, study().digits, equal_nan=True)


@pytest.mark.filterwarnings("ignore")
def test_a_sweep_on_a_dask_cluster():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        assert np.array_equal(study(executor=client.get_executor()).digits, study().digits, equal_nan=True)


N = np.arange(1, 21)


def test_a_batch_is_accurate_and_its_estimates_hold():
    z = np.linspace(-0.99, 0.9, 6000).reshape(3, -1, 1)
    found = lv.accelerate_many(z**N / N)
    errors = abs(found.value + np.log1p(-z[..., 0]))
    assert found.value.shape == (3, 2000) and np.median(errors) < 1e-14 and errors.max() < 1e-7
    assert np.mean(errors <= found.error + 2e-16) > 0.98 and np.median(found.error) < 1e-13


@pytest.mark.parametrize("method", [lv.Levin("v"), lv.WenigerS("t~"), lv.HomeierJD("t"), lv.Epsilon(), lv.LevinSidi(2)])
def test_a_complex_batch_with_other_methods(method):
    z = np.array([[0.5j], [-0.7 + 0.2j]])
    assert abs(lv.accelerate_many(z**N / N, method).value + np.log(1 - z[:, 0])).max() < 1e-9


def test_only_a_bad_row_is_nan():
    good = (-1.0) ** N / N
    rows = [
        good,
        np.where(N == 5, np.nan, good),
        np.where(N == 20, np.inf, good),
        0 * good,
        np.where(N < 4, N, 0),
        (N - 1) / 2.0**N,
    ]
    rows += [np.array([0, 1, 0, -1])[N % 4] / N, good * 1e-300, good * 1e300]
    found = lv.accelerate_many(rows)
    expected = [-math.log(2), np.nan, np.nan, 0, 6, 1, math.pi / 4, -math.log(2) * 1e-300, -math.log(2) * 1e300]
    np.testing.assert_allclose(found.value, expected, rtol=1e-9)
    assert np.array_equal(np.isnan(found.error), np.isnan(expected))


def test_batches_of_other_shapes():
    assert lv.accelerate_many(np.empty((0, 20))).value.shape == (0,)
    assert lv.accelerate_many([1.0]).error == np.inf
    assert lv.accelerate_many(0.9 ** np.arange(1, 1001) / np.arange(1, 1001)).value == pytest.approx(
        math.log(10), rel=1e-14
    )
    with pytest.raises(lv.InputError):
        lv.accelerate_many([["a"]])


@pytest.mark.parametrize(
    "series", [lv.catalog.log1p(), lv.Series.from_formula("z^n", parameters={"z": 0.5}, value="1/(1-z)")]
)
def test_a_value_that_was_taken_away_stays_away(series):
    assert series.with_value(None).with_parameters(z=0.25).with_parameters(z=0.1).value() is None
    assert lv.plane_map(series.with_value(None), "Epsilon()", terms=3, radius=1, size=2).estimated
    assert series.with_value(None).with_value("2z").with_parameters(z=0.25).value() == 0.5


def test_a_rough_known_value_limits_the_digits_and_judges_no_estimate():
    series = lv.Series.from_formula("1/2^n").with_value(2, error="2e-6")
    (standing,) = lv.compare(series, ["Epsilon()"], terms=8)
    assert (standing.digits, standing.stop.digits, -standing.trace.log_error[-1]) == pytest.approx((6, 6, 6))
    assert standing.stop.covered is None


def test_seconds_may_be_numpy_numbers():
    assert float(lv.accelerate("1/2^n", max_seconds=np.int64(5))) == 2
    assert not lv.sweep("1/2^n", ["Levin()"], "beta", [1], terms=5, reference_seconds=np.float32(5)).estimated
