"""The jobs. Each calls the library and returns plain values that are ready to draw."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

import levin
from explorer.typesetting import mathml
from explorer.work.requests import Setup, Source, beside

MAX_TABLE_TERMS = 120
MAX_MAP_TERMS = 80
MAX_ZEROS_ORDER = 100
_SHOWN_DIGITS = 20
_MAX_TRIED_TERMS = 120


@dataclass(frozen=True)
class Description:
    mathml: str
    value: str | None
    preview: str
    column: str
    columns: tuple[str, ...]
    kind: str
    variable: str | None
    is_power_series: bool
    parameters: dict[str, str]


def describe(setup: Setup) -> Description:
    source = setup.source
    series, given = source.series(), source.as_given()
    with beside(source.source):
        series.terms(setup.terms_of(series), precision=setup.precision)
    with beside("value" if source.value else source.source):
        value = series.value(_SHOWN_DIGITS + 2)
    origin, preview = given.origin, ""
    if origin and given.length:
        first, last = (levin.number_text(given.term(i, precision=14), 12) for i in (0, given.length - 1))
        accuracy = "exact" if given.digits is None else f"good to {given.digits} digits"
        step = f" in steps of {given.step}" * (given.step != 1)
        summed = " (differences of the partial sums)" * (origin.kind == "partial_sums")
        preview = (
            f"{given.length:,} terms{summed} from n = {given.start}{step}, {accuracy}, in “{origin.column}”. "
            f"First {first}, last {last}."
        )
    column, columns, kind = origin or ("", (), "")
    return Description(
        mathml(series.latex, displayed=True),
        None if value is None else levin.number_text(value, _SHOWN_DIGITS),
        preview,
        column,
        columns,
        kind,
        series.variable,
        series.coefficients is not None,
        {name: str(parameter) for name, parameter in series.parameters.items()},
    )


def ratios(source: Source) -> tuple[complex, ...]:
    return levin.diagnose(source.series()).ratios


@dataclass(frozen=True)
class Answer:
    """`reference` is the value in full if the answer can stand in for the sum, and `log_bound` its relative bound."""

    text: str
    bound: str
    status: str
    message: str
    reference: str | None
    log_bound: float


def answer(source: Source, digits: int) -> Answer:
    result = levin.accelerate(source.series(), digits=digits, max_seconds=8)
    usable = result.digits > 0
    reference = levin.number_text(result.value, result.precision) if usable else None
    log_bound = float(np.log10(max(float(result.error / abs(result.value)), 1e-300))) if usable else 0.0
    return Answer(result.text, result.text_error, result.status, result.message, reference, log_bound)


@lru_cache(maxsize=4)
def _judged(setup: Setup, reference: str | None) -> levin.Series:
    series = setup.source.series()
    return series if reference is None else series.with_value(reference)


def _table(setup: Setup, method: str, reference: str | None, most: int | None = None) -> levin.Table:
    series = _judged(setup, reference)
    terms = min(setup.terms_of(series), most or setup.terms)
    return levin.tabulate(series, method, terms=terms, precision=setup.precision)


@dataclass(frozen=True)
class Curve:
    trace: levin.Trace
    values: list[str]
    notes: tuple[str, ...]
    theory: levin.ColumnTheory | None


def _curve(setup: Setup, trace: levin.Trace, values: list[Any], notes: Iterable[str], theory: Any = None) -> Curve:
    notes = list(notes)
    if trace.k.any() and np.isnan(trace.log_stability).all():
        notes.append("It has no linear weights, so it has no Γ.")
    if not values and not notes:
        notes.append("The terms do not reach this path.")
    return Curve(
        trace, [levin.number_text(value, min(_SHOWN_DIGITS, setup.digits)) for value in values], tuple(notes), theory
    )


def line_of_table(setup: Setup, method: str, reference: str | None, n: int | None, k: int | None) -> Curve:
    """The row n or the column k."""
    table = _table(setup, method, reference)
    entries = table.path(n=n, k=k)
    theory = levin.column_theory(table, k) if k is not None and entries else None
    return _curve(setup, levin.trace(entries), [entry.value for entry in entries], table.notes, theory)


def standing(setup: Setup, method: str, reference: str | None, target: int) -> tuple[levin.Standing, Curve]:
    """A method's standing with its value as text, and its recommended path."""
    series = _judged(setup, reference)
    found = levin.compare(series, [method], terms=setup.terms_of(series), precision=setup.precision, target=target)[0]
    value = levin.number_text(found.value, min(_SHOWN_DIGITS, setup.digits, int(found.digits) + 2))
    return replace(found, value=value, values=[]), _curve(setup, found.trace, found.values, found.notes)


@dataclass(frozen=True)
class Zeros:
    """The zeros at the order `k`, with their multiplicities. `note` says why there are none."""

    k: int
    zeros: dict[complex, int]
    limiting: dict[complex, int]
    note: str


