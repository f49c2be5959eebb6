"""`max_seconds`, which reaches into the computation of single terms. Nothing else in a search reads the time."""

import math
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

USUAL_SECONDS = 8.0
# The pace of a loop is taken over stretches that double, between these lengths.
_SHORTEST_STRETCH, _LONGEST_STRETCH = 4, 128

_DEADLINE = ContextVar[float | None]("deadline", default=None)


class OutOfTime(BaseException):
    """Like an interrupt, it passes the code that forgives a term any error."""


class TimeLimit:
    """Within it, `check` raises in this thread once the seconds are over, or those of an allowance around it."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def __enter__(self) -> None:
        self._token = _DEADLINE.set(min(self._deadline, _DEADLINE.get() or math.inf))

    def __exit__(self, *_: object) -> None:
        _DEADLINE.reset(self._token)


def check(needed: float = 0.0) -> float:
    """The time now. It raises `OutOfTime` unless the `needed` seconds are left."""
    now = time.monotonic()
    if now + needed > (_DEADLINE.get() or math.inf):
        raise OutOfTime
    return now


def check_for(times: float, work: Callable[[], object], began: float) -> None:
    """Raise `OutOfTime` unless there is time for so many `times` the `work` that has run since `began`."""
    seconds = check() - began
    try:
        check(times * seconds)
    except OutOfTime:  # it may have met a pause, such as a garbage collection, so it is timed again
        began = check(seconds)
        work()
        check(times * (check() - began))


def share(part: float) -> TimeLimit:
    """That part of the time that is left, or of the usual time where no limit is set."""
    now, deadline = check(), _DEADLINE.get()
    return TimeLimit(part * (USUAL_SECONDS if deadline is None else deadline - now))


def paced(indices: range) -> Iterator[int]:
    """The indices. It raises `OutOfTime` as soon as the pace of the loop shows that it cannot end in time."""
    done, before = 0, 0.0
    while stretch := indices[done : done + min(done + _SHORTEST_STRETCH, _LONGEST_STRETCH)]:
        began = check()
        yield from stretch
        done, pace = done + len(stretch), (check() - began) / len(stretch)
        # The quicker of two stretches counts, as one may have met a pause.
        check(min(before, pace) * (len(indices) - done))
        before = pace
