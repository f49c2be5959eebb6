"""How a method looks, the same in every view."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from explorer.markup import Markup, joined, tag
from explorer.state import parsed

# Okabe and Ito's palette for colour-blind readers. Its yellow is darkened, to show on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#9A8F00")
MARKERS = ("circle", "square", "triangle", "diamond", "hex", "star", "plus")
_SYMBOLS = dict(zip(MARKERS, "●■▲◆⬢★✚")) | {"x": "✕", "ring": "◯", "line": "━"}
GREY, RED = "#8A8F98", "#E5484D"


class Look(NamedTuple):
    """How one method is drawn."""

    label: str
    colour: str
    marker: str


PARTIAL_SUMS = Look("Partial sums", GREY, "circle")


def looks(methods: Sequence[Sequence[Any]]) -> list[Look]:
    labels = [parsed(text).label for text, _ in methods]
    return [
        Look(f"{label} ({i})" if labels.count(label) > 1 else label, COLOURS[colour], MARKERS[colour])
        for i, (label, (_, colour)) in enumerate(zip(labels, methods), 1)
    ]


def swatch(look: Look) -> Markup:
    return joined(
        tag("span.swatch", _SYMBOLS[look.marker], style=f"color:{look.colour}", aria_hidden="true"), look.label
    )


def reasons(why_not: Mapping[Look, str]) -> Markup:
    """The methods that do not apply, each with its reason."""
    return joined(
        tag(
            "p.remark",
            swatch(look),
            reason.removeprefix(look.label) if reason.startswith(look.label) else f": {reason}",
        )
        for look, reason in why_not.items()
    )


def legend(entries: Iterable[Look]) -> Markup:
    """It stands below the plots, as Bokeh's own would lay them out anew with every change."""
    return tag("div.legend", (tag("span", swatch(look)) for look in dict.fromkeys(entries)))
