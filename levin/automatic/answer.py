"""`accelerate`: from the terms' behaviour to the right kind of search."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from levin.arithmetic import balls
from levin.automatic.listed import judge_list
from levin.automatic.probed import Search
from levin.automatic.result import Result
from levin.automatic.stepped import judge_steps
from levin.automatic.trial import Workbench, declined
from levin.convergence.behaviour import Behaviour, Convergence, behaviour_of, falling_away, is_dear, of_list
from levin.display import number_text
from levin.errors import MAX_TERMS, InputError, whole_number
from levin.series import Series, definition_of
from levin.series.definition import Definition
from levin.series.derived import Differences
from levin.series.sources import Meaning

MAX_ANSWER_DIGITS = 10_000
_SECONDS = 8.0
# The safeguards are set for the digits of a float, and fewer would save little.
_USUAL_DIGITS = 15
# A function in floats is judged as a list. Slow convergence magnifies its noise less over a longer one.
_FIRST_TERMS, _MORE_TERMS, _GOOD_FOR_FLOATS = 100, 4_000, 12
# Far out, neighbouring terms cancel in a remainder estimate, which lets in more noise than the weights show.
_FAR_NOISE = 10
_LEAST_TO_LOOK = 4
_UNLIKE_THE_FIRST = "Terms far out do not behave as the first ones do. A function that computes with mpmath would help."


def accelerate(
    series: Series | Any,
    *,
    digits: int = 15,
    start: float | None = None,
    parameters: Mapping[str, Any] | None = None,
    max_terms: int = MAX_TERMS,
    max_seconds: float | None = None,
) -> Result:
    """Sum a series, with a bound on the error, or say that it cannot be done reliably.

    `series` may also be a formula, a function, a list or an array, whose first index is `start`, or a whole sum,
    product or limit as text or from SymPy. `parameters` are those of a formula.

    The search ends with its best honest answer after `max_terms` consecutive terms or `max_seconds`. The default is 8
    seconds for each 50 digits. A known value of the series is never looked at.

    >>> result = accelerate("1/n^2", start=1)
    >>> result.status, result.text
    ('converged', '1.64493406684823')
    >>> accelerate("1/n", start=1).status
    'unreliable'
    """
    if isinstance(series, Series) and parameters:
        series = series.with_parameters(**parameters)
    elif parameters:
        series, start = Series.from_formula(series, start=start or 0, parameters=parameters), None
    definition = definition_of(series, start)
    digits, max_terms = (
        whole_number(digits, "digits", 1, MAX_ANSWER_DIGITS),
        whole_number(max_terms, "max_terms", 1, 10**18),
    )
    if max_seconds is not None and not (isinstance(max_seconds, int | float) and max_seconds >= 0):
        raise InputError("max_seconds must be a number, zero or more.")
    seconds = _SECONDS * math.ceil(digits / 50) if max_seconds is None else max_seconds
    bench = Workbench(definition, max(digits, _USUAL_DIGITS), min(max_terms, MAX_TERMS), seconds)
    result = _answer(bench)
    source = definition.source
    if source.listed and not source.summed and result.status != "converged" and _looks_summed(definition, seconds):
        advice = "The numbers themselves look like a converging sequence. If they are, read them as partial sums."
        return replace(result, message=f"{result.message} {advice}", looks_summed=True)
    if source.meaning is Meaning.GROWTH and result.digits:
        radius = number_text(abs(result.value) ** (-1 / source.step), min(result.digits, _USUAL_DIGITS))
        return replace(result, message=f"{result.message} The radius of convergence is {radius}.")
    return result


def _answer(bench: Workbench) -> Result:
    series = bench.series
    series.compute(min(bench.max_terms, 8), 64)  # a pole at the start is the user's to hear of
    behaviour = behaviour_of(series)
    if behaviour.ladder and behaviour.ladder.poles and series.source.reaches_far:
        series.source.term(behaviour.ladder.poles[0], 64)
    if behaviour.kind is Convergence.STEPPED:
        return judge_steps(bench, behaviour)
    if behaviour.kind is Convergence.BORDERLINE:
        return declined(bench.first_terms(), f"Found {behaviour.description}. No value can be vouched for.")
    if behaviour.kind is Convergence.IRREGULAR and behaviour.probed and series.source.calls_function:
        # Floats that the function makes of its whole number n look irregular past their 15 digits.
        terms = Series(series).terms(min(bench.max_terms, _FIRST_TERMS), precision=20)
        rounded = definition_of(Series.from_terms(terms, digits=_USUAL_DIGITS))
        listed = of_list(rounded)
        if listed.kind is not Convergence.IRREGULAR and (listed.converges or series.source.meaning is Meaning.SUM):
            bench.series, behaviour = rounded, replace(listed, ladder=behaviour.ladder)
    if behaviour.probed:
        return Search(bench, behaviour).result()
    is_cut_off = _is_cut_off_late(behaviour)
    if falling := falling_away(behaviour, steeply=not is_cut_off):
        summed = Search(bench, falling).result()
        if summed.digits >= _GOOD_FOR_FLOATS or is_cut_off:
            return summed
    if is_cut_off:
        return declined(bench.first_terms(), _UNLIKE_THE_FIRST)
    return _from_list(bench, behaviour)


def _is_cut_off_late(behaviour: Behaviour) -> bool:
    """Whether the first terms look like a power of n, which methods would continue, and the probes are none."""
    looks_like_power = any(_FIRST_TERMS * abs(1 - ratio) < 1 for ratio in behaviour.ratios)
    return looks_like_power and behaviour.ladder is not None and not behaviour.ladder.ends_as_power()


def _from_list(bench: Workbench, behaviour: Behaviour) -> Result:
    series, source = bench.series, bench.series.source
    wanted = 2 * bench.digits if series.derived(is_dear) else max(_FIRST_TERMS, 4 * bench.digits)
    count = series.available(bench.max_terms if source.listed else min(bench.max_terms, wanted))
    if behaviour.kind is Convergence.IRREGULAR:
        remedy = "Give at least 6 terms" if count < 6 else "They follow no pattern that a transformation can use"
        return declined(bench.first_terms(count), f"Found {behaviour.description}. {remedy}.")
    if behaviour.ladder and not behaviour.ladder.bears_out(count, behaviour.exponent, bool(behaviour.converges)):
        return declined(bench.first_terms(count), _UNLIKE_THE_FIRST)
    result = judge_list(bench, behaviour, count)
    more = min(bench.max_terms, _MORE_TERMS)
    is_cheap = source.reaches_far and not source.listed and not series.derived(is_dear)
    if is_cheap and behaviour.converges and more > count and result.digits < _GOOD_FOR_FLOATS:
        longer = judge_list(bench, behaviour, more)
        return min(result, replace(longer, error=_FAR_NOISE * longer.error), key=lambda found: found.error)
    return result


def _looks_summed(series: Definition, seconds: float) -> bool:
    """Whether the numbers close in on something other than zero, as no terms of a convergent series do."""
    count = series.length or 0
    if count < _LEAST_TO_LOOK:
        return False
    sequence = Definition(Differences(series.source))
    result = _answer(Workbench(sequence, _USUAL_DIGITS, count, seconds))
    if result.status == "converged":
        return result.digits > 0
    # Too few or too rough for a verdict: each change is less than the one before, and the last is small.
    changes = [balls.log10(change) for change in sequence.terms(count, 24)[1:][-_LEAST_TO_LOOK:]]
    is_small = changes[-1] + math.log10(count) < balls.log10(series.terms(count, 24)[-1]) - 0.5
    return is_small and all(after < before for before, after in pairwise(changes))
