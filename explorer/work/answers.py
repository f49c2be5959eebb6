"""The jobs that find the automatic answer, and hold a known value against it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import levin
from explorer.work.requests import FieldError, Source, page_words

ANSWER_SECONDS = 8
_SHOWN_DIGITS = 20
_GUESS_DIGITS = 8
_LINE_LETTERS = 26
_MOST_PROBES = 400


class Trial(NamedTuple):
    label: str
    terms_used: int
    value: str


class Evidence(NamedTuple):
    """As in `levin.Result`. `trials` has the one that gives the value, and its witness."""

    probes: tuple[tuple[int, float], ...] = ()
    changes: tuple[int, ...] = ()
    trials: tuple[Trial, ...] = ()


def _evidence(result: levin.Result) -> Evidence:
    digits = min(_SHOWN_DIGITS, result.digits + 3)
    trials = tuple(
        Trial(trial.method.label, trial.terms_used, levin.number_text(trial.value, digits))
        for trial in (result, result.witness)
        if trial and trial.status != "unreliable"
    )
    every = math.ceil(len(result.probes) / _MOST_PROBES) or 1
    return Evidence((*result.probes[:-1:every], *result.probes[-1:]), result.changes, trials)


class Reference(NamedTuple):
    """A value that stands in for the sum, in full, with its error."""

    value: str
    error: str = "0"


@dataclass(frozen=True)
class Answer:
    """`reference` is there if the answer can stand in for the sum, and `log_bound` is its relative bound."""

    message: str
    text: str = "no value"
    bound: str = ""
    status: str = "unreliable"
    reference: Reference | None = None
    log_bound: float = 0.0
    short: str = ""  # where `text` is too long for a line
    digits: int = 0
    order: float | None = None
    guess: str | None = None  # an unconfirmed limit of results at x
    looks_summed: bool = False
    evidence: Evidence = Evidence()

    @property
    def parts(self) -> tuple[str, str]:
        """The real and the imaginary part of `text`."""
        real, _, imaginary = self.text.partition(" ")
        return real, imaginary.replace(" ", "").removeprefix("+").removesuffix("j") or "0"


def answer(source: Source, digits: int) -> Answer:
    try:
        result = levin.accelerate(source.series(), digits=digits, max_seconds=ANSWER_SECONDS)
    except FieldError:
        raise
    except levin.InputError as error:  # a pole past the terms that are plotted
        return Answer(page_words(str(error)))
    found = Answer(
        page_words(result.message),
        result.text,
        result.text_error,
        result.status,
        order=result.order,
        looks_summed=result.looks_summed,
        evidence=_evidence(result),
    )
    if result.order and result.status == "unreliable":
        return replace(found, guess=levin.number_text(result.value, _GUESS_DIGITS))
    if not result.digits:
        return found
    short = replace(result, precision=8 if result.value.imag else 16).text
    return replace(
        found,
        reference=Reference(levin.number_text(result.value, result.precision), levin.number_text(result.error, 15)),
        log_bound=float(np.log10(max(float(result.error / abs(result.value)), 1e-300))),
        short=short if len(result.text) > _LINE_LETTERS else "",
        digits=result.digits,
    )


def contradiction(source: Source, text: str, bound: str) -> float | None:
    """The digits that the known value shares with an answer, if it lies outside that answer's bound."""
    series, digits = source.series(), len(text) + _SHOWN_DIGITS
    known = series.value(digits)
    theirs, allowed = (series.with_value(number).value(digits) for number in (text, bound))
    if known is None or theirs is None or (distance := abs(known - theirs)) <= allowed:
        return None
    return max(0.0, -math.log10(max(1e-300, float(distance / max(abs(known), abs(theirs))))))
