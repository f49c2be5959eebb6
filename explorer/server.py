"""Serving the explorer."""

import asyncio
import gc
import os
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import panel as pn
from panel.io.server import get_server

from explorer import storage
from explorer.page import Explorer
from explorer.state import State
from explorer.visit import Visit
from explorer.work.pool import Workers
from levin import InputError

# The largest workspace file, in base64.
_MAX_MESSAGE_BYTES = storage.MAX_WORKSPACE_BYTES * 4 // 3 + 100_000
# How soon a closed tab is noticed, and how long a slow browser has to connect.
_CHECK_MILLISECONDS, _UNUSED_MILLISECONDS = 1_000, 5_000


def visit_page(workers: Workers, initial: dict[str, Any]) -> Any:
    state = State()
    state.restore(initial)
    visit = Visit(state, workers)
    if link := pn.state.session_args.get("state"):
        try:
            linked = storage.from_link(link[0].decode(errors="replace"))
            # The file named on the command line may be too large for the link that a reload sends.
            if not linked["data"] and linked.get("file_name") == initial.get("file_name"):
                linked["data"] = state.data
            state.restore(linked)
        except InputError as error:
            visit.notice = f"The link was not opened, so this is the default view. {error}"
        else:
            if state.source == "data" and not state.data and state.file_name:
                visit.notice = f"The link does not hold the data of {state.file_name}. Choose the file again."
    pn.state.on_session_destroyed(lambda _: visit.close())
    return Explorer(visit).page


async def serve(
    initial: dict[str, Any],
    *,
    address: str,
    port: int,
    prefix: str,
    origins: Sequence[str],
    count: int,
    ready: Callable[[], None],
) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    pn.extension("mathjax")
    # Each thread of BLAS would reserve memory in every worker, and the matrices here are tiny.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    workers, stopped = Workers(count), asyncio.Event()
    server = get_server(
        {"/": lambda: visit_page(workers, initial)},
        port=port,
        address=address,
        prefix=prefix,
        websocket_origin=list(origins),
        title="Levin Explorer",
        location=False,
        websocket_max_message_size=_MAX_MESSAGE_BYTES,
        check_unused_sessions_milliseconds=_CHECK_MILLISECONDS,
        unused_session_lifetime_milliseconds=_UNUSED_MILLISECONDS,
    )
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            with suppress(RuntimeError):  # on Windows, Ctrl-C cancels this coroutine instead
                asyncio.get_running_loop().add_signal_handler(number, stopped.set)
        workers.start()
        server.start()
        # A page is tens of thousands of objects, and by default Python would search them for cycles again and again.
        gc.freeze()
        gc.set_threshold(50_000, 5, 200)
        ready()
        await stopped.wait()
    finally:
        server.unlisten()
        workers.stop()
