"""A few numbers get an estimate, a picture of their values, and the parts of a paper."""

import csv
import io
import math
import re

import pytest
from browsing import state_with
from driving import Page
from playwright.sync_api import expect

# Both columns tend to a whole number: 1 + h² + h³, and 2 + h/2 + h².
GRIDS = "h,drag,lift\n0.4,1.224000,2.360000\n0.2,1.048000,2.140000\n0.1,1.011000,2.060000\n0.05,1.002625,2.027500\n"
OMEGA = "1, -0.62963, 1.61822, -5.23514, 20.7498, -93.1113, 458.7424"
BARS = "L,E\n8,1.121(4)\n12,1.087(4)\n16,1.060(5)\n24,1.045(5)\n32,1.029(6)\n"


def pasted(text):
    return Page(state_with(source="data")).paste(text)


def shown(page):
    return tuple(map(float, re.search(r"Estimate (\S+) ± ([\d.]+)", page.text("main")).groups()))


def test_a_four_row_file_is_one_click_from_a_figure(visit):
    visitor = visit(source="data")
    visitor.upload(GRIDS.encode(), "grids.csv")
    expect(visitor.page.locator(".status.estimate")).to_have_text("Estimate")
    visitor.until(lambda: visitor.data("values_points").get("x") == pytest.approx([0.16, 0.04, 0.01, 0.0025]))
    band = visitor.data("values_band")
    assert 0.9999 < band["bottom"][0] < 1 < band["top"][0] < 1.0001
    picture = visitor.download(
        visitor.page.locator('[data-figure="values"]').get_by_title("Save as SVG").click
    ).decode()
    assert all(words in picture for words in (band["label"][0], "h²", "drag"))


def test_a_saved_plot_has_no_ring(visit):
    visitor = visit(methods=["Levin('u')"], terms=8, k=3)
    saver = visitor.page.locator('[data-figure="stability"]').get_by_title("Save as SVG")
    visitor.until(lambda: visitor.data("stability_marks").get("x") == [4])
    with_ring = visitor.download(saver.click).decode()
    visitor.type("k", 30)
    visitor.until(lambda: visitor.data("stability_marks")["x"] == [])
    assert with_ring.count("<path") == visitor.download(saver.click).decode().count("<path")


def test_each_result_column_gets_a_line():
    page = pasted(GRIDS)
    rows = re.findall(r"(drag|lift) & \$(\S+) \\pm (\S+)\$ & \$(\d)", page.save("Table (LaTeX)"))
    assert [(name, order) for name, *_, order in rows] == [("drag", "2"), ("lift", "1")]
    for (_, value, uncertainty, _), limit in zip(rows, (1, 2)):
        assert abs(float(value) - limit) <= float(uncertainty) < 1e-3 and f"{value} ± {uncertainty}" in page.text(
            "main"
        )
    assert "GCI (%)" in page.text("main") and "Richardson" in page.save("Method (sentence)")
    assert shown(page.do("role 2 value"))[0] == pytest.approx(2, abs=1e-3)


def test_a_column_that_disagrees_or_cannot_be_read_is_named():
    page = pasted(GRIDS).do("order", "2")
    assert "lift: Warning: the results disagree" in page.text("main") and "lift: Warning" in page.save("Table (LaTeX)")
    assert "liftnot read" in pasted(GRIDS.replace("2.140000", "")).text("main")


def test_the_methods_are_measured_against_the_estimate():
    page = pasted(OMEGA)
    value, uncertainty = shown(page)
    assert page.state.tab == "Values" and abs(value - 0.8297) < uncertainty < 0.03
    assert page.curve("Partial sums", "values")[:2] == [(0, 1), (1, pytest.approx(0.37037))]
    page.do("tab Overview")
    assert page.figures["error"].title.text == "Error vs estimate" and "Digits vs estimate" in page.text()
    assert {row[1] for row in page.ranking()} == {f"{math.log10(value / uncertainty):.1f}"}
    assert "Converged" not in page.text() and "levin.estimate" not in page.text()
    assert "Correct digits" in page.do("value", "0.8297").text() and shown(page) == (value, uncertainty)


