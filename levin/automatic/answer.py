"""`accelerate`: from the terms' behaviour to the right kind of search."""

import math
from dataclasses import replace
from typing import Any

from levin.automatic.listed import judge_list
from levin.automatic.probed import Search
from levin.automatic.result import Result
from levin.automatic.trial import Workbench, declined
from levin.convergence.behaviour import Behaviour, Convergence, behaviour_of, of_list
from levin.errors import MAX_TERMS, InputError, whole_number
from levin.series import Series, definition_of
from levin.series.sources import FunctionSource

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
    definition = definition_of(series, start)
    digits, max_terms = (
        whole_number(digits, "digits", 1, MAX_ANSWER_DIGITS),
        whole_number(max_terms, "max_terms", 1, 10**18),
    )
    if max_seconds is not None and not (isinstance(max_seconds, int | float) and max_seconds >= 0):
        raise InputError("max_seconds must be a number, zero or more.")
    seconds = _SECONDS * math.ceil(digits / 50) if max_seconds is None else max_seconds
    # The safeguards are set for 15 digits, and fewer would save little.
    bench = Workbench(definition, max(digits, 15), min(max_terms, MAX_TERMS), seconds)
    definition.compute(min(bench.max_terms, 8), 64)  # a pole at the start is the user's to hear of
    behaviour = behaviour_of(definition)
    if behaviour.ladder and behaviour.ladder.poles:
        definition.source.term(behaviour.ladder.poles[0], 64)
    if behaviour.kind is Convergence.BORDERLINE:
        return declined(bench.first_terms(), f"Found {behaviour.description}. No value can be vouched for.")
    if behaviour.kind is Convergence.IRREGULAR and behaviour.probed and isinstance(definition.source, FunctionSource):
        # A function that computes in floats on the way looks irregular past their 15 digits.
        terms = Series(definition).terms(min(bench.max_terms, 100), precision=20)
        rounded = definition_of(Series.from_terms(terms, digits=15))
        if (listed := of_list(rounded)).kind is not Convergence.IRREGULAR:
            bench.series, behaviour = rounded, replace(listed, ladder=behaviour.ladder)
    if behaviour.probed:
        return Search(bench, behaviour).result()
    return _from_list(bench, behaviour)


def _from_list(bench: Workbench, behaviour: Behaviour) -> Result:
    series = bench.series
    count = bench.max_terms if series.source.listed else min(bench.max_terms, max(100, 4 * bench.digits))
    count = series.available(count)
    if behaviour.kind is Convergence.IRREGULAR:
        remedy = "Give at least 6 terms" if count < 6 else "They follow no pattern that a transformation can use"
        return declined(bench.first_terms(count), f"Found {behaviour.description}. {remedy}.")
    if behaviour.ladder and not behaviour.ladder.bears_out(count, behaviour.exponent, bool(behaviour.converges)):
        message = "Terms far out do not behave as the first ones do. A function that computes with mpmath would help."
        return declined(bench.first_terms(count), message)
    return judge_list(bench, behaviour, count)
