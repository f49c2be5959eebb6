"""Thirty visitors open the page at the same moment, on loopback, beside the same crowd at a bare Panel page."""

import asyncio
import time
from contextlib import AsyncExitStack

import numpy as np
from socket_client import connected

from benchmarks.servers import explorer_and_peer
from benchmarks.timing import report

VISITORS, ROUNDS = 30, 4
# The sessions of one round are closed before the next begins.
REST_SECONDS = 10


async def first_and_last(url: str) -> tuple[float, float]:
    """The seconds until the first visitor, and until the last, holds the plotted data."""
    async with AsyncExitStack() as room:

        async def arrive() -> float:
            visitor = await room.enter_async_context(connected(url))
            await visitor.shows_terms(36)
            return time.perf_counter() - began

        began = time.perf_counter()
        waits = await asyncio.gather(*(arrive() for _ in range(VISITORS)))
    return min(waits), max(waits)


def main() -> None:
    rounds = []
    with explorer_and_peer() as urls:
        for _ in range(ROUNDS):
            time.sleep(REST_SECONDS if rounds else 0)
            rounds.append([asyncio.run(first_and_last(url)) for url in urls])
    for title, (ours, peer) in (("just started", rounds[0]), ("later", np.median(rounds[1:], axis=0))):
        report(f"Crowd, server {title}, the last visitor", ours[1], peer[1], "bare Panel's last")
        report(f"Crowd, server {title}, the first visitor", ours[0], peer[1], "bare Panel's last")