def test_the_known_order():
    page = pasted("X,E\n2,-0.275000\n3,-0.292593\n").do("role 0 x")
    assert "two and the known order" in page.text("main") and "Estimate " not in page.text("main")
    assert shown(page.do("order", "3"))[0] == pytest.approx(-0.3, abs=1e-3)
    assert page.figures["values"].below[0].axis_label == "X⁻³" and shown(page.reloaded()) == shown(page)
    assert "Known order: It must be a number" in page.do("order", "-3").text("main") and page.has("order")
    assert not page.do("order", "3").do("kind", "terms").has("order")
    assert pasted(GRIDS).do("order", "3").paste(BARS).state.order == ""


def test_error_bars_are_drawn_and_a_wrong_order_is_warned_of():
    page = pasted(BARS)
    lines = page.data("values_lines")
    bars = [ys for xs, ys in zip(lines["xs"], lines["ys"]) if xs[0] == xs[-1]]
    assert bars[0] == pytest.approx([1.117, 1.125]) and len(bars) == 5
    assert "χ² = " in page.text("main") and r"$1.060 \pm 0.005$" in page.save("Table (LaTeX)")
    assert "Warning: the results disagree with the order 3" in page.do("order", "3").text("main")
    assert abs(shown(page)[0] - 1) < shown(page)[1]


def test_a_wrong_order_does_not_hide_a_wrong_known_value():
    grids = "h,drag\n" + "\n".join(f"{2.0**-i},{1 + 4.0**-i + 16.0**-i / 3}" for i in range(1, 9))
    text = pasted(grids).do("order", "3").do("value", "2").text("main")
    assert "disagree with the order 3" in text and "The known value contradicts" in text


@pytest.mark.parametrize(("text", "order"), [(GRIDS, "2"), (OMEGA, None), (BARS, None)])
def test_every_export_carries_the_estimate(text, order, capsys):
    page = pasted(text).do("order", order) if order else pasted(text)
    words = re.search(r"Estimate (\S+ ± [\d.]+)", page.text("main"))[1]
    exec(page.save("Script (Python)"), {})  # noqa: S102
    printed = capsys.readouterr().out.splitlines()
    assert printed[1].startswith(f"<Estimate: {words}. ")
    ranking = page.do("tab Overview").ranking()
    assert printed[3:] == [f"{label}: {digits}, {best}, {terms}" for label, digits, best, terms, *_ in ranking]
    row = next(csv.DictReader(io.StringIO(page.save("Numbers (CSV)").lstrip("\ufeff"))))
    assert f"{row['estimate_real']} ± {row['estimate_uncertainty']}" == words and not row["sum_bound"]
    report = page.save("Report (HTML)")
    assert f"Estimate: {words}. This is not a bound" in report and "values_band" in report


@pytest.mark.parametrize("state", [{}, {"family": "euler"}, {"parameters": {"z": "1j"}}, {"source": "formula"}])
def test_every_series_has_its_values(state):
    page = Page(state_with(tab="Values", terms=12, **state))
    band, figure = page.data("values_band"), page.figures["values"]
    assert (
        band["label"][0].startswith("Automatic answer") and figure.y_range.start < band["top"][0] < figure.y_range.end
    )
    assert len(page.curve("Partial sums", "values")) == 12 and page.curve("Levin u", "values")
    assert re.search(r"\[.* \(\d{4}\) \d+\]|by direct summation from \d+ terms\.", page.save("Method (sentence)"))


def test_a_columns_name_stays_text_in_latex():
    table = pasted(GRIDS.replace("drag", r"\input{x}_%&Δ")).save("Table (LaTeX)")
    assert r"\textbackslash{}input\{x\}\_\%\&$\Delta$ &" in table


def test_no_method_is_stated_where_there_is_no_value():
    page = pasted("1, 0.5, 0.3333, 0.25, 0.2").do("save Method (sentence)")
    assert "no method to state" in page.text() and not page.downloads and not page.data("values_band")["top"]
