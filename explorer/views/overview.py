"""The first tab: the three plots and the ranking."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import levin
from explorer.controls.form import Form
from explorer.markup import Content, Markup, joined, notes, table, tag
from explorer.state import State
from explorer.views import figures, style
from explorer.views.base import LANE, Tab
from explorer.views.plots import CurvePlot, ZerosPlot, positions
from explorer.views.style import Look
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.pool import Call

_ERROR = "How far each method is from the sum. Dashed: the floor Γ·ε that round-off and the data's accuracy set."
_STABILITY = "Γ is how much a method can magnify round-off. Each factor of ten costs one digit."
_ZEROS = "A method fails where the series' 1/ρ (×) meets one of its zeros. Dotted: the unit circle."


@dataclass
class Comparison:
    """All that the overview shows."""

    curves: list[tuple[Look, jobs.Curve]] = field(default_factory=list)
    zeros: list[tuple[Look, jobs.Zeros]] = field(default_factory=list)
    standings: list[tuple[Look, levin.Standing]] = field(default_factory=list)
    ratios: tuple[complex, ...] = ()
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


async def comparison(visit: Visit, description: jobs.Description, lane: str) -> Comparison:
    state, found = visit.state, Comparison()
    setup, reference = state.setup, visit.reference(description)
    found.log_bound = visit.answer.log_bound if visit.answer and reference else None
    await visit.runner.prepare([*_standings(state, reference), (jobs.ratios, setup.source.without_value)])
    _, sums = await visit.run(jobs.standing, setup, "PartialSums()", reference, state.target)
    found.curves.append((style.PARTIAL_SUMS, sums))
    await _add_methods(found, visit, reference, lane)
    visit.doing(lane, "Finding the ratio of the terms")
    found.ratios = await visit.run(jobs.ratios, setup.source.without_value)
    return found


async def _add_methods(found: Comparison, visit: Visit, reference: str | None, lane: str) -> None:
    """One at a time, so that a visitor's heavy work takes one worker."""
    state, setup, zeros = visit.state, visit.state.setup, {}
    n, k = state.n if state.path == "row" else None, state.k if state.path == "column" else None
    for i, (look, (method, _)) in enumerate(zip(style.looks(state.methods), state.methods), 1):
        visit.doing(lane, f"Computing {look.label} ({i} of {len(state.methods)})")
        with found.remarking(look):
            standing, curve = await visit.run(jobs.standing, setup, method, reference, state.target)
            # With no more terms than the entry takes, its zeros stay in the cache as the terms change.
            enough = curve.trace.terms_used[(curve.trace.n >= state.n) & (curve.trace.k >= state.k)]
            fewer = replace(setup, terms=int(enough.min(initial=setup.terms)))
            if state.path != "recommended":
                curve = await visit.run(jobs.line_of_table, setup, method, reference, n, k)
            found.standings.append((look, standing))
            found.curves.append((look, curve))
            found.remarks += [f"{look.label}: {note}" for note in curve.notes]
            zeros[look] = (jobs.zeros, fewer, method, state.n, state.k)
    visit.doing(lane, "Finding the zeros")
    await visit.runner.prepare(list(zeros.values()))
    for look, call in zeros.items():
        with found.remarking(look):
            found.zeros.append((look, await visit.run(*call)))


