"""The offer, beside a ranking, of a method as code."""

import re
from collections.abc import Sequence
from functools import partial

import levin
from explorer.controls.form import Form
from explorer.markup import Content, tag
from explorer.state import parsed
from explorer.visit import Visit
from explorer.work import jobs

_LANGUAGES = {"C": "c", "Fortran": "f90", "Python": "py"}  # with the suffix of each
_HELP = "One function in float64 with the stopping rule, and a program that tests it on these terms."
_NAME_LETTERS = 40


class CodeOffer:
    """It offers the best of `ranked` until another is chosen."""

    def __init__(self, visit: Visit, form: Form) -> None:
        self.visit, self.form = visit, form
        self.ranked: Sequence[levin.Method] = ()
        self._chosen = ""
        self._refusal: tuple[object, str] = (None, "")  # what was asked for, and why it cannot be had

    def html(self) -> Content:
        if not (options := {method.label: repr(method) for method in self.ranked}):
            return None
        method = self._chosen if self._chosen in options.values() else repr(self.ranked[0])
        choose = partial(setattr, self, "_chosen")
        menu = self.form.select("code", "Code for", _HELP, options, value=method, chosen=choose, size="wide")
        buttons = (
            self.form.button(f"code {name}", name, partial(self._export, method, name), look="outlined", title=_HELP)
            for name in _LANGUAGES
        )
        asked, sentence = self._refusal
        stands = asked == (method, self.visit.state.setup)
        return tag("div.row.code", menu, buttons), tag("p.complaint", sentence, role="alert") if stands else None

    def _export(self, method: str, language: str) -> None:
        visit, setup = self.visit, self.visit.state.setup
        name = "_".join(["sum_by", *re.findall("[a-z0-9]+", parsed(method).label.lower())])[:_NAME_LETTERS]

        async def work() -> None:
            visit.doing("export", "Writing the code")
            try:
                reference = visit.reference(await visit.run(jobs.describe, setup))
                code = await visit.run(jobs.code, setup, method, reference, language, name)
            except levin.InputError as error:
                self._refusal = (method, setup), str(error)
                visit.show()
            else:
                visit.show(lambda: visit.download(f"{name}.{_LANGUAGES[language]}", code))

        visit.start("export", work)
