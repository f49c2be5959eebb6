"""One method tried on a series, and the budget that all trials share."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import mpmath
import numpy as np

from levin import balls
from levin.arithmetic import Multiprecision, Number, log10
from levin.automatic.diagnosis import Diagnosis
from levin.automatic.result import Result
from levin.condensation import condensed
from levin.errors import InputError
from levin.methods.base import Method
from levin.methods.linear import PartialSums
from levin.rows import Rows, Terms
from levin.series import Series
from levin.sources import log_sum
from levin.table import Table

_TERMS_BETWEEN_CLOCK_READINGS = 32


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    """A method's best entry. `error` is log10 of its own guess at its error, which alone vouches for nothing."""

    method: Method
    value: Number
    error: float
    terms_used: int
    precision: int
    first: int = 0  # the index of the first partial sum that it used
    roundoff: float = -math.inf

    def distance(self, other: "Trial") -> float:
        with balls.precision(balls.bits_for(max(self.precision, other.precision))):
            return balls.log10(balls.from_number(self.value) - balls.from_number(other.value))


def total(*logs: float) -> float:
    """log10 of the sum of numbers that are given by their log10."""
    result: Any = np.float64(-np.inf)
    for log in logs:
        result = log_sum(result, np.float64(log))  # type: ignore[arg-type]
    return float(result)


class Workbench:
    """A series, the digits that are wanted, and the budget."""

    def __init__(self, series: Series, digits: int, max_terms: int, seconds: float) -> None:
        self.series, self.digits = series, digits
        self.max_terms = min(max_terms, series.length or max_terms)
        self.budget_binds = False
        self._deadline = time.monotonic() + seconds
        self._terms: dict[int, Terms] = {}

    def check_time(self) -> None:
        if time.monotonic() > self._deadline:
            self.budget_binds = True
            raise OutOfTime

    def floor(self, trial: Trial) -> float:
        """No bound claims more than the digits that were asked for."""
        return log10(trial.value) - self.digits - 0.3

    def table(self, method: Method, count: int, precision: int) -> Table:
        """Like `tabulate`, but it shares the rounded terms and watches the clock."""
        arithmetic, terms = Multiprecision(balls.bits_for(precision)), self._terms.get(precision)
        for known in range(len(self.series._cache.get(arithmetic.bits, ())), count, _TERMS_BETWEEN_CLOCK_READINGS):
            self.check_time()
            self.series._extend(min(count, known + _TERMS_BETWEEN_CLOCK_READINGS), arithmetic.bits)
        if terms is None:
            terms = self._terms[precision] = Terms(self.series, arithmetic, 0)
        with arithmetic.active():
            self._terms[precision] = terms = terms.resized(max(count, terms.count))
            part = terms.resized(count)
        return Table(method, replace(Rows.of(self.series, arithmetic, count), terms=part))

    def condense(self, count: int, precision: int) -> bool:
        """Compute the condensed terms with an eye on the clock. Return whether they exist."""
        try:
            for known in range(count):
                self.check_time()
                condensed(self.series)._extend(known + 1, balls.bits_for(precision))
        except InputError:
            return False
        return True

    def first_terms(self, count: int = 8) -> Trial:
        """A partial sum, as the value of an answer that vouches for nothing."""
        self._deadline = math.inf
        return self.plain_sum(min(count, self.max_terms), 30)

    def plain_sum(self, count: int, precision: int) -> Trial:
        entry = self.table(PartialSums(), count, precision)[count - 1, 0]
        roundoff = total(log10(entry.roundoff), entry._table._rounding.logs[-1] + math.log10(count))
        return Trial(PartialSums(), entry.value, roundoff, count, precision, count - 1, roundoff)


def verdict(diagnosis: Diagnosis, trial: Trial, bound: float, message: str) -> Result:
    status = "converged" if diagnosis.converges else "antilimit"
    with mpmath.workprec(53):
        error = mpmath.mpf(10) ** bound
    return Result(trial.value, error, status, trial.method, trial.terms_used, message, trial.precision)  # type: ignore[arg-type]


def declined(trial: Trial, message: str) -> Result:
    return Result(trial.value, mpmath.inf, "unreliable", trial.method, trial.terms_used, message, trial.precision)
