"""The few things that only the browser can do."""

import base64
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from explorer import files


class Browser(JSComponent):
    """Keeps the address bar, the size of the type and the downloads."""

    query = param.String()
    large = param.Boolean()
    _esm = files.text("browser.js")

    def __init__(self, on_narrow: Callable[[], object]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_narrow = on_narrow

    def _handle_msg(self, message: Any) -> None:
        self._on_narrow()

    def download(self, name: str, content: str) -> None:
        self._send_msg({"name": name, "content": content})


class FilePicker(JSComponent):
    """A button that takes a file by click or by drop. A file past `limit` is not sent: its content is None."""

    label = param.String()
    help = param.String()
    limit = param.Integer()
    _esm = files.text("file-picker.js")
    _stylesheets = (files.text("style.css"),)

    def __init__(self, received: Callable[[str, bytes | None], object], **values: Any) -> None:
        super().__init__(**values)
        self._received = received

    def _handle_msg(self, message: Any) -> None:
        content = None if message.get("content") is None else base64.b64decode(message["content"])
        self._received(str(message["name"])[:200], None if content is None or len(content) > self.limit else content)


class MethodList(JSComponent):
    """The compared methods, each with a label and a colour, to be picked for editing or removed."""

    methods = param.List()
    selected = param.Integer()
    _esm = files.text("method-list.js")
    _stylesheets = (files.text("style.css"),)

    def __init__(self, edit: Callable[[int], object], remove: Callable[[int], object]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=(0, 0, 4, 0))
        self._actions = {"edit": edit, "remove": remove}

    def _handle_msg(self, message: Any) -> None:
        for action, index in message.items():
            self._actions[action](index)


class CopyButton(JSComponent):
    """Copies `text`. Panel's own `js_on_click` would keep every closed page in memory."""

    text = param.String()
    _esm = files.text("copy.js")
    _stylesheets = (files.text("style.css"),)
