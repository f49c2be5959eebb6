"""Pickling keeps every digit. It is mpmath 1.4 that would round them, and CI runs these tests on it."""

import copy
import pickle
from concurrent.futures import Executor, Future

import mpmath as mp
import pytest

import levin as lv


def again(value):
    return pickle.loads(pickle.dumps(value))


class ThroughPickles(Executor):
    """As a process pool does it."""

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(again(function(*again(arguments))))
        return future


@pytest.mark.parametrize("copied", [again, copy.copy, copy.deepcopy])
@pytest.mark.parametrize("formula", ["1/n!", "i^n/n!"])
def test_results_and_rankings(formula, copied):
    result = lv.accelerate(formula, digits=40)
    assert copied(result) == result and copied(result).text == result.text
    (standing,) = ranking = lv.compare(formula, ["Levin('t')"], terms=20)
    (other,) = copied(ranking)
    assert (other.value, other.values[2:], other.stop.value) == (
        standing.value,
        standing.values[2:],
        standing.stop.value,
    )


def test_a_series_of_mpmath_numbers():
    with mp.workdps(40):
        terms = [mp.mpf(-1) ** n / (n + 3) for n in range(12)]
        series = lv.Series.from_terms(terms)
    value = lv.tabulate(series, "Levin()", terms=12).path()[-1].value
    assert again(series).terms() == terms and lv.tabulate(again(series), "Levin()", terms=12).path()[-1].value == value


def test_a_sweep_on_other_processes():
    with mp.workdps(40):
        values = [mp.mpf(1) / 3, mp.mpc(1, 1) / 7]
    here, there = (
        lv.sweep(lv.catalog.log1p(), ["Levin('t')"], "z", values, terms=20, executor=executor)
        for executor in (None, ThroughPickles())
    )
    assert here.stops == there.stops == again(here).stops
    assert again(here).values == tuple(values) and again(here).worst_cases == here.worst_cases
