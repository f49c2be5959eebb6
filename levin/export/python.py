"""Python, with the standard library alone."""

import ast
import keyword
from collections.abc import Iterator, Sequence

from levin.export.writer import AND, ATOM, INDENT, Text, Writer, paragraphs
from levin.stopping import ROUNDOFF_OF_FLOAT64

_BUILT_IN = ("abs", "float", "max", "min")
_USED = ("ArithmeticError", "SystemExit", "ValueError", "len", "math", "print", "range")


class Python(Writer):
    reserved = frozenset({*keyword.kwlist, *_BUILT_IN, *_USED})
    conjunction = "and"

    def function(self, comment: Sequence[str]) -> list[str]:
        table = ["table = (", *(INDENT + line for line in self.numbers(self.table)), ")"] if self.table else []
        setup = [
            *paragraphs(comment, "#"),
            f"most, count = {self.most}, len(terms)",
            f"rounding = {ROUNDOFF_OF_FLOAT64!r}",
            *table,
            *(f"{array} = [0.0] * most" for array in self.arrays),
        ]
        head = ["import math", "", "", f"def {self.name}(terms):", f'{INDENT}"""Return (value, error)."""']
        return [*head, *(INDENT + line for line in setup), "", *self.block(self.tree.body)]

    def test(self, comment: Sequence[str], terms: Sequence[float], expected: float, tolerance: float) -> list[str]:
        body = [
            *paragraphs(comment, "#"),
            f"found = {self.name}([",
            *(INDENT + line for line in self.numbers(terms)),
            "])",
            f'print(f"value {{found[0]!r}}, estimated error {{found[1]:.2g}}, expected {expected!r}")',
            f"raise SystemExit(0 if abs(found[0] - ({expected!r})) <= {tolerance!r} else 1)",
        ]
        return ["", 'if __name__ == "__main__":', *(INDENT + line for line in body)]

    def statement(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.Expr(ast.Constant(str(words))):
                yield from paragraphs([words], "#")
            case ast.Assign([target], value):
                yield f"{self.text(target)} = {self.text(value)}"
            case ast.AugAssign(target, _, value):
                yield f"{self.text(target)} += {self.text(value)}"
            case ast.For(target, rows, body):
                yield from (f"for {self.text(target)} in {ast.unparse(rows)}:", *self.block(body))
            case ast.If(condition, body):
                yield from (f"if {self.text(condition)}:", *self.block(body))
            case ast.Try(body):
                yield from ("try:", *self.block(body), "except (ArithmeticError, ValueError):")
                yield f"{INDENT}pass  # Python raises where the floats would give no more finite values."
            case ast.Return(ast.Tuple(results)):
                yield f"return {', '.join(map(self.text, results))}"
            case _:
                yield ast.unparse(node)

    def variable(self, name: str) -> str:
        return f"math.{name}" if name in ("nan", "inf") else name

    def call(self, function: str, arguments: list[ast.expr]) -> Text:
        listed = ", ".join(map(self.text, arguments))
        if function == "not":
            return f"not {listed}", AND
        if function == "power_of_two":
            return f"math.ldexp(0.5, math.frexp({listed})[1])", ATOM
        return f"{'' if function in _BUILT_IN else 'math.'}{function}({listed})", ATOM
