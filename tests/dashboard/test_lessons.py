"""What each lesson claims is true, in the state that it opens."""

import json
import math

import mpmath as mp
import numpy as np
import pytest
from reference import close, load

import levin as lv
from explorer import files
from explorer.lessons import lessons
from explorer.state import State
from explorer.work import jobs
from explorer.work.requests import Source

LESSONS = lessons()


def opened(name, **changes):
    state = State()
    state.restore(LESSONS[name].state | changes)
    return state


def traces(name, methods=None, **changes):
    state = opened(name, **changes)
    k = state.k if state.path == "column" else None
    return [lv.trace(state.setup.table(text).path(k=k)) for text in methods or [text for text, _ in state.methods]]


def best(trace):
    return np.nanmax(trace.digits)


def test_there_are_ten_short_lessons():
    assert len(LESSONS) == 10
    for lesson in LESSONS.values():
        assert len(lesson.things_to_try) == 2 and len(" ".join([lesson.text, *lesson.things_to_try]).split()) <= 150


def test_pi():
    levin, epsilon = traces("1-pi")
    assert round(opened("1-pi").setup.table("PartialSums()")[9, 0].value, 2) == 3.04
    assert levin.digits[-1] > 11 and int(epsilon.digits[-1]) == 7 and np.allclose(levin.log_stability, 0)
    assert traces("1-pi", terms=14)[0].digits[-1] > 15
    assert best(traces("1-pi", ["Euler()"])[0]) < 5


def test_euler():
    weniger, _, epsilon = traces("2-euler")
    setup = opened("2-euler").setup
    assert abs(setup.table("PartialSums()")[29, 0].value) > 1e30 and str(setup.source.series().value()).startswith(
        "0.5963"
    )
    assert weniger.digits[-1] > 15 and int(epsilon.digits[-1]) == 5
    assert all(
        best(harder) < best(easier)
        for harder, easier in zip(traces("2-euler", parameters={"z": "5"}), traces("2-euler"))
    )
    assert max(map(best, traces("2-euler", arithmetic="float64"))) < 12


def test_variants():
    t, u = traces("3-variants")
    assert t.digits[-1] < 3 and int(u.digits[-1]) == 18
    assert traces("3-variants", ["Levin('v')"])[0].digits[-1] > 15
    assert traces("3-variants", parameters={"s": "1.5"})[1].digits[-1] > 15


def test_round_off():
    (double,), (single,), (wide,) = (
        traces("4-round-off", arithmetic=kind) for kind in ("float64", "float32", "digits")
    )
    assert 10 ** np.diff(double.log_stability[5:25]) == pytest.approx(3, abs=0.6)
    assert abs(double.terms_used[double.best] - 12) <= 1 and round(best(double)) == 11 and double.digits[-1] < 2
    assert np.all(double.log_error[14:] < double.log_roundoff[14:]) and best(single) < 6
    assert (
        np.allclose(wide.log_stability[:20], double.log_stability[:20])
        and wide.log_roundoff[19] < double.log_roundoff[19] - 30
    )


def test_sampling():
    plain, sampled = traces("5-sampling")
    assert best(plain) < 5 and best(sampled) > 12 and sampled.log_stability[20] < plain.log_stability[20] - 2
    assert traces("5-sampling", ["Sampled(Levin('u'), every=20)"])[0].log_stability[14] < sampled.log_stability[14]
    plain, sampled = traces("5-sampling", parameters={"q": "0.5"})
    assert plain.terms_for(10) < sampled.terms_for(10)


def test_zeros():
    (column,) = traces("6-zeros")
    assert np.all(np.diff(column.log_stability) > 0) and 500 < 10 ** column.log_stability[-1] < 729
    assert np.allclose(traces("6-zeros", parameters={"z": "0.8"})[0].log_stability, 0)
    for z, limit in (("-0.8", 729), ("-0.95", 59_319)):
        theory = lv.column_theory(opened("6-zeros", parameters={"z": z}).setup.table("Levin('t')"), 3)
        assert theory.limiting_zeros == (1, 1, 1) and theory.limiting_stability == pytest.approx(limit)


