"""The few methods that do best on a series."""

from typing import Any

from levin.arithmetic import Precision
from levin.comparison import compare
from levin.methods.base import Method, method_menu
from levin.methods.devices import Condensed, Sampled, Split, unwrapped
from levin.methods.general import EAlgorithm, LevinSidi, LevinType, Model
from levin.methods.j_family import HomeierPJ, Levin
from levin.methods.oscillating import OscillatingMethod
from levin.series import Series, as_series, definition_of

# With their defaults these only repeat Levin's transformation, or cost far more than the others.
_TEMPLATES = (Model, EAlgorithm, LevinType, Condensed)


def suggest(series: Series | Any, *, terms: int, precision: Precision = 50, count: int = 3) -> list[Method]:
    """Try the menu, its variants and some samplings, and return the best methods of different kinds.

    They are judged against the known value, or else by their own estimates.

    >>> from levin import catalog
    >>> [method.label for method in suggest(catalog.fixed_point(), terms=20, count=1)]
    ['Overholt']
    """
    series = as_series(series)
    tried = [Levin("t"), Levin("v"), *(Sampled(m, every=tau) for m in (Levin("u"), LevinSidi(2)) for tau in (2, 4))]
    tried += [
        Sampled(LevinSidi(1), growth=1.3),
        LevinSidi(3),
        LevinSidi(4),
        *([HomeierPJ("K")] if series.kummer else []),
    ]
    oscillates = definition_of(series).oscillation is not None
    menu = [
        method
        for method in method_menu().values()
        if not isinstance(method, _TEMPLATES) and (oscillates or not isinstance(method, OscillatingMethod))
    ]
    best: dict[tuple[type, type], Method] = {}
    seen = set()
    for standing in compare(series, [*menu, *tried], terms=terms, precision=precision):
        method, outcome = (
            standing.method,
            (round(standing.digits, 1), standing.terms_used, round(standing.digits_lost, 2)),
        )
        idle = isinstance(method, Split) and standing.notes
        if standing.terms_used and outcome not in seen and not idle:
            best.setdefault((type(method), type(unwrapped(method))), method)
            seen.add(outcome)
    return list(best.values())[:count]
