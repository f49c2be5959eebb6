"""Van Wijngaarden's condensation: Σ a_i = Σ (−1)^j b_j, where b_j = Σ_k 2^k a_{2^k (j+1) − 1}."""

from dataclasses import dataclass, field

from flint import arb

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import InputError
from levin.series.definition import Definition
from levin.series.sources import Source

# Terms like n^−p need bits/(p − 1) doublings. This many for each bit reaches p = 1.05.
_DOUBLINGS_PER_BIT = 20
# The terms may rise for this many doublings before they have to fall.
_PATIENCE = 64
_CANNOT = "Condensation needs terms that end up falling smoothly, and faster than 1/n^1.05."


def condensed(series: Definition) -> Definition:
    """The alternating series with the same sum."""
    return series.derived(_condense)


def _condense(series: Definition) -> Definition:
    return Definition(_CondensedSource(series.source))


@dataclass
class _CondensedSource(Source):
    inner: Source
    _known: dict[tuple[int, int], Ball] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, object]:
        return {"inner": self.inner, "_known": {}}

    def term(self, i: int, bits: int) -> Ball:
        with balls.precision(bits + balls.GUARD_BITS):
            return -self._b(i, bits) if i % 2 else self._b(i, bits)

    def _b(self, j: int, bits: int) -> Ball:
        if (j, bits) not in self._known:
            self._known[j, bits] = self._inner_sum(j, bits)
        return self._known[j, bits]

    def _inner_sum(self, j: int, bits: int) -> Ball:
        if j % 2:
            # b_{2i+1} = (b_i − a_i)/2 saves half the work, unless it cancels.
            whole = self._b(j // 2, bits)
            half = (whole - self.inner.term(j // 2, bits + 16)) / 2
            if half.rel_accuracy_bits() >= bits:
                return half
        total, negligible, sizes = arb(0), arb(2) ** -(bits + 16), list[Ball]()
        for k in range(_DOUBLINGS_PER_BIT * bits):
            part = balls.inexact(self.inner.term(((j + 1) << k) - 1, bits + 16)) * 2**k
            total += part
            sizes.append(abs(part).mid())
            if k and sizes[-1] + sizes[-2] <= abs(total) * negligible and (total != 0 or k > _PATIENCE):
                return total + arb(0, (abs(total) * negligible * 32).upper())
            if k > _PATIENCE and k % 16 == 0 and not max(sizes[-16:]) < max(sizes[-32:-16]) * 0.58:
                break
        raise InputError(_CANNOT)
