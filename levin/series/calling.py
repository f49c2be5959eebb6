"""A user's Python function: the kind of argument that it takes, and how many of its digits are right."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import mpmath
import numpy as np
from flint import arb, fmpq
from propcache.api import cached_property

from levin.arithmetic import Array, balls, clock
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs
from levin.errors import MAX_TERMS, InputError, Undefined, excerpt
from levin.series import noise
from levin.series.sources import CLEAR_OF_NOISE, FLOATS_AT_ONCE, Source, index_at

# What a function raises when it cannot work with the type of its argument.
_WRONG_KIND = (TypeError, AttributeError, LookupError, ValueError)
# Probes end here unless a function computes with mpmath. Further out, floats cannot tell the points of `noise` apart.
_FARTHEST = 2**40 + 64
# A function of whole numbers may count up to its n, or fill an array of that size. So its probes end here.
_FARTHEST_COUNTED = 2**15 + 8
# So many terms in floats are had of such a function, and of one that computes with mpmath.
_COUNTED_FLOATS, _MPMATH_FLOATS = 2**12, 2**13
# Terms cancel by a few times the bits of n. Only an integral goes further out than this, where few terms still matter.
_MOST_SIZE_BITS = 4096
# numpy's integers wrap round in silence. An int and a float that give answers further apart than this show it.
_WRAPPED = 1e-6
_FLOAT_DIGITS = 15
# scipy's functions can be off in their last three digits of 15, in a way that shows as no noise.
_TRUSTED_OF_NUMPY = 0.8
# Past this term, a difference such as 1/n − ln(1 + 1/n) may have sunk into the noise of its parts.
_SURELY_CLEAR = 1000


class Overflow(Undefined):
    """A function's floats have left their range."""