class Plots:
    """The three figures with their captions, and the ranking. The report draws them too."""

    def __init__(self) -> None:
        self.error = CurvePlot("error", "Error", "relative error")
        self.stability = CurvePlot("stability", "Stability index", "Γ", x_range=self.error.figure.x_range)
        self.zeros = ZerosPlot("zeros")
        self.figures = self.error.figure, self.stability.figure, self.zeros.figure
        self.captions = _ERROR, _STABILITY, _ZEROS
        self.legend = self.ranking = Markup()

    def draw(self, found: Comparison, state: State) -> None:
        x_axis, thick = state.x_axis, state.projector
        estimated = any(curve.trace.estimated and curve.values for _, curve in found.curves)
        floors, limits = [], []
        for look, curve in found.curves[1:]:
            x, trace = positions(curve, x_axis), curve.trace
            floors.append((x, trace.log_roundoff, look.colour, "dashed"))
            if state.estimates and not estimated:
                floors.append((x, trace.log_estimate, look.colour, "dotted"))
            if curve.theory and curve.theory.limiting_stability:
                limits.append((x, np.full(len(x), np.log10(curve.theory.limiting_stability)), look.colour, "dashed"))
        if found.log_bound is not None:
            x = positions(found.curves[0][1], x_axis)
            floors.append((x, np.full(len(x), found.log_bound), style.GREY, "dashdot"))
        errors = [(look, c, c.trace.log_estimate if estimated else c.trace.log_error) for look, c in found.curves]
        self.error.draw(errors, floors, x_axis, thick)
        self.stability.draw([(look, c, c.trace.log_stability) for look, c in found.curves[1:]], limits, x_axis, thick)
        self.zeros.draw(found.zeros, found.ratios, state.n, state.k, thick)

        title, remark = "Error", "Dotted: each method's own estimate." * state.estimates
        if estimated:
            title, remark = "Estimated error", "The sum is not known, so these are the methods' own estimates."
        elif found.log_bound is not None:
            title, remark = (
                "Error against an estimate",
                "The reference is the automatic answer; its bound is the grey floor.",
            )
        if any((y == -np.inf).any() for _, _, y in errors):
            remark += " ▼ marks exactly zero."
        self.error.figure.title.text = title
        self.legend = style.legend([*self.error.legend, *self.zeros.legend])
        self.captions = (
            f"{_ERROR} {remark}",
            f"{_STABILITY} Dashed: its limit for large n." if limits else _STABILITY,
            " ".join([_ZEROS, *ZerosPlot.remarks(found.zeros, state.k)]),
        )
        self.ranking = joined(
            ranking(found.standings, state.target), _orders(found), notes(*found.remarks, kind="remark")
        )


def ranking(standings: list[tuple[Look, levin.Standing]], target: int) -> Content:
    if not standings:
        return None
    looks = {id(standing): look for look, standing in standings}
    header = [
        ("Method", "The best first, each at its best entry on the recommended path"),
        ("Best value", "With two digits more than are correct"),
        ("Digits (estimated)" if standings[0][1].estimated else "Correct digits", "−log₁₀ of the relative error"),
        ("Terms used", "The terms that the best entry takes"),
        ("Digits lost", "log₁₀ Γ: what round-off can cost at the best entry"),
        (f"Terms to {target} digits", "The Sweep tab sets this target"),
        ("Time", "Measured for the values of the whole path"),
    ]
    rows = [
        (
            *(style.swatch(looks[id(s)]), s.value, f"{s.digits:.1f}", str(s.terms_used)),
            *("–" if np.isnan(s.digits_lost) else f"{s.digits_lost:.1f}", str(s.terms_to_target or "–")),
            f"{s.seconds * 1000:.1f} ms",
        )
        for s in levin.Ranking(standing for _, standing in standings)
    ]
    return table(header, rows)


def _orders(found: Comparison) -> Content:
    def shown(value: float | None, digits: int) -> str:
        return "–" if value is None else f"{value:.{digits}g}".replace("inf", "∞")

    rows = [
        (style.swatch(look), shown(t.predicted_order, 3), shown(t.measured_order, 3), shown(t.limiting_stability, 4))
        for look, curve in found.curves
        if (t := curve.theory)
    ]
    header = [
        ("Along the column", "As n grows at this k"),
        ("Predicted order", "The p of (T − s)/(partial sum − s) = O(n^−p), by the paper's theorems"),
        ("Measured order", "The slope at the end of the column, above the round-off"),
        ("Limit of Γ", "From the limiting transformation"),
    ]
    return table(header, rows) if rows else None


class Overview(Tab):
    title = "Overview"
    fields = ("methods", "x_axis", "estimates", "path", "n", "k", "target", "projector")

    def __init__(self, visit: Visit, form: Form) -> None:
        super().__init__(visit, form)
        self.plots = Plots()

    def figures(self) -> Sequence[Any]:
        return self.plots.figures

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
            form.number("n", "n", "The first partial sum used, for the zeros and for the path of fixed n."),
            form.number("k", "k", "The order of the transformation, for the zeros and for the column path."),
            form.switch("estimates", "Estimated errors", "Also show what each method believes its error to be."),
        )

    def body(self) -> Content:
        return tag("div.plots.three", map(figures.place, self.plots.figures)), self.plots.legend

    def details(self) -> Content:
        return tag("div.captions", notes(*self.plots.captions)), self.plots.ranking

    async def compute(self, description: jobs.Description) -> None:
        found = await comparison(self.visit, description, LANE)
        self.visit.show(lambda: self.plots.draw(found, self.state))
