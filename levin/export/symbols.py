"""Just enough algebra to write a method's coefficients as a person would: 1/(1/(n+1)·1/(n+k+2)) as (n+1)·(n+k+2)."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

Number: TypeAlias = int | Fraction | float
# Each factor is Python text, with its exponent.
_Factors: TypeAlias = tuple[tuple[str, int], ...]

# Whole numbers up to this are written as such. Times an index, they still fit any integer type.
_LARGEST_WHOLE = 1000


@dataclass(frozen=True)
class Expression:
    """A sum of products, each with its coefficient. `str` gives it as Python.

    >>> n = Expression.named("n")
    >>> print(1 / (1 / (n + 1) * (1 / (n + 1 + n))))
    (n + 1) * (2 * n + 1)
    """

    terms: tuple[tuple[_Factors, Fraction | float], ...]

    @classmethod
    def named(cls, text: str) -> "Expression":
        return cls(((((text, 1),), Fraction(1)),))

    @classmethod
    def of(cls, value: "Expression | Number") -> "Expression":
        if isinstance(value, Expression):
            return value
        return cls._summed([((), value if isinstance(value, float) else Fraction(value))])

    @classmethod
    def _summed(cls, terms: Iterable[tuple[_Factors, Fraction | float]]) -> "Expression":
        totals: dict[_Factors, Fraction | float] = {}
        for factors, coefficient in terms:
            totals[factors] = totals.get(factors, Fraction(0)) + coefficient
        # The constant comes last, and a minus sign not first.
        ordered = sorted(totals.items(), key=lambda term: (term[1] < 0, not term[0]))
        return cls(tuple(term for term in ordered if term[1]))

    @property
    def number(self) -> Fraction | float | None:
        """Its value, if it is a constant."""
        return None if any(factors for factors, _ in self.terms) else sum((c for _, c in self.terms), Fraction(0))

    def _as_product(self) -> tuple[_Factors, Fraction | float]:
        return self.terms[0] if len(self.terms) == 1 else (((f"({self})", 1),), Fraction(1))

    def __add__(self, other: "Expression | Number") -> "Expression":
        if not isinstance(other, Expression | Number):
            return NotImplemented
        return self._summed((*self.terms, *self.of(other).terms))

    def __mul__(self, other: "Expression | Number") -> "Expression":
        if not isinstance(other, Expression | Number):
            return NotImplemented
        for first, second in ((self, self.of(other)), (self.of(other), self)):
            if (scale := second.number) is not None:
                return self._summed((factors, coefficient * scale) for factors, coefficient in first.terms)
        (left, scale), (right, other_scale) = self._as_product(), self.of(other)._as_product()
        exponents = dict(left)
        for factor, exponent in right:
            exponents[factor] = exponents.get(factor, 0) + exponent
        return self._summed([(tuple(item for item in exponents.items() if item[1]), scale * other_scale)])

    def __pow__(self, other: "Expression | Number") -> "Expression":
        exponent = self.of(other).number
        if exponent is None or exponent != int(exponent) or not self.terms:
            return self.named(f"({self}) ** ({self.of(other)})")
        (factors, coefficient), power = self._as_product(), int(exponent)
        return self._summed([(tuple((factor, own * power) for factor, own in factors if power), coefficient**power)])

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: "Expression | Number") -> "Expression":
        return self + -other

    def __truediv__(self, other: "Expression | Number") -> "Expression":
        return self * self.of(other) ** -1 if isinstance(other, Expression | Number) else NotImplemented

    def __rsub__(self, other: Number) -> "Expression":
        return -self + other

    def __rtruediv__(self, other: Number) -> "Expression":
        return self**-1 * other

    def __rpow__(self, other: Number) -> "Expression":
        return self.of(other) ** self

    __radd__, __rmul__ = __add__, __mul__

    def __str__(self) -> str:
        signed = "".join(f" {'-' if c < 0 else '+'} {_product_text(factors, max(c, -c))}" for factors, c in self.terms)
        return signed.removeprefix(" + ").replace(" - ", "-", signed.startswith(" - ")) or "0"


def _product_text(factors: _Factors, coefficient: Fraction | float) -> str:
    """It divides by one factor after another, as their product may leave the range of floats."""

    def power(factor: str, exponent: int) -> str:
        return factor if exponent == 1 else f"({factor}) ** {exponent}"

    above = [power(factor, exponent) for factor, exponent in factors if exponent > 0]
    if coefficient != 1 or not above:
        is_whole = coefficient == int(coefficient) and coefficient <= _LARGEST_WHOLE
        above.insert(0, str(int(coefficient)) if is_whole else repr(float(coefficient)))
    return " / ".join([" * ".join(above), *(power(factor, -exponent) for factor, exponent in factors if exponent < 0)])
