"""The order p of results like s + h^p (c_0 + c_1 h^q + c_2 h^2q + …), found from the results themselves."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball

_BITS = 256
# Below this range the results do not converge, and above it they fall faster than any power that is met.
LEAST_ORDER, MOST_ORDER = 0.02, 60.0
_SECANT_STEPS, _ORDER_TOLERANCE = 40, 1e-14
# More points than this add noise, and no digits.
MOST_POINTS = 14
# Three results give an order and a limit. It takes three more to see those settle.
LEAST_TO_GUESS, LEAST_TO_CONFIRM = 3, 6


class Fit(NamedTuple):
    """The model with `corrections` of the c_j, on the last results. An `increment` q of None stands for p."""

    order: float
    increment: float | None
    corrections: int
    limit: Ball


class Results(NamedTuple):
    """Values at steps h that fall."""

    steps: Sequence[Ball]
    values: Sequence[Ball]

    def last(self, count: int) -> "Results":
        return Results(self.steps[-count:], self.values[-count:])

    @property
    def coarser(self) -> "Results":
        """Without the last."""
        return Results(self.steps[:-1], self.values[:-1])

    def limit(self, order: float, increment: float | None) -> Ball:
        """That of the model through all the points."""
        with balls.precision(_BITS):
            steps = [arb(h) for h in self.steps]
            t = [h ** arb(increment or order) for h in steps]
            below = [h ** arb(-order) for h in steps]
            above = [weight * value for weight, value in zip(below, self.values)]
            for k in range(1, len(steps)):
                above, below = (
                    [(x[i + 1] - x[i]) / (t[i + k] - t[i]) for i in range(len(x) - 1)] for x in (above, below)
                )
            return (above[0].mid() / below[0].mid()).mid()

    def with_order(self, order: float, increment: float | None, corrections: int) -> Fit | None:
        """The fit of a given order, if there are points enough."""
        if len(self.steps) <= corrections:
            return None
        return Fit(order, increment, corrections, self.last(corrections + 1).limit(order, increment))

    def fits(self, increment: float | None) -> Iterator[Fit]:
        """The fits whose order is unknown, each on one point more. Each search starts at the order before."""
        order = self.apparent_order()
        for corrections in range(1, min(MOST_POINTS, len(self.steps)) - 1):
            fit = None if order is None else self.fit(order, increment, corrections)
            if fit is None:
                return
            yield fit
            order = fit.order

    def apparent_order(self) -> float | None:
        """From the last three results, as a grid study has it. None if they do not close in steadily."""
        if len(self.steps) < 3:
            return None
        with balls.precision(_BITS):
            (coarse, middle, fine), (first, second, third) = self.last(3)
            if second == third:
                return None
            ratio = acb((first - second) / (second - third)).real

            def too_high(p: float) -> bool:
                powers = [arb(h / fine) ** arb(p) for h in (coarse, middle)]
                return bool((powers[0] - powers[1]) / (powers[1] - 1) > ratio)

            low, high = LEAST_ORDER, MOST_ORDER
            if too_high(low) or not too_high(high):
                return None
            while high - low > _ORDER_TOLERANCE * high:
                centre = (low + high) / 2
                low, high = (low, centre) if too_high(centre) else (centre, high)
            return high

    def fit(self, near: float, increment: float | None, corrections: int) -> Fit | None:
        """The order at which one more point leaves the limit as it is, by the secant method."""
        points = self.last(corrections + 2)
        if len(points.steps) < corrections + 2:
            return None
        finer, coarser = points.last(corrections + 1), points.coarser
        with balls.precision(_BITS):
            direction = balls.inexact(points.values[0] - points.values[1])

            def miss(p: float) -> Ball:
                return acb((finer.limit(p, increment) - coarser.limit(p, increment)) / direction).real.mid()

            before, order = near * (1 + 1e-6), near
            miss_before = miss(before)
            for _ in range(_SECANT_STEPS):
                missed = miss(order)
                change = 0.0 if missed == 0 else float(missed / (missed - miss_before).mid()) * (order - before)
                before, order, miss_before = order, order - change, missed
                if not LEAST_ORDER < order < MOST_ORDER:
                    return None
                if abs(change) <= _ORDER_TOLERANCE * order:
                    return Fit(order, increment, corrections, finer.limit(order, increment))
        return None

    def best_order(self, increment: float | None) -> float | None:
        """That of the fit which changed least from the one before."""
        orders = [fit.order for fit in self.fits(increment)]
        changes = [abs(after - before) for before, after in pairwise(orders)]
        return orders[changes.index(min(changes)) + 1] if changes else next(iter(orders), None)
