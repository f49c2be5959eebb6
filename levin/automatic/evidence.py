"""The first step: what the terms show, before any method is tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import acb
from propcache.api import cached_property

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.convergence.behaviour import Behaviour, Convergence, behaviour_of, is_dear
from levin.convergence.changes import (
    FIRST_ROWS,
    Change,
    Shape,
    is_still_slowing,
    knee,
    peaks,
    rough_rungs,
    slower_part,
    spikes,
)
from levin.convergence.ladder import ROUGH_BITS, WINDOW, Ladder
from levin.convergence.structure import changes_in, falling_summands
from levin.errors import MAX_TERMS
from levin.series.calling import FunctionSource
from levin.series.definition import Definition
from levin.series.sources import FormulaSource

# Rows must cover this many times 1/|1 − ρ|. Within less, a slow wave or decay looks like a power series in n.
SPANS = 3
# The precision of a trial rises to make up for about so many lost digits.
_MOST_LOST = 500


@dataclass(frozen=True)
class Evidence:
    """`ladder` holds the probes, with one more at each sharp change. A list has none."""

    series: Definition
    behaviour: Behaviour
    ladder: Ladder | None = None
    located: Sequence[Change] = ()  # the peaks, and what a formula's structure shows

    @classmethod
    def of(cls, series: Definition) -> "Evidence":
        source, behaviour = series.source, behaviour_of(series)
        if (ladder := behaviour.ladder) is None:
            return cls(series, behaviour)
        found = {change for part in source.formula_sources for change in changes_in(part)}
        found.update(peaks(source, ladder))
        if isinstance(source, FunctionSource) and len(behaviour.parts) == 1 and not series.derived(is_dear):
            found.update(spikes(source, ladder.reach))
        places = {i for change in found for i in (change.begins, change.at, change.ends)}
        ladder = ladder.with_rungs(source, {i for i in places if i < ladder.reach})
        if ladder.poles and source.reaches_far:
            source.term(min(ladder.poles), ROUGH_BITS)  # a pole is the user's to hear of
        return cls(series, behaviour, ladder, sorted(found))

    @cached_property
    def changes(self) -> list[Change]:
        """Those that could mislead a method on these terms."""
        behaviour, found = self.behaviour, list(self.located)
        if behaviour.ladder and len(behaviour.parts) == 1:
            found += rough_rungs(behaviour.ladder)
            found += slower_part(behaviour.ladder) if self.series.digits is not None else ()
        if behaviour.parts and not behaviour.has_smooth_part:
            return sorted(change for change in found if change.shape > Shape.BEND)
        found += knee(behaviour.ladder, has_waves=not behaviour.is_smooth) if behaviour.ladder else ()
        return sorted(found)

    def _hidden(self, *, sees_gentle: bool) -> list[Change]:
        return [change for change in self.changes if change.shape is Shape.SHARP or not sees_gentle]

    @property
    def landmarks(self) -> list[Change]:
        """The changes whose place is known, with only the first of any that overlap. That of a knee is rough."""
        placed = [change for change in self.changes if change.shape is Shape.SHARP or change in self.located]
        return [*placed[:1], *(change for before, change in pairwise(placed) if before.ends < change.begins)]

    def unseen(self, first: int, *, sees_gentle: bool) -> tuple[float, Change | None]:
        """log10 of the terms from the first change that rows from `first` on would miss, with that change."""
        if self.ladder is None:
            return self._past_the_list(), None
        missed = [change for change in self._hidden(sees_gentle=sees_gentle) if change.ends > first]
        if not missed:
            return -math.inf, None
        named = max(missed, key=lambda change: (change in self.located, -change.at))
        return self.ladder.tail_from(min(change.begins for change in missed)), named

    def drowned(self, first: int) -> float:
        """log10 of what falling summands add from `first` on. Beneath growing terms, Levin's model loses it."""
        return max((ladder.tail_from(first) for ladder in self._drowned_summands), default=-math.inf)

    @cached_property
    def _drowned_summands(self) -> list[Ladder]:
        source = self.series.source
        return falling_summands(source) if self.grows_fast and isinstance(source, FormulaSource) else []

    def _past_the_list(self) -> float:
        """A list that ends long before its ratio acts looks like n^−p. This is ten times what the ratio cuts off."""
        exponent = self.behaviour.smooth_exponent
        if exponent is None or 2 * self.spans_seen > 1:
            return -math.inf
        return self.sizes[-1][1] + math.log10(10 * len(self.terms)) + (exponent - 1) * math.log10(self.spans_seen)

    def start(self, most: int, digits: float, *, sees_gentle: bool) -> int:
        """The first row: after the first terms that break the pattern, and each change in reach that matters."""
        ends = [
            change.ends
            for change in self._hidden(sees_gentle=sees_gentle)
            if change.ends < min(most, self.latest_start)
            and self.ladder is not None
            and self.ladder.tail_from(change.begins) > self.largest - digits
        ]
        zeros = [i + 1 for i, term in enumerate(self.terms[:WINDOW]) if term == 0 and len(self.behaviour.parts) == 1]
        leading = next((i for i, size in self.sizes if size > -math.inf), 0)
        return max([*ends, *zeros, leading, self.series.source.odd_terms])

    @cached_property
    def latest_start(self) -> int:
        """Rows need as many terms after their start as before it. On growing terms, they lose all that those grew."""
        vast = (i for i, size in self.sizes if self.grows_fast and size > self.largest + _MOST_LOST)
        return min(next(vast, MAX_TERMS), MAX_TERMS // 2)

    @property
    def most_terms(self) -> int:
        """As many as can be had. A formula's terms end where one of its special functions has its limit."""
        if self.ladder and self.ladder.is_cut and not self.series.source.calls_function:
            return self.series.available(min(MAX_TERMS, self.ladder.reach + 1))
        return self.series.available(MAX_TERMS)

    @cached_property
    def terms(self) -> list[Ball]:
        """All of a list, or else the first."""
        return self.series.terms(self.series.available(MAX_TERMS if self.is_list else WINDOW), ROUGH_BITS)

    @cached_property
    def sizes(self) -> list[tuple[int, float]]:
        """Each position that was looked at, with log10 of its term."""
        if self.ladder:
            return [(rung.i, rung.size) for rung in self.ladder.rungs]
        return list(enumerate(map(balls.log10, self.terms)))

    @cached_property
    def largest(self) -> float:
        """log10 of the largest term. Of a divergent series, only the first terms say how large its value is."""
        sizes = [size for i, size in self.sizes if self.behaviour.converges or i < FIRST_ROWS]
        return max(sizes, default=-math.inf)

    @cached_property
    def hides_slow_part(self) -> bool:
        """Whether the probes show a slower part of smooth terms, which the methods lose in the noise of floats."""
        ladder = self.behaviour.ladder
        if ladder is None or self.series.digits is None or not self.behaviour.is_smooth:
            return False
        return is_still_slowing(ladder) or any(slower_part(ladder))

    @property
    def is_list(self) -> bool:
        return self.series.source.listed

    @property
    def is_dear(self) -> bool:
        return self.series.derived(is_dear)

    @property
    def is_exact_and_endless(self) -> bool:
        """Whether any number of terms can be had, to any precision."""
        return self.ladder is not None and self.series.digits is None and not self.is_dear

    @property
    def grows_fast(self) -> bool:
        return self.behaviour.kind is Convergence.DIVERGENT and self.behaviour.exponent is None

    @property
    def span(self) -> float:
        """How many terms the slowest wave or decay takes to show itself. Fast growth shows at once."""
        ratios = () if self.grows_fast else self.behaviour.parts
        return max((SPANS / abs(1 - ratio) for ratio in ratios if ratio != 1), default=0.0)

    @cached_property
    def spans_seen(self) -> float:
        """How often a list holds its own decay, or turns where it has no single ratio."""
        if self.behaviour.parts:
            return SPANS * len(self.terms) / self.span if self.span else math.inf
        with balls.precision(ROUGH_BITS):
            rises = [after.real > before.real for before, after in pairwise(map(balls.inexact, self.terms))]
        return float(np.count_nonzero(np.diff(rises)))

    @cached_property
    def bracket(self) -> tuple[Ball | None, Ball | None]:
        """What the terms prove of a convergent sum: the least and the most that it can be.

        Terms that keep their sign put it beyond the last partial sum. Terms that alternate and shrink put it between
        the last two.
        """
        last, ratios = self.terms[len(self.terms) // 2 :], self.behaviour.parts
        is_real = not any(type(term) is acb for term in self.terms)
        if not (self.behaviour.converges and len(ratios) == 1 and is_real and all(term != 0 for term in last)):
            return None, None
        with balls.precision(2 * ROUGH_BITS):
            total = sum(map(balls.inexact, self.terms))
            signs = {1 if term > 0 else -1 for term in last}
            signs |= {self.ladder.sign_from(len(self.terms))} if self.ladder else set()
            if self.behaviour.is_smooth and signs in ({1}, {-1}):
                return (total, None) if signs == {1} else (None, total)
            shrink = all(-1 < after / before < 0 for before, after in pairwise(last)) and ratios[0].real < 0
            if shrink and not ratios[0].imag and not self.changes and self.largest == max(map(balls.log10, self.terms)):
                return (total - last[-1], total) if last[-1] > 0 else (total, total - last[-1])
        return None, None

    @cached_property
    def bracket_error(self) -> float:
        """log10 of how far the errors of the terms can move the bracket."""
        count = len(self.terms)
        rounding = self.largest + math.log10(count) - ROUGH_BITS * balls.LOG10_2
        return max(rounding, float(self.series.source.sum_errors(count)[-1]))
