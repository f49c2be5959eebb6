"""The sentences of an answer, made from its typed reasons. Each says what was seen, and advises only what can help."""

from levin.arithmetic import Number
from levin.automatic.evidence import Evidence
from levin.automatic.limits import Finding, Limit, Outcome
from levin.automatic.verdict import Verdict
from levin.convergence.order import LEAST_TO_CONFIRM, LEAST_TO_GUESS
from levin.convergence.pattern import LEAST_TERMS
from levin.display import number_text

_ASSUMPTION = "The bound assumes that the pattern of the terms goes on."
_LIMITS = {
    Limit.DIGITS_ASKED: "Only the digits asked for limit the accuracy.",
    Limit.ZERO: "The sum is zero within the bound.",
    Limit.FLOATS: "The function's floats limit the accuracy, so computing with mpmath would help.",
    Limit.DATA_DIGITS: "The data's {digits} digits limit the accuracy, so more digits would help more than more terms.",
    Limit.TOO_FEW: f"Give at least {LEAST_TERMS} terms.",
    Limit.LIST_LENGTH: "The list is short for these terms, so more of them may help.",
    Limit.TIME: "The time ran out, so raise max_seconds.",
    Limit.MAX_TERMS: "The methods need more terms than are allowed, so raise max_terms.",
    Limit.ALL_TERMS: "The methods need more than the {most:,} terms that can be used.",
    Limit.LATE_CHANGE: "The terms change their behaviour near n = {n}, too far out for the methods to start after it.",
    Limit.SLOW_METHODS: "More terms bring the methods no closer.",
    Limit.NO_PATTERN: "No transformation applies to them, and they do not fall fast enough to be summed as they are.",
    Limit.NO_SUM: "No value can be vouched for.",
    Limit.RANGE: "Their size is beyond 10^±100,000,000, where the arithmetic ends. Take a factor out of the sum.",
}
_GUESS = "The last three results suggest the order {order:.3g} and the limit {value}. That is an unconfirmed guess."
_FINDINGS = {
    Finding.TOO_FEW: f"A limit takes {LEAST_TO_GUESS} results to guess, and {LEAST_TO_CONFIRM} to confirm.",
    Finding.NO_ORDER: "The last three results do not close in on a limit, so they show no order. Go further.",
    Finding.UNCONFIRMED: f"{_GUESS} Confirming it takes {LEAST_TO_CONFIRM} results.",
    Finding.CONTRADICTED: f"{_GUESS} The others do not bear it out.",
    Finding.LEVEL: "The last results hardly differ, so the last is the value. More digits would help.",
    Finding.SETTLED: (
        "The results converge with the order {order:g}, and fits on more and more of them settle on the value. "
        "The bound assumes that the error goes on in powers of x."
    ),
}
LOOKS_SUMMED = "The numbers themselves look like a converging sequence. If they are, read them as partial sums."
NO_TIME_TO_PROBE = "The time ran out while the terms were probed, so raise max_seconds."


def message(evidence: Evidence, outcome: Outcome) -> str:
    """What was seen, how the value was found, and what limits it."""
    source, verdict, limit = evidence.series.source, outcome.verdict, outcome.limit
    n = source.index_of(outcome.missed.at) if outcome.missed else 0
    seen = "Found" if evidence.behaviour.probed else "The numbers suggest"
    sentences = [f"{seen} {evidence.behaviour.description}."]
    if verdict:
        sentences += [_how(evidence, verdict), *([_ASSUMPTION] if evidence.ladder is None else [])]
    elif outcome.trials and limit not in (Limit.NO_SUM, Limit.NO_PATTERN, Limit.TOO_FEW):
        sentences.append("No two methods agree on a value.")
    return " ".join([*sentences, _LIMITS[limit].format(digits=source.digits, n=_rounded(n), most=evidence.most_terms)])


def of_steps(finding: Finding, order: float = 0, value: Number = 0) -> str:
    """The message for results at uneven x."""
    return _FINDINGS[finding].format(order=order, value=number_text(value, 8))


def _how(evidence: Evidence, verdict: Verdict) -> str:
    if verdict.witness:
        return f"{verdict.trial.method.label} gives the value, and {verdict.witness.method.label} confirms it."
    if evidence.ladder is None:
        return "The terms are summed as they are."
    return f"Plain summation to term {verdict.trial.terms_used:,} gives the value, and probes bound the rest."


def _rounded(n: int) -> str:
    return f"{n:,}" if n < 10**9 else number_text(n, 2)
