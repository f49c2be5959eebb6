"""What the tabs share."""

from typing import Any, ClassVar

from explorer.views import style
from explorer.visit import Visit
from explorer.work.jobs import Description
from levin import InputError

SERIES_FIELDS = (
    *("source", "family", "parameters", "formula", "start", "kummer", "kummer_value"),
    *("data", "column", "kind", "data_digits", "z", "value"),
)
SETUP_FIELDS = (*SERIES_FIELDS, "terms", "arithmetic", "digits")
LANE = "tab"


class Tab:
    """A tab computes only while it is open, and again whenever the setup or one of its own `fields` changes."""

    title: ClassVar[str]
    fields: ClassVar[tuple[str, ...]]
    layout: Any

    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state
        self.message = style.html()

    def refresh(self) -> None:
        self.visit.start(LANE, self._refresh)

    async def _refresh(self) -> None:
        self.visit.doing(LANE, "Computing the terms")
        if description := await self.visit.described():
            try:
                await self.compute(description)
            except InputError as error:
                self.visit.show(lambda sentence=str(error): self.refuse(sentence))  # type: ignore[misc]

    async def compute(self, description: Description) -> None:
        raise NotImplementedError

    def refuse(self, sentence: str) -> None:
        """Say what the tab needs."""
        self.message.object = style.notes(sentence, kind="needs")

    def chosen(self) -> tuple[str, style.Look]:
        if not self.state.chosen:
            raise InputError("Add a method in the sidebar.")
        index = min(self.state.selected, len(self.state.methods) - 1)
        return self.state.chosen[0], style.looks(self.state.methods)[index]
