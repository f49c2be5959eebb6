"""The first tab: the three plots and the ranking."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

import levin
from explorer.controls.form import Form
from explorer.markup import Content, Markup, joined, notes, tag
from explorer.state import State
from explorer.typesetting import prose
from explorer.views import entry, figures, style
from explorer.views.base import LANE, NO_DATA, Tab
from explorer.views.code import CodeOffer
from explorer.views.plots import CurvePlot, Guide, Line, Ring, error_frame, positions, stability_frame
from explorer.views.ranking import ABOUT_STOPS, orders, ranking
from explorer.views.style import Look
from explorer.views.zeros import ZerosPlot
from explorer.visit import Visit
from explorer.work import jobs, zeros
from explorer.work.pool import Call
from explorer.work.requests import Setup
from explorer.work.zeros import Zeros

_ERROR = r"How far each method is from the sum. Dashed: the floor $\Gamma \varepsilon$ that round-off and the data set."
_STABILITY = (
    r"$\Gamma = \sum_j |\gamma_j|$ is how much a method's weights magnify round-off. Each factor of ten costs a digit."
)


@dataclass
class Comparison:
    """All that the overview shows."""

    curves: list[tuple[Look, jobs.Curve]] = field(default_factory=list)
    zeros: list[tuple[Look, Zeros]] = field(default_factory=list)
    standings: list[tuple[Look, levin.Standing]] = field(default_factory=list)
    selected: tuple[Look, jobs.Cell] | None = None
    remarks: list[str] = field(default_factory=list)
    log_bound: float | None = None  # of the automatic answer, if it is the reference

    @contextmanager
    def remarking(self, look: Look) -> Iterator[None]:
        """One method's refusal becomes a remark, and the others go on."""
        try:
            yield
        except levin.InputError as error:
            self.remarks.append(f"{look.label}: {error}")


def _standings(state: State, reference: str | None) -> list[Call]:
    methods = ["PartialSums()", *(method for method, _ in state.methods)]
    return [(jobs.standing, state.setup, method, reference, state.target) for method in methods]


def path_call(state: State, method: str, reference: str | None) -> Call:
    """The job for a method's curve along the chosen path."""
    n, k = state.n if state.path == "row" else None, state.k if state.path == "column" else None
    return jobs.line_of_table, state.setup, method, reference, n, k


async def comparison(visit: Visit, description: jobs.Description, lane: str) -> Comparison:
    state, found = visit.state, Comparison()
    setup, reference = state.setup, visit.reference(description)
    found.log_bound = visit.answer.log_bound if visit.answer and reference else None
    await visit.runner.prepare(_standings(state, reference))
    _, sums = await visit.run(jobs.standing, setup, "PartialSums()", reference, state.target)
    found.curves.append((style.PARTIAL_SUMS, sums))
    await _add_methods(found, visit, reference, lane)
    return found


