"""The choice of the series: built in, a formula, or data."""

from collections.abc import Callable
from functools import partial

from explorer import problems
from explorer.controls.data import DataControls
from explorer.controls.fields import Fields
from explorer.controls.form import Form
from explorer.controls.formula import FormulaControls
from explorer.controls.meaning import MeaningControls
from explorer.markup import Content, Markup, notes, tag
from explorer.visit import Visit
from levin.catalog import FAMILIES


class SeriesControls:
    def __init__(self, visit: Visit, form: Form, data: DataControls) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self._data = data
        self.fields = Fields(visit, form)
        self._formula, self._meaning = FormulaControls(self.fields), MeaningControls(self.fields)

    def html(self) -> Markup:
        state, problem = self.state, self.visit.problem
        self.fields.placed = False
        parts: dict[str, Callable[[], Content]] = {
            "catalog": self._catalog,
            "formula": self._formula.html,
            "data": self._data.html,
        }
        chosen = parts[state.source]() if state.source in parts else None
        reading = self._meaning.html() if state.source in ("formula", "data") else None
        sentence = str(problem) if problem and not self.fields.placed else ""
        if self.visit.lacks_data:
            sentence = "" if self.visit.awaits_data else self.visit.data_complaint
        complaint = tag("div.complaints", notes(sentence, kind="complaint"), role="alert")
        return tag("section.series", tag("h2", "Series"), self._sources(), chosen, complaint, reading)

    def _sources(self) -> Markup:
        state, sources = self.state, {"Built-in": "catalog", "Formula": "formula", "Data": "data"}
        if state.python_series:
            sources["Python"] = "python"
        choose = partial(problems.choose_source, state)
        return self.form.segments("source", "Source of the series", sources, state.source, choose)

    def _catalog(self) -> Content:
        state, family = self.state, FAMILIES[self.state.family]
        titles = {other.title: name for name, other in FAMILIES.items()}
        about = f"Its convergence is {family.convergence}."

        choice = self.form.select("family", "Series", about, titles, chosen=partial(problems.pick_family, state))
        return (
            choice,
            notes(family.interest),
            [
                self.fields.parameter(
                    f"parameter {declared.name}",
                    declared.name,
                    f"It must be {declared.domain.words}.",
                    state.parameters.get(declared.name, str(declared.default).strip("()")),
                    declared.interval,
                )
                for declared in family.parameters
            ],
        )
