"""From a changed control to redrawn plots, beside a bare Panel page. The browser's own clock times both."""

import statistics
from typing import Any

import browsing

from benchmarks.servers import explorer_and_peer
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


def redraw(visitor: Any, terms: int) -> float:
    visitor.page.bring_to_front()
    visitor.field("Terms").fill(str(terms))
    visitor.page.wait_for_timeout(400)
    visitor.page.evaluate(WATCH, terms)
    visitor.page.keyboard.press("Tab")
    milliseconds: float = visitor.page.evaluate("redrawn")
    visitor.page.wait_for_timeout(400)
    return milliseconds / 1000


def main() -> None:
    with explorer_and_peer() as urls, browsing.chromium() as browser:
        visitors = [browsing.Visitor(browser, url) for url in urls]
        visitors[-1].page.wait_for_timeout(5000)
        # No value comes twice, so the cache does not help. Taking turns gives both the same machine.
        seconds = [[redraw(visitor, terms) for visitor in visitors] for terms in range(21, 52) if terms != 36]
    ours, peer = map(statistics.median, zip(*seconds))
    report("Control to redrawn plots", ours, peer, "bare Panel")
