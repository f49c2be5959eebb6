"""One entry of a table, as users hold it."""

import mpmath
import numpy as np
from propcache.api import cached_property

from levin.arithmetic import Hardware, Number, balls, present
from levin.display import number_text, printable
from levin.schemes.polynomials import Polynomial
from levin.table.tableau import Tableau


class Entry:
    """T_n^(k). Each property is computed when it is first read."""

    def __init__(self, tableau: Tableau, n: int, k: int) -> None:
        self._tableau, self._n, self._k = tableau, n, k

    @property
    def n(self) -> int:
        """The row of the first partial sum that it uses."""
        return self._n

    @property
    def k(self) -> int:
        """The order."""
        return self._k

    @property
    def terms_used(self) -> int:
        """How many terms of the series went into the value."""
        return self._tableau.scheme.terms_used(self._n, self._k)

    @cached_property
    def value(self) -> Number:
        """The transformed value, or NaN."""
        return self._tableau.number(self._n, self._k)

    @cached_property
    def error_estimate(self) -> Number:
        """|T_{n+1}^(k) − T_n^(k)| + |T_n^(k−1) − T_n^(k)|, the paper's estimate. It is no bound.

        Where the terms do not reach T_{n+1}^(k), the nearest entry that they reach stands in.
        """
        with self._tableau.arithmetic.active():
            return self._tableau.arithmetic.export(self._tableau.error_estimate(self._n, self._k))

    @cached_property
    def stability(self) -> Number:
        """Γ = Σ|γ_j|: the factor by which errors in the partial sums can grow. NaN if there are no weights."""
        return self._tableau.stability_number(self._n, self._k)

    @cached_property
    def weights(self) -> list[Number] | None:
        """The γ_j with T = Σ γ_j s_{n+j}, or None if the method has no linear weights."""
        with self._tableau.arithmetic.active():
            weights = self._tableau.scheme.weights(self._n, self._k)
            return None if weights is None else list(map(self._tableau.arithmetic.export, weights))

    @cached_property
    def roundoff(self) -> Number:
        """Σ|γ_j| times the error of each partial sum, from rounding and from the data: as a rule Γ·ε·|s|."""
        with self._tableau.arithmetic.active():
            ten = np.float64(10) if isinstance(self._tableau.arithmetic, Hardware) else mpmath.mpf(10)
            return ten ** self._tableau.log_roundoff(self._n, self._k)

    def zeros(self) -> list[Number]:
        """The zeros of the characteristic polynomial, each as often as its multiplicity.

        They are right to the working precision and to 15 digits at least, however ill-conditioned. A method that has
        no such polynomial raises `InputError`, and so does a degree above 200.
        """
        arithmetic = self._tableau.arithmetic
        zeros = [balls.to_mpmath(zero, max(53, arithmetic.bits)) for zero in self._polynomial.zeros()]
        return [np.complex128(zero) for zero in zeros] if isinstance(arithmetic, Hardware) else zeros

    def modulus(self) -> Number:
        """max|λ_j| of the characteristic polynomial, with its last coefficient scaled to ±1."""
        return present(self._polynomial.modulus_and_convexity()[0], self._tableau.arithmetic)

    def is_convex(self) -> bool:
        """Whether the characteristic polynomial vanishes at 1, so that s_n = s + c·ω_n gives s exactly."""
        return self._polynomial.modulus_and_convexity()[1]

    @property
    def _polynomial(self) -> Polynomial:
        method, degree = self._tableau.method, self._tableau.scheme.span(self._k)
        return Polynomial(method.scheme, method.label, self._tableau.rows, self._n, self._k, degree)

    def __repr__(self) -> str:
        return printable(
            f"<Entry n={self.n} k={self.k}: {number_text(self.value, 17)} ± {number_text(self.error_estimate, 2)} "
            f"(estimated), Γ={number_text(self.stability, 3)}, {self.terms_used} terms>"
        )


def tableau_behind(entry: Entry) -> Tableau:
    return entry._tableau  # noqa: SLF001  the one way behind an Entry
