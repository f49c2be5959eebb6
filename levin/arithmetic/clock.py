"""A time limit that reaches into the computation of single terms."""

import math
import time
from contextvars import ContextVar

_DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTime(BaseException):
    """Like an interrupt, it passes the code that forgives a term any error."""


class Allowance:
    """Within it, `check` raises in this thread once the seconds are over, or those of an allowance around it."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def __enter__(self) -> None:
        self._token = _DEADLINE.set(min(self._deadline, _DEADLINE.get()))

    def __exit__(self, *_: object) -> None:
        _DEADLINE.reset(self._token)


def check(needed: float = 0.0) -> float:
    """The time now. It raises `OutOfTime` unless the `needed` seconds are left."""
    now = time.monotonic()
    if now + needed > _DEADLINE.get():
        raise OutOfTime
    return now


def share(part: float) -> Allowance:
    """That part of the time that is left."""
    return Allowance(part * (_DEADLINE.get() - check()))
