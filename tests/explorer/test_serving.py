"""The command, its workers, and a room full of visitors."""

import asyncio
import os
import re
import signal
import socket
import subprocess
import time
from contextlib import ExitStack

import browsing
import psutil
import pytest
from browsing import COMMAND, eventually, serving
from reference import DATA, ROOT

from explorer.work import jobs
from explorer.work.pool import Cache, Workers
from explorer.work.requests import Setup, Source
from levin import InputError

HEAVY = {
    "source": "formula",
    "formula": "1/(n+1)^2",
    "terms": 2000,
    "arithmetic": "digits",
    "digits": 1000,
    "value": "1",
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def family(process):
    return psutil.Process(process.pid).children(recursive=True)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def busy(server):
    """The worker of the slow pool that is at work, if there is one."""
    try:
        return next((p for p in family(server) if p.nice() > os.nice(0) and p.cpu_percent(0.1) > 10), None)
    except psutil.NoSuchProcess:
        return None


def test_it_listens_on_loopback_and_says_when_the_port_is_taken(server):
    listening = [c.laddr for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"]
    assert [address.ip for address in listening] == ["127.0.0.1"]
    second = subprocess.run([COMMAND, "--port", str(listening[0].port)], capture_output=True, text=True)
    assert second.returncode == 1 and "already in use" in second.stderr and "Traceback" not in second.stderr


def test_a_broken_file_is_refused_at_the_command_line():
    result = subprocess.run(
        [COMMAND, DATA / "inputs" / "refuse-missing-row.csv", "--port", "0"], capture_output=True, text=True
    )
    assert result.returncode == 1 and "Line" in result.stderr


def test_heavy_work_stalls_nobody_and_ends_with_cancel_or_a_closed_tab(visit, server):
    heavy = visit(**HEAVY)
    heavy.sees("Computing Levin u (1 of 3)")
    worker = eventually(lambda: busy(server))
    other = visit(family="eta")
    assert len(other.until(lambda: other.curve("Levin u"))) == 36 and alive(worker)
    other.context.close()
    heavy.press("Cancel")
    eventually(lambda: not alive(worker))

    heavy.type("Terms", 1999)
    worker = eventually(lambda: busy(server))
    heavy.type("Terms", 10)  # a newer change cancels the older job
    assert len(heavy.until(lambda: heavy.curve("Levin u"))) == 10
    eventually(lambda: not alive(worker))

    heavy.type("Terms", 1998)
    worker = eventually(lambda: busy(server))
    heavy.context.close()
    eventually(lambda: not alive(worker), 20)


def test_killed_workers_are_replaced(visit, server):
    visitor = visit()
    visitor.until(lambda: visitor.curve("Levin u"))
    workers = [p for p in family(server) if p.ppid() != server.pid]
    assert workers
    for worker in workers:
        worker.kill()
    visitor.type("Terms", 17)
    visitor.until(lambda: len(visitor.curve("Levin u")) == 17)


def test_ctrl_c_leaves_no_process_and_a_restart_costs_a_reload(browser):
    port, arguments = free_port(), (DATA / "inputs" / "quartic-oscillator.txt", "--workers", 1, "--prefix", "/levin")
    with serving(*arguments, port=port, start_new_session=True, stderr=subprocess.PIPE) as first:
        visitor = browsing.Visitor(browser, first.url)
        visitor.sees("60 terms from n = 0, exact")
        visitor.type("Terms", 13)
        before = visitor.until(lambda: len(curve := visitor.curve("Levin u")) == 13 and curve)
        heavy = browsing.Visitor(browser, browsing.link(first.url, **HEAVY))
        eventually(lambda: busy(first))
        children = family(first)
        os.killpg(first.pid, signal.SIGINT)
        assert first.wait(15) == 0
        eventually(lambda: not any(map(alive, children)), 10)
        assert "Traceback" not in first.stderr.read()
        heavy.context.close()
    with serving(*arguments, port=port):
        visitor.page.reload()
        assert len(visitor.until(lambda: visitor.curve("Levin u"))) == len(before)
        visitor.context.close()


def test_two_replicas_behind_nginx(browser, tmp_path):
    nginx, (front, *backs) = browsing.require("nginx", "/usr/sbin/nginx"), [free_port() for _ in range(3)]
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs" / "serving.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    site = (
        site.replace("listen 80", f"listen 127.0.0.1:{front}")
        .replace("5007", str(backs[0]))
        .replace("5008", str(backs[1]))
    )
    paths = "".join(f"{kind}_temp_path {tmp_path};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
        f"http {{ log_format back $upstream_addr; access_log {tmp_path}/log back; {paths} {site} }}"
    )
    with ExitStack() as stack:
        options = ("--prefix", "/levin", "--allow-origin", f"127.0.0.1:{front}", "--workers", 1)
        replicas = [stack.enter_context(serving(*options, port=port)) for port in backs]
        proxy = stack.enter_context(subprocess.Popen([nginx, "-e", tmp_path / "errors", "-c", tmp_path / "nginx.conf"]))
        stack.callback(proxy.terminate)
        eventually((tmp_path / "pid").exists)
        visitor = browsing.Visitor(browser, f"http://127.0.0.1:{front}/levin/")
        visitor.type("Terms", 11)
        visitor.until(lambda: len(visitor.curve("Levin u")) == 11)
        assert not visitor.faults
        used = {port for port in backs if str(port) in (tmp_path / "log").read_text()}
        replicas[backs.index(min(used))].terminate()
        replicas[backs.index(min(used))].wait()
        visitor.page.reload()
        visitor.until(lambda: len(visitor.curve("Levin u")) == 11)
        assert all(str(port) in (tmp_path / "log").read_text() for port in backs)
        visitor.context.close()


def run_alone(work):
    """In a thread, as Playwright keeps this one's event loop."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work()).result()


def test_jobs_have_a_time_limit_and_a_memory_cap():
    async def work():
        workers = Workers(1, seconds=3, memory=400_000_000)
        try:
            with pytest.raises(InputError, match="time limit of 3 seconds"):
                await workers.run(time.sleep, 60)
            with pytest.raises(InputError, match="memory limit of 400 MB"):
                await workers.run(bytearray, 500_000_000)
            return await workers.run(jobs.describe, Setup(Source("catalog", "zeta"), 5, 20))
        finally:
            workers.stop()

    assert run_alone(work).value.startswith("1.6449340668")


def test_the_cache_is_bounded_and_keyed_by_content():
    cache = Cache(1000)
    for key in range(50):
        cache.put(key, b"x" * 98)
        cache.get(0)
    assert cache.size <= 1000 and cache.get(0) and cache.get(49) and cache.get(1) is None
    assert Source("data", data=b"1 2").key != Source("data", data=b"1 3").key
