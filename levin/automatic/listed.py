"""The verdict on a list of terms, which may be short and rounded."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from levin.arithmetic import balls, log10
from levin.arithmetic.logs import log_running_sum
from levin.automatic.result import Result
from levin.automatic.trial import OutOfTime, Trial, Workbench, declined, total, verdict
from levin.convergence.behaviour import Behaviour, Convergence, is_dear
from levin.errors import MAX_DIGITS
from levin.methods.base import Method
from levin.methods.classical import Epsilon
from levin.methods.devices import Sampled, unwrapped
from levin.methods.general import LevinSidi, recurrence_order
from levin.methods.j_family import HomeierPJ, Levin, WenigerS
from levin.schemes.lozenge import Shanks
from levin.table.tableau import Tableau

# log10 of the factor between a trial's own error and its bound.
_SAFETY = 0.5
# A witness may be this many digits worse than the trial that it confirms.
_WITNESS_LAG = 3
# With fewer digits, agreement is too often chance.
_LEAST_DIGITS = 2
# Terms that are dear get only this many digits more than are asked for.
_SPARE_IF_DEAR = 10
_ASSUMPTION = "The bound assumes that the pattern of the terms goes on"


class Confirmed(NamedTuple):
    bound: float
    trial: Trial
    witness: Trial | None


def judge_list(bench: Workbench, behaviour: Behaviour, count: int) -> Result:
    series, trials = bench.series, list[Trial]()
    precision = min(MAX_DIGITS, 2 * min(bench.digits, series.digits or MAX_DIGITS) + 50)
    if series.derived(is_dear):
        precision = bench.digits + _SPARE_IF_DEAR
    plain = None
    with suppress(OutOfTime):
        plain = _summed(bench, behaviour, count, precision)
        if behaviour.kind is not Convergence.FINITE and not (
            plain and plain.bound < log10(plain.trial.value) - bench.digits
        ):
            for method, terms in _candidates(behaviour, count, min(bench.digits, series.digits or MAX_DIGITS)):
                if trial := _best_entry(bench, bench.tableau(method, terms, precision), behaviour):
                    trials.append(trial)
    caution = _caution(bench, behaviour, count)
    options = [option for option in (plain, *(_confirmed(trial, trials, caution) for trial in trials)) if option]
    largest = max(map(balls.log10, series.terms(min(count, 4), 64)))
    options = [
        o
        for o in options
        if o.bound <= max(log10(o.trial.value) - _LEAST_DIGITS, largest - 6 if behaviour.converges else -math.inf)
    ]
    found = f"The terms show {behaviour.description}"
    if not options:
        guess = min(trials, key=lambda trial: trial.error, default=None) or bench.first_terms()
        remedy = "Raise max_seconds" if bench.budget_binds else "More terms or more digits may help"
        return declined(guess, f"{found}, but no two methods agree on a value. {remedy}.")
    bound, trial, witness = min(options, key=lambda option: option.bound)
    how = (
        f"{trial.method.label} gives the value, and {witness.method.label} confirms it"
        if witness
        else "they are summed as they are"
    )
    bound = max(bound, bench.floor(trial))
    if bound <= log10(trial.value) - bench.digits:
        limit = "only the digits asked for limit it"
    elif bound <= log10(trial.value) - bench.trusted_digits:
        limit = "the function's floats limit it, so computing with mpmath would help"
    elif series.digits is not None and trial.roundoff > trial.error - 1.5:
        limit = f"the data's {series.digits} digits limit it, so more digits would help more than more terms"
    else:
        limit = "the number of terms limits it, so more terms would help"
    return verdict(behaviour, trial, bound, f"{found}; {how}. {_ASSUMPTION}; {limit}.")


def _caution(bench: Workbench, behaviour: Behaviour, count: int) -> float:
    """Digits to hold back if the list ends before its decay or its oscillation has shown itself."""
    if behaviour.ratios:
        ratio = behaviour.ratios[0]
        return 0 if ratio == 1 else min(2, max(0, 3 - 1.15 * count * abs(1 - ratio)))
    if behaviour.beyond_geometric or behaviour.kind is Convergence.FINITE:
        return 0
    with balls.precision(64):
        terms = [balls.inexact(term).real for term in bench.series.terms(min(count, 2000), 64)]
        rises = np.array([after > before for before, after in pairwise(terms)])
    return 1.5 if np.count_nonzero(np.diff(rises)) < 3 else 0


def _summed(bench: Workbench, behaviour: Behaviour, count: int, precision: int) -> Confirmed | None:
    """The plain sum, if the terms have ended or fall so fast that a geometric series bounds the rest."""
    if not behaviour.converges:
        return None
    trial = bench.plain_sum(count, precision)
    if behaviour.kind is Convergence.FINITE:
        return Confirmed(trial.error, trial, None)
    width = max(2, count // 6)
    sizes = [balls.log10(term) for term in bench.series.terms(count, balls.bits_for(precision))[-3 * width :]]
    first, second, third = (max(sizes[i : i + width]) for i in range(0, 3 * width, width))
    if not max(second - first, third - second) < -1.5:
        return None
    return Confirmed(total(trial.error, third + math.log10(width) - 0.5), trial, None)


def _candidates(behaviour: Behaviour, count: int, digits: int) -> Iterator[tuple[Method, int]]:
    """Methods with the number of terms to give them."""
    single = len(behaviour.ratios) == 1 or behaviour.beyond_geometric
    slow = 1 in behaviour.ratios
    methods: list[Method] = [LevinSidi(2), LevinSidi(3), *([] if slow else [Epsilon()])]
    # On oscillating terms, these stick at the partial sum next to a zero of ω, and seem to converge.
    if single:
        methods += [
            Levin("u"),
            HomeierPJ("u"),
            Levin("v"),
            *([] if slow else [Levin("t"), WenigerS("t~"), WenigerS("u")]),
        ]
    else:
        methods.append(LevinSidi(4))
    rows = 3 * digits + 20
    yield from ((method, min(count, rows)) for method in methods)
    if not behaviour.converges:
        for method in (WenigerS("t~"), LevinSidi(2)) if single else (LevinSidi(2),):
            yield Sampled(method, skip=2), min(count, rows)
        return
    for method in map(LevinSidi, (1, 2) if single else (2, 3, 4)):
        yield Sampled(method, skip=max(count // 4, count - rows)), count
        for every in sorted({2, 3, count // 12, count // 25, count // 50} - {0, 1}):
            if count // every >= 6:
                yield Sampled(method, every, skip=(count - 4) % every), min(count, rows * every)
        if count > 20:
            yield Sampled(method, growth=1.3), count


def _best_entry(bench: Workbench, tableau: Tableau, behaviour: Behaviour) -> Trial | None:
    """The entry of the path whose steps from the orders before, and whose round-off, are least."""
    path = tableau.path()
    start = next((cell.n for cell in reversed(path) if cell.k == 1), 0)
    first = min((cell.n for cell in path if cell.k == 1 and start - cell.n < tableau.scheme.span(1)), default=0)
    cells = tableau.row(first)
    with tableau.arithmetic.active():
        values = [tableau.value(cell.n, cell.k) for cell in cells]
        steps = [math.inf, *(log10(after - before) for before, after in pairwise(values))]
        ranked = sorted((error, k) for k in range(2, len(steps)) if not math.isnan(error := _truncation(steps, k)))
        best: Trial | None = None
        for error, k in ranked:
            bench.check_time()
            if best and error >= best.error:
                break
            cell = cells[k]
            roundoff = _data_error(tableau, cell.n, k)
            error = total(
                error, roundoff, _against_unused_terms(tableau, cell.n, k) if behaviour.converges else -math.inf
            )
            if error < (best.error if best else math.inf):
                precision = round((tableau.arithmetic.bits - 4) * balls.LOG10_2)
                best = Trial(tableau.method, cell.value, error, cell.terms_used, precision, roundoff=roundoff)
    return best


def _data_error(tableau: Tableau, n: int, k: int) -> float:
    """The most that the errors of the data can change an entry by, to first order. It is Γ times them at most.

    An error in one term shifts all later partial sums alike, so it counts with the sum of their weights.
    """
    scheme, source = tableau.scheme, tableau.rows.series.source
    weights = scheme.weights(n, k)
    assert weights is not None
    if isinstance(scheme, Shanks):  # its weights depend on the data as strongly as its value does
        weights = np.convolve(weights, weights)
    index = list(scheme.rows.index[n : n + len(weights)])
    if source.summed:
        parts = source.sum_errors(index[-1] + 1)[index] + [log10(weight) for weight in weights]
    else:
        later = np.array([log10(weight) for weight in np.cumsum(weights[::-1])[::-1]])
        parts = source.term_errors(index[-1] + 1) + np.repeat(later, np.diff(index, prepend=-1))
    rounding = tableau.rounding.logs[index[-1]] + log10(abs(weights).sum())
    return total(float(log_running_sum(parts)[-1]), rounding)


def _truncation(steps: list[float], k: int) -> float:
    """The last step, unless it is small by luck, and larger if the steps shrink slowly."""
    last, before = steps[k], steps[k - 1]
    if math.isnan(last + before) and not last == before == -math.inf:
        return math.nan
    rate = (
        min(0.0, (max(last, before - 1.5) - max(steps[max(1, k - 3) : k])) / min(3, k - 1))
        if before > -math.inf
        else -1.0
    )
    step = max(last, before + max(rate, -1.0), *(x for x in steps[k + 1 : k + 2] if not math.isnan(x)))
    return step - math.log10(max(0.1, 1 - 10**rate)) if rate == rate else step


def _against_unused_terms(tableau: Tableau, n: int, k: int) -> float:
    """By how much the same order on the last rows differs, beyond its round-off."""
    last = len(tableau.scheme.rows) - 1 - tableau.scheme.span(k)
    if last <= n or not tableau.scheme.has(last, k):
        return -math.inf
    gap = log10(tableau.value(last, k) - tableau.value(n, k))
    return gap if gap > _data_error(tableau, last, k) + 0.7 else -math.inf


def _confirmed(trial: Trial, trials: list[Trial], caution: float) -> Confirmed | None:
    """Widen a trial's error until a method of another kind agrees, and no trial contradicts it."""
    others = [other for other in trials if _kind(other) != _kind(trial)]
    if not others:
        return None
    needs = [
        max(trial.distance(other), other.error - _WITNESS_LAG) - (0.7 if other.error > trial.error + 1 else 0)
        for other in others
    ]
    witness = others[int(np.argmin(needs))]
    bound = max(trial.error, min(needs))
    for rival in trials:
        heeded = rival.error < trial.error + 2 or _order(rival) > _order(trial) == 1
        if heeded and (gap := rival.distance(trial)) > rival.error + 1.2:
            bound = max(bound, gap)
    # Where few digits agree, convergence is slow, and the steps say less about what is left.
    agreeing = log10(trial.value) - bound
    slowness = 0.4 * max(0, 4 - agreeing) if agreeing > 0 else 0.0
    bound += _SAFETY + slowness + caution
    return Confirmed(bound, trial, witness)


def _kind(trial: Trial) -> object:
    """Methods of one kind on the same rows are too alike to confirm each other."""
    method = unwrapped(trial.method)
    rows = (trial.method.every, trial.method.growth) if isinstance(trial.method, Sampled) else (None, None)
    return rows, _order(trial), isinstance(method, WenigerS)


def _order(trial: Trial) -> int:
    """The order of the recurrence that the method takes the terms to obey, or 0 if it takes none."""
    method = unwrapped(trial.method)
    return 0 if isinstance(method, Epsilon) else recurrence_order(method)
