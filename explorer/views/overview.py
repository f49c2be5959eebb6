"""The first tab: the three plots and the ranking."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

import levin
from explorer.controls.form import Form
from explorer.markup import Content, Markup, joined, notes, tag
from explorer.state import State
from explorer.typesetting import prose
from explorer.views import entry, figures, style
from explorer.views.base import Tab
from explorer.views.code import CodeOffer
from explorer.views.comparison import Comparison, comparison, standing_calls
from explorer.views.plots import CurvePlot, Guide, Line, Ring, error_frame, positions, stability_frame
from explorer.views.ranking import ABOUT_STOPS, limit_of_digits, orders, ranking
from explorer.views.zeros import ZerosPlot
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import Setup
from explorer.work.runner import Call

_ERROR = "How far each method is from the sum."
_BY_ANSWER = (
    "Error vs answer",
    "Errors are measured from the automatic answer, and cannot be shown below its bound, which is the grey floor.",
)
_BY_ESTIMATE = (
    "Error vs estimate",
    "Errors are measured from the estimate, which itself comes from such methods. They cannot be shown below "
    "its uncertainty, which is the grey floor.",
)
_STABILITY = (
    r"$\Gamma = \sum_j |\gamma_j|$ is how much a method's weights magnify round-off. Each factor of ten costs a digit."
)


def _about_floors(found: Comparison) -> str:
    """The floor is Γε only where the partial sums are about as large as the sum, and the terms are exact."""
    traces = [curve.trace for _, curve in found.curves[1:]]
    with np.errstate(invalid="ignore"):
        excess = np.concatenate([[], *(trace.log_roundoff - trace.log_stability for trace in traces)])
    if not (excess := excess[np.isfinite(excess)]).size:
        return ""
    if found.description and (digits := found.description.digits) and digits < found.setup.held_digits:
        return rf"Dashed: the floor that the data's {digits} digits set, once $\Gamma$ has magnified their errors."
    if (decades := int(excess.max() + found.setup.held_digits)) < 1:
        return r"Dashed: the floor $\Gamma \varepsilon$ that round-off sets."
    return (
        "Dashed: the floor that round-off sets. The partial sums are far larger than the sum, which raises it by up "
        f"to {decades} {'digit' if decades == 1 else 'digits'}."
    )


def _guides(found: Comparison, state: State, estimated: bool) -> tuple[list[Guide], list[Guide]]:
    """The floors of the error plot, and the limits of the stability plot."""
    floors, limits = [], []
    for look, curve in found.curves[1:]:
        x, trace = positions(curve, state.x_axis), curve.trace
        floors.append(Guide(x, trace.log_roundoff, look.colour, "dashed"))
        if state.estimates and not estimated:
            floors.append(Guide(x, trace.log_estimate, look.colour, "dotted"))
        if curve.theory and curve.theory.limiting_stability:
            limits.append(Guide(x, np.full(len(x), np.log10(curve.theory.limiting_stability)), look.colour, "dashed"))
    if found.reference and found.answer:
        x = positions(found.curves[0][1], state.x_axis)
        floors.append(Guide(x, np.full(len(x), found.answer.log_bound), style.GREY, "dashdot"))
    return floors, limits


def _rings(found: Comparison, state: State, estimated: bool) -> tuple[Ring | None, Ring | None]:
    """Where the selected entry stands in the error plot and in the stability plot, on its curve or off it."""
    if found.selected is None or (point := found.selected[1].point) is None:
        return None, None
    look = found.selected[0]
    path = dict(found.curves)[look].trace
    x = int(point.terms_used[0])
    if state.x_axis == "n":
        x = state.n if len(set(path.k)) == 1 else state.n + state.k
    error = (point.log_estimate if estimated else point.log_error)[0] + point.log_scale - path.log_scale
    return Ring(x, float(error), look.colour), Ring(x, float(point.log_stability[0]), look.colour)


class Plots:
    """The three figures with their captions, and the ranking. The report draws them too."""

    def __init__(self) -> None:
        self.error = CurvePlot("error", "Error", "relative error")
        self.stability = CurvePlot("stability", "Stability index", "Γ", x_range=self.error.figure.x_range)
        self.zeros = ZerosPlot("zeros")
        self.figures = self.error.figure, self.stability.figure, self.zeros.figure
        self.legend = self.reasons = self.captions = self.ranking = self.footnotes = Markup()

    def draw(self, found: Comparison, state: State, *, held: bool = False) -> None:
        estimated = any(curve.trace.estimated and curve.values for _, curve in found.curves)
        floors, limits = _guides(found, state, estimated)
        errors = [Line(look, c, c.trace.log_estimate if estimated else c.trace.log_error) for look, c in found.curves]
        indices = [Line(look, curve, curve.trace.log_stability) for look, curve in found.curves[1:]]
        on_error, on_stability = _rings(found, state, estimated)
        manner: dict[str, Any] = {"x_axis": state.x_axis, "thick": state.projector, "held": held}
        frame = error_frame([line.y for line in errors[1:]], [line.y for line in errors[:1]])
        self.error.draw(errors, floors, frame, on_error, **manner)
        frame = stability_frame([line.y for line in indices] + [limit.y for limit in limits])
        self.stability.draw(indices, limits, frame, on_stability, **manner)
        self.zeros.draw(found.zeros, state.n, state.k, state.projector)

        title, about_error = "Error", [_ERROR, _about_floors(found)]
        if estimated:
            title = "Estimated error"
            about_error.append("The sum is not known, so these are the methods' own estimates.")
        elif state.estimates:
            about_error.append("Dotted: each method's own estimate.")
        if found.reference:
            title, about_reference = _BY_ESTIMATE if found.reference.is_estimate else _BY_ANSWER
            about_error.append(about_reference)
        if self.error.has_exact_zeros:
            about_error.append("▼ marks exactly zero.")
        if self.error.has_exits:
            about_error.append("▲ marks where a curve leaves the frame.")
        about_stability = f"{_STABILITY} Dashed: its limit for large $n$." if limits else _STABILITY
        self.error.figure.title.text = title
        self.legend = style.legend([*self.error.legend, *self.zeros.legend])
        self.reasons = style.reasons(found.reasons)
        self.captions = tag(
            "div.captions", notes(prose(" ".join(about_error)), prose(about_stability), self.zeros.caption)
        )
        self.ranking = joined(ranking(found.standings, state.target, found.reference))
        limit = limit_of_digits(found.standings, found.setup.held_digits, found.answer if found.reference else None)
        about_stops = notes(limit, prose(ABOUT_STOPS)) if found.standings else None
        self.footnotes = joined(about_stops, orders(found.curves), notes(*found.remarks, kind="remark"))


class Overview(Tab):
    fields = (
        "methods",
        "selected",
        "x_axis",
        "estimates",
        "path",
        "n",
        "k",
        "sum_selected",
        "target",
        "projector",
        "code_for",
    )

    def __init__(self, visit: Visit, form: Form) -> None:
        super().__init__(visit, form)
        self.plots, self._code = Plots(), CodeOffer(visit, form, "of this sum")
        self._readout: Content = None

    def figures(self) -> Sequence[Any]:
        return self.plots.figures

    def likely_calls(self) -> Sequence[Call]:
        last = self.visit.description
        return standing_calls(self.state, self.visit.reference(last) if last else None)

    def controls(self) -> Content:
        form, paths = self.form, {"Recommended": "recommended", "Column k": "column", "Fixed n": "row"}
        axes = {"Terms used": "terms", "n": "n"}
        return (
            form.select(
                "path",
                "Path",
                "Which entries of a method's table are plotted. The recommended path takes the highest order "
                "that the terms allow.",
                paths,
                size="wide",
            ),
            form.select("x_axis", "Against", "What the horizontal axis counts.", axes, size="medium"),
            form.number("n", "n", "The first partial sum that the selected entry uses. Clicking a point sets it."),
            form.number("k", "k", "The order of the selected entry: how many parts of the remainder it removes."),
            form.switch("estimates", "Estimated errors", "Also show each method's own estimate of its error."),
        )

    def body(self) -> Content:
        for figure in self.plots.figures:
            self.form.picks(figure.name, partial(entry.select, self.state))
        plots = tag("div.plots.three", map(figures.place, self.plots.figures), notes(self._advice, kind="advice"))
        return self.plots.reasons, plots, tag("div.key", self.plots.legend, self._readout)

    def details(self) -> Content:
        plots = self.plots
        return None if self._advice else (plots.captions, plots.ranking, self._code.html(), plots.footnotes)

    def empty(self) -> None:
        self._code.withdraw()
        self._draw(Comparison(self.state.setup))

    @property
    def _advice(self) -> str:
        return "" if self.has_plots else self.obstacle

    async def compute(self, description: jobs.Description) -> None:
        held, found = self.visit.playing, await comparison(self.visit, description, self.visit.answer)
        target, looks = self.state.target, {id(standing): look for look, standing in found.standings}

        async def delivered(setup: Setup, method: str) -> tuple[float, bool]:
            standing, _ = await self.visit.run(jobs.standing, setup, method, found.reference, target)
            return standing.stop.digits if standing.stop else 0.0, standing.estimated

        ranked = levin.Ranking(standing for _, standing in found.standings).by_stop()
        await self._code.offer({looks[id(standing)].label: repr(standing.method) for standing in ranked}, delivered)
        self.visit.show(lambda: self._draw(found, held=held))

    def _draw(self, found: Comparison, *, held: bool = False) -> None:
        self.plots.draw(found, self.state, held=held)
        self.reasons = found.reasons
        self._readout = entry.readout(*found.selected) if found.selected else None
