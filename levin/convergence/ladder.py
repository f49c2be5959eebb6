"""The sizes of the terms on a ladder of indices that reaches 10^96."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.arithmetic.logs import Logs, log_running_sum
from levin.series.sources import Source
from levin.series.timing import timed

# Eight rungs to the octave up to a million, then one to the decade, then one to four decades.
_DENSE = sorted({0, *(round(2 ** (j / 8)) for j in range(161))})
_RUNGS = _DENSE + [10**power + 7 * power for power in (*range(7, 24), *range(24, 97, 4))]
# A function that takes longer for one term has a cost that grows with n, so it is not asked for more.
_SLOW_SECONDS = 0.05
# A rung that meets a zero term looks at this many in all, as every other term may be zero.
_RUNG_WIDTH = 4
# Terms that are dear get only every so many rungs.
_SPARSENESS = 4
# Past this index, a sum of powers misses a cubic in log n by less than this, in log10.
_PAST_THE_START, _GENTLE = 3_000, 1e-4
_ROUGHNESS_ORDER = 8


def probe(source: Source, i: int, bits: int) -> Ball | None:
    """Term i, or None if it cannot be had."""
    try:
        return source.probe(i, bits)
    except Exception:  # a user's function may fail in any way so far out
        return None


def _rung(source: Source, i: int) -> tuple[int, Ball] | None:
    """The index and the term that stand for rung i, or None if term i cannot be had."""
    if (term := probe(source, i, 48)) is None:
        return None
    if i > 48 and balls.is_zero(term):
        for shifted in range(i + 1, i + _RUNG_WIDTH):
            if (other := probe(source, shifted, 48)) is not None and not balls.is_zero(other):
                return shifted, other
    return i, term


@dataclass(frozen=True)
class Ladder:
    """`size` holds log10 |a_i| for each i in `index`. `poles` lists the rungs that have no value."""

    LAST_RUNGS: ClassVar = 48  # six octaves
    index: list[int]
    size: Logs
    poles: list[int]

    @classmethod
    def of(cls, source: Source, *, sparse: bool = False) -> "Ladder":
        index, size, missing = list[int](), list[float](), list[int]()
        for i in _DENSE[::_SPARSENESS] if sparse else _RUNGS:
            allowed = _SLOW_SECONDS if source.formula is None and i > 1000 else math.inf
            rung, is_slow = timed(lambda j: _rung(source, j), i, allowed, step=_RUNG_WIDTH)
            if rung is None:
                missing.append(i)
                if index and sum(j > index[-1] for j in missing) > 2:
                    break
                continue
            shifted, term = rung
            index.append(shifted)
            size.append(balls.log10(term))
            if is_slow:
                break
        return cls(index, np.array(size), [i for i in missing if index and i < index[-1]])

    @property
    def reach(self) -> int:
        return self.index[-1] if self.index else 0

    @property
    def position(self) -> Logs:
        return np.asarray(np.log10(np.array(self.index, float) + 1))

    @property
    def envelope(self) -> Logs:
        """The largest size from two rungs back onwards, so that a rung at a zero of an oscillation hides nothing."""
        later = np.maximum.accumulate(self.size[::-1])[::-1]
        return np.concatenate([later[:1], later[:1], later[:-2]])

    def ends_as_power(self) -> bool:
        """Whether the last rungs lie on a gentle curve, as with powers and logarithms, and not with 0.99999^n."""
        far = np.array(self.index) > _PAST_THE_START
        x, sizes = self.position[far], self.size[far]
        if len(x) < self.LAST_RUNGS // 4:
            return True
        if not np.isfinite(sizes).all():
            return False
        basis = np.column_stack([np.vander(x - x.mean(), 4), 10 ** (x[0] - x)])
        return bool(abs(basis @ np.linalg.lstsq(basis, sizes)[0] - sizes).max() < _GENTLE)

    def last_exponent(self) -> float:
        """The p of the n^−p that bounds the last three octaves' terms after those before. Zeros give infinity."""
        x, sizes = self.position[-self.LAST_RUNGS :], np.maximum(self.size[-self.LAST_RUNGS :], -1e100)
        before, last = (half.max() for half in np.array_split(sizes, 2))
        return math.inf if last == -1e100 else float((before - last) / (x[len(x) // 2] - x[0]))

    def is_zero_at(self, i: int) -> bool:
        return i in self.index and self.size[self.index.index(i)] == -math.inf

    def bears_out(self, count: int, exponent: float | None, converges: bool) -> bool:
        """Whether the rungs past `count` fall as the first terms promise: with no late peak and no tail like 1/n."""
        x, size = self.position, self.size
        late = np.isfinite(size) & (x > math.log10(count))
        if not converges or late.sum() < 16:
            return True
        # The largest of each four, as a rung may lie at a zero of a wave.
        tops = np.lib.stride_tricks.sliding_window_view(np.maximum(size[late], -1e100), 4).max(1)
        slope = np.polyfit(x[late][-12:], tops[-12:], 1)[0]
        early = size[(x <= math.log10(count)) & (x > math.log10(count / 4))].max()
        slower = exponent is not None and exponent > 1 and slope > -1.05 and -slope < exponent - 0.1
        return bool(size[late].max() <= early and slope < 0 and not slower)

    def tails(self) -> Logs:
        """log10 of a generous estimate of Σ|a| from each rung to the last."""
        parts = self.envelope + np.log10(np.diff(np.array([*self.index, 10 * self.reach], float))) + 0.5
        return log_running_sum(parts[::-1])[::-1]

    def last_roughness(self, exponent: float) -> int:
        """The last index at which log|a| bends more sharply than a power of n or an exponential does."""
        dense = [j for j, i in enumerate(self.index) if 24 <= i <= _DENSE[-1] + 3]
        x, y = np.array([self.index[j] for j in dense], float), self.size[dense] * math.log(10)
        if len(x) <= _ROUGHNESS_ORDER:
            return 0
        noise = abs(y[_ROUGHNESS_ORDER:]) * 1e-8
        with np.errstate(all="ignore"):
            for order in range(1, _ROUGHNESS_ORDER + 1):
                y = np.diff(y) / (x[order:] - x[:-order])
            middle = x[_ROUGHNESS_ORDER // 2 : -_ROUGHNESS_ORDER // 2]
            rough = ~(abs(y) * middle**_ROUGHNESS_ORDER < 10 + abs(exponent) + noise)
        return int(middle[rough][-1]) if rough.any() else 0

    def last_knee(self, exponent: float) -> int:
        """The last index up to which the terms fall clearly more slowly than n^−exponent, as they do before a peak."""
        dense = sum(i <= _DENSE[-1] for i in self.index)
        if dense < 64:
            return 0
        x = self.position[:dense]
        # The top of the last three octaves, which an oscillation hardly lowers.
        tops = np.lib.stride_tricks.sliding_window_view(np.fmax(self.size[:dense], -1e300) + exponent * x, 24).max(1)
        knees = np.flatnonzero((tops[16:] - tops[:-16]) / (x[39:] - x[23:-16]) > 0.75)
        return self.index[knees[-1] + 31] if knees.size else 0
