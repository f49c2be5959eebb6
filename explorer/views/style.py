"""Colours, figures and escaped text, the same in every view."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from html import escape
from typing import Any, NamedTuple

import panel as pn
from bokeh.models import CustomAction, CustomJS, CustomJSTickFormatter, HoverTool, Title
from bokeh.plotting import figure

import levin
from explorer import files

# Okabe and Ito's palette for colour-blind readers. Its yellow is darkened, to show on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#9A8F00")
MARKERS = ("circle", "square", "triangle", "diamond", "hex", "star", "plus")
_SYMBOLS = dict(zip(MARKERS, "●■▲◆⬢★✚")) | {"x": "✕", "ring": "◯", "line": "━"}
# The renderers with this tag have a column "label", from which a saved plot gets its legend.
IN_LEGEND = ["legend"]
GREY = "#8A8F98"

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><text x="12" y="16" text-anchor="middle" '
    'font-family="sans-serif" font-size="11" font-weight="bold" fill="#8A8F98" textLength="24">{}</text></svg>'
)
_POWER_OF_TEN = """
const digits = String(tick).replace("-", "⁻").replace(/\\d/g, (d) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[d])
return tick === 0 ? "1" : Number.isInteger(tick) ? "10" + digits : ""
"""


class Look(NamedTuple):
    """How one method is drawn."""

    label: str
    colour: str
    marker: str


PARTIAL_SUMS = Look("Partial sums", GREY, "circle")


@lru_cache(maxsize=256)
def _label(method: str) -> str:
    return levin.parse_method(method).label


def looks(methods: Sequence[Sequence[Any]]) -> list[Look]:
    labels = [_label(text) for text, _ in methods]
    return [
        Look(label + f" ({i + 1})" * (labels.count(label) > 1), COLOURS[colour], MARKERS[colour])
        for i, (label, (_, colour)) in enumerate(zip(labels, methods))
    ]


def plot(name: str, title: str, x: str, y: str, *, height: int = 370, log: bool = False, **options: Any) -> figure:
    """A figure that saves itself as SVG or PNG. With `log`, its y values are exponents of ten."""
    made = figure(
        name=name,
        title=Title(text=title),
        x_axis_label=x,
        y_axis_label=y,
        height=height,
        sizing_mode="stretch_width",
        tools="box_zoom,reset",
        toolbar_location="above",
        **options,
    )
    made.toolbar.logo = made.toolbar.active_drag = None
    for kind in ("SVG", "PNG"):
        icon = "data:image/svg+xml;base64," + b64encode(_ICON.format(kind).encode()).decode()
        saver = CustomJS(args={"plot": made, "kind": kind}, code=_asset("save-plot.js"))
        made.add_tools(CustomAction(description=f"Save as {kind}", icon=icon, callback=saver))
    if log:
        made.yaxis.formatter = CustomJSTickFormatter(code=_POWER_OF_TEN)
        made.yaxis.ticker.min_interval = 1
    return made


def legend(entries: Iterable[Sequence[str]]) -> str:
    """Each label with its colour and marker. It stands below a plot, as Bokeh's own would lay the page out anew."""
    items = (
        f'<span><b style="color:{c}">{_SYMBOLS[m]}</b>{escape(label)}</span>' for label, c, m in dict.fromkeys(entries)
    )
    return f'<div class="legend">{"".join(items)}</div>'


def hover(made: figure, renderer: Any, *fields: tuple[str, str]) -> None:
    made.add_tools(HoverTool(renderers=[renderer], tooltips=list(fields), visible=False))


def columns(names: str, rows: Iterable[Sequence[Any]] = ()) -> dict[str, list[Any]]:
    """Rows as the data of a Bokeh source."""
    keys, listed = names.split(), list(rows)
    return {key: [row[i] for row in listed] for i, key in enumerate(keys)}


def framed(made: figure, caption: Any, width: int = 320, share: float = 1) -> pn.Column:
    """A figure above its explanation. It takes a line of its own where the page is narrow."""
    return flexible(captioned(made, caption), width=width, share=share)


def captioned(made: figure, caption: Any) -> pn.Column:
    for part in made.references():
        part.syncable = False  # the server has no use for the browser's sizes and ranges
    pane = pn.pane.Bokeh(made, sizing_mode="stretch_width", margin=0, styles={"font-size": "0.8rem"})
    return column(pane, note(caption) if isinstance(caption, str) else caption)


def flexible(*parts: Any, width: int, share: float = 1) -> pn.Column:
    basis = f"{width / 16:g}rem"
    return pn.Column(*parts, margin=0, styles={"flex": f"{share} 1 {basis}", "min-width": f"min({basis}, 100%)"})


def column(*parts: Any, **options: Any) -> pn.Column:
    return pn.Column(*parts, **{"sizing_mode": "stretch_width", "margin": 0, **options})


def when_visible(*parts: Any) -> pn.Column:
    """A hidden column. Its parts go to the browser when it is first shown, as each widget there takes time."""
    made = column(visible=False)
    made.param.watch(lambda _: made.objects or made.extend(parts), "visible")
    return made


def row(*parts: Any, **options: Any) -> pn.Row:
    return pn.Row(*parts, **{"sizing_mode": "stretch_width", "margin": 0, "styles": {"gap": "10px"}, **options})


def wrapping(*parts: Any, gap: str = "6px 14px", align: str = "flex-start") -> pn.Row:
    return row(*parts, styles={"flex-wrap": "wrap", "gap": gap, "align-items": align})


@cache
def _asset(name: str) -> str:
    return files.text(name)


def html(content: str = "", **options: Any) -> pn.pane.HTML:
    """A pane for markup. All text that goes into it must pass through `escape` or `tag`."""
    options = {"sizing_mode": "stretch_width", "margin": 0, **options}
    return pn.pane.HTML(content, stylesheets=[_asset("style.css")], disable_math=True, **options)


def tag(name: str, text: object, kind: str = "") -> str:
    return f"<{name}{f' class={kind!r}' if kind else ''}>{escape(str(text))}</{name}>"


def note(text: str) -> pn.pane.HTML:
    return html(tag("p", text, "note"))


def notes(*sentences: str, kind: str = "note") -> str:
    return "".join(tag("p", sentence, kind) for sentence in sentences if sentence)


def swatch(look: Look) -> str:
    return f'<span class="swatch" style="background:{look.colour}"></span>{escape(look.label)}'


def table(header: Sequence[tuple[str, str]], rows: Iterable[Sequence[str]]) -> str:
    """`header` pairs each title with its explanation. The cells are markup."""
    titles = "".join(f'<th scope="col" title="{escape(words)}">{escape(title)}</th>' for title, words in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="scrolls"><table><thead><tr>{titles}</tr></thead><tbody>{body}</tbody></table></div>'
