"""Which of the paper's types of convergence a series has."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.convergence.ladder import Ladder, probe
from levin.convergence.pattern import ratio_and_exponent, regular
from levin.convergence.spectrum import Part, spectrum
from levin.errors import MAX_TERMS
from levin.series.definition import Definition
from levin.series.sources import Meaning
from levin.series.timing import timed

_FAR = 10**9
# Terms must be within reach this far out for their behaviour there to count as known.
_LEAST_REACH = 10**7
# No power of n that is met in practice is this steep.
_STEEPER_THAN_POWERS = 1e4
# How closely a size must follow c·n^−p·(log n)^q for p and q to be believed, in log10.
_GOOD_FIT = 1e-3
_COMPUTED_TERMS, _DEAR_TERMS = 60, 30
_DEAR_SECONDS, _TIMED_TERMS = 0.008, (1, 30, 1000)
# Erratic terms can only be summed as they are. That takes probes this far out, and a fall faster than this power.
_LEAST_REACH_TO_SUM, _SUMMABLE = 10**6, 1.2
# Terms that have fallen to nothing need no probes past this, where a factorial in ints becomes dear.
_LEAST_REACH_TO_VANISH = 4_000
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
    beyond_geometric: bool = False  # whether the ratio of the terms tends to 0 or to ∞


_FINITE = Behaviour(Convergence.FINITE, True, (), "a finite sum")
_HYPERLINEAR = Behaviour(Convergence.HYPERLINEAR, True, (), "hyperlinear convergence", beyond_geometric=True)
_FACTORIAL = Behaviour(Convergence.DIVERGENT, False, (), "factorial or faster divergence", beyond_geometric=True)


def behaviour_of(series: Definition) -> Behaviour:
    """A formula or a function is probed far out, and a list is judged by its end."""
    return series.derived(_behaviour)


def _behaviour(series: Definition) -> Behaviour:
    source, found = series.source, _of_terms(series)
    is_unsettled = found.converges is False or found.kind is Convergence.BORDERLINE
    if is_unsettled and source.meaning not in _WITH_ANTILIMIT:
        other = "tends to zero" if source.meaning is Meaning.PRODUCT else "settles too slowly for any method"
        description = f"a {source.meaning.value} that has no limit, or {other}"
        return replace(found, kind=Convergence.BORDERLINE, description=description)
    if found.converges and source.hides_divergence:
        description = "waves that do not die down, and that cancel between the points. Cut at every half wave"
        return replace(found, kind=Convergence.BORDERLINE, converges=False, description=description)
    if found.converges and not all(_of_terms(Definition(half)).converges for half in source.halves):
        description = "halves that do not converge on their own. For the principal value, join the terms at n and −n"
        return replace(found, kind=Convergence.BORDERLINE, converges=None, description=description)
    return found


def is_dear(series: Definition) -> bool:
    """Whether a term takes so long that few can be had."""
    source = series.source
    return source.calls_function and any(
        timed(lambda j: probe(source, j, 64), i, _DEAR_SECONDS).is_slow for i in _TIMED_TERMS
    )


def _of_terms(series: Definition) -> Behaviour:
    source = series.source
    if source.steps is not None:
        return Behaviour(Convergence.STEPPED, True, (), "results at uneven x")
    ladder = Ladder.of(source, sparse=series.derived(is_dear)) if source.can_be_probed else None
    if ladder is not None and ladder.reach >= _LEAST_REACH and series.digits is None:
        return _probed(series, ladder)
    found = replace(of_list(series), ladder=ladder)
    if found.kind is Convergence.IRREGULAR and ladder and ladder.reach >= _LEAST_REACH_TO_SUM:
        exponent = ladder.last_exponent()
        return replace(found, converges=True if exponent > _SUMMABLE else None, probed=True, exponent=exponent)
    return found


def falling_away(behaviour: Behaviour, *, steeply: bool) -> Behaviour | None:
    """What the probes alone show of terms that can be summed plainly, whatever the first of them seem to do."""
    ladder = behaviour.ladder
    if ladder is None or len(ladder.index) < Ladder.LAST_RUNGS or ladder.reach < _LEAST_REACH_TO_VANISH:
        return None
    if ladder.last_exponent() < (_STEEPER_THAN_POWERS if steeply else _SUMMABLE):
        return None
    return Behaviour(Convergence.IRREGULAR, True, (), "terms that fall away", True, ladder)


def _probed(series: Definition, ladder: Ladder) -> Behaviour:
    far = min(_FAR, ladder.reach)
    x, size = ladder.position[-6:], ladder.size[-6:]
    finite = np.isfinite(size)
    slope = float(np.polyfit(x[finite], np.clip(size[finite], -1e100, 1e100), 1)[0]) if finite.sum() > 1 else None
    if slope is not None and (abs(slope) > _STEEPER_THAN_POWERS or abs(size[finite]).max() > 1e99):
        found = _exponential(series, ladder, far, falling=bool(size[finite][-1] < 0))
    elif (parts := spectrum(series.source, far)) == [] and not finite.any():
        found = _FINITE
    elif not parts:
        exponent = -slope if slope is not None else 0.0
        converges = True if exponent > _SUMMABLE else None
        found = Behaviour(Convergence.IRREGULAR, converges, (), "irregular terms", exponent=exponent)
    else:
        found = _algebraic(series, ladder, parts, far)
    return replace(found, probed=True, ladder=ladder)


def _exponential(series: Definition, ladder: Ladder, far: int, falling: bool) -> Behaviour:
    seen = [(i, size / i) for i, size in zip(ladder.index, ladder.size) if i >= far // 100 and math.isfinite(size)]
    if abs(seen[-1][1]) > 1.2 * abs(seen[0][1]) and abs(seen[-1][1]) > 1e-3:
        return _HYPERLINEAR if falling else _FACTORIAL
    parts = spectrum(series.source, far) or []
    largest = max((abs(part.ratio) for part in parts if part.size > parts[0].size - 20), default=0)
    ratios = tuple(_tidy(part.ratio, far) for part in parts if abs(abs(part.ratio) / largest - 1) < 1e-4)
    rate = f" with ratio {_text(ratios[0])}" if len(ratios) == 1 else ""
    if falling:
        return Behaviour(Convergence.LINEAR, True, ratios, f"linear convergence{rate}")
    return Behaviour(Convergence.DIVERGENT, False, ratios, f"geometric divergence{rate}")


def _algebraic(series: Definition, ladder: Ladder, parts: list[Part], far: int) -> Behaviour:
    ratios = tuple(
        dict.fromkeys(cmath.rect(1, cmath.phase(part.ratio)) for part in parts if abs(abs(part.ratio) - 1) < 1e-4)
    )
    ratios = tuple(dict.fromkeys(_tidy(ratio, far) for ratio in ratios))
    laws = _size_laws(series, ladder, ratios, far)
    if not ratios or laws is None:
        return Behaviour(Convergence.IRREGULAR, None, (), "irregular terms")
    smooth, waves = laws
    exponent, smooth_exponent = min(law.p for law in laws if law), smooth.p if smooth else None
    verdicts = [law.falls_faster_than(limit) for law, limit in ((smooth, 1), (waves, 0)) if law]
    like = f"terms like n^{-exponent:.4g}"
    if smooth and not (smooth.p > 1 + smooth.margin or smooth.has_antilimit):
        what = "that do not fall" if smooth.p < 0.5 else "like 1/n"
        if smooth.falls_faster_than(1) or (smooth.margin > 0.01 and smooth.p > 0.5):
            return Behaviour(Convergence.BORDERLINE, None, ratios, "terms too close to 1/n for any method")
        return Behaviour(
            Convergence.BORDERLINE, False, ratios, f"divergence with no antilimit, from terms or a part of them {what}"
        )
    if None in verdicts:
        return Behaviour(Convergence.BORDERLINE, None, ratios, "terms that may or may not tend to zero")
    if not all(verdicts):
        return Behaviour(
            Convergence.DIVERGENT,
            False,
            ratios,
            f"divergence, with {like}",
            exponent=exponent,
            smooth_exponent=smooth_exponent,
        )
    kind = (
        Convergence.LOGARITHMIC if smooth else Convergence.ALTERNATING if ratios == (-1,) else Convergence.OSCILLATING
    )
    description = f"{kind} convergence{' with an oscillating part' if smooth and waves else ''}, with {like}"
    return Behaviour(kind, True, ratios, description, exponent=exponent, smooth_exponent=smooth_exponent)


@dataclass(frozen=True)
class _Law:
    """Sizes like n^−p (log n)^q. `margin` is the uncertainty of p."""

    p: float
    q: float
    margin: float

    @classmethod
    def through(cls, index: Sequence[int], sizes: Sequence[float]) -> "_Law":
        x, y = np.log10(np.array(index, float)), np.array(sizes)
        if len(x) > 3:
            basis = np.column_stack([np.ones_like(x), -x, np.log10(x)])
            (_, p, q), *_ = fit = np.linalg.lstsq(basis, y)
            if (miss := abs(basis @ fit[0] - y).max()) < _GOOD_FIT:
                return cls(float(p), float(q), 1e-7 + 20 * miss)
        return cls(float((y[0] - y[-1]) / (x[-1] - x[0])), 0.0, 0.1)

    def falls_faster_than(self, exponent: float) -> bool | None:
        if abs(self.p - exponent) > self.margin:
            return self.p > exponent
        if self.margin > 1e-3:
            return None
        return self.q < -exponent - 0.01

    @property
    def has_antilimit(self) -> bool:
        """With a whole power, a 1/n may hide behind it, and the antilimit depends on where n is counted from."""
        return self.p < 1 and abs(self.p - round(self.p)) > self.margin


def _size_laws(
    series: Definition, ladder: Ladder, ratios: tuple[complex, ...], far: int
) -> tuple[_Law | None, _Law | None] | None:
    """The laws of the smooth part and of the oscillating parts, or None if the frequencies drift."""
    smooth, waves = 1 in ratios, any(ratio != 1 for ratio in ratios)
    if len(ratios) == 1:
        rungs = [(i, size) for i, size in zip(ladder.index, ladder.size) if i >= ladder.reach**0.4 and size > -np.inf]
        law = _Law.through(*zip(*rungs))
        if smooth or _drift_free(ratios, spectrum(series.source, min(ladder.reach, 1000 * far)), far):
            return (law, None) if smooth else (None, law)
        return None
    top = math.log10(min(ladder.reach, 10**24))
    found: tuple[dict[int, float], dict[int, float]] = ({}, {})
    for index in (round(10 ** (top * share)) for share in (0.45, 0.6, 0.8, 1)):
        parts = spectrum(series.source, index)
        if not parts or not _drift_free(ratios, parts, min(far, index)):
            return None
        for part in reversed(parts):
            if abs(abs(part.ratio) - 1) < 1e-4:
                found[_tidy(part.ratio, min(far, index)) != 1][index] = part.size
    # A part that fades from sight falls faster than the others by far.
    laws = [_Law.through(list(sizes), list(sizes.values())) if len(sizes) > 1 else _Law(9, 0, 0.1) for sizes in found]
    return laws[0] if smooth else None, laws[1] if waves else None


def _drift_free(ratios: tuple[complex, ...], parts: list[Part] | None, far: int) -> bool:
    if not parts:
        return False
    return any(abs(parts[0].ratio - ratio) < 1e4 / far for ratio in ratios)


def _tidy(ratio: complex, index: int) -> complex:
    """Drop what a power of n adds to a ratio at this index."""
    digits = round(math.log10(index)) - 2
    if abs(ratio - 1) < 300 / index:
        return 1
    return complex(round(ratio.real, digits), round(ratio.imag, digits))


def _text(ratio: complex) -> str:
    return f"{ratio:.6g}" if ratio.imag else f"{ratio.real:.6g}"


def ratio_limit(values: Sequence[Ball]) -> complex | None:
    """The limit of x_{n+1}/x_n, if the end of the list shows one."""
    found = ratio_and_exponent(values)
    return found[0] if found and 0 < abs(found[0]) < math.inf else None


def of_list(series: Definition) -> Behaviour:
    """Judge by all of a list, or by the first terms of a series that is dear to compute."""
    count = _DEAR_TERMS if series.derived(is_dear) else _COMPUTED_TERMS
    terms = series.terms(series.available(MAX_TERMS if series.source.listed else count), 64)
    if len(terms) > 3 and all(map(balls.is_zero, terms[-max(3, len(terms) // 4) :])):
        return _FINITE
    if not regular(terms, series.source.term_errors(len(terms))):
        return Behaviour(
            Convergence.IRREGULAR, None, (), "irregular terms" if len(terms) > 5 else "too few terms to judge"
        )
    if (found := ratio_and_exponent(terms)) is None:
        sizes = [
            max(map(balls.log10, part))
            for part in (terms[len(terms) // 4 : len(terms) // 2], terms[-len(terms) // 4 :])
        ]
        converges = sizes[1] < sizes[0] - 0.02
        kind = Convergence.OSCILLATING if converges else Convergence.DIVERGENT
        return Behaviour(kind, converges, (), "convergence with no single ratio" if converges else "divergence")
    ratio, p = found
    if ratio == 0:
        return _HYPERLINEAR
    if abs(ratio) == math.inf:
        return _FACTORIAL
    if abs(abs(ratio) - 1) > 1e-9:
        kind, words = (
            (Convergence.LINEAR, "linear convergence")
            if abs(ratio) < 1
            else (Convergence.DIVERGENT, "geometric divergence")
        )
        return Behaviour(kind, abs(ratio) < 1, (ratio,), f"{words} with ratio {_text(ratio)}", exponent=p)
    like = f"terms like n^{-p:.3g}"
    if ratio == 1 and p < 1.005 and abs(p - round(p)) < 0.005:
        return Behaviour(Convergence.BORDERLINE, None, (1,), f"{like}, which may have no sum")
    if p < (1 if ratio == 1 else 0.005):
        return Behaviour(Convergence.DIVERGENT, False, (ratio,), f"divergence, with {like}", exponent=p)
    kind = (
        Convergence.LOGARITHMIC if ratio == 1 else Convergence.ALTERNATING if ratio == -1 else Convergence.OSCILLATING
    )
    return Behaviour(kind, True, (ratio,), f"{kind} convergence, with {like}", exponent=p)
