"""Which of the paper's types of convergence a series has. Each description says only what was seen."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.convergence.ladder import DENSE, ROUGH_BITS, RUNGS, WINDOW, Ladder, Rung, probe
from levin.convergence.laws import Law, dominant_ratios, drifts, drifts_in_floats, laws_of
from levin.convergence.pattern import LEAST_TERMS, list_tail, ratio_and_exponent, regular
from levin.convergence.spectrum import FAR, FAR_RESOLUTION, STEEPEST, spectrum
from levin.errors import MAX_TERMS
from levin.series.calling import FunctionSource
from levin.series.definition import Definition
from levin.series.sources import Meaning
from levin.series.timing import timed

_FIRST_TERMS = 60
# Terms are dear if one of these takes so many seconds. They get half as many first terms, and fewer rungs.
_TIMED_TERMS, _DEAR_SECONDS, _DEAR_RUNGS = (1, 30, 1000), 0.008, DENSE[::4]
# Terms with no pattern count as convergent if the probes fall faster than this power of n.
_SUMMABLE = 1.2
# How well the first terms, or the last two probes, tell an exponent.
_EXPONENT_DOUBT = 0.005
# A ratio whose angle is below this belongs to no oscillation that a sum could follow.
_LEAST_ANGLE = 1e-7
# A product or a sequence that diverges has no value. A sum or an integral may have an antilimit.
_WITH_ANTILIMIT = (Meaning.SUM, Meaning.INTEGRAL)


class Convergence(StrEnum):
    FINITE = "finite"
    HYPERLINEAR = "hyperlinear"
    LINEAR = "linear"
    LOGARITHMIC = "logarithmic"
    ALTERNATING = "alternating"
    OSCILLATING = "oscillating"
    DIVERGENT = "divergent"
    BORDERLINE = "borderline"
    IRREGULAR = "irregular"
    STEPPED = "stepped"


@dataclass(frozen=True)
class Behaviour:
    """What stands behind a `Diagnosis`, which says what the first five fields mean."""

    kind: Convergence
    converges: bool | None
    ratios: tuple[complex, ...]
    description: str
    probed: bool = False
    ladder: Ladder | None = None
    exponent: float | None = None  # the p of terms like n^−p
    smooth_exponent: float | None = None  # the same for the part that does not oscillate
    directions: tuple[complex, ...] = ()  # where the ratios tend to 0 or to ∞: their angles, if they are known

    @property
    def parts(self) -> tuple[complex, ...]:
        """A ratio for each part of the terms that is known."""
        return self.ratios or self.directions

    @property
    def has_smooth_part(self) -> bool:
        return any(abs(cmath.phase(ratio)) < _LEAST_ANGLE for ratio in self.parts)

    @property
    def is_smooth(self) -> bool:
        return len(self.parts) == 1 and self.has_smooth_part


_FINITE = Behaviour(Convergence.FINITE, True, (), "terms that end in zeros")
_HYPERLINEAR = Behaviour(Convergence.HYPERLINEAR, True, (), "hyperlinear convergence")
_FACTORIAL = Behaviour(Convergence.DIVERGENT, False, (), "terms that grow factorially or faster")
_IRREGULAR = Behaviour(Convergence.IRREGULAR, None, (), "irregular terms")


def behaviour_of(series: Definition) -> Behaviour:
    """A formula or a function is probed far out, and a list is judged by its end."""
    return series.derived(_behaviour)


def is_dear(series: Definition) -> bool:
    """Whether a term takes so long that few can be had."""
    source = series.source
    return (source.reaches_far or source.calls_function) and any(
        timed(lambda j: probe(source, j), i, _DEAR_SECONDS).is_slow for i in _TIMED_TERMS
    )


def _behaviour(series: Definition) -> Behaviour:
    source, found = series.source, _of_terms(series)
    is_unsettled = found.converges is False or found.kind is Convergence.BORDERLINE
    if is_unsettled and source.meaning not in _WITH_ANTILIMIT:
        other = "tends to zero" if source.meaning is Meaning.PRODUCT else "settles too slowly for any method"
        description = f"a {source.meaning.value} that has no limit, or {other}"
        return replace(found, kind=Convergence.BORDERLINE, description=description, smooth_exponent=None)
    if found.converges and source.hides_divergence:
        description = "waves that do not die down, and that cancel between the points. Cut at every half wave"
        return Behaviour(Convergence.BORDERLINE, False, found.ratios, description, found.probed)
    if found.converges and not all(_of_terms(Definition(half)).converges for half in source.halves):
        description = "halves that do not converge on their own. For the principal value, join the terms at n and −n"
        return Behaviour(Convergence.BORDERLINE, None, found.ratios, description, found.probed)
    return found


def _of_terms(series: Definition) -> Behaviour:
    source = series.source
    if source.steps is not None:
        return Behaviour(Convergence.STEPPED, True, (), "results at uneven x")
    ladder = (
        Ladder.of(source, _DEAR_RUNGS if series.derived(is_dear) else RUNGS, thinned=True)
        if source.can_be_probed
        else None
    )
    if ladder is None or len(ladder.rungs) < LEAST_TERMS:
        return _of_first_terms(series)
    if ladder.reaches_far and series.digits is None:
        found = _far_out(series, ladder)
        # A function may make floats of its whole number n, which look irregular past their digits.
        if found.kind is not Convergence.IRREGULAR or not source.calls_function:
            return replace(_as_probes_show(found, ladder) if found is _IRREGULAR else found, probed=True, ladder=ladder)
    first = _of_first_terms(series)
    if isinstance(source, FunctionSource) and not first.is_smooth and drifts_in_floats(source, ladder.reach):
        first = _IRREGULAR
    return replace(_as_probes_show(first, ladder), ladder=ladder)


def _far_out(series: Definition, ladder: Ladder) -> Behaviour:
    """The probes give the law of the sizes, and the spectrum gives the ratios."""
    parts = spectrum(series.source, FAR)
    last = [rung for rung in ladder.rungs[-WINDOW:] if math.isfinite(rung.size)]
    if not last:
        return _FINITE if parts == [] else _IRREGULAR
    ratios = dominant_ratios(parts or [], FAR)
    if abs(last[-1].size - last[0].size) > STEEPEST * math.log10(ladder.reach):
        found = _exponential(ratios, [rung for rung in last if rung.i >= FAR] or last)
        has_waves = found.kind is Convergence.LINEAR and not found.is_smooth
        return _IRREGULAR if has_waves and drifts(found.parts, spectrum(series.source, 2 * FAR)) else found
    laws = laws_of(series.source, ladder, ratios) if ratios else None
    return _algebraic(ratios, *laws) if laws else _IRREGULAR


def _exponential(ratios: tuple[complex, ...], rungs: Sequence[Rung]) -> Behaviour:
    """Per term, the size of a geometric sequence changes alike near and far."""
    near, far = (abs(rung.size / rung.i) for rung in (rungs[0], rungs[-1]))
    falling = rungs[-1].size < 0
    if far < FAR_RESOLUTION:
        return _geometric(tuple(ratio / abs(ratio) for ratio in ratios), falling=falling)
    if not math.isclose(near, far, rel_tol=_EXPONENT_DOUBT, abs_tol=FAR_RESOLUTION):
        return _beyond_geometric(ratios, falling=falling)
    if far > 1 and math.isclose(abs(ratios[0]) if ratios else 0, 1):  # no float holds the ratio, only its direction
        return replace(_geometric((), falling=falling), directions=ratios)
    return _geometric(ratios, falling=falling)


def _beyond_geometric(ratios: Sequence[complex], *, falling: bool) -> Behaviour:
    return replace(_HYPERLINEAR if falling else _FACTORIAL, directions=tuple(ratio / abs(ratio) for ratio in ratios))


def _geometric(ratios: tuple[complex, ...], *, falling: bool) -> Behaviour:
    rate = ""
    if len(ratios) == 1:
        ratio = ratios[0] if ratios[0].imag else ratios[0].real
        gap = abs(1 - abs(ratio))
        rate = f" with a ratio very near {ratio:.3g}"
        if gap > FAR_RESOLUTION:  # two digits of its distance from 1
            rate = f" with ratio {ratio:.{2 + max(1, math.ceil(-math.log10(gap)) - 1)}g}"
    if falling:
        return Behaviour(Convergence.LINEAR, True, ratios, f"linear convergence{rate}")
    return Behaviour(Convergence.DIVERGENT, False, ratios, f"terms that grow geometrically{rate}")


def _algebraic(ratios: tuple[complex, ...], smooth: Law | None, waves: Law | None) -> Behaviour:
    """A smooth part converges if it falls faster than 1/n, and waves do if they fall at all."""
    exponent = min(law.p for law in (smooth, waves) if law)
    like = f"terms like n^{round(-exponent, 3) + 0:g}"
    found = Behaviour(
        Convergence.DIVERGENT, False, ratios, like, exponent=exponent, smooth_exponent=smooth.p if smooth else None
    )
    if smooth and not (smooth.p > 1 + smooth.margin or smooth.has_antilimit):
        what = "that is very close to 1/n" if smooth.is_near(1) else "that does not fall"
        converges = False if smooth.falls_faster_than(1) is False else None
        if smooth.falls_faster_than(1):
            what = f"like 1/(n log^{round(-smooth.q, 2):g} n)"
        description = f"a smooth part of the terms {what}"
        return replace(found, kind=Convergence.BORDERLINE, converges=converges, description=description)
    falls = [law.falls_faster_than(limit) for law, limit in ((smooth, 1), (waves, 0)) if law]
    if None in falls:
        return Behaviour(Convergence.BORDERLINE, None, ratios, "terms that may or may not tend to zero")
    if not all(falls):
        return found
    kind = Convergence.ALTERNATING if ratios == (-1,) else Convergence.OSCILLATING
    kind = Convergence.LOGARITHMIC if smooth else kind
    description = f"{kind} convergence{' with an oscillating part' if smooth and waves else ''}, with {like}"
    return replace(found, kind=kind, converges=True, description=description)


def _of_first_terms(series: Definition) -> Behaviour:
    """Judge by all of a list, or by the first terms of a series that cannot be probed exactly."""
    count = _FIRST_TERMS // 2 if series.derived(is_dear) else _FIRST_TERMS
    terms = series.terms(series.available(MAX_TERMS if series.source.listed else count), 2 * ROUGH_BITS)
    last_quarter = terms[-max(LEAST_TERMS // 2, len(terms) // 4) :]
    if len(terms) > len(last_quarter) and all(map(balls.is_zero, last_quarter)):
        return _FINITE
    if len(terms) < LEAST_TERMS:
        return replace(_IRREGULAR, description="too few terms to judge")
    has_fallen = list_tail(terms) < max(map(balls.log10, terms))
    if not regular(terms, series.source.term_errors(len(terms))):
        return replace(_IRREGULAR, converges=True if has_fallen else None)
    if (found := ratio_and_exponent(terms)) is None:
        before = terms[len(terms) // 4 : len(terms) // 2]
        if has_fallen or max(map(balls.log10, last_quarter)) < max(map(balls.log10, before)) - 2 * _EXPONENT_DOUBT:
            return Behaviour(Convergence.OSCILLATING, True, (), "terms that fall with no single ratio")
        return Behaviour(Convergence.DIVERGENT, False, (), "terms that do not fall")
    if found.is_beyond_geometric:
        return _beyond_geometric([found.ratio], falling=abs(found.ratio) < 1)
    if not math.isclose(abs(found.ratio), 1, rel_tol=np.finfo(float).resolution):
        return replace(_geometric((found.ratio,), falling=abs(found.ratio) < 1), smooth_exponent=found.p)
    law = Law(found.p, 0, _EXPONENT_DOUBT)
    return _algebraic((1,), law, None) if found.ratio == 1 else _algebraic((found.ratio,), None, law)


def _as_probes_show(first: Behaviour, ladder: Ladder) -> Behaviour:
    """Whether a series converges is for its last probes to say, whatever its first terms promise."""
    is_single = ladder.sign_from(0) != 0 and first.is_smooth
    exponent = ladder.exponents(1 if is_single else WINDOW)[-1]
    if first.kind is Convergence.FINITE and ladder.size[-1] > -math.inf:
        first = _IRREGULAR
    if exponent > (1 + _EXPONENT_DOUBT if is_single else _SUMMABLE) and not first.converges:
        if first.kind is Convergence.IRREGULAR:
            return replace(first, converges=True, exponent=exponent)
        description = "terms that fall away only far out"
        return Behaviour(Convergence.OSCILLATING, True, (), description, directions=first.parts, exponent=exponent)
    if first.converges and exponent <= (1 + _EXPONENT_DOUBT if first.has_smooth_part else 0):
        description = "first terms that fall faster than those far out"
        return Behaviour(Convergence.BORDERLINE, None, first.ratios, description, smooth_exponent=exponent)
    return first


def ratio_limit(values: Sequence[Ball]) -> complex | None:
    """The limit of x_{n+1}/x_n, if the end of the list shows one."""
    found = ratio_and_exponent(values)
    return found.ratio if found and not found.is_beyond_geometric else None
