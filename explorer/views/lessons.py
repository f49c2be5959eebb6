"""The lessons, and the paper's tables recomputed."""

import json
from functools import cache
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer import files
from explorer.controls import widgets
from explorer.lessons import Lesson, lessons
from explorer.views import style
from explorer.views.base import LANE, Tab
from explorer.visit import Visit
from explorer.work import jobs
from explorer.work.requests import Source

_lessons = cache(lessons)


@cache
def _tables() -> dict[str, Any]:
    return {table["title"]: table for table in json.loads(files.text("paper-tables.json"))["tables"]}


class LessonBanner:
    """The open lesson's text, above whichever tab it uses."""

    def __init__(self, visit: Visit) -> None:
        self.state, self.text = visit.state, style.html()
        close = pmui.Button(
            label="Close lesson",
            variant="text",
            size="small",
            margin=0,
            on_click=lambda _: setattr(self.state, "lesson", ""),
        )
        self.layout = style.row(self.text, close, margin=(0, 0, 6, 0))
        visit.watch(["lesson"], self._draw)
        self._draw()

    def _draw(self) -> None:
        lesson = _lessons().get(self.state.lesson)
        self.layout.visible = lesson is not None
        if lesson:
            tries = "".join(style.tag("li", thing) for thing in lesson.things_to_try)
            words = style.tag("h3", lesson.title) + style.tag("p", lesson.text)
            self.text.object = f'<div class="lesson">{words}<ol>{tries}</ol></div>'


class LessonsTab(Tab):
    title = "Lessons"
    fields = ("paper_table",)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.figures = style.html()
        options = {title: title if i else "" for i, title in enumerate(_tables())}
        self.layout = style.column(
            style.wrapping(*(self._card(i, lesson) for i, lesson in enumerate(_lessons().values(), 1))),
            style.html(style.tag("h3", "The tables of Homeier's review, recomputed")),
            widgets.select(
                self.state, "paper_table", "Table", "One of the review's five numerical tables.", options, width=330
            ),
            self.message,
            self.figures,
        )

    def _card(self, number: int, lesson: Lesson) -> pn.Column:
        def begin(_: object) -> None:
            kept = {name: getattr(self.state, name) for name in ("dark", "projector", "data", "file_name")}
            self.state.restore({**kept, **{name: value for name, value in lesson.state.items() if value != b""}})

        button = pmui.Button(
            label=f"{number}. {lesson.title}",
            variant="outlined",
            on_click=begin,
            sizing_mode="stretch_width",
            margin=(4, 0),
        )
        return style.flexible(button, style.note(lesson.text.partition(". ")[0] + "."), width=240)

    async def compute(self, description: jobs.Description) -> None:
        table = _tables().get(self.state.paper_table) or next(iter(_tables().values()))
        source = Source("catalog", table["family"], tuple(table["parameters"].items()))
        cells: dict[int, dict[str, str]] = {}
        for column in table["columns"]:
            self.visit.doing(LANE, f"Recomputing column {column['name']}")
            wanted = tuple((n, k, column["quantity"]) for _, n, k, _ in column["figures"])
            computed = await self.visit.run(jobs.figures, source, column["method"], table["terms"], wanted)
            for (row, _, _, printed), ours in zip(column["figures"], computed):
                kind = "differs" if row in column.get("round_off", ()) else ""
                cells.setdefault(row, {})[column["name"]] = style.tag("span", ours, kind) + style.tag(
                    "span", printed, "printed"
                )
        names = [column["name"] for column in table["columns"]]
        header = [
            ("n", "The row of the printed table"),
            *((c["name"], f"{c['quantity']} of {c['method']}") for c in table["columns"]),
        ]
        rows = [(str(row), *(cells[row].get(name, "") for name in names)) for row in sorted(cells)]
        key = "; ".join(f"{c['name']}: {c['quantity']} of {c['method']}" for c in table["columns"])
        content = (
            style.notes(
                table["about"], "Each cell has the figure computed now at 80 digits, and the printed one in grey."
            )
            + style.table(header, rows)
            + f'<p class="note">{escape(table.get("key", key))}</p>'
        )
        self.visit.show(lambda: setattr(self.figures, "object", content))
