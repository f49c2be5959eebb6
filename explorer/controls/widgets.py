"""Widgets that are tied to one field of the state."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui
import param

from explorer.state import State
from explorer.views import style

COMPACT = {"size": "small", "margin": (6, 0)}
WIDE = {**COMPACT, "sizing_mode": "stretch_width"}


class Field:
    """A widget that reports what the user enters, and not what `show` puts in."""

    def __init__(self, widget: Any, entered: Callable[[Any], object]) -> None:
        self.widget, self._entered, self._showing = widget, entered, False
        widget.param.watch(self._changed, "value")
        if not isinstance(widget, pmui.FloatSlider | pmui.IntSlider):
            widget._debounce = 0  # Panel waits 50 ms for more changes, which only a slider sends

    def _changed(self, event: Any) -> None:
        if not self._showing:
            self._entered(event.new)

    def show(self, value: Any, **others: Any) -> None:
        self._showing = True
        try:
            wanted = {**others, "value": value}
            # Even an equal list of options would be sent to the browser again.
            if any(getattr(self.widget, name) != new for name, new in wanted.items()):
                self.widget.param.update(**wanted)
        finally:
            self._showing = False


def complain(widget: Any, sentence: str) -> None:
    """Put a sentence beside a field, or take it away."""
    if sentence != (widget.helper_text or ""):
        widget.param.update(error_state=bool(sentence), helper_text=sentence)


def tied(state: State, name: str, widget: Any) -> Any:
    def entered(value: Any) -> None:
        try:
            setattr(state, name, value)
        except ValueError:
            low, high = state.param[name].bounds
            complain(widget, f"The limits here are {low:,} and {high:,.0f}.")
        else:
            if getattr(widget, "error_state", False) and isinstance(state.param[name], param.Number):
                complain(widget, "")

    field = Field(widget, entered)
    field.show(getattr(state, name))
    state.param.watch(lambda event: field.show(event.new), name)
    return widget


def _size(width: int | None) -> dict[str, Any]:
    """A width grows with the type in projector mode."""
    return WIDE if width is None else {**COMPACT, "width": None, "styles": {"width": f"{width / 15:.1f}rem"}}


def select(state: State, name: str, label: str, help: str, options: dict[str, str], width: int | None = None) -> Any:
    return tied(state, name, pmui.Select(label=label, description=help, options=options, **_size(width)))


def text(state: State, name: str, label: str, help: str, width: int | None = None, **options: Any) -> Any:
    return tied(state, name, pmui.TextInput(label=label, description=help, **_size(width), **options))


def number(state: State, name: str, label: str, help: str, width: int | None = None) -> Any:
    kind = pmui.IntInput if isinstance(state.param[name], param.Integer) else pmui.FloatInput
    return tied(state, name, kind(label=label, description=help, **_size(width)))


def switch(state: State, name: str, label: str, help: str, **options: Any) -> Any:
    return tied(state, name, pmui.Switch(label=label, description=help, **COMPACT, **options))


def method_choice(state: State) -> Any:
    """Which of the compared methods a tab shows."""
    field = Field(
        pmui.Select(label="Method", description="The compared method that this tab shows.", width=240, **COMPACT),
        lambda index: setattr(state, "selected", index or 0),
    )

    def follow(*_: object) -> None:
        options = {look.label: i for i, look in enumerate(style.looks(state.methods))} or {"none": 0}
        field.show(min(state.selected, len(options) - 1), options=options)

    state.param.watch(follow, ["methods", "selected"])
    follow()
    return field.widget


def heading(words: str) -> Any:
    return style.html(style.tag("h2", words))
