"""The errors that the partial sums bring into a table."""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb
from propcache.api import cached_property

from levin.arithmetic import Array, balls, log10
from levin.arithmetic.logs import Logs, log_sum
from levin.schemes.rows import Rows


@dataclass(frozen=True)
class Noise:
    """`logs` has the log10 of the error for each number of terms."""

    logs: Logs
    rows: Rows

    @classmethod
    def of_rounding(cls, rows: Rows) -> "Noise":
        """One rounding of the largest partial sum so far."""
        with rows.arithmetic.active():
            sizes = np.fmax.accumulate([log10(partial_sum) for partial_sum in rows.terms.s])
        return cls(np.asarray(sizes - rows.arithmetic.digits), rows)

    def with_data_errors(self) -> "Noise":
        with np.errstate(all="ignore"):
            of_data = np.maximum.accumulate(self.rows.series.source.sum_errors(self.rows.terms.count))
            return Noise(log_sum(self.logs, of_data), self.rows)

    @cached_property
    def in_roundings(self) -> Array:
        """The error of each row as a number, in units of ε so that floats can hold it."""
        arithmetic = self.rows.arithmetic
        logs = self.logs[list(self.rows.index)] + arithmetic.digits
        with balls.precision(53):
            return arithmetic.array(arb(10) ** arb(x) if x > -math.inf else balls.ZERO for x in logs.tolist())
