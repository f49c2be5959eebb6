"""A formula's value on arrays or symbols, where it takes only what numpy, C, Fortran and Python all have."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from levin.formula.tree import Apply, Node

ELEMENTARY = ("abs", "sqrt", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
}


class NotElementary(Exception):
    """A formula, or a method that is run on symbols, needs something else."""


def evaluated(node: Node, known: Callable[[Node], Any], functions: Mapping[str, Callable[..., Any]]) -> Any:
    """`known` gives the value of a part, or None to have it taken apart. `functions` may replace operators too."""
    if (value := known(node)) is not None:
        return value
    assert isinstance(node, Apply)
    compute = functions.get(node.function) or _OPERATORS.get(node.function)
    if compute is None or (len(node.arguments) > 1 and node.function not in _OPERATORS):
        raise NotElementary
    return compute(*(evaluated(argument, known, functions) for argument in node.arguments))
