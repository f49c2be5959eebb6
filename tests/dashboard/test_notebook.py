"""`explore` in a real JupyterLab, and in a script."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from browsing import Visitor, eventually, free_port
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

import explorer
import levin

CODE = """import explorer, levin
explorer.explore(levin.Series.from_formula("(-1)^n/(2n+1)"), terms=20)"""
LOOKS = """() => [location.href, document.title, ...["html", "body", ".jp-RenderedMarkdown p", ".lm-MenuBar-item"]
    .map((name) => getComputedStyle(document.querySelector(name)))
    .map((style) => [style.font, style.color, style.backgroundColor, style.margin])]"""
# The first start of JupyterLab and of a kernel is slow on a busy machine.
STARTING = 90_000


@contextmanager
def jupyterlab(folder):
    """It reads no settings but these, and asks the network for no news or updates."""
    settings = folder / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text(json.dumps({"fetchNews": "false"}))
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(folder / name) for name in names}
    environment["JUPYTERLAB_SETTINGS_DIR"] = str(folder / "settings")
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    port = free_port()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    command += ["--IdentityProvider.token=test", "--LabApp.extension_manager=readonly", "--log-level=ERROR"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=folder, env=environment) as process:
        try:
            eventually(lambda: list((folder / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")), STARTING / 1000)
            yield f"http://127.0.0.1:{port}/lab/tree/try.ipynb?token=test"
        finally:
            process.terminate()


def test_it_draws_and_responds_in_jupyterlab(browser, tmp_path):
    cells = [new_markdown_cell(r"Leibniz: $\sum_n \frac{(-1)^n}{2n+1} = \frac{\pi}{4}$"), new_code_cell(CODE)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "try.ipynb")
    with jupyterlab(tmp_path) as url:
        visitor = Visitor(browser, url, height=1200)
        page = visitor.page
        expect(page.locator(".jp-RenderedMarkdown mjx-container")).to_be_visible(timeout=STARTING)
        expect(page.get_by_text("| Idle")).to_be_visible(timeout=STARTING)
        page.locator(".jp-CodeCell .cm-content").click()
        before = page.evaluate(LOOKS)
        page.keyboard.press("Control+Enter")

        expect(page.get_by_text("0.785398163397448").first).to_be_visible(timeout=STARTING)
        visitor.until(lambda: len(visitor.curve("Partial sums")) == 20)
        for figure in page.locator(".bk-Figure").all():
            assert figure.bounding_box()["width"] > 200
        visitor.type("Terms", 12)
        visitor.until(lambda: len(visitor.curve("Partial sums")) == 12)
        # Jupyter takes single letters as commands, unless it knows that they go into a field.
        visitor.press("Formula")
        visitor.field("Term a(n)").fill("")
        visitor.field("Term a(n)").press_sequentially("1/factorial(n)\n")
        visitor.sees("2.71828182845904")
        assert visitor.save("Numbers (CSV)").count(b"PartialSums()") == 12
        page.get_by_label("Projector").check()
        visitor.open_tab("Table")
        visitor.click_plot("table", 4, 3)
        visitor.sees("The entry at n = 3, k = 4")

        assert page.evaluate(LOOKS) == before
        expect(page.locator(".jp-Cell")).to_have_count(2)
        expect(page.locator(".jp-RenderedMarkdown mjx-container")).to_be_visible()
        assert visitor.faults == []
        visitor.context.close()


def test_in_a_script_the_plots_are_drawn_against_the_automatic_answer():
    """The answer sets off more work while work is running, and there is no event loop to take it."""
    shown = explorer.explore(levin.Series.from_formula("1/n^2", start=1), ["Levin('u')"], terms=10)
    points = shown.page.get_root().select_one({"name": "error_points"}).data
    first = next(y for y, label in zip(points["y"], points["label"]) if label == "Partial sums")
    assert 10**first == pytest.approx(1 - 6 / 3.141592653589793**2)