def zeros(setup: Setup, method: str, n: int, k: int) -> Zeros:
    table = setup.table(method)
    k = next((order for order in range(min(k, MAX_ZEROS_ORDER), -1, -1) if (n, order) in table), 0)
    try:
        found = table[n, k].zeros()
    except levin.InputError as error:
        return Zeros(k, {}, {}, str(error))
    return Zeros(k, _counted(found), _counted(levin.limiting_zeros(table, k) or ()), "")


def _counted(values: Any) -> dict[complex, int]:
    points = [complex(value) for value in values]
    return {point: points.count(point) for point in points if np.isfinite(point)}


@dataclass(frozen=True)
class Grid:
    cells: levin.Trace
    path: levin.Trace
    notes: tuple[str, ...]


def grid(setup: Setup, method: str, reference: str | None) -> Grid:
    table = _table(setup, method, reference, MAX_TABLE_TERMS)
    cells, path = levin.trace(list(table)), levin.trace(table.path())
    cut = [f"The map shows the first {MAX_TABLE_TERMS} terms."] * (setup.terms > MAX_TABLE_TERMS)
    return Grid(cells, path, (*table.notes, *cut))


def cell(setup: Setup, method: str, n: int, k: int) -> tuple[str, list[complex]]:
    """An entry in words, and its weights."""
    entry, text = setup.table(method)[n, k], levin.number_text
    words = (
        f"T at n = {n}, k = {k} is {text(entry.value, min(40, setup.digits))}, from {entry.terms_used} terms. "
        f"Its estimated error is {text(entry.error_estimate, 2)}."
    )
    if entry.weights is None:
        return f"{words} This method has no linear weights.", []
    words += f" Γ = {text(entry.stability, 3)}."
    with suppress(levin.InputError):  # it has no polynomial
        words += f" The modulus is {text(entry.modulus(), 3)}, and it is {'' if entry.is_convex() else 'not '}convex."
    return words, [complex(weight) for weight in entry.weights]


@dataclass(frozen=True)
class Plane:
    partial_sums: Any
    transformed: Any
    poles: list[complex]
    words: str


def plane(source: Source, method: str, terms: int, radius: float) -> Plane:
    found = levin.plane_map(source.series(), method, terms=min(terms, MAX_MAP_TERMS), radius=radius)
    fraction = found.approximant
    predicted = ", ".join(levin.number_text(c, 8) for c in fraction.predicted(2))
    words = (
        f"The approximant uses {fraction.terms_used} coefficients and has the degrees {len(fraction.numerator) - 1}/"
        f"{len(fraction.denominator) - 1}. It predicts the next ones: {predicted}. The maps are free of round-off."
    )
    if found.estimated:
        words += " No quick closed form is known, so the digits are estimated from the approximant before."
    sums, transformed = (values.astype(np.float32) for values in (found.partial_sums, found.transformed))
    return Plane(sums, transformed, list(_counted(fraction.poles())), words)


def line(setup: Setup, method: str, low: float, high: float, count: int) -> levin.LineMap:
    points = np.linspace(low, high, count)
    return levin.line_map(setup.source.series(), method, points, terms=setup.terms, precision=setup.precision)


def sweep(
    setup: Setup, methods: tuple[str, ...], parameter: str, values: tuple[float, ...], target: int
) -> levin.Sweep:
    series = setup.source.series()
    terms = setup.terms_of(series)
    return levin.sweep(series, methods, parameter, values, terms=terms, precision=setup.precision, target=target)


def best_methods(setup: Setup, reference: str | None) -> list[str]:
    """The three methods of the menu that do best here."""
    series = setup.source.series()
    known = series if series.value(5) is not None else _judged(setup, reference)
    terms = min(setup.terms_of(series), _MAX_TRIED_TERMS)
    return [repr(method) for method in levin.suggest(known, terms=terms, precision=setup.precision)]


def full_numbers(setup: Setup, method: str) -> list[tuple[int, int, int, list[str]]]:
    """The recommended path at full precision: terms, n, k, then the value's two parts, its estimate and Γ."""
    return [
        (
            *(entry.terms_used, entry.n, entry.k),
            [
                levin.number_text(number, setup.digits + 2 * isinstance(setup.precision, int))
                for number in (entry.value.real, entry.value.imag, entry.error_estimate, entry.stability)
            ],
        )
        for entry in setup.table(method).path()
    ]


def figures(source: Source, method: str, terms: int, wanted: tuple[tuple[int, int, str], ...]) -> list[str]:
    """Single figures at 80 digits, each given by n, k and the quantity."""
    table = Setup(source, terms, 80).table(method)
    trace = levin.trace(entries := [table[n, k] for n, k, _ in wanted])
    return [
        {
            "digits": f"{trace.digits[i]:.2f}",
            "relative error": f"{10 ** trace.log_error[i]:.2e}",
            "stability": f"{10 ** trace.log_stability[i]:.2e}",
            "value": levin.number_text(entries[i].value, 10),
        }[quantity]
        for i, (_, _, quantity) in enumerate(wanted)
    ]
