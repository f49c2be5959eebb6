"""Runs jobs in a browser's workers, each of which has a Python of its own.

A page with no special headers cannot interrupt a worker. It can only end it, and a new one takes seconds to start.
So a job that nobody wants any more gets a moment to finish, and a long job makes a spare worker start.
Until the first one has started, light jobs run in the page's own Python.
"""

import asyncio
import pickle
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass
from typing import Any, Protocol

from explorer.site import light_jobs
from explorer.work import answers
from explorer.work.runner import ADVICE, JOB_SECONDS, Call, Runner, cache_key, out_of_time
from levin import InputError

# One for the plots and one for the automatic answer. Each takes some 200 MB.
_LEAST_WORKERS, _MOST_WORKERS = 2, 4
_QUICK_SECONDS = 1.0


class Worker(Protocol):
    """As assets/site/worker.js makes it. `run` raises if the worker dies."""

    def run(self, call: bytes) -> Awaitable[Any]: ...

    def stop(self) -> None: ...


@dataclass
class _Job:
    task: "asyncio.Task[bytes]"
    waiting: int = 0
    has_begun: bool = False
    ending: asyncio.TimerHandle | None = None


class BrowserWorkers(Runner):
    """Cancelling `run` ends a long job, and so does the time limit."""

    def __init__(
        self, start: Callable[[], Awaitable[Worker]], *, seconds: float = JOB_SECONDS, quick: float = _QUICK_SECONDS
    ) -> None:
        super().__init__()
        self._start, self._seconds, self._quick = start, seconds, quick
        self._jobs: dict[Hashable, _Job] = {}
        self._starting: set[asyncio.Task[None]] = set()
        self._idle: list[Worker] = []
        self._busy = 0
        self._takes_light_jobs = True  # until a worker has started, or one of them was not light after all
        self._answering = asyncio.Lock()
        self._changed = asyncio.Event()

    def start(self) -> None:
        """Start the workers that are always wanted."""
        while self._count < _LEAST_WORKERS:
            self._add()

    @property
    def _count(self) -> int:
        return len(self._starting) + len(self._idle) + self._busy

    def _add(self) -> None:
        async def add() -> None:
            try:
                self._idle.insert(0, await self._start())
                self._takes_light_jobs = False
            except Exception:  # the browser has no memory for it; a job that finds no worker says so
                pass
            finally:
                self._starting.discard(task)
                self._changed.set()

        self._starting.add(task := asyncio.create_task(add()))

    def _add_spare(self) -> None:
        if not self._idle and not self._starting and self._count < _MOST_WORKERS:
            self._add()

    async def _compute(self, call: Call) -> bytes:
        await asyncio.sleep(0)  # so that a newer change can end work that is all done here
        return self._here(call) or await self._in_a_worker(call)

    def _here(self, call: Call) -> bytes | None:
        if not (self._takes_light_jobs and light_jobs.is_light(call)):
            return None
        if outcome := light_jobs.outcome_within(self._quick, call):
            self.cache.put(cache_key(call), outcome)
        else:
            self._takes_light_jobs = False
        return outcome

    async def _in_a_worker(self, call: Call) -> bytes:
        key = cache_key(call)
        if key not in self._jobs:
            self._jobs[key] = _Job(asyncio.create_task(self._in_turn(key, call)))
        job = self._jobs[key]
        job.waiting += 1
        if job.ending:
            job.ending.cancel()
        try:
            return await asyncio.shield(job.task)
        finally:
            job.waiting -= 1
            if not job.waiting and job.has_begun and not job.task.done():
                job.ending = asyncio.get_running_loop().call_later(self._quick, self._end, key, job)
            elif not job.waiting:
                self._end(key, job)

    def _end(self, key: Hashable, job: _Job) -> None:
        del self._jobs[key]
        job.task.cancel()

    async def _in_turn(self, key: Hashable, call: Call) -> bytes:
        """Automatic answers come one at a time and never take the only worker, so the plots do not wait for them."""
        if call[0] is not answers.answer:
            return await self._on(await self._free_worker(0), key, call)
        async with self._answering:
            return await self._on(await self._free_worker(1), key, call)

    async def _free_worker(self, others: int) -> Worker:
        """The one that was used last, as it has the series at hand. Waits until so many `others` have started."""
        self.start()
        while not self._idle or (self._starting and len(self._idle) + self._busy <= others):
            if not self._count:
                raise InputError("The browser could not start Python for this. Close other tabs, and try again.")
            self._changed.clear()
            await self._changed.wait()
        self._busy += 1
        return self._idle.pop()

    async def _on(self, worker: Worker, key: Hashable, call: Call) -> bytes:
        self._jobs[key].has_begun, outcome = True, None
        spare = asyncio.get_running_loop().call_later(self._quick, self._add_spare)
        try:
            async with asyncio.timeout(self._seconds):
                outcome = (await worker.run(pickle.dumps(call))).to_bytes()
        except TimeoutError:
            raise out_of_time(self._seconds) from None
        except Exception:
            raise InputError(f"This needs more memory than the browser gives. {ADVICE}") from None
        finally:
            spare.cancel()
            self._release(worker, is_sound=outcome is not None)
        if not outcome:
            raise RuntimeError("A job failed in its worker.")
        self.cache.put(key, outcome)
        return bytes(outcome)

    def _release(self, worker: Worker, *, is_sound: bool) -> None:
        self._busy -= 1
        if is_sound:
            self._idle.append(worker)
        else:
            worker.stop()
            self.start()
        self._changed.set()
