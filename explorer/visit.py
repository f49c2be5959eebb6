"""One visitor: their state, their running work, and the way from a result to their page."""

import copy
import logging
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from typing import Any, TypeAlias, TypeVar

from explorer.state import State
from explorer.work import answers, jobs
from explorer.work.data import Reading
from explorer.work.requests import FieldError, Reference
from explorer.work.runner import Runner
from levin import InputError

T = TypeVar("T")
Work: TypeAlias = Callable[[], Coroutine[Any, Any, None]]

# The browser's message is answered only when the work in this lane has ended, so the next one finds its result.
INPUT = "input"
# Files are prepared in this one, in the order in which they were asked for.
EXPORT = "export"
_OWN_ERROR = "The explorer met an error of its own here. Its log has the details."
_log = logging.getLogger(__name__)


class Visit:
    """Views start their work here, one piece for each lane, and change the page only through `show`.

    This kind works at once and needs no event loop, as suits a notebook or a script.
    """

    def __init__(self, state: State, runner: Runner) -> None:
        self.state, self.runner = state, runner
        self.description: jobs.Description | None = None  # of the last series that was accepted
        self.answer: answers.Answer | None = None  # for the present series, once it has arrived
        self.problem: FieldError | None = None  # why the present series is refused
        self.notice = ""
        self.served_data = b""  # of the file that the server was started on
        self.missing_key = ""  # of data that the browser was asked for, and does not have
        self.playing = False
        self.paint: Callable[[], None] = lambda: None  # the page draws itself here, after each change
        self.download: Callable[[str, str], None] = lambda name, content: None
        self._changes: deque[Callable[[], object]] = deque()
        self._waiting: dict[str, Work] = {}
        self._queues: dict[str, deque[Work]] = {}
        self._busy = False

    def snapshot(self) -> "Visit":
        """One that keeps the present state and answer, for work that must not follow later changes."""
        frozen, state = Visit(State(self.state.python_series), self.runner), self.state.as_dict()
        frozen.state.param.update(copy.deepcopy(state))
        frozen.answer = self.answer
        return frozen

    def run(self, job: Callable[..., T], *arguments: Any) -> Awaitable[T]:
        return self.runner.run(job, *arguments)

    def start(self, lane: str, work: Work) -> None:
        """A newer piece of work replaces the older one in its lane."""
        self._waiting[lane] = work
        self._proceed()

    def append(self, lane: str, work: Work) -> None:
        """Do a piece of work after the older ones in its lane."""

        async def in_turn() -> None:
            while queue:
                await self._guarded(queue.popleft())

        if self.is_working(lane):
            self._queues[lane].append(work)
        else:
            queue = self._queues[lane] = deque([work])
            self.start(lane, in_turn)

    def stop(self, lane: str) -> None:
        self._waiting.pop(lane, None)

    def cancel(self) -> None:
        self._waiting.clear()

    def is_working(self, lane: str) -> bool:
        return lane in self._waiting

    def is_slow(self, lane: str) -> bool:
        """Whether its work has lasted long enough to be noticed."""
        return False

    async def pause(self, seconds: float) -> None:
        """Let other lanes go first. Here they do anyway."""

    def doing(self, lane: str, words: str) -> None:
        """Say what a lane is at, in case it takes long."""

    @property
    def progress(self) -> str:
        """What is taking long."""
        return ""

    def show(self, change: Callable[[], object] = lambda: None) -> None:
        """Make a change when the page can take it, and then paint the page."""
        self._changes.append(change)
        self._proceed()

    def _proceed(self) -> None:
        """Work through what waits. What this sets off in turn joins the queue."""
        if self._busy:
            return
        self._busy = True
        try:
            while self._changes or self._waiting:
                if self._changes:
                    self._apply_changes()
                else:
                    _finish(self._guarded(self._waiting.pop(next(iter(self._waiting)))))
        finally:
            self._busy = False

    def _apply_changes(self) -> None:
        while self._changes:
            try:
                self._changes.popleft()()
            except Exception:
                _log.exception("A change of the page failed")
                self.notice = _OWN_ERROR
        self._changes_applied()

    def _changes_applied(self) -> None:
        self.paint()

    async def _guarded(self, work: Work) -> None:
        try:
            await work()
        except InputError as error:
            self.notice = str(error)
            self.show()
        except Exception:
            _log.exception("A job failed")
            self.notice = _OWN_ERROR
            self.show()

    def watch(self, names: Iterable[str], react: Callable[[], object]) -> None:
        self.state.param.watch(lambda *_: react(), list(names))

    async def described(self) -> jobs.Description | None:
        """Check the series. A refusal goes beside its field, and the plots stay as they are."""
        setup = self.state.setup
        try:
            description = await self.run(jobs.describe, setup)
            # So that an estimate follows a slider, and the methods are never ranked without it.
            if description.is_short and self.answer is None:
                self.answer = await self.run(answers.answer, *setup.answer_request)
            self.description, self.problem = description, None
        except InputError as error:
            self.problem = error if isinstance(error, FieldError) else FieldError(str(error), self.state.source)
            self.show()
            return None
        return self.description

    @property
    def accepted(self) -> jobs.Description | None:
        """The description, unless the present series is refused."""
        return None if self.problem else self.description

    @property
    def read(self) -> Reading | None:
        """What was read from the visitor's data, if that has succeeded."""
        read = self.accepted.reading if self.state.source == "data" and self.accepted else None
        return read if read and read.data_key == self.state.data_key else None

    @property
    def awaits_data(self) -> bool:
        return not self.state.data and self.state.data_key not in ("", self.missing_key)

    @property
    def lacks_data(self) -> bool:
        """Whether the series is to come from data, and there are none that can be read."""
        refused = self.problem is not None and self.problem.control == "data"
        return self.state.source == "data" and (refused or not self.state.data)

    @property
    def data_complaint(self) -> str:
        """Why it lacks data."""
        state = self.state
        if state.data:
            return (
                f"{state.file_name}: {self.problem}"
                if state.file_name
                else str(self.problem).replace("he file", "he text")
            )
        if self.awaits_data:
            return "They are on their way from this browser."
        if state.file_name:
            return f"The link does not hold the data of {state.file_name}. Choose the file again."
        if state.data_key:
            return "The link does not hold the pasted data. Paste them again."
        return "Choose a file, or paste the terms."

    def reference(self, description: jobs.Description) -> Reference | None:
        return description.reference(self.answer)


def _finish(work: Coroutine[Any, Any, None]) -> None:
    """Run work whose jobs are computed in this process. It never waits, so one step ends it."""
    try:
        work.send(None)
    except StopIteration:
        return
    raise RuntimeError("Work has waited for something, where there is no event loop.")
