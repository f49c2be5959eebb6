"""The command as the documentation uses it: its origins, its signals, and nginx in front."""

import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection
from urllib.parse import urlsplit

import browsing
import psutil
import pytest
from bokeh.server.util import check_allowlist
from browsing import COMMAND, eventually, free_port, serving
from reference import DATA, ROOT

from explorer.serving.origins import origins_of
from levin import InputError

# What Debian's package enables.
STOCK_SITE = "server { listen 80 default_server; server_name _; location / { try_files $uri $uri/ =404; } }"
LIKE_WINDOWS = """
import asyncio, explorer.cli
def missing(*_): raise NotImplementedError
asyncio.SelectorEventLoop.add_signal_handler = missing
explorer.cli.main()
"""


def handshake(url, origin):
    """The status with which the server answers a WebSocket from this origin."""
    connection = HTTPConnection(urlsplit(url).netloc)
    headers = {"Connection": "Upgrade", "Upgrade": "websocket", "Origin": origin, "Sec-WebSocket-Version": "13"}
    connection.request("GET", "/ws", headers=headers | {"Sec-WebSocket-Key": "a" * 22 + "=="})
    status = connection.getresponse().status
    connection.close()
    return status


@pytest.mark.parametrize(
    "typed, admitted, refused",
    [
        ("Teacher.Example.org", "teacher.example.org teacher.example.org:5006", "teacher.example.org:81 example.org"),
        ("host:443", "host host:443", "host:5006 other"),
        ("host:80", "host", "host:5006"),
        (" HTTPS://Host/levin/?state=1#top ", "host", "levin"),
        ("host:8080/levin/", "host:8080", "host"),
        ("host.example.org.", "host.example.org. host.example.org", "host"),
        ("[::1]:5006", "[::1]:5006", "[::1]:5007 [::1] [::2]:5006"),
        ("http://[2001:DB8:0::1]/", "[2001:db8::1] [2001:db8::1]:5006", "[2001:db8::2]"),
        ("2001:db8::1", "[2001:db8::1]:5006", "[2001:db8::1]:1"),
        ("Bücher.example", "xn--bcher-kva.example", "bucher.example"),
        ("192.0.2.7", "192.0.2.7:5006", "192.0.2.8:5006"),
        ("*.example.org", "a.example.org", "example.org"),
        ("host:*", "host host:1", "other:1"),
        ("*", "host [::1]:1", ""),
    ],
)
def test_an_origin_is_taken_as_an_address_bar_shows_it(typed, admitted, refused):
    allowed = origins_of(typed, 5006)
    assert all(check_allowlist(origin, allowed) for origin in admitted.split())
    assert not any(check_allowlist(origin, allowed) for origin in refused.split())


@pytest.mark.parametrize(
    "typed", ["host:abc", "host:99999", "", ":80", "a b", "a,b", "[::1", "ftp://host", "a..b", "a:1:2"]
)
def test_anything_else_is_refused(typed):
    with pytest.raises(InputError, match="is not an address"):
        origins_of(typed, 5006)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--allow-origin", "host:abc"], "--allow-origin: 'host:abc' is not an address"),
        ([DATA / "inputs" / "refuse-missing-row.csv"], "Line"),
    ],
)
def test_the_command_refuses_with_a_sentence(arguments, words):
    result = subprocess.run([COMMAND, *arguments, "--port", "0"], capture_output=True, text=True)
    assert result.returncode == 1 and words in result.stderr and "Traceback" not in result.stderr


def test_it_listens_on_loopback_and_says_when_the_port_is_taken(server):
    listening = [c.laddr for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"]
    assert [address.ip for address in listening] == ["127.0.0.1"]
    second = subprocess.run([COMMAND, "--port", str(listening[0].port)], capture_output=True, text=True)
    assert second.returncode == 1 and "already in use" in second.stderr and "Traceback" not in second.stderr


def test_it_admits_those_origins_and_stops_on_ctrl_c_as_on_windows(tmp_path):
    origins = [f"--allow-origin={text}" for text in ("Teacher.Example.org", "host:443", "[::1]:5006")]
    command = [sys.executable, "-c", LIKE_WINDOWS]
    with (tmp_path / "log").open("w+") as log, serving(*origins, "--workers", 1, command=command, stderr=log) as server:
        for origin in ("http://teacher.example.org", "https://host", "http://[::1]:5006"):
            assert handshake(server.url, origin) == 101
        assert handshake(server.url, "http://stranger.example.org") == 403
        already = log.seek(0, 2)  # those sockets had no token, which the server has logged
        server.send_signal(signal.SIGINT)
        assert server.wait(15) == 0
        log.seek(already)
        assert "Traceback" not in log.read()


def test_two_replicas_behind_nginx_beside_its_stock_site(browser, tmp_path):
    nginx, (front, *backs) = browsing.require("nginx", "/usr/sbin/nginx"), [free_port() for _ in range(3)]
    manual = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
    sites = STOCK_SITE + re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    # Browsers take any name below localhost to be this machine.
    name = "lectures.localhost"
    changes = {
        "listen 80": f"listen 127.0.0.1:{front}",
        "lectures.example.org": name,
        "5007": backs[0],
        "5008": backs[1],
    }
    sites = re.sub("|".join(changes), lambda found: str(changes[found[0]]), sites)
    paths = "".join(f"{kind}_temp_path {tmp_path};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
        f"http {{ log_format back $upstream_addr; access_log {tmp_path}/log back; {paths} {sites} }}"
    )
    with ExitStack() as stack:
        options = ("--prefix", "/levin", "--allow-origin", f"{name}:{front}", "--workers", 1)
        replicas = {port: stack.enter_context(serving(*options, port=port)) for port in backs}
        proxy = stack.enter_context(subprocess.Popen([nginx, "-e", tmp_path / "errors", "-c", tmp_path / "nginx.conf"]))
        stack.callback(proxy.terminate)
        eventually((tmp_path / "pid").exists)
        visitor = browsing.Visitor(browser, f"http://{name}:{front}/levin")
        stack.callback(visitor.context.close)
        visitor.type("Terms", 11)
        visitor.until(lambda: len(visitor.curve("Levin u")) == 11)
        assert not visitor.faults

        (used,) = (port for port in backs if str(port) in (tmp_path / "log").read_text())
        replicas[used].terminate()
        replicas[used].wait()
        visitor.type("z", "1")
        visitor.sees("0.69314718")
        assert len(visitor.curve("Levin u")) == 11
