"""The browser's own controls, each with a label, and the way back from a control to Python."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import param

from explorer.markup import Content, Markup, joined, tag
from explorer.state import State
from levin import InputError

T = TypeVar("T")

_SLIDER_STEPS = 200
_WIDEST_SLIDER = 1e12


class Upload(NamedTuple):
    """A file, or pasted text, which has no name. `content` is None if it was too large to be sent."""

    name: str
    content: bytes | None


@dataclass(frozen=True)
class _Control:
    kind: type
    shown: object
    act: Callable[[Any], object]


@dataclass(frozen=True)
class _Refusal:
    """What was typed, and why it was not taken. It stands until the state changes."""

    instead_of: object
    typed: str
    sentence: str


class Form:
    """Draws controls, and remembers under each one's name what it does.

    An action that raises `InputError` leaves what was typed in its field, with the sentence below it.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self._controls: dict[str, _Control] = {}
        self._refusals: dict[str, _Refusal] = {}

    def clear(self) -> None:
        """Forget the controls, before the page is drawn again."""
        self._refusals = {name: refusal for name, refusal in self._refusals.items() if name in self._controls}
        self._controls = {}

    def has(self, name: str) -> bool:
        return name in self._controls

    def act(self, name: str, value: object) -> None:
        """Do what a control stands for. One that has left the page does nothing."""
        control = self._controls.get(name)
        if control is None or not isinstance(value, control.kind):
            return
        self._refusals.pop(name, None)
        try:
            control.act(value)
        except InputError as error:
            self._refusals[name] = _Refusal(control.shown, value if isinstance(value, str) else "", str(error))

    def refuse(self, name: str, sentence: str) -> None:
        """Put a sentence below a control, after its action has ended."""
        if control := self._controls.get(name):
            self._refusals[name] = _Refusal(control.shown, "", sentence)

    def place_for_refusal(self, name: str) -> Markup | None:
        """The sentence that `refuse` has put under this name, where no field shows it."""
        refusal = self.listen(name, str, lambda _: None)
        return _complaint(refusal.sentence if refusal else "")

    def forget_refusals(self) -> None:
        self._refusals = {}

    def listen(self, name: str, kind: type[T], act: Callable[[T], object], shown: object = None) -> _Refusal | None:
        """Take messages of this name. Returns the refusal that still stands there."""
        self._controls[name] = _Control(kind, shown, act)
        if name in self._refusals and self._refusals[name].instead_of != shown:
            del self._refusals[name]
        return self._refusals.get(name)

    def text(
        self,
        name: str,
        label: str,
        help: str,
        *,
        value: str | None = None,
        entered: Callable[[str], object] | None = None,
        complaint: str = "",
        size: str = "",
        **attributes: object,
    ) -> Markup:
        """A line of text. By default it shows and sets the state's field of that name, as the others below do."""
        value = getattr(self.state, name) if value is None else value
        if refusal := self.listen(name, str, entered or self._setter(name), value):
            value, complaint = refusal.typed, refusal.sentence
        attributes = {
            "type": "text",
            "autocomplete": "off",
            "autocapitalize": "off",
            "spellcheck": "false",
        } | attributes
        control = tag("input", value=value, **_described(name, help, complaint), **attributes)
        return _field(name, label, help, control, complaint, size)

    def number(
        self,
        name: str,
        label: str,
        help: str,
        size: str = "narrow",
        *,
        value: float | None = None,
        taken: Callable[[Any], object] | None = None,
    ) -> Markup:
        declared = self.state.param[name]
        (low, high), whole = declared.bounds, isinstance(declared, param.Integer)

        def entered(text: str) -> None:
            try:
                number = float(text)
            except ValueError:
                number = math.nan
            if math.isnan(number) or (whole and not number.is_integer()):
                raise InputError("This must be a whole number." if whole else "This must be a number.")
            if not low <= number <= high:
                raise InputError(f"The limits here are {low:,} and {high:,.0f}.")
            (taken or self._setter(name))(int(number) if whole else number)

        limits: dict[str, Any] = {"type": "number", "min": low, "max": high, "step": 1 if whole else "any"}
        shown = f"{getattr(self.state, name) if value is None else value:.15g}"
        return self.text(name, label, help, value=shown, entered=entered, size=size, **limits)

    def select(
        self,
        name: str,
        label: str,
        help: str,
        options: Mapping[str, Any],
        *,
        value: Any = None,
        chosen: Callable[[Any], object] | None = None,
        groups: Mapping[str, str] | None = None,
        size: str = "",
        **attributes: object,
    ) -> Markup:
        """A menu of labels with their values. `groups` has the heading under which a label stands."""
        value = getattr(self.state, name) if value is None else value
        values, act = {str(option): option for option in options.values()}, chosen or self._setter(name)
        refusal = self.listen(name, str, lambda text: act(values[text]) if text in values else None, value)
        complaint = refusal.sentence if refusal else ""
        headings = groups or {}
        items = _options(tuple((headings.get(words), words, str(item)) for words, item in options.items()), str(value))
        control = tag("select", items, **_described(name, help, complaint), **attributes)
        return _field(name, label, help, control, complaint, size)

    def slider(
        self,
        name: str,
        label: str,
        value: float,
        ends: tuple[float, float],
        moved: Callable[[float], object],
        step: float = 0,
        suffix: str = "",
    ) -> Markup:
        """It stands beside a field, which shows its value with the `suffix`. Its range grows to hold the value."""
        low, high = ends
        while not low <= value <= high and high - low < _WIDEST_SLIDER:
            low, high = (2 * low - high, high) if value < low else (low, 2 * high - low)

        def entered(text: str) -> None:
            try:
                position = float(text)
            except ValueError:
                return
            if low <= position <= high:
                moved(position)

        self.listen(f"{name} slider", str, entered)
        step = step or float(f"{(high - low) / _SLIDER_STEPS:.0e}")
        limits: dict[str, Any] = {"min": low, "max": high, "step": step, "value": min(high, max(low, value))}
        limits |= {"data_suffix": suffix} if suffix else {}
        return tag("input", type="range", name=f"{name} slider", aria_label=label, title=label, **limits)

    def segments(
        self, name: str, label: str, options: Mapping[str, str], value: str, chosen: Callable[[str], object]
    ) -> Markup:
        """A few labels with their values, each one click away."""
        buttons = (
            self.button(f"{name} {item}", words, partial(chosen, item), aria_pressed=str(item == value).lower())
            for words, item in options.items()
        )
        return tag("div.segments", buttons, role="group", aria_label=label, data_key=name)

    def picks(self, figure: str, picked: Callable[[dict[str, Any]], object]) -> None:
        """Take the clicks that `figures.report_clicks` sends from a figure."""
        self.listen(f"pick {figure}", str, lambda text: picked(json.loads(text)))

    def switch(self, name: str, label: str, help: str) -> Markup:
        self.listen(name, bool, self._setter(name))
        box = tag("input", type="checkbox", role="switch", name=name, checked=getattr(self.state, name))
        return tag("label.switch", box, label, title=help, data_key=name)

    def button(
        self, name: str, label: Content, pressed: Callable[[], object], *, look: str = "plain", **attributes: object
    ) -> Markup:
        self.listen(name, str, lambda _: pressed())
        return tag(f"button.{look}", label, type="button", name=name, **attributes)

    def file(self, name: str, label: str, help: str, limit: int, received: Callable[[Upload], object]) -> Markup:
        """A button that takes a file by click or by drop. The browser does not send one past the limit."""
        refusal = self.listen(name, Upload, received)
        # The input lies invisibly over the button, so that clicks, drops and keys are all the browser's own.
        control = tag("input", type="file", name=name, aria_label=f"{label} input", title=help, data_limit=limit)
        button = tag("div.picker", tag("span", label, aria_hidden="true"), control)
        return tag("div.field", button, _complaint(refusal.sentence if refusal else ""), data_key=name)

    def pasted(
        self,
        name: str,
        label: str,
        help: str,
        text: str,
        limit: int,
        received: Callable[[Upload], object],
        placeholder: str | None,
    ) -> Markup:
        """Lines of text, which arrive as a file does."""
        refusal = self.listen(name, Upload, received, text)
        complaint = refusal.sentence if refusal else ""
        # HTML drops the first line break of a text area.
        control = tag(
            "textarea",
            "\n" + text,
            rows=max(2, text.count("\n") + 1),  # for a browser that cannot fit the box to its text
            wrap="off" if text.count("\n") > 1 else None,  # the rows of a table stay whole
            placeholder=placeholder,
            data_limit=limit,
            **_described(name, help, complaint),
        )
        return _field(name, label, help, control, complaint, "")

    def _setter(self, name: str) -> Callable[[Any], None]:
        return lambda value: setattr(self.state, name, value)


