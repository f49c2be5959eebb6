"""The number of terms and the precision."""

from explorer.controls.form import Form
from explorer.markup import Markup, tag

_SLIDER_TERMS = (2, 100)
_ARITHMETICS = {"float32": "float32", "float64": "float64", "More digits": "digits"}


def terms_controls(form: Form) -> Markup:
    state = form.state
    field = form.number("terms", "Terms", "How many terms of the series the methods may use.")
    slider = form.slider(
        "terms",
        "Length of the series",
        state.terms,
        _SLIDER_TERMS,
        lambda x: state.param.update(terms=round(x)),
        step=1,
    )
    return tag("div.row.terms", field, slider)


def precision_controls(form: Form) -> Markup:
    parts = [form.select("arithmetic", "Precision", "The arithmetic that the methods really compute in.", _ARITHMETICS)]
    if form.state.arithmetic == "digits":
        parts.append(form.number("digits", "Digits", "The decimal digits of every operation."))
    return tag("section.precision", tag("h2", "Arithmetic"), tag("div.row", parts))
