"""The tables below the plots: the ranking, and what theory says of a column."""

from collections.abc import Sequence

import numpy as np

import levin
from explorer.markup import Content, notes, table
from explorer.typesetting import prose
from explorer.views import style
from explorer.views.style import Look
from explorer.work.jobs import Curve

_LOST = (
    r"Digits lost is what round-off can cost at the best entry: $\log_{10}$ of $\Gamma$, "
    "times the size of the partial sums over that of the sum."
)
_ORDERS = (
    r"The order is the $p$ with which a column gains on the partial sums: $(T - s)/(s_n - s) = O(n^{-p})$. "
    "It is predicted by the review's theorems, and measured at the end of the column."
)


def ranking(standings: Sequence[tuple[Look, levin.Standing]], target: int) -> Content:
    if not standings:
        return None
    looks = {id(standing): look for look, standing in standings}
    header = [
        ("Method", "The best first, each at its best entry on the recommended path"),
        ("Best value", "With two digits more than are correct"),
        ("Digits (estimated)" if standings[0][1].estimated else "Correct digits", "−log₁₀ of the relative error"),
        ("Terms used", "The terms that the best entry takes"),
        ("Digits lost", "What round-off can cost at the best entry"),
        (f"Terms to {target} digits", "The Sweep tab sets this target"),
        ("Time", "Measured for the values of the whole path"),
    ]
    rows = [
        (
            *(style.swatch(looks[id(s)]), s.value, f"{s.digits:.1f}", str(s.terms_used)),
            *("–" if np.isnan(s.digits_lost) else f"{s.digits_lost:.1f}", str(s.terms_to_target or "–")),
            f"{s.seconds * 1000:.1f} ms",
        )
        for s in levin.Ranking(standing for _, standing in standings)
    ]
    return table(header, rows), notes(prose(_LOST))


def orders(curves: Sequence[tuple[Look, Curve]]) -> Content:
    def shown(value: float | None, digits: int) -> str:
        return "–" if value is None else f"{value:.{digits}g}".replace("inf", "∞")

    rows = [
        (style.swatch(look), shown(t.predicted_order, 3), shown(t.measured_order, 3), shown(t.limiting_stability, 4))
        for look, curve in curves
        if (t := curve.theory)
    ]
    header = [
        ("Along the column", "As n grows at this k"),
        ("Predicted order", "By the review's theorems"),
        ("Measured order", "The slope at the end of the column, above the round-off"),
        ("Limit of Γ", "From the limiting transformation"),
    ]
    return (table(header, rows), notes(prose(_ORDERS))) if rows else None
