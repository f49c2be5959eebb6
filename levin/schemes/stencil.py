"""One step of a recursion, which combines neighbouring rows."""

from typing import Any, NamedTuple

import numpy as np

from levin.arithmetic import Array


class Stencil(NamedTuple):
    """One step x_n → Σ_j taps[j]·x_{n+j} / divisor. Without taps, it is the forward difference.

    The divisor has an element for each new row. A tap is an array like it, or one number.
    """

    divisor: Array
    taps: tuple[Any, ...] | None = None

    @property
    def explicit_taps(self) -> tuple[Any, ...]:
        return self.taps or (-1, 1)

    def __call__(self, x: Array) -> Array:
        count = len(self.divisor)
        if self.taps is None:
            total = x[1 : count + 1] - x[:count]
        else:
            total = x[:count] * self.taps[0]
            for j, tap in enumerate(self.taps[1:], 1):
                total = total + x[j : j + count] * tap
        stepped: Array = total / self.divisor
        return stepped

    def transposed(self, x: Array, n: int) -> Array:
        """Turn the coefficients of the new rows n, n + 1, … into those of the old rows."""
        rows = slice(n, n + len(x))
        scaled, taps = x / self.divisor[rows], self.explicit_taps
        parts = [-scaled, scaled] if self.taps is None else [scaled * (t[rows] if np.ndim(t) else t) for t in taps]
        total = np.zeros(len(x) + len(taps) - 1, np.result_type(*parts))
        for j, part in enumerate(parts):
            total[j : j + len(x)] += part
        return total

    def alternates(self) -> bool:
        """Whether the signs of the taps alternate, and alike in every row. Then the coefficients λ do too."""
        if self.taps is None:
            return bool(_sign(self.divisor))
        signs = [_sign(tap) * (-1) ** j for j, tap in enumerate(self.explicit_taps)]
        return bool(_sign(self.divisor)) and abs(sum(signs)) == len(signs)


def _sign(values: Any) -> int:
    """1 or −1 if all the values are real and have that sign, or else 0."""
    if isinstance(values, int):
        return (values > 0) - (values < 0)
    if (values := np.asarray(values)).dtype.kind == "c":
        return 0
    try:
        return 1 if (values > 0).all() else -1 if (values < 0).all() else 0
    except TypeError:
        return 0
