"""Links, workspaces and exports, in a browser."""

import asyncio
import codecs
import csv
import io
import json
import random
import runpy
from xml.etree import ElementTree

import mpmath as mp
import programs
import pytest
from browsing import in_own_loop
from playwright.sync_api import expect
from reference import close

from explorer.live import LiveVisit
from explorer.page import Explorer
from explorer.state import State
from explorer.views.base import LANE
from explorer.work.runner import Threads

HOSTILE = "</script><img src=x onerror=alert(1)>'''\"\"\"=1+1"


@pytest.mark.slow
def test_a_link_restores_the_view(visit):
    first = visit()
    first.press("Data")
    first.type("Or paste the terms", "1, -0.50, 1/3, -1/4, 1/5, -1/6, 1/7, -1/8, 1/9")
    first.type("Known value", "0.10")
    first.open_tab("Table")
    first.sees("The entry at n = 0, k = 6")
    second = visit(first.address())
    second.sees("The entry at n = 0, k = 6")
    assert second.field("Known value").input_value() == "0.10"
    assert second.data("weights_bars") == first.data("weights_bars")

    second.page.goto(first.page.url[:-25])
    second.sees("The link was not opened")
    assert len(second.until(lambda: second.curve("Levin u"))) == 36


@pytest.mark.slow
def test_a_workspace_holds_data_that_no_link_can(visit):
    rng = random.Random(1)
    first = visit(source="data")
    first.upload("\n".join(f"{rng.random():.15f}" for _ in range(2000)).encode(), "long.txt")
    first.sees("too large for a link")
    first.back()
    first.sees("There are no data to plot yet")
    first.page.go_forward()
    first.sees("long.txt: 2,000 terms")
    workspace = first.save("Workspace")
    second = visit(first.address())
    second.sees("The link does not hold the data of long.txt")
    second.upload(workspace[:-20], "cut.json", "Open workspace")
    second.sees("cut.json was not opened")
    second.upload(workspace, "work.json", "Open workspace")
    second.sees("long.txt: 2,000 terms")


def test_exports(visit, tmp_path):
    data = f'n\t"{HOSTILE.replace(chr(34), chr(34) * 2)}"\n' + "".join(f"{n}\t1/{n * n}\n" for n in range(1, 15))
    series = {"source": "data", "data": data.encode(), "file_name": HOSTILE, "value": "pi^2/6"}
    visitor = visit(**series, arithmetic="digits", terms=14, methods=["Levin('u')", "Levin('π*n*a(n)')", "Epsilon()"])
    plotted = visitor.until(lambda: len(curve := visitor.curve("Levin u")) == 14 and curve)

    numbers = visitor.save("Numbers (CSV)")
    # Without a byte-order mark, Excel reads a file in the system's code page.
    as_excel_reads_it = numbers.decode("utf-8-sig" if numbers.startswith(codecs.BOM_UTF8) else "cp1252")
    rows = list(csv.DictReader(io.StringIO(as_excel_reads_it)))
    assert any("π" in row["method"] for row in rows)
    (script := tmp_path / "comparison.py").write_bytes(visitor.save("Script (Python)"))
    made = runpy.run_path(str(script))
    for method, path in zip(made["methods"], made["paths"], strict=True):
        exported = [row for row in rows if row["method"] == repr(method)]
        assert all(close(entry.value, row["value_real"], 1e-50) for entry, row in zip(path, exported, strict=True))
    with mp.workdps(50):
        assert abs(mp.log10(abs(made["paths"][0][-1].value / mp.zeta(2) - 1)) - plotted[-1][1]) < 1e-6

    (report := tmp_path / "report.html").write_bytes(visitor.save("Report (HTML)"))
    offline = visit(report.as_uri())
    assert offline.until(lambda: offline.curve("Levin u")) == plotted
    offline.sees(HOSTILE)
    expect(offline.page.locator("img")).to_have_count(0)

    svg = visitor.download(visitor.page.get_by_title("Save as SVG").first.click)
    words = {node.text or "": node for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}
    assert {"Levin u", "relative error"} <= set(words)
    heights = [float(node.get("y")) for text, node in words.items() if text.startswith("10⁻")]
    assert max(heights) - min(heights) > 100  # the frame has room
    png = visitor.download(visitor.page.get_by_title("Save as PNG").first.click)
    assert png.startswith(b"\x89PNG") and int.from_bytes(png[16:20]) > 1200


@pytest.mark.parametrize(("tab", "language"), [("Overview", "C"), ("Sweep", "Python")])
def test_exported_code_passes_its_test_on_the_visitors_terms(visit, tab, language, tmp_path):
    state = {
        "formula": "(-1)^n/(n+a)",
        "letters": {"a": "1"},
        "terms": 16,
        "sweep_points": 2,
        "arithmetic": "digits",
        "digits": 30,
    }
    visitor = visit(source="formula", tab=tab, methods=["Theta()", "WenigerS()"], **state)
    visitor.sees("0.69314718055994")
    visitor.sees("covers")
    button = visitor.page.get_by_role("button", name=language, exact=True)
    visitor.choose("Code for", "Brezinski θ")
    button.click()
    visitor.sees("Brezinski θ cannot be exported")
    visitor.choose("Code for", "Weniger S t~")
    visitor.sees("The code computes in float64, where Weniger S t~ delivers 1")
    code = visitor.download(button.click).decode()
    done = programs.run(code, language.lower(), tmp_path)
    assert "sum_by_weniger_s_t(" in code and "0.0625" in code and "the known value is 0.693147180559945" in code
    assert done.returncode == 0 and "value 0.693147180559945" in done.stdout


@in_own_loop
async def test_each_file_is_saved_as_the_page_was_when_it_was_asked_for():
    visit, saved = LiveVisit(State(), Threads()), {}
    explorer = Explorer(visit)
    visit.download = saved.__setitem__
    await visit.begin(LANE, 0)
    for control, value in (("save Numbers (CSV)", ""), ("terms", "9"), ("save Workspace", ""), ("terms", "7")):
        explorer.form.act(control, value)
    async with asyncio.timeout(60):
        while len(saved) < 2:
            await asyncio.sleep(0.05)
    assert saved["levin.csv"].count("PartialSums()") == 36
    assert json.loads(saved["levin-workspace.json"])["state"]["terms"] == 9
