"""Trials that transform nothing: plain sums, whose rest the terms or the probes bound."""

import math
from dataclasses import replace

from levin.automatic.evidence import Evidence
from levin.automatic.trial import GUARD_DIGITS, Trial, Workbench
from levin.convergence.behaviour import Convergence
from levin.convergence.ladder import ROUGH_BITS, Ladder
from levin.convergence.pattern import list_tail
from levin.errors import MAX_DIGITS

# How many digits of cancellation a plain sum chases before it calls a sum zero.
_CANCELLATION = 700
# Terms that end in zeros are summed at least this far, as the probes may have fallen between the others.
_ZEROS_TO_SEE = 1000


def plain_sum(evidence: Evidence, bench: Workbench, digits: float, most: int, allowed: int) -> Trial | None:
    """A sum to `digits`, if `most` terms leave nothing of the rest. Where they cancel, it may take all `allowed`."""
    if evidence.ladder is None:
        terms = evidence.terms[:allowed]
        has_ended = evidence.behaviour.kind is Convergence.FINITE and len(terms) == len(evidence.terms)
        return bench.plain_sum(len(terms), _precision(2 * digits), -math.inf if has_ended else list_tail(terms))
    trial, cancelled = None, 0.0
    while cancelled < _CANCELLATION:
        count = _terms_for(evidence.ladder, evidence.largest - cancelled - digits - 2)
        if count > (most if trial is None else allowed):
            break
        trial = _summed(evidence, bench, int(count), allowed, _precision(digits + cancelled))
        if trial is None or trial.error == -math.inf or (found := trial.size - trial.error) >= digits:
            break
        if evidence.series.digits is not None and trial.noise > trial.truncation:
            break
        cancelled += digits - found + 1 if found > 1 else cancelled + 2 * digits
    return trial


def partial_sum(evidence: Evidence, bench: Workbench, digits: float, allowed: int, to_beat: float) -> Trial | None:
    """As good a sum as the allowed terms give, if that has an error below `to_beat`."""
    if evidence.ladder is None or (tail := evidence.ladder.tail_from(allowed)) >= to_beat:
        return None
    count = min(allowed, _terms_for(evidence.ladder, max(tail + math.log10(2), evidence.largest - 2 * digits)))
    return _summed(evidence, bench, int(count), allowed, _precision(digits))


def _precision(digits: float) -> int:
    return min(MAX_DIGITS, math.ceil(digits) + 2 * GUARD_DIGITS)


def _terms_for(ladder: Ladder, tail: float) -> float:
    return next((i for i, left in zip(ladder.index, ladder.tails) if i and left <= tail), math.inf)


def _summed(evidence: Evidence, bench: Workbench, count: int, allowed: int, precision: int) -> Trial | None:
    assert evidence.ladder is not None
    if evidence.behaviour.kind is not Convergence.FINITE:
        return bench.plain_sum(count, precision, evidence.ladder.tail_from(count))
    seen = min(allowed, max(2 * count, _ZEROS_TO_SEE))
    used = max((i + 1 for i, term in enumerate(evidence.series.terms(seen, ROUGH_BITS)) if term != 0), default=1)
    if 2 * used > seen:
        return None
    return replace(bench.plain_sum(used, precision), truncation=evidence.ladder.tail_from(seen))
