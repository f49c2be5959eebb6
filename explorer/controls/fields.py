"""The fields that state a series. A refusal of the series stands beside the field that caused it."""

import cmath
from functools import partial

from explorer import problems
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

    def restate(self, **changes: str) -> None:
        problems.restate(self.state, changes, was_refused=self.visit.problem is not None)

    def parameter(self, control: str, name: str, help: str, text: str, interval: tuple[float, float]) -> Markup:
        """A text, which may be complex or a formula, beside a slider for its real part."""
        number, entered = self._number(name, text), partial(problems.set_parameter, self.state, name)
        imaginary = f"{number.imag:+.15g}j" if number and number.imag else ""
        field = self.form.text(control, name, help, value=text, entered=entered, complaint=self.complaint(control))
        slider = self.form.slider(
            control,
            f"Slider for {name}",
            interval[0] if number is None else number.real,
            interval,
            lambda x: entered(f"{x:.4g}{imaginary}"),
            suffix=imaginary,
        )
        return tag("div.row", field, slider, data_key=control)

    def _number(self, name: str, text: str) -> complex | None:
        """A formula may be expensive, so its value comes from the job that checks the series."""
        try:
            number: complex | None = complex(text)
        except ValueError:
            number = self.visit.accepted.numbers.get(name) if self.visit.accepted else None
        return number if number is not None and cmath.isfinite(number) else None
