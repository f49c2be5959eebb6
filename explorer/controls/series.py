"""The choice of the series: built in, a formula, or data."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.controls.data import DataControls
from explorer.controls.fields import Fields
from explorer.controls.form import Form
from explorer.controls.formula import FormulaControls
from explorer.controls.meaning import MeaningControls
from explorer.markup import Content, Markup, notes, tag
from explorer.state import State, parsed, precision_fields
from explorer.visit import Visit
from levin.catalog import FAMILIES


class SeriesControls:
    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self._data = DataControls(visit, form)
        self.fields = Fields(visit, form)
        self._formula, self._meaning = FormulaControls(self.fields), MeaningControls(self.fields)
        self._left: dict[str, dict[str, str]] = {}  # the shared fields, as each source was left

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
        sentence = ""
        if problem and not self.fields.placed:
            sentence = self._about_file(str(problem)) if problem.control == "data" else str(problem)
            if state.source == "data" and state.file_name and not state.data:
                sentence = f"The link does not hold the data of {state.file_name}. Choose the file again."
        complaint = tag("div.complaints", notes(sentence, kind="complaint"), role="alert")
        return tag("section.series", tag("h2", "Series"), self._sources(), chosen, complaint, reading)

    def _about_file(self, sentence: str) -> str:
        return f"{self.state.file_name}: {sentence}" if self.state.file_name else sentence

    def _sources(self) -> Markup:
        state, sources = self.state, {"Built-in": "catalog", "Formula": "formula", "Data": "data"}
        if state.python_series:
            sources["Python"] = "python"

        def choose(source: str) -> None:
            if source != state.source:
                self._left[state.source] = {"value": state.value, "kind": state.kind}
                state.param.update(source=source, lesson="", **self._left.get(source, {"value": "", "kind": ""}))

        return self.form.segments("source", "Source of the series", sources, state.source, choose)

    def _catalog(self) -> Content:
        state, family = self.state, FAMILIES[self.state.family]
        titles = {other.title: name for name, other in FAMILIES.items()}
        about = f"Its convergence is {family.convergence}."

        choice = self.form.select("family", "Series", about, titles, chosen=partial(pick_family, state))
        return (
            choice,
            notes(family.interest),
            [
                self.fields.number_with_slider(
                    f"parameter {declared.name}",
                    declared.name,
                    f"It must be {declared.domain.words}.",
                    state.parameters.get(declared.name, str(declared.default).strip("()")),
                    declared.interval,
                    partial(self.fields.set_parameter, declared.name),
                )
                for declared in family.parameters
            ],
        )


def pick_family(state: State, name: str) -> None:
    """What the visitor has chosen stays. What came with the last series makes way for what suits the new one."""
    last, new = FAMILIES[state.family], FAMILIES[name]
    changes: dict[str, Any] = {"family": name, "parameters": {}, "lesson": "", "sweep_parameter": ""}
    if state.terms == last.terms:
        changes["terms"] = new.terms
    if state.setup.precision == last.precision:
        changes |= precision_fields(new.precision)
    if [parsed(text) for text, _ in state.methods] == [parsed(text) for text in last.suggested]:
        state.use_methods(list(new.suggested), **changes)
    else:
        state.param.update(**changes)
