"""What exported code does with each row, for each kind of method. `levin.export.rule` puts it in the function."""

import re
from collections.abc import Sequence
from textwrap import dedent, indent
from typing import NamedTuple

from levin.arithmetic import ROUNDINGS, Array
from levin.arithmetic.recurrence import NOISE
from levin.export.symbols import Expression
from levin.export.tracing import Step, Steps


class Program(NamedTuple):
    """`row` sets `value` and `roundoff` from the row m, whose partial sum is `partial` ± `noise_of_sum`.

    It reads `ahead` terms past a[m], and the numbers of `table`. `before` comes before the first row.
    """

    row: str
    is_fixed: bool
    ahead: int = 0
    before: str = ""
    table: Sequence[float] = ()


_PERTURBED = """
    "The method also runs on sums that are perturbed by their round-off, to see what it makes of that."
    side = 1 - 2 * (m % 2)
    if a[m] < 0:
        side = -side
    partial_moved = partial + (side + 0.5) * noise_of_sum
"""
_MOVED_BY = "roundoff = abs(value_moved - value) + rounding * abs(value)"


def _attempted(lines: list[str], names: Sequence[str]) -> list[str]:
    """Python raises where C and Fortran give a value that is not finite."""
    handler = ["except (ArithmeticError, ValueError):", *(f"    {name} = nan" for name in names)]
    return ["try:", *(f"    {line}" for line in lines), *handler] if names else []


def _quotient(top: str, bottom: str, bound: str, unit: Expression) -> list[str]:
    return [
        "value = nan",
        "roundoff = nan",
        f"if {bottom} != 0 and isfinite({bottom}):",
        f"    value = {unit * Expression.named(f'({top} / {bottom})')}",
        f"    roundoff = abs({unit * Expression.named(f'({bound} / {bottom})')})",
    ]


def _row_entries(weight: Expression, name: str, *, is_fixed: bool) -> tuple[list[str], Expression]:
    """The lines that begin row m, and the unit of the denominators."""
    unit = Expression.named("unit") if "a[" in str(weight) else Expression.of(1)
    return [
        '"The partial sum and 1, each over the remainder estimate."',
        *_attempted([f"{name} = {weight}"], [name]),
        f"num[m] = partial * {name}",
        f"den[m] = {unit * Expression.named(name)}",
        f"bound[m] = noise_of_sum * abs({name})" if is_fixed else f"num_moved[m] = partial_moved * {name}",
    ], unit


def _setting(unit: Expression) -> str:
    lines = """
        "A power of two near the first term keeps the denominators in range, and costs no digit."
        unit = power_of_two(b[0])
    """
    return dedent(lines) if unit.number is None else ""


def recursion(weight: Expression, steps: Steps, ahead: int) -> Program:
    """The table is kept as one diagonal: each row n holds its highest order so far."""
    width, is_fixed = len(steps.usual.taps) - 1, "weight" not in " ".join(map(str, _parts(steps.usual)))
    lines, unit = _row_entries(weight, "weight" if is_fixed else "weight[m]", is_fixed=is_fixed)
    names = ["factor", *(f"c{j}" for j in range(width + 1))]
    first, usual = _parts(steps.first or steps.usual), _parts(steps.usual)
    varying = [j for j, part in enumerate(usual) if part.number is None or part != first[j]]
    factor, *taps = (Expression.named(names[j]) if j in varying else part for j, part in enumerate(usual))
    setting = [f"{names[j]} = {usual[j]}" for j in varying]
    if changed := [f"    {names[j]} = {first[j]}" for j in varying if first[j] != usual[j]]:
        setting += ["if k == 0:", *changed]
    inner = [f"n = {Expression.named('m') - width * (Expression.named('k') + 1)}"]
    inner += _attempted(setting, [names[j] for j in varying])
    inner += [_stepped(array, factor, taps) for array in ("num", "den")]
    if is_fixed:
        inner += [_stepped("bound", _size(factor), list(map(_size, taps)))]
        top = "0" if width == 1 else f"m % {width}"
        first_lines, last_lines = lines, _quotient(f"num[{top}]", f"den[{top}]", f"bound[{top}]", unit)
    else:
        inner += [_stepped("num_moved", factor, taps), "if den[n] != 0 and isfinite(den[n]):"]
        inner += [f"    value{x} = {unit * Expression.named(f'(num{x}[n] / den[n])')}" for x in ("", "_moved")]
        first_lines = [dedent(_PERTURBED).strip(), *lines, "value = partial", "value_moved = partial_moved"]
        last_lines = [_MOVED_BY]
    loop = [
        '"Each step raises a row from the order k to k + 1."',
        f"for k in range({'m' if width == 1 else f'm // {width}'}):",
        indent("\n".join(inner), "    "),
    ]
    return Program("\n".join([*first_lines, *loop, *last_lines]), is_fixed, ahead, _setting(unit))


def _parts(step: Step) -> list[Expression]:
    return [step.factor, *step.taps]


def _size(value: Expression) -> Expression:
    if value.number is None:
        return Expression.named(f"abs({value})")
    return -value if value.number < 0 else value


def _stepped(array: str, factor: Expression, taps: Sequence[Expression]) -> str:
    parts = (tap * Expression.named(f"{array}[{Expression.named('n') + j}]") for j, tap in enumerate(taps))
    return f"{array}[n] = {factor * sum(parts, Expression.of(0))}"


def coefficients(weight: Expression, matrix: Array, ahead: int) -> Program:
    """Row m of `matrix` has the λ of the entry that ends on row m."""
    lines, unit = _row_entries(weight, "weight", is_fixed=True)
    lines += [
        '"The table has the m + 1 coefficients of each order in turn."',
        *(f"{name} = 0.0" for name in ("top", "bottom", "spread")),
        "for j in range(m + 1):",
        "    top += table[at + j] * num[j]",
        "    bottom += table[at + j] * den[j]",
        "    spread += abs(table[at + j]) * bound[j]",
        "at += m + 1",
        *_quotient("top", "bottom", "spread", unit),
    ]
    triangle = [float(x) for m, row in enumerate(matrix) for x in row[: m + 1]]
    return Program("\n".join(lines), True, ahead, "at = 0" + _setting(unit), triangle)


def lozenge(diagonal: str) -> Program:
    """`diagonal` turns e[0], …, e[m] into the table's next diagonal, and sets `value` to its highest finite order.

    A difference below `noise` times its parts is round-off.
    """
    own = f"e[m] = partial\nvalue = partial{dedent(diagonal)}"
    moved = re.sub(r"\b(e|partial|value)\b", r"\1_moved", re.sub(r'^".*\n', "", own, flags=re.MULTILINE))
    return Program(
        own + dedent(_PERTURBED) + moved + _MOVED_BY, False, before=f"noise = {NOISE // ROUNDINGS} * rounding"
    )