class UserFunction:
    """It gets an mpmath number if it can work with one, and else an int or a float."""

    def __init__(self, function: Callable[..., Any], name: str, letter: str = "n") -> None:
        if not callable(function):
            raise InputError(f"{name} must be a formula or a function of {letter}, not {excerpt(repr(function))}.")
        self.function, self.letter = function, letter

    def answer(self, bits: int, *point: int | Ball) -> Any:
        """What the function returns, at an mpmath precision that has bits to spare."""
        clock.check()
        working = bits + balls.GUARD_BITS + 3 * min(_MOST_SIZE_BITS, max(balls.size_in_bits(x) for x in point))
        with balls.precision(bits), balls.mpmath_precision(working), np.errstate(all="ignore"):
            try:
                answer = self._with_any_kind(point, working)
            except (ArithmeticError, ValueError) as error:
                kind = Overflow if isinstance(error, OverflowError) else Undefined
                cause = str(error) or type(error).__name__
                raise kind(f"The function fails at {self._where(point)} ({cause}).") from error
            except Exception as error:
                error.add_note(f"The function fails at {self._where(point)}.")
                raise
        return answer.reshape(())[()] if isinstance(answer, np.ndarray) and answer.size == 1 else answer

    def value(self, bits: int, *point: int | Ball) -> Ball:
        answer = self.answer(bits, *point)
        try:
            with balls.precision(bits + balls.GUARD_BITS):
                value = balls.from_number(int(answer) if isinstance(answer, np.bool_) else answer)
        except InputError as error:
            raise InputError(f"The function's answer at {self._where(point)} is of no use: {error}") from None
        if type(value) is not fmpq and not value.is_finite():
            raise Undefined(f"The function has no finite value at {self._where(point)}.")
        return value

    def in_a_float(self, x: float) -> complex:
        """Its value at mpmath's present precision, or NaN. A bare call is ten times as quick as `answer`."""
        if type(x) is float:
            try:
                return complex(self.function(x))
            except Exception:  # it may need another kind of number
                x = int(x) if x.is_integer() else arb(x)
        try:
            return complex(self.answer(53, x))
        except Exception:  # it may fail in any way so far out
            return math.nan

    def _with_any_kind(self, point: Sequence[int | Ball], bits: int) -> Any:
        precise = [mpmath.mpf(x) if isinstance(x, int) else balls.to_mpmath(x, 4 * bits) for x in point]
        errors: list[Exception] = []
        try:
            answer = self.function(*precise)
            # SymPy is exact on ints, and some of its functions take nothing else.
            return self.function(*point) if balls.is_symbolic(answer) and isinstance(point[0], int) else answer
        except _WRONG_KIND as error:
            errors.append(error)
        if all(isinstance(x, int) for x in point):
            try:
                return self._unwrapped(self.function(*point), point)
            except (*_WRONG_KIND, OverflowError) as error:
                errors.append(error)
        try:
            return self.function(*map(float, precise))
        except _WRONG_KIND as error:
            errors.append(error)
        # Of the kinds that it takes, the plainest tells best what is wrong.
        raise next((error for error in reversed(errors) if not isinstance(error, TypeError)), errors[1])

    def _unwrapped(self, answer: Any, point: Sequence[int]) -> Any:
        if isinstance(answer, np.number):
            with suppress(*_WRONG_KIND, ArithmeticError):
                other = self.function(*map(float, point))
                if np.isfinite(other) and not abs(other - answer) <= _WRAPPED * abs(other):
                    return other
        return answer

    def _where(self, point: Sequence[int | Ball]) -> str:
        return f"{self.letter} = " + ", ".join(str(x) if isinstance(x, int) else f"{float(x):.6g}" for x in point)

    def takes_mpmath(self, n: int) -> bool:
        try:
            with balls.mpmath_precision(53):
                self.function(mpmath.mpf(n))
        except Exception as error:
            return not isinstance(error, _WRONG_KIND)
        return True

    def digits(self, points: Sequence[int | Ball]) -> int | None:
        """The digits of its floats, whether it returns them or only uses them on the way. None if it has none."""
        answers = []
        for point in points:
            with suppress(Undefined):  # the term itself will tell
                answers.append((point, self.answer(53, point)))
        floats = [
            np.finfo(np.result_type(x)).precision for _, x in answers if isinstance(x, float | complex | np.inexact)
        ]
        if floats:
            return int(min(floats))
        is_precise = any(balls.is_mpmath(x) for _, x in answers)
        has_floats = is_precise and (
            self.uses_numpy(points[-1]) or noise.has_floats(self.value, [at for at, _ in answers])
        )
        return _FLOAT_DIGITS if has_floats else None

    def uses_numpy(self, point: int | Ball) -> bool:
        """An mpmath number as its argument can hide that, as in n·special.jv(int(n), 1)."""
        with suppress(Exception), np.errstate(all="ignore"):  # it may take no float
            return isinstance(self.function(float(point)), np.inexact)
        return False

    def noise(self, point: int | Ball, differences: int = 4) -> float:
        return noise.scatter_near(self.value, point, differences)


