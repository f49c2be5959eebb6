"""The worker processes that all visitors of a server share.

Every job starts in the quick pool. One that outlasts a second starts again in the slow pool, whose workers yield the
processor. So a heavy job holds up nobody else for longer than that second.
"""

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Hashable, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from multiprocessing.process import BaseProcess

from pebble import ProcessExpired, ProcessPool

from explorer.work.requests import Setup, Source
from explorer.work.runner import ADVICE, JOB_SECONDS, Call, Runner, cache_key, is_small, out_of_time, outcome_of
from levin import InputError

JOB_BYTES = 1_000_000_000
_QUICK_SECONDS = 1.0
_TURN_SECONDS = 0.1
# Reading more than this takes too long for the quick pool.
_LARGE_DATA = 300_000
_NICENESS = 10
_POLL_SECONDS = 0.25
_WORKER_FAILURES = (ProcessExpired, BrokenProcessPool, MemoryError)


def _outcomes(calls: Sequence[Call]) -> list[bytes]:
    """Those of the first calls. The rest are left once these have taken a while, so that others get their turn."""
    began, outcomes = time.perf_counter(), []
    for job, *arguments in calls:
        outcomes.append(outcome_of(job, *arguments))
        if time.perf_counter() - began > _TURN_SECONDS:
            break
    return outcomes


def _reads_much(call: Call) -> bool:
    sources = [x.source if isinstance(x, Setup) else x for x in call if isinstance(x, Setup | Source)]
    return any(len(source.data) > _LARGE_DATA for source in sources)


def _end_with(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)


def _prepare_worker(niceness: int, memory: int) -> None:
    # Only the default action ends a worker in the middle of a long call into C.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()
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

    async def run(self, seconds: float, calls: Sequence[Call]) -> list[bytes]:
        """Call it while holding `free`."""
        i = self._idle.pop()
        try:
            try:
                return await self._on(i, seconds, calls)
            except BrokenProcessPool:  # the worker had died before this job
                self.workers[i].stop()
                threading.Thread(target=self.workers[i].join, daemon=True).start()
                self.workers[i] = self._new()
                return await self._on(i, seconds, calls)
        finally:
            self._idle.append(i)

    async def _on(self, i: int, seconds: float, calls: Sequence[Call]) -> list[bytes]:
        worker = self.workers[i]
        try:
            future: asyncio.Future[list[bytes]] = asyncio.wrap_future(
                worker.schedule(_outcomes, [calls], timeout=seconds)
            )
        except RuntimeError:
            raise BrokenProcessPool from None
        try:
            # A job that is handed over just as the pool breaks would never be answered.
            while not (await asyncio.wait([future], timeout=_POLL_SECONDS))[0]:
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
        self._running: dict[Hashable, asyncio.Task[None]] = {}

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

    @property
    def busy(self) -> bool:
        """Whether a quick job is running, so that a visitor is about to get an answer."""
        return bool(self._running)

    async def prepare(self, calls: Sequence[Call]) -> None:
        """Give the calls to one worker together. A trip costs as much as a small job, and they share its terms.

        While nobody else is computing, two workers share a small view, whose terms cost little to make twice.
        """
        if len(calls) > 2 and not self.busy and all(map(is_small, calls)):
            await asyncio.gather(self._together(calls[::2]), self._together(calls[1::2]))
        else:
            await self._together(calls)

    async def _together(self, calls: Sequence[Call]) -> None:
        if self._missing(calls):
            await self._quick.free.acquire()
            if missing := self._missing(calls):
                self._running |= dict.fromkeys(missing, asyncio.create_task(self._quickly(missing)))
            else:
                self._quick.free.release()
        # Waiting does not cancel them. A quick job is left to finish, as killing its worker would cost more.
        if running := {self._running[key] for key in map(cache_key, calls) if key in self._running}:
            await asyncio.wait(running)

    def _missing(self, calls: Sequence[Call]) -> dict[Hashable, Call]:
        keyed = {cache_key(call): call for call in calls if not _reads_much(call)}
        return {key: call for key, call in keyed.items() if key not in self._running and not self.cache.get(key)}

    async def _compute(self, call: Call) -> bytes:
        if running := self._running.get(cache_key(call)):  # another visitor's turn, which may end before this call
            await asyncio.wait([running])
        await self.prepare([call])
        return self.cache.get(cache_key(call)) or await self._slowly(call)

    async def _quickly(self, calls: dict[Hashable, Call]) -> None:
        try:
            with suppress(TimeoutError, *_WORKER_FAILURES):
                for key, outcome in zip(calls, await self._quick.run(_QUICK_SECONDS, list(calls.values()))):
                    self.cache.put(key, outcome)
        finally:
            for key in calls:
                del self._running[key]
            self._quick.free.release()

    async def _slowly(self, call: Call) -> bytes:
        try:
            async with self._slow.free:
                outcome = self.cache.get(cache_key(call)) or (await self._slow.run(self._seconds, [call]))[0]
        except TimeoutError:
            raise out_of_time(self._seconds) from None
        except _WORKER_FAILURES:
            limit = f"{self._memory // 10**6:,} MB"
            raise InputError(f"This passed the memory limit of {limit}, or its worker was stopped. {ADVICE}") from None
        self.cache.put(cache_key(call), outcome)
        return outcome
