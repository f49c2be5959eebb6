"""The list of compared methods, and the editor for one of them. All of it follows from the methods' own fields."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel_material_ui as pmui

import levin
from explorer.controls import widgets
from explorer.controls.browser import MethodList
from explorer.controls.widgets import WIDE, Field
from explorer.state import MAX_METHODS, State
from explorer.views import style

_MENU = levin.method_menu()
_FORMULA, _AUTOMATIC = "formula…", "automatic"
_SAMPLING = {"All terms": "", "Every τ-th": "every", "Geometric, σ": "growth", "Skip the first": "skip"}
_FIRST_VALUES = {"every": 2, "growth": 1.3, "skip": 5}
_SLOTS = max(len(method.settings) for method in _MENU.values())


class Parts:
    """A method taken apart: a device such as condensation, around a sampling, around the transformation."""

    def __init__(self, method: levin.Method) -> None:
        inner: Any = method if isinstance(method, levin.Sampled) else getattr(method, "method", method)
        self.device: Any = None if inner is method else method
        self.core = inner.method if isinstance(inner, levin.Sampled) else inner
        names = _FIRST_VALUES if isinstance(inner, levin.Sampled) else ()
        self.sampling = {name: value for name in names if (value := getattr(inner, name))}

    def joined(self) -> levin.Method:
        inner = levin.Sampled(self.core, **self.sampling) if self.sampling else self.core
        method: levin.Method = replace(self.device, method=inner) if self.device else inner
        return method


class MethodControls:
    def __init__(self, state: State) -> None:
        self.state = state
        self.list = MethodList(lambda i: setattr(state, "selected", i), self._remove)
        self.add = Field(
            pmui.Select(
                label="Add a method",
                options=["…", *_MENU],
                description=f"Compare up to {MAX_METHODS} transformations.",
                **WIDE,
            ),
            self._add,
        )
        half = {
            "description": "A setting.",
            "size": "small",
            "margin": (6, 0),
            "styles": {"flex": "1 1 40%", "min-width": "0"},
            "width": None,
        }
        self.variant = Field(pmui.Select(label="Variant", **half), self._set_variant)
        self.slots = [Field(pmui.TextInput(**half), partial(self._set_slot, i)) for i in range(_SLOTS)]
        self.sampling = Field(
            pmui.Select(
                label="Sampling",
                options=_SAMPLING,
                **half | {"description": "Which partial sums the method sees. Fewer of them can be far more stable."},
            ),
            self._set_sampling,
        )
        self.amount = Field(pmui.TextInput(**half), self._set_amount)
        self.about, self.complaint, self._shown = style.html(), style.html(), list[str]()
        fields = (self.variant, *self.slots, self.sampling, self.amount)
        self.editor = style.column(
            self.about,
            style.wrapping(*(f.widget for f in fields), gap="0 10px"),
            self.complaint,
        )
        self.layout = style.column(widgets.heading("Methods"), self.list, self.editor, self.add.widget)
        state.param.watch(lambda *_: self._follow(), ["methods", "selected"])
        self._follow()

    def _follow(self) -> None:
        state, looks = self.state, style.looks(self.state.methods)
        self.list.param.update(methods=[look[:2] for look in looks], selected=min(state.selected, len(looks) - 1))
        self.add.show("…", disabled=len(looks) == MAX_METHODS)
        self.editor.visible, self.complaint.object = bool(looks), ""
        if looks:
            self._show_editor(self._parts())

    def _parts(self) -> Parts:
        assert self.state.chosen is not None
        return Parts(levin.parse_method(self.state.chosen[0]))

    def _show_editor(self, parts: Parts) -> None:
        self.about.object = style.notes(parts.core.summary.partition(". ")[0].rstrip(".") + ".")
        settings = list(parts.core.settings)
        omega = settings[0] if settings and settings[0].choices else None
        self.variant.widget.visible = omega is not None
        if omega:
            value = omega.text if omega.text in omega.choices else _FORMULA if omega.text else _AUTOMATIC
            automatic = [_AUTOMATIC] * (not type(parts.core)().settings[0].text)
            self.variant.show(
                value, options=[*automatic, *omega.choices, _FORMULA], description=f"{omega.help} {_VARIANTS}"
            )
            settings = settings[value != _FORMULA :]
        self._shown = [setting.name for setting in settings]
        for slot, setting in zip(self.slots, settings):
            basis = {"flex": "1 1 40%" if setting.numeric else "1 1 100%", "min-width": "0"}
            slot.show(setting.text, label=setting.name, description=setting.help, placeholder="default", styles=basis)
        for i, slot in enumerate(self.slots):
            slot.widget.visible = i < len(settings)
        kind = next(iter(parts.sampling), "")
        self.sampling.show(kind)
        self.amount.widget.visible = bool(kind)
        if kind:
            setting = next(s for s in levin.Sampled(parts.core, **parts.sampling).settings if s.name == kind)
            self.amount.show(setting.text, label=kind, description=setting.help)

    def _change(self, change: Any) -> None:
        parts, state = self._parts(), self.state
        try:
            change(parts)
            text = repr(parts.joined())
        except levin.InputError as error:
            self.complaint.object = style.notes(str(error), kind="complaint")
            return
        self.complaint.object = ""
        selected = min(state.selected, len(state.methods) - 1)
        state.methods = [[text if i == selected else old, colour] for i, (old, colour) in enumerate(state.methods)]

    def _set(self, name: str, text: str) -> None:
        self._change(lambda parts: setattr(parts, "core", parts.core.with_settings(**{name: text})))

    def _set_variant(self, variant: str) -> None:
        self._set("omega", {_FORMULA: "(n+1)*a(n)", _AUTOMATIC: ""}.get(variant, variant))

    def _set_slot(self, position: int, text: str) -> None:
        if position < len(self._shown):
            self._set(self._shown[position], text)

    def _set_sampling(self, kind: str) -> None:
        self._change(lambda parts: setattr(parts, "sampling", {kind: _FIRST_VALUES[kind]} if kind else {}))

    def _set_amount(self, text: str) -> None:
        def change(parts: Parts) -> None:
            sampled = levin.Sampled(parts.core, **parts.sampling).with_settings(**{next(iter(parts.sampling)): text})
            parts.sampling = Parts(sampled).sampling

        if self._parts().sampling:
            self._change(change)

    def _add(self, title: str) -> None:
        methods = self.state.methods
        if title in _MENU and len(methods) < MAX_METHODS:
            colour = min(set(range(MAX_METHODS)) - {colour for _, colour in methods})
            self.state.param.update(methods=[*methods, [repr(_MENU[title]), colour]], selected=len(methods))

    def _remove(self, position: int) -> None:
        selected = self.state.selected
        kept = [method for i, method in enumerate(self.state.methods) if i != position]
        self.state.param.update(methods=kept, selected=max(0, min(selected - (position < selected), len(kept) - 1)))


_VARIANTS = (
    "t uses the last term and t~ the next; u multiplies by n; v uses two terms. Those with l, and K, use a "
    "Kummer-related series."
)
