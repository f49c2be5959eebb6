"""Exports, workspace files and the link in the address bar."""

from collections.abc import Awaitable, Callable
from functools import partial

from explorer import problems, storage
from explorer.controls.form import Form, Upload
from explorer.controls.kept import KeptData
from explorer.export.saving import Exports, File
from explorer.markup import Markup, notes, tag
from explorer.state import State
from explorer.visit import EXPORT, Visit
from levin import InputError

_TOO_LARGE = (
    "The data are too large for a link, so it opens them only in this browser. To share them, save a workspace."
)
_SAVE_HELP = "Save numbers, parts of a paper, a report, a script or a workspace. Each plot has SVG and PNG buttons."


class Keeping:
    """`query` is the link to the present state, or empty if that holds a series made in Python."""

    def __init__(self, visit: Visit, form: Form, kept: KeptData) -> None:
        self.visit, self.state, self.form, self._kept = visit, visit.state, form, kept
        self.query, self._fitted = "", True
        visit.watch(State.fields(), self._follow)
        self._follow()

    @property
    def has_data_in_link(self) -> bool:
        return bool(self.query) and self._fitted and self.state.source == "data" and bool(self.state.data)

    def html(self) -> Markup:
        exports = {
            "Numbers (CSV)": Exports.numbers,
            "Table (LaTeX)": Exports.table,
            "Method (sentence)": Exports.method,
            "Report (HTML)": Exports.report,
            "Script (Python)": Exports.script,
            "Workspace": Exports.workspace,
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
        opener = self.form.file("workspace", "Open workspace", "Restore a saved workspace file.", limit, self.open)
        self.form.listen("address", str, lambda link: problems.go_to(self.state, storage.from_link(link)))
        too_large = None if self._fitted else notes(_TOO_LARGE)
        return tag("section.keeping", tag("h2", "Keep"), tag("div.row", menu, opener), too_large)

    def _follow(self) -> None:
        if self.state.python_series is None:
            self.query, self._fitted = storage.to_link(self.state.as_dict())

    def _export(self, export: Callable[[Exports], Awaitable[File]]) -> None:
        exports = Exports(self.visit)

        async def work() -> None:
            self.visit.doing(EXPORT, "Preparing the file")
            name, content = await export(exports)
            self.visit.show(lambda: self.visit.download(name, content))

        self.visit.append(EXPORT, work)

    def open(self, upload: Upload) -> None:
        """Open a workspace file."""
        try:
            if upload.content is None:
                raise InputError("It is too large to be a workspace file.")
            self.visit.notice = ""
            self.state.restore(storage.from_workspace(upload.content))
            self._kept.uploaded = self.state.data_key if self.state.data else ""
        except InputError as error:
            self.visit.notice = f"{upload.name or 'The workspace'} was not opened. {error}"
