"""The fields that state a series. A refusal of the series stands beside the field that caused it."""

from collections.abc import Callable

from explorer.controls.form import Form
from explorer.markup import Markup, tag
from explorer.visit import Visit


class Fields:
    """`placed` says whether the refusal has found its field."""

    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self.placed = False

    def complaint(self, control: str) -> str:
        """The sentence that belongs beside this control."""
        problem = self.visit.problem
        if problem is None or problem.control != control:
            return ""
        self.placed = True
        return str(problem)

    def text(self, name: str, label: str, help: str, size: str = "", placeholder: str | None = None) -> Markup:
        return self.form.text(name, label, help, complaint=self.complaint(name), size=size, placeholder=placeholder)

    def number_with_slider(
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
        field = self.form.text(name, label, help, value=text, entered=entered, complaint=self.complaint(name))
        slider = self.form.slider(name, f"Slider for {label}", position, interval, lambda x: entered(f"{x:.4g}"))
        return tag("div.row", field, slider, data_key=name)

    def set_parameter(self, name: str, text: str) -> None:
        self.state.param.update(**self.state.with_parameter(name, text))
