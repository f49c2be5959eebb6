"""HTML from Python. Every plain string is escaped, so a user's text stays text."""

import html
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from markupsafe import Markup

__all__ = ["Content", "Markup", "joined", "notes", "table", "tag"]

Content: TypeAlias = str | Iterable["Content"] | None

_WITHOUT_END = ("input", "br")


def _text(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else html.escape(content)
    return "" if content is None else "".join(map(_text, content))


def joined(*parts: Content) -> Markup:
    return Markup(_text(parts))


def tag(selector: str, /, *children: Content, **attributes: object) -> Markup:
    """An element, named as in CSS. An attribute that is None or False is left out.

    >>> print(tag("p.note", "a < b", aria_label="Hint", hidden=False))
    <p class="note" aria-label="Hint">a &lt; b</p>
    """
    opening, closing = _ends(selector, **attributes)
    return Markup(opening + _text(children) + closing)


# The whole page is written after every change, and nearly all of it is as before.
@lru_cache(maxsize=2048, typed=True)
def _ends(selector: str, /, **attributes: object) -> tuple[str, str]:
    name, *classes = selector.split(".")
    words = [name, f'class="{" ".join(classes)}"'] if classes else [name]
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else html.escape(str(value))
            words.append(f'{key.rstrip("_").replace("_", "-")}="{text}"')
    return f"<{' '.join(words)}>", "" if name in _WITHOUT_END else f"</{name}>"


def notes(*sentences: Content, kind: str = "note") -> Markup:
    """A paragraph for each sentence that is not empty."""
    return joined(tag(f"p.{kind}", sentence) for sentence in sentences if sentence)


def table(header: Sequence[tuple[Content, str]], rows: Iterable[Sequence[Content]]) -> Markup:
    """`header` pairs each title with its explanation. A wide table scrolls on its own."""
    head = tag("thead", tag("tr", (tag("th", title, scope="col", title=words) for title, words in header)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div.scrolls", tag("table", head, body))
