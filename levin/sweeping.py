"""One parameter varied over a range, to choose a method and an order before production."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from levin.arithmetic import Precision, arithmetic_for
from levin.comparison import Trace, as_methods, known_sum, trace
from levin.display import html_table, printable, text_table
from levin.errors import MAX_TERMS, InputError, excerpt, whole_number
from levin.methods.base import Method
from levin.series import Series, as_series, definition_of
from levin.table import tabulate

_OF_METHOD = "method."


class Choice(NamedTuple):
    """A method at one fixed entry, and the fewest digits that it gives over the range."""

    method: Method
    n: int
    k: int
    terms_used: int
    worst_digits: float


@dataclass(frozen=True, repr=False)
class Sweep:
    """`digits` and `terms_needed` are indexed [method, value], and are NaN where nothing was reached.

    `choices` holds each method's entry with the best worst case, the best of them first. Values at which the series
    itself is refused are left out of the worst case, and `notes` names them.
    """

    parameter: str
    values: tuple[Any, ...]
    methods: tuple[Method, ...]
    digits: NDArray[np.float64]
    terms_needed: NDArray[np.float64]
    choices: tuple[Choice, ...]
    estimated: bool
    notes: tuple[str, ...]

    @property
    def best(self) -> Choice | None:
        """The method and order with the best worst case."""
        return self.choices[0] if self.choices else None

    def _cells(self) -> tuple[tuple[str, ...], list[tuple[Any, ...]]]:
        rows = [(c.method.label, c.n, c.k, c.terms_used, f"{c.worst_digits:.1f}") for c in self.choices]
        digits = "digits at worst (estimated)" if self.estimated else "digits at worst"
        return ("method", "n", "k", "terms", digits), rows

    def __repr__(self) -> str:
        return "\n".join([text_table(*self._cells()), *map(printable, self.notes)])

    def _repr_html_(self) -> str:
        return html_table(f"Sweep of {self.parameter}", *self._cells(), self.notes)


def sweep(
    series: Series | Any,
    methods: Iterable[Method | str],
    parameter: str,
    values: Iterable[Any],
    *,
    terms: int,
    precision: Precision = 50,
    target: float = 10,
    executor: Executor | None = None,
) -> Sweep:
    """Run the methods at each value of a parameter of the series, or of a setting of the methods.

    If both have the name, "method.alpha" means the setting. `target` is the digits for `terms_needed`. Any
    `concurrent.futures` executor spreads the values over its workers.

    >>> from levin import catalog
    >>> study = sweep(catalog.log1p(), ["Levin('t')", "Epsilon()"], "z", [0.5, 1, 2], terms=12, precision="float64")
    >>> study.best.method.label, study.best.k
    ('Levin t', 11)
    """
    series, listed, points = as_series(series), as_methods(methods), tuple(values)
    # These would otherwise be refused at each value, in a note.
    arithmetic_for(precision)
    whole_number(terms, "terms", 1, MAX_TERMS)
    names = [*series.parameters, *dict.fromkeys(s.name for method in listed for s in method.settings)]
    if parameter not in series.parameters and parameter.removeprefix(_OF_METHOD) not in names[len(series.parameters) :]:
        raise InputError(f"There is no parameter {excerpt(parameter)!r}. There are: {', '.join(names) or 'none'}.")
    if not points or not listed:
        raise InputError("A sweep needs at least one method and one value.")
    jobs = [(series, listed, parameter, value, terms, precision) for value in points]
    if executor is None:
        results = [_at_value(*job) for job in jobs]
    else:
        results = [future.result() for future in [executor.submit(_at_value, *job) for job in jobs]]

    digits, needed = np.full((2, len(listed), len(points)), np.nan)
    notes: dict[str, Any] = {}
    for j, (value, result) in enumerate(zip(points, results)):
        for i, found in enumerate([result] if isinstance(result, str) else result):
            if isinstance(found, str):
                notes.setdefault(found, value)
            elif found.best is not None:
                digits[i, j], needed[i, j] = found.digits[found.best], found.terms_for(target) or np.nan
    valid = [result for result in results if not isinstance(result, str)]
    choices = [choice for i, method in enumerate(listed) if (choice := _best_entry(method, [r[i] for r in valid]))]
    return Sweep(
        *(parameter, points, tuple(listed), digits, needed),
        tuple(sorted(choices, key=lambda choice: (-round(choice.worst_digits, 1), choice.terms_used))),
        any(isinstance(found, Trace) and found.estimated and found.n.size for result in valid for found in result),
        tuple(f"At {parameter} = {value}: {note}" for note, value in notes.items()),
    )


def _at_value(
    series: Series, methods: list[Method], parameter: str, value: Any, terms: int, precision: Precision
) -> list[Trace | str] | str:
    """A trace for each method. A refusal is returned as its sentence."""
    setting = None if parameter in series.parameters else parameter.removeprefix(_OF_METHOD)
    try:
        series = series if setting else series.with_parameters(**{parameter: value})
        reference = known_sum(definition_of(series), precision)
    except InputError as error:
        return str(error)
    traces: list[Trace | str] = []
    for method in methods:
        try:
            if setting and any(item.name == setting for item in method.settings):
                method = method.with_settings(
                    **{setting: int(value) if isinstance(value, float) and value.is_integer() else value}
                )
            traces.append(trace(tabulate(series, method, terms=terms, precision=precision).path(), reference))
        except InputError as error:
            traces.append(str(error))
    return traces


def _best_entry(method: Method, traces: list[Trace | str]) -> Choice | None:
    found: dict[tuple[int, int], list[tuple[float, int]]] = {}
    for item in traces:
        if isinstance(item, Trace):
            for n, k, used, digits in zip(item.n, item.k, item.terms_used, np.nan_to_num(item.digits)):
                found.setdefault((int(n), int(k)), []).append((float(digits), int(used)))
    choices = [
        Choice(method, n, k, max(used for _, used in seen), min(seen)[0] if len(seen) == len(traces) else 0.0)
        for (n, k), seen in found.items()
    ]
    return max(choices, key=lambda choice: (round(choice.worst_digits, 1), -choice.terms_used), default=None)
