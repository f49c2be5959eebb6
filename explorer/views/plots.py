"""The error and the stability index. Each figure is made once, and updated in place."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh.models import ColumnDataSource, MultiLine, Range1d, Scatter

from explorer.views import figures
from explorer.views.style import Look
from explorer.work.jobs import Curve, power_text

_LINES = "xs ys colour dash alpha width"
_POINTS = "x y label colour marker n k value shown"
_MARKS = "x y colour marker fill size text"
# The decades in which a curve may be seen to run away, before it leaves the frame.
_HEADROOM = 2
# Of the frame's height.
_MARGIN = 0.04


class Line(NamedTuple):
    """A curve with the log10 of what is plotted."""

    look: Look
    curve: Curve
    y: Any


class Guide(NamedTuple):
    x: Any
    y: Any
    colour: str
    dash: str


class Ring(NamedTuple):
    """The mark of the selected entry."""

    x: int
    y: float
    colour: str


def error_frame(methods: Sequence[Any], partial_sums: Sequence[Any]) -> tuple[int, int]:
    """The decades that hold each method on the way to its best entry. What runs away after that may leave."""
    everything = _finite([*methods, *partial_sums])
    if not everything:
        return -16, 0
    on_the_way = max(y[: y.argmin() + 1].max() for y in _finite(methods) or everything)
    top = math.ceil(min(on_the_way + _HEADROOM, max(y.max() for y in everything)))
    return min(top - 1, math.floor(min(y.min() for y in everything))), top


def stability_frame(curves: Sequence[Any]) -> tuple[int, int]:
    """From Γ = 1, and over one decade at least, so that round-off in Γ itself does not show."""
    return 0, max([1, *(math.ceil(y.max()) for y in _finite(curves))])


def _finite(curves: Iterable[Any]) -> list[Any]:
    return [y[np.isfinite(y)] for y in curves if np.isfinite(y).any()]


def _power(exponent: float) -> str:
    return "exactly 0" if exponent == -math.inf else power_text(exponent, 2)


class CurvePlot:
    """log10 of some quantity along each method's path."""

    def __init__(self, name: str, title: str, y_label: str, **options: Any) -> None:
        self.figure = figures.plot(name, title, "terms used", y_label, log=True, y_range=Range1d(), **options)
        self.legend: list[Look] = []
        self.has_exits = self.has_exact_zeros = False
        self._frame: tuple[int, int] | None = None
        self._last_x = 0
        self.lines = ColumnDataSource(figures.columns(_LINES), name=f"{name}_lines")
        self.points = ColumnDataSource(figures.columns(_POINTS), name=f"{name}_points")
        self.marks = ColumnDataSource(figures.columns(_MARKS), name=f"{name}_marks")
        lines = MultiLine(xs="xs", ys="ys", line_color="colour", line_dash="dash", line_alpha="alpha")
        lines.line_width = "width"
        self.figure.add_glyph(self.lines, lines)
        self._dots = self.figure.add_glyph(self.points, Scatter(**figures.MARKED, size=5), tags=figures.IN_LEGEND)
        self.figure.add_glyph(self.marks, Scatter(**figures.MARKED, fill_alpha="fill", size="size", line_width=2))
        self.figure.add_glyph(self.marks, figures.words(x_offset=10, text_baseline="middle"))
        fields = ("", "@label"), ("n, k", "@n, @k"), ("value", "@value"), (y_label, "@shown")
        figures.hover(self.figure, [self._dots], *fields)
        figures.report_clicks(self.figure, self.points)

    def draw(
        self,
        curves: Sequence[Line],
        guides: Sequence[Guide],
        frame: tuple[int, int],
        ring: Ring | None,
        *,
        x_axis: str,
        thick: bool,
        held: bool,
    ) -> None:
        """While it is `held`, the frame stays as it was, unless the curves grow out of it."""
        last_x = max([0, *(positions(c, x_axis).max(initial=0) for _, c, _ in curves)])
        if held and self._frame and last_x <= self._last_x:
            frame, last_x = self._frame, self._last_x
        self._frame, self._last_x = frame, last_x
        (bottom, top), scale = self._frame, 2 if thick else 1
        margin = _MARGIN * (top - bottom)
        # Exactly zero has no logarithm, so it sits a little below everything else.
        self.has_exact_zeros = any((y == -np.inf).any() for _, _, y in curves)
        if self.has_exact_zeros:
            bottom -= max(1, round(margin))
        lines = [(_plain(x), _plain(y), colour, dash, 0.65, 1.2 * scale) for x, y, colour, dash in guides]
        points, marks, exits = [], [], list[tuple[Any, ...]]()
        for look, curve, y in curves:
            x, trace, zero = positions(curve, x_axis), curve.trace, y == -np.inf
            drawn = np.where(zero, bottom, np.where(np.isfinite(y), y, np.nan))
            lines.append((_plain(x), _plain(drawn), look.colour, "solid", 1, 1.8 * scale))
            used = np.flatnonzero(np.isfinite(drawn)).tolist()
            numbers = zip(*(column[used].tolist() for column in (x, drawn, trace.n, trace.k, y)))
            for i, (at, height, n, k, log) in zip(used, numbers):
                marker = "inverted_triangle" if zero[i] else look.marker
                points.append((at, height, look.label, look.colour, marker, n, k, curve.values[i], _power(log)))
            if (outside := np.flatnonzero(drawn > top + margin)).size:
                # Only the first has room to say how far it goes.
                words = "" if exits else "to " + figures.power_of_ten(round(np.nanmax(drawn)))
                exits.append((int(x[outside[0]]), top + margin / 2, look.colour, "triangle", 1, 7 + 4 * scale, words))
        if ring and not math.isnan(ring.y):
            marks.append((ring.x, max(bottom, min(ring.y, top)), ring.colour, "circle", 0, 9 + 7 * scale, ""))
        if held:  # a mark that cannot be seen keeps the horizontal axis
            marks.append((int(self._last_x), top, "transparent", "circle", 0, 0, ""))
        figures.fill(self.points, _POINTS, points)
        figures.fill(self.lines, _LINES, lines)
        figures.fill(self.marks, _MARKS, marks + exits)
        figures.span(self.figure.y_range, bottom - margin, top + 1.5 * margin)
        self.legend, self.has_exits = [look for look, _, y in curves if not np.isnan(y).all()], bool(exits)
        self._dots.glyph.size = 9 if thick else 5
        self.figure.below[0].axis_label = {"terms": "terms used", "n": "n (n + k along a path)"}[x_axis]


def positions(curve: Curve, x_axis: str) -> Any:
    trace = curve.trace
    return trace.terms_used if x_axis == "terms" else trace.n if len(set(trace.k)) == 1 else trace.n + trace.k


def _plain(values: Any) -> list[float]:
    """Lists travel in one message, where each array would take its own."""
    rounded: list[float] = np.round(np.where(np.isinf(values), np.nan, values), 3).tolist()
    return rounded
