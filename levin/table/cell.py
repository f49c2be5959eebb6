"""One entry of a table, as the library's own modules see it."""

from typing import TYPE_CHECKING

import mpmath
import numpy as np
from propcache.api import cached_property

from levin.arithmetic import Hardware, Number, Scalar, log10
from levin.methods.base import recipe_of
from levin.schemes.polynomials import Polynomial
from levin.table.noise import Noise

if TYPE_CHECKING:
    from levin.table.tableau import Tableau


class Cell:
    """T_n^(k). `Entry` says what the properties mean. Call the methods inside `arithmetic.active()`."""

    def __init__(self, tableau: "Tableau", n: int, k: int) -> None:
        self.tableau, self.n, self.k = tableau, n, k

    @property
    def terms_used(self) -> int:
        return self.tableau.scheme.terms_used(self.n, self.k)

    @cached_property
    def value(self) -> Number:
        with self.tableau.arithmetic.active():
            return self.tableau.arithmetic.export(self.tableau.value(self.n, self.k))

    @cached_property
    def error_estimate(self) -> Number:
        with self.tableau.arithmetic.active():
            return self.tableau.arithmetic.export(self._estimate())

    @cached_property
    def stability(self) -> Number:
        with self.tableau.arithmetic.active():
            return self.tableau.arithmetic.export(self._stability)

    @cached_property
    def weights(self) -> list[Number] | None:
        with self.tableau.arithmetic.active():
            weights = self.tableau.scheme.weights(self.n, self.k)
            return None if weights is None else [self.tableau.arithmetic.export(weight) for weight in weights]

    @cached_property
    def roundoff(self) -> Number:
        with self.tableau.arithmetic.active():
            size = self.log_roundoff()
            ten = np.float64(10) if isinstance(self.tableau.arithmetic, Hardware) else mpmath.mpf(10)
            return ten**size

    @property
    def polynomial(self) -> Polynomial:
        method, degree = self.tableau.method, self.tableau.scheme.span(self.k)
        return Polynomial(recipe_of(method).scheme, method.label, self.tableau.rows, self.n, self.k, degree)

    def logs(self) -> tuple[float, float, float]:
        """log10 of the error estimate, of Γ and of the round-off."""
        return log10(self._estimate()), log10(self._stability), self.log_roundoff()

    def log_roundoff(self) -> float:
        return self._log_magnified(self.tableau.noise)

    def log_cancelled(self) -> float:
        """log10 of Σ|γ_j| times the size of each partial sum: what one rounding of each is relative to."""
        return self._log_magnified(self.tableau.rounding) + self.tableau.digits

    def _estimate(self) -> Scalar:
        tableau, n, k = self.tableau, self.n, self.k
        below = next((at for at in ((n + 1, k), (n + 1, k - 1), (n - 1, k)) if tableau.scheme.has(*at)), None)
        neighbours = [at for at in (below, (n, k - 1)) if at and tableau.scheme.has(*at)]
        gaps = [abs(tableau.value(*at) - tableau.value(n, k)) for at in neighbours]
        gaps = [gap for gap in gaps if tableau.arithmetic.is_finite(gap)]
        return sum(gaps[1:], gaps[0]) if gaps else tableau.arithmetic.nan

    @cached_property
    def _stability(self) -> Scalar:
        tableau = self.tableau
        defined = tableau.arithmetic.is_finite(tableau.value(self.n, self.k))
        return tableau.stability(self.n, self.k) if defined else tableau.arithmetic.nan

    def _log_magnified(self, noise: Noise) -> float:
        """log10 of Σ|γ_j| times the noise of each partial sum."""
        tableau, last = self.tableau, float(noise.logs[self.terms_used - 1])
        # In a divergent series the late partial sums carry far larger errors, but have far smaller weights.
        if last > noise.logs[tableau.scheme.rows.index[self.n]] + 2 and tableau.arithmetic.is_finite(self._stability):
            return log10(tableau.scheme.magnified(self.n, self.k, noise.in_roundings)) - tableau.digits
        return last + log10(self._stability)
