"""The visitor's own data: how they get in, and what was read from them."""

from functools import partial

import levin
from explorer import files
from explorer.controls.form import Form, Upload
from explorer.markup import Content, tag
from explorer.visit import Visit
from explorer.work.jobs import Reading
from explorer.work.requests import TOWARDS

# Longer pasted data are kept, but not sent back into their field with every change of the page.
_MAX_SHOWN_BYTES = 200_000


class DataControls:
    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.state, self.form = visit, visit.state, form
        self._columns: tuple[str, ...] = ()

    def html(self) -> Content:
        state, form, limit = self.state, self.form, levin.MAX_FILE_BYTES
        picker = form.file("file", "Choose a file", "Text, CSV, JSON, .npy, .npz or .xlsx", limit, self._take)
        save_sample = partial(self.visit.download, "sample.csv", files.text("sample.csv"))
        sample = form.button("sample", "Sample", save_sample, title="Download a file to try.")
        shown = "" if state.file_name or len(state.data) > _MAX_SHOWN_BYTES else state.data.decode(errors="replace")
        help = "Numbers in a column, a row or a list."
        pasted = form.pasted("pasted", "Or paste the terms", help, shown, limit, self._take)
        read = self.visit.read
        return (
            tag("div.row.upload", picker, sample),
            pasted,
            self._column_choice(),
            self._preview(read) if read else None,
        )

    def _preview(self, read: Reading) -> Content:
        noun = "coefficients" if self.state.kind == "coefficients" else read.kind.replace("_", " ")
        facts = {
            "Index": read.indices,
            "First": ", ".join(read.first),
            "Last": ", ".join(read.last),
            "Accuracy": read.accuracy,
        }
        title = tag("b", f"{self.state.file_name or 'Pasted'}: {read.count:,} {noun}")
        listed = tag("dl", ((tag("dt", name), tag("dd", words)) for name, words in facts.items() if words))
        return tag("div.preview", title, listed, role="status")

    def _column_choice(self) -> Content:
        state, read, problem = self.state, self.visit.read, self.visit.problem
        if read:
            self._columns = read.columns
        elif problem and (problem.columns or not state.column):  # beside a refused column, another may be sound
            self._columns = problem.columns
        if len(self._columns) < 2:
            return None
        chosen = state.column if state.column in self._columns else read.column if read else ""
        options = ({} if chosen else {"Choose…": ""}) | {name: name for name in self._columns}
        help = "The column of the file that holds the series."
        return self.form.select("column", "Column", help, options, value=chosen, chosen=self._choose_column)

    def _choose_column(self, column: str) -> None:
        self.visit.has_new_data = True
        self.state.column = column

    def _take(self, upload: Upload) -> None:
        if upload.content is None or len(upload.content) > levin.MAX_FILE_BYTES:
            limit = levin.MAX_FILE_BYTES // 10**6
            raise levin.InputError(f"{upload.name or 'The text'} is larger than the limit of {limit} MB.")
        # Editing the pasted text keeps a choice that the text itself cannot show.
        kind = self.state.kind if self.state.kind in ("coefficients", "ratios", *TOWARDS) and not upload.name else ""
        self.visit.has_new_data = upload.content != self.state.data
        forgotten = dict.fromkeys(("column", "data_digits", "value"), "")
        self.state.param.update(data=upload.content, file_name=upload.name, kind=kind, **forgotten)