def test_gibbs():
    series, (plain, sampled) = lv.catalog.square_wave(), [text for text, _ in opened("7-gibbs").methods]

    def line(method, *points, terms=40):
        return lv.line_map(series, method, points, terms=terms, precision="float64")

    for terms in (40, 80):
        assert (line(plain, math.pi / (2 * terms), terms=terms).partial_sums[0] - 1) / 2 == pytest.approx(
            0.09, abs=0.002
        )
    middle = line(plain, 1.5)
    assert middle.errors[0] < 1e-14 and 1e-3 < middle.partial_sum_errors[0] < 1e-1
    assert line(sampled, 0.15).errors[0] < line(plain, 0.15).errors[0] and line(plain, 0.15).errors[0] > 1e-9
    weak, strong = line("Sampled(HomeierH(), every=5)", math.pi / 5 + 0.01, 0.3 * math.pi).errors
    assert weak > 100 * strong


def test_quartic():
    levin, weniger = traces("8-quartic")
    assert int(best(levin)) == 4 and levin.log_error[-1] > 2 and weniger.digits[-1] > 7
    assert np.allclose(levin.log_stability[30:], 0) and levin.log_roundoff[-1] < -50
    gentler = traces("8-quartic", parameters={"g": "0.1"})[0]
    assert best(gentler) > best(levin) and gentler.digits[-1] < best(gentler)
    assert levin.log_estimate[-1] > 0


def test_grid_study():
    sums, found, textbook = traces(
        "9-grid-study", ["PartialSums()", "PowerLaw(increment=0.5)", "PowerLaw(2)"], value="2/3"
    )
    assert int(sums.digits[-1]) == 3 and found.digits[-1] > 7 and textbook.digits[-1] < sums.digits[-1] + 1
    state = opened("9-grid-study")
    assert state.setup.source.series().term(0) == pytest.approx((math.sqrt(0.5) + 0.5) / 2)
    answer = jobs.answer(state.setup.source, 15)
    assert answer.status == "converged" and answer.order == pytest.approx(1.5, abs=0.01)
    header, _, _, *rest = state.data.split(b"\n")
    assert jobs.answer(opened("9-grid-study", data=b"\n".join([header, *rest])).setup.source, 15).guess


def test_oscillating_integral():
    name = "9-oscillating-integral"
    sums, sidi = traces(name, ["PartialSums()", "SidiW('t~')"], value="pi/2")
    assert sums.digits[-1] < 2 and int(sidi.digits[-1]) == 13 and np.allclose(sidi.log_stability, 0)
    assert best(traces(name, value="pi/2", points="2*n*pi")[0]) < 3
    assert best(traces(name, value="1", formula="besselj(0, x)")[0]) > 12


def test_the_papers_tables_are_recomputed_and_nine_figures_differ():
    exact = iter(
        sorted(
            load("paper-tables.json"),
            key=lambda row: (row["series"], row["method"], row["quantity"], row["n"], row["k"]),
        )
    )
    expected = {(row["method"], row["quantity"], row["n"], row["k"]): row for row in exact}
    differing = 0
    for table in json.loads(files.text("paper-tables.json"))["tables"]:
        source = Source("catalog", table["family"], tuple(table["parameters"].items()))
        for column in table["columns"]:
            wanted = tuple((n, k, column["quantity"]) for _, n, k, _ in column["figures"])
            for (row, n, k, _), ours in zip(
                column["figures"], jobs.figures(source, column["method"], table["terms"], wanted)
            ):
                reference = expected[column["method"], column["quantity"], n, k]
                assert close(mp.mpf(ours), reference["exact"], 6e-3)
                assert (row in column.get("round_off", ())) != reference["agrees"]
                differing += not reference["agrees"]
    assert differing == 9