async def _add_methods(found: Comparison, visit: Visit, reference: str | None, lane: str) -> None:
    """One at a time, so that a visitor's heavy work takes one worker."""
    state, setup = visit.state, visit.state.setup
    zeros_calls: dict[Look, Call] = {}
    cell_calls: dict[Look, Call] = {}
    for i, (look, (method, _)) in enumerate(zip(style.looks(state.methods), state.methods)):
        visit.doing(lane, f"Computing {look.label} ({i + 1} of {len(state.methods)})")
        with found.remarking(look):
            standing, curve = await visit.run(jobs.standing, setup, method, reference, state.target)
            fewer = replace(setup, terms=zeros.terms_needed(curve.trace, state.n, state.k) or setup.terms)
            if state.path != "recommended":
                curve = await visit.run(*path_call(state, method, reference))
            found.standings.append((look, standing))
            found.curves.append((look, curve))
            found.remarks += [f"{look.label}: {note}" for note in curve.notes]
            zeros_calls[look] = (zeros.zeros, fewer, method, state.n, state.k)
            if i == state.chosen_position:
                cell_calls[look] = (jobs.cell, fewer, method, reference, state.n, state.k)
    visit.doing(lane, "Finding the zeros")
    await visit.runner.prepare([*zeros_calls.values(), *cell_calls.values()])
    for look, call in zeros_calls.items():
        with found.remarking(look):
            found.zeros.append((look, await visit.run(*call)))
    for look, call in cell_calls.items():
        with found.remarking(look):
            found.selected = look, await visit.run(*call)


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
    if found.log_bound is not None:
        x = positions(found.curves[0][1], state.x_axis)
        floors.append(Guide(x, np.full(len(x), found.log_bound), style.GREY, "dashdot"))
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
        self.legend = self.captions = self.ranking = self.footnotes = Markup()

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

        title, about_error = "Error", [_ERROR]
        if estimated:
            title = "Estimated error"
            about_error.append("The sum is not known, so these are the methods' own estimates.")
        elif state.estimates:
            about_error.append("Dotted: each method's own estimate.")
        if found.log_bound is not None:
            title = "Error vs answer"
            about_error.append("The reference is the automatic answer; its bound is the grey floor.")
        if self.error.has_exact_zeros:
            about_error.append("▼ marks exactly zero.")
        if self.error.has_exits:
            about_error.append("▲ marks where a curve leaves the frame.")
        about_stability = f"{_STABILITY} Dashed: its limit for large $n$." if limits else _STABILITY
        self.error.figure.title.text = title
        self.legend = style.legend([*self.error.legend, *self.zeros.legend])
        self.captions = tag(
            "div.captions", notes(prose(" ".join(about_error)), prose(about_stability), self.zeros.caption)
        )
        self.ranking = joined(ranking(found.standings, state.target, found.log_bound))
        about_stops = notes(prose(ABOUT_STOPS)) if found.standings else None
        self.footnotes = joined(about_stops, orders(found.curves), notes(*found.remarks, kind="remark"))


class Overview(Tab):
    title = "Overview"
    fields = ("methods", "selected", "x_axis", "estimates", "path", "n", "k", "target", "projector")

    def __init__(self, visit: Visit, form: Form) -> None:
        super().__init__(visit, form)
        self.plots, self._code = Plots(), CodeOffer(visit, form, "of this sum")
        self._readout: Content = None

    def figures(self) -> Sequence[Any]:
        return self.plots.figures

    def likely_calls(self) -> Sequence[Call]:
        last = self.visit.description
        return _standings(self.state, self.visit.reference(last) if last else None)

    def controls(self) -> Content:
        form, paths = self.form, {"Recommended": "recommended", "Column k": "column", "Fixed n": "row"}
        axes = {"Terms used": "terms", "n": "n"}
        return (
            form.select(
                "path",
                "Path",
                "The entries of the table to follow. Usually the highest order is best.",
                paths,
                size="wide",
            ),
            form.select("x_axis", "Against", "What the horizontal axis counts.", axes, size="medium"),
            form.number("n", "n", "The first partial sum that the selected entry uses. Clicking a point sets it."),
            form.number("k", "k", "The order of the selected entry: how many parts of the remainder it removes."),
            form.switch("estimates", "Estimated errors", "Also show what each method believes its error to be."),
        )

    def body(self) -> Content:
        for figure in self.plots.figures:
            self.form.picks(figure.name, partial(entry.select, self.state))
        advice = notes(NO_DATA, kind="advice") if self.visit.lacks_data else None
        plots = tag("div.plots.three", map(figures.place, self.plots.figures), advice)
        return plots, tag("div.key", self.plots.legend, self._readout)

    def details(self) -> Content:
        plots = self.plots
        return None if self.visit.lacks_data else (plots.captions, plots.ranking, self._code.html(), plots.footnotes)

    def empty(self) -> None:
        self._code.withdraw()
        self._draw(Comparison())

    async def compute(self, description: jobs.Description) -> None:
        held, found = self.visit.playing, await comparison(self.visit, description, LANE)
        reference, target = self.visit.reference(description), self.state.target

        async def delivered(setup: Setup, method: str) -> tuple[float, bool]:
            standing, _ = await self.visit.run(jobs.standing, setup, method, reference, target)
            return standing.stop.digits if standing.stop else 0.0, standing.estimated

        await self._code.offer([s.method for s in levin.Ranking(s for _, s in found.standings).by_stop()], delivered)
        self.visit.show(lambda: self._draw(found, held=held))

    def _draw(self, found: Comparison, *, held: bool = False) -> None:
        self.plots.draw(found, self.state, held=held)
        self._readout = entry.readout(*found.selected) if found.selected else None
