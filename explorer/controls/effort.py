"""The number of terms and the precision."""

import panel as pn
import panel_material_ui as pmui

from explorer.controls import widgets
from explorer.state import State
from explorer.views import style

_SLIDER_TERMS = 100


def effort_controls(state: State) -> pn.Column:
    terms = widgets.number(state, "terms", "Terms", "How many terms of the series the methods may use.", 130)
    slider = widgets.Field(
        pmui.IntSlider(
            start=2,
            end=_SLIDER_TERMS,
            show_value=False,
            size="small",
            sizing_mode="stretch_width",
            margin=(10, 10, 0, 4),
        ),
        lambda value: setattr(state, "terms", value),
    )
    kinds = {"float32": "float32", "float64": "float64", "More digits": "digits"}
    precision = widgets.select(
        state, "arithmetic", "Precision", "The arithmetic that the methods really compute in.", kinds
    )
    digits = widgets.number(state, "digits", "Digits", "The decimal digits of every operation.", 130)

    def follow(*_: object) -> None:
        slider.show(max(2, min(_SLIDER_TERMS, state.terms)))
        digits.visible = state.arithmetic == "digits"

    state.param.watch(follow, ["terms", "arithmetic"])
    follow()
    parts = widgets.heading("Terms and precision"), style.row(terms, slider.widget), style.row(precision, digits)
    return style.column(*parts)