def _identifier(name: str) -> str:
    return "field-" + name.replace(" ", "-")


def _described(name: str, help: str, complaint: str) -> dict[str, object]:
    invalid = "true" if complaint else None
    return {"name": name, "id": _identifier(name), "aria_description": complaint or help, "aria_invalid": invalid}


def _complaint(sentence: str) -> Markup | None:
    return tag("p.complaint", sentence, role="alert") if sentence else None


def _field(name: str, label: str, help: str, control: Markup, complaint: str, size: str) -> Markup:
    caption = _caption(name, label, help)
    return tag(f"div.field.{size or 'fills'}", caption, control, _complaint(complaint), data_key=name)


@lru_cache(maxsize=256)
def _caption(name: str, label: str, help: str) -> Markup:
    hint = tag("span.help", "i", aria_hidden="true", data_help=help)
    return tag("div.caption", tag("label", label, for_=_identifier(name)), hint)


@lru_cache(maxsize=256)
def _options(options: tuple[tuple[str | None, str, str], ...], chosen: str) -> Markup:
    parts = []
    for heading, members in groupby(options, key=itemgetter(0)):
        items = joined(tag("option", words, value=value, selected=value == chosen) for _, words, value in members)
        parts.append(tag("optgroup", items, label=heading) if heading else items)
    return joined(parts)
