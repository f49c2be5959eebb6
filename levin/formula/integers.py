"""The functions of number theory. Each takes whole numbers."""

import math
from collections.abc import Callable
from functools import lru_cache

import gmpy2
import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from levin.arithmetic.balls import ZERO, Ball
from levin.errors import Clause

# Each keeps one call within a fraction of a second.
_LARGEST_FACTORED = 10**20
_LARGEST_SIEVED = 2**25
_LARGEST_PARTITIONED = 10**8
_LARGEST_POWER = 1_000


def _whole(x: Ball) -> int:
    if type(x) is fmpq and x.q == 1:
        return int(x.p)
    if type(x) is arb and x.is_integer() and abs(x) < _LARGEST_FACTORED**2:
        return int(x.unique_fmpz())
    raise Clause("needs a whole number for a function of number theory")


def _within(x: Ball, least: int, most: int) -> int:
    n = _whole(x)
    if n < least:
        raise ZeroDivisionError
    if n > most:
        raise Clause(f"takes a function of number theory past its limit of {most:,}")
    return n


def _factors(x: Ball) -> list[tuple[int, int]]:
    return [(int(prime), int(power)) for prime, power in fmpz(_within(x, 1, _LARGEST_FACTORED)).factor()]


@lru_cache(maxsize=2)
def _sieved(size: int) -> NDArray[np.int64]:
    is_prime = np.ones(size + 1, bool)
    is_prime[:2] = False
    for p in range(2, math.isqrt(size) + 1):
        if is_prime[p]:
            is_prime[p * p :: p] = False
    return np.flatnonzero(is_prime)


def _primes_to(largest: int) -> NDArray[np.int64]:
    """Those, and more. There are few sizes of sieve, so that each is made once."""
    return _sieved(next(size for size in (2**15, 2**20, _LARGEST_SIEVED) if size >= largest))


def _prime(x: Ball) -> int:
    n = _within(x, 1, 2_000_000)
    return int(_primes_to(min(_LARGEST_SIEVED, 17 * n))[n - 1])


def _prime_count(x: Ball) -> int:
    n = _within(x, 0, _LARGEST_SIEVED)
    return int(np.searchsorted(_primes_to(n), n, side="right"))


def _sigma(x: Ball, power: Ball | None = None) -> Ball:
    k = 1 if power is None else _within(power, -_LARGEST_POWER, _LARGEST_POWER)
    return math.prod(sum(fmpq(p) ** (k * j) for j in range(m + 1)) for p, m in _factors(x))


def _mangoldt(x: Ball) -> Ball:
    factors = _factors(x)
    return arb(factors[0][0]).log() if len(factors) == 1 else ZERO


def _exact(function: Callable[..., object]) -> Callable[..., Ball]:
    return lambda *arguments: fmpq(function(*arguments))


# With the numbers of arguments that each takes.
INTEGER_FUNCTIONS: dict[str, tuple[Callable[..., Ball], tuple[int, ...]]] = {
    "moebius": (_exact(lambda n: math.prod(-1 if m == 1 else 0 for _, m in _factors(n))), (1,)),
    "totient": (_exact(lambda n: math.prod((p - 1) * p ** (m - 1) for p, m in _factors(n))), (1,)),
    "divisorcount": (_exact(lambda n: math.prod(m + 1 for _, m in _factors(n))), (1,)),
    "sigma": (_exact(_sigma), (1, 2)),
    "liouville": (_exact(lambda n: (-1) ** sum(m for _, m in _factors(n))), (1,)),
    "distinctprimes": (_exact(lambda n: len(_factors(n))), (1,)),
    "bigomega": (_exact(lambda n: sum(m for _, m in _factors(n))), (1,)),
    "mangoldt": (_mangoldt, (1,)),
    "prime": (_exact(_prime), (1,)),
    "primepi": (_exact(_prime_count), (1,)),
    "isprime": (_exact(lambda n: int(fmpz(_within(n, 0, _LARGEST_FACTORED)).is_prime())), (1,)),
    "partitions": (_exact(lambda n: fmpz(_within(n, 0, _LARGEST_PARTITIONED)).partitions_p()), (1,)),
    "gcd": (_exact(lambda m, n: math.gcd(_whole(m), _whole(n))), (2,)),
    "lcm": (_exact(lambda m, n: math.lcm(_whole(m), _whole(n))), (2,)),
    "kronecker": (_exact(lambda m, n: int(gmpy2.kronecker(_whole(m), _whole(n)))), (2,)),
}
