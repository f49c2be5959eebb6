"""What the languages share: a program's syntax tree, written out line by line."""

import ast
import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from levin.display import spelled_out
from levin.export.rule import INTEGERS

WIDTH = 100
INDENT = "    "
# From the loosest binding to the tightest.
AND, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(7)
_OPERATORS = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.FloorDiv: ("//", PRODUCT),
    ast.Mod: ("%", PRODUCT),
    ast.Pow: ("**", POWER),
}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">"}

Text = tuple[str, int]  # an expression, and how tightly it binds
Checks = Mapping[str, ast.expr]  # what to say on failure -> a condition on `test_value` and `test_error`


def harmless(text: str) -> str:
    """Text for a comment in any of the languages: plain ASCII, with nothing that ends a comment or joins two lines."""
    spelled = re.sub(r"[^ -~]|\\", " ", "".join(map(spelled_out, " ".join(text.split()))))
    return re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", spelled)


def paragraphs(texts: Sequence[str], mark: str) -> list[str]:
    """Wrapped lines that each begin with `mark`."""
    wrapper = textwrap.TextWrapper(WIDTH - len(mark) - 1, break_on_hyphens=False)
    lines = [line for text in texts for line in ("", *wrapper.wrap(harmless(text)))]
    return [f"{mark} {line}".rstrip() for line in lines[1:]]


def is_integer(node: ast.expr) -> bool:
    """Whether it is whole in Python, and stays so in translation. A product of two variables does not."""
    match node:
        case ast.Name(name):
            return name in INTEGERS
        case ast.Constant(value):
            return isinstance(value, int)
        case ast.BinOp(left, ast.Mult(), right):
            return is_integer(left) and is_integer(right) and ast.Constant in (type(left), type(right))
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.FloorDiv() | ast.Mod(), right):
            return is_integer(left) and is_integer(right)
        case ast.UnaryOp(_, operand) | ast.Call(ast.Name("min" | "max"), [operand, _]):
            return is_integer(operand)
    return False


class Writer(ABC):
    """Writes one function. A language fills in its own spellings."""

    reserved: ClassVar[re.Pattern[str]]  # names that the function cannot have
    conjunction: ClassVar[str]
    brackets: ClassVar[str] = "[]"

    def __init__(self, name: str, body: str, table: Sequence[float], most: int) -> None:
        self.name, self.table, self.most = name, table, most
        self.tree = ast.parse(body)
        stored = [node for node in ast.walk(self.tree) if isinstance(getattr(node, "ctx", None), ast.Store)]
        stored.sort(key=lambda node: getattr(node, "lineno", 0))
        self.scalars = list(dict.fromkeys(node.id for node in stored if isinstance(node, ast.Name)))
        self.arrays = list(dict.fromkeys(ast.unparse(node.value) for node in stored if isinstance(node, ast.Subscript)))

    @abstractmethod
    def function(self, comment: Sequence[str]) -> list[str]:
        """The lines of the whole file."""

    @abstractmethod
    def test(self, comment: Sequence[str], terms: Sequence[float], checks: Checks) -> list[str]:
        """The lines of a program that follows the function, calls it on the terms, and makes the checks."""

    @abstractmethod
    def statement(self, node: ast.stmt) -> Iterator[str]: ...

    @abstractmethod
    def call(self, function: str, arguments: list[ast.expr]) -> Text: ...

    def block(self, nodes: Sequence[ast.stmt]) -> list[str]:
        """Indented by one level, with an empty line where the program has one."""
        lines, end = list[str](), nodes[0].lineno
        for node in nodes:
            is_new_part = node.lineno > end + 1 and isinstance(node, ast.Expr)
            lines += [""] if is_new_part else []
            lines += [f"{INDENT}{line}".rstrip() for line in self.statement(node)]
            end = node.end_lineno or end
        return lines

    def unindented(self, nodes: Sequence[ast.stmt]) -> Iterator[str]:
        return (line for node in nodes for line in self.statement(node))

    def variable(self, name: str) -> str:
        return name

    def number(self, value: float) -> str:
        return repr(value)

    def numbers(self, values: Sequence[float]) -> list[str]:
        """Lines of a list, with commas between all."""
        return textwrap.wrap(", ".join(map(self.number, values)), WIDTH, break_on_hyphens=False)

    def as_real(self, node: ast.expr) -> Text:
        """For a whole number that must not be divided or multiplied as one."""
        return self.written(node)

    def operation(self, sign: str, binding: int, left: ast.expr, right: ast.expr) -> Text:
        is_whole = sign in "*/" and is_integer(left) and is_integer(right)
        needs_real = is_whole and (sign == "/" or ast.Constant not in (type(left), type(right)))
        first = self.as_real(left) if needs_real else self.written(left)
        # A sign is bracketed after an operator, as Fortran demands.
        second = enclosed(self.written(right), POWER if isinstance(right, ast.UnaryOp) else binding + 1)
        return f"{enclosed(first, ATOM if binding == POWER else binding)} {sign} {second}", binding

    def comparison(self, sign: str, left: ast.expr, right: ast.expr) -> Text:
        return f"{self.text(left)} {sign} {self.text(right)}", COMPARISON

    def text(self, node: ast.expr) -> str:
        return self.written(node)[0]

    def written(self, node: ast.expr) -> Text:
        match node:
            case ast.Constant(int(value)):
                return str(value), ATOM
            case ast.Constant(float(value)):
                return self.number(value), ATOM
            case ast.Name(name):
                return self.variable(name), ATOM
            case ast.Subscript(array, index):
                return f"{self.text(array)}{self.brackets[0]}{self.text(index)}{self.brackets[1]}", ATOM
            case ast.UnaryOp(ast.USub(), operand):
                return f"-{enclosed(self.written(operand), POWER)}", SIGN
            case ast.BinOp(left, operator, right):
                return self.operation(*_OPERATORS[type(operator)], left, right)
            case ast.Compare(left, [operator], [right]):
                return self.comparison(_COMPARISONS[type(operator)], left, right)
            case ast.BoolOp(ast.And(), parts):
                return f" {self.conjunction} ".join(map(self.text, parts)), AND
            case ast.UnaryOp(ast.Not(), operand):
                return self.call("not", [operand])
            case ast.Call(ast.Name(function), arguments):
                return self.call(function, arguments)
        raise NotImplementedError(ast.dump(node))

    def limits(self, loop: ast.For) -> tuple[str, ast.expr, int]:
        """A loop's first index, its end, and its step. One that steps down ends at 0."""
        assert isinstance(loop.iter, ast.Call)
        if len(arguments := loop.iter.args) == 1:
            return "0", arguments[0], 1
        return self.text(arguments[0]), arguments[1], int(ast.unparse(arguments[2])) if arguments[2:] else 1


def enclosed(text: Text, binding: int) -> str:
    return text[0] if text[1] >= binding else f"({text[0]})"
