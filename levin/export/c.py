"""C99."""

import ast
from collections.abc import Iterator, Sequence

from levin.export import reserved
from levin.export.rule import INTEGERS, ROUNDOFF
from levin.export.writer import ATOM, INDENT, POWER, SIGN, Checks, Text, Writer, enclosed, is_integer, paragraphs

_FUNCTIONS = {"abs": "fabs", "max": "fmax", "min": "fmin"}


def _comment(texts: Sequence[str]) -> list[str]:
    first, *others = paragraphs(texts, " *")
    return [f"/{first.lstrip()}", *others, " */"] if others else [f"/{first.lstrip()} */"]


class C(Writer):
    reserved = reserved.C
    conjunction = "&&"

    def function(self, comment: Sequence[str]) -> list[str]:
        self._declared = set[str]()
        table = [f"static const double table[{len(self.table)}] = {{", *self._listed(self.table), "};"]
        setup = [
            f"enum {{ most = {self.most} }};",
            f"const double rounding = {ROUNDOFF!r};",
            *(table if self.table else []),
            f"double {', '.join(f'{array}[most]' for array in self.arrays)};",
        ]
        head = f"double {self.name}(const double *terms, int count, double *error)"
        body = [*(INDENT + line for line in setup), "", *self.block(self.tree.body)]
        return ["#include <math.h>", "", *_comment(comment), head, "{", *body, "}"]

    def test(self, comment: Sequence[str], terms: Sequence[float], checks: Checks) -> list[str]:
        body = [
            "static const double test_terms[] = {",
            *self._listed(terms),
            "};",
            "double test_error;",
            f"double test_value = {self.name}(test_terms, {len(terms)}, &test_error);",
            r'printf("value %.17g, estimated error %.2g\n", test_value, test_error);',
        ]
        for failure, condition in checks.items():
            body += [f"if (!({self.text(condition)})) {{", f'{INDENT}puts("{failure}");', f"{INDENT}return 1;", "}"]
        body += ["return 0;"]
        return ["#include <stdio.h>", "", *_comment(comment), "int main(void)", "{", *(INDENT + x for x in body), "}"]

    def _listed(self, values: Sequence[float]) -> list[str]:
        return [INDENT + line for line in self.numbers(values)]

    def block(self, nodes: Sequence[ast.stmt]) -> list[str]:
        """A variable is declared where a block first sets it."""
        outside = set(self._declared)
        lines, self._declared = super().block(nodes), outside
        return lines

    def statement(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.Expr(ast.Constant(str(words))):
                yield from _comment([words])
            case ast.Assign([ast.Name(name)], value) if name not in self._declared:
                self._declared.add(name)
                yield f"{'int' if name in INTEGERS else 'double'} {name} = {self.text(value)};"
            case ast.Assign([target], value):
                yield f"{self.text(target)} = {self.text(value)};"
            case ast.AugAssign(target, _, value):
                yield f"{self.text(target)} += {self.text(value)};"
            case ast.For(ast.Name(i), _, body):
                first, end, step = self.limits(node)
                going = f"{i} < {self.text(end)}; {i}++" if step > 0 else f"{i} >= 0; {i} -= {-step}"
                yield from (f"for (int {i} = {first}; {going}) {{", *self.block(body), "}")
            case ast.If(condition, [ast.Break() | ast.Assign()] as body):
                yield from (f"if ({self.text(condition)})", *self.block(body))
            case ast.If(condition, body):
                yield from (f"if ({self.text(condition)}) {{", *self.block(body), "}")
            case ast.Try(body):
                yield from self.unindented(body)
            case ast.Return(ast.Tuple([value, error])):
                yield from (f"*error = {self.text(error)};", f"return {self.text(value)};")
            case ast.Break():
                yield "break;"

    def variable(self, name: str) -> str:
        return {"nan": "NAN", "inf": "INFINITY"}.get(name, name)

    def as_real(self, node: ast.expr) -> Text:
        if isinstance(node, ast.Constant):
            return f"{node.value!r}.0", ATOM
        return f"(double){enclosed(self.written(node), ATOM)}", SIGN

    def operation(self, sign: str, binding: int, left: ast.expr, right: ast.expr) -> Text:
        if binding == POWER:
            return self.call("pow", [left, right])
        text, binding = super().operation(sign, binding, left, right)
        return text.replace(" // ", " / "), binding

    def call(self, function: str, arguments: list[ast.expr]) -> Text:
        texts = list(map(self.text, arguments))
        if function in ("not", "float"):
            return f"{'!' if function == 'not' else ''}{texts[0]}", ATOM
        if function == "power_of_two":
            return f"ldexp(1.0, ilogb({texts[0]}))", ATOM
        if function in ("min", "max") and is_integer(arguments[0]):
            return f"({texts[0]} {'<' if function == 'min' else '>'} {texts[1]} ? {texts[0]} : {texts[1]})", ATOM
        return f"{_FUNCTIONS.get(function, function)}({', '.join(texts)})", ATOM
