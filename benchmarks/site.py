"""The static site in Chromium, beside the served explorer and a bare Panel page on the same Pyodide."""

import re
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import browsing

from benchmarks import bare_site, first_visit
from benchmarks.redraw import redraw
from benchmarks.timing import report

VISITS = 5
_PATIENCE = 120_000
_WHEN = """() => {
    const points = window.Bokeh?.documents?.at(-1)?.get_model_by_name("error_points")?.data
    return points?.label && CONDITION && performance.now()
}"""
# A field, what is typed into it, and what then holds of the plotted points.
TERMS = "Terms", "25", 'points.label.filter((label) => label === "Partial sums").length === 25'
FORMULA = "z", "1/3", "Math.abs(points.value[0] - 1 / 3) < 1e-9"  # which is no light job


def until_it_responds(browser: Any, url: str, change: tuple[str, str, str] = TERMS) -> float:
    """The seconds of a first visit until the plots show a change that is typed as soon as can be."""
    visitor, (field, text, condition) = browsing.Visitor(browser, url), change
    visitor.page.set_default_timeout(_PATIENCE)
    visitor.type(field, text)
    shown = visitor.page.wait_for_function(_WHEN.replace("CONDITION", condition), polling=100)
    milliseconds: float = shown.json_value()
    assert not visitor.faults, visitor.faults
    visitor.context.close()
    return milliseconds / 1000


def _in_turn(measure: Callable[..., float], *cases: tuple[Any, ...]) -> list[float]:
    seconds = [[measure(*case) for case in cases] for _ in range(VISITS)]
    return [statistics.median(column) for column in zip(*seconds)]


def _settled(browser: Any, url: str) -> Any:
    """A visitor whose workers have started, and who has the site stored."""
    visitor = browsing.Visitor(browser, url)
    visitor.page.evaluate("navigator.serviceWorker.ready.then(() => {})")
    visitor.page.wait_for_timeout(10_000)
    return visitor


def main() -> None:
    with tempfile.TemporaryDirectory() as work, browsing.serving() as server, browsing.chromium() as browser:
        root, log = Path(work), Path(work, "requests.log")
        bare_site.write_beside(browsing.write_site(root / "site"))
        with log.open("w") as requests, browsing.hosting(root, log=requests) as host:
            site, bare = f"{host}site/", f"{host}bare/"
            visitors = _settled(browser, site), browsing.Visitor(browser, server.url)
            fetched = [root / name for name in re.findall(r'"GET /(\S+) \S+" 200', log.read_text())]
            size = sum((path / "index.html" if path.is_dir() else path).stat().st_size for path in fetched)
            print(f"Site, fetched on a first visit: {size / 1e6:.1f} MB")

            seconds = [[redraw(visitor, terms) for visitor in visitors] for terms in range(21, 52) if terms != 36]
            report("Site, control to redrawn plots", *map(statistics.median, zip(*seconds)), "served")
            for visitor in visitors:
                visitor.context.close()

            drawn = _in_turn(lambda url: first_visit.visit(browser, url)[0], (site,), (server.url,))
            report("Site, opening view drawn", *drawn, "served")
            light, other, peer = _in_turn(partial(until_it_responds, browser), (site,), (site, FORMULA), (bare,))
            report("Site, first response to a control", light, peer, "bare Panel")
            report("Site, first response that needs a worker for jobs", other, peer, "bare Panel")
