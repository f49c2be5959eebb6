"""Which methods are worth a trial, given the evidence. The cheap and likely ones come first."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from levin.automatic.evidence import SPANS, Evidence
from levin.automatic.trial import GUARD_DIGITS
from levin.convergence.behaviour import Convergence
from levin.convergence.changes import Shape
from levin.convergence.spectrum import FAR_RESOLUTION, MAX_PARTS
from levin.errors import MAX_DIGITS, MAX_PATH_ROWS
from levin.methods.base import Method
from levin.methods.classical import Epsilon
from levin.methods.devices import Condensed, Sampled, unwrapped
from levin.methods.general import LevinSidi, LevinType, recurrence_order
from levin.methods.integral import EulerMaclaurin
from levin.methods.j_family import HomeierPJ, Levin, WenigerS

# Rows that start this much later see other terms, so that the same method on them is a witness.
SHIFT = 20
# Levin's transformation gains 0.8 digits for each row where it does worst, and needs a few rows to get going.
_ROWS_PER_DIGIT, _FIRST_ROWS = 1.25, 6
# Euler–Maclaurin gains 0.48 digits for each row, and so do the others on a divergent series or on noisy data.
_SLOW = 1.7
# Past so many rows, only the last orders of Levin's transformation are computed, each from its coefficients.
_MANY_ROWS = 150
# A method may lose as many digits as it gains, and this many more where its rows start late.
_SPARE_DIGITS = 50
# A plain sum costs less than a transformation up to so many terms for each digit.
_CHEAP_TERMS_PER_DIGIT = 20
# Sampling keeps about so many rows within a wave, or within the terms before the first row.
_ROWS_PER_SPAN = 24
# A sum of m parts needs d^(m), and each logarithm or product of waves needs one more.
_FURTHER_ORDERS = 4
_LONGEST_PERIOD = 60
# Noise is magnified less by rows that lie far apart. These leave about 12, 25 and 50 rows, or let them spread.
_THINNED_TO, _GROWTH = (12, 25, 50), 1.3
# Terms in floats are cheap, and as many as this give sampling its room.
_TERMS_IN_FLOATS = 2_000


class Summation(NamedTuple):
    """A plain sum, if `most` terms give the digits. With None, it is as good as all the allowed terms make it."""

    most: int | None


class Candidate(NamedTuple):
    """A method on so many terms, of which it has to use `least_terms`. Orders below `first_order` are left out."""

    method: Method
    terms: int
    precision: int
    least_terms: float = 0
    first_order: int = 0


def first_row(method: Method) -> int:
    return method.skip if isinstance(method, Sampled) else 0


def least_shift(every: int) -> int:
    """How much later a witness starts. Rows that lie far apart hardly notice a few terms, and would err alike."""
    return max(SHIFT, 2 * every)


def follows_terms(method: Method) -> bool:
    """Whether a method takes terms from all the way out, where the others continue the first terms by a model."""
    return isinstance(method, Condensed) or isinstance(unwrapped(method), EulerMaclaurin)


def plan(evidence: Evidence, digits: int, most: int) -> Iterator[Candidate | Summation]:
    """For `digits` from `most` terms. The n-th candidate is the same for all digits, but for its size."""
    planner, behaviour = _Planner(evidence, digits, most), evidence.behaviour
    if behaviour.converges:
        sharp = [change.ends for change in evidence.located if change.shape is Shape.SHARP]
        yield Summation(_CHEAP_TERMS_PER_DIGIT * digits + max(sharp, default=0))
    if behaviour.is_smooth and behaviour.converges is not False and evidence.series.source.reaches_far:
        yield from planner.with_integral()
    if behaviour.kind not in (Convergence.IRREGULAR, Convergence.FINITE, Convergence.BORDERLINE):
        if evidence.grows_fast:
            yield from planner.for_fast_growth()
        else:
            yield from planner.for_exact_terms() if evidence.is_exact_and_endless else planner.for_data()
    if behaviour.converges:
        yield Summation(None)


class _Planner:
    def __init__(self, evidence: Evidence, digits: int, most: int) -> None:
        self.evidence, self.digits, self.most = evidence, digits, most
        self.rows = _ROWS_PER_DIGIT * digits + _FIRST_ROWS
        self.parts = len(evidence.behaviour.parts)

    def _start(self, *, sees_gentle: bool = False) -> int:
        return self.evidence.start(self.most - 2 * SHIFT, self.digits, sees_gentle=sees_gentle)

    def _given(self, method: Method, terms: int) -> Candidate:
        """Stable methods need few spare digits, and dear terms get few."""
        precision = 2 * min(self.digits, self.evidence.series.digits or self.digits) + _SPARE_DIGITS
        if follows_terms(method) or self.evidence.is_dear:
            precision = self.digits + GUARD_DIGITS * (1 if follows_terms(method) else 2)
        return Candidate(method, terms, min(MAX_DIGITS, precision), first_row(method))

    def _on(self, method: Method, skip: int, every: int = 1, effort: float = 1) -> Candidate:
        """The rows have to span the slowest wave or decay, unless the method follows the terms anyway."""
        order, span = recurrence_order(method), 0 if follows_terms(method) else self.evidence.span
        rows = min(MAX_PATH_ROWS - order, math.ceil(effort * order * self.rows))
        skip, every = min(skip, self.most), min(every, self.most)
        sampled = Sampled(method, every if every > 1 else None, skip=skip) if skip or every > 1 else method
        return self._given(sampled, skip + every * rows + order)._replace(least_terms=skip + span)

    def _levin(self, skip: int) -> Candidate:
        """Levin's u transformation in the index itself, wherever its rows start."""
        if self.rows <= _MANY_ROWS:
            return self._on(Levin("u", skip + 1), skip)._replace(first_order=self.digits // 2)
        method = LevinType("u", f"(-1)^j*binomial(k,j)*((n+j+{skip + 1})/(n+k+{skip + 1}))^(k-1)")
        return self._on(method, skip)._replace(first_order=math.ceil(self.rows))

    def with_integral(self) -> Iterator[Candidate]:
        """The integral follows smooth terms through every gentle change. Levin's is the cheapest witness to it."""
        skip = self._start(sees_gentle=True)
        yield self._on(EulerMaclaurin(), skip, effort=_SLOW)
        if self.evidence.behaviour.kind is Convergence.LOGARITHMIC and not self.evidence.changes:
            yield self._levin(skip)
        yield self._on(EulerMaclaurin(), skip + SHIFT, effort=_SLOW)

    def for_fast_growth(self) -> Iterator[Candidate]:
        """Later rows only lose digits here, so the witness has to be another method."""
        skip = self._start()
        for method in (WenigerS("t~"), Levin("t"), HomeierPJ("u"), LevinSidi(2), Epsilon(), LevinSidi(3)):
            yield self._on(method, skip, effort=_SLOW)
        yield self._on(WenigerS("t~"), skip + 2, effort=_SLOW)

    def for_exact_terms(self) -> Iterator[Candidate | Summation]:
        """d^(m) with ever larger m, on rows that make the ratios differ from 1."""
        skip, behaviour = self._start(), self.evidence.behaviour
        every, period = self._spacing(skip), self._period()
        orders = range(max(1, self.parts), min(MAX_PARTS, self.parts + _FURTHER_ORDERS) + 1)
        if self.parts == every == 1:
            yield from (self._levin(skip + shift) for shift in (0, SHIFT))
        for m in orders[:2]:
            yield from (self._on(LevinSidi(m), skip + shift, every) for shift in (0, least_shift(every) + every // 2))
        if behaviour.converges:
            yield Summation(self.most)
        if behaviour.is_smooth and behaviour.converges:
            yield self._given(Condensed(Levin("t")), math.ceil(self.rows))
        if period > 2:  # rows a period apart make all the parts smooth
            for m in range(1, _FURTHER_ORDERS):
                yield from (self._on(LevinSidi(m), skip + shift, period) for shift in (1, 2 + least_shift(period)))
        for m in orders:
            yield self._on(LevinSidi(m), skip + 5 * least_shift(every), every)
            yield self._on(LevinSidi(m), skip + SHIFT, 7 * every)

    def _spacing(self, skip: int) -> int:
        """The τ that moves all the ratios ρ^τ well away from 1."""
        behaviour = self.evidence.behaviour
        ratios = np.array([ratio for ratio in behaviour.parts if ratio != 1], complex)
        wanted = max(1, SPANS * self.evidence.span / _ROWS_PER_SPAN, skip / _ROWS_PER_SPAN * behaviour.has_smooth_part)
        if not ratios.size or wanted > self.most:
            return math.ceil(min(wanted, self.most))
        steps = np.arange(int(wanted), 2 * int(wanted) + _FURTHER_ORDERS)
        gaps = abs(1 - ratios ** steps[:, None]).min(1)
        return int(steps[np.argmax(gaps >= min(1 / SPANS, gaps.max()))])

    def _period(self) -> int:
        ratios = np.array(self.evidence.behaviour.parts, complex)
        periods = range(1, _LONGEST_PERIOD + 1) if ratios.size else ()
        return next((step for step in periods if abs(ratios**step - 1).max() < step * FAR_RESOLUTION), 0)

    def for_data(self) -> Iterator[Candidate]:
        """The terms are few or noisy, so that many kinds of method and of sampling get their chance."""
        behaviour, skip = self.evidence.behaviour, self._start()
        count = self.most if self.evidence.is_list else min(self.most, skip + _TERMS_IN_FLOATS)
        rows = math.ceil(2 * _SLOW * self.rows)
        if self.evidence.is_dear:
            count = min(count, skip + 2 * self.digits)
        methods: list[Method] = [LevinSidi(2), LevinSidi(3), *([] if 1 in behaviour.ratios else [Epsilon()])]
        if self.parts == 1:  # on waves these stick at the partial sum next to a zero of ω, and seem to converge
            methods += [Levin("u"), HomeierPJ("u"), Levin("v")]
            methods += [] if 1 in behaviour.ratios else [Levin("t"), WenigerS("t~"), WenigerS("u")]
        else:
            methods.append(LevinSidi(4))
        for method in methods:
            yield self._given(Sampled(method, skip=skip) if skip else method, min(count, skip + rows))
        left = count - skip
        for method in map(LevinSidi, (1, 2) if self.parts == 1 else (2, 3, 4)):
            yield self._given(Sampled(method, skip=skip + max(1, left // 4, left - rows)), count)
            for every in sorted({2, 3, *(left // kept for kept in _THINNED_TO)} - {0, 1}):
                if left // every >= _FIRST_ROWS:
                    first = skip + (left - method.m) % every
                    yield self._given(Sampled(method, every, skip=first), min(count, first + rows * every))
            if left > SHIFT:
                yield self._given(Sampled(method, growth=_GROWTH, skip=skip), count)
