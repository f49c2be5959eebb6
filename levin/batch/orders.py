"""The order of `PowerLaw` for many series at once: the fits of `levin.convergence.order`, in float64."""

import numpy as np

from levin.arithmetic import Array
from levin.batch.columns import accumulated
from levin.convergence.order import LEAST_ORDER, LEAST_TO_GUESS, MOST_ORDER, MOST_POINTS

# A search that has not settled after so many steps is chasing round-off.
_NEWTON_STEPS = 8
# Each step doubles the digits, so that one this small is the last that matters.
_LAST_STEP = 1e-4


def best_orders(steps: Array, parts: Array, increment: float) -> Array:
    """For each column, the order of the fit that changed least from the one before, or 1 if there is none.

    `steps` are the h of the results, and `parts` has what each result adds to the one before.
    """
    steps, parts = steps[-MOST_POINTS:] / steps[-1], parts[1 - MOST_POINTS :]
    best, least_change = np.ones(parts.shape[1]), np.full(parts.shape[1], np.inf)
    if len(steps) < LEAST_TO_GUESS:
        return best
    # The results are counted from the last, so that they carry no round-off of the first terms.
    rests = accumulated(np.add, parts[::-1] / parts[-1])[::-1]
    rests = np.vstack([rests.real, np.zeros(len(best))])
    # For steps that are close, this is the order that the last three results show.
    logs = np.log(steps[-LEAST_TO_GUESS:])
    orders = 2 * np.log((rests[-3] - 1) * logs[1] / (logs[0] - logs[1])) / logs[0]
    series = np.flatnonzero((orders > 0) & (orders < 2 * MOST_ORDER))
    orders = orders[series]
    for count in range(LEAST_TO_GUESS, len(steps) + 1):
        found = _fitted(steps[-count:], rests[-count:].take(series, 1), orders, increment)
        is_found = (found > LEAST_ORDER) & (found < MOST_ORDER)
        series, changes, orders = series[is_found], abs(found - orders)[is_found], found[is_found]
        if count == LEAST_TO_GUESS:
            best[series] = orders
        else:
            is_best = changes < least_change[series]
            best[series[is_best]], least_change[series[is_best]] = orders[is_best], changes[is_best]
    return best


def _fitted(steps: Array, results: Array, orders: Array, increment: float) -> Array:
    """The orders at which one more point leaves the limit as it is, by Newton's method. NaN where it fails."""
    t, logs = steps**increment, -np.log(steps)
    # The divided differences without the first point and without the last, and then their slopes in the order.
    weights = np.array([t - t[0], t - t[-1]]) / (t[:, None] - t + np.eye(len(t))).prod(1)
    weights = np.vstack([weights, weights * logs])
    found, series = np.full(len(orders), np.nan), np.arange(len(orders))
    for _ in range(_NEWTON_STEPS):
        inverse = np.exp(powers := np.outer(logs, orders), out=powers)
        below, below_slopes = np.split(weights @ inverse, 2)
        above, above_slopes = np.split(weights @ np.multiply(inverse, results, out=inverse), 2)
        limits = above / below
        slopes = (above_slopes - limits * below_slopes) / below
        change = (limits[0] - limits[1]) / (slopes[0] - slopes[1])
        found[series] = orders = orders - change
        left = np.flatnonzero(abs(change) > _LAST_STEP * orders)
        if left.size < series.size:
            series, results, orders = series[left], results.take(left, 1), orders[left]
        if not series.size:
            break
    found[series] = np.nan
    return found
