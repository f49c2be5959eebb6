"""The page of one visitor, put together."""

import zlib
from functools import partial
from pkgutil import resolve_name
from typing import Any

import panel as pn

from explorer import files
from explorer.controls.data import DataControls
from explorer.controls.effort import precision_controls, terms_controls
from explorer.controls.form import Form
from explorer.controls.keeping import Keeping
from explorer.controls.kept import KeptData
from explorer.controls.methods import method_controls
from explorer.controls.playing import Player
from explorer.controls.series import SeriesControls
from explorer.markup import Content, Markup, tag
from explorer.screen import Screen
from explorer.state import State
from explorer.tabs import TABS
from explorer.views import figures
from explorer.views.answer import AnswerCard
from explorer.views.base import LANE, SETUP_FIELDS, Tab
from explorer.views.help import help_popup
from explorer.views.lessons import lesson_banner
from explorer.visit import INPUT, Visit

_LEAST_HEIGHT = 500
_CANCELLED = "Cancelled. The plots may not match the controls until you change one."
_DROPPED = "Something that you entered while the page was waiting was not applied, as its field had gone by then."
# While a series is refused, the plots of the last one stay only if it was a slip within the same problem.
_ELSEWHERE = {"tab", "source", "family", "data_key", "lesson"}
# A change of any other field ends a zoom.
_KEEP_ZOOM = ("n", "k", "selected", "sum_selected", "dark", "code_for", "data")
_PLOTTED = [name for name in State.fields() if name not in _KEEP_ZOOM]


