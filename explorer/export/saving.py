"""The files of the Save menu."""

from typing import TypeAlias

from explorer import storage
from explorer.export.latex import to_latex
from explorer.export.numbers import to_csv
from explorer.export.report import to_report
from explorer.export.script import to_script
from explorer.views.answer import contradiction
from explorer.views.comparison import Comparison, comparison, path_of
from explorer.views.estimates import Limits, limits
from explorer.views.function import growth_call, shows_growth
from explorer.visit import Visit
from explorer.work import answers, estimates, jobs
from levin import InputError

File: TypeAlias = tuple[str, str]  # its name and its content


class Exports:
    """They are of the state at this moment, however it changes while they are computed."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit.snapshot()
        self.state = self.visit.state

    async def _answered(self) -> tuple[jobs.Description, answers.Answer]:
        """A file holds what the page shows once the automatic answer has arrived."""
        setup = self.state.setup
        description = await self.visit.run(jobs.describe, setup)
        return description, self.visit.answer or await self.visit.run(answers.answer, *setup.answer_request)

    async def _comparison(self) -> Comparison:
        return await comparison(self.visit, *await self._answered())

    async def numbers(self) -> File:
        found, (n, k) = await self._comparison(), path_of(self.state)
        paths = [
            (look.label, method, await self.visit.run(jobs.full_numbers, found.setup, method, found.reference, n, k))
            for look, method in found.methods.items()
        ]
        return "levin.csv", to_csv(paths, found.answer)

    async def _limits(self) -> Limits:
        return await limits(self.visit, *await self._answered())

    async def table(self) -> File:
        return "levin-table.tex", to_latex((await self._limits()).tables)

    async def method(self) -> File:
        found = await self.visit.run(estimates.estimated, self.state.setup.source.without_value)
        if not found.method_sentence:
            raise InputError("There is no value, so there is no method to state.")
        return "levin-method.txt", f"{found.method_sentence}\n"

    async def report(self) -> File:
        found = await self._comparison()
        doubt = await contradiction(self.visit, found.setup.source, found.answer)
        description, growth = found.description, None
        if description and shows_growth(self.state, description):
            growth = await self.visit.run(*growth_call(self.state, description))
        return "levin-report.html", to_report(self.state, found, await self._limits(), growth, doubt)

    async def script(self) -> File:
        return "comparison.py", to_script(self.state, await self._comparison())

    async def workspace(self) -> File:
        if self.state.source == "python":
            raise InputError("A series that was made in Python cannot go into a workspace file.")
        return "levin-workspace.json", storage.to_workspace(self.state.as_dict())
