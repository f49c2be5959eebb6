"""The first two steps: the class of the tail, and where its asymptotics begin."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from propcache.api import cached_property

from levin.arithmetic import balls
from levin.convergence.behaviour import Behaviour, Convergence, behaviour_of
from levin.convergence.changes import (
    FIRST_TERMS,
    SPANS,
    Change,
    Shape,
    crossover,
    peak,
    slow_oscillation,
    unsettled_phase,
)
from levin.convergence.laws import limiting_ratios, log_smooth_size
from levin.convergence.samples import GRID, Samples, log_size
from levin.convergence.spectrum import STEEPEST
from levin.convergence.structure import changes_in, summands
from levin.errors import MAX_TERMS
from levin.series.definition import Definition
from levin.series.sources import FIRST_BITS, FormulaSource, Source

# A method needs as many terms after its start as before it.
LATEST_START = MAX_TERMS // 2


@dataclass(frozen=True)
class Evidence:
    """`changes` are those that could mislead a method. `samples` has more at each of them. A list has none."""

    series: Definition
    behaviour: Behaviour
    samples: Samples | None = None
    changes: Sequence[Change] = ()

    @classmethod
    def of(cls, series: Definition) -> "Evidence":
        source, behaviour = series.source, behaviour_of(series, retry=True)
        plain = cls(series, behaviour, samples := behaviour.samples)
        if samples is None:
            return plain
        found = [change for part in source.formula_sources for change in changes_in(part)]
        found += peak(source, samples, Shape.BEND)
        is_algebraic = abs(samples.log_sizes[-1]) < STEEPEST * samples.log_index[-1]
        if behaviour.has_smooth_component and is_algebraic and samples.reaches_far:
            size = partial(log_size if behaviour.is_smooth else log_smooth_size, source)
            found += slow_oscillation(size, samples.reach)
        # A faint summand would not show in the ratios of the whole.
        parts = [(part, limiting_ratios(part) or ()) for part in plain.summands]
        for part, ratios in () if plain.grows_fast else parts or [(source, behaviour.components)]:
            found += unsettled_phase(part, ratios, samples)
        if not behaviour.has_pattern or (behaviour.components and not behaviour.has_smooth_component):
            return plain.with_changes([change for change in found if change.shape > Shape.BEND])
        return plain.with_changes([*found, *crossover(samples, is_noisy=behaviour.is_smooth and bool(series.digits))])

    def with_changes(self, changes: Sequence[Change]) -> "Evidence":
        places = {i for change in changes for i in (change.begins, change.at, change.ends)}
        samples = self.samples and self.samples.with_more(self.series.source, places)
        return replace(self, samples=samples, changes=sorted({*self.changes, *changes}))

    def missed(self, first: int, *, follows_terms: bool) -> list[Change]:
        """By a method that starts at `first`. One that follows the terms all the way out sees gentle changes itself."""
        least = Shape.SHARP if follows_terms else Shape.BEND
        return [change for change in self.changes if change.ends > first and change.shape >= least]

    def start(self, most: int, digits: float, *, follows_terms: bool) -> int:
        """The first partial sum to use: after the irregular leading terms, and each change in reach that matters."""
        ends = [
            change.ends
            for change in self.missed(0, follows_terms=follows_terms)
            if change.ends < min(most, LATEST_START) and self.log_tail(change.begins) > self.log_largest - digits
        ]
        leading = next((i for i, size in self.log_sizes.items() if size > -math.inf), 0)
        return max(leading, self.series.source.irregular_leading_terms, *ends)

    def log_unseen(self, first: int, *, follows_terms: bool) -> float:
        """What the terms can add past the changes that a method misses."""
        tails = [self.log_tail(change.begins) for change in self.missed(first, follows_terms=follows_terms)]
        return max([*tails, -math.inf if self.samples else self._log_past_the_list()])

    def _log_past_the_list(self) -> float:
        """A list that ends long before its ratio acts looks like n^−p. This is ten times what the ratio cuts off."""
        exponent, count = self.behaviour.smooth_exponent, len(self.log_sizes)
        if exponent is None or 2 * SPANS * count > self.span:
            return -math.inf
        log_tail = self.log_sizes[count - 1] + math.log10(10 * count)
        return log_tail + (exponent - 1) * math.log10(SPANS * count / self.span)

    def log_subdominant(self, first: int) -> float:
        """If the terms are a growing component plus a decaying one, a method for one component sees only the first.

        This is the part of the second that has not been summed before `first`. If it falls slowly it oscillates, and
        leaves less than `first` of its terms.
        """
        rests = [-math.inf]
        for part in self._summands_of_growth:
            if part.found and (exponent := part.exponents()[-1]) > 0:
                size = part.log_envelope[bisect(part.index, first) - 1]
                rests.append(part.log_tail(first) if exponent > 1 else size + math.log10(first))
        return max(rests)

    @cached_property
    def _summands_of_growth(self) -> list[Samples]:
        return [Samples.of(part, GRID) for part in self.summands if self.grows_fast]

    def log_tail(self, first: int) -> float:
        """A generous estimate of Σ|a| from `first` on."""
        return self.samples.log_tail(first) if self.samples else math.inf

    @cached_property
    def summands(self) -> Sequence[Source]:
        """Those of a formula that is a sum."""
        source = self.series.source
        return parts if isinstance(source, FormulaSource) and len(parts := summands(source)) > 1 else []

    @property
    def most_terms(self) -> int:
        """As many as can be had. A formula's terms end where one of its special functions has its limit."""
        if self.samples and self.samples.is_limited and not self.series.source.calls_function:
            return min(MAX_TERMS, self.samples.reach + 1)
        return self.series.available(MAX_TERMS)

    @cached_property
    def log_sizes(self) -> dict[int, float]:
        """Of the samples, or of all of a list, or of the first terms of a recurrence."""
        if self.samples:
            return self.samples.found
        terms = self.series.terms(self.series.available(MAX_TERMS if self.is_list else FIRST_TERMS), FIRST_BITS)
        return dict(enumerate(map(balls.log10, terms)))

    @cached_property
    def log_largest(self) -> float:
        """Of the largest term. Of a divergent series, only the first terms say how large its value is."""
        sizes = [size for i, size in self.log_sizes.items() if self.behaviour.converges or i < FIRST_TERMS]
        return max(sizes, default=-math.inf)

    @property
    def is_list(self) -> bool:
        return self.series.source.listed

    @property
    def is_exact_and_endless(self) -> bool:
        """Whether any number of terms can be had, to any precision."""
        return self.samples is not None and self.series.digits is None

    @property
    def grows_fast(self) -> bool:
        return self.behaviour.kind is Convergence.DIVERGENT and self.behaviour.exponent is None

    @property
    def span(self) -> float:
        """How many terms the slowest oscillation or decay takes to show itself. Fast growth shows at once."""
        ratios = () if self.grows_fast else self.behaviour.components
        return max((SPANS / abs(1 - ratio) for ratio in ratios if ratio != 1), default=0.0)
