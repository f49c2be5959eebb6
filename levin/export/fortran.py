"""Fortran 2008 in free form."""

import ast
import textwrap
from collections.abc import Iterator, Sequence

from levin.export import reserved
from levin.export.rule import INTEGERS, ROUNDOFF
from levin.export.writer import (
    ATOM,
    COMPARISON,
    INDENT,
    POWER,
    WIDTH,
    Checks,
    Text,
    Writer,
    enclosed,
    is_integer,
    paragraphs,
)

# A line may have 132 letters.
_LONGEST_LINE = 128
# A statement may have 255 continuation lines, and a line holds three numbers at least.
_NUMBERS_IN_STATEMENT = 500
_KINDS = "use, intrinsic :: iso_fortran_env, only: real64"


def _continued(lines: Sequence[str]) -> list[str]:
    """Statements that are too long go on in the next line."""
    result = []
    for line in lines:
        parts = textwrap.wrap(line, _LONGEST_LINE, subsequent_indent=4 * INDENT, break_on_hyphens=False) or [""]
        result += [*(f"{part} &" for part in parts[:-1]), parts[-1]]
    return result


class Fortran(Writer):
    reserved = reserved.FORTRAN
    conjunction = ".and."
    brackets = "()"

    def function(self, comment: Sequence[str]) -> list[str]:
        names = "terms", "count", "error", "accelerated", "most", "rounding", "nan", "inf"
        terms, count, error, result, most, rounding, nan, inf = map(self.variable, names)
        reals = [self.variable(name) for name in (*self.scalars, "nan", "inf") if name not in INTEGERS]
        setup = [
            _KINDS,
            "use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_value, ieee_quiet_nan, ieee_positive_inf",
            "implicit none",
            f"integer, intent(in) :: {count}",
            f"real(real64), intent(in) :: {terms}(0:{count} - 1)",
            f"real(real64), intent(out) :: {error}",
            f"real(real64) :: {result}",
            f"integer, parameter :: {most} = {self.most}",
            f"real(real64), parameter :: {rounding} = {self.number(ROUNDOFF)}",
            *(self._listed(self.variable("table"), self.table) if self.table else []),
            f"real(real64), dimension(0:{most} - 1) :: {', '.join(map(self.variable, self.arrays))}",
            *(f"real(real64) :: {line.rstrip(',')}" for line in textwrap.wrap(", ".join(reals), WIDTH - 20)),
            f"integer :: {', '.join(self.variable(name) for name in self.scalars if name in INTEGERS)}",
            "",
            f"{nan} = ieee_value(0.0d0, ieee_quiet_nan)",
            f"{inf} = ieee_value(0.0d0, ieee_positive_inf)",
            "",
        ]
        head = f"function {self.name}({terms}, {count}, {error}) result({result})"
        body = [*(f"{INDENT}{line}".rstrip() for line in setup), *self.block(self.tree.body)[:-1]]
        return [*paragraphs(comment, "!"), *_continued([head, *body, f"end function {self.name}"])]

    def test(self, comment: Sequence[str], terms: Sequence[float], checks: Checks) -> list[str]:
        body = [
            _KINDS,
            "implicit none",
            f"real(real64), external :: {self.name}",
            "real(real64) :: test_value, test_error",
            *self._listed("test_terms", terms),
            f"test_value = {self.name}(test_terms, {len(terms)}, test_error)",
            "print *, 'value', test_value, 'estimated error', test_error",
        ]
        for failure, condition in checks.items():
            body += [f"if (.not. ({self.text(condition)})) then", f'{INDENT}error stop "{failure}"', "end if"]
        lines = ["program test_program", *(INDENT + line for line in body), "end program test_program"]
        return [*paragraphs(comment, "!"), *_continued(lines)]

    def _listed(self, name: str, values: Sequence[float]) -> list[str]:
        """An array from index 0. The standard limits the lines of one statement, so it is set in parts."""
        lines = [f"real(real64) :: {name}(0:{len(values) - 1})"]
        for first in range(0, len(values), _NUMBERS_IN_STATEMENT):
            part = values[first : first + _NUMBERS_IN_STATEMENT]
            lines += [f"data {name}({first}:{first + len(part) - 1}) / &"]
            lines += [*(f"{INDENT}{line} &" for line in self.numbers(part)), "/"]
        return lines

    def statement(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.Expr(ast.Constant(str(words))):
                yield from paragraphs([words], "!")
            case ast.Assign([target], value):
                yield f"{self.text(target)} = {self.text(value)}"
            case ast.AugAssign(target, _, value):
                yield f"{self.text(target)} = {self.text(target)} + {self.text(value)}"
            case ast.For(target, _, body):
                first, end, step = self.limits(node)
                last = f"0, {step}" if step < 0 else self._before(end)
                yield from (f"do {self.text(target)} = {first}, {last}", *self.block(body), "end do")
            case ast.If(condition, [ast.Break() | ast.Assign() as only]):
                yield f"if ({self.text(condition)}) {next(self.statement(only))}"
            case ast.If(condition, body):
                yield from (f"if ({self.text(condition)}) then", *self.block(body), "end if")
            case ast.Try(body):
                yield from self.unindented(body)
            case ast.Return(ast.Tuple(results)):
                yield from (f"{self.variable(x)} = {self.text(y)}" for x, y in zip(("accelerated", "error"), results))
                yield "return"
            case ast.Break():
                yield "exit"

    def _before(self, end: ast.expr) -> str:
        match end:
            case ast.BinOp(last, ast.Add(), ast.Constant(1)):
                return self.text(last)
            case ast.BinOp(whole, ast.Sub(), ast.Constant(int(less))):
                return f"{self.text(whole)} - {less + 1}"
        return f"{self.text(end)} - 1"

    def variable(self, name: str) -> str:
        """No variable may have the function's own name, in any case."""
        return f"{name}_" if name == self.name.lower() else name

    def number(self, value: float) -> str:
        return repr(value).replace("e", "d") if "e" in repr(value) else f"{value!r}d0"

    def as_real(self, node: ast.expr) -> Text:
        if isinstance(node, ast.Constant) and isinstance(node.value, int):
            return self.number(float(node.value)), ATOM
        return (f"real({self.text(node)}, real64)", ATOM) if is_integer(node) else self.written(node)

    def operation(self, sign: str, binding: int, left: ast.expr, right: ast.expr) -> Text:
        if sign == "%":
            return f"mod({self.text(left)}, {self.text(right)})", ATOM
        if binding == POWER:
            return f"{enclosed(self.as_real(left), ATOM)}**{enclosed(self.written(right), ATOM)}", POWER
        text, binding = super().operation(sign, binding, left, right)
        return text.replace(" // ", " / "), binding

    def comparison(self, sign: str, left: ast.expr, right: ast.expr) -> Text:
        """Reals are only ever told from zero, and compilers warn of /= on them."""
        return (f"abs({self.text(left)}) > 0", COMPARISON) if sign == "!=" else super().comparison(sign, left, right)

    def call(self, function: str, arguments: list[ast.expr]) -> Text:
        if function in ("not", "float"):
            return f"{'.not. ' if function == 'not' else ''}{self.text(arguments[0])}", ATOM
        if function == "power_of_two":
            return f"set_exponent(1.0d0, exponent({self.text(arguments[0])}))", ATOM
        texts = [self.text(x) if function in ("min", "max") else self.as_real(x)[0] for x in arguments]
        return f"{'ieee_is_finite' if function == 'isfinite' else function}({', '.join(texts)})", ATOM
