"""Trials in rounds of rising effort, until a verdict has the digits or nothing is gained."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from levin.arithmetic import clock
from levin.automatic.evidence import Evidence
from levin.automatic.limits import Outcome, is_held_by_noise, outcome_of
from levin.automatic.plan import Candidate, Summation, first_row, follows_terms, plan
from levin.automatic.summation import partial_sum, plain_sum
from levin.automatic.trial import Aim, Trial, Workbench, best_entry
from levin.automatic.verdict import LEAST_DIGITS, Verdict, caution, is_zero, judge
from levin.errors import MAX_DIGITS
from levin.methods.devices import unwrapped
from levin.methods.general import recurrence_order

# The first round aims at the digits of a float, and each next one at four times as many, up to those asked for.
# So a search that runs out of time has the digits of the round before.
USUAL_DIGITS, _STAGE = 15, 4
# Rounds past the digits asked for double the rows, up to this factor.
_MOST_EFFORT = 32
# A later round repeats only so many of the best trials.
_REPEATED = 4
# A trial whose rounding errors hide its convergence is repeated so often, each time at twice the precision.
_DOUBLINGS = 3
# The place, outside the plan, of a plain sum that chases what is left where the terms seem to cancel.
_CHASE = -1


class Search:
    def __init__(self, evidence: Evidence, digits: int, max_terms: int) -> None:
        self.evidence, self.max_terms = evidence, min(max_terms, evidence.most_terms)
        source = evidence.series.source
        # The last two digits of a function's floats are not worth a search.
        in_reach = min(source.trusted_digits, source.digits - 2) if source.digits and not source.listed else math.inf
        self.asked, self.digits = digits, min(digits, in_reach)
        self._bench = Workbench(evidence.series)
        self._trials: dict[int, Trial | None] = {}  # by their place in the plan
        self._verdict: Verdict | None = None
        self._wants_terms = self._gave_up = False

    def outcome(self) -> Outcome:
        is_late = True
        with suppress(clock.OutOfTime):
            self._search()
            is_late = self._gave_up
        found = Outcome(self._verdict, self._made, is_late=is_late, wants_terms=self._wants_terms)
        return outcome_of(found, self.evidence, self.asked, self.max_terms)

    @property
    def _made(self) -> list[Trial]:
        """The trials so far, the best first."""
        return sorted(filter(None, self._trials.values()), key=lambda trial: trial.error)

    def _search(self) -> None:
        """Another round is worth it while the last gained a digit, in the bound or in the second best trial."""
        least_error = math.inf
        for effort in self._efforts():
            self._round(effort)
            errors = [*(trial.error for trial in self._made[1:2]), self._verdict.bound if self._verdict else math.inf]
            if (
                self._has(self.digits)
                or is_held_by_noise(self._verdict, self.evidence)
                or min(errors) >= least_error - 1
            ):
                return
            least_error = min(errors)

    def _efforts(self) -> Iterator[int]:
        """The digits that the rows of each round would give on an easy series."""
        effort = USUAL_DIGITS
        while 2 * effort < self.digits:
            yield effort
            effort *= _STAGE
        first = effort = max(USUAL_DIGITS, math.ceil(self.digits))
        while effort <= _MOST_EFFORT * first:
            yield effort
            effort *= 2

    def _round(self, effort: int) -> None:
        digits = min(effort, self.digits)
        for place, step in self._steps(effort):
            self._record(place, self._sum(step, digits) if isinstance(step, Summation) else self._in_time(step, digits))
            if self._verdict and is_zero(self._verdict, self.evidence, 0) and _CHASE not in self._trials:
                self._record(_CHASE, self._sum(Summation(self.max_terms), digits))
            if self._has(digits):
                return

    def _record(self, place: int, trial: Trial | None) -> None:
        before = self._trials.setdefault(place, None)
        if trial and (before is None or trial.error < before.error):
            self._trials[place] = trial
            self._verdict = judge(self._made, self.evidence)

    def _steps(self, effort: int) -> Iterable[tuple[int, Candidate | Summation]]:
        """After the first round: the pair that agreed, the next best, and then what has not been tried."""
        steps = enumerate(plan(self.evidence, effort, self.max_terms))
        if not self._trials:
            return steps
        pair, planned = self._verdict[1:] if self._verdict else (), dict(steps)
        ranked = sorted((trial not in pair, trial.error, place) for place, trial in self._trials.items() if trial)
        places = [*(place for *_, place in ranked[:_REPEATED]), *sorted(planned.keys() - self._trials.keys())]
        return [(place, planned[place]) for place in places if place in planned]

    def _has(self, digits: float) -> bool:
        verdict = self._verdict
        return verdict is not None and (verdict.digits >= digits or is_zero(verdict, self.evidence, self.digits))

    def _in_time(self, candidate: Candidate, digits: float) -> Trial | None:
        """Terms far out can be slow. A trial that needs them must not keep the others from a first verdict."""
        must_share = follows_terms(candidate.method) and not self._verdict
        with suppress(clock.OutOfTime), clock.share(1 / 2 if must_share else 1):
            return self._try(candidate, digits)
        clock.check()
        self._gave_up = True
        return None

    def _try(self, candidate: Candidate, digits: float) -> Trial | None:
        evidence, method, precision = self.evidence, candidate.method, candidate.precision
        unseen, _ = evidence.unseen(first_row(method), sees_gentle=follows_terms(method))
        count = min(candidate.terms, self.max_terms)
        self._wants_terms |= count < candidate.terms
        if unseen > evidence.largest - LEAST_DIGITS or count <= candidate.least_terms:
            return None
        aim = Aim(digits + caution(evidence) + 2, candidate.least_terms, candidate.first_order)
        # A list may go on past the rows that an entry uses, and noise may have made it stop early.
        is_checked = bool(evidence.behaviour.converges) and not (evidence.is_exact_and_endless or follows_terms(method))
        for _ in range(_DOUBLINGS + 1):
            trial = best_entry(
                self._bench.tableau(method, count, precision), precision, aim, check_last_rows=is_checked
            )
            if trial is None or not evidence.is_exact_and_endless or not _lacks_precision(trial, aim):
                break
            precision = min(MAX_DIGITS, 2 * precision)
        if trial and recurrence_order(unwrapped(method)) == 1:
            unseen = max(unseen, evidence.drowned(trial.terms_used))
        return trial and replace(trial, unseen=unseen)

    def _sum(self, step: Summation, digits: float) -> Trial | None:
        if step.most is not None:
            return plain_sum(self.evidence, self._bench, digits, min(step.most, self.max_terms), self.max_terms)
        self._wants_terms |= not self._made
        to_beat = self._verdict.bound if self._verdict else self.evidence.largest - 2 * LEAST_DIGITS
        return partial_sum(self.evidence, self._bench, digits, self.max_terms, to_beat)


def _lacks_precision(trial: Trial, aim: Aim) -> bool:
    return trial.noise > max(trial.size - aim.digits, trial.truncation - 2) and trial.precision < MAX_DIGITS
