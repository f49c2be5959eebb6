"""The third step: which trial is believed, and within what bound. Errors and bounds are log10."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from levin.arithmetic import balls
from levin.arithmetic.logs import log_total
from levin.automatic.evidence import SPANS, Evidence
from levin.automatic.plan import first_row, follows_terms, least_shift
from levin.automatic.trial import UNEXPLAINED, Trial
from levin.convergence.behaviour import Convergence
from levin.methods.devices import Condensed, Sampled, unwrapped
from levin.methods.general import LevinSidi, LevinType
from levin.methods.j_family import Levin
from levin.methods.linear import PartialSums
from levin.series.sources import Meaning

# A bound is three times what the trials show, as each may be nearer to the other than to the sum.
SAFETY = 0.5
# A witness may be this many digits worse than the trial that it confirms.
_WITNESS_LAG = 3
# Below so many agreeing digits, convergence is slow and steps say less: each missing digit costs this much more.
_FEW_DIGITS, _PRICE = 4, 0.4
# Two wrong values share two digits too often by chance. Where nothing is known to converge, eight are asked for.
LEAST_DIGITS, _LEAST_DIGITS_IN_DOUBT = 2, 8
# On a branch cut the methods agree up to the jump across it. So growing terms of one sign need all of a float's digits.
_LEAST_DIGITS_ON_A_CUT = 14


class Verdict(NamedTuple):
    """The sum lies within `bound` of the trial's value. A plain sum needs no witness."""

    bound: float
    trial: Trial
    witness: Trial | None = None

    @property
    def digits(self) -> float:
        return math.inf if self.bound == -math.inf else self.trial.size - self.bound


def judge(trials: Sequence[Trial], evidence: Evidence) -> Verdict | None:
    """The tightest bound that is more than chance."""
    sound = [trial for trial in trials if not is_refuted(trial, evidence)]
    verdicts = [verdict for trial in sound if (verdict := _confirmed(trial, sound, evidence))]
    believed = [verdict for verdict in verdicts if is_beyond_chance(verdict, evidence)]
    return min(believed, key=lambda verdict: verdict.bound, default=None)


def _confirmed(trial: Trial, trials: Sequence[Trial], evidence: Evidence) -> Verdict | None:
    if isinstance(trial.method, PartialSums):
        return Verdict(trial.error, trial)
    witnesses = [other for other in trials if is_independent(other, trial)]
    if not witnesses:
        return None
    witness = min(witnesses, key=lambda other: disagreement(trial, other))
    doubts = trial.truncation, disagreement(trial, witness), *(objection(rival, trial) for rival in trials)
    # The noise and the unseen terms are worst cases already, so only the estimates need a margin.
    error = log_total(max(doubts) + SAFETY + caution(evidence), trial.noise, trial.unseen)
    return Verdict(error + slowness(trial.size - max(doubts)), trial, witness)


def is_refuted(trial: Trial, evidence: Evidence) -> bool:
    """Whether a value lies outside what the terms prove, as a negative sum of positive terms does."""
    (least, most), value = evidence.bracket, trial.ball.real
    passed = least if least is not None and value < least else most if most is not None and value > most else None
    return passed is not None and balls.distance(value, passed) > max(trial.error, evidence.bracket_error) + SAFETY


def is_independent(witness: Trial, trial: Trial) -> bool:
    """Whether a witness has another model, or sees other terms. The variants of one method err alike."""
    (model, rows, skip), (other_model, other_rows, other_skip) = _kind(witness), _kind(trial)
    every = trial.method.every if isinstance(trial.method, Sampled) else None
    return (model, rows) != (other_model, other_rows) or abs(skip - other_skip) >= least_shift(every or 1)


def _kind(trial: Trial) -> tuple[object, object, int]:
    method, device = unwrapped(trial.method), trial.method
    model = method.m if isinstance(method, LevinSidi) else 1 if isinstance(method, Levin | LevinType) else type(method)
    rows = (device.every or device.growth) if isinstance(device, Sampled) else None
    return model, Condensed if isinstance(device, Condensed) else rows, first_row(device)


def disagreement(trial: Trial, witness: Trial) -> float:
    """Their distance. It is mostly the error of a witness that is far worse, and can be small by luck."""
    distance = max(trial.distance(witness), witness.error - _WITNESS_LAG)
    return distance - UNEXPLAINED if witness.error > trial.error + 1 else distance


def objection(rival: Trial, trial: Trial) -> float:
    """A rival that is sure of another value widens the bound to it, if it is nearly as good or sees more."""
    is_heeded = rival.error < trial.error + 2 or _sees_more(rival, trial)
    gap = rival.distance(trial)
    return gap if is_heeded and gap > rival.error + UNEXPLAINED + SAFETY else -math.inf


def _sees_more(rival: Trial, trial: Trial) -> bool:
    """d^(m) sees a second part of the terms, to which Levin's model is blind. An integral sees all of them."""
    other = unwrapped(rival.method)
    return follows_terms(rival.method) or (isinstance(other, LevinSidi) and other.m > 1 and _kind(trial)[0] == 1)


def slowness(agreeing_digits: float) -> float:
    """Where few digits agree, convergence is slow, and the steps say less about what is left."""
    return _PRICE * max(0, _FEW_DIGITS - agreeing_digits) if agreeing_digits > 0 else 0


def caution(evidence: Evidence) -> float:
    """Digits to hold back: up to two if a list is shorter than its own decay, and one where more can be computed.

    A slow part beneath the noise costs two. A smooth tail like n^−p is also 1/(p − 1) times as large as the changes
    that it makes.
    """
    if evidence.is_list:
        return min(2, max(0, SPANS - evidence.spans_seen))
    if evidence.hides_slow_part:
        return 2
    exponent = evidence.behaviour.smooth_exponent
    is_slow = evidence.behaviour.kind in (Convergence.LOGARITHMIC, Convergence.DIVERGENT)
    return evidence.is_exact_and_endless + (math.log10(max(1, 1 / abs(exponent - 1))) if is_slow and exponent else 0)


def is_beyond_chance(verdict: Verdict, evidence: Evidence) -> bool:
    """Whether enough digits agree. A convergent sum that cancels may count them from its largest term."""
    behaviour, least = evidence.behaviour, float(LEAST_DIGITS)
    if behaviour.kind in (Convergence.IRREGULAR, Convergence.BORDERLINE) or (evidence.is_list and not verdict.witness):
        least = min(_LEAST_DIGITS_IN_DOUBT, (evidence.series.digits or math.inf) - 2)
    elif not behaviour.converges and evidence.is_exact_and_endless:
        least = _LEAST_DIGITS_ON_A_CUT if behaviour.has_smooth_part else _LEAST_DIGITS_IN_DOUBT
    cancels = _may_vanish(evidence) and verdict.bound <= evidence.largest - max(least, LEAST_DIGITS + _FEW_DIGITS)
    return verdict.digits >= least or cancels


def is_zero(verdict: Verdict, evidence: Evidence, digits: float) -> bool:
    """Whether the terms cancel to so many digits, and nothing is left."""
    return _may_vanish(evidence) and verdict.digits <= 0 and verdict.bound <= evidence.largest - digits


def _may_vanish(evidence: Evidence) -> bool:
    """A product that converges is zero only if a factor is."""
    is_product = evidence.series.source.meaning is Meaning.PRODUCT
    return bool(evidence.behaviour.converges) and (not is_product or evidence.behaviour.kind is Convergence.FINITE)
