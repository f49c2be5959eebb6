"""What runs jobs, and the cache of their results."""

import asyncio
import os
import pickle
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeAlias, TypeVar

from explorer.work.requests import Setup, Source
from levin import InputError

T = TypeVar("T")
Call: TypeAlias = tuple[Any, ...]  # a job and its arguments

JOB_SECONDS = 30.0
USUAL_COUNT = max(2, min(4, os.cpu_count() or 2))  # of workers
# Up to this many terms and digits, a job usually takes well under a second.
_SMALL = 100
CACHE_BYTES = 64_000_000
ADVICE = "Use fewer terms or digits, or the library in Python."


class Cache:
    """The results that were used last, pickled so that their size is known and nobody can change them."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._items: OrderedDict[Hashable, bytes] = OrderedDict()
        self.capacity, self.size = capacity, 0

    def get(self, key: Hashable) -> bytes | None:
        if key in self._items:
            self._items.move_to_end(key)
        return self._items.get(key)

    def put(self, key: Hashable, item: bytes) -> None:
        if key not in self._items:
            self._items[key] = item
            self.size += len(item) + len(repr(key))
        while self.size > self.capacity:
            old_key, old_item = self._items.popitem(last=False)
            self.size -= len(old_item) + len(repr(old_key))


def outcome_of(job: Callable[..., Any], *arguments: Any) -> bytes:
    """The result or the refusal, pickled. Both are worth caching."""
    try:
        return pickle.dumps(job(*arguments))
    except InputError as error:
        return pickle.dumps(error)


def cache_key(call: Call) -> Hashable:
    job, *arguments = call
    return job.__name__, *(x.key if isinstance(x, Setup | Source) else x for x in arguments)


def is_small(call: Call) -> bool:
    return all(max(x.terms, x.digits) <= _SMALL for x in call if isinstance(x, Setup))


def out_of_time(seconds: float) -> InputError:
    return InputError(f"This passed the time limit of {seconds:g} seconds. {ADVICE}")


class Runner:
    """Runs jobs in this process, as a notebook needs: a series there may hold any Python function."""

    def __init__(self) -> None:
        self.cache = Cache()

    async def run(self, job: Callable[..., T], *arguments: Any) -> T:
        call = (job, *arguments)
        result: T = pickle.loads(self.cache.get(cache_key(call)) or await self._compute(call))
        if isinstance(result, InputError):
            raise result
        return result

    async def prepare(self, calls: Sequence[Call]) -> None:
        """Announce calls that are about to be run. That saves nothing here."""

    async def _compute(self, call: Call) -> bytes:
        self.cache.put(cache_key(call), outcome := outcome_of(*call))
        return outcome


class Threads(Runner):
    """Runs jobs in this process too, while its event loop goes on. A thread cannot be ended, so there is no limit."""

    async def _compute(self, call: Call) -> bytes:
        self.cache.put(cache_key(call), outcome := await asyncio.to_thread(outcome_of, *call))
        return outcome
