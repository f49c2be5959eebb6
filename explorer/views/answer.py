"""The line above the plots: the series typeset, and the automatic answer."""

from collections.abc import Callable
from functools import partial

from explorer.controls.form import Form
from explorer.markup import Content, notes, tag
from explorer.views.evidence import evidence_html
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import FieldError
from levin import InputError

_STATUS = {"converged": "Converged", "antilimit": "Antilimit", "unreliable": "Unreliable"}
_ANTILIMIT = "The series diverges. Its antilimit is the value that remains once the growing error is removed."
_REFUSED = "The series cannot be used as it stands, and the settings say why. The plots show the last one that could."
# The plots go first, and a slider that is still moving starts no search.
_DELAY_SECONDS = 0.25
_MOST_DIGITS = 50


class AnswerCard:
    """`answered` is called when `visit.answer` has arrived."""

    def __init__(self, visit: Visit, form: Form, answered: Callable[[], None]) -> None:
        self.visit, self.state, self.form, self._answered = visit, visit.state, form, answered
        self._asked: object = None
        # While only a parameter changes, the last answer stays, dimmed, until the next arrives.
        self._shown: jobs.Answer | None = None
        self._formula = ""

    def html(self) -> Content:
        if self.visit.lacks_data:
            self._shown = None
            return None
        if self.visit.problem:
            return tag("div.answer", tag("p", _REFUSED, role="status"))
        description, answer = self.visit.description, self.visit.answer
        if description and description.mathml != self._formula:
            self._formula, self._shown = description.mathml, answer
        formula = tag("div.formula", self._formula)
        digits = answer.text if answer and answer.status != "unreliable" else ""
        actions = tag(
            "div.actions",
            self._offer(),
            tag("details.popup", tag("summary", "Details", role="button"), tag("div.details", self._details())),
            tag(
                "button.plain",
                "Copy",
                type="button",
                title="Copy the vouched digits.",
                data_copy=digits,
                disabled=not digits,
            ),
            self.form.button(
                "best",
                "Best methods",
                lambda: self.visit.start("best", self._use_best),
                title="Compare the three methods that do best on this series instead.",
            ),
        )
        return tag(
            "div.answer", formula, tag("div.result", self._result(), role="status", data_stale=not answer), actions
        )

    def _offer(self) -> Content:
        if not (self.visit.answer and self.visit.answer.looks_summed and self.state.source == "data"):
            return None
        switch = partial(setattr, self.state, "kind", "partial_sums")
        why = "The numbers look like a converging sequence, and not like its terms."
        return self.form.button("as sums", "Read as partial sums", switch, look="outlined", title=why)

    def _result(self) -> Content:
        if (answer := self._shown) is None:
            return "Looking for the answer…"
        accuracy = f" ({answer.digits} digits in Details)" if answer.short else f" ± {answer.bound}"
        if answer.status == "unreliable":
            accuracy = " (an unconfirmed guess)" if answer.guess else ""
        order = f", order {answer.order:.4g}" if answer.order else ""
        bound = tag("span.bound", accuracy + order) if accuracy else None
        status = tag(
            f"span.status.{answer.status}",
            _STATUS[answer.status],
            title=_ANTILIMIT if answer.status == "antilimit" else None,
        )
        return status, tag("span.number", tag("span.value", answer.guess or answer.short or answer.text), bound)

    def _details(self) -> Content:
        description, answer = self.visit.description, self.visit.answer
        sentences = [answer.message if answer else ""]
        if description:
            sentences.append(
                "Its sum is not known." if description.value is None else f"Known value: {description.value}"
            )
        if answer and answer.status != "unreliable":
            sentences.insert(0, f"{answer.text} ± {answer.bound}")
        if answer and answer.status == "antilimit":
            sentences.append(_ANTILIMIT)
        formula = tag("div.formula", description.mathml) if description else None
        return formula, notes(*sentences, kind="known"), evidence_html(answer.evidence) if answer else None

    def refresh(self) -> None:
        setup = self.state.setup
        source, digits = setup.source.without_value, max(17, min(_MOST_DIGITS, setup.digits))
        if (source.key, digits) == self._asked:
            return
        delay = 0.0 if self._asked is None else _DELAY_SECONDS
        self._asked, self.visit.answer = (source.key, digits), None
        self.visit.stop("best")

        async def search() -> None:
            await self.visit.pause(delay)
            self.visit.doing("answer", "Looking for the automatic answer")
            try:
                answer = await self.visit.run(jobs.answer, source, digits)
            except FieldError:  # the field has its sentence, and the line stays dimmed
                return
            except InputError as error:
                answer = _no_answer(str(error))
            self.visit.show(lambda: self._take(answer) if self._asked == (source.key, digits) else None)

        self.visit.start("answer", search)

    def cancelled(self) -> None:
        if self.visit.answer is None:
            self._asked = None
            self._take(_no_answer("The search was cancelled."))

    def _take(self, answer: jobs.Answer) -> None:
        self.visit.answer = self._shown = answer
        self._answered()

    async def _use_best(self) -> None:
        self.visit.doing("best", "Trying the methods")
        answer = self.visit.answer
        methods = await self.visit.run(jobs.best_methods, self.state.setup, answer and answer.reference)
        if not methods:
            raise InputError("No method gives a value for this series.")
        self.visit.show(lambda: self.state.use_methods(methods))


def _no_answer(reason: str) -> jobs.Answer:
    return jobs.Answer("no value", "", "unreliable", reason, None, 0)
