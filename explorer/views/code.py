"""The offer, beside a ranking, of a method as code."""

import re
import sys
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import levin
from explorer.controls.form import Form
from explorer.markup import Content, notes, tag
from explorer.state import parsed
from explorer.visit import EXPORT, Visit
from explorer.work import jobs
from explorer.work.requests import Setup

_LANGUAGES = {"C": "c", "Fortran": "f90", "Python": "py"}  # with the suffix of each
_HELP = "One function in float64 with the stopping rule, and a program that tests it on these terms."
_NAME_LETTERS = 40
# What a method delivers with another setup: its digits, and whether they are only estimated.
Measure: TypeAlias = Callable[[Setup, str], Awaitable[tuple[float, bool]]]


class CodeOffer:
    """It offers the best method until another is chosen. `where` says what the digits that it measures hold for."""

    def __init__(self, visit: Visit, form: Form, where: str) -> None:
        self.visit, self.form, self._where = visit, form, where
        self._ranked: Mapping[str, str] = {}
        self._delivery = ""

    async def offer(self, ranked: Mapping[str, str], measure: Measure) -> None:
        """The methods by their labels, the best first. The page shows them when it is next painted."""
        setup, delivery = self.visit.state.setup, ""
        if (label := self._choice(ranked)) and setup.precision != "float64":
            with suppress(levin.InputError):
                digits, is_estimated = await measure(replace(setup, precision="float64"), ranked[label])
                delivery = (
                    f"The code computes in float64, where {label} delivers "
                    f"{'an estimated ' * is_estimated}{digits:.1f} digits {self._where}."
                )
        self._ranked, self._delivery = ranked, delivery

    def withdraw(self) -> None:
        self._ranked = {}

    def _choice(self, ranked: Mapping[str, str]) -> str:
        return self.visit.state.code_for if self.visit.state.code_for in ranked else next(iter(ranked), "")

    def html(self) -> Content:
        if not (label := self._choice(self._ranked)):
            return None
        labels, method = {label: label for label in self._ranked}, self._ranked[label]
        menu = self.form.select("code_for", "Code for", _HELP, labels, value=label, size="wide")
        buttons = (
            self.form.button(f"code {name}", name, partial(self._export, method, name), look="outlined", title=_HELP)
            for name in _LANGUAGES
        )
        return tag("div.row.code", menu, buttons), self.form.place_for_refusal("code") or notes(self._delivery)

    def _export(self, method: str, language: str) -> None:
        visit, setup, answer = self.visit, self.visit.state.setup, self.visit.answer
        name = "_".join(["sum_by", *re.findall("[a-z0-9]+", parsed(method).label.lower())])[:_NAME_LETTERS]

        async def work() -> None:
            visit.doing(EXPORT, "Writing the code")
            try:
                # The automatic answer can test the code only if it is as good as float64.
                is_exact = answer is not None and answer.digits >= sys.float_info.dig
                reference = (await visit.run(jobs.describe, setup)).reference(answer) if is_exact else None
                code = await visit.run(jobs.code, setup, method, reference, language, name)
            except levin.InputError as error:
                visit.show(partial(self.form.refuse, "code", str(error)))
            else:
                visit.show(lambda: visit.download(f"{name}.{_LANGUAGES[language]}", code))

        visit.append(EXPORT, work)
