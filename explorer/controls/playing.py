"""The play button, which steps through the number of terms while the selected entry follows the path."""

from typing import Any

import numpy as np

from explorer.controls.form import Form
from explorer.markup import Content, tag
from explorer.views.base import LANE, SETUP_FIELDS
from explorer.views.overview import path_call
from explorer.visit import Visit

_STEP_MILLISECONDS = 400
_MOST_STEPS = 40


class Player:
    """The browser asks for each step once it has the last, so the play runs in a notebook too and never piles up."""

    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self._steps: list[dict[str, int]] = []  # those that are left
        self._stepping = False
        visit.watch((*SETUP_FIELDS, "methods", "path", "tab"), self._interrupted)
        visit.watch(("terms",), self._overruled)

    def html(self) -> Content:
        if not self.visit.playing:
            hint = "Step through the number of terms, and watch the error fall and the zeros move."
            return self.form.button(
                "play", "Resume" if self._steps else "Play", self._play, look="outlined.play", title=hint
            )
        button = self.form.button("play", "Pause", self.pause, look="outlined.play", data_playing=True)
        self.form.listen("step", str, lambda _: self._step())
        return button, None if self.visit.is_working(LANE) else tag("span", data_step=_STEP_MILLISECONDS, hidden=True)

    def pause(self) -> None:
        self.visit.playing = False

    def _interrupted(self) -> None:
        if not self._stepping:
            self.visit.stop("play")
            self.pause()

    def _overruled(self) -> None:
        """Until the visitor sets the terms, a paused play can still lead back to the number that they had."""
        if not self._stepping:
            self._steps = []

    def _play(self) -> None:
        if self._steps:
            self._begin(self._steps)
        else:
            self.visit.start("play", self._plan)

    async def _plan(self) -> None:
        if not (description := await self.visit.described()):
            return
        method = self.state.chosen[0] if self.state.chosen else "PartialSums()"
        path = (await self.visit.run(*path_call(self.state, method, self.visit.reference(description)))).trace
        positions = np.unique(np.linspace(0, len(path.n) - 1, min(len(path.n), _MOST_STEPS)).round().astype(int))
        steps = [{"terms": int(path.terms_used[i]), "n": int(path.n[i]), "k": int(path.k[i])} for i in positions]
        if steps:
            steps[-1]["terms"] = self.state.terms
        self.visit.show(lambda: self._begin(steps))

    def _begin(self, steps: list[dict[str, Any]]) -> None:
        self._steps, self.visit.playing = steps, bool(steps)
        self._step()

    def _step(self) -> None:
        if not self.visit.playing:
            return
        self._stepping = True
        try:
            self.state.param.update(**self._steps.pop(0))
        finally:
            self._stepping = False
        self.visit.playing = bool(self._steps)
