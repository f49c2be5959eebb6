"""The error, the stability index and the zeros. Each figure is made once, and updated in place."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import Circle, ColumnDataSource, MultiLine, Scatter, Text

from explorer.views import figures, style
from explorer.views.style import Look
from explorer.work.jobs import Curve, Zeros

_LINES = "xs ys colour dash alpha width"
_POINTS = "x y label colour marker n k value shown"
# The plots are made of plain glyphs. A figure's own methods make three of each, and every visitor would wait for them.
_MARKED = {"x": "x", "y": "y", "marker": "marker", "fill_color": "colour", "line_color": "colour"}


def _power(exponent: float) -> str:
    if exponent == -math.inf:
        return "exactly 0"
    whole = math.floor(exponent)
    return f"{10 ** (exponent - whole):.2f}e{whole:+d}"


class CurvePlot:
    """log10 of some quantity along each method's path."""

    def __init__(self, name: str, title: str, y_label: str, **options: Any) -> None:
        self.figure = figures.plot(name, title, "terms used", y_label, log=True, **options)
        self.legend: list[Look] = []
        self.lines = ColumnDataSource(figures.columns(_LINES), name=f"{name}_lines")
        self.points = ColumnDataSource(figures.columns(_POINTS), name=f"{name}_points")
        lines = MultiLine(
            xs="xs", ys="ys", line_color="colour", line_dash="dash", line_alpha="alpha", line_width="width"
        )
        self.figure.add_glyph(self.lines, lines)
        self._dots = self.figure.add_glyph(self.points, Scatter(**_MARKED, size=5), tags=figures.IN_LEGEND)
        figures.hover(
            self.figure, self._dots, ("", "@label"), ("n, k", "@n, @k"), ("value", "@value"), (y_label, "@shown")
        )

    def draw(
        self,
        curves: Sequence[tuple[Look, Curve, Any]],
        guides: Sequence[tuple[Any, Any, str, str]],
        x_axis: str,
        thick: bool,
    ) -> None:
        """Each curve comes with its log10 values. A guide has x, y, a colour and a dash."""
        finite = np.concatenate([[0.0], *(y[np.isfinite(y)] for _, _, y in curves)])
        # Exactly zero has no logarithm, so it sits a little below everything else.
        bottom = finite.min() - max(1, 0.06 * np.ptp(finite))
        lines, points, scale = [], [], 2 if thick else 1
        for x, y, colour, dash in guides:
            inside = (y >= bottom - 2) & (y <= finite.max() + 2)
            lines.append((_plain(x), _plain(np.where(inside, y, np.nan)), colour, dash, 0.65, 1.2 * scale))
        for look, curve, y in curves:
            x, trace, zero = positions(curve, x_axis), curve.trace, y == -np.inf
            drawn = np.where(zero, bottom, np.where(np.isfinite(y), y, np.nan))
            lines.append((_plain(x), _plain(drawn), look.colour, "solid", 1, 1.8 * scale))
            used = np.flatnonzero(np.isfinite(drawn)).tolist()
            numbers = zip(*(column[used].tolist() for column in (x, drawn, trace.n, trace.k, y)))
            points += [
                (
                    at,
                    height,
                    *(look._replace(marker="inverted_triangle") if zero[i] else look),
                    n,
                    k,
                    curve.values[i],
                    _power(log),
                )
                for i, (at, height, n, k, log) in zip(used, numbers)
            ]
        self.lines.data, self.points.data = figures.columns(_LINES, lines), figures.columns(_POINTS, points)
        self.legend = [look for look, _, y in curves if not np.isnan(y).all()]
        self._dots.glyph.size = 9 if thick else 5
        self.figure.below[0].axis_label = {"terms": "terms used", "n": "n (n + k along a path)"}[x_axis]


def positions(curve: Curve, x_axis: str) -> Any:
    trace = curve.trace
    return trace.terms_used if x_axis == "terms" else trace.n if len(set(trace.k)) == 1 else trace.n + trace.k


def _plain(values: Any) -> list[float]:
    """Lists travel in one message, where each array would take its own."""
    return np.round(values, 3).tolist()  # type: ignore[no-any-return]


class ZerosPlot:
    _DATA = "x y label colour marker fill size times shown"

    def __init__(self, name: str) -> None:
        self.figure = figures.plot(name, "Zeros", "Re z", "Im z", match_aspect=True)
        self.legend: list[Look] = []
        self.points = ColumnDataSource(figures.columns(self._DATA), name=f"{name}_points")
        self.figure.add_glyph(Circle(x=0, y=0, radius=1, fill_color=None, line_color=style.GREY, line_dash="dotted"))
        marks = Scatter(**_MARKED, fill_alpha="fill", size="size", line_width=1.6)
        dots = self.figure.add_glyph(self.points, marks, tags=figures.IN_LEGEND)
        times = Text(x="x", y="y", text="times", text_color="colour", x_offset=7, y_offset=-7, text_font_size="0.95em")
        self.figure.add_glyph(self.points, times)
        figures.hover(self.figure, dots, ("", "@label"), ("z", "@shown"))

    def draw(self, found: Sequence[tuple[Look, Zeros]], ratios: Sequence[complex], n: int, k: int, thick: bool) -> None:
        scale, limiting, rows = 1.5 if thick else 1, set[complex](), []

        def add(z: complex, label: str, colour: str, marker: str, fill: float, size: float, times: int) -> None:
            shown = f"{z:.6g}" + f", {times} times" * (times > 1)
            rows.append((z.real, z.imag, label, colour, marker, fill, size * scale, f"×{times}" * (times > 1), shown))

        for look, zeros in found:
            for z, times in zeros.zeros.items():
                add(z, look.label, look.colour, look.marker, 0.75, 7, times)
        for _, zeros in found:
            for z, times in zeros.limiting.items():
                if z not in limiting:
                    add(z, "limit n → ∞", style.GREY, "circle", 0, 15, times)
                limiting.add(z)
        for ratio in filter(None, ratios):
            add(1 / complex(ratio), "1/ρ", style.RED, "x", 1, 13, 1)
        self.points.data = figures.columns(self._DATA, rows)
        self.legend = [Look(row[2], row[3], row[4] if row[5] else "ring") for row in rows]
        self.figure.title.text = f"Zeros, n={n}, k={k}"

    @staticmethod
    def remarks(found: Sequence[tuple[Look, Zeros]], k: int) -> list[str]:
        return [
            zeros.note or f"{look.label} is shown at k = {zeros.k}."
            for look, zeros in found
            if zeros.note or zeros.k != k
        ]
