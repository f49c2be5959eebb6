"""One visitor: their state, their running work, and the way from a result to their page."""

import asyncio
import contextvars
import logging
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from contextlib import nullcontext
from typing import Any, TypeVar

import panel as pn
import param
from panel.io.state import set_curdoc

from explorer.state import State
from explorer.work import jobs
from explorer.work.pool import Runner
from explorer.work.requests import FieldError
from levin import InputError

T = TypeVar("T")

# Work that ends sooner shows no progress bar, which would only flicker.
_PATIENCE_SECONDS = 0.6
_log = logging.getLogger(__name__)


class Visit(param.Parameterized):
    """Views start their work here, one piece for each lane. A newer piece cancels the older one in its lane."""

    description = param.Parameter()  # of the last series that was accepted
    answer = param.Parameter()  # for the present series, once it has arrived
    problem = param.Parameter()  # why the present series is refused
    progress = param.String()
    notice = param.String()

    def __init__(self, state: State, runner: Runner) -> None:
        super().__init__()
        self.state, self.runner = state, runner
        document = pn.state.curdoc
        self._document = document if document and document.session_context else None
        self._lanes: dict[str, asyncio.Task[None]] = {}
        self._doing: dict[str, str] = {}
        self._slow: set[str] = set()
        self._closed = False

    def run(self, job: Callable[..., T], *arguments: Any) -> Awaitable[T]:
        return self.runner.run(job, *arguments)

    def start(self, lane: str, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        def begin() -> None:
            self._stop(lane)
            if not self._closed:
                self._lanes[lane] = asyncio.create_task(self._guarded(lane, work))

        if self.runner.loop is None:  # a script
            asyncio.run(self._guarded(lane, work))
        else:
            self._on_loop(begin)

    def _on_loop(self, action: Callable[[], object]) -> None:
        """Newer versions of Bokeh run a page's callbacks in other threads."""
        if self.runner.loop is not None and not self.runner.loop.is_closed():
            self.runner.loop.call_soon_threadsafe(action, context=contextvars.Context())

    def _stop(self, *lanes: str) -> None:
        for lane in lanes:
            if task := self._lanes.pop(lane, None):
                task.cancel()

    def stop(self, lane: str) -> None:
        self._on_loop(lambda: self._stop(lane))

    def cancel(self) -> None:
        self._on_loop(lambda: self._stop(*self._lanes))

    def close(self) -> None:
        self._closed = True
        self.cancel()

    def doing(self, lane: str, words: str) -> None:
        """Say what a lane is at, in case it takes long."""
        self._doing[lane] = words
        if lane in self._slow:
            self._report()

    def _report(self) -> None:
        self.post(progress=next((words for lane, words in self._doing.items() if lane in self._slow), ""))

    async def _guarded(self, lane: str, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        def lasts() -> None:
            self._slow.add(lane)
            self._report()

        timer = asyncio.get_running_loop().call_later(_PATIENCE_SECONDS, lasts)
        try:
            await work()
        except InputError as error:
            self.post(notice=str(error))
        except Exception:
            _log.exception("A job failed")
            self.post(notice="The explorer met an error of its own here. The server's log has the details.")
        finally:
            timer.cancel()
            if self._lanes.get(lane) in (None, asyncio.current_task()):
                self._lanes.pop(lane, None)
                self._doing.pop(lane, None)
                if lane in self._slow:
                    self._slow.discard(lane)
                    self._report()

    def post(self, **values: Any) -> None:
        self.show(lambda: self.param.update(**values))

    def show(self, draw: Callable[[], object]) -> None:
        """Change the page. On a server that needs the document's lock."""
        document = self._document

        def locked() -> None:
            # Holding sends all changes in one message, but drops them while the page is still loading.
            with set_curdoc(document), pn.io.hold(document) if pn.state.loaded else nullcontext():
                draw()

        if document is None:
            with pn.io.hold():
                draw()
        elif not self._closed and document.session_context:
            document.add_next_tick_callback(locked)

    def watch(self, names: Iterable[str], react: Callable[[], object]) -> None:
        self.state.param.watch(lambda *_: react(), list(names))

    async def described(self) -> jobs.Description | None:
        """Check the series. A refusal goes beside its field, and the plots stay as they are."""
        try:
            description = await self.run(jobs.describe, self.state.setup)
        except InputError as error:
            self.post(problem=error if isinstance(error, FieldError) else FieldError(str(error), self.state.source))
            return None
        if self.problem is not None or description != self.description:
            self.post(description=description, problem=None)
        return description

    def reference(self, description: jobs.Description) -> str | None:
        """The automatic answer, where it has to stand in for the sum."""
        return self.answer.reference if self.answer and description.value is None else None
