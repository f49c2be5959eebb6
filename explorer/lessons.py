"""The lessons, which are TOML files in assets/lessons."""

import logging
import tomllib
from dataclasses import dataclass
from typing import Any

from explorer.files import ASSETS
from explorer.state import State

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    things_to_try: list[str]
    state: dict[str, Any]


def lessons() -> dict[str, Lesson]:
    """By file name, in that order. A broken file is logged and left out."""
    found = {}
    for path in sorted((ASSETS / "lessons").glob("*.toml")):
        try:
            content = tomllib.loads(path.read_text(encoding="utf-8"))
            state = dict(content["state"], lesson=path.stem)
            if "methods" in state:
                state["methods"] = [[text, colour] for colour, text in enumerate(state["methods"])]
            state["data"] = state.get("data", "").encode()
            State().restore(state)
            found[path.stem] = Lesson(content["title"], " ".join(content["text"].split()), content["try"], state)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            _log.warning("The lesson %s is left out: %r", path.name, error.__cause__ or error)
    return found
