"""The review's five tables, and each method against its model sequence or definition."""

from functools import cache

import mpmath
import pytest
from reference import close, load

import levin
from levin import catalog

SERIES = {
    "log_product(z=1.2, a=1.01)": catalog.log_product(z=1.2, a=1.01),
    "lerch(epsilon=-0.1+10j, q=0.95)": catalog.lerch(epsilon=-0.1 + 10j, q=0.95),
    "boys(m=0, z=8)": catalog.boys(m=0, z=8),
}
TRANSFORMATIONS = load("transformations.json")


@cache
def paper_table(series, method):
    terms = 501 if "Sampled" in method else 51
    return levin.tabulate(SERIES[series], method, terms=terms, precision=80), SERIES[series].value(80)


@pytest.mark.parametrize("row", load("paper-tables.json"), ids="{0[table]}-{0[column]}-{0[n]}-{0[k]}".format)
def test_figure_of_the_paper(row, exact):
    table, limit = paper_table(row["series"], row["method"])
    entry = table[row["n"], row["k"]]
    error = abs(entry.value / limit - 1)
    found = {
        "value": entry.value,
        "stability": entry.stability,
        "relative error": error,
        "digits": -mpmath.log10(error),
    }
    assert close(found[row["quantity"]], row["exact"], 1e-8)


@pytest.mark.parametrize("case", TRANSFORMATIONS["entries"], ids="{0[method]}-{0[n]}-{0[k]}".format)
def test_transformation(case):
    kummer = levin.Series.from_formula(TRANSFORMATIONS["kummer"], value=TRANSFORMATIONS["kummer_value"])
    series = levin.Series.from_formula(TRANSFORMATIONS["formula"], kummer=kummer)
    entry = levin.tabulate(series, case["method"], terms=60, precision=80)[case["n"], case["k"]]
    assert close(entry.value, case["value"], 1e-35)
    assert close(entry.stability, case["stability"], 1e-10)
    if "zeros" in case:
        zeros = [complex(zero) for zero in entry.zeros()]
        assert len(zeros) == len(case["zeros"])
        assert all(min(abs(zero - complex(*expected)) for zero in zeros) < 1e-9 for expected in case["zeros"])
