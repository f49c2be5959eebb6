"""The line above the plots: the series typeset, and the automatic answer."""

from collections.abc import Callable
from functools import partial

from explorer.controls.data import read_otherwise
from explorer.controls.form import Form
from explorer.markup import Content, notes, tag
from explorer.views.evidence import evidence_html
from explorer.visit import Visit
from explorer.work import answers, jobs
from explorer.work.requests import FieldError, Source
from levin import InputError

_STATUS = {"converged": "Converged", "antilimit": "Antilimit", "unreliable": "Unreliable"}
_ANTILIMIT = (
    "The series diverges. Its antilimit is the value that the methods assign to it, by removing the growing remainder."
)
NO_BOUND = "This is not a bound: the true value lies within it about 19 times in 20."
_COUNTS = "They look like counts, and “Find how they grow” takes them as the coefficients of a generating function."
_LAST_PLOTS = "The plots still show the last series that could."
_UNCONFIRMED = "The errors and digits below are the methods' own estimates, which nothing confirms."
_FIELDS = {"value": "Known value", "points": "Cut at", "kummer": "Kummer term", "z": "z", "order": "Known order"}
# A known value that shares so many digits with the answer is the right one, rounded.
_ROUNDED_DIGITS = 2
# The plots go first, and a slider that is still moving starts no search.
_DELAY_SECONDS = 0.25