class Explorer:
    """`page` is the Panel component, and `state` holds what has been chosen.

    After every change the whole page is written again as HTML, so no view keeps a control in step by hand.
    """

    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state
        self.page, self.form = Screen(self._received), Form(visit.state)
        self._tabs: dict[str, Tab] = {}
        self._last_received, self._acknowledged, self._cancelled = 0, 0, False
        self._is_late = False
        self.answer = AnswerCard(visit, self.form, self._answered)
        self._kept = KeptData(visit, self.form)
        self._keeping = Keeping(visit, self.form, self._kept)
        self._series = SeriesControls(visit, self.form, DataControls(visit, self.form, self._kept, self._keeping.open))
        self._player = Player(visit, self.form, lambda: self._tab.refresh())
        self.state.param.watch(self._changed, State.fields())
        visit.paint, visit.download = self._paint, self.page.download
        visit.show(lambda: self._refresh({"tab", *SETUP_FIELDS}))

    @property
    def query(self) -> str:
        """That of the link to the present state."""
        return self._keeping.query

    @property
    def _tab(self) -> Tab:
        """The open tab. It is built when it is first opened."""
        if self.state.tab not in self._tabs:
            self._tabs[self.state.tab] = resolve_name(TABS[self.state.tab].kind)(self.visit, self.form)
        return self._tabs[self.state.tab]

    def _received(self, number: int, control: str, value: object, is_late: bool = False) -> None:
        def act() -> None:
            self._last_received, self._kept.uploaded, self._is_late = number, "", is_late
            if is_late and value != "" and not self.form.has(control):
                self.visit.notice = _DROPPED
            self.form.act(control, value)

        self.visit.show(act)

    def _changed(self, *events: Any) -> None:
        changed = {event.name for event in events}
        if not self._is_late:  # else the visitor has had no time to read them
            self.visit.notice = ""
            self.form.forget_refusals()
        if "data_key" in changed:
            self.visit.missing_key = ""
        self.visit.show(lambda: self._refresh(changed))

    def _refresh(self, changed: set[str]) -> None:
        if self._cancelled:
            self._cancelled, changed = False, changed | {"terms"}
        if changed & _ELSEWHERE:
            self._tab.has_plots = False
        if changed & {*_ELSEWHERE, *self._tab.fields, *SETUP_FIELDS}:
            self._tab.refresh()
        if changed & set(SETUP_FIELDS):
            self.answer.refresh()

    def _answered(self) -> None:
        answer, description = self.visit.answer, self.visit.description
        stands_in = answer and answer.reference and (description is None or description.value is None)
        if answer and (stands_in or answer.order or self._tab.shows_answer):
            self._tab.refresh()

    def _paint(self) -> None:
        state, shown = self.state, self._tab.figures()
        self.form.clear()
        if not self.visit.is_working(INPUT):
            self._acknowledged = self._last_received
        for figure in shown:
            figures.dress(figure, dark=state.dark, large=state.projector)
        page = tag(
            "div.explorer",
            self._header(),
            tag("aside", self._sidebar(), aria_label="Settings"),
            tag("main", self._main()),
            tag("div.shade"),
            self._progress(),
            data_dark=state.dark,
            data_projector=state.projector,
            data_acknowledged=self._acknowledged,
            data_query=self.query,
            data_plotted=zlib.crc32(repr(state.as_dict(*_PLOTTED)).encode()),
            **self._kept.attributes(is_in_link=self._keeping.has_data_in_link),
        )
        self.page.draw(page, shown)
        pn.io.push_notebook(self.page)

    def _header(self) -> Markup:
        tabs = (
            self.form.button(
                f"tab {title}",
                title,
                partial(setattr, self.state, "tab", title),
                look="tab",
                role="tab",
                title=TABS[title].purpose,
                aria_selected=str(title == self.state.tab).lower(),
                tabindex=0 if title == self.state.tab else -1,
            )
            for title in TABS
        )
        words = "Show or hide the settings"
        return tag(
            "header",
            tag("button.drawer", type="button", aria_label=words, title=words, data_drawer=True),
            tag("h1", Markup(files.text("logo.svg")), "Levin Explorer"),
            tag("div.tabs", tabs, role="tablist", aria_label="Views"),
            self._facts(),
            self.form.switch("projector", "Projector", "Use large type and thick lines, for a lecture room."),
            self.form.switch("dark", "Dark", "Light type on a dark page."),
            help_popup(),
        )

    def _facts(self) -> Content:
        """What the settings would show, for when they are folded away."""
        if not self._tab.uses_series or not (description := self.visit.accepted):
            return None
        parameters = [f"{name} = {text}" for name, text in description.parameters.items()]
        return tag("p.facts", ", ".join([*parameters, self.state.setup.precision_words]))

    def _sidebar(self) -> Content:
        methods = method_controls(self.form, {} if self.visit.problem else self._tab.reasons)
        return self._series.html(), methods, precision_controls(self.form), self._keeping.html()

    def _main(self) -> Content:
        tab = self._tab
        play = self._player.html() if tab.plays else None
        terms = terms_controls(self.form, self.visit.accepted.length if self.visit.accepted else None)
        controls = tag("div.row.toolbar", terms, play, tab.controls()) if tab.uses_terms else None
        answer = self.answer.html(has_plots=tab.has_plots) if tab.uses_series else None
        refused = tab.uses_series and self.visit.problem is not None and tab.has_plots
        stale = refused or self.visit.is_slow(LANE)
        title = self.state.tab
        body = tag("div.view", tab.html(), role="tabpanel", aria_label=title, data_key=title, data_stale=stale)
        in_sight = tag("div.in-sight", self._notice(), lesson_banner(self.form), answer, controls, body)
        return in_sight, tag("div.below", None if refused else tab.below(), data_stale=stale)

    def _notice(self) -> Content:
        if not self.visit.notice:
            return None
        dismiss = self.form.button("dismiss", "Dismiss", partial(setattr, self.visit, "notice", ""))
        return tag("div.banner.notice", tag("p", self.visit.notice, role="alert"), dismiss)

    def _progress(self) -> Content:
        def cancel() -> None:
            self.visit.cancel()
            self.visit.playing = False
            self.answer.cancelled()
            self._cancelled, self.visit.notice = True, _CANCELLED

        if not self.visit.progress:
            return None
        words = tag("span", f"{self.visit.progress}…", role="status")
        bar = tag("progress", aria_label="Computing")
        return tag("div.progress", bar, words, self.form.button("cancel", "Cancel", cancel, look="outlined"))

    def servable(self, title: str = "Levin Explorer", **options: Any) -> Any:
        """Fill the page of `panel serve`. The options are those of any Panel component's `servable`."""
        self.page.param.update(height=None, min_height=_LEAST_HEIGHT, sizing_mode="stretch_both")
        return self.page.servable(title=title, **options)

    def __panel__(self) -> Any:
        return self.page

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return self.page._repr_mimebundle_(include, exclude)
