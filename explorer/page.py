"""The page of one visitor, put together."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.controls.browser import Browser
from explorer.controls.effort import effort_controls
from explorer.controls.keeping import Keeping
from explorer.controls.methods import MethodControls
from explorer.controls.series import SeriesControls
from explorer.files import ASSETS
from explorer.state import TABS, State
from explorer.views import style
from explorer.views.answer import AnswerCard
from explorer.views.base import SETUP_FIELDS, Tab
from explorer.views.function import FunctionTab
from explorer.views.lessons import LessonBanner, LessonsTab
from explorer.views.overview import Overview
from explorer.views.sweep import SweepTab
from explorer.views.table import TableTab
from explorer.visit import Visit

_KINDS = {kind.title: kind for kind in (Overview, TableTab, FunctionTab, SweepTab, LessonsTab)}
_THEME = {
    "light": {
        "palette": {"primary": {"main": "#1F4E79"}},
        "typography": {"button": {"textTransform": "none"}},
    },
    "dark": {
        "palette": {"primary": {"main": "#7DB7E8"}},
        "typography": {"button": {"textTransform": "none"}},
    },
}


def _ignore_other_visitors(page: Any) -> None:
    """A page follows the whole server's busy flag, so every change by any visitor would redraw it twice."""
    page._rename = {**page._rename, "busy": None}
    if not page.param.busy.readonly:
        page.busy = False  # in 0.16 this ends the link, which also keeps closed pages alive


class Explorer:
    """`page` is what is served, and `state` holds what has been chosen."""

    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state
        self._tabs: dict[str, Tab] = {}
        browser = Browser(on_narrow=lambda: setattr(self.page, "sidebar_open", False))
        self.answer = AnswerCard(visit)
        self._bar = pmui.Tabs(
            *((title, pn.Spacer(height=0)) for title in TABS),
            sx={"& .MuiTab-root": {"minWidth": 0, "px": {"xs": 1, "sm": 2.5}}},
            sizing_mode="stretch_width",
            margin=0,
        )
        self._bar.param.watch(lambda event: setattr(self.state, "tab", TABS[event.new]), "active")
        self._body = style.column(margin=(6, 0, 0, 0))
        sidebar = style.column(
            SeriesControls(visit, browser).layout,
            MethodControls(self.state).layout,
            effort_controls(self.state),
            Keeping(visit, browser).layout,
            margin=(0, 12),
        )
        main = style.column(
            browser,
            self._notice(),
            LessonBanner(visit).layout,
            self.answer.layout,
            self._bar,
            self._body,
            self._progress(),
            margin=(4, 10),
            styles={"max-width": "calc(100vw - 20px)", "min-width": "0"},
        )
        self.page = pmui.Page(
            title="Levin Explorer",
            logo=ASSETS / "logo.svg",
            favicon=ASSETS / "logo.svg",
            sidebar=[sidebar],
            main=[main],
            sidebar_width=330,
            theme_config=_THEME,
            dark_theme=self.state.dark,
            busy_indicator=None,
            sx={"& .MuiAppBar-root": {"backgroundColor": "#1F4E79", "color": "white"}},
        )
        _ignore_other_visitors(self.page)
        self.page.param.watch(lambda event: setattr(self.state, "dark", event.new), "dark_theme")
        self.state.param.watch(self._changed, State.fields())
        visit.param.watch(self._answered, "answer")
        self._open_tab()
        self._follow_display()
        self.answer.refresh()

    def _notice(self) -> Any:
        text = style.html()
        dismiss = pmui.Button(
            label="Dismiss",
            variant="text",
            size="small",
            margin=0,
            on_click=lambda _: setattr(self.visit, "notice", ""),
        )
        line = style.row(text, dismiss, margin=(0, 0, 6, 0))

        def follow(*_: object) -> None:
            line.visible, text.object = bool(self.visit.notice), style.notes(self.visit.notice, kind="notice")

        self.visit.param.watch(follow, "notice")
        follow()
        return line

    def _progress(self) -> Any:
        def cancel(_: object) -> None:
            self.visit.cancel()
            self.answer.cancelled()
            self.visit.notice = "Cancelled. The plots may not match the controls until you change one."

        text = style.html(sizing_mode=None, align="center")
        corner = {
            "position": "fixed",
            "right": "16px",
            "bottom": "12px",
            "z-index": "2000",
            "gap": "10px",
            "padding": "6px 12px",
        }
        corner |= {
            "background": "var(--mui-palette-background-paper)",
            "border-radius": "6px",
            "box-shadow": "0 1px 6px #0006",
        }
        button = pmui.Button(label="Cancel", variant="outlined", size="small", margin=0, on_click=cancel)
        line = pn.Row(text, button, visible=False, styles=corner, margin=0)

        def follow(event: Any) -> None:
            line.visible, text.object = bool(event.new), f"<progress></progress> {style.tag('span', event.new + '…')}"

        self.visit.param.watch(follow, "progress")
        return line

    def _changed(self, *events: Any) -> None:
        names = {event.name for event in events}
        if self.visit.notice.startswith("Cancelled"):
            self.visit.notice = ""
        if names & {"dark", "projector"}:
            self._follow_display()
        if "tab" in names:
            self._open_tab()
        elif names & {*self._tabs[self.state.tab].fields, *SETUP_FIELDS}:
            self._tabs[self.state.tab].refresh()

    def _follow_display(self) -> None:
        self.page.param.update(dark_theme=self.state.dark, sidebar_width=420 if self.state.projector else 330)

    def _answered(self, event: Any) -> None:
        description = self.visit.description
        if event.new and event.new.reference and (description is None or description.value is None):
            self._tabs[self.state.tab].refresh()

    def _open_tab(self) -> None:
        title = self.state.tab
        if title not in self._tabs:
            self._tabs[title] = _KINDS[title](self.visit)
            self._body.append(self._tabs[title].layout)
        # A tab is hidden and not removed: a figure that has left the page once reports no more clicks.
        for name, tab in self._tabs.items():
            tab.layout.visible = name == title
        self._bar.active = TABS.index(title)
        self._tabs[title].refresh()

    def __panel__(self) -> Any:
        return self.page

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return self.page._repr_mimebundle_(include, exclude)
