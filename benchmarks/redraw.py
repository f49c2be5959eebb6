"""From a changed control to redrawn plots, beside a bare Panel page. The browser's own clock times both."""

import socket
import statistics
import subprocess
import sys
from pathlib import Path

import browsing

from benchmarks.timing import report

WATCH = """terms => {
    const source = Bokeh.documents[0].get_model_by_name("error_points")
    window.redrawn = new Promise((done) => addEventListener("keydown", ({timeStamp}) => {
        const arrived = () => source.data.label.filter((label) => label === "Partial sums").length === terms
        const frame = () => requestAnimationFrame(
            arrived() ? () => setTimeout(() => done(performance.now() - timeStamp)) : frame)
        frame()
    }, {once: true, capture: true}))
}"""


def median_redraw(browser, url):
    visitor, seconds = browsing.Visitor(browser, url), []
    visitor.until(lambda: visitor.curve("Partial sums"))
    visitor.page.wait_for_timeout(5000)
    for terms in range(21, 36):  # no value comes twice, so the cache does not help
        visitor.field("Terms").fill(str(terms))
        visitor.page.wait_for_timeout(400)
        visitor.page.evaluate(WATCH, terms)
        visitor.page.keyboard.press("Tab")
        seconds.append(visitor.page.evaluate("redrawn") / 1000)
        visitor.page.wait_for_timeout(400)
    visitor.context.close()
    return statistics.median(seconds)


def main():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    page = Path(__file__).with_name("bare_page.py")
    command = [sys.executable, "-m", "panel", "serve", page, "--address", "127.0.0.1", "--port", str(port)]
    command += ["--allow-websocket-origin", f"127.0.0.1:{port}", "--log-level", "error"]
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as bare,
        browsing.serving() as server,
        browsing.chromium() as browser,
    ):
        try:
            ours = median_redraw(browser, server.url)
            peer = median_redraw(browser, f"http://127.0.0.1:{port}/bare_page")
        finally:
            bare.terminate()
    report("Control to redrawn plots", ours, peer, "bare Panel")
