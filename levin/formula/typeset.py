"""Syntax tree to LaTeX. Only the tree is read, so none of the user's text gets through."""

import re

from levin.formula.functions import CONSTANTS, FUNCTIONS
from levin.formula.names import letter_parts
from levin.formula.tree import Apply, Constant, Literal, Name, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LEVELS = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _POWER, "^": _POWER}
_LEVELS |= {"factorial": _POWER, "fac2": _POWER}
_GREEK = {name: "\\" + name for name in ("phi", "pi", "psi", "zeta")} | {"γ": r"\gamma", "φ": r"\varphi"}


def latex(node: Node) -> str:
    match node := _as_in_a_book(node):
        case Literal(value):
            mantissa, _, exponent = str(value).partition("E")
            return rf"{mantissa}\cdot 10^{{{int(exponent)}}}" if exponent else mantissa
        case Constant(name):
            return str(CONSTANTS[name].latex)
        case Name(name):
            return letter(name)
        case Apply("+" | "-", (left, right)):
            return f"{latex(left)} {node.function} {operand(right)}"
        case Apply("neg", (x,)):
            return f"-{operand(x)}"
        case Apply("*", (left, right)):
            second = operand(right)
            needs_dot = second[0].isdigit() or second.startswith(r"\frac")
            return operand(left) + (r" \cdot " if needs_dot else r"\,") + second
        case Apply("^", (base, exponent)):
            return f"{{{operand(base, _ATOM)}}}^{{{latex(exponent)}}}"
        case Apply("factorial" | "fac2", (x,)):
            return operand(x, _ATOM) + ("!" if node.function == "factorial" else "!!")
    return _call(node.function, [latex(argument) for argument in node.arguments])


def _as_in_a_book(node: Node) -> Node:
    if isinstance(node, Apply) and node.function in FUNCTIONS and (rewrite := FUNCTIONS[node.function].written_out):
        return rewrite(*node.arguments)
    return node


def letter(name: str) -> str:
    """A variable. Its name has only letters, digits and underscores."""
    if parts := letter_parts(name):
        stem, number = parts
        return (stem if len(stem) == 1 else "\\" + stem) + (f"_{{{number}}}" if number else "")
    return _GREEK.get(name) or rf"\mathit{{{re.sub('[^A-Za-z0-9]', '', name)}}}"


def _call(function: str, parts: list[str]) -> str:
    declared = FUNCTIONS[function].latex if function in FUNCTIONS else ""
    symbol = (declared if isinstance(declared, str) else declared[len(parts)]) or rf"\operatorname{{{function}}}"
    if "<0>" in symbol:
        return re.sub(r"<(\d)>", lambda place: parts[int(place[1])], symbol)
    return rf"{symbol}\left({', '.join(parts)}\right)"


def operand(node: Node, level: int = _PRODUCT) -> str:
    """The node, in brackets if it binds more loosely than `level`."""
    node = _as_in_a_book(node)
    own = _LEVELS.get(node.function, _ATOM) if isinstance(node, Apply) else _ATOM
    if isinstance(node, Literal) and "E" in str(node.value):
        own = _PRODUCT
    return latex(node) if own >= level else rf"\left({latex(node)}\right)"
