"""Where the terms of a series come from: a formula, a function, a list, or another series."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from flint import fmpq
from propcache.api import cached_property

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs, log_running_sum, log_sum
from levin.errors import InputError, Undefined
from levin.formula import Formula
from levin.series import accuracy
from levin.series.written import Written


class Source(ABC):
    """Term i, counted from 0, has the index n = start + step·i."""

    start: int = 0
    step: int = 1
    listed: bool = False  # whether the terms are data at hand, and not computed
    summed: bool = False  # whether those data are partial sums

    @abstractmethod
    def term(self, i: int, bits: int) -> Ball: ...

    @property
    def count(self) -> int | None:
        """The number of terms of a finite list."""
        return None

    @property
    def reaches_far(self) -> bool:
        """Whether a term far out costs about as much as an early one."""
        return False

    @property
    def digits(self) -> int | None:
        """The accuracy of the data, or None if they are exact."""
        return None

    @property
    def formula(self) -> Formula | None:
        return None

    def term_errors(self, count: int) -> Logs:
        """log10 of the largest error that each term brings with it."""
        return np.full(count, -np.inf)

    def sum_errors(self, count: int) -> Logs:
        return log_running_sum(self.term_errors(count))


class FormulaSource(Source):
    def __init__(self, formula: Formula, start: int) -> None:
        self._formula, self.start = formula, start

    @property
    def formula(self) -> Formula:
        return self._formula

    @property
    def reaches_far(self) -> bool:
        return True

    def term(self, i: int, bits: int) -> Ball:
        try:
            return self._formula.value(bits, n=self.start + i)
        except Undefined as error:
            raise Undefined(f"{error}{self._advice(self.start + i)}") from None

    def _advice(self, pole: int) -> str:
        for n in range(pole + 1, pole + 4):
            try:
                self._formula.value(24, n=n)
            except InputError:
                continue
            return f" Start the series at n = {n} (start={n})."
        return ""


def call_like_nsum(function: Callable[..., Any], bits: int, *indices: int) -> Any:
    """Call a user's function with mpmath numbers, at a working precision that has bits to spare."""
    spare = balls.GUARD_BITS + 3 * max((index.bit_length() for index in indices), default=0)
    with balls.precision(bits), mpmath.workprec(bits + spare):
        try:
            return function(*map(mpmath.mpf, indices))
        except (ArithmeticError, ValueError) as error:
            where = ", ".join(map(str, indices))
            raise Undefined(f"The function fails at n = {where} ({error or type(error).__name__}).") from error


class FunctionSource(Source):
    # How many terms are tried to see whether the function answers in floats.
    _SAMPLE = 8

    def __init__(self, function: Callable[[Any], Any], start: int) -> None:
        self.function, self.start = function, start

    @property
    def reaches_far(self) -> bool:
        return True

    def term(self, i: int, bits: int) -> Ball:
        value = balls.from_number(call_like_nsum(self.function, bits, self.start + i))
        if type(value) is not fmpq and not value.is_finite():
            raise Undefined(f"The function has no finite value at n = {self.start + i}.")
        return value

    @cached_property
    def digits(self) -> int | None:
        answers = [call_like_nsum(self.function, 53, self.start + i) for i in range(self._SAMPLE)]
        floats = [np.finfo(np.result_type(x)).precision for x in answers if isinstance(x, float | complex | np.inexact)]
        return int(min(floats)) if floats else None

    def term_errors(self, count: int) -> Logs:
        if self.digits is None:
            return super().term_errors(count)
        return np.array([balls.log10(self.term(i, 53)) - self.digits for i in range(count)])


class RecurrenceSource(Source):
    """Terms that cost all their predecessors. `compute(count)` returns the first `count` as balls."""

    def __init__(self, compute: Callable[[int], Sequence[Ball]], limit: int) -> None:
        self.compute, self.limit = compute, limit
        self._known: tuple[int, Sequence[Ball]] = (0, ())

    def __reduce__(self) -> tuple[Any, ...]:
        return RecurrenceSource, (self.compute, self.limit)

    @property
    def count(self) -> int:
        return self.limit

    def term(self, i: int, bits: int) -> Ball:
        width, terms = self._known
        while i >= len(terms) or (type(terms[i]) is not fmpq and terms[i].rel_accuracy_bits() < bits):
            if width > 8 * (balls.CANCELLATION_BITS + bits):
                raise InputError(f"Term {i} cannot be computed to the working precision.")
            width = max(bits + balls.GUARD_BITS, width if i >= len(terms) else 2 * width)
            with balls.precision(width):
                terms = self.compute(min(self.limit, max(len(terms), i + i // 4 + 8)))
            self._known = width, terms
        return terms[i]


class ListSource(Source):
    """A list of terms or, with `summed`, of partial sums."""

    listed = True

    def __init__(self, numbers: Sequence[Written], start: int, step: int, summed: bool, digits: float | None) -> None:
        self.numbers, self.start, self.step, self.summed, self.declared = numbers, start, step, summed, digits

    @property
    def count(self) -> int:
        return len(self.numbers)

    @cached_property
    def _accuracy(self) -> accuracy.Accuracy:
        return accuracy.infer(self.numbers, self.declared)

    @property
    def digits(self) -> int | None:
        return self._accuracy.digits

    def term(self, i: int, bits: int) -> Ball:
        if self.summed and i:
            return balls.refine(lambda: self.numbers[i].ball() - self.numbers[i - 1].ball(), bits)
        return balls.refine(self.numbers[i].ball, bits)

    def term_errors(self, count: int) -> Logs:
        errors = self._accuracy.errors[:count]
        return log_sum(errors, np.concatenate([[-np.inf], errors[:-1]])) if self.summed else errors

    def sum_errors(self, count: int) -> Logs:
        return self._accuracy.errors[:count] if self.summed else super().sum_errors(count)


@dataclass
class PowerSource(Source):
    """Another source's terms as the coefficients of a power series at z."""

    coefficients: Source
    z: Formula

    def __post_init__(self) -> None:
        self.start, self.step, self.listed = self.coefficients.start, self.coefficients.step, self.coefficients.listed
        self._power = Formula.parse("z^n", ("z", "n")).given({"z": self.z})

    @property
    def count(self) -> int | None:
        return self.coefficients.count

    @property
    def reaches_far(self) -> bool:
        return self.coefficients.reaches_far

    @property
    def digits(self) -> int | None:
        return self.coefficients.digits

    @property
    def formula(self) -> Formula | None:
        inner = self.coefficients.formula
        return inner and Formula.parse("c*p", ("c", "p")).given({"c": inner, "p": self._power})

    def term(self, i: int, bits: int) -> Ball:
        with balls.precision(bits + balls.GUARD_BITS):
            return self.coefficients.term(i, bits + 2) * self._power.value(bits + 2, n=self.start + self.step * i)

    def term_errors(self, count: int) -> Logs:
        powers = self.start + self.step * np.arange(count)
        size = max(balls.log10(self.z.value(53)), -1e9)
        return np.asarray(self.coefficients.term_errors(count) + size * powers)
