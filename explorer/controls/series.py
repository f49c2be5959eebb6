"""The choice of the series: built in, a formula, or data."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.controls.data import DataControls
from explorer.controls.form import Form
from explorer.markup import Content, Markup, notes, tag
from explorer.state import State, parsed, precision_fields
from explorer.visit import Visit
from levin.catalog import FAMILIES

_Z_INTERVAL = (-3.0, 3.0)


class SeriesControls:
    def __init__(self, visit: Visit, form: Form, download: Callable[[str, str], None]) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self._data = DataControls(visit, form, download)
        self._placed = False
        self._left: dict[str, dict[str, str]] = {}  # the shared fields, as each source was left

    def html(self) -> Markup:
        state, problem = self.state, self.visit.problem
        self._placed = False
        parts: dict[str, Callable[[], Content]] = {
            "catalog": self._catalog,
            "formula": self._formula,
            "data": self._data.html,
        }
        chosen = parts[state.source]() if state.source in parts else None
        reading = self._reading() if state.source in ("formula", "data") else None
        sentence = ""
        if problem and not self._placed:
            sentence = self._about_file(str(problem)) if problem.control == "data" else str(problem)
            if state.source == "data" and state.file_name and not state.data:
                sentence = f"The link does not hold the data of {state.file_name}. Choose the file again."
        complaint = tag("div.complaints", notes(sentence, kind="complaint"), role="alert")
        return tag("section.series", tag("h2", "Series"), self._sources(), chosen, complaint, reading)

    def _complaint(self, control: str) -> str:
        """The sentence that belongs beside this control."""
        problem = self.visit.problem
        if problem is None or problem.control != control:
            return ""
        self._placed = True
        return str(problem)

    def _about_file(self, sentence: str) -> str:
        return f"{self.state.file_name}: {sentence}" if self.state.file_name else sentence

    def _text(self, name: str, label: str, help: str, size: str = "", placeholder: str | None = None) -> Markup:
        return self.form.text(name, label, help, complaint=self._complaint(name), size=size, placeholder=placeholder)

    def _sources(self) -> Markup:
        state, sources = self.state, {"Built-in": "catalog", "Formula": "formula", "Data": "data"}
        if state.python_series:
            sources["Python"] = "python"

        def choose(source: str) -> None:
            if source != state.source:
                self._left[state.source] = {"value": state.value, "kind": state.kind}
                state.param.update(source=source, lesson="", **self._left.get(source, {"value": "", "kind": ""}))

        return self.form.segments("source", "Source of the series", sources, state.source, choose)

    def _number_with_slider(
        self,
        name: str,
        label: str,
        help: str,
        text: str,
        interval: tuple[float, float],
        entered: Callable[[str], object],
    ) -> Markup:
        """A text, which may be complex or a formula, beside a slider for real values."""
        try:
            position = complex(text).real
        except ValueError:
            position = interval[0]
        field = self.form.text(name, label, help, value=text, entered=entered, complaint=self._complaint(name))
        slider = self.form.slider(name, f"Slider for {label}", position, interval, lambda x: entered(f"{x:.4g}"))
        return tag("div.row", field, slider, data_key=name)

    def _catalog(self) -> Content:
        state, family = self.state, FAMILIES[self.state.family]
        titles = {other.title: name for name, other in FAMILIES.items()}
        about = f"Its convergence is {family.convergence}."

        def set_parameter(name: str, text: str) -> None:
            state.parameters = {**state.parameters, name: text}

        choice = self.form.select("family", "Series", about, titles, chosen=partial(pick_family, state))
        return (
            choice,
            notes(family.interest),
            [
                self._number_with_slider(
                    f"parameter {declared.name}",
                    declared.name,
                    f"It must be {declared.domain.words}.",
                    state.parameters.get(declared.name, str(declared.default).strip("()")),
                    declared.interval,
                    partial(set_parameter, declared.name),
                )
                for declared in family.parameters
            ],
        )

    def _formula(self) -> Content:
        term = self._text("formula", "Term a(n)", "A formula in n, such as (-1)^n/(2n+1) or ln(n)/n^2.")
        rows = [tag("div.row", term, self._text("start", "From n", "The index of the first term.", "narrow"))]
        settings = [setting for text, _ in self.state.methods for setting in parsed(text).settings]
        if any(setting.text in setting.choices and setting.text[0] in "lK" for setting in settings):
            term = self._text("kummer", "Kummer term", "A similar series with a known sum, for the l and K variants.")
            rows.append(
                tag("div.row", term, self._text("kummer_value", "Its sum", "The sum of that series.", "narrow"))
            )
        return rows

    def _reading(self) -> Content:
        """What the user's own numbers mean."""
        state, read = self.state, self.visit.read
        kinds = {"Terms": "terms", "Partial sums": "partial_sums", "Coefficients": "coefficients"}
        if state.source != "data":
            del kinds["Partial sums"]
        kind = state.kind or ("terms" if state.source != "data" else read.kind if read else "")
        choice = self.form.segments("kind", "Read as", kinds, kind, partial(setattr, state, "kind"))
        parts = [tag("div.field", tag("div.caption", tag("span", "Read as")), choice, data_key="kind")]
        if state.kind == "coefficients":
            help = "Each coefficient is multiplied by z to the power n."
            parts.append(self._number_with_slider("z", "z", help, state.z, _Z_INTERVAL, partial(setattr, state, "z")))
        help = "The sum, if you know it: a number or a formula such as pi/4."
        known = [self._text("value", "Known value", help)]
        if state.source == "data":
            help = "Overrides the accuracy read from the data: a number, or “exact”."
            known.append(self._text("data_digits", "Good digits", help, "medium", "as written"))
        return parts, tag("div.row.reading", known)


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
