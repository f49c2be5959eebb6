"""Extrapolation in a step size, for results whose error goes as a power of it."""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Annotated

from flint import fmpq

from levin.arithmetic import Array, balls
from levin.arithmetic.balls import Ball
from levin.convergence.order import Results
from levin.formula import Formula, constant
from levin.methods.base import Method
from levin.methods.j_family import w_algorithm
from levin.methods.profile import Profile, Suits
from levin.methods.settings import Parameter
from levin.schemes.base import Scheme
from levin.schemes.rows import Rows

_POWER = Formula.parse("h^p", ("h", "p"))
_BITS = 256


@dataclass(frozen=True)
class PowerLaw(Method):
    """Richardson's extrapolation for an error like h^p (c_0 + c_1 h^q + …), where the order p need not be whole.

    h is the x of results at step sizes, 1/x of those at system sizes, and else 1/(n + 1). Without an order, it is found
    from the last results. Symmetric schemes have the increment q = 2.
    """

    title = "Power law"
    profile = Profile(
        Suits.LOGARITHMIC,
        r"s_n = s + h_n^p \sum_{j<k} c_j h_n^{qj}",
        "if the error holds logarithms, or powers other than $p + qj$.",
    )
    order: Annotated[Parameter, "The order p of the leading error. Left empty, it is found from the results."] = None
    increment: Annotated[Parameter, "The q by which the later powers rise: 1, or 2 for a symmetric scheme."] = 1

    def _scheme(self, rows: Rows) -> Scheme:
        order = self._found_order(rows) if self.order is None else self.order

        def powers(part: Rows, exponent: object) -> Array:
            formula = _POWER.given({"p": constant(exponent, "An order")})
            return part.arithmetic.array(formula.value(part.arithmetic.bits, h=h) for h in _steps(part))

        return w_algorithm(replace(rows, omega=powers(rows, order)), lambda part: powers(part, self.increment))

    def _found_order(self, rows: Rows) -> float:
        with balls.precision(_BITS):
            sums = list(accumulate(rows.series.terms(rows.terms.count, _BITS)))
        increment = balls.to_complex(constant(self.increment, "increment").value(53)).real
        order = Results(_steps(rows), [sums[i] for i in rows.index]).best_order(increment)
        rows.note(f"The order found from the results is {order:.6g}." if order else "No order is found, so it is 1.")
        return order or 1


def _steps(rows: Rows) -> list[Ball]:
    steps = rows.series.source.steps
    return [fmpq(1, i + 1) if steps is None else steps[i] for i in rows.index]
