"""The one component that the browser gets: the page's HTML, its figures, and the messages of its controls."""

import base64
import itertools
import json
from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
from bokeh.document import Document
from bokeh.models import Pane, Plot, Spacer
from bokeh.models.dom import Text
from panel.custom import Child, JSComponent
from panel.io.state import set_curdoc

from explorer import files, storage
from explorer.controls.form import Upload

_MAX_NAME = 200
# In a notebook or a layout. Our own page gives it the whole window instead.
_HEIGHT = 700


class Screen(JSComponent):
    """assets/screen.js keeps the page equal to the HTML, and puts each figure where `data-figure` names it.

    `received` gets each message's number, the name of its control, the value, and whether it is late: made
    before the page had started, or while it had no connection.
    """

    stage = Child()
    _esm = files.screen_script()

    def __init__(self, received: Callable[[int, str, object, bool], None]) -> None:
        # The HTML is a plain Bokeh model, as Panel drops a parameter's change while the page is loading.
        # In a Pane, each figure is laid out on its own.
        html, figures, saved = Text(content=""), Pane(), Text(content="")
        stage = pn.pane.Bokeh(Spacer(elements=[html, figures, saved]))
        super().__init__(
            stage=stage, stylesheets=[files.text("style.css")], height=_HEIGHT, sizing_mode="stretch_width", margin=0
        )
        self._html, self._figures, self._saved, self._received = html, figures, saved, received
        self._downloads = itertools.count()
        self._parts = bytearray()
        self.on_msg(lambda event: self._receive(event.data))

    def draw(self, html: str, figures: Iterable[Plot]) -> None:
        """A figure stays once it has been drawn, as one that has left the document reports no more clicks."""
        if new := [figure for figure in figures if figure not in self._figures.elements]:
            self._figures.elements = [*self._figures.elements, *new]
        self._html.content = str(html)

    def download(self, name: str, content: str) -> None:
        """Hand a file to the browser. Its number makes it a change, even if the same file was saved just before."""
        self._saved.content = json.dumps({"name": name, "content": content, "number": next(self._downloads)})

    def fill(self, document: Document) -> None:
        """Become all of a document, which assets/page.html will show."""
        with set_curdoc(document):
            self.server_doc(document, title="Levin Explorer", location=False)
        # That page has its style sheet already, and Panel would add one from its CDN.
        document.roots[0].stylesheets = []

    def _receive(self, message: Any) -> None:
        value = self._assembled(message) if "file" in message else message.get("value")
        self._received(int(message["number"]), str(message["name"]), value, bool(message.get("late")))

    def _assembled(self, message: dict[str, Any]) -> Upload | None:
        """An upload comes in parts, so that a slow network does not look like a lost one. None until the last."""
        name = str(message["file"])[:_MAX_NAME]
        if not message.get("offset"):
            self._parts.clear()
        if (
            "part" not in message
            or message["offset"] != len(self._parts)
            or len(self._parts) > storage.MAX_WORKSPACE_BYTES
        ):
            return Upload(name, None)
        self._parts += base64.b64decode(message["part"])
        if not message["last"]:
            return None
        content, self._parts = bytes(self._parts), bytearray()
        return Upload(name, content)
