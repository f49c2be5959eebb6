"""The play button, which steps through the number of terms while the selected entry follows the path."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer.controls.form import Form
from explorer.markup import Content, tag
from explorer.views.base import LANE, SETUP_FIELDS
from explorer.views.comparison import PARTIAL_SUMS, path_call
from explorer.visit import Visit

_STEP_MILLISECONDS = 400
_MOST_STEPS = 40


class Player:
    """The browser asks for each step once it has the last, so the play runs in a notebook too and never piles up.

    The plots keep their frames meanwhile, and `redraw` fits them again.
    """

    def __init__(self, visit: Visit, form: Form, redraw: Callable[[], None]) -> None:
        self.visit, self.state, self.form, self._redraw = visit, visit.state, form, redraw
        self._steps: list[dict[str, int]] = []  # those that are left
        self._stepping = False
        visit.watch((*SETUP_FIELDS, "methods", "path", "tab"), self._interrupted)

    def html(self) -> Content:
        if not self.visit.playing:
            hint = "Step through the number of terms, and watch the error fall and the zeros move."
            label = "Resume" if self.state.play_to else "Play"
            return self.form.button(
                "play", label, lambda: self.visit.start("play", self._plan), look="outlined.play", title=hint
            )
        button = self.form.button("play", "Pause", self._pause, look="outlined.play", data_playing=True)
        self.form.listen("step", str, lambda _: self._step())
        return button, None if self.visit.is_working(LANE) else tag("span", data_step=_STEP_MILLISECONDS, hidden=True)

    def _pause(self) -> None:
        self.visit.playing = False
        self._redraw()

    def _interrupted(self) -> None:
        if not self._stepping:
            self.visit.stop("play")
            self.visit.playing = False

    async def _plan(self) -> None:
        if not (description := await self.visit.described()):
            return
        state = self.state
        method, end = state.chosen[0] if state.chosen else PARTIAL_SUMS, state.play_to or state.terms
        call = path_call(state, replace(state.setup, terms=end), method, self.visit.reference(description))
        path = (await self.visit.run(*call)).trace
        positions = np.unique(np.linspace(0, len(path.n) - 1, min(len(path.n), _MOST_STEPS)).round().astype(int))
        steps = [
            {"terms": int(path.terms_used[i]), "n": int(path.n[i]), "k": int(path.k[i]), "play_to": end}
            for i in positions
            if not state.play_to or path.terms_used[i] > state.terms
        ] or [{}]
        steps[-1] |= {"terms": end, "play_to": 0}
        self.visit.show(lambda: self._begin(steps))

    def _begin(self, steps: list[dict[str, int]]) -> None:
        self._steps, self.visit.playing = steps, True
        self._step()

    def _step(self) -> None:
        if not self.visit.playing:
            return
        self._stepping = True
        try:
            self.state.param.update(**self._steps.pop(0), sum_selected=False)
        finally:
            self._stepping = False
        if not self._steps:
            self._pause()
