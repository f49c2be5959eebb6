"""A series as a function of its variable: a power series over the plane, and a Fourier series across its period."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.models import ColorBar, ColumnDataSource, LinearColorMapper
from bokeh.palettes import Viridis256
from propcache.api import cached_property

import levin
from explorer.controls.form import Form
from explorer.controls.methods import method_choice
from explorer.markup import Content, notes, tag
from explorer.typesetting import prose
from explorer.views import figures, style
from explorer.views.base import LANE, Tab, interval
from explorer.views.steps import StepsView
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import Source

_NEEDS = (
    "This tab needs a power series or a Fourier series. Pick a built-in one, give your formula a parameter as in "
    "x^n/n, or read your terms as coefficients."
)
_OWN = "The sum as the parameter varies. A partial sum is far off where the series converges slowly, or diverges."
_ESTIMATED = "No value is known, so each method shows its own estimate. Enter the known value for true errors."
_GIBBS = "Next to a jump the partial sum overshoots: the Gibbs phenomenon."
_NEAR_JUMPS = (
    "Every method weakens near a jump. Taking every $\\tau$-th sum helps there, but adds weak spots elsewhere."
)
_POINTS, _POINTS_OF_RIPPLES = 140, 500
_RIPPLES = "#6B7280"
_CURVES = "xs ys colour label width"


class PlaneView:
    """Correct digits over the complex plane."""

    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state
        self.colours = LinearColorMapper(Viridis256, low=0, high=16, nan_color=(0, 0, 0, 0))
        self.poles, self.here = (
            ColumnDataSource(figures.columns("x y"), name="poles"),
            ColumnDataSource(figures.columns("x y")),
        )
        self.images = [ColumnDataSource(figures.columns("image corner side"), name=f"map_{i}") for i in range(2)]
        self.figures = [self._map(name, image) for name, image in zip(("plane_sums", "plane"), self.images)]
        self.figures[1].scatter("x", "y", source=self.poles, marker="x", color="#FF6B6B", size=7, line_width=2)
        self._words, self._variable = "", "z"

    def html(self) -> Content:
        captions = (
            f"The partial sum is right only inside the circle of convergence. Click to set {self._variable} (○).",
            "The transformation reaches beyond it. It is a rational function, whose poles (×) trace the cut.",
        )
        places = (figures.place(made, notes(words)) for made, words in zip(self.figures, captions))
        return tag("div.plots.two", places), notes(self._words, kind="known")

    def _map(self, name: str, image: ColumnDataSource) -> Any:
        made = figures.plot(name, "", "Re z", "Im z", match_aspect=True)
        drawn = made.image("image", "corner", "corner", "side", "side", source=image, color_mapper=self.colours)
        made.x_range.update(renderers=[drawn], range_padding=0)
        made.y_range.update(renderers=[drawn], range_padding=0)
        made.scatter("x", "y", source=self.here, size=11, fill_color=None, line_color="white", line_width=2)
        made.add_layout(ColorBar(color_mapper=self.colours, width=12, background_fill_alpha=0), "right")
        made.grid.visible = False
        figures.hover(made, [drawn], ("z", "$x{0.00}, $y{0.00}"), ("digits", "@image{0.0}"))
        figures.report_clicks(made)
        return made

    def pick(self, picked: dict[str, Any]) -> None:
        z = f"{picked['x']:.3g}{picked['y']:+.3g}j"
        if (description := self.visit.description) and description.variable:
            self.state.param.update(**self.state.with_parameter(description.variable, z))

    def draw(self, plane: jobs.Plane, look: style.Look, radius: float, variable: str, z: str) -> None:
        self._variable = variable
        for made in self.figures:
            made.xaxis.axis_label, made.yaxis.axis_label = f"Re {variable}", f"Im {variable}"
        for source, values in zip(self.images, (plane.partial_sums, plane.transformed)):
            source.data = {"image": [values], "corner": [-radius], "side": [2 * radius]}
        self.colours.high = float(max(4, np.nanmax(plane.transformed, initial=0)))
        inside = [(pole.real, pole.imag) for pole in plane.poles if max(abs(pole.real), abs(pole.imag)) <= radius]
        self.poles.data = figures.columns("x y", inside)
        try:
            self.here.data = figures.columns("x y", [(complex(z).real, complex(z).imag)])
        except ValueError:  # z is a formula
            self.here.data = figures.columns("x y")
        self.figures[0].title.text, self.figures[1].title.text = (
            "Partial sum: correct digits",
            f"{look.label}: correct digits",
        )
        self._words = plane.words


class LineView:
    """The function, the partial sum and the accelerated sums, with their errors."""

    def __init__(self) -> None:
        self.captions = (_GIBBS, _NEAR_JUMPS)
        self.values, self.errors = (
            ColumnDataSource(figures.columns(_CURVES), name=name) for name in ("line_values", "line_errors")
        )
        self.figures = [figures.plot("function", "Function", "", "value")]
        self.figures.append(
            figures.plot("function_error", "Error", "", "absolute error", log=True, x_range=self.figures[0].x_range)
        )
        for made, source in zip(self.figures, (self.values, self.errors)):
            lines = made.multi_line(
                "xs", "ys", source=source, color="colour", line_width="width", tags=figures.IN_LEGEND
            )
            figures.hover(made, [lines], ("", "@label"), ("at", "$snap_x{0.000}"))

    def html(self) -> Content:
        places = (figures.place(made, notes(prose(words))) for made, words in zip(self.figures, self.captions))
        labels, colours = self.values.data["label"], self.values.data["colour"]
        return tag("div.plots.two", places), style.legend(style.Look(*pair, "line") for pair in zip(labels, colours))

    def draw(
        self, first: levin.LineMap, lines: list[tuple[style.Look, levin.LineMap]], variable: str, thick: bool
    ) -> None:
        width = 3.5 if thick else 1.6
        x, best = first.points.tolist(), lines[0][1]
        # Without a known value, a pole of the sum may lie in the range.
        low, high = (
            np.nanpercentile(best.function, [3, 97]) if first.estimated else np.nanpercentile(first.function, [0, 100])
        )

        def shown(values: Any) -> Any:
            """A wild value next to a singularity would flatten everything else."""
            return np.where(abs(values - (low + high) / 2) <= 0.7 * (high - low), values, np.nan).tolist()

        def logs(errors: Any) -> Any:
            return np.log10(np.where(errors > 0, errors, np.nan)).tolist()

        values = [] if first.estimated else [(x, shown(first.function), "#C3C8D0", "Function", 2.5 * width)]
        values += [(m.points.tolist(), shown(m.transformed), look.colour, look.label, width) for look, m in lines]
        values.append((x, shown(first.partial_sums), _RIPPLES, "Partial sum", 0.8 * width))  # on top, to show them
        sums = best if first.estimated else first
        errors = [(sums.points.tolist(), logs(sums.partial_sum_errors), _RIPPLES, "Partial sum", width)]
        self.values.data = figures.columns(_CURVES, values)
        self.errors.data = figures.columns(
            _CURVES, errors + [(m.points.tolist(), logs(m.errors), look.colour, look.label, width) for look, m in lines]
        )
        self.figures[1].title.text = "Estimated error" if first.estimated else "Error"
        for made in self.figures:
            made.xaxis.axis_label = variable.replace("alpha", "α")


class FunctionTab(Tab):
    title = "Function"
    fields = ("methods", "selected", "radius", "line_from", "line_to", "projector")

    def __init__(self, visit: Visit, form: Form) -> None:
        super().__init__(visit, form)
        self._open: PlaneView | LineView | StepsView | None = None
        self._remarks: list[str] = []

    @cached_property
    def plane(self) -> PlaneView:
        return PlaneView(self.visit)

    @cached_property
    def line(self) -> LineView:
        return LineView()

    @cached_property
    def steps(self) -> StepsView:
        return StepsView()

    def figures(self) -> Sequence[Any]:
        return self._open.figures if self._open else ()

    def controls(self) -> Content:
        if self.visit.description and self.visit.description.is_power_series:
            return method_choice(self.form), self.form.number("radius", "Radius", "How far the maps reach from 0.")
        if self.visit.description and self.visit.description.variable and self.state.source != "catalog":
            ends = {"line_from": "From", "line_to": "To"}
            return [self.form.text(name, label, "One end of the range.", size="narrow") for name, label in ends.items()]
        return None

    def body(self) -> Content:
        if isinstance(self._open, PlaneView):
            for made in self._open.figures:
                self.form.picks(made.name, self._open.pick)
        return notes(*self._remarks, kind="remark"), self._open.html() if self._open else None

    async def compute(self, description: jobs.Description) -> None:
        if description.is_at_x:
            await self._steps()
            return
        if description.variable is None:
            raise levin.InputError(_NEEDS)
        self.chosen()
        await (self._plane if description.is_power_series else self._line)(description, description.variable)

    async def _steps(self) -> None:
        answer = self.visit.answer
        limit = answer and (answer.guess or answer.reference or ("0" if answer.order else None))
        steps = await self.visit.run(jobs.steps, self.state.setup.source, limit)

        def draw() -> None:
            self.steps.draw(steps, answer)
            self._open, self._remarks = self.steps, []

        self.visit.show(draw)

    async def _plane(self, description: jobs.Description, variable: str) -> None:
        (method, look), source, radius = self.chosen(), self.state.setup.source, self.state.radius
        source = _at_any(source, variable)
        self.visit.doing(LANE, "Computing the maps")
        plane = await self.visit.run(jobs.plane, source, method, self.state.terms, radius)

        def draw() -> None:
            self.plane.draw(plane, look, radius, variable, description.parameters[variable])
            self._open, self._remarks = self.plane, []

        self.visit.show(draw)

    async def _line(self, description: jobs.Description, variable: str) -> None:
        state, setup = self.state, self.state.setup
        setup, lines, remarks = replace(setup, source=_at_any(setup.source, variable)), [], []
        is_built_in = state.source == "catalog"
        ends = interval(state.line_from, state.line_to)
        if is_built_in:
            ends = next(p.interval for p in levin.catalog.FAMILIES[state.family].parameters if p.name == variable)
        sums = await self.visit.run(jobs.line, setup, "PartialSums()", *ends, _POINTS_OF_RIPPLES)
        for look, (method, _) in zip(style.looks(state.methods), state.methods):
            self.visit.doing(LANE, f"Computing {look.label} across the range")
            try:
                lines.append((look, await self.visit.run(jobs.line, setup, method, *ends, _POINTS)))
            except levin.InputError as error:
                remarks.append(f"{look.label}: {error}")
        if not lines:
            raise levin.InputError(" ".join(remarks))
        if not np.isfinite(lines[0][1].function).any():
            raise levin.InputError(f"The series has no value at any {variable} in this range.")

        def draw() -> None:
            own = (_OWN, _ESTIMATED if sums.estimated else "")
            self.line.captions = (_GIBBS, _NEAR_JUMPS) if is_built_in else own
            self.line.draw(sums, lines, variable, state.projector)
            self._open, self._remarks = self.line, remarks

        self.visit.show(draw)


def _at_any(source: Source, variable: str) -> Source:
    """The source without the value of its variable, where it has a default. Moving that then finds the cached maps."""
    if source.source == "catalog":
        return replace(source, parameters=tuple(pair for pair in source.parameters if pair[0] != variable))
    return replace(source, z="1", value="") if source.z else source
