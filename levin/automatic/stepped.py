"""The verdict on results at uneven x. Fits on more and more of the last results have to settle."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from flint import arb

from levin.arithmetic import balls
from levin.arithmetic.logs import log_total
from levin.automatic.limits import Finding
from levin.automatic.result import Result, declined, vouched
from levin.automatic.trial import Trial, Workbench
from levin.automatic.verdict import Verdict
from levin.automatic.words import of_steps
from levin.convergence.order import LEAST_TO_CONFIRM, LEAST_TO_GUESS, MOST_POINTS, Fit, Results
from levin.methods.base import Method
from levin.methods.devices import Sampled
from levin.methods.orders import PowerLaw
from levin.series.definition import Definition

# The powers of the error rise by 1, by 2 as in a symmetric scheme, by ½ as at a root, or by the order itself.
_INCREMENTS = (1, 2, 0.5, None)
# log10 of the factor between a fit's last change and its bound.
_SAFETY = 0.7
# A fit has settled if its bound is this far, as a log10, below the distance that it extrapolates.
_LEAST_GAIN = 1
# Results say something of the order only while they differ by this much more than their errors, as a log10.
_CLEAR = 2
# An order that changes by more than this share from fit to fit is no order, as with an exponential.
_ORDER_DRIFT = 0.1
# One more correction gains this many digits at most.
_MOST_GAIN = 2
_BITS, _PRECISION = 256, 60

_Refit: TypeAlias = Callable[[Results, float, float | None, int], Fit | None]


class _Points(NamedTuple):
    """Some of the results: their positions among all, and log10 of their errors."""

    positions: range
    results: Results
    errors: Sequence[float]

    @property
    def shaken(self) -> Results:
        """The results moved by their errors, with the alternating signs that extrapolation magnifies most."""
        with balls.precision(_BITS):
            shifts = [(-1) ** i * arb(10) ** arb(max(error, -_PRECISION * 1e3)) for i, error in enumerate(self.errors)]
            return Results(self.results.steps, [(x + shift).mid() for x, shift in zip(self.results.values, shifts)])


class _Estimate(NamedTuple):
    """`error` is a log10. `doubt` is how far the order may be off, and is 0 for one that was set to a whole number."""

    error: float
    fit: Fit
    points: _Points
    doubt: float


def judge_steps(series: Definition, digits: int, count: int) -> Result:
    source, bench = series.source, Workbench(series)
    assert source.steps is not None
    with balls.precision(_BITS):
        values = [balls.inexact(value).mid() for value in accumulate(series.terms(count, _BITS))]
    errors, last = source.sum_errors(count).tolist(), bench.plain_sum(count, _PRECISION)
    changes = [balls.distance(before, after) for before, after in pairwise(values)]
    if count < LEAST_TO_GUESS:
        return declined(last, of_steps(Finding.TOO_FEW))
    clear = next((i + 2 for i in reversed(range(count - 1)) if changes[i] > max(errors[i : i + 2]) + _CLEAR), 1)
    subsets = [
        _Points(part, Results([source.steps[i] for i in part], [values[i] for i in part]), [errors[i] for i in part])
        for every in sorted({1, math.ceil(clear / MOST_POINTS), math.ceil(clear / (2 * MOST_POINTS))} - {0})
        for part in [range((clear - 1) % every, clear, every)[-MOST_POINTS:]]
    ]
    estimates = [estimate for points in subsets for estimate in _estimates(points)] if count >= LEAST_TO_CONFIRM else []
    best = min(estimates, key=lambda estimate: estimate.error, default=None)
    if (
        best is None
        or (bound := _bound(best, estimates)) > balls.distance(best.fit.limit, values[clear - 1]) - _LEAST_GAIN
    ):
        halved = [i for i in range(count) if source.steps[i] >= 2 * source.steps[-1]]
        if count >= LEAST_TO_CONFIRM and count - clear >= LEAST_TO_GUESS and halved:
            spread = max(
                balls.distance(value, values[-1]) for value in values[min(halved[-1], count - LEAST_TO_GUESS) :]
            )
            return vouched(Verdict(log_total(spread, errors[-1]) + _SAFETY, last), digits, of_steps(Finding.LEVEL))
        return _guess(bench, subsets[0], last)
    trial = _trial(bench, best.fit, best.points, bound)
    order = round(best.fit.order, max(1, min(6, math.floor(-math.log10(best.doubt or 1e-6)))))
    bound = log_total(bound, balls.distance(trial.ball, best.fit.limit))
    return replace(vouched(Verdict(bound, trial), digits, of_steps(Finding.SETTLED, order)), order=order)


def _guess(bench: Workbench, points: _Points, last: Trial) -> Result:
    fit = next(points.results.fits(1), None)
    if fit is None:
        return declined(last, of_steps(Finding.NO_ORDER))
    trial = _trial(bench, fit, points, math.inf)
    finding = Finding.UNCONFIRMED if last.terms_used < LEAST_TO_CONFIRM else Finding.CONTRADICTED
    return replace(declined(trial, of_steps(finding, fit.order, trial.value)), order=fit.order)


def _estimates(points: _Points) -> Iterator[_Estimate]:
    """For each increment: the fits with the order that they find, and those with a whole order that is as good."""
    for increment in _INCREMENTS:
        error, gain = math.inf, 0.0
        for simpler, fit in pairwise(points.results.fits(increment)):
            if (doubt := abs(fit.order - simpler.order)) > _ORDER_DRIFT * fit.order:
                continue
            if free := _tested(points, Results.fit, fit, simpler, doubt):
                yield free
                gain = 0.0 if error == math.inf else min(_MOST_GAIN, max(0, error - free.error))
            error = free.error if free else error - gain
            order = float(round(fit.order))
            is_whole = order > 0 and abs(order - fit.order) <= doubt
            whole = points.results.with_order(order, increment, fit.corrections) if is_whole else None
            if whole and (tested := _tested(points, Results.with_order, whole, fit, 0)):
                # Knowing the order saves one result, and so gains no more than the last one did.
                yield tested._replace(error=max(tested.error, error - gain))


def _tested(points: _Points, refit: _Refit, fit: Fit, witness: Fit, doubt: float) -> _Estimate | None:
    """A fit's error is what the last result changed, what another fit makes of the same results, and their noise."""
    steps = points.results.steps
    without_last, shaken = (refit(other, *fit[:3]) for other in (points.results.coarser, points.shaken))
    fewer = [
        refit(other, fit.order, fit.increment, fit.corrections - 1)
        for other in (points.results.coarser, points.results)
    ]
    if without_last and shaken and fewer[0] and fewer[1]:
        # If the fit's own error fell no faster than the leading one, this many times its last change would be left.
        left = -math.log10(min(1, float(steps[-2] / steps[-1]) ** min(fit.order, 2) - 1))
        # A change can be small by luck, so it is taken to be not far below that of the simpler fit.
        change = max(
            balls.distance(without_last.limit, fit.limit), balls.distance(fewer[0].limit, fewer[1].limit) - _MOST_GAIN
        )
        error = log_total(
            max(change + left, balls.distance(witness.limit, fit.limit)), balls.distance(shaken.limit, fit.limit)
        )
        return _Estimate(error, fit, points, doubt)
    return None


def _bound(best: _Estimate, estimates: Sequence[_Estimate]) -> float:
    """Wider where a fit that is nearly as sure of itself has another value."""
    rivals = [
        balls.distance(other.fit.limit, best.fit.limit) for other in estimates if other.error <= best.error + _SAFETY
    ]
    return max(best.error, *rivals) + _SAFETY


def _trial(bench: Workbench, fit: Fit, points: _Points, error: float) -> Trial:
    used = points.positions[-fit.corrections - 1 :]
    order = int(fit.order) if fit.order.is_integer() else fit.order
    method: Method = PowerLaw(order, fit.increment or order)
    if used.start or used.step > 1:
        method = Sampled(method, used.step if used.step > 1 else None, skip=used.start)
    value = bench.tableau(method, used[-1] + 1, _PRECISION).number(0, fit.corrections)
    return Trial(method, value, used[-1] + 1, _PRECISION, error, -math.inf)
