"""`accelerate`: from the diagnosis to the right kind of search."""

import math
from dataclasses import replace
from typing import Any

from levin.automatic.diagnosis import Diagnosis, diagnose, of_list
from levin.automatic.listed import judge_list
from levin.automatic.probed import Search
from levin.automatic.result import Result
from levin.automatic.trial import Workbench, declined
from levin.errors import MAX_TERMS, InputError, whole_number
from levin.series import Series, as_series
from levin.sources import FunctionSource

MAX_ANSWER_DIGITS = 10_000
_SECONDS = 8.0


def accelerate(
    series: Series | Any,
    *,
    digits: int = 15,
    start: int | None = None,
    max_terms: int = MAX_TERMS,
    max_seconds: float | None = None,
) -> Result:
    """Sum a series, with a bound on the error, or say that it cannot be done reliably.

    `series` may also be a formula, a function, a list or an array, whose first index is `start`. The search ends with
    its best honest answer after `max_terms` consecutive terms or `max_seconds`. The default is 8 seconds for each 50
    digits. A known value of the series is never looked at.

    >>> result = accelerate("1/n^2", start=1)
    >>> result.status, result.text
    ('converged', '1.64493406684823')
    >>> accelerate("1/n", start=1).status
    'unreliable'
    """
    series = as_series(series, start)
    digits, max_terms = (
        whole_number(digits, "digits", 1, MAX_ANSWER_DIGITS),
        whole_number(max_terms, "max_terms", 1, 10**18),
    )
    if max_seconds is not None and not (isinstance(max_seconds, int | float) and max_seconds >= 0):
        raise InputError("max_seconds must be a number, zero or more.")
    seconds = _SECONDS * math.ceil(digits / 50) if max_seconds is None else max_seconds
    # The safeguards are set for 15 digits, and fewer would save little.
    bench = Workbench(series, max(digits, 15), min(max_terms, MAX_TERMS), seconds)
    series._balls(min(bench.max_terms, 8), 64)  # a pole at the start is the user's to hear of
    diagnosis = diagnose(series)
    if diagnosis._ladder and diagnosis._ladder.poles:
        series._source.term(diagnosis._ladder.poles[0], 64)
    if diagnosis.kind == "borderline":
        return declined(bench.first_terms(), f"Found {diagnosis.description}. No value can be vouched for.")
    if diagnosis.kind == "irregular" and diagnosis.probed and isinstance(series._source, FunctionSource):
        # A function that computes in floats on the way looks irregular past their 15 digits.
        rounded = Series.from_terms(series.terms(min(bench.max_terms, 100), precision=20), digits=15)
        if (listed := of_list(rounded)).kind != "irregular":
            bench.series, diagnosis = rounded, replace(listed, _ladder=diagnosis._ladder)
    if diagnosis.probed:
        return Search(bench, diagnosis).result()
    return _from_list(bench, diagnosis)


def _from_list(bench: Workbench, diagnosis: Diagnosis) -> Result:
    series = bench.series
    count = bench.max_terms if series._source.listed else min(bench.max_terms, max(100, 4 * bench.digits))
    count = min(count, series.length or count)
    if diagnosis.kind == "irregular":
        remedy = "Give at least 6 terms" if count < 6 else "They follow no pattern that a transformation can use"
        return declined(bench.first_terms(count), f"Found {diagnosis.description}. {remedy}.")
    if diagnosis._ladder and not diagnosis._ladder.bears_out(count, diagnosis._exponent, bool(diagnosis.converges)):
        message = "Terms far out do not behave as the first ones do. A function that computes with mpmath would help."
        return declined(bench.first_terms(count), message)
    return judge_list(bench, diagnosis, count)
