"""Thirty visitors on loopback, each changing a control every three seconds for a minute, while ten more arrive."""

import asyncio
import random
import time
from contextlib import AsyncExitStack, suppress

import browsing
import numpy as np
import psutil
from socket_client import connected

VISITORS, CHANGES, PAUSE = 30, 20, 3.0
LATECOMERS, LATE_SECONDS = 10, 20


async def attend(visitor, rng):
    """Half the changes are of the terms, and half of z. Each has a z of their own,
    so that the shared cache does not flatter the result."""
    await asyncio.sleep(rng.uniform(0, PAUSE))
    waits, terms = [], 36
    for _ in range(CHANGES):
        began = time.perf_counter()
        if rng.random() < 0.5:
            terms = rng.choice([count for count in range(20, 51) if count != terms])
            await visitor.set("terms", terms)
            await visitor.shows_terms(terms)
        else:
            z = round(rng.uniform(-0.95, 3), 4)
            await visitor.set("parameter z", str(z))
            await visitor.until(lambda points: abs(float(points["value"][0]) - z) < 1e-9)
        waits.append(time.perf_counter() - began)
        await asyncio.sleep(PAUSE - waits[-1])
    return waits


def megabytes(server):
    """Proportional set size, which counts a shared page once."""
    total = 0
    for process in (server, *server.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total / 1e6


async def lesson(url, server):
    async with AsyncExitStack() as room:

        async def arrive():
            visitor = await room.enter_async_context(connected(url))
            await visitor.shows_terms(36)
            return visitor

        async def arrive_late():
            """All at once, which is the worst for those who are in."""
            await asyncio.sleep(LATE_SECONDS)
            began = time.perf_counter()
            await asyncio.gather(*(arrive() for _ in range(LATECOMERS)))
            return time.perf_counter() - began

        visitors = await asyncio.gather(*(arrive() for _ in range(VISITORS)))
        late = asyncio.create_task(arrive_late())
        work = asyncio.gather(*(attend(v, random.Random(i)) for i, v in enumerate(visitors)), return_exceptions=True)
        peak = 0
        while not (await asyncio.wait([work], timeout=5))[0]:
            peak = max(peak, await asyncio.to_thread(megabytes, server))
        last_arrival = await late
    failures = [result for result in work.result() if isinstance(result, BaseException)]
    print(*map(repr, failures), sep="\n", end="\n" * bool(failures))
    waits = np.concatenate([result for result in work.result() if isinstance(result, list)])
    print(
        f"Classroom: {len(waits)} updates, {len(failures)} failures, {np.mean(waits > 1):.1%} over a second, "
        f"median {np.median(waits):.2f} s, 95th percentile {np.percentile(waits, 95):.2f} s, {peak:.0f} MB, "
        f"{last_arrival:.1f} s until the last latecomer was in"
    )


def main():
    with browsing.serving() as server:
        asyncio.run(lesson(server.url, psutil.Process(server.pid)))
