"""One method tried on a series, and the budget that all trials share."""

import math
import time
from dataclasses import dataclass, replace

import mpmath

from levin.arithmetic import Multiprecision, Number, balls, log10
from levin.arithmetic.logs import log_sum
from levin.automatic.result import Result, Status
from levin.convergence.behaviour import Behaviour
from levin.errors import InputError
from levin.methods.base import Method
from levin.methods.linear import PartialSums
from levin.schemes.rows import Rows, Terms
from levin.series.condensation import condensed
from levin.series.definition import Definition
from levin.table.tableau import Tableau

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
    roundoff: float = -math.inf

    def distance(self, other: "Trial") -> float:
        with balls.precision(balls.bits_for(max(self.precision, other.precision))):
            return balls.log10(balls.from_number(self.value) - balls.from_number(other.value))


def total(*logs: float) -> float:
    """log10 of the sum of numbers that are given by their log10."""
    result = -math.inf
    for log in logs:
        result = float(log_sum(result, log))
    return result


class Workbench:
    """A series, the digits that are wanted, and the budget."""

    def __init__(self, series: Definition, digits: int, max_terms: int, seconds: float) -> None:
        self.series, self.digits = series, digits
        self.max_terms = series.available(max_terms)
        self.trusted_digits = series.source.trusted_digits
        self.budget_binds = False
        self._deadline = time.monotonic() + seconds
        self._terms: dict[int, Terms] = {}

    def check_time(self) -> None:
        if time.monotonic() > self._deadline:
            self.budget_binds = True
            raise OutOfTime

    def floor(self, trial: Trial) -> float:
        """No bound claims more than the digits that were asked for, or that a function in floats is trusted with."""
        return log10(trial.value) - min(self.digits, self.trusted_digits) - 0.3

    def tableau(self, method: Method, count: int, precision: int) -> Tableau:
        """Like `tabulate`, but it shares the rounded terms and watches the clock."""
        arithmetic, terms = Multiprecision(balls.bits_for(precision)), self._terms.get(precision)
        batch = _TERMS_BETWEEN_CLOCK_READINGS if self.series.source.formula or self.series.source.listed else 1
        for known in range(self.series.at_hand(arithmetic.bits), count, batch):
            self.check_time()
            self.series.compute(min(count, known + batch), arithmetic.bits)
        if terms is None:
            terms = self._terms[precision] = Terms(self.series, arithmetic, 0)
        with arithmetic.active():
            self._terms[precision] = terms = terms.resized(max(count, terms.count))
            part = terms.resized(count)
        return Tableau(method, replace(Rows.of(self.series, arithmetic, count), terms=part))

    def condense(self, count: int, precision: int) -> bool:
        """Compute the condensed terms with an eye on the clock. Return whether they exist."""
        try:
            for known in range(count):
                self.check_time()
                condensed(self.series).compute(known + 1, balls.bits_for(precision))
        except InputError:
            return False
        return True

    def first_terms(self, count: int = 8) -> Trial:
        """A partial sum, as the value of an answer that vouches for nothing."""
        self._deadline = math.inf
        return self.plain_sum(min(count, self.max_terms), 30)

    def plain_sum(self, count: int, precision: int) -> Trial:
        cell = self.tableau(PartialSums(), count, precision).cell(count - 1, 0)
        roundoff = total(log10(cell.roundoff), cell.tableau.rounding.logs[-1] + math.log10(count))
        return Trial(PartialSums(), cell.value, roundoff, count, precision, roundoff)


def verdict(behaviour: Behaviour, trial: Trial, bound: float, message: str) -> Result:
    status: Status = "converged" if behaviour.converges else "antilimit"
    with balls.mpmath_precision(53):
        error = mpmath.mpf(10) ** bound
    return Result(trial.value, error, status, trial.method, trial.terms_used, message, trial.precision)


def declined(trial: Trial, message: str) -> Result:
    return Result(trial.value, mpmath.inf, "unreliable", trial.method, trial.terms_used, message, trial.precision)
