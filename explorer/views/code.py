"""The offer, beside a ranking, of a method as code."""

import re
import sys
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import levin
from explorer.controls.form import Form
from explorer.markup import Content, notes, tag
from explorer.state import parsed
from explorer.visit import Visit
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
        self._ranked: Sequence[levin.Method] = ()
        self._measure: Measure | None = None
        self._chosen = ""
        self._refusal: tuple[object, str] = (None, "")  # what was asked for, and why it cannot be had
        self._delivery: tuple[object, str] = (None, "")  # what is offered, and what its code delivers

    async def offer(self, ranked: Sequence[levin.Method], measure: Measure) -> None:
        """The methods, the best first. The page shows them when it is next painted."""
        self._ranked, self._measure = ranked, measure
        await self._find_delivery()

    def withdraw(self) -> None:
        self._ranked = ()

    @property
    def _method(self) -> str:
        texts = list(map(repr, self._ranked))
        return self._chosen if self._chosen in texts else next(iter(texts), "")

    async def _find_delivery(self) -> None:
        method, measure, setup = self._method, self._measure, self.visit.state.setup
        if not method or not measure or setup.precision == "float64":
            return
        with suppress(levin.InputError):
            digits, is_estimated = await measure(replace(setup, precision="float64"), method)
            sentence = (
                f"The code computes in float64, where {parsed(method).label} delivers "
                f"{'an estimated ' * is_estimated}{digits:.1f} digits {self._where}."
            )
            if (method, measure) == (self._method, self._measure):
                self._delivery = (method, measure), sentence

    def _choose(self, method: str) -> None:
        async def work() -> None:
            await self._find_delivery()
            self.visit.show()

        self._chosen = method
        self.visit.start("code", work)

    def html(self) -> Content:
        if not (method := self._method):
            return None
        options = {method.label: repr(method) for method in self._ranked}
        menu = self.form.select("code", "Code for", _HELP, options, value=method, chosen=self._choose, size="wide")
        buttons = (
            self.form.button(f"code {name}", name, partial(self._export, method, name), look="outlined", title=_HELP)
            for name in _LANGUAGES
        )
        (asked, refusal), (measured, delivery) = self._refusal, self._delivery
        if asked == (method, self.visit.state.setup):
            return tag("div.row.code", menu, buttons), tag("p.complaint", refusal, role="alert")
        return tag("div.row.code", menu, buttons), notes(delivery) if measured == (method, self._measure) else None

    def _export(self, method: str, language: str) -> None:
        visit, setup = self.visit, self.visit.state.setup
        name = "_".join(["sum_by", *re.findall("[a-z0-9]+", parsed(method).label.lower())])[:_NAME_LETTERS]

        async def work() -> None:
            visit.doing("export", "Writing the code")
            try:
                # The automatic answer can test the code only if it is as good as float64.
                is_exact = visit.answer is not None and visit.answer.digits >= sys.float_info.dig
                reference = visit.reference(await visit.run(jobs.describe, setup)) if is_exact else None
                code = await visit.run(jobs.code, setup, method, reference, language, name)
            except levin.InputError as error:
                self._refusal = (method, setup), str(error)
                visit.show()
            else:
                visit.show(lambda: visit.download(f"{name}.{_LANGUAGES[language]}", code))

        visit.start("export", work)
