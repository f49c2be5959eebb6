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
