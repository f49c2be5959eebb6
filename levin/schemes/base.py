"""What every algorithm offers to a table."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from levin.arithmetic import Array, Scalar
from levin.arithmetic.balls import Ball
from levin.schemes.coefficients import Path
from levin.schemes.rows import Rows


def normalised(parts: Array) -> Array:
    """Weights that add up to 1."""
    weights: Array = parts / parts.sum()
    return weights


class Scheme(ABC):
    """Computes T_n^(k) on request. It takes the rows n to n + span(k). Call it inside `arithmetic.active()`."""

    def __init__(self, rows: Rows, span: Callable[[int], int]) -> None:
        self.rows, self.span = rows, span

    @abstractmethod
    def value(self, n: int, k: int) -> Scalar: ...

    def guarded_value(self, n: int, k: int) -> Scalar:
        """The same, or NaN where the method only repeats an earlier entry, which would look like convergence."""
        return self.value(n, k)

    def weights(self, n: int, k: int) -> Array | None:
        """The γ_j with T = Σ γ_j s_{n+j}, if the method has that form."""
        return None

    def polynomial(self, n: int, k: int) -> Array | None:
        """The coefficients λ_j of the characteristic polynomial, up to a factor, if there is one."""
        return None

    def stability(self, n: int, k: int) -> Scalar:
        weights = self.weights(n, k)
        return self.rows.arithmetic.nan if weights is None else abs(weights).sum()

    def magnified(self, n: int, k: int, sizes: Array) -> Scalar:
        """Σ|γ_j|·sizes[n + j]. It is quickest if one array of sizes serves many calls."""
        weights = self.weights(n, k)
        return (
            self.stability(n, k) * sizes[n + self.span(k)]
            if weights is None
            else abs(weights) @ sizes[n : n + len(weights)]
        )

    def truncation(self, n: int, k: int) -> float | None:
        """log10 of an entry's truncation error, if the method knows it without looking at other entries."""
        return None

    @property
    def is_fixed(self) -> bool:
        """Whether its coefficients are the same for all terms."""
        return False

    @property
    def has_expensive_coefficients(self) -> bool:
        """Whether `path_coefficients` takes many times as long as the path itself."""
        return False

    def path_coefficients(self, path: Path) -> Iterator[list[Ball]]:
        """The λ of the entries of a path, of a scheme in balls that `is_fixed`."""
        raise NotImplementedError

    def terms_used(self, n: int, k: int) -> int:
        return self.rows.needs[n + self.span(k)] if k else self.rows.index[n] + 1

    def has(self, n: int, k: int) -> bool:
        return (
            n >= 0 and k >= 0 and n + self.span(k) < len(self.rows) and self.terms_used(n, k) <= self.rows.terms.count
        )

    @property
    def gaps(self) -> list[int]:
        """The rows that spoil every entry that uses them."""
        return []


class EmptyScheme(Scheme):
    """No entries, because the method does not apply to the series."""

    def __init__(self, rows: Rows, reason: str) -> None:
        super().__init__(rows.window(0, 0), lambda k: k)
        rows.note(reason)

    def value(self, n: int, k: int) -> Scalar:
        return self.rows.arithmetic.nan


class RatioScheme(Scheme):
    """A Levin-type transformation: T = Σ λ_j s_{n+j}/ω_{n+j} divided by Σ λ_j/ω_{n+j}."""

    def __init__(self, rows: Rows, span: Callable[[int], int]) -> None:
        super().__init__(rows, span)
        self._gaps: list[int] | None = None

    @abstractmethod
    def coefficients(self, n: int, k: int) -> Array: ...

    def polynomial(self, n: int, k: int) -> Array | None:
        return self.coefficients(n, k)

    def weights(self, n: int, k: int) -> Array:
        if not k:
            return self.rows.arithmetic.integers([1])
        coefficients = self.coefficients(n, k)
        parts = coefficients / self.rows.omega[n : n + len(coefficients)]
        return normalised(parts)

    @property
    def gaps(self) -> list[int]:
        if self._gaps is None:
            # An infinite ω, as the v variant has at two equal terms, only gives its row no weight.
            self._gaps = (~self.rows.arithmetic.finite(1 / self.rows.omega)).nonzero()[0].tolist()
        return self._gaps


class ExplicitScheme(RatioScheme):
    """A Levin-type transformation whose coefficients λ are given outright."""

    def __init__(self, rows: Rows, coefficients: Callable[[int, int], Array]) -> None:
        super().__init__(rows, lambda k: k)
        self._coefficients, self._known = coefficients, dict[tuple[int, int], Array]()

    def coefficients(self, n: int, k: int) -> Array:
        if (n, k) not in self._known:
            self._known[n, k] = self._coefficients(self.rows.first + n, k)
        return self._known[n, k]

    @property
    def is_fixed(self) -> bool:
        return True

    def path_coefficients(self, path: Path) -> Iterator[list[Ball]]:
        return (list(self._coefficients(n, k)) for n, k in path)

    def value(self, n: int, k: int) -> Scalar:
        return self.weights(n, k) @ self.rows.sums[n : n + k + 1]
