"""Whether a user's function is slow, told apart from a pause of the interpreter."""

import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

_Value = TypeVar("_Value")


class Timed(NamedTuple, Generic[_Value]):
    value: _Value
    is_slow: bool


def timed(compute: Callable[[int], _Value], i: int, seconds: float, step: int = 1) -> Timed[_Value]:
    """`compute(i)`, and whether both it and `compute(i + step)` take more than `seconds`.

    One call alone may have filled a cache or met a pause. The second is made only if the first is slow, and counts only
    this thread's own time, whose clock is dearer to read.
    """
    began = time.monotonic()
    value = compute(i)
    if time.monotonic() - began <= seconds:
        return Timed(value, False)
    began = time.thread_time()
    compute(i + step)
    return Timed(value, time.thread_time() - began > seconds)
