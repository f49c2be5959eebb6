"""Python, with the standard library alone."""

import ast
import keyword
import re
from collections.abc import Iterator, Sequence

from levin.export.rule import ROUNDOFF
from levin.export.writer import AND, ATOM, INDENT, Checks, Text, Writer, paragraphs

_BUILT_IN = ("abs", "float", "max", "min")
_USED = ("ArithmeticError", "SystemExit", "ValueError", "len", "math", "print", "range")


class Python(Writer):
    reserved = re.compile("|".join([*keyword.kwlist, *_BUILT_IN, *_USED]))
    conjunction = "and"

    def function(self, comment: Sequence[str]) -> list[str]:
        table = ["table = (", *(INDENT + line for line in self.numbers(self.table)), ")"] if self.table else []
        setup = [
            *paragraphs(comment, "#"),
            f"most, count = {self.most}, len(terms)",
            f"rounding = {ROUNDOFF!r}",
            *table,
            *(f"{array} = [0.0] * most" for array in self.arrays),
        ]
        head = ["import math", "", "", f"def {self.name}(terms):", f'{INDENT}"""Return (value, error)."""']
        return [*head, *(INDENT + line for line in setup), "", *self.block(self.tree.body)]

    def test(self, comment: Sequence[str], terms: Sequence[float], checks: Checks) -> list[str]:
        body = [
            *paragraphs(comment, "#"),
            f"test_value, test_error = {self.name}([",
            *(INDENT + line for line in self.numbers(terms)),
            "])",
            'print(f"value {test_value!r}, estimated error {test_error:.2g}")',
        ]
        for failure, condition in checks.items():
            body += [f"if not ({self.text(condition)}):", f'{INDENT}raise SystemExit("{failure}")']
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
            case ast.Try(body, [ast.ExceptHandler(errors, _, handling)]) if errors:
                yield from ("try:", *self.block(body), f"except {ast.unparse(errors)}:", *self.block(handling))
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