class FunctionSource(Source):
    """With `sign` −1, the function is taken at −n."""

    # How many terms are tried to see whether the function computes in floats.
    _SAMPLE = 8
    calls_function = True

    def __init__(self, function: UserFunction, start: int, sign: int = 1) -> None:
        self.function, self.start, self.sign = function, start, sign
        self._in_floats: dict[int, Ball] = {}
        self._noise: dict[int, float] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return FunctionSource, (self.function, self.start, self.sign)

    def _n(self, i: int) -> int:
        return self.sign * (self.start + i)

    @property
    def reaches_far(self) -> bool:
        return True

    def term(self, i: int, bits: int) -> Ball:
        if self.digits is None:
            return self.function.value(bits, self._n(i))
        if i not in self._in_floats:  # more bits would not change it
            self._in_floats[i] = self.function.value(noise.BITS, self._n(i))
        return self._in_floats[i]

    def probe(self, i: int, bits: int) -> Ball | None:
        if i >= self._reach:
            return None
        if self.digits is None or i <= _SURELY_CLEAR:
            return self.term(i, bits)
        is_clear = not balls.log10(term := self.term(i, bits)) < self.function.noise(self._n(i), 1) + CLEAR_OF_NOISE
        return term if is_clear else None

    @cached_property
    def float_count(self) -> int:
        if self._counts:
            # Terms that have underflowed would only get more expensive.
            return next((i for i in (2**8, 2**10) if self._has_underflowed(i)), _COUNTED_FLOATS)
        with suppress(Exception):
            if not balls.is_mpmath(self.function.function(float(self._n(self._SAMPLE)))):
                return FLOATS_AT_ONCE
        return _MPMATH_FLOATS

    def _has_underflowed(self, i: int) -> bool:
        return not (abs(self.in_floats(range(i, i + self._SAMPLE))) > balls.FLOATS[0]).any()

    def in_floats(self, indices: range) -> Array:
        kind, term = int if self._counts else float, self.function.in_a_float
        with balls.mpmath_precision(53), np.errstate(all="ignore"):
            return np.array([term(kind(self._n(i))) for i in clock.paced(indices)])

    def between(self, x: Ball, bits: int) -> Ball:
        if self._counts:
            raise Undefined("The function works with whole numbers.")
        try:
            return self.function.value(bits, index_at(x, self.start, self.sign))
        except Exception as error:  # it may fail in any way between the integers
            raise Undefined(f"The function has no value between the whole numbers ({error})") from error

    @cached_property
    def _counts(self) -> bool:
        """Whether it works with whole numbers. A zero of an oscillation looks like a jump, so two n have to show it."""
        return all(noise.jumps_at(self.function.value, self._n(self._SAMPLE + i)) for i in (0, 3))

    @cached_property
    def _reach(self) -> float:
        if self._counts:
            return min(self.count or math.inf, _FARTHEST_COUNTED)
        if self.digits is None and self.function.takes_mpmath(self._n(self._SAMPLE)):
            return math.inf
        return self.count or _FARTHEST

    @cached_property
    def digits(self) -> int | None:
        return self.function.digits([self._n(i) for i in range(self._SAMPLE)])

    @cached_property
    def trusted_digits(self) -> float:
        if self.digits is None:
            return math.inf
        with suppress(Undefined):
            if isinstance(self.function.answer(53, self._n(1)), np.generic) or self.function.uses_numpy(self._n(1)):
                return round(_TRUSTED_OF_NUMPY * self.digits)
        return self.digits - 1

    @cached_property
    def count(self) -> int | None:
        """Floats that overflow far out end the terms."""
        if self.digits is None:
            return None
        good, bad = 0, self._SAMPLE
        while not self._overflows(bad):
            if bad >= (_COUNTED_FLOATS if self._counts else MAX_TERMS):
                return None
            good, bad = bad, 2 * bad
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (good, middle) if self._overflows(middle) else (middle, bad)
        # A denominator that overflows first makes zeros of the terms just before.
        with suppress(InputError):
            while bad > 1 and balls.is_zero(self.term(bad - 1, 53)):
                bad -= 1
        return bad if good else None

    def _overflows(self, i: int) -> bool:
        """Whether a term and the next have no finite value. One alone is a pole."""
        try:
            return not any(mpmath.isfinite(self.function.answer(53, self._n(i + j))) for j in (0, 1))
        except Overflow:
            return True
        except Exception:  # the term itself will tell, if it is needed
            return False

    def term_error(self, i: int) -> float:
        if self.digits is None:
            return -math.inf
        return max(balls.log10(self.term(i, 53)) - self.digits, self.function.noise(self._n(i)))

    def term_errors(self, count: int) -> Logs:
        if self.digits is None or not count:
            return super().term_errors(count)
        rounding: Logs = np.array([balls.log10(self.term(i, 53)) for i in range(count)]) - self.digits
        # Noise changes slowly with n, so a few places to the octave measure it.
        places = sorted({round(2 ** (j / 4)) - 1 for j in range(4 * count.bit_length() + 1)})
        for i in places:
            if i not in self._noise:
                self._noise[i] = self.function.noise(self._n(i)) if i < (self.count or math.inf) else -math.inf
        measured = [i for i in places if math.isfinite(self._noise[i]) and i]
        if not measured:
            return rounding
        noise = np.interp(np.arange(count), measured, [self._noise[i] for i in measured], right=-np.inf)
        return np.asarray(np.maximum(rounding, noise))
