"""Syntax tree to nested closures over balls."""

from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import Any, TypeAlias

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import Clause
from levin.formula.functions import CONSTANTS, FUNCTIONS
from levin.formula.tree import Apply, Constant, Literal, Name, Node, apply, integer

Compiled: TypeAlias = Callable[[Mapping[str, Any]], Ball]


def compile_tree(node: Node) -> Compiled:
    """Return a function from the values of the variables to a ball at FLINT's current precision."""
    if isinstance(node, Literal):
        number = node.value
        value = balls.from_decimal(number)
        return (lambda _: value) if type(value) is type(balls.ONE) else lambda _: balls.from_decimal(number)
    if isinstance(node, Constant):
        constant = CONSTANTS[node.name].compute
        return lambda _: constant()
    if isinstance(node, Name):
        return itemgetter(node.name)
    if node.function == "neg" and isinstance(literal := node.arguments[0], Literal):
        return compile_tree(Literal(literal.value.copy_negate()))
    node = _with_exact_values(node)
    name, parts = node.function, [compile_tree(argument) for argument in node.arguments]
    if name not in FUNCTIONS:
        return lambda values: values[name](parts[0](values))
    compute = _guarded(name)
    if len(parts) == 1:
        (only,) = parts
        return lambda values: compute(only(values))
    if len(parts) == 2:
        left, right = parts
        return lambda values: compute(left(values), right(values))
    return lambda values: compute(*[part(values) for part in parts])


def _guarded(name: str) -> Callable[..., Ball]:
    function = FUNCTIONS[name]
    limit = function.limit
    if limit is None:
        return function.compute

    def compute(*arguments: Ball) -> Ball:
        if any(abs(balls.inexact(x)) > limit for x in arguments[: function.limited]):
            raise Clause(f"takes {name} past its limit of {limit:,}")
        return function.compute(*arguments)

    return compute


def _with_exact_values(node: Apply) -> Apply:
    """Rewrite sin(πx), x/Γ(y) and ln x/ln y, so that zeros and whole numbers come out exactly."""
    match node:
        case Apply("sin" | "cos", (angle,)) if (turns := _over_pi(angle)) is not None:
            return apply(f"{node.function}pi", turns)
        case Apply("/", (Apply("log", (x,)), Apply("log", (base,)))):
            return apply("log", x, base)
        case Apply("/", (Apply("*", (factor, Apply("log", (x,)))), Apply("log", (base,)))):
            return apply("*", factor, apply("log", x, base))
        case Apply("/", (top, Apply("gamma", (x,)))):
            return apply("*", top, apply("rgamma", x))
        case Apply("/", (top, Apply("factorial", (x,)))):
            return apply("*", top, apply("rgamma", apply("+", x, integer(1))))
    return node


def _over_pi(node: Node) -> Node | None:
    """node/π, if π is a visible factor of it."""
    match node:
        case Constant("pi"):
            return integer(1)
        case Apply("neg" | "/" | "*", (first, *others)) if (rest := _over_pi(first)) is not None:
            return apply(node.function, rest, *others)
        case Apply("*", (first, second)) if (rest := _over_pi(second)) is not None:
            return apply("*", first, rest)
        case Apply("+" | "-", (first, second)):
            left, right = _over_pi(first), _over_pi(second)
            return None if left is None or right is None else apply(node.function, left, right)
    return None
