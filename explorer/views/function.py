"""A series as a function of its variable: a power series over the plane, and a Fourier series across its period."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh.models import ColorBar, ColumnDataSource, LinearColorMapper, Span
from bokeh.palettes import Viridis256
from propcache.api import cached_property

import levin
from explorer import problems
from explorer.controls.form import Form
from explorer.controls.methods import method_choice
from explorer.markup import Content, notes, tag
from explorer.typesetting import prose
from explorer.views import figures, style
from explorer.views.base import LANE, Tab
from explorer.views.comparison import why_not
from explorer.views.steps import StepsView
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import Source

_NEEDS = (
    "This tab needs a series with a variable. Pick a built-in one, give your formula a parameter as in x^n/n, or "
    "read your terms as coefficients."
)
_SUM = "The sum and what each method makes of it."
_ERRORS = "The plot shows how far each is from the sum."
_BY_ESTIMATE = "Each method gives its entry with the least error estimate."
_ESTIMATED = "The plot shows that estimate. For true errors, enter the known value as a formula."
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
        self._words, self._captions = "", ("", "")

    def html(self) -> Content:
        places = (figures.place(made, notes(words)) for made, words in zip(self.figures, self._captions))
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
            problems.set_parameter(self.state, description.variable, z)

    def draw(self, plane: jobs.Plane, look: style.Look, radius: float, variable: str, z: complex) -> None:
        for made in self.figures:
            made.xaxis.axis_label, made.yaxis.axis_label = f"Re {variable}", f"Im {variable}"
        for source, values in zip(self.images, (plane.partial_sums, plane.transformed)):
            source.data = {"image": [values], "corner": [-radius], "side": [2 * radius]}
        self.colours.high = float(max(4, np.nanmax(plane.transformed, initial=0)))
        inside = [(pole.real, pole.imag) for pole in plane.poles if max(abs(pole.real), abs(pole.imag)) <= radius]
        self.poles.data = figures.columns("x y", inside)
        self.here.data = figures.columns("x y", [(z.real, z.imag)])
        digits = "estimated digits" if plane.estimated else "correct digits"
        self.figures[0].title.text, self.figures[1].title.text = f"Partial sum: {digits}", f"{look.label}: {digits}"
        self._words = plane.words
        self._captions = (
            f"{_about_convergence(plane.convergence_radius, variable)} Click to set {variable} (○).",
            _about_poles(plane.convergence_radius, has_poles=bool(inside)),
        )


def _about_convergence(radius: float | None, variable: str) -> str:
    if radius is None:
        return "The partial sum is a polynomial, and is best near 0."
    if radius == math.inf:
        return f"The series converges for every {variable}, but needs more terms the further out that lies."
    if radius == 0:
        return f"The series diverges for every {variable} but 0, so a partial sum is of use only very near there."
    return f"The partial sum is right only inside the circle of convergence, of radius about {radius:.3g}."


def _about_poles(radius: float | None, *, has_poles: bool) -> str:
    if not has_poles:
        return "The transformation is a rational function. None of its poles lies within the map."
    if radius == math.inf:
        return "The transformation is a rational function. Its poles (×) are its own, as the sum has none."
    return "The transformation is a rational function. Its poles (×) stand in for the singularities of the sum."


class LineView:
    """The function, the partial sum and the accelerated sums, with their errors."""

    def __init__(self, visit: Visit) -> None:
        self.visit, self.captions = visit, ("", "")
        self._marks = [Span(dimension="height", line_color=style.GREY, line_dash="dashed") for _ in range(2)]
        self.values, self.errors = (
            ColumnDataSource(figures.columns(_CURVES), name=name) for name in ("line_values", "line_errors")
        )
        self.figures = [figures.plot("function", "Function", "", "value")]
        self.figures.append(
            figures.plot("function_error", "Error", "", "absolute error", log=True, x_range=self.figures[0].x_range)
        )
        for made, source, mark in zip(self.figures, (self.values, self.errors), self._marks):
            lines = made.multi_line(
                "xs", "ys", source=source, color="colour", line_width="width", tags=figures.IN_LEGEND
            )
            figures.hover(made, [lines], ("", "@label"), ("at", "$snap_x{0.000}"))
            figures.report_clicks(made)
            made.add_layout(mark)

    def pick(self, picked: dict[str, Any]) -> None:
        if (description := self.visit.description) and description.variable:
            problems.set_parameter(self.visit.state, description.variable, f"{picked['x']:.4g}")

    def mark(self, value: complex) -> None:
        for mark in self._marks:
            mark.update(location=value.real, visible=not value.imag)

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
            made.xaxis.axis_label = _spelled(variable)


class FunctionTab(Tab):
    title = "Function"
    fields = ("methods", "selected", "radius", "line_from", "line_to", "projector")

    def __init__(self, visit: Visit, form: Form) -> None:
        super().__init__(visit, form)
        self._open: PlaneView | LineView | StepsView | None = None

    @cached_property
    def plane(self) -> PlaneView:
        return PlaneView(self.visit)

    @cached_property
    def line(self) -> LineView:
        return LineView(self.visit)

    @cached_property
    def steps(self) -> StepsView:
        return StepsView()

    def figures(self) -> Sequence[Any]:
        return self._open.figures if self._open else ()

    def controls(self) -> Content:
        if not (description := self.visit.accepted):
            return None
        if description.is_power_series:
            return method_choice(self.form), self.form.number("radius", "Radius", "How far the maps reach from 0.")
        if description.variable and self.state.source != "catalog":
            ends = {"line_from": "From", "line_to": "To"}
            return [self.form.text(name, label, "One end of the range.", size="narrow") for name, label in ends.items()]
        return None

    def body(self) -> Content:
        if isinstance(self._open, PlaneView | LineView):
            for made in self._open.figures:
                self.form.picks(made.name, self._open.pick)
        return style.reasons(self.reasons), self._open.html() if self._open else None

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
        limit = answer.reference if answer else None
        if answer and answer.order and not limit:  # an unconfirmed guess, or zero within the bound
            limit = jobs.Reference(answer.guess or "0")
        steps = await self.visit.run(jobs.steps, self.state.setup.source, limit)

        def draw() -> None:
            self.steps.draw(steps, answer)
            self._open, self.reasons = self.steps, {}

        self.visit.show(draw)

    async def _plane(self, description: jobs.Description, variable: str) -> None:
        (method, look), source, radius = self.chosen(), self.state.setup.source, self.state.radius
        source = _at_any(source, variable)
        self.visit.doing(LANE, "Computing the maps")
        plane = await self.visit.run(jobs.plane, source, method, self.state.terms, radius)

        def draw() -> None:
            self.plane.draw(plane, look, radius, variable, description.numbers[variable])
            self._open, self.reasons = self.plane, {}

        self.visit.show(draw)

    async def _line(self, description: jobs.Description, variable: str) -> None:
        state, setup = self.state, self.state.setup
        setup, lines, reasons = replace(setup, source=_at_any(setup.source, variable)), [], {}
        family = levin.catalog.FAMILIES[state.family] if state.source == "catalog" else None
        if family:
            ends = next(p.interval for p in family.parameters if p.name == variable)
        else:
            ends = await self.visit.run(jobs.interval, state.line_from, state.line_to)
        # A Fourier series is best at its last entry, where round-off may have ruined any other series.
        by_estimate = not (family and family.angle)
        grid = _through_peaks(*ends, setup.terms) if family and family.jumps else (*ends, _POINTS_OF_RIPPLES)
        sums = await self.visit.run(jobs.line, setup, "PartialSums()", *grid)
        for look, (method, _) in zip(style.looks(state.methods), state.methods):
            self.visit.doing(LANE, f"Computing {look.label} across the range")
            try:
                line = await self.visit.run(jobs.line, setup, method, *ends, _POINTS, by_estimate)
                if not np.isfinite(line.transformed).any():
                    reasons[look] = why_not((await self.visit.run(jobs.standing, state.setup, method, None, 1))[0])
                if not reasons.get(look):
                    lines.append((look, line))
            except levin.InputError as error:
                reasons[look] = str(error)
        if not lines:
            raise levin.InputError(" ".join(f"{look.label}: {reason}" for look, reason in reasons.items()))
        if not np.isfinite(lines[0][1].function).any():
            raise levin.InputError(f"The series has no value at any {variable} in this range.")

        def draw() -> None:
            about_sum, about_errors = (_GIBBS, _NEAR_JUMPS) if family and family.jumps else (_SUM, _ERRORS)
            click = f"Click to set {_spelled(variable)} (dashed)."
            about_errors = f"{_BY_ESTIMATE if by_estimate else ''} {_ESTIMATED if sums.estimated else about_errors}"
            self.line.captions = f"{about_sum} {click}", about_errors
            self.line.draw(sums, lines, variable, state.projector)
            self.line.mark(description.numbers[variable])
            self._open, self.reasons = self.line, {look: reason for look, reason in reasons.items() if reason}

        self.visit.show(draw)


def _through_peaks(low: float, high: float, terms: int) -> tuple[float, float, int]:
    """The ends and the size of a grid through the multiples of π/(2·terms), at one of which the overshoot peaks."""
    if 4 * terms > _POINTS_OF_RIPPLES:
        return low, high, _POINTS_OF_RIPPLES
    step = math.pi / (2 * terms * round(_POINTS_OF_RIPPLES / (4 * terms)))
    first, last = math.ceil(low / step), math.floor(high / step)
    return first * step, last * step, last - first + 1


def _spelled(variable: str) -> str:
    return variable.replace("alpha", "α")


def _at_any(source: Source, variable: str) -> Source:
    """The source without the value of its variable, where it has a default. Moving that then finds the cached maps."""
    if source.source == "catalog":
        return replace(source, parameters=tuple(pair for pair in source.parameters if pair[0] != variable))
    return replace(source, z="1") if source.z and not source.value else source
