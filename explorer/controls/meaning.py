"""What the visitor's own numbers mean, and what is known of them."""

from explorer.controls.data import read_otherwise
from explorer.controls.fields import Fields
from explorer.markup import Content, notes, tag
from explorer.work.letters import outline_of

_Z_INTERVAL = (-3.0, 3.0)
_LISTED = {"Terms": "terms", "Partial sums": "partial_sums", "Coefficients": "coefficients"}
_OFFER_X = "Is the first column a step size or a system size? Then read the others at x → 0 or at x → ∞."


class MeaningControls:
    def __init__(self, fields: Fields) -> None:
        self.fields, self.visit, self.state, self.form = fields, fields.visit, fields.state, fields.form

    def html(self) -> Content:
        state, parts = self.state, [self._kinds()]
        if state.kind == "coefficients":
            help = "Each coefficient is multiplied by z to the power n."
            parts.append(self.fields.parameter("z", "z", help, state.z, _Z_INTERVAL))
        help = "The sum, if you know it: a number, or a formula such as pi/4 or -ln(1-x)."
        known = [self.fields.text("value", "Known value", help)]
        if state.source == "data":
            help = "Overrides the accuracy read from the data: a number, or “exact”."
            known.append(self.fields.text("data_digits", "Good digits", help, "medium", "as written"))
        return parts, tag("div.row.reading", known)

    def _read_as(self, kind: str) -> None:
        if self.state.source == "data":
            read_otherwise(self.visit, "kind", kind)
        elif kind != (self.state.kind or "terms"):
            self.fields.restate(kind=kind)

    def _kinds(self) -> Content:
        state, read, problem = self.state, self.visit.read, self.visit.problem
        outline = outline_of(state.formula)
        if state.source == "data":
            kind = state.kind or (read.kind if read else "")
            rows = [_LISTED, {"Ratios": "ratios", "At x → 0": "towards_zero", "At x → ∞": "towards_infinity"}]
        elif state.kind or ((outline and outline.operator) or state.problem) == "sum":
            kind, rows = state.kind or "terms", [{"Terms": "terms", "Coefficients": "coefficients", "Ratios": "ratios"}]
        else:
            return None
        choices = [
            self.form.segments(name, label, row, kind, self._read_as)
            for name, label, row in zip(("kind", "other kind"), ("Read as", "Or read as"), rows)
        ]
        offer = notes(_OFFER_X, kind="offer") if problem and problem.has_x else None
        return tag("div.field", offer, tag("div.caption", tag("span", "Read as")), choices, data_key="kind")
