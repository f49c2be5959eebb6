"""The syntax tree of a formula."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias


@dataclass(frozen=True)
class Literal:
    value: Decimal


@dataclass(frozen=True)
class Name:
    """A variable."""

    name: str


@dataclass(frozen=True)
class Constant:
    name: str


@dataclass(frozen=True)
class Apply:
    """A function, or an operator: + - * / ^ or neg."""

    function: str
    arguments: tuple["Node", ...]


Node: TypeAlias = Literal | Name | Constant | Apply


def apply(function: str, *arguments: Node) -> Apply:
    return Apply(function, arguments)


def integer(value: int) -> Node:
    return Literal(Decimal(value)) if value >= 0 else apply("neg", Literal(Decimal(-value)))


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Apply):
            pending.extend(node.arguments)


def letters(node: Node) -> set[str]:
    return {part.name for part in walk(node) if isinstance(part, Name)}


def depth(node: Node) -> int:
    level, levels = [node], 0
    while level:
        level, levels = [child for item in level if isinstance(item, Apply) for child in item.arguments], levels + 1
    return levels


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if isinstance(node, Apply):
        return Apply(node.function, tuple(substitute(argument, values) for argument in node.arguments))
    return values.get(node.name, node) if isinstance(node, Name) else node
