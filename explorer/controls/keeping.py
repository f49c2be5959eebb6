"""The header: exports, workspace files and the link in the address bar."""

from typing import Any

import panel_material_ui as pmui

from explorer import storage
from explorer.controls import widgets
from explorer.controls.browser import Browser, FilePicker
from explorer.export.numbers import to_csv
from explorer.export.report import to_report
from explorer.export.script import to_script
from explorer.state import State
from explorer.views import style
from explorer.views.overview import comparison
from explorer.visit import Visit
from explorer.work import jobs
from levin import InputError

_TOO_LARGE = "The data are too large for a link. Save a workspace to keep or share them."


class Keeping:
    def __init__(self, visit: Visit, browser: Browser) -> None:
        self.visit, self.state, self.browser = visit, visit.state, browser
        self._exports = {
            "Numbers (CSV)": self._numbers,
            "Report (HTML)": self._report,
            "Script (Python)": self._script,
            "Workspace": self._workspace,
        }
        menu = pmui.MenuButton(
            label="Save",
            icon="download",
            items=[{"label": label} for label in self._exports],
            variant="outlined",
            description="Save numbers, a report, a script or a workspace. Each plot has its own SVG and PNG buttons.",
            size="small",
            margin=(6, 0),
            on_click=self._export,
        )
        opener = FilePicker(
            self._open,
            label="Open workspace",
            help="Restore a saved workspace file.",
            limit=storage.MAX_WORKSPACE_BYTES,
            margin=(6, 0),
            sizing_mode="stretch_width",
        )
        projector = widgets.switch(self.state, "projector", "Projector", "Large type and thick lines, for a room.")
        self.layout = style.column(widgets.heading("Keep and show"), style.row(menu, opener), projector)
        self._fitted = True
        visit.watch(State.fields(), self._follow)
        self._follow()

    def _follow(self) -> None:
        self.browser.large = self.state.projector
        if self.state.python_series is None:
            self.browser.query, fitted = storage.to_link(self.state.as_dict())
            if fitted != self._fitted:
                self._fitted, self.visit.notice = fitted, "" if fitted else _TOO_LARGE

    def _export(self, event: Any) -> None:
        if isinstance(event, dict) and (export := self._exports.get(event.get("label", ""))):

            async def work() -> None:
                self.visit.doing("export", "Preparing the file")
                name, content = await export()
                self.visit.show(lambda: self.browser.download(name, content))

            self.visit.start("export", work)

    async def _description(self) -> jobs.Description:
        return await self.visit.run(jobs.describe, self.state.setup)

    async def _numbers(self) -> tuple[str, str]:
        setup, methods = self.state.setup, ["PartialSums()", *(text for text, _ in self.state.methods)]
        return "levin.csv", to_csv([(text, await self.visit.run(jobs.full_numbers, setup, text)) for text in methods])

    async def _report(self) -> tuple[str, str]:
        description = await self._description()
        found = await comparison(self.visit, description, "export")
        return "levin-report.html", to_report(self.state, description, self.visit.answer, found)

    async def _script(self) -> tuple[str, str]:
        await self._description()
        return "comparison.py", to_script(self.state.setup, [text for text, _ in self.state.methods], self.state.target)

    async def _workspace(self) -> tuple[str, str]:
        if self.state.source == "python":
            raise InputError("A series that was made in Python cannot go into a workspace file.")
        return "levin-workspace.json", storage.to_workspace(self.state.as_dict())

    def _open(self, name: str, content: bytes | None) -> None:
        try:
            if content is None:
                raise InputError("It is too large to be a workspace file.")
            self.visit.notice = ""
            self.state.restore(storage.from_workspace(content))
        except InputError as error:
            self.visit.notice = f"{name} was not opened. {error}"
