"""The job that finds an entry's zeros, and those of the entries around it."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

import levin
from explorer.work.requests import Setup

MAX_ORDER = 100
# How far beyond the chosen n the zeros are followed.
STEPS = (1, 2, 4, 8, 16, 32, 64)
_LOWER_ORDERS = 5
# Above this degree, the neighbours' zeros would take longer than all the rest of the view.
_MOST_FOLLOWED = 30
_MOST_REMEMBERED = 2_000

Points = tuple[complex, ...]
# The zeros of most methods do not depend on the series. Where the chosen entry's are as before, so are its neighbours'.
_remembered: dict[tuple[object, ...], Points] = {}


@dataclass(frozen=True)
class Zeros:
    """The zeros at `n` and `k`, with their multiplicities. `note` says why there are none.

    `by_order` has those of some lower orders at this n, and `by_start` those of some larger n at this order.
    """

    n: int
    k: int
    zeros: dict[complex, int] = field(default_factory=dict)
    limiting: dict[complex, int] = field(default_factory=dict)
    by_order: dict[int, Points] = field(default_factory=dict)
    by_start: dict[int, Points] = field(default_factory=dict)
    poles: Points = ()  # 1/ρ
    note: str = ""


def zeros(setup: Setup, method: str, n: int, k: int) -> Zeros:
    table = setup.table(method)
    if (n, 0) not in table:
        return Zeros(n, k, note=f"{setup.terms_of(table.series):,} terms do not reach n = {n}.")
    k = next(order for order in range(min(k, MAX_ORDER), -1, -1) if (n, order) in table)
    if not k:
        return Zeros(n, k, note="At the order 0, an entry is a partial sum, and has no zeros.")
    try:
        found = finite(table[n, k].zeros())
    except levin.InputError as error:
        return Zeros(n, k, note=str(error))

    def neighbours(entries: Iterable[tuple[int, int]]) -> dict[tuple[int, int], Points]:
        if len(_remembered) > _MOST_REMEMBERED:
            _remembered.clear()
        keys = {at: (method, n, k, found, at) for at in entries if at in table}
        for at, key in keys.items():
            if key not in _remembered and at[1] * len(found) <= _MOST_FOLLOWED * k:
                with suppress(levin.InputError):
                    _remembered[key] = finite(table[at].zeros())
        return {at: _remembered[key] for at, key in keys.items() if _remembered.get(key)}

    orders = sorted({round(order) for order in np.linspace(1, k - 1, _LOWER_ORDERS)}) if k > 1 else []
    by_order = {order: points for (_, order), points in neighbours((n, order) for order in orders).items()}
    by_start = {start: points for (start, _), points in neighbours((n + step, k) for step in STEPS).items()}
    limiting = finite(levin.limiting_zeros(table, k) or ())
    poles = finite(1 / ratio for ratio in levin.remainder_ratios(table) if ratio)
    return Zeros(n, k, dict(Counter(found)), dict(Counter(limiting)), by_order, by_start, poles)


def finite(values: Iterable[complex]) -> Points:
    return tuple(point for point in map(complex, values) if np.isfinite(point))


def terms_needed(path: levin.Trace, n: int, k: int) -> int | None:
    """The terms that `zeros` has use for, if the recommended path shows that. With these, it stays in the cache."""
    if not (path.k >= k).any():
        return None
    # Each entry of the path takes one more row.
    position = int(np.argmax(path.k >= k)) + n
    reached = [position + step for step in STEPS if position + step < len(path.k)]
    return int(path.terms_used[: reached[-1] + 1].max()) if reached else None
