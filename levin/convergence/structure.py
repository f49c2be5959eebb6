"""The scales of a formula: where one of its sub-expressions does something that the first terms do not show.

A function changes its behaviour where its argument passes 1, or where two of its arguments pass each other. So does a
sum inside a function or a denominator, where its two parts do. A sum outside them only adds two series, and matters if
one of them has a peak. Nothing here knows any series.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, pairwise

from levin.convergence.changes import FIRST_TERMS, Change, Shape, is_steep_at, peak
from levin.convergence.samples import Samples, log_size
from levin.convergence.spectrum import MAX_COMPONENTS
from levin.errors import InputError
from levin.formula import Formula
from levin.formula.functions import FUNCTIONS, OPERATORS
from levin.formula.tree import Apply, Node, apply, integer, letters, walk
from levin.series.sources import FormulaSource

# Two octaves apart up to 10^12, and then 32. A crossing is found by bisection, so few samples are needed.
_GRID = [FIRST_TERMS * 4**j + j for j in range(19)] + [2**power + power for power in range(64, 321, 32)]
# Sizes that pass each other more often than this oscillate, and the spectrum finds their frequencies.
_MOST_CROSSINGS = 3


def changes_in(source: FormulaSource) -> Iterator[Change]:
    """A part may be sampled further than the whole, as a cheap factor of a slow function is."""
    return _changes(source, source.formula.tree, False, Shape.BEND)


def summands(source: FormulaSource) -> list[FormulaSource]:
    match source.formula.tree:
        case Apply("+" | "-" | "neg", arguments):
            return [summand for node in arguments for summand in summands(_part(source, node))]
    return [source]


def _part(source: FormulaSource, node: Node) -> FormulaSource:
    return FormulaSource(Formula(node, "a part"), source.start, source.sign, movable=False)


def _changes(source: FormulaSource, node: Node, is_inside: bool, gentle: Shape) -> Iterator[Change]:
    """`is_inside` says whether anything but a sum or a product holds the node. Its gentle changes are `gentle`."""
    if not isinstance(node, Apply) or not letters(node):
        return
    function = FUNCTIONS[node.function]
    for first, second in _rivals(node, is_inside):
        for at in _crossings(source, first, second):
            yield Change.near(at, Shape.SHARP if function.has_kink or is_steep_at(_part(source, node), at) else gentle)
    if node.function in ("+", "-"):
        # A quotient of powers peaks narrowly only near a zero of its denominator, which is a crossing.
        for part in (_part(source, x) for x in node.arguments if not _operations(x) <= OPERATORS.keys()):
            yield from peak(part, Samples.of(part, [0, *_GRID]), Shape.SUMMAND)
            gentle = gentle if is_inside else Shape.SUMMAND
    if function.steps:
        yield from _long_steps(source, function.steps(*node.arguments))
    for place, argument in enumerate(node.arguments):
        is_linear = node.function in ("+", "-", "*", "neg") or (node.function == "/" and not place)
        yield from _changes(source, argument, is_inside or not is_linear, gentle)


def _rivals(node: Apply, is_inside: bool) -> list[tuple[Node, Node]]:
    """The pairs of expressions whose sizes decide what the node does."""
    match node:
        case Apply("+" | "-", (first, second)):
            return [(first, second)] if is_inside else []
        case Apply("^" | "power", (base, exponent)):
            return [(apply("*", exponent, apply("log", base)), integer(1))] if letters(exponent) else []
        case Apply(function, _) if function in OPERATORS or FUNCTIONS[function].is_scale_free:
            return []
    return [pair for pair in combinations([*node.arguments, integer(1)], 2) if any(map(letters, pair))]


def _crossings(source: FormulaSource, first: Node, second: Node) -> Iterator[int]:
    """Where the sizes of two expressions pass each other. Products of powers do so once at most."""
    ratio = _part(source, quotient := apply("/", first, second))
    is_monotone = _operations(quotient) <= OPERATORS.keys() - {"+", "-"} and source.start >= 0
    sizes = Samples.of(ratio, [_GRID[0], _GRID[-1]] if is_monotone else _GRID).found
    crossings = [(low, high) for low, high in pairwise(sizes) if (sizes[low] > 0) != (sizes[high] > 0)]
    for low, high in crossings if len(crossings) <= _MOST_CROSSINGS else ():
        before, at = low, high
        while at - before > 1:
            middle = math.isqrt(before * at) + 1 if at > 2 * before else (before + at) // 2
            before, at = (middle, at) if (log_size(ratio, middle) > 0) == (sizes[low] > 0) else (before, middle)
        yield at


def _long_steps(source: FormulaSource, height: Node) -> Iterator[Change]:
    """A staircase whose steps are too long to show as a period changes at each of them."""
    slope, floor = _part(source, height), _part(source, apply("floor", height))
    with suppress(InputError):
        for low, high in pairwise([0, *_GRID]):
            rise = slope.term(high + MAX_COMPONENTS, high.bit_length()) - slope.term(high, high.bit_length())
            if abs(rise) < 1 and floor.term(low, 1) != floor.term(high, 1):
                yield Change(high, low, high, Shape.SHARP)


def _operations(node: Node) -> set[str]:
    """Those that are applied to n. A power with n in its exponent counts as exp."""
    parts = [part for part in walk(node) if isinstance(part, Apply) and letters(part)]
    return {"exp" if part.function == "^" and letters(part.arguments[1]) else part.function for part in parts}
