"""What keeps an answer from having more digits, or any. A limit is named only where lifting it can help."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from levin.automatic.evidence import SPANS, Evidence
from levin.automatic.plan import follows_terms
from levin.automatic.trial import Trial
from levin.automatic.verdict import Verdict, is_zero
from levin.convergence.behaviour import Convergence
from levin.convergence.changes import Change
from levin.convergence.pattern import LEAST_TERMS

# The terms past a change are to blame for a bound that is within so many digits of their sum.
_NEAR_THE_BOUND = 4


class Limit(Enum):
    DIGITS_ASKED = auto()
    ZERO = auto()
    FLOATS = auto()
    DATA_DIGITS = auto()
    TOO_FEW = auto()
    LIST_LENGTH = auto()
    TIME = auto()
    MAX_TERMS = auto()
    ALL_TERMS = auto()
    LATE_CHANGE = auto()
    SLOW_METHODS = auto()
    NO_PATTERN = auto()
    NO_SUM = auto()
    RANGE = auto()


class Finding(Enum):
    """How the fits to results at uneven x ended."""

    TOO_FEW = auto()
    NO_ORDER = auto()
    UNCONFIRMED = auto()
    CONTRADICTED = auto()
    LEVEL = auto()
    SETTLED = auto()


class Outcome(NamedTuple):
    """How a search ended. `trials` has the best first. `missed` is the change that was out of reach."""

    verdict: Verdict | None = None
    trials: Sequence[Trial] = ()
    is_late: bool = False
    wants_terms: bool = False  # whether a trial was cut short
    limit: Limit = Limit.SLOW_METHODS
    missed: Change | None = None


def outcome_of(found: Outcome, evidence: Evidence, digits: int, max_terms: int) -> Outcome:
    """`found` with its limit."""
    sees_gentle = any(follows_terms(trial.method) for trial in found.trials)
    unseen, missed = evidence.unseen(min(max_terms // 2, evidence.latest_start), sees_gentle=sees_gentle)
    verdict, can_be_raised = found.verdict, max_terms < evidence.most_terms
    if verdict and verdict.digits >= digits:
        return found._replace(limit=Limit.DIGITS_ASKED)
    if verdict and is_zero(verdict, evidence, 0):
        return found._replace(limit=Limit.ZERO)
    if missed and unseen > (verdict.bound if verdict else evidence.largest) - _NEAR_THE_BOUND and not found.is_late:
        is_in_reach = can_be_raised and missed.ends < evidence.latest_start
        return found._replace(limit=Limit.MAX_TERMS if is_in_reach else Limit.LATE_CHANGE, missed=missed)
    return found._replace(limit=_of_effort(found, evidence, max_terms, can_be_raised))


def _of_effort(found: Outcome, evidence: Evidence, max_terms: int, can_be_raised: bool) -> Limit:
    verdict, kind, source = found.verdict, evidence.behaviour.kind, evidence.series.source
    best = verdict.trial if verdict else next(iter(found.trials), None)
    if found.is_late:
        return Limit.TIME
    if is_held_by_noise(verdict, evidence) or (verdict and verdict.digits >= source.trusted_digits - 1):
        return Limit.DATA_DIGITS if evidence.is_list else Limit.FLOATS
    if not verdict and kind is Convergence.BORDERLINE:
        return Limit.NO_SUM
    uses_all = best is not None and 2 * best.terms_used > max_terms
    if can_be_raised and (uses_all or found.wants_terms):
        return Limit.MAX_TERMS
    if not verdict and kind is Convergence.IRREGULAR:
        return Limit.TOO_FEW if (source.count or math.inf) < LEAST_TERMS else Limit.NO_PATTERN
    if source.count is not None:
        is_short = evidence.is_list and (uses_all or not verdict or evidence.spans_seen < SPANS)
        return Limit.LIST_LENGTH if is_short else Limit.SLOW_METHODS
    return Limit.ALL_TERMS if uses_all or (found.wants_terms and not verdict) else Limit.SLOW_METHODS


def is_held_by_noise(verdict: Verdict | None, evidence: Evidence) -> bool:
    """Whether the errors of the data, which no more rows can lessen, come near the rest of the error."""
    return verdict is not None and evidence.series.digits is not None and verdict.trial.noise > verdict.bound - 2
