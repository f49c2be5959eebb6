"""The explorer and its peer, the bare Panel page, each freshly started on loopback."""

import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import browsing


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def explorer_and_peer() -> Iterator[tuple[str, str]]:
    """Their addresses."""
    port, page = browsing.free_port(), Path(__file__).with_name("bare_page.py")
    command = [sys.executable, "-m", "panel", "serve", str(page), "--address", "127.0.0.1", "--port", str(port)]
    command += ["--allow-websocket-origin", f"127.0.0.1:{port}", "--log-level", "error"]
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as bare,
        browsing.serving() as server,
    ):
        try:
            browsing.eventually(lambda: _listens(port))
            yield server.url, f"http://127.0.0.1:{port}/bare_page"
        finally:
            bare.terminate()
