"""A method with its stopping rule, as one function in C, Fortran or Python."""

import math
import re
from typing import Any

import numpy as np

from levin.arithmetic import Array, Hardware
from levin.batch import accelerate_many
from levin.batch.paths import layout
from levin.errors import InputError, excerpt, whole_number
from levin.export import programs
from levin.export.c import C
from levin.export.fortran import Fortran
from levin.export.programs import Program
from levin.export.python import Python
from levin.export.tracing import steps_of, weight_of
from levin.export.writer import Writer
from levin.methods.base import Method, WithRemainder, as_method, recipe_of
from levin.methods.classical import Aitken, Epsilon
from levin.methods.devices import Device
from levin.methods.linear import PartialSums
from levin.methods.oscillating import OscillatingMethod
from levin.methods.remainders import FROM_TERMS, terms_ahead
from levin.schemes.blind import BLIND, ReadsTerms
from levin.schemes.rows import Rows
from levin.series import Series, as_series
from levin.stopping import LEAST_VALUES, RULE
from levin.table import tabulate
from levin.zero_terms import LEAST_ZEROS_AT_END, LOST, leaves_out_zeros

_WRITERS: dict[str, type[Writer]] = {"c": C, "fortran": Fortran, "python": Python}
# The work arrays lie on the stack.
_MOST_TERMS = 1_000
# A table grows with the square of this, and in float64 no higher order helps.
_MOST_TABLED = 40
# Fortran allows no longer name.
_LONGEST_NAME = 63
# The test passes within so many times the error that the library finds.
_TEST_MARGIN = 10
_REVIEW = "H. H. H. Homeier, Scalar Levin-type sequence transformations, J. Comput. Appl. Math. 122 (2000)"


def source_code(method: Method | str, *, terms: int, language: str, name: str, test: Series | Any = None) -> str:
    """One self-contained function that sums real float64 terms, `terms` of them at most, and estimates its error.

    `language` is "c", "fortran" or "python". The function follows the stopping rule of `accelerate_many`, and its
    comment says what it does with bad input. With a series as `test`, a program follows that checks it on those terms.

    >>> code = source_code("Levin('u')", terms=20, language="c", name="levin_u")
    >>> "double levin_u(const double *terms, int count, double *error)" in code
    True
    """
    method = as_method(method)
    if not isinstance(language, str) or language.lower() not in _WRITERS:
        raise InputError(f"language is 'c', 'fortran' or 'python', not {excerpt(repr(language))}.")
    kind = _WRITERS[language.lower()]
    _check_name(name, kind)
    ahead = terms_ahead(method.omega) if isinstance(method, WithRemainder) else 0
    most = whole_number(terms, "terms", LEAST_VALUES + ahead, _MOST_TERMS)
    program = _program(method, most, ahead)
    most = min(most, _MOST_TABLED) if program.table else most
    writer = kind(name, program, most)
    lines = writer.function(_comment(method, most, LEAST_VALUES + ahead))
    if test is not None:
        lines += ["", *_test(writer, method, as_series(test))]
    return "\n".join(lines) + "\n"


def _check_name(name: str, kind: type[Writer]) -> None:
    first = "[A-Za-z]" if kind is Fortran else "(?!__)[A-Za-z_]"
    if not (isinstance(name, str) and re.fullmatch(rf"{first}\w*", name, re.ASCII) and len(name) <= _LONGEST_NAME):
        wanted = f"an identifier such as levin_u, of {_LONGEST_NAME} letters at most"
        raise InputError(f"name must be {wanted}, not {excerpt(repr(name))}.")
    if (name.lower() if kind is Fortran else name) in kind.reserved:
        raise InputError(f"The name {name} is taken in {kind.__name__}. Choose another.")


