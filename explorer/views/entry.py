"""The selected entry of a table, in words. Every plot shows and sets the same one."""

from typing import Any

from explorer.markup import Content, notes, table, tag
from explorer.state import MAX_TERMS, State
from explorer.typesetting import prose
from explorer.views import style
from explorer.work.jobs import Cell

WEIGHTS = r"The entry is $\sum_j \gamma_j s_{n+j}$. Large weights $\gamma_j$ of both signs magnify round-off."
_MODULUS = (
    "The modulus is the largest coefficient of the characteristic polynomial, with the last one scaled to 1. "
    r"Convex means that it has a zero at 1, so that the entry is exact on $s_n = s + c\,\omega_n$."
)
_MOST_LISTED = 60


def select(state: State, picked: dict[str, Any]) -> None:
    """Select the entry of a point that was clicked."""
    labels = [look.label for look in style.looks(state.methods)]
    position = labels.index(picked["label"]) if picked["label"] in labels else state.chosen_position
    n, k = (min(int(picked[name]), MAX_TERMS) for name in "nk")
    state.param.update(selected=position, n=n, k=k, sum_selected=picked["label"] == style.PARTIAL_SUMS.label)


def in_words(cell: Cell) -> Content:
    if cell.refusal:
        return notes(cell.refusal, kind="known")
    facts = [
        f"The entry at n = {cell.n}, k = {cell.k} is {cell.value}, from {cell.terms_used} terms.",
        f"Its estimated error is {cell.estimate}.",
        f"Its stability index Γ is {cell.stability}." if cell.weights else "This method has no linear weights.",
    ]
    if cell.modulus:
        facts.append(f"The modulus is {cell.modulus}, and it is {'convex' if cell.is_convex else 'not convex'}.")
    return notes(" ".join(facts), kind="known"), notes(prose(_MODULUS) if cell.modulus else "")


def readout(look: style.Look, cell: Cell) -> Content:
    """One line, which opens to all the words and the weights."""
    title = f"n = {cell.n}, k = {cell.k}: {cell.short_value}"
    rows = [(str(j), f"{w:.6g}" if w.imag else f"{w.real:.6g}") for j, w in enumerate(cell.weights[:_MOST_LISTED])]
    weights = notes(prose(WEIGHTS)), table([(prose("$j$"), ""), (prose(r"$\gamma_j$"), "")], rows)
    more = notes("The Table tab has them all.") if len(cell.weights) > _MOST_LISTED else None
    details = tag("div.details", tag("h3", look.label), in_words(cell), weights if rows else None, more)
    ring = style.swatch(style.Look(title, look.colour, "ring"))
    return tag("details.popup.entry", tag("summary", ring, role="button", title="The selected entry"), details)
