"""The explorer's page without a browser: its controls by name, and what it shows."""

import html
import json
import re

from bokeh.models import ColumnDataSource, Range1d, Span

from explorer.controls.form import Upload
from explorer.page import Explorer
from explorer.state import State
from explorer.storage import from_link
from explorer.visit import Visit
from explorer.work.runner import Runner

# One cache for all pages, so that even the measured times are the same.
RUNNER = Runner()


class Page:
    """`shelf` and `records` stand in for what assets/kept.js keeps in the browser."""

    def __init__(self, values=None, shelf=None, records=None):
        self.state, self.downloads = State(), {}
        self.state.restore(values or {})
        self.shelf, self.records = dict(shelf or {}), dict(records or {})
        self.explorer = Explorer(Visit(self.state, RUNNER))
        self.explorer.visit.download = self.downloads.__setitem__
        self._listed = self._record = None
        self._follow(None, None)

    def reloaded(self):
        return Page(from_link(self.link), self.shelf, self.records)

    @property
    def html(self):
        return self.explorer.page._html.content

    def text(self, selector=None):
        """Of the whole page, or of its `main` or `aside`."""
        part = re.search(f"<{selector}[ >].*</{selector}>", self.html, re.DOTALL)[0] if selector else self.html
        return html.unescape(re.sub("<[^>]*>", "", part))

    def told(self, name):
        found = re.search(f' data-{name}="([^"]*)"', self.html.partition(">")[0])
        return found and html.unescape(found[1])

    @property
    def link(self):
        return self.told("query").removeprefix("state=")

    def has(self, control):
        return self.explorer.form.has(control)

    def value(self, control):
        return self.explorer.form._controls[control].shown

    def do(self, control, value=""):
        assert self.has(control), f"The page has no control {control!r}."
        self.explorer._received(0, control, value)
        assert "error of its own" not in self.html
        self._follow(control, value)
        return self

    def do_late(self, control, value=""):
        """As if it had been entered before the page had started, when any control may have been there."""
        self.explorer._received(0, control, value, is_late=True)
        return self

    def paste(self, text):
        return self.do("pasted", Upload("", text.encode()))

    def upload(self, name, content):
        return self.do("file", Upload(name, content))

    def pick(self, figure, **picked):
        return self.do(f"pick {figure}", json.dumps(picked))

    def save(self, item):
        self.downloads.clear()
        self.do(f"save {item}")
        (content,) = self.downloads.values()
        return content

    def _follow(self, control, answered):
        if (key := self.told("uploaded")) and isinstance(answered, Upload):
            self.shelf[key] = answered.content
        if key := self.told("wanted"):
            self.explorer._received(0, "data again", Upload(key, self.shelf.get(key, b"")))
        before, self._record = self._record, self.told("set")
        if self._record not in (None, before):
            record = json.loads(self._record)
            key = record["fields"]["data_key"]
            if control not in (None, "address") or self.records.get(key, record)["fields"] == record["fields"]:
                self.records = {key: record} | {other: kept for other, kept in self.records.items() if other != key}
            if self.told("in-link") is not None:
                self.shelf[key] = self.told("query").encode()
        if (listed := json.dumps({"records": list(self.records.values()), "lasting": True})) != self._listed:
            self._listed = listed
            self.explorer._received(0, "kept", listed)

    @property
    def figures(self):
        """Those that have a place in the page."""
        return {made.name: made for made in self.explorer._tab.figures() if f'data-figure="{made.name}"' in self.html}

    def data(self, name):
        sources = (renderer.data_source for made in self.figures.values() for renderer in made.renderers)
        return next(source.data for source in sources if source.name == name)

    def curve(self, label, figure="error", *columns):
        points = self.data(f"{figure}_points")
        rows = zip(points["label"], *(points[column] for column in columns or "xy"))
        return [tuple(row) for name, *row in rows if name == label]

    def ranking(self):
        """The rows of the ranking, as texts."""
        table = re.search('<div class="ranking">.*?<tbody>(.*?)</tbody>', self.html)[1]
        rows = [re.findall("<td>(.*?)</td>", row) for row in table.split("</tr>")[:-1]]
        return [
            [html.unescape(re.sub('<span class="swatch".*?</span>|<[^>]*>', "", cell)) for cell in row] for row in rows
        ]

    def drawn(self):
        """All that the figures show, as text."""
        return {name: _drawn(made) for name, made in self.figures.items()}


def _drawn(made):
    parts = [made.title.text, made.match_aspect, *(axis.axis_label for axis in (*made.below, *made.left))]
    parts += [(axis.start, axis.end) for axis in (made.x_range, made.y_range) if isinstance(axis, Range1d)]
    parts += [(mark.location, mark.visible) for mark in made.center if isinstance(mark, Span)]
    parts += [float(bar.color_mapper.high) for bar in made.right]
    for renderer in made.renderers:
        assert isinstance(renderer.data_source, ColumnDataSource)
        columns = renderer.data_source.data.items()
        parts += [(name, [x.tobytes() if hasattr(x, "tobytes") else x for x in column]) for name, column in columns]
    return re.sub(r"-0\.0\b", "0.0", repr(parts))
