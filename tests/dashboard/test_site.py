"""The static site, as `--site` builds it and `http.server` serves it from a subfolder."""

import csv
import io
import json
import math
import shutil
from urllib.parse import urlsplit

import openpyxl
import pytest
from browsing import Visitor, free_port, hosting, link, write_site
from playwright.sync_api import expect

from explorer import files

pytestmark = pytest.mark.slow

PATH = "course/week 3"
# Python takes some ten seconds to start, and longer beside other tests.
STARTING = 120_000
HEAVY = {
    "source": "formula",
    "formula": "1/(n+1)^2",
    "value": "1",
    "terms": 2000,
    "arithmetic": "digits",
    "digits": 1000,
}
IS_STORED = "navigator.serviceWorker.ready.then(({ active }) => active.state)"


def live(visitor):
    visitor.page.wait_for_function("window.Bokeh && !document.getElementById('starting').innerHTML", timeout=STARTING)
    return visitor


def stored(visitor):
    live(visitor).until(lambda: visitor.page.evaluate(IS_STORED) == "activated")


def shows_terms(visitor, count):
    visitor.until(lambda: len(visitor.curve("Partial sums")) == count)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    write_site((folder := tmp_path_factory.mktemp("host")) / PATH)
    return folder


@pytest.fixture(scope="module")
def url(root):
    with hosting(root) as host:
        yield f"{host}{PATH}/"


@pytest.fixture(scope="module")
def open_site(browser, url):
    visitor = live(Visitor(browser, url))
    yield visitor
    visitor.context.close()


@pytest.fixture
def visitor(open_site, browser):
    yield open_site
    faults, open_site.faults[:] = list(open_site.faults), []
    assert faults == []


def test_a_series_is_picked(visitor):
    visitor.restore(terms=20)
    visitor.choose("Series", "Riemann ζ(s)")
    visitor.type("s", 4)
    visitor.sees(f"{math.pi**4 / 90:.14f}"[:14])
    visitor.until(lambda: min(y for _, y in visitor.curve("Levin u")) < -9)


def test_the_manual_is_included_if_it_has_been_built(visitor, root):
    is_built = (files.MANUAL / "index.html").exists()
    assert (root / PATH / "manual" / "searchindex.js").exists() == is_built
    assert visitor.page.locator("#levin-explorer").get_attribute("data-manual") == str(is_built).lower()


def test_files_are_uploaded(visitor):
    visitor.restore(source="data")
    visitor.upload(b"h,drag\n0.4,1.22400\n0.2,1.04800\n0.1,1.01100\n0.05,1.00263\n", "grids.csv")
    visitor.sees("Estimate 1.0000")

    book, content = openpyxl.Workbook(), io.BytesIO()
    for n in range(20):
        book.active.append([1 / math.factorial(n)])
    book.save(content)
    visitor.upload(content.getvalue(), "terms.xlsx")
    visitor.sees("2.71828182845")
    visitor.upload("coût\n1\n0,5\n0,25\n".encode("cp1252"), "windows.csv")
    visitor.sees("windows.csv: 3 terms")


def test_every_tab_computes(visitor):
    visitor.restore(terms=12, methods=["WenigerS()"], sweep_points=3)
    for tab, source, column in (
        ("Values", "values_points", "x"),
        ("Table", "weights_bars", "top"),
        ("Function", "poles", "x"),
        ("Sweep", "sweep_digits_points", "x"),
    ):
        visitor.open_tab(tab)
        visitor.until(lambda source=source, column=column: visitor.data(source).get(column))
    visitor.open_tab("Lessons")
    expect(visitor.page.get_by_role("row").nth(1)).to_contain_text("13.1613.16")
    visitor.press("2. Summing a divergent series")
    visitor.until(lambda: any(x == 30 and y < -15 for x, y in visitor.curve("Weniger S t~")))


def test_the_heaviest_lesson_ends_within_the_time_limit(visitor):
    visitor.restore(tab="Lessons")
    visitor.press("Counting trees")
    expect(visitor.page.locator(".view")).to_contain_text("2.95576", timeout=STARTING)


