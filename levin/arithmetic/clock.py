"""A time limit that reaches into the computation of single terms."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTime(BaseException):
    """Like an interrupt, it passes the code that forgives a term any error."""


@contextmanager
def allowing(seconds: float) -> Iterator[None]:
    """Let `check` raise in this thread once the seconds are over."""
    token = _DEADLINE.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def check(needed: float = 0.0) -> float:
    """The time now. It raises `OutOfTime` unless the `needed` seconds are left."""
    now = time.monotonic()
    if now + needed > _DEADLINE.get():
        raise OutOfTime
    return now
