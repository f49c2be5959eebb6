"""Sizes that are held as their log10, so that 1e-400 fits in a float and zero is −inf."""

import math

import numpy as np
from numpy.typing import NDArray

Logs = NDArray[np.float64]


def log_sum(first: Logs | float, second: Logs | float) -> Logs:
    """log10 of the sum of two numbers that are given by their log10."""
    return np.asarray(np.logaddexp(first * math.log(10), second * math.log(10)) / math.log(10))


def log_running_sum(logs: Logs) -> Logs:
    return np.asarray(np.logaddexp.accumulate(logs * math.log(10)) / math.log(10))


def log_total(*logs: float) -> float:
    """Like `log_sum`, for a few single numbers."""
    largest = max(logs)
    return largest + math.log10(sum(10 ** (log - largest) for log in logs)) if math.isfinite(largest) else largest
