"""A first visit in Chromium with an empty cache, beside a bare Panel page. The browser's own clock times both."""

from typing import Any

import browsing
import numpy as np

from benchmarks.servers import explorer_and_peer
from benchmarks.timing import report

VISITS = 8
# Three figures are in sight with their data and have finished drawing, and the answer, if there is one, has come.
WATCH = """window.painted = new Promise((done) => {
    const drawn = (name) => {
        const document = window.Bokeh?.documents?.[0], figure = document?.get_model_by_name(name)
        const view = figure && Bokeh.index.find_one(figure)
        if (!view?.has_finished() || view.frame.bbox.width < 100) return false
        return document.get_model_by_name(name + "_points").get_length() > 0
    }
    const complete = () => ["error", "stability", "zeros"].every(drawn) && !document.querySelector("[data-stale]")
    const frame = () => requestAnimationFrame(complete() ? () => setTimeout(() => done(performance.now())) : frame)
    frame()
})"""


def visit(browser: Any, url: str) -> tuple[float, float]:
    """The seconds until all is painted, and the bytes fetched. The socket's count as they are before compression."""
    context, sizes = browser.new_context(viewport={"width": 1440, "height": 900}), []
    page = context.new_page()
    page.add_init_script(WATCH)
    network = context.new_cdp_session(page)
    network.send("Network.enable")
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.on("Network.webSocketFrameReceived", lambda event: sizes.append(len(event["response"]["payloadData"])))
    page.goto(url, wait_until="commit")
    seconds = page.evaluate("painted") / 1000
    page.wait_for_timeout(1500)
    context.close()
    return seconds, sum(sizes)


def main() -> None:
    with explorer_and_peer() as urls, browsing.chromium() as browser:
        browser.new_page().wait_for_timeout(2000)  # Chromium's own start counts for neither
        visits = np.array([[visit(browser, url) for url in urls] for _ in range(VISITS)])
    ours, peer = np.median(visits[1:], axis=0)
    report("First visit, server just started", visits[0, 0, 0], visits[0, 1, 0], "bare Panel")
    report("First visit, later", ours[0], peer[0], "bare Panel")
    print(f"Fetched on a first visit: {ours[1] / 1e6:.2f} MB, bare Panel {peer[1] / 1e6:.2f} MB")
