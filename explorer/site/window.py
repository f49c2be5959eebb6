"""The Python of the worker that holds the page. assets/site/start.js is the window's half."""

import asyncio
import json
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bokeh.document import Document
from bokeh.settings import settings

from explorer import internals, storage
from explorer.live import LiveVisit
from explorer.opening import opening_state
from explorer.page import Explorer
from explorer.site.workers import BrowserWorkers
from explorer.views.base import LANE

RESULTS = "results.pickle"
_OPENING = Path("/bundles")
# Plots that are ready by then come with the page.
_FIRST_PLOTS_SECONDS = 0.25
# The window draws the page and sends what was typed meanwhile. Workers that start then would slow that down.
_DRAWING_SECONDS = 1.0


def initial_fields(folder: Path) -> dict[str, Any]:
    path = folder / "initial.json"
    return storage.from_workspace(path.read_bytes()) if path.exists() else {}


def serialized(document: Document) -> str:
    return json.dumps(document.to_json(deferred=False))


async def main(window: Any, link: str | None = None) -> Callable[[Any], None]:
    """Show the explorer in the window, and give the function that takes the window's changes."""
    settings.perform_document_validation = False
    initial, workers = initial_fields(_OPENING), BrowserWorkers(window.startWorker)
    workers.cache = pickle.loads((_OPENING / RESULTS).read_bytes())
    state, notice = opening_state(initial, link)
    visit, document = LiveVisit(state, workers), Document()
    visit.notice, visit.served_data = notice, initial.get("data", b"")
    Explorer(visit).page.fill(document)
    await visit.begin(LANE, _FIRST_PLOTS_SECONDS)
    window.show(serialized(document))
    asyncio.get_running_loop().call_later(_DRAWING_SECONDS, workers.start)
    return internals.link_to_window(document, window.patch)