def _program(method: Method, most: int, ahead: int) -> Program:
    """The method's recursion if its steps can be written down, and else a table of its coefficients."""
    if type(method) in (Epsilon, Aitken):
        return programs.epsilon() if type(method) is Epsilon else programs.aitken()
    if reason := _refusal(method):
        raise InputError(f"{method.label} cannot be exported: {reason}.")
    _, matrix, has_gaps = layout(method, min(most, _MOST_TABLED))
    if matrix is not None and (has_gaps or np.iscomplexobj(matrix) or not np.isfinite(matrix).all()):
        raise InputError(f"{method.label} cannot be exported: its coefficients are not all real and finite.")
    try:
        weight = weight_of(method)
        if weight is not None and (steps := steps_of(method)):
            return programs.recursion(weight, steps, ahead)
        if matrix is not None and weight is not None and "a[" in str(weight):
            return programs.coefficients(weight, matrix, ahead)
        if matrix is not None:
            return programs.weights(_weights(method, len(matrix)))
    except ReadsTerms:
        pass
    raise InputError(f"{method.label} cannot be exported: its steps depend on the terms, and not only through an ω.")


def _weights(method: Method, terms: int) -> Array:
    """Those of each entry of the path as a row. Any series will do, as a blind one shows that none is read."""
    recipe_of(method).scheme(Rows.of(BLIND, Hardware("float64"), terms))
    matrix = np.zeros((terms, terms))
    for row, entry in zip(matrix, tabulate("1", method, terms=terms).path()):
        row[: entry.k + 1] = [weight.real for weight in entry.weights or ()]
    return matrix


def _refusal(method: Method) -> str:
    if isinstance(method, Device):
        return "it changes the terms before it transforms them. Export the method inside"
    if isinstance(method, OscillatingMethod) and (unset := [item.name for item in method.settings if not item.text]):
        return f"code cannot take {' and '.join(unset)} from a series, so give each a value"
    if isinstance(method, WithRemainder) and method.omega not in FROM_TERMS:
        return "its ω needs more than the terms. Use the t, u, v or t~ variant"
    if not leaves_out_zeros(method) or isinstance(method, PartialSums):
        return "it has neither a recursion nor fixed weights"
    return ""


def _comment(method: Method, most: int, least: int) -> list[str]:
    source = f"{method.profile.source}. See also " if method.profile.source else ""
    return [
        "The sum of a series from its first terms, and an estimate of its error. Written by Levin Explorer.",
        f"Method: {method!r}. Source: {source}{_REVIEW}.",
        f"Stopping rule: {RULE} The estimate is no bound.",
        f"Terms past the first {most} are not read. Zero terms are left out, and a term below {LOST} of the next is "
        f"added to it. If the terms end in {LEAST_ZEROS_AT_END} zeros or more, and in more than stand anywhere between "
        f"them, the series has ended and is summed plainly. With fewer than {least} other terms, or no finite value, "
        "the result is the plain sum and the error is infinite. "
        "A NaN or an infinity among the terms gives NaN for both.",
    ]


def _test(writer: Writer, method: Method, series: Series) -> list[str]:
    """It expects the series' known value, or else what the library makes of the same terms."""
    terms = np.array(series.terms(min(writer.most, series.length or writer.most), precision="float64"))
    if np.iscomplexobj(terms) or not np.isfinite(terms).all():
        raise InputError("Exported code takes real float64 terms, and these are complex or overflow.")
    found, known = accelerate_many(terms, method), series.value(20)
    expected = float(found.value if known is None else known.real)
    tolerance = _TEST_MARGIN * float(max(found.error, abs(found.value - expected)))
    if not math.isfinite(tolerance):
        raise InputError(f"{method.label} gives no value with an estimate on these {len(terms)} terms.")
    origin = "what Levin Explorer gets from them" if known is None else "their sum"
    comment = f"A test with {len(terms)} terms of {excerpt(repr(series), 400)}. The expected value is {origin}."
    return writer.test([comment], terms.tolist(), expected, float(f"{tolerance:.1e}"))
