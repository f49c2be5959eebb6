"""Worker processes, and the cache of results that all visitors share.

Every job starts in the quick pool. One that outlasts a second starts again in the slow pool, whose workers yield the
processor. So a heavy job holds up nobody else for longer than that second.
"""

import asyncio
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from explorer.work.requests import Setup, Source
from levin import InputError

T = TypeVar("T")

JOB_SECONDS = 30.0
JOB_BYTES = 1_000_000_000
CACHE_BYTES = 64_000_000
_QUICK_SECONDS = 1.0
# Reading more than this takes too long for the quick pool.
_LARGE_DATA = 300_000
_NICENESS = 10
_PULSE_SECONDS = 0.25
_DEATHS = (ProcessExpired, BrokenProcessPool, MemoryError)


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


def _outcome(job: Callable[..., Any], *arguments: Any) -> bytes:
    """The result or the refusal, pickled. Both are worth caching."""
    try:
        return pickle.dumps(job(*arguments))
    except InputError as error:
        return pickle.dumps(error)


class Runner:
    """Runs jobs in this process, as a notebook needs: a series there may hold any Python function."""

    def __init__(self) -> None:
        self.cache = Cache()

    async def run(self, job: Callable[..., T], *arguments: Any) -> T:
        key = (job.__name__, *(x.key if isinstance(x, Setup | Source) else x for x in arguments))
        if (outcome := self.cache.get(key)) is None:
            outcome = await self._compute(key, job, arguments)
        result: T = pickle.loads(outcome)
        if isinstance(result, InputError):
            raise result
        return result

    async def _compute(self, key: Hashable, job: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
        self.cache.put(key, outcome := _outcome(job, *arguments))
        return outcome


def _prepare_worker(niceness: int, memory: int) -> None:
    # Only the default action ends a worker in the middle of a long call into C.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]
    if sys.platform != "win32":
        import resource

        os.nice(niceness)
        with suppress(ValueError, OSError):  # macOS refuses this limit
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


class _Pool:
    """Workers that each have a pebble pool to themselves, since a death there can break the whole of one."""

    def __init__(self, count: int, niceness: int, memory: int) -> None:
        context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
        if sys.platform != "win32":
            context.set_forkserver_preload(["explorer.work.jobs", "explorer.work.pool"])
        self._new = partial(ProcessPool, 1, initializer=_prepare_worker, initargs=(niceness, memory), context=context)
        self.workers = [self._new() for _ in range(count)]
        self.free = asyncio.Semaphore(count)
        self._idle = list(range(count))

    async def run(self, seconds: float, *call: Any) -> bytes:
        """Call it while holding `free`."""
        i = self._idle.pop()
        try:
            try:
                return await self._on(i, seconds, call)
            except BrokenProcessPool:  # the worker had died before this job
                self.workers[i].stop()
                threading.Thread(target=self.workers[i].join, daemon=True).start()
                self.workers[i] = self._new()
                return await self._on(i, seconds, call)
        finally:
            self._idle.append(i)

    async def _on(self, i: int, seconds: float, call: tuple[Any, ...]) -> bytes:
        worker = self.workers[i]
        try:
            future: asyncio.Future[bytes] = asyncio.wrap_future(worker.schedule(_outcome, call, timeout=seconds))
        except RuntimeError:
            raise BrokenProcessPool from None
        try:
            # A job that is handed over just as the pool breaks would never be answered.
            while not (await asyncio.wait([future], timeout=_PULSE_SECONDS))[0]:
                if not worker.active:
                    raise BrokenProcessPool
            return future.result()
        finally:
            future.cancel()


class Workers(Runner):
    """Runs jobs in processes, each with a time limit and a memory cap. Cancelling `run` ends a long job."""

    def __init__(self, count: int, *, seconds: float = JOB_SECONDS, memory: int = JOB_BYTES) -> None:
        super().__init__()
        self._quick, self._slow = _Pool(count, 0, memory), _Pool(count, _NICENESS, memory)
        self._seconds, self._memory = seconds, memory
        self._running: dict[Hashable, asyncio.Task[bytes | None]] = {}

    def start(self) -> None:
        """Start the quick workers now, so that the first visitor does not wait for them."""
        for future in [worker.schedule(os.getpid) for worker in self._quick.workers]:
            future.result()

    def stop(self) -> None:
        workers = self._quick.workers + self._slow.workers
        for worker in workers:
            worker.stop()
        for worker in workers:
            worker.join()

    async def _compute(self, key: Hashable, job: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
        sources = [x.source if isinstance(x, Setup) else x for x in arguments if isinstance(x, Setup | Source)]
        if not any(len(source.data) > _LARGE_DATA for source in sources):
            if key not in self._running:
                await self._quick.free.acquire()
                if key in self._running or self.cache.get(key):
                    self._quick.free.release()
                else:
                    self._running[key] = asyncio.create_task(self._quickly(key, job, arguments))
            # A quick job is left to finish: killing its worker would cost more.
            if outcome := self.cache.get(key) or await asyncio.shield(self._running[key]):
                return outcome
        return await self._slowly(key, job, arguments)

    async def _quickly(self, key: Hashable, job: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes | None:
        try:
            self.cache.put(key, outcome := await self._quick.run(_QUICK_SECONDS, job, *arguments))
            return outcome
        except (TimeoutError, *_DEATHS):
            return None
        finally:
            del self._running[key]
            self._quick.free.release()

    async def _slowly(self, key: Hashable, job: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
        advice = "Use fewer terms or digits, or the library in Python."
        try:
            async with self._slow.free:
                outcome = self.cache.get(key) or await self._slow.run(self._seconds, job, *arguments)
        except TimeoutError:
            raise InputError(f"This passed the time limit of {self._seconds:g} seconds. {advice}") from None
        except _DEATHS:
            limit = f"{self._memory // 10**6:,} MB"
            raise InputError(f"This passed the memory limit of {limit}, or its worker was stopped. {advice}") from None
        self.cache.put(key, outcome)
        return outcome
