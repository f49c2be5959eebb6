"""Which of the paper's types of convergence a series has, as users get it."""

from dataclasses import dataclass
from typing import Any

from levin.convergence.behaviour import behaviour_of
from levin.series import Series, definition_of


@dataclass(frozen=True)
class Diagnosis:
    """What the terms do in the end.

    `kind` is "finite", "hyperlinear", "linear", "logarithmic", "alternating", "oscillating", "divergent", "borderline",
    "irregular", or "stepped" for results at uneven x. `converges` is None where that cannot be told. `ratios` holds
    the limit ρ of a_{n+1}/a_n, or one ρ for each part of oscillating terms. `probed` says whether terms far out were
    seen, or only a list.
    """

    kind: str
    converges: bool | None
    ratios: tuple[complex, ...]
    description: str
    probed: bool = False

    def __repr__(self) -> str:
        return f"<Diagnosis: {self.description}>"


def diagnose(series: Series | Any) -> Diagnosis:
    """Find the type of convergence. A formula or a function is probed far out, and a list is judged by its end.

    >>> diagnose("(-0.5)^n/(n+1)")
    <Diagnosis: linear convergence with ratio -0.5>
    """
    found = behaviour_of(definition_of(series))
    return Diagnosis(found.kind.value, found.converges, found.ratios, found.description, found.probed)
