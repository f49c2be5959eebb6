"""The third step: the methods that are worth a trial, by the class of the tail. The cheap and likely come first."""

import math
from collections.abc import Iterator

import numpy as np

from levin.automatic.evidence import Evidence
from levin.automatic.trial import GUARD_DIGITS, Candidate
from levin.convergence.behaviour import Convergence
from levin.convergence.changes import SPANS
from levin.convergence.spectrum import MAX_COMPONENTS
from levin.errors import MAX_DIGITS, MAX_PATH_ROWS
from levin.methods.base import Method
from levin.methods.classical import Epsilon
from levin.methods.general import LevinSidi, LevinType
from levin.methods.integral import EulerMaclaurin
from levin.methods.j_family import HomeierPJ, Levin, WenigerS
from levin.methods.linear import PartialSums

# The methods for data, and for terms that grow too fast for a later start to help.
_FOR_FAST_GROWTH = (WenigerS("t~"), Levin("t"), HomeierPJ("u"), LevinSidi(2), Epsilon(), LevinSidi(3))
_FOR_LOGARITHMIC = (LevinSidi(2), LevinSidi(3), Levin("u"), HomeierPJ("u"), Levin("v"))
_FOR_ONE_RATIO = (*_FOR_LOGARITHMIC, Epsilon(), Levin("t"), WenigerS("t~"), WenigerS("u"))
# The other methods stick at the partial sum next to a zero of an oscillation, and seem to converge.
_FOR_SEVERAL_RATIOS = (LevinSidi(2), LevinSidi(3), LevinSidi(4))

# A trial that starts this much later sees other terms, so that it is a witness to the same method.
SHIFT = 20
# Levin's transformation gains 0.8 digits for each partial sum where it does worst, and over one where the
# terms alternate. It needs a few to get going.
_SUMS_PER_DIGIT, _FIRST_SUMS = 1.25, 6
# Euler–Maclaurin gains 0.48 digits for each, and so do the others on a divergent series or on noisy data.
_SLOW = 1.7
# Past so many partial sums, only the last orders of Levin's transformation are computed, each from its coefficients.
_MANY_SUMS = 150
# A method may lose as many digits as it gains, and this many more where it starts late.
_SPARE_DIGITS = 50
# A plain sum costs less than a transformation up to so many terms for each digit.
_CHEAP_TERMS_PER_DIGIT = 20
# Sampling keeps about so many partial sums within a period, or within the terms before its start.
_SUMS_PER_SPAN = 24
# m components need d^(m), and each logarithm or product of oscillations needs one more.
_FURTHER_ORDERS = 3
# Where that fails, partial sums this many times as far apart tell logarithms from powers.
_WIDER = 7
# Noise is magnified less by partial sums that lie far apart. These leave about 12, 25 and 50, or let them spread.
_THINNED_TO, _GROWTH = (12, 25, 50), 1.3
# Terms in floats are cheap, and as many as this give sampling its room.
_TERMS_IN_FLOATS = 2_000


