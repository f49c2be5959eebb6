"""The verdict on a formula or a function, whose terms can be had far out and to any precision."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from levin.arithmetic import log10
from levin.automatic.result import Result
from levin.automatic.trial import OutOfTime, Trial, Workbench, declined, total, verdict
from levin.convergence.behaviour import Behaviour, Convergence
from levin.errors import MAX_DIGITS
from levin.methods.base import Method
from levin.methods.classical import Epsilon
from levin.methods.devices import Condensed, Sampled
from levin.methods.general import LevinSidi, LevinType, recurrence_order
from levin.methods.j_family import Levin, WenigerS
from levin.methods.linear import CohenVillegasZagier
from levin.schemes.rows import Sampling
from levin.series.sources import Meaning

# The bound is 30 times the disagreement of two trials: each may be nearer to the other than to the sum.
_SAFETY = 1.5
# Trials go this many digits past those asked for, to pay for that factor.
_SPARE = 2
# Plain summation comes first if it takes no more terms than this for each digit.
_CHEAP_TERMS_PER_DIGIT = 60
# How many digits of cancellation plain summation chases before it calls a sum zero.
_CANCELLATION = 700
# Condensation sees every scale of n but is dear, so it bears witness to this many digits at most.
_WITNESS_DIGITS = 30
# With fewer digits of agreement, slow convergence to different values can pass for convergence to one.
_LEAST_DIGITS, _LEAST_DIGITS_IF_DIVERGENT = 4, 7
_HIGH_PRECISION = 60


class Candidate(NamedTuple):
    """A method on some rows. `effort` scales the number of rows."""

    method: Method
    sampling: Sampling = Sampling()
    effort: float = 1
    condensed: bool = False

    @property
    def wrapped(self) -> Method:
        every, growth, skip = self.sampling.every, self.sampling.growth, self.sampling.skip
        method = self.method
        if self.sampling != Sampling():
            method = Sampled(method, every if every > 1 else None, float(growth) if growth else None, skip)
        return Condensed(method) if self.condensed else method


class Agreement(NamedTuple):
    bound: float
    trial: Trial
    witness: Trial | None = None

    @property
    def digits(self) -> float:
        return math.inf if self.bound == -math.inf else log10(self.trial.value) - self.bound


@dataclass
class Search:
    bench: Workbench
    behaviour: Behaviour

    def __post_init__(self) -> None:
        assert self.behaviour.ladder is not None
        self.ladder, self.digits = self.behaviour.ladder, self.bench.digits
        self.precision = min(MAX_DIGITS, 2 * self.digits + 50)
        self.trials: dict[Candidate, Trial] = {}
        self.summed: Agreement | None = None
        ratios, exponent = self.behaviour.ratios, self.behaviour.exponent or 0.0
        self.smooth = len(ratios) == 1 and abs(cmath.phase(ratios[0])) < 1e-3
        # Rows must span the slowest oscillation or decay. Within less, it looks like a power series in n.
        self.span = max((3 / abs(1 - ratio) for ratio in ratios if ratio != 1), default=0.0)
        self.settled = self.ladder.last_roughness(exponent) if len(ratios) == 1 else 0
        # Condensation samples n too thinly to see a sharp feature.
        self.condensable = self.smooth and self.behaviour.converges and self.settled < 64 and (exponent or 2) > 1.06
        self.condensable = self.condensable and self.bench.series.source.reaches_far
        if (
            self.behaviour.kind in (Convergence.LINEAR, Convergence.HYPERLINEAR)
            and (peak := self.ladder.index[self.ladder.size.argmax()]) > 12
        ):
            self.settled = max(self.settled, peak)  # rising terms have an antilimit of their own
        if self.behaviour.exponent is not None and (self.smooth or len(ratios) > 1):
            self.settled = max(self.settled, self.ladder.last_knee(exponent))
        if self.behaviour.converges is False and self.behaviour.exponent is None:
            self.settled = self.span = 0  # later rows of an exponential divergence only lose digits

    def result(self) -> Result:
        with suppress(OutOfTime):
            self._search()
        found, best = self.behaviour.description, self._best()
        if best is None:
            guess = min(self.trials.values(), key=lambda trial: trial.error, default=None)
            if self.bench.budget_binds:
                reason = "the budget ended before two methods agreed. Raise max_terms or max_seconds"
            elif self.behaviour.kind is Convergence.IRREGULAR:
                reason = "no transformation applies to them, and plain summation is too slow"
            else:
                reason = "no two methods agree on a value. Splitting the terms into simpler series may help"
            return declined(guess or self.bench.first_terms(), f"Found {found}, but {reason}.")
        trial, witness = best.trial, best.witness
        how = f"Plain summation to term {trial.terms_used:,} gives the value, and probes bound the rest"
        if witness:
            how = f"{trial.method.label} gives the value, and {witness.method.label} confirms it"
        if best.digits >= self.bench.trusted_digits:
            limit = "the function's floats limit the accuracy"
        elif best.digits >= self.digits:
            limit = "only the digits asked for limit the accuracy"
        elif best.digits <= 0:
            limit = "the sum is zero within the bound"
        elif self.bench.budget_binds:
            limit = "the budget limits the accuracy, so raise max_terms or max_seconds"
        else:
            limit = "slow convergence limits the accuracy, and splitting the terms into simpler series may help"
        return verdict(
            self.behaviour, trial, max(best.bound, self.bench.floor(trial)), f"Found {found}. {how}; {limit}."
        )

    def _search(self) -> None:
        self._sum_plainly(_CHEAP_TERMS_PER_DIGIT * self.digits, partly=False)
        if self.summed and 0 < self.summed.digits < min(self.digits, self.bench.trusted_digits):
            self._sum_plainly(self.bench.max_terms, partly=False)
        if self.summed and not 0 < self.summed.digits < min(self.digits, self.bench.trusted_digits):
            return
        if self.behaviour.kind is not Convergence.IRREGULAR:
            for candidate in self._candidates():
                self._try(candidate)
                if (best := self._best()) and (best.digits >= self.digits or self._is_zero(best)):
                    return
        self._sum_plainly(self.bench.max_terms, partly=True)

    def _is_zero(self, found: Agreement) -> bool:
        tiny = found.bound <= self.ladder.size[:8].max() - self.digits
        # A product that converges is zero only if a factor is.
        may_vanish = (
            self.bench.series.source.meaning is not Meaning.PRODUCT or self.behaviour.kind is Convergence.FINITE
        )
        return bool(self.behaviour.converges) and found.digits <= 0 and tiny and may_vanish

    def _sum_plainly(self, most: int, *, partly: bool) -> None:
        """Sum until the probed tail is negligible, or with `partly` as far as the budget allows."""
        if not self.behaviour.converges or (self.behaviour.exponent or math.inf) < 1.2:
            return
        most, tails, largest = min(most, self.bench.max_terms), self.ladder.tails(), float(self.ladder.size.max())
        within = [j for j, i in enumerate(self.ladder.index) if 0 < i <= most]
        lost, is_repeat = 0.0, False
        while within and lost < _CANCELLATION:
            self.bench.check_time()
            needed = next((j for j in within if tails[j] <= largest - lost - self.digits - 2), None)
            if needed is None and not (partly and tails[within[-1]] < largest - self._least_digits()):
                self.bench.budget_binds |= partly and tails[-1] < largest - 1e4
                return
            count = self.ladder.index[within[-1] if needed is None else needed]
            if self.behaviour.kind is Convergence.FINITE:  # a long run of zeros has to bear the probes out
                count = min(self.bench.max_terms, max(4 * count, 1000))
            trial = self.bench.plain_sum(count, min(MAX_DIGITS, self.digits + 15 + math.ceil(lost)))
            if self.behaviour.kind is Convergence.FINITE:
                if (ended := self._ended(trial)) is None:
                    return
                trial = ended
            self.summed = Agreement(total(tails[within[-1] if needed is None else needed], trial.error), trial)
            # More precision does not help terms that are floats, so they get one more pass, with more terms.
            limited_by_floats, is_repeat = is_repeat and self.bench.series.digits is not None, True
            if needed is None or self.summed.digits >= self.digits or largest == -math.inf or limited_by_floats:
                self.bench.budget_binds |= needed is None
                return
            most = self.bench.max_terms if self.summed.digits > 0 else min(self.bench.max_terms, max(most, 5000))
            within = [j for j, i in enumerate(self.ladder.index) if 0 < i <= most]
            lost = largest - log10(trial.value) + 2 if self.summed.digits > 1 else 2 * lost + 40

    def _ended(self, trial: Trial) -> Trial | None:
        terms = self.bench.series.terms(trial.terms_used, 24)
        used = max((i + 1 for i, term in enumerate(terms) if term != 0), default=1)
        return replace(trial, terms_used=used) if 2 * used <= trial.terms_used else None

    def _candidates(self) -> Iterator[Candidate]:
        """The cheap and likely ones first."""
        behaviour, parts = self.behaviour, max(1, len(self.behaviour.ratios))
        skip = math.ceil(1.5 * self.settled)
        leading = next((i for i, size in zip(self.ladder.index, self.ladder.size) if size > -math.inf), 0)
        skip = max(
            skip,
            leading,
            self.bench.series.source.odd_terms,
            *(i + 1 for i in range(24) if parts == 1 and self.ladder.is_zero_at(i)),
        )
        if behaviour.converges is False and behaviour.exponent is None:
            for effort in (1.3, 3, 6):
                if effort > 3 and self._best() is None:
                    return  # more rows add digits to an agreement, but do not make one
                for method in (WenigerS("t~"), Levin("t"), LevinSidi(2), Epsilon(), LevinSidi(3)):
                    for shift in (0, 3) if isinstance(method, WenigerS | LevinSidi) else (0,):
                        yield Candidate(method, Sampling(skip=skip + shift), effort * recurrence_order(method) ** 0.5)
            return
        every = self._step()
        if self.condensable:
            yield Candidate(Levin("t"), condensed=True)
            if every > 20:
                yield Candidate(CohenVillegasZagier(), condensed=True)
        orders = [m for m in range(parts, parts + 5) if m <= 14]
        if self.digits > _HIGH_PRECISION and parts == 1 and every == 1:
            for effort in (1, 2):
                yield from (Candidate(LevinType("u"), Sampling(skip=skip + shift), effort) for shift in (0, 20))
        for m in orders[:2]:
            yield Candidate(LevinSidi(m), Sampling(every, skip=skip), m)
            yield Candidate(LevinSidi(m), Sampling(every, skip=skip + (20 if m == orders[0] else 100)), m)
        if self.condensable:
            yield Candidate(CohenVillegasZagier(), condensed=True)
            yield Candidate(Levin("t"), Sampling(skip=4), 2, condensed=True)
        if (period := self._period()) > 2:
            for m in (1, 2, 3):
                yield from (Candidate(LevinSidi(m), Sampling(period, skip=skip + shift), m) for shift in (1, 2))
        for m in orders:
            if m not in orders[:2]:
                yield Candidate(LevinSidi(m), Sampling(every, skip=skip), m)
            yield Candidate(LevinSidi(m), Sampling(every, skip=skip + 100), m)
            yield Candidate(LevinSidi(m), Sampling(7 * every, skip=skip + 5), m)
        for m in orders[:3]:
            yield Candidate(LevinSidi(m), Sampling(every, skip=skip), 2 * m)
            yield Candidate(LevinSidi(m), Sampling(every, skip=skip + 300), 2 * m)

    def _step(self) -> int:
        """The τ that moves all the ratios ρ^τ well away from 1."""
        ratios = np.array([ratio for ratio in self.behaviour.ratios if ratio != 1], complex)
        wanted = max(1, self.span / 8, self.settled / 30 if 1 in self.behaviour.ratios else 0)
        if not ratios.size or wanted > self.bench.max_terms:
            return math.ceil(wanted)
        steps = np.arange(int(wanted), int(1.5 * wanted) + 4)
        gaps = abs(1 - ratios ** steps[:, None]).min(1)
        return int(steps[np.argmax(gaps >= min(0.35, gaps.max()))])

    def _period(self) -> int:
        ratios = np.array(self.behaviour.ratios, complex)
        return next((step for step in range(1, 61) if ratios.size and abs(ratios**step - 1).max() < 1e-4), 0)

    def _try(self, candidate: Candidate) -> None:
        if candidate in self.trials:
            return
        goal = self.digits + _SPARE
        if candidate.condensed and self.digits > _WITNESS_DIGITS and candidate.effort == 1:
            goal = _WITNESS_DIGITS + _SPARE
        rows = math.ceil(candidate.effort * (1.25 * goal + 6))
        last_index = next(islice(candidate.sampling.indices(candidate.sampling.skip), rows, None))
        count = last_index + recurrence_order(candidate.method)
        if count > self.bench.max_terms:
            self.bench.budget_binds, count = True, self.bench.max_terms
            if candidate.sampling.skip + 6 * candidate.sampling.every > count:
                return
        precision = math.ceil(goal) + 4 if candidate.condensed else self.precision
        for _ in range(3):
            trial = self._run(candidate, count, precision, goal)
            if trial is None:
                return
            self.trials[candidate] = trial
            lacking = trial.roundoff - max(log10(trial.value) - goal, trial.error - 3)
            if not lacking > 0 or trial.error <= log10(trial.value) - goal or precision > 10 * self.precision:
                return
            precision = min(MAX_DIGITS, precision + precision // 2 + math.ceil(min(lacking, 5 * self.precision)))
            self.precision = self.precision if candidate.condensed else min(precision, 4 * self.digits + 200)

    def _run(self, candidate: Candidate, count: int, precision: int, goal: float) -> Trial | None:
        """Raise the order until two steps in a row are small enough, and keep the entry at which they are least."""
        if candidate.condensed and not self.bench.condense(count, precision):
            return None
        tableau = self.bench.tableau(candidate.wrapped, count, precision)
        top = len(tableau.row(0)) - 1
        orders = range(max(0, top - 2), top + 1) if isinstance(candidate.method, LevinType) else range(top + 1)
        best, steps, previous = (math.inf, 0), [math.inf], None
        with tableau.arithmetic.active():
            for k in orders:
                self.bench.check_time()
                value = tableau.value(0, k)
                if previous is not None:
                    steps.append(log10(value - previous))
                    # A run of tiny terms at the start is no convergence.
                    if (
                        len(steps) > 2
                        and k > 3
                        and (error := max(steps[-2:])) < best[0]
                        and not math.isnan(sum(steps[-2:]))
                    ):
                        best = error, k
                        if error < log10(value) - goal - 1 and self._spans(candidate, tableau.cell(0, k).terms_used):
                            break
                previous = value
        if best[0] == math.inf:
            return None
        cell = tableau.cell(0, best[1])
        roundoff = log10(cell.roundoff) + 1
        # Steps that shrink only like a power of the order add up to far more than the last of them.
        earlier = max(steps[best[1] * 2 // 3 :][:2]) if len(steps) > best[1] else math.inf
        error = total(best[0] + (math.log10(10 * best[1]) if best[0] > earlier - 1 else 0), roundoff)
        return Trial(tableau.method, cell.value, error, cell.terms_used, precision, roundoff)

    def _spans(self, candidate: Candidate, terms_used: int) -> bool:
        return candidate.condensed or terms_used - candidate.sampling.skip >= self.span

    def _best(self) -> Agreement | None:
        """The pair of trials that agree best, or the plain sum."""
        valid = {c: t for c, t in self.trials.items() if self._spans(c, t.terms_used)}
        found = [self.summed] if self.summed and (self.summed.digits > 1 or self._is_zero(self.summed)) else []
        # A smooth tail like n^−p is 1/(p − 1) times as large as the changes that it makes.
        slowness = math.log10(max(1, 1 / abs((self.behaviour.smooth_exponent or 2) - 1)))
        for pair in combinations(valid.items(), 2):
            (one, trial), (other, witness) = sorted(pair, key=lambda item: item[1].error)
            if one.method == other.method and one.sampling == other.sampling and one.condensed == other.condensed:
                continue
            bound = max(trial.distance(witness), trial.error, witness.error - 1) + _SAFETY + slowness
            # A trial that saw more of the terms, and is sure of another value, overrules the pair.
            for third, rival in valid.items():
                saw_more = third.condensed or (rival.terms_used > trial.terms_used and not one.condensed)
                if saw_more and (gap := rival.distance(trial)) > rival.error + 3 + slowness:
                    bound = max(bound, gap + _SAFETY)
            agreement = Agreement(bound, trial, witness)
            if agreement.digits >= self._least_digits() or self._is_zero(agreement):
                found.append(agreement)
        return min(found, key=lambda agreement: agreement.bound, default=None)

    def _least_digits(self) -> float:
        if self.behaviour.converges:
            return _LEAST_DIGITS * (2 if self.behaviour.kind is Convergence.IRREGULAR else 1)
        monotone = any(abs(cmath.phase(ratio)) < 1e-3 for ratio in self.behaviour.ratios)
        return min(max(self.digits, 10), 12) if monotone else _LEAST_DIGITS_IF_DIVERGENT
