"""The choice of the series: built in, a formula, or data."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

import levin
from explorer import files
from explorer.controls import widgets
from explorer.controls.browser import Browser, FilePicker
from explorer.controls.widgets import COMPACT, WIDE, Field
from explorer.views import style
from explorer.visit import Visit
from levin.catalog import FAMILIES

_SLIDER_STEPS = 200
_MAX_PASTED = 200_000


class NumberWithSlider:
    """A text, which may be complex or a formula, beside a slider for real values."""

    def __init__(self, entered: Any) -> None:
        self.text = Field(pmui.TextInput(description="A number.", width=130, **COMPACT), entered)
        slider = pmui.FloatSlider(show_value=False, size="small", sizing_mode="stretch_width", margin=(10, 10, 0, 4))
        self.slider = Field(slider, lambda value: entered(f"{value:.4g}"))
        self.complaint = style.html()
        self.layout = style.when_visible(style.row(self.text.widget, slider), self.complaint)

    def show(self, name: str, text: str, interval: tuple[float, float], help: str) -> None:
        self.text.show(text, label=name, description=help)
        low, high = interval
        try:
            position = min(high, max(low, complex(text).real))
        except ValueError:
            position = low
        self.slider.show(position, start=low, end=high, step=float(f"{(high - low) / _SLIDER_STEPS:.0e}"))

    def complain(self, sentence: str) -> None:
        self.text.widget.error_state, self.complaint.object = bool(sentence), style.notes(sentence, kind="complaint")


class SeriesControls:
    def __init__(self, visit: Visit, browser: Browser) -> None:
        self.visit, self.state = visit, visit.state
        state = self.state
        sources = {"Built-in": "catalog", "Formula": "formula", "Data": "data"}
        sources |= {"Python": "python"} if state.python_series else {}
        source = Field(
            pmui.RadioButtonGroup(options=sources, description="Where the terms come from.", **WIDE),
            lambda name: state.param.update(source=name, value="", kind="", lesson=""),
        )
        visit.watch(["source"], lambda: source.show(state.source))
        source.show(state.source)

        titles = {family.title: name for name, family in FAMILIES.items()}
        self.family = Field(
            pmui.Select(label="Series", description="A built-in series.", options=titles, **WIDE), self._pick_family
        )
        self.parameters = [
            NumberWithSlider(partial(self._set_parameter, i))
            for i in range(max(len(f.parameters) for f in FAMILIES.values()))
        ]
        self.catalog = style.when_visible(self.family.widget, *(parameter.layout for parameter in self.parameters))

        self.texts = {
            "formula": widgets.text(
                state, "formula", "Term a(n)", "A formula in n, such as (-1)^n/(2n+1) or ln(n)/n^2."
            ),
            "start": widgets.text(state, "start", "From n", "The index of the first term.", 84),
            "kummer": widgets.text(
                state, "kummer", "Kummer term", "A similar series with a known sum, for the l and K variants."
            ),
            "value": widgets.text(
                state, "value", "Known value", "The sum, if you know it: a number or a formula such as pi/4."
            ),
            "data_digits": widgets.text(
                state,
                "data_digits",
                "Good digits",
                "Overrides the accuracy read from the data: a number, or “exact”.",
                130,
                placeholder="as written",
            ),
        }
        self.kummer = style.row(
            self.texts["kummer"], widgets.text(state, "kummer_value", "Its sum", "The sum of that series.", 110)
        )
        self.formula = style.when_visible(style.row(self.texts["formula"], self.texts["start"]), self.kummer)

        picker = FilePicker(
            self._take_file,
            label="Choose a file",
            help="Text, CSV, JSON, .npy or .xlsx",
            limit=levin.MAX_FILE_BYTES,
            sizing_mode="stretch_width",
            margin=(6, 0),
        )
        sample = pmui.Button(
            label="Sample",
            icon="download",
            variant="text",
            description="Download a file to try.",
            **COMPACT,
            on_click=lambda _: browser.download("sample.csv", files.text("sample.csv")),
        )
        self.pasted = Field(
            pmui.TextAreaInput(
                label="Or paste the terms",
                description="Numbers in a column, a row or a list.",
                rows=2,
                max_length=_MAX_PASTED,
                **WIDE,
            ),
            lambda text: self._take_file("", text.encode(errors="replace")),
        )
        self.preview = style.html()
        self.column = Field(
            pmui.Select(
                label="Column",
                options={"Choose…": ""},
                description="The column of the file that holds the series.",
                **WIDE,
            ),
            lambda name: setattr(state, "column", name or ""),
        )
        self.data = style.when_visible(style.row(picker, sample), self.pasted.widget, self.preview, self.column.widget)
        self.kind = Field(
            pmui.Select(label="Read as", description="What the numbers are.", **WIDE),
            lambda kind: setattr(state, "kind", kind),
        )
        self.z = NumberWithSlider(lambda text: setattr(state, "z", text))
        self.own = style.when_visible(
            style.row(self.kind.widget, self.texts["data_digits"]), self.z.layout, self.texts["value"]
        )
        self.complaint = style.html()
        self.layout = style.column(
            widgets.heading("Series"), source.widget, self.catalog, self.formula, self.data, self.complaint, self.own
        )

        visit.watch(["source", "family", "parameters", "kind", "z", "data", "column", "methods"], self._follow)
        visit.param.watch(lambda *_: self._report(), ["problem", "description"])
        self._follow()

    def _pick_family(self, name: str) -> None:
        family, state = FAMILIES[name], self.state
        others = {"family": name, "parameters": {}, "lesson": "", "sweep_parameter": ""}
        # Methods that the visitor has chosen stay. Those that came with the last series make way for the new one's.
        if [levin.parse_method(text) for text, _ in state.methods] == list(
            map(levin.parse_method, FAMILIES[state.family].suggested)
        ):
            state.use_methods(list(family.suggested), **others)
        else:
            state.param.update(**others)

    def _set_parameter(self, position: int, text: str) -> None:
        declared = FAMILIES[self.state.family].parameters
        if position < len(declared):
            self.state.parameters = {**self.state.parameters, declared[position].name: text}

    def _take_file(self, name: str, content: bytes | None) -> None:
        if content is None:
            limit = levin.MAX_FILE_BYTES // 10**6
            self.complaint.object = style.notes(f"{name} is larger than the limit of {limit} MB.", kind="complaint")
        else:
            self.complaint.object = ""
            kind = "coefficients" if self.state.kind == "coefficients" and not name else ""
            self.state.param.update(data=content, file_name=name, column="", kind=kind, data_digits="", value="")

    def _follow(self) -> None:
        state, family = self.state, FAMILIES[self.state.family]
        self.catalog.visible, self.formula.visible = state.source == "catalog", state.source == "formula"
        self.data.visible = self.texts["data_digits"].visible = state.source == "data"
        self.own.visible = state.source in ("formula", "data")
        self.family.show(state.family, description=f"Its convergence is {family.convergence}.")
        for slot, declared in zip(self.parameters, family.parameters):
            text = state.parameters.get(declared.name, str(declared.default).strip("()"))
            slot.show(declared.name, text, declared.interval, f"It must be {declared.domain.words}.")
        for i, slot in enumerate(self.parameters):
            slot.layout.visible = i < len(family.parameters)
        variants = [
            s.text for text, _ in state.methods for s in levin.parse_method(text).settings if s.text in s.choices
        ]
        self.kummer.visible = any(variant[0] in "lK" for variant in variants)
        self.z.layout.visible = state.kind == "coefficients"
        self.z.show("z", state.z, (-3, 3), "The term with the index n is multiplied by z to the power n.")
        pasted = not state.file_name and len(state.data) <= 4 * _MAX_PASTED
        self.pasted.show(state.data.decode(errors="replace") if pasted else "")
        self._show_choices()

    def _show_choices(self) -> None:
        state, description, problem = self.state, self.visit.description, self.visit.problem
        read = description if description and description.preview and not problem and state.source == "data" else None
        kinds = {"Terms": "terms", "Partial sums": "partial_sums", "Coefficients of zⁿ": "coefficients"}
        if state.source != "data":
            del kinds["Partial sums"]
        elif not read and not state.kind:
            kinds = {"As the file says": "", **kinds}
        kind = state.kind or (read.kind if read else next(iter(kinds.values())))
        self.kind.show(kind if kind in kinds.values() else "terms", options=kinds)
        columns = read.columns if read else problem.columns if problem and problem.columns else ()
        if problem and not columns and state.column:  # another column may be sound
            columns = tuple(name for name in self.column.widget.options.values() if name)
        chosen = read.column if read else state.column if state.column in columns else ""
        options = {**({} if chosen else {"Choose…": ""}), **{name: name for name in columns}}
        self.column.show(chosen, options=options, visible=len(columns) > 1)
        name = f"{state.file_name}: " if state.file_name else ""
        self.preview.object = style.notes(name + read.preview, kind="preview") if read else ""

    def _report(self) -> None:
        problem = self.visit.problem
        control, sentence = (problem.control, str(problem)) if problem else ("", "")
        names = [f"parameter {declared.name}" for declared in FAMILIES[self.state.family].parameters]
        sliders = {**dict(zip(names + [""] * len(self.parameters), self.parameters)), "z": self.z}
        for slot in (*self.parameters, self.z):
            slot.complain(sentence if sliders.get(control) is slot else "")
        for name, widget in self.texts.items():
            # The formula's field is narrow, and its sentences are long.
            widgets.complain(widget, sentence if control == name != "formula" else "")
        self.texts["formula"].error_state = control == "formula"
        placed = control in sliders or (control in self.texts and control != "formula")
        name = f"{self.state.file_name}: " if control == "data" and self.state.file_name else ""
        self.complaint.object = "" if placed or not problem else style.notes(name + sentence, kind="complaint")
        self._show_choices()
