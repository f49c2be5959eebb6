"""The static site's refusals and its runner of jobs, which need neither a build nor a browser."""

import asyncio
import json
import math
import pickle
import subprocess
from contextlib import suppress
from types import SimpleNamespace

import pytest
from browsing import COMMAND, in_own_loop

from explorer.site.workers import BrowserWorkers
from explorer.state import State
from explorer.work import answers, jobs
from levin import InputError

QUICK = 0.02


def refusal(*arguments, **options):
    done = subprocess.run([COMMAND, "--site", *arguments], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize(
    "name, content",
    [
        ("index.html", "My own page"),
        ("levin-site.json", "{}"),
        ("levin-site.json", json.dumps({"format": "levin-explorer site", "files": ["../thesis.tex"]})),
    ],
)
def test_a_folder_that_no_build_wrote_is_left_alone(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert "is not a site that levin-explorer wrote" in refusal(tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: content}


def test_a_missing_tool_is_named(tmp_path):
    assert "Not found on PATH: npm, node." in refusal(tmp_path / "site", env={"PATH": str(tmp_path)})
    assert not (tmp_path / "site").exists()


def test_a_fresh_clone_for_github_pages_is_accepted(tmp_path):
    (tmp_path / ".git").mkdir()
    (tmp_path / "README.md").touch()
    assert "Not found on PATH" in refusal(tmp_path, env={"PATH": str(tmp_path)})


def test_a_failed_fetch_says_why_and_writes_nothing(tmp_path):
    for name in ("npm", "node"):
        (tmp_path / name).write_text("#!/bin/sh\necho 'no network' >&2; exit 1")
        (tmp_path / name).chmod(0o755)
    assert "Could not fetch Pyodide with npm:\nno network" in refusal(tmp_path / "site", env={"PATH": str(tmp_path)})
    assert not (tmp_path / "site").exists()


class Browser:
    """Its workers give back a job's argument, and never finish one that is "endless"."""

    def __init__(self, room=math.inf):
        self.room, self.running, self.calls, self.stopped = room, 0, [], 0

    async def start(self):
        await asyncio.sleep(0)
        if self.running >= self.room:
            raise MemoryError
        self.running += 1
        return self

    async def run(self, call):
        self.calls.append(argument := pickle.loads(call)[1])
        await asyncio.sleep(1000 if argument == "endless" else 0)
        if argument == "huge":
            raise RuntimeError("out of memory")
        return SimpleNamespace(to_bytes=lambda: pickle.dumps(argument))

    def stop(self):
        self.running, self.stopped = self.running - 1, self.stopped + 1


async def until(condition):
    async with asyncio.timeout(10):
        while not condition():
            await asyncio.sleep(QUICK / 4)


@in_own_loop
async def test_equal_jobs_run_once():
    workers = BrowserWorkers((browser := Browser()).start)
    assert await asyncio.gather(workers.run(str, "a"), workers.run(str, "a"), workers.run(str, "b")) == ["a", "a", "b"]
    assert await workers.run(str, "a") == "a" and browser.calls == ["a", "b"]


@in_own_loop
async def test_a_job_that_nobody_wants_is_ended_and_its_worker_replaced():
    workers = BrowserWorkers((browser := Browser()).start, quick=QUICK)
    job = asyncio.create_task(workers.run(str, "endless"))
    await until(lambda: browser.calls)
    job.cancel()
    await until(lambda: browser.stopped == 1 and browser.running >= 2)


@in_own_loop
async def test_the_time_limit_and_a_dead_worker_give_a_sentence():
    workers = BrowserWorkers((browser := Browser()).start, seconds=0.2)
    for argument, words in (("endless", "time limit of 0.2 seconds"), ("huge", "more memory")):
        with pytest.raises(InputError, match=words):
            await workers.run(str, argument)
    assert browser.stopped == 2 and await workers.run(str, "next") == "next"


@in_own_loop
async def test_the_plots_do_not_wait_for_automatic_answers():
    workers = BrowserWorkers((browser := Browser(room=2)).start)
    waiting = [asyncio.create_task(workers.run(answers.answer, "endless", number)) for number in range(3)]
    await until(lambda: browser.calls)
    assert await asyncio.wait_for(workers.run(str, "plot"), 10) == "plot"
    assert browser.calls == ["endless", "plot"] and not any(task.done() for task in waiting)


@in_own_loop
async def test_a_browser_with_room_for_one_worker_answers_and_one_with_none_says_so():
    assert await BrowserWorkers(Browser(room=1).start).run(answers.answer, "sum") == "sum"
    with pytest.raises(InputError, match="could not start Python"):
        await BrowserWorkers(Browser(room=0).start).run(str, "plot")


def setup_with(**fields):
    (state := State()).param.update(fields)
    return state.setup


@in_own_loop
async def test_a_light_job_needs_no_worker():
    workers = BrowserWorkers(Browser(room=0).start, quick=10)
    description = await workers.run(jobs.describe, setup_with(family="zeta"))
    assert float(description.value) == pytest.approx(math.pi**2 / 6)


@pytest.mark.parametrize(
    "fields",
    [
        {"source": "formula", "formula": "1/2^n"},
        {"terms": 500},
        {"parameters": {"z": "1e9"}},
        {"source": "data", "data": b"1\n" * 10**4},
    ],
)
@in_own_loop
async def test_any_other_job_is_left_to_a_worker(fields):
    with pytest.raises(InputError, match="could not start Python"):
        await BrowserWorkers(Browser(room=0).start, quick=10).run(jobs.describe, setup_with(**fields))


def endless(setup):
    while True:
        with suppress(Exception):
            State.fields()


@in_own_loop
async def test_a_light_job_that_lasts_is_handed_to_a_worker():
    workers, setup = BrowserWorkers((browser := Browser()).start, quick=QUICK), State().setup
    assert await workers.run(endless, setup) == setup and browser.calls == [setup]
