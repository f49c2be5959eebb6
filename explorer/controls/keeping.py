"""Exports, workspace files and the link in the address bar."""

from collections.abc import Awaitable, Callable
from functools import partial

from explorer import storage
from explorer.controls.form import Form, Upload
from explorer.export.numbers import to_csv
from explorer.export.report import to_report
from explorer.export.script import to_script
from explorer.markup import Markup, tag
from explorer.state import State
from explorer.views.overview import comparison
from explorer.visit import Visit
from explorer.work import jobs
from levin import MAX_FILE_BYTES, InputError

_TOO_LARGE = "The data are too large for a link. Save a workspace to keep or share them."
_SAVE_HELP = "Save numbers, a report, a script or a workspace. Each plot has its own SVG and PNG buttons."


class Keeping:
    """`query` is the link to the present state, or empty if that holds a series made in Python."""

    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self.query, self._fitted = "", True
        # The last data that were too large for a link, and the links that stand for them in the browser's history.
        self._large_data, self._links_to_them = b"", set[str]()
        visit.watch(State.fields(), self._follow)
        self._follow()

    def html(self) -> Markup:
        exports = {
            "Numbers (CSV)": self._numbers,
            "Report (HTML)": self._report,
            "Script (Python)": self._script,
            "Workspace": self._workspace,
        }
        items = (
            self.form.button(f"save {label}", label, partial(self._export, export), role="menuitem")
            for label, export in exports.items()
        )
        menu = tag(
            "details.popup",
            tag("summary", "Save", role="button", title=_SAVE_HELP),
            tag("div.menu", items, role="menu"),
        )
        limit = storage.MAX_WORKSPACE_BYTES
        opener = self.form.file("workspace", "Open workspace", "Restore a saved workspace file.", limit, self._open)
        self.form.listen("address", str, self._go_to)
        self.form.listen("upload again", Upload, self._take_again)
        return tag("section.keeping", tag("h2", "Keep"), tag("div.row", menu, opener))

    def _follow(self) -> None:
        if self.state.python_series is None:
            self.query, fitted = storage.to_link(self.state.as_dict())
            if not fitted:
                if self._large_data is not self.state.data:
                    self._large_data, self._links_to_them = self.state.data, set()
                self._links_to_them.add(self.query)
            if fitted != self._fitted:
                self._fitted, self.visit.notice = fitted, "" if fitted else _TOO_LARGE

    def _export(self, export: Callable[[], Awaitable[tuple[str, str]]]) -> None:
        async def work() -> None:
            self.visit.doing("export", "Preparing the file")
            name, content = await export()
            self.visit.show(lambda: self.visit.download(name, content))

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

    def _open(self, upload: Upload) -> None:
        try:
            if upload.content is None:
                raise InputError("It is too large to be a workspace file.")
            self.visit.notice = ""
            self.state.restore(storage.from_workspace(upload.content))
        except InputError as error:
            self.visit.notice = f"{upload.name} was not opened. {error}"

    def _go_to(self, link: str) -> None:
        """The browser's Back or Forward has changed the address."""
        linked, state = storage.from_link(link), self.state
        # A link holds data only while they are in use, and small.
        if f"state={link}" in self._links_to_them:
            linked["data"] = self._large_data
        elif linked.get("source") != "data":
            linked |= {"data": state.data, "file_name": state.file_name}
        state.restore(linked)

    def _take_again(self, upload: Upload) -> None:
        """After a lost connection, the browser sends its last upload for the data that the link could not hold."""
        name, data = upload.name, upload.content or b""
        if storage.is_workspace(data):
            try:
                stored = storage.from_workspace(data)
            except InputError:
                return
            name, data = stored.get("file_name", ""), stored["data"]
        if not self.state.data and name == self.state.file_name and len(data) <= MAX_FILE_BYTES:
            self.state.data = data
