"""The body of an exported function, in a part of Python that translates line by line into C and Fortran.

A string on a line of its own is a comment. The function reads `terms[i]` for i below `count`, and `most` is a constant.
"""

from collections.abc import Sequence
from textwrap import dedent, indent
from typing import NamedTuple

from levin.arithmetic import Array
from levin.arithmetic.recurrence import NOISE
from levin.export.symbols import Expression
from levin.export.tracing import Step, Steps
from levin.stopping import ROUNDINGS, WITHIN, estimate
from levin.zero_terms import LEAST_ZEROS_AT_END, LOST

# These variables are whole numbers, and all others are reals.
INTEGERS = frozenset({"i", "j", "k", "m", "n", "at", "count", "gap", "kept", "most", "zeros"})


class Program(NamedTuple):
    """`table` holds the numbers that the body reads under that name."""

    body: str
    table: Sequence[float] = ()


class _Rows(NamedTuple):
    """What is done with each row m, to set `value` and `roundoff`. It reads `ahead` terms past a[m]."""

    lines: str
    ahead: int = 0
    before: str = ""
    table: Sequence[float] = ()


def _program(rows: _Rows) -> Program:
    estimated = estimate(*map(Expression.named, ("step", "step_before", "roundoff")))
    body = f"""
        "Zero terms are left out."
        kept = 0
        zeros = 0
        gap = {LEAST_ZEROS_AT_END - 1}
        total = 0.0
        mass = 0.0
        for i in range(min(count, most)):
            term = float(terms[i])
            total += term
            mass += abs(term)
            zeros += 1
            if term != 0:
                "Terms that are lost beside this one are zeros with round-off, as sin(pi) is."
                for j in range(kept - 1, -1, -1):
                    if abs(a[j]) > {LOST} * abs(term):
                        break
                    term += a[j]
                    kept = j
                a[kept] = term
                kept += 1
                gap = max(gap, zeros - 1)
                zeros = 0
        if not isfinite(total):
            return nan, nan
        if zeros > gap:
            return total, rounding * mass

        "The plain sum stands until a value has an estimate."
        best = total
        least = inf
        last = inf
        step_before = inf
        last_roundoff = 0.0
        partial = 0.0
        BEFORE
        try:
            for m in range({Expression.named("kept") - rows.ahead}):
                partial += a[m]
                ROW

                "The stopping rule."
                step = abs(value - last)
                estimate = {estimated}
                if estimate < least:
                    best = value
                    least = estimate
                if least <= {WITHIN} * roundoff and least <= {WITHIN} * last_roundoff:
                    break
                last = value
                step_before = step
                last_roundoff = roundoff
        except ArithmeticError:
            pass
        return best, least
    """
    row = indent(dedent(rows.lines).strip(), " " * 8).strip()
    return Program(dedent(body).replace("BEFORE", rows.before).replace("ROW", row), rows.table)


_NOISE = f"{NOISE // ROUNDINGS} * rounding"
_LARGEST = "largest = max(largest, abs(partial))"


def _quotient(top: str, bottom: str, bound: str | None, unit: Expression) -> list[str]:
    """Without a `bound`, the round-off is that of the value."""
    ratio, size = unit * Expression.named(f"({top} / {bottom})"), "abs(value)"
    if bound:
        size = f"abs({unit * Expression.named(f'({bound} / {bottom})')})"
    return [
        "value = nan",
        "roundoff = 0.0",
        f"if {bottom} != 0 and isfinite({bottom}):",
        f"    value = {ratio}",
        f"    roundoff = rounding * {size}",
    ]


def _row_entries(weight: Expression, name: str, *, bounded: bool) -> tuple[list[str], Expression]:
    """The lines that begin row m, and the unit of the denominators."""
    unit = Expression.named("unit") if "a[" in str(weight) else Expression.of(1)
    lines = [
        '"The partial sum and 1, each over the remainder estimate."',
        f"{name} = {weight}",
        f"num[m] = partial * {name}",
        f"den[m] = {unit * Expression.named(name)}",
    ]
    return [*lines, *([_LARGEST, f"bound[m] = largest * abs({name})"] if bounded else [])], unit


def _setting(unit: Expression) -> str:
    lines = """
        "A power of two near the first term keeps the denominators in range, and costs no digit."
        unit = 1.0
        if kept > 0:
            unit = power_of_two(a[0])
    """
    return dedent(lines) if unit.number is None else ""


