"""The strip above the tabs: the series typeset, and the automatic answer."""

import asyncio

import panel as pn
import panel_material_ui as pmui

from explorer.controls.browser import CopyButton
from explorer.views import style
from explorer.views.base import SETUP_FIELDS
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import FieldError
from levin import InputError, catalog

_STATUS = {"converged": "Converged", "antilimit": "Antilimit of a divergent series", "unreliable": "Unreliable"}
# The plots go first, and a slider that is still moving starts no search.
_DELAY_SECONDS = 0.25
_MOST_DIGITS = 50


class AnswerCard:
    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state
        self._asked: object = None
        self.formula = pn.pane.LaTeX(
            renderer="mathjax",
            margin=0,
            sizing_mode="stretch_width",
            styles={"overflow": "auto hidden", "font-size": "0.95rem"},
        )
        self.facts, self.card = style.html(), style.html()
        self.copy = CopyButton(width=120, margin=(0, 0, 4, 0))
        best = pmui.Button(
            label="Best methods",
            icon="auto_awesome",
            description="Best methods: compare the three that do best on this series instead.",
            on_click=lambda _: visit.start("best", self._use_best),
            size="small",
            variant="text",
            margin=0,
        )
        answer = style.row(self.card, pn.Column(self.copy, best, margin=0))
        self.layout = style.wrapping(
            style.flexible(self.formula, self.facts, width=340, share=2), style.flexible(answer, width=460, share=3)
        )
        visit.param.watch(lambda *_: self._describe(), "description")
        visit.watch(SETUP_FIELDS, self.refresh)

    def _describe(self) -> None:
        description = self.visit.description
        self.formula.object = rf"$$\displaystyle {description.latex}$$"
        value = "Its sum is not known." if description.value is None else f"Known value: {description.value}"
        family = catalog.FAMILIES[self.state.family] if self.state.source == "catalog" else None
        self.facts.object = style.tag("p", value, "known") + (style.notes(family.interest) if family else "")

    def refresh(self) -> None:
        setup = self.state.setup
        source, digits = setup.source.without_value, max(17, min(_MOST_DIGITS, setup.digits))
        if (source.key, digits) == self._asked:
            return
        self._asked, self.visit.answer = (source.key, digits), None
        self.visit.stop("best")
        self.card.css_classes, self.copy.text = ["stale"], ""

        async def search() -> None:
            await asyncio.sleep(_DELAY_SECONDS)
            self.visit.doing("answer", "Looking for the automatic answer")
            try:
                answer = await self.visit.run(jobs.answer, source, digits)
            except FieldError:  # the field has its sentence, and the card stays dimmed
                return
            except InputError as error:
                answer = jobs.Answer("no value", "", "unreliable", str(error), None, 0)
            self.visit.show(lambda: self._draw(answer) if self._asked == (source.key, digits) else None)

        self.visit.start("answer", search)

    def cancelled(self) -> None:
        if self.visit.answer is None:
            self._asked = None
            self._draw(jobs.Answer("no value", "", "unreliable", "The search was cancelled.", None, 0))

    def _draw(self, answer: jobs.Answer) -> None:
        vouched = answer.status != "unreliable"
        headline = style.tag("span", answer.text, "value") + style.tag("span", f" ± {answer.bound}" * vouched, "bound")
        status = style.tag("span", _STATUS[answer.status], f"status {answer.status}")
        message = style.notes(answer.message)
        self.card.param.update(
            object=f'<div class="answer" role="status"><div>{status}{headline}</div>{message}</div>', css_classes=[]
        )
        self.copy.text = answer.text * vouched
        self.visit.answer = answer

    async def _use_best(self) -> None:
        self.visit.doing("best", "Trying the methods")
        answer = self.visit.answer
        methods = await self.visit.run(jobs.best_methods, self.state.setup, answer and answer.reference)
        if not methods:
            raise InputError("No method gives a value for this series.")
        self.visit.show(lambda: self.state.use_methods(methods))