class Plan:
    """For `digits` from `most` terms."""

    def __init__(self, evidence: Evidence, digits: int, most: int) -> None:
        self.evidence, self.behaviour, self.digits, self.most = evidence, evidence.behaviour, digits, most
        self.sums = (1 if self.behaviour.ratios == (-1,) else _SUMS_PER_DIGIT) * digits + _FIRST_SUMS
        self.skip = evidence.start(most - 2 * SHIFT, digits, follows_terms=False)

    def __iter__(self) -> Iterator[Candidate]:
        evidence, behaviour = self.evidence, self.behaviour
        yield from self._plain_sum(_CHEAP_TERMS_PER_DIGIT * self.digits + 2 * self.skip)
        if behaviour.is_smooth and behaviour.converges is not False and evidence.series.source.reaches_far:
            yield from self._with_integral()
        if evidence.grows_fast:
            yield from (self._on(method, self.skip, effort=_SLOW) for method in _FOR_FAST_GROWTH)
        elif behaviour.has_pattern:
            yield from self._for_exact_terms() if evidence.is_exact_and_endless else self._for_data()
        if behaviour.converges:
            yield Candidate(PartialSums(), self.most, self.digits)

    def _plain_sum(self, count: int) -> Iterator[Candidate]:
        """One on all the terms that it needs, if so many would give the digits."""
        if self.evidence.log_tail(count) <= self.evidence.log_largest - self.digits - 2 and self.behaviour.converges:
            yield Candidate(PartialSums(), self.most, self.digits)

    def _given(self, method: Method, terms: int, skip: int, every: int = 1, growth: float | None = None) -> Candidate:
        """A stable method needs few spare digits. Terms that may be slow get more only if they lack them."""
        source = self.evidence.series.source
        precision = 2 * min(self.digits, source.digits or self.digits) + _SPARE_DIGITS
        is_slow = source.is_expensive or (source.calls_function and self.evidence.is_exact_and_endless)
        if method.follows_terms or (is_slow and not self.behaviour.has_smooth_component):
            precision = self.digits + GUARD_DIGITS
        # On a series in 1/n, a few terms after a late start hardly differ, and any method seems to have converged.
        least = 1.5 * self.skip if 1 in self.behaviour.ratios else 0
        skip, every = min(skip, self.most), min(every, self.most)
        return Candidate(method, terms, min(MAX_DIGITS, precision), skip, every, growth, least)

    def _on(self, method: Method, skip: int, every: int = 1, effort: float = 1) -> Candidate:
        """It has to span the slowest oscillation or decay, unless the method follows the terms anyway."""
        sums = min(MAX_PATH_ROWS - method.components, math.ceil(effort * method.components * self.sums))
        candidate = self._given(method, skip + every * sums + method.components, skip, every)
        return candidate._replace(least_terms=skip + (0 if method.follows_terms else self.evidence.span))

    def _levin(self, skip: int) -> Candidate:
        """Levin's u transformation in the index itself, wherever it starts."""
        if self.sums <= _MANY_SUMS:
            return self._on(Levin("u", skip + 1), skip)._replace(first_order=self.digits // 2)
        method = LevinType("u", f"(-1)^j*binomial(k,j)*((n+j+{skip + 1})/(n+k+{skip + 1}))^(k-1)")
        return self._on(method, skip)._replace(first_order=math.ceil(self.sums))

    def _with_integral(self) -> Iterator[Candidate]:
        """The integral follows smooth terms through every gentle change. Levin's is the cheapest witness to it."""
        skip = self.evidence.start(self.most - 2 * SHIFT, self.digits, follows_terms=True)
        yield self._on(EulerMaclaurin(), skip, effort=_SLOW)
        if self.behaviour.kind is Convergence.LOGARITHMIC:
            yield self._levin(skip)
        yield self._on(EulerMaclaurin(), skip + SHIFT, effort=_SLOW)

    def _for_exact_terms(self) -> Iterator[Candidate]:
        """d^(m) with ever larger m, on partial sums so far apart that the ratios differ from 1."""
        skip, every, least = self.skip, self._spacing(), max(1, len(self.behaviour.components))
        if least == every == 1:
            yield from (self._levin(skip), self._levin(skip + SHIFT))
        orders = range(least, min(MAX_COMPONENTS, least + _FURTHER_ORDERS) + 1)
        for step in (every, _WIDER * every):
            for m in orders:
                yield from (self._on(LevinSidi(m), skip + shift, step) for shift in (0, max(SHIFT, 5 * step // 2)))
                if (m, step) == (least + 1, every):
                    yield from self._plain_sum(self.most)

    def _spacing(self) -> int:
        """The τ that moves all the ratios ρ^τ well away from 1."""
        ratios = np.array([ratio for ratio in self.behaviour.components if ratio != 1], complex)
        longest = max(SPANS * self.evidence.span, self.skip if self.behaviour.has_smooth_component else 0)
        wanted = max(1, longest / _SUMS_PER_SPAN)
        if not ratios.size or wanted > self.most:
            return math.ceil(min(wanted, self.most))
        steps = np.arange(int(wanted), 2 * int(wanted) + 4)
        gaps = abs(1 - ratios ** steps[:, None]).min(1)
        return int(steps[np.argmax(gaps >= min(1 / SPANS, gaps.max()))])

    def _for_data(self) -> Iterator[Candidate]:
        """The terms are few or noisy, so that many kinds of method and of sampling get their chance."""
        skip, sums, has_one_ratio = self.skip, math.ceil(2 * _SLOW * self.sums), len(self.behaviour.components) == 1
        count = self.most if self.evidence.is_list else min(self.most, 2 * skip + _TERMS_IN_FLOATS)
        methods = _FOR_LOGARITHMIC if 1 in self.behaviour.ratios else _FOR_ONE_RATIO
        for method in methods if has_one_ratio else _FOR_SEVERAL_RATIOS:
            yield self._given(method, min(count, skip + sums), skip)
        left = count - skip
        for method in map(LevinSidi, (1, 2) if has_one_ratio else (2, 3, 4)):
            for every in sorted({2, 3, *(left // kept for kept in _THINNED_TO)} - {0, 1}):
                if left // every >= _FIRST_SUMS:
                    first = skip + (left - method.m) % every
                    yield self._given(method, min(count, first + sums * every), first, every)
            if left > SHIFT:
                yield self._given(method, count, skip, growth=_GROWTH)
