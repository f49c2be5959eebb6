"""Whether a user's function is slow, told apart from a pause of the interpreter."""

import time
from collections.abc import Callable


def seconds_for(compute: Callable[[int], object], i: int) -> float:
    """The processor time that this thread spends on `compute(i)`."""
    began = time.thread_time()
    compute(i)
    return time.thread_time() - began


def is_slow(compute: Callable[[int], object], i: int, seconds: float) -> bool:
    """Whether i and the next index both take longer. One alone may have filled a cache or met the garbage collector."""
    return seconds_for(compute, i) > seconds and seconds_for(compute, i + 1) > seconds