class AnswerCard:
    """`answered` is called when `visit.answer` has arrived."""

    def __init__(self, visit: Visit, form: Form, answered: Callable[[], None]) -> None:
        self.visit, self.state, self.form, self._answered = visit, visit.state, form, answered
        self._asked: tuple[str, int, str] | None = None
        self._contradiction = ""
        # While only a parameter changes, the last answer stays, dimmed, until the next arrives.
        self._shown: answers.Answer | None = None
        self._formula = ""

    def html(self, *, has_plots: bool) -> Content:
        if self.visit.lacks_data:
            self._shown = None
            return None
        if problem := self.visit.problem:
            kind, _, name = problem.control.partition(" ")
            field = name or _FIELDS.get(kind)
            reason = f"{field}: {problem}" if field and not str(problem).startswith(f"{field} ") else str(problem)
            sentence = f"The series cannot be used. {reason} {_LAST_PLOTS if has_plots else ''}"
            return tag("div.answer.doubt", tag("p", sentence, role="status"))
        description, answer = self.visit.description, self.visit.answer
        if description and description.mathml != self._formula:
            self._formula, self._shown = description.mathml, answer
        self._shown = answer or self._shown
        formula = tag("div.formula", self._formula)
        digits = answer.text if answer and answer.status != "unreliable" else ""
        estimate = answer.stands_in.text if answer and answer.stands_in else ""
        actions = tag(
            "div.actions",
            self._offer(),
            tag("details.popup", tag("summary", "Details", role="button"), tag("div.details", self._details())),
            tag(
                "button.plain",
                "Copy",
                type="button",
                title="Copy the estimate with its uncertainty."
                if estimate
                else "Copy the digits that lie within the bound.",
                data_copy=digits or estimate,
                disabled=not (digits or estimate),
            ),
            self.form.button(
                "best",
                "Best methods",
                lambda: self.visit.start("best", self._use_best),
                title="Compare the three methods that do best on this series instead.",
            ),
        )
        result = tag("div.result", self._result(), role="status", data_stale=not answer)
        return tag("div.answer", formula, result, actions), self._doubt()

    def _doubt(self) -> Content:
        """Why there is no bound, or why the errors below may mislead."""
        answer, description = self._shown, self.visit.description
        if answer and answer.stands_in:
            how = answer.stands_in.message.removeprefix(warning := answer.stands_in.warning)
            return _warning(warning), notes(f"{NO_BOUND} {how.strip()}")
        if answer and answer.status == "unreliable" and self._has_counts:
            return notes(f"As terms, the numbers have no sum. {_COUNTS}", kind="remark")
        if answer and answer.status == "unreliable":
            is_judged = description is not None and description.value is not None
            return notes(f"{_why_none(answer)} {'' if is_judged else _UNCONFIRMED}", kind="remark")
        warning = answer.estimate.warning if answer and answer.estimate else ""
        if warning or self._contradiction:
            return _warning(warning), self._contradicted()
        narrower = answer.narrower if answer else None
        return notes(f"The estimate is narrower: {narrower.text}. {NO_BOUND}") if narrower else None

    def _contradicted(self) -> Content:
        if not self._contradiction:
            return None
        forget = partial(setattr, self.state, "value", "")
        button = self.form.button("forget value", "Remove the known value", forget) if self.state.value else None
        return tag("div.banner.doubt", tag("p", self._contradiction, role="status"), button)

    def _offer(self) -> Content:
        if self._has_counts:
            return self.form.button(
                "as counts", "Find how they grow", self._read_as_counts, look="outlined", title=_COUNTS
            )
        if not (self.visit.answer and self.visit.answer.looks_summed and self.state.source == "data"):
            return None
        switch = partial(read_otherwise, self.visit, kind="partial_sums")
        why = "The numbers look like a converging sequence, and not like its terms."
        return self.form.button("as sums", "Read as partial sums", switch, look="outlined", title=why)

    @property
    def _has_counts(self) -> bool:
        return bool(self.visit.read and self.visit.read.kind_for_counts and self.state.kind in ("", "terms"))

    def _read_as_counts(self) -> None:
        if read := self.visit.read:
            self.state.param.update(tab="Function", function_view="growth")
            read_otherwise(self.visit, kind=read.kind_for_counts)

    def _result(self) -> Content:
        if (answer := self._shown) is None:
            return "Looking for the answer…"
        order = f", order {answer.order:.4g}" if answer.order else ""
        if estimate := answer.stands_in:
            beside = " (real part)" if estimate.is_real_part else order.removeprefix(",")
            number = tag("span.number", tag("span.value", estimate.text), tag("span.bound", beside) if beside else None)
            return tag("span.status.estimate", "Estimate", title=NO_BOUND), " ", number
        accuracy = f" ({answer.digits} digits in Details)" if answer.short else f" ± {answer.bound}"
        bound = None if answer.status == "unreliable" else tag("span.bound", accuracy + order)
        status = tag(
            f"span.status.{answer.status}",
            _STATUS[answer.status],
            title=_ANTILIMIT if answer.status == "antilimit" else None,
        )
        return status, tag("span.number", tag("span.value", answer.short or answer.text), bound)

    def _details(self) -> Content:
        description, answer = self.visit.description, self.visit.answer
        sentences = [answer.message if answer else ""]
        if answer and (estimate := answer.stands_in):
            sentences = [
                f"Estimate: {estimate.text}",
                estimate.method_sentence,
                f"Why there is no bound: {answer.message}",
            ]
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
        setup, asked_before = self.state.setup, self._asked
        source, digits = setup.answer_request
        self._asked = asked = (source.key, digits, setup.source.value)
        if asked == asked_before:
            return
        self._contradiction, delay = "", 0.0 if asked_before is None else _DELAY_SECONDS
        if not asked_before or asked[:2] != asked_before[:2]:  # another known value leaves the answer as it is
            self.visit.answer = None
        self.visit.stop("best")

        async def search() -> None:
            await self.visit.pause(delay)
            self.visit.doing("answer", "Looking for the automatic answer")
            try:
                answer = self.visit.answer or await self.visit.run(answers.answer, source, digits)
            except FieldError:  # the field has its sentence, and the line stays dimmed
                return
            except InputError as error:
                answer = answers.Answer(str(error))
            sentence = await contradiction(self.visit, setup.source, answer)
            self.visit.show(lambda: self._take(answer, sentence) if self._asked == asked else None)

        self.visit.start("answer", search)

    def cancelled(self) -> None:
        if self.visit.answer is None:
            self._take(answers.Answer("The search was cancelled."), "")
        self._asked = None

    def _take(self, answer: answers.Answer, contradiction: str) -> None:
        is_new, self._contradiction = answer is not self.visit.answer, contradiction
        self.visit.answer = self._shown = answer
        if is_new:
            self._answered()

    async def _use_best(self) -> None:
        self.visit.doing("best", "Trying the methods")
        answer = self.visit.answer
        methods = await self.visit.run(jobs.best_methods, self.state.setup, answer.reference if answer else None)
        if not methods:
            raise InputError("No method gives a value for this series.")
        self.visit.show(lambda: self.state.use_methods(methods))


def _warning(sentence: str) -> Content:
    return tag("div.banner.doubt", tag("p", sentence, role="status")) if sentence else None


def _why_none(answer: answers.Answer) -> str:
    """Why there is neither a bound nor an estimate."""
    if answer.estimate is None or answer.estimate.message == answer.message:
        return answer.message
    return f"{answer.message} {answer.estimate.message}"


async def contradiction(visit: Visit, source: Source, answer: answers.Answer | None) -> str:
    """A sentence, if the visitor's known value lies outside the bound of the automatic answer."""
    if not (source.value.strip() or source.python_series) or answer is None or answer.status == "unreliable":
        return ""
    try:
        digits = await visit.run(answers.contradiction, source, answer.text, answer.bound)
    except InputError:  # its field says why
        return ""
    if digits is None:
        return ""
    how = "contradicts the automatic answer"
    if digits >= _ROUNDED_DIGITS:
        how += f" after {int(digits)} digits"
    return f"The known value {how}. The errors and digits below are measured against the known value."
