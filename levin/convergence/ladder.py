"""The sizes of the terms on a ladder of indices that reaches 10^96."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb
from propcache.api import cached_property

from levin.arithmetic import balls, clock
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs, log_running_sum
from levin.series.sources import Source
from levin.series.timing import timed

# Eight rungs to the octave up to a million, then one to the octave up to 10^12, then one to sixteen octaves.
DENSE = sorted({0, *(round(2 ** (j / 8)) for j in range(161))})
RUNGS = DENSE + [2**power + power for power in (*range(21, 41), *range(48, 321, 16))]
# Exact terms that can be had this far out are judged there. Others are judged by the first of them.
_FAR_ENOUGH = 10**12
# Three octaves of dense rungs. An oscillation hardly lowers the largest term among so many.
WINDOW = 24
# A size needs few bits.
ROUGH_BITS = 48
# Past the index, a term that takes this long has a cost that grows with n, so no later one is asked for.
_SLOW_SECONDS, _EARLY = 0.05, 1000
# A probe that would take longer than this is given up, so that the trials get their time.
_PROBE_SECONDS = 2.0
# A usual function gives 2,000 terms in a fraction of this time.
_QUICK_SECONDS = 0.25
# A rung that meets a zero term looks at this many in all, as every other term may be zero.
_RUNG_WIDTH = 4
# Zeros that follow a term below this, as a log10, have underflowed or cancelled. They are no end of the series.
_UNDERFLOW = -300
# Past this log10, a formula's terms are exponential, and one rung to the octave shows what more would.
_VAST = 400
# Stands for the log10 of zero where differences are taken.
_NOTHING = -1e100
# A tail is taken to be this much more than the rungs show, as a log10.
_TAIL_MARGIN = 0.5


def probe(source: Source, i: int, bits: int = ROUGH_BITS) -> Ball | None:
    """Term i, or None if it cannot be had."""
    try:
        with clock.Allowance(_PROBE_SECONDS):
            return source.probe(i, bits)
    except clock.OutOfTime:
        clock.check()
        return None
    except Exception:  # a user's function may fail in any way so far out
        return None


def quick_terms(source: Source, indices: Iterable[int]) -> list[Ball]:
    """The terms at the first of many indices, as far as they come in a time that nobody minds."""
    terms: list[Ball] = []
    with suppress(clock.OutOfTime), clock.Allowance(_QUICK_SECONDS):
        terms.extend(source.term(i, ROUGH_BITS) for i in indices)
    clock.check()
    return terms


def size_at(source: Source, i: int) -> float:
    """log10 |a_i|, or NaN if it cannot be had."""
    return math.nan if (term := probe(source, i)) is None else balls.log10(term)


class Rung(NamedTuple):
    """`size` is log10 |a_i|. `sign` is 0 for a term that is zero or complex."""

    i: int
    size: float
    sign: int

    @classmethod
    def of(cls, i: int, term: Ball) -> "Rung":
        size = balls.log10(term)
        return cls(i, size, 0 if type(term) is acb or size == -math.inf else 1 if term > 0 else -1)


def _rung(source: Source, i: int) -> Rung | None:
    if (term := probe(source, i)) is None:
        return None
    if (rung := Rung.of(i, term)).size == -math.inf and i > WINDOW:
        others = ((j, probe(source, j)) for j in range(i + 1, i + _RUNG_WIDTH))
        return next((Rung.of(j, other) for j, other in others if other is not None and other != 0), rung)
    return rung


@dataclass(frozen=True)
class Ladder:
    """`poles` lists the indices between the rungs that have no value. With `is_cut`, the later ones have none."""

    rungs: Sequence[Rung]
    poles: Sequence[int] = ()
    is_cut: bool = False

    @classmethod
    def of(cls, source: Source, indices: Iterable[int], *, thinned: bool = False) -> "Ladder":
        """Climb until the terms cannot be had, become slow, or sink into nothing. See `_VAST` for `thinned`."""
        rungs, missing, is_formula = list[Rung](), list[int](), thinned and not source.calls_function
        rung_at = partial(_rung, source)
        for i in indices:
            if rungs and i < 2 * rungs[-1].i and _VAST < abs(rungs[-1].size) < math.inf and is_formula:
                continue
            rung, is_slow = timed(rung_at, i, _SLOW_SECONDS, _RUNG_WIDTH) if i > _EARLY else (rung_at(i), False)
            if rung is None:
                missing.append(i)
                if rungs and sum(j > rungs[-1].i for j in missing) > 2:
                    break
                continue
            if rung.size == -math.inf and rungs and -math.inf < rungs[-1].size < _UNDERFLOW:
                break
            rungs.append(rung)
            if is_slow:
                break
        poles = [i for i in missing if rungs and i < rungs[-1].i]
        return cls(rungs, poles, len(poles) < len(missing))

    def with_rungs(self, source: Source, indices: Iterable[int]) -> "Ladder":
        added = Ladder.of(source, sorted(indices))
        return Ladder(sorted({*self.rungs, *added.rungs}), [*self.poles, *added.poles], self.is_cut)

    @cached_property
    def index(self) -> list[int]:
        return [rung.i for rung in self.rungs]

    @cached_property
    def size(self) -> Logs:
        return np.array([rung.size for rung in self.rungs])

    @cached_property
    def position(self) -> Logs:
        return np.asarray(np.log10(np.array(self.index, float) + 1))

    @property
    def reach(self) -> int:
        return self.index[-1] if self.rungs else 0

    @property
    def reaches_far(self) -> bool:
        return self.reach >= _FAR_ENOUGH

    @property
    def sees_the_end(self) -> bool:
        """Whether the terms can be had far out, or for as long as they matter."""
        return self.reaches_far or self.tails[-1] < self.tails[0] - 2 * ROUGH_BITS * balls.LOG10_2

    @cached_property
    def envelope(self) -> Logs:
        """The largest size from each rung on, so that a rung at a zero of an oscillation hides nothing."""
        return np.maximum.accumulate(np.maximum(self.size, _NOTHING)[::-1])[::-1]

    def exponents(self, width: int = WINDOW) -> Logs:
        """The p of the n^−p that the envelope falls like, from each rung to that `width` further on."""
        width = min(width, len(self.rungs) - 1)
        with np.errstate(all="ignore"):
            falls = self.envelope[:-width] - self.envelope[width:]
            exponents = falls / (self.position[width:] - self.position[:-width])
        return np.where(self.envelope[width:] == _NOTHING, np.inf, exponents)

    def sign_from(self, i: int) -> int:
        """The sign that all rungs from index i on have, or 0."""
        signs = {rung.sign for rung in self.rungs if rung.i >= i and rung.size > -math.inf}
        return signs.pop() if len(signs) == 1 else 0

    @cached_property
    def tails(self) -> Logs:
        """log10 of a generous estimate of Σ|a| from each rung on. Between two rungs it takes the larger n·|a|."""
        x, envelope = self.position, np.where(self.envelope == _NOTHING, -np.inf, self.envelope)
        # A rung may lie near a zero of a wave, so it stands no lower than the one before, if that is near.
        before = np.where(np.diff(x) < _TAIL_MARGIN, envelope[:-1], envelope[1:])
        mass = np.concatenate([envelope[:1], before]) + x
        with np.errstate(divide="ignore"):
            between = np.maximum(mass[:-1], mass[1:]) + np.log10(np.diff(x) * math.log(10))
        return log_running_sum(np.append(between, mass[-1] + 1)[::-1])[::-1] + _TAIL_MARGIN

    def tail_from(self, i: int) -> float:
        return float(self.tails[max(0, sum(index <= i for index in self.index) - 1)])
