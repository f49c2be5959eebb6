"""The lessons, which are TOML files in assets/lessons."""

import logging
import tomllib
from dataclasses import dataclass, field
from typing import Any

from explorer.files import ASSETS
from explorer.state import State

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Step:
    """Something to try. `actions` pair the name of a control with what is entered there.

    `claims` are what the text says that the page then shows. The page makes no use of these two; the tests do.
    """

    text: str
    actions: list[list[Any]] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    steps: list[Step]
    state: dict[str, Any]
    claims: list[dict[str, Any]]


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
            steps = [Step(step) if isinstance(step, str) else Step(**step) for step in content["try"]]
            text = " ".join(content["text"].split())
            found[path.stem] = Lesson(content["title"], text, steps, state, content.get("claims", []))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            _log.warning("The lesson %s is left out: %r", path.name, error.__cause__ or error)
    return found
