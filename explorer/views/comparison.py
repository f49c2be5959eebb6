"""The one computation behind the overview, the report, the script and the CSV."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

import levin
from explorer.state import State, parsed
from explorer.views import style
from explorer.views.base import LANE
from explorer.views.style import Look
from explorer.visit import Visit
from explorer.work import answers, jobs, zeros
from explorer.work.requests import Reference, Setup
from explorer.work.runner import Call
from explorer.work.zeros import Zeros

PARTIAL_SUMS = "PartialSums()"
# The ranking shows one decimal.
SAME_DIGITS = 0.05
_OFF_THE_PATH = (
    "Its figures in the ranking are not on its curve, as the stopping rule has kept the plain sum or left out "
    "zero terms."
)


@dataclass
class Comparison:
    """`reference` is what stands in for a sum that is not known. `reasons` say why a method does not apply."""

    setup: Setup
    description: jobs.Description | None = None
    answer: answers.Answer | None = None
    reference: Reference | None = None
    methods: dict[Look, str] = field(default_factory=dict)  # those that have a curve, the partial sums first
    curves: list[tuple[Look, jobs.Curve]] = field(default_factory=list)
    zeros: list[tuple[Look, Zeros]] = field(default_factory=list)
    standings: list[tuple[Look, levin.Standing]] = field(default_factory=list)
    selected: tuple[Look, jobs.Cell] | None = None
    reasons: dict[Look, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def terms(self) -> int:
        """Those that are asked for, as far as a list has them."""
        return min(self.setup.terms, (self.description and self.description.length) or self.setup.terms)

    @contextmanager
    def remarking(self, look: Look) -> Iterator[None]:
        """One method's refusal stands beside its name, and the others go on."""
        try:
            yield
        except levin.InputError as error:
            self.reasons.setdefault(look, str(error))


def standing_calls(state: State, reference: Reference | None) -> list[Call]:
    methods = [PARTIAL_SUMS, *(method for method, _ in state.methods)]
    return [(jobs.standing, state.setup, method, reference, state.target) for method in methods]


def path_of(state: State) -> tuple[int | None, int | None]:
    """The fixed n and the fixed k of the chosen path."""
    return state.n if state.path == "row" else None, state.k if state.path == "column" else None


def path_call(state: State, setup: Setup, method: str, reference: Reference | None) -> Call:
    """The job for a method's curve along the chosen path."""
    return jobs.line_of_table, setup, method, reference, *path_of(state)


def why_not(standing: levin.Standing) -> str:
    """Why a method has transformed nothing, if that is so."""
    trace = standing.trace
    has_values = ((trace.k > 0) & ~(np.isnan(trace.log_error) & np.isnan(trace.log_estimate))).any()
    return "" if has_values else " ".join(standing.notes)


async def comparison(visit: Visit, description: jobs.Description, answer: answers.Answer | None) -> Comparison:
    state, reference = visit.state, description.reference(answer)
    found = Comparison(state.setup, description, answer, reference, {style.PARTIAL_SUMS: PARTIAL_SUMS})
    await visit.runner.prepare(standing_calls(state, reference))
    _, sums = await visit.run(jobs.standing, found.setup, PARTIAL_SUMS, reference, state.target)
    found.curves.append((style.PARTIAL_SUMS, sums))
    await _add_methods(found, visit)
    return found


async def _add_methods(found: Comparison, visit: Visit) -> None:
    """One at a time, so that a visitor's heavy work takes one worker."""
    state, setup, reference = visit.state, found.setup, found.reference
    zeros_calls: dict[Look, Call] = {}
    cell_calls: dict[Look, Call] = {}
    for i, (look, (method, _)) in enumerate(zip(style.looks(state.methods), state.methods)):
        visit.doing(LANE, f"Computing {look.label} ({i + 1} of {len(state.methods)})")
        with found.remarking(look):
            standing, curve = await visit.run(jobs.standing, setup, method, reference, state.target)
            needed = None if parsed(method).fits_all_terms else zeros.terms_needed(curve.trace, state.n, state.k)
            fewer = replace(setup, terms=needed or setup.terms)
            if state.path != "recommended":
                curve = await visit.run(*path_call(state, setup, method, reference))
            found.methods[look] = method
            found.standings.append((look, standing))
            found.curves.append((look, curve))
            if reason := why_not(standing):
                found.reasons[look] = reason
                continue
            found.remarks += [f"{look.label}: {note}" for note in curve.notes]
            if standing.stop and standing.stop.digits > standing.digits + SAME_DIGITS:
                found.remarks.append(f"{look.label}: {_OFF_THE_PATH}")
            zeros_calls[look] = (zeros.zeros, fewer, method, state.n, state.k)
            if i == state.chosen_position:
                cell_calls = {look: (jobs.cell, fewer, method, reference, state.n, state.k)}
    if state.sum_selected and not state.k:
        cell_calls = {style.PARTIAL_SUMS: (jobs.cell, setup, PARTIAL_SUMS, reference, state.n, 0)}
    visit.doing(LANE, "Finding the zeros")
    await visit.runner.prepare([*zeros_calls.values(), *cell_calls.values()])
    for look, call in zeros_calls.items():
        with found.remarking(look):
            found.zeros.append((look, await visit.run(*call)))
    for look, call in cell_calls.items():
        with found.remarking(look):
            found.selected = look, await visit.run(*call)
