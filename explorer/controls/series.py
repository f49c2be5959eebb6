"""The choice of the series: built in, a formula, or data."""

from collections.abc import Callable
from functools import partial

import levin
from explorer import files
from explorer.controls.form import Form, Upload
from explorer.markup import Content, Markup, notes, tag
from explorer.state import State, parsed
from explorer.visit import Visit
from levin.catalog import FAMILIES

# Longer pasted data are kept, but not sent back into their field with every change of the page.
_MAX_SHOWN_BYTES = 200_000
_Z_INTERVAL = (-3.0, 3.0)


class SeriesControls:
    def __init__(self, visit: Visit, form: Form, download: Callable[[str, str], None]) -> None:
        self.visit, self.state, self.form, self._download = visit, visit.state, form, download
        self._columns: tuple[str, ...] = ()
        self._placed = False

    def html(self) -> Markup:
        state, problem = self.state, self.visit.problem
        self._placed = False
        parts: dict[str, Callable[[], Content]] = {
            "catalog": self._catalog,
            "formula": self._formula,
            "data": self._data,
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
                state.param.update(source=source, value="", kind="", lesson="")

        buttons = (
            self.form.button(
                f"source {name}", label, partial(choose, name), aria_pressed=str(name == state.source).lower()
            )
            for label, name in sources.items()
        )
        return tag("div.segments", buttons, role="group", aria_label="Source of the series")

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

        return [self.form.select("family", "Series", about, titles, chosen=partial(pick_family, state))] + [
            self._number_with_slider(
                f"parameter {declared.name}",
                declared.name,
                f"It must be {declared.domain.words}.",
                state.parameters.get(declared.name, str(declared.default).strip("()")),
                declared.interval,
                partial(set_parameter, declared.name),
            )
            for declared in family.parameters
        ]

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

    def _data(self) -> Content:
        state, form, limit = self.state, self.form, levin.MAX_FILE_BYTES
        picker = form.file("file", "Choose a file", "Text, CSV, JSON, .npy or .xlsx", limit, self._take)
        sample = form.button(
            "sample",
            "Sample",
            lambda: self._download("sample.csv", files.text("sample.csv")),
            title="Download a file to try.",
        )
        shown = "" if state.file_name or len(state.data) > _MAX_SHOWN_BYTES else state.data.decode(errors="replace")
        pasted = form.pasted(
            "pasted", "Or paste the terms", "Numbers in a column, a row or a list.", shown, limit, self._take
        )
        read = self.visit.read
        preview = notes(self._about_file(read.preview), kind="preview") if read else None
        return tag("div.row.upload", picker, sample), pasted, preview, self._column_choice()

    def _column_choice(self) -> Content:
        state, read, problem = self.state, self.visit.read, self.visit.problem
        if read:
            self._columns = read.columns
        elif problem and (problem.columns or not state.column):  # beside a refused column, another may be sound
            self._columns = problem.columns
        if len(self._columns) < 2:
            return None
        chosen = state.column if state.column in self._columns else read.column if read else ""
        options = ({} if chosen else {"Choose…": ""}) | {name: name for name in self._columns}
        return self.form.select(
            "column", "Column", "The column of the file that holds the series.", options, value=chosen
        )

    def _reading(self) -> Content:
        """What the user's own numbers mean."""
        state, read = self.state, self.visit.read
        kinds = {"Terms": "terms", "Partial sums": "partial_sums", "Coefficients of zⁿ": "coefficients"}
        if state.source != "data":
            del kinds["Partial sums"]
        elif not read and not state.kind:
            kinds = {"As the file says": "", **kinds}
        kind = state.kind or (read.kind if read else next(iter(kinds.values())))
        first = [self.form.select("kind", "Read as", "What the numbers are.", kinds, value=kind)]
        if state.source == "data":
            help = "Overrides the accuracy read from the data: a number, or “exact”."
            first.append(self._text("data_digits", "Good digits", help, "medium", "as written"))
        parts = [tag("div.row.reading", first)]
        if state.kind == "coefficients":
            help = "The term with the index n is multiplied by z to the power n."
            parts.append(self._number_with_slider("z", "z", help, state.z, _Z_INTERVAL, partial(setattr, state, "z")))
        return parts, self._text("value", "Known value", "The sum, if you know it: a number or a formula such as pi/4.")

    def _take(self, upload: Upload) -> None:
        if upload.content is None or len(upload.content) > levin.MAX_FILE_BYTES:
            limit = levin.MAX_FILE_BYTES // 10**6
            raise levin.InputError(f"{upload.name or 'The text'} is larger than the limit of {limit} MB.")
        kind = "coefficients" if self.state.kind == "coefficients" and not upload.name else ""
        self.state.param.update(
            data=upload.content, file_name=upload.name, column="", kind=kind, data_digits="", value=""
        )


def pick_family(state: State, name: str) -> None:
    """Methods that the visitor has chosen stay. Those that came with the last series make way for the new one's."""
    others = {"family": name, "parameters": {}, "lesson": "", "sweep_parameter": ""}
    compared = [parsed(text) for text, _ in state.methods]
    if compared == [parsed(text) for text in FAMILIES[state.family].suggested]:
        state.use_methods(list(FAMILIES[name].suggested), **others)
    else:
        state.param.update(**others)