def recursion(weight: Expression, steps: Steps, ahead: int) -> Program:
    """The table is kept as one diagonal: each row n holds its highest order so far."""
    width, is_fixed = len(steps.usual.taps) - 1, "weight" not in " ".join(map(str, _parts(steps.usual)))
    lines, unit = _row_entries(weight, "weight" if is_fixed else "weight[m]", bounded=is_fixed)
    names = ["factor", *(f"c{j}" for j in range(width + 1))]
    first, usual = _parts(steps.first or steps.usual), _parts(steps.usual)
    varying = [j for j, part in enumerate(usual) if part.number is None or part != first[j]]
    factor, *taps = (Expression.named(names[j]) if j in varying else part for j, part in enumerate(usual))
    inner = [f"n = {Expression.named('m') - width * (Expression.named('k') + 1)}"]
    inner += [f"{names[j]} = {usual[j]}" for j in varying]
    if changed := [f"    {names[j]} = {first[j]}" for j in varying if first[j] != usual[j]]:
        inner += ["if k == 0:", *changed]
    inner += [_stepped(array, factor, taps) for array in ("num", "den")]
    inner += [_stepped("bound", _size(factor), list(map(_size, taps)))] if is_fixed else []
    lines += [
        '"Each step raises a row from the order k to k + 1."',
        f"for k in range({'m' if width == 1 else f'm // {width}'}):",
        *(f"    {line}" for line in inner),
    ]
    top = "0" if width == 1 else f"m % {width}"
    lines += _quotient(f"num[{top}]", f"den[{top}]", f"bound[{top}]" if is_fixed else None, unit)
    return _program(_Rows("\n".join(lines), ahead, ("largest = 0.0" if is_fixed else "") + _setting(unit)))


def _parts(step: Step) -> list[Expression]:
    return [step.factor, *step.taps]


def _size(value: Expression) -> Expression:
    if value.number is None:
        return Expression.named(f"abs({value})")
    return -value if value.number < 0 else value


def _stepped(array: str, factor: Expression, taps: Sequence[Expression]) -> str:
    parts = (tap * Expression.named(f"{array}[{Expression.named('n') + j}]") for j, tap in enumerate(taps))
    return f"{array}[n] = {factor * sum(parts, Expression.of(0))}"


def _triangle(matrix: Array) -> list[float]:
    return [float(x) for m, row in enumerate(matrix) for x in row[: m + 1]]


def coefficients(weight: Expression, matrix: Array, ahead: int) -> Program:
    """Row m of `matrix` has the λ of the entry that ends on row m."""
    lines, unit = _row_entries(weight, "weight", bounded=True)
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
    return _program(_Rows("\n".join(lines), ahead, "largest = 0.0\nat = 0" + _setting(unit), _triangle(matrix)))


def weights(matrix: Array) -> Program:
    """Row m of `matrix` has the weights of the first m + 1 partial sums."""
    lines = f"""
        {_LARGEST}
        sums[m] = partial
        bound[m] = largest
        "The table has the m + 1 weights of each order in turn."
        value = 0.0
        roundoff = 0.0
        for j in range(m + 1):
            value += table[at + j] * sums[j]
            roundoff += rounding * abs(table[at + j]) * bound[j]
        at += m + 1
    """
    return _program(_Rows(lines, 0, "largest = 0.0\nat = 0", _triangle(matrix)))


def epsilon() -> Program:
    lines = f"""
        "e[n] is the entry of row n in column m - n. The value is that of the highest even column that is finite."
        e[m] = partial
        value = partial
        before = 0.0
        for n in range(m - 1, -1, -1):
            old = e[n]
            change = e[n + 1] - old
            e[n] = nan
            if abs(change) > {_NOISE} * abs(e[n + 1]):
                e[n] = before + 1 / change
            before = old
            if (m - n) % 2 == 0 and isfinite(e[n]):
                value = e[n]
        roundoff = rounding * abs(value)
    """
    return _program(_Rows(lines))


def aitken() -> Program:
    lines = f"""
        "s[n] is the highest order of row n. The value is that of the highest order that is finite."
        s[m] = partial
        value = partial
        for n in range(m - 2, -1, -2):
            before = s[n + 1] - s[n]
            after = s[n + 2] - s[n + 1]
            bend = after - before
            s[n] = nan
            if abs(before) > {_NOISE} * abs(s[n + 1]) and abs(after) > {_NOISE} * abs(s[n + 2]):
                if bend != 0:
                    s[n] = s[n + 2] - after * (after / bend)
            if isfinite(s[n]):
                value = s[n]
        roundoff = rounding * abs(value)
    """
    return _program(_Rows(lines))