def test_every_export_is_saved(visitor, visit, tmp_path):
    visitor.restore(terms=14, methods=["Levin('t')"])
    shows_terms(visitor, 14)
    rows = list(csv.DictReader(io.StringIO(visitor.save("Numbers (CSV)").decode("utf-8-sig"))))
    assert sum(row["method"] == "PartialSums()" for row in rows) == 14
    assert b"\\begin{tabular}" in visitor.save("Table (LaTeX)")
    assert b"by direct summation" in visitor.save("Method (sentence)")
    assert b"import levin" in visitor.save("Script (Python)")
    assert json.loads(visitor.save("Workspace"))["state"]["terms"] == 14
    (report := tmp_path / "report.html").write_bytes(visitor.save("Report (HTML)"))
    offline = visit(report.as_uri())
    assert offline.until(lambda: offline.curve("Levin t")) == visitor.curve("Levin t")
    figure = visitor.page.locator('[data-figure="error"]')
    assert b"<svg" in visitor.download(figure.get_by_title("Save as SVG").click)
    assert visitor.download(figure.get_by_title("Save as PNG").click).startswith(b"\x89PNG")
    visitor.open_tab("Sweep")
    assert b"double" in visitor.download(visitor.page.get_by_role("button", name="C", exact=True).click)


def test_cancel_ends_a_long_job_and_the_page_goes_on(visitor):
    visitor.restore(**HEAVY)
    visitor.sees("Computing Levin u (1 of 3)")
    workers = visitor.page.workers
    visitor.press("Cancel")
    visitor.sees("Cancelled.")
    visitor.until(lambda: not set(workers) <= set(visitor.page.workers))
    visitor.restore(terms=17)
    shows_terms(visitor, 17)


def test_a_link_from_the_served_explorer_opens_and_then_reloads_offline(browser, root, visit):
    served = visit(source="data")
    served.upload("\n".join(repr((-1) ** n / (n + 1)) for n in range(24)).encode(), "logarithm.txt")
    served.type("Terms", 18)
    shows_terms(served, 18)
    with hosting(root) as host:
        visitor = Visitor(browser, f"{host}{PATH}/?{urlsplit(served.address()).query}")
        stored(visitor)
        visitor.sees("0.69314718055")
        shows_terms(visitor, 18)
        for ours, theirs in zip(visitor.curve("Levin u")[:10], served.curve("Levin u")[:10], strict=True):
            assert ours == pytest.approx(theirs, abs=0.01)
        assert visitor.faults == []

    visitor.context.set_offline(True)
    visitor.page.reload()
    live(visitor).sees("logarithm.txt: 24 terms")
    visitor.type("Terms", 11)
    shows_terms(visitor, 11)
    visitor.context.close()


def test_the_opening_view_needs_no_python_and_a_failed_download_is_tried_again(browser, url):
    visitor = Visitor(browser, url, routes=[("**/runtime-*", lambda route: route.abort())])
    visitor.sees("The download failed")
    visitor.sees("Converged")
    assert visitor.until(lambda: visitor.curve("Levin u")) and not visitor.page.workers
    visitor.upload(b"1, 2, 3", "terms.csv", "Open workspace")
    visitor.type("Terms", 13)
    visitor.page.unroute("**/runtime-*")
    visitor.press("Try again")
    expect(visitor.page.get_by_role("progressbar", name="Starting")).to_be_visible()
    shows_terms(live(visitor), 13)
    visitor.sees("terms.csv was not opened")
    assert visitor.address() == link(visitor.page.url.partition("?")[0], terms=13)
    visitor.back()
    shows_terms(visitor, 36)
    assert "?" not in visitor.page.url
    visitor.context.close()


def test_before_python_runs_another_source_shuts_the_fields_of_this_one(browser, url):
    visitor = Visitor(browser, url, routes=[("**/runtime-*", lambda route: route.abort())])
    for source, events in (("Data", "none"), ("Built-in", "auto")):
        visitor.press(source)
        expect(visitor.field("Series")).to_have_css("pointer-events", events)
    visitor.context.close()


def test_a_new_build_opens_on_its_file_and_replaces_the_old_one(browser, root, tmp_path):
    folder, port = shutil.copytree(root / PATH, tmp_path / "host"), free_port()
    (folder / "CNAME").write_text("the teacher's own")
    old = set((folder / "files").iterdir())
    (terms := tmp_path / "halves.txt").write_text("\n".join(repr(0.5**n) for n in range(16)))
    with hosting(folder, port) as url:
        stored(visitor := Visitor(browser, url))
        write_site(folder, terms)
        visitor.page.reload()
        visitor.sees("halves.txt: 16 terms")
        outdated = {path.name for path in old if not path.exists()}
        assert outdated and (folder / "CNAME").exists()
        names = """caches.keys().then(([name]) => caches.open(name)).then((cache) => cache.keys())
            .then((requests) => requests.map(({ url }) => url.split("/").at(-1)))"""
        live(visitor).until(lambda: outdated.isdisjoint(visitor.page.evaluate(names)))
    visitor.page.goto(url)
    visitor.sees("halves.txt: 16 terms")
    visitor.context.close()
