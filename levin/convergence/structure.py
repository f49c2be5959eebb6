"""The scales of a formula: where one of its sub-expressions does something that the first terms do not show.

A function changes its behaviour where its argument passes 1, or where two of its arguments pass each other. So does a
sum inside a function or a denominator, where its two parts do. A sum outside them only adds two series, and matters if
one of them has a peak. Nothing here knows any series.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations, pairwise

from levin.convergence.changes import FIRST_ROWS, Change, Shape, is_steep_at, peaks
from levin.convergence.ladder import RUNGS, Ladder, size_at
from levin.convergence.spectrum import MAX_PARTS
from levin.errors import InputError
from levin.formula import Formula
from levin.formula.tree import Apply, Name, Node, apply, integer, letters, substitute, walk
from levin.series.sources import FormulaSource

# Two octaves apart up to 10^12, and then 32. A crossing is found by bisection, so few rungs are needed.
_RUNGS = [FIRST_ROWS * 4**j + j for j in range(19)] + [2**power + power for power in range(64, 321, 32)]
# Sizes that pass each other more often than this are waves, whose frequencies the spectrum finds.
_MOST_CROSSINGS = 3
_ARITHMETIC = ("+", "-", "*", "/", "neg", "^")
# f(cx) is f(x) but for a constant, so the size of x means nothing to these.
_SCALE_FREE = ("sqrt", "cbrt", "abs", "sign", "re", "im", "arg", "conj", "log", "log2", "log10")
_WAVES = ("sin", "cos", "sinpi", "cospi", "expj", "expjpi")
# A frequency that moves less than this while n doubles hardly reaches a multiple of 2π, unless the wave is slow anyway.
_SETTLED_DRIFT = apply("/", integer(1), integer(50))
_KINKED, _STAIRCASES = ("min", "max"), ("floor", "ceil", "frac", "mod")


def changes_in(source: FormulaSource) -> set[Change]:
    """A part may be probed further than the whole, as a cheap factor of a slow function is."""
    found = set(_Scan(source).changes(source.formula.tree, False, Shape.BEND))
    if source.start < -FIRST_ROWS:
        found.add(Change.near(-source.start, Shape.SHARP))  # n itself passes zero
    return found


def falling_summands(source: FormulaSource) -> list[Ladder]:
    """The probes of the summands that fall and keep their sign."""
    parts = (_part(source, node) for node in _summands(source.formula.tree) if node is not source.formula.tree)
    ladders = (Ladder.of(part, RUNGS, thinned=True) for part in parts)
    return [ladder for ladder in ladders if ladder.sign_from(FIRST_ROWS) and ladder.size[-1] < ladder.size.max()]


def _summands(node: Node) -> list[Node]:
    if isinstance(node, Apply) and node.function in ("+", "-", "neg"):
        return [summand for argument in node.arguments for summand in _summands(argument)]
    return [node]


def _part(source: FormulaSource, node: Node) -> FormulaSource:
    return FormulaSource(Formula(node, "a part"), source.start, source.sign, movable=False)


class _Scan:
    def __init__(self, source: FormulaSource) -> None:
        self._source, self._part = source, partial(_part, source)

    def changes(self, node: Node, is_inside: bool, gentle: Shape) -> Iterator[Change]:
        """`is_inside` says whether anything but a sum or a product holds the node. `gentle` is its gentle changes'."""
        if not isinstance(node, Apply) or not letters(node):
            return
        for first, second in _rivals(node, is_inside):
            yield from self._crossings(node, first, second, gentle)
        if node.function in ("+", "-"):
            for part in map(self._part, filter(_may_peak, node.arguments)):
                yield from peaks(part, Ladder.of(part, [0, *_RUNGS]))
            if not is_inside and any(map(_may_peak, node.arguments)):
                gentle = Shape.SUMMAND
        if node.function in _WAVES and not _is_straight(node.arguments[0]):
            yield from self._crossings(node, _drift(node.arguments[0]), _SETTLED_DRIFT, Shape.SUMMAND)
        if node.function in _STAIRCASES:
            yield from self._steps(apply("/", *node.arguments) if node.function == "mod" else node.arguments[0])
        for place, argument in enumerate(node.arguments):
            is_linear = node.function in ("+", "-", "*", "neg") or (node.function == "/" and not place)
            yield from self.changes(argument, is_inside or not is_linear, gentle)

    def _crossings(self, node: Apply, first: Node, second: Node, gentle: Shape) -> Iterator[Change]:
        """Where the sizes of two expressions pass each other. It is sharp if the node jumps there."""
        ratio, whole = self._part(apply("/", first, second)), self._part(node)
        is_monotone = _is_monomial(first) and _is_monomial(second) and self._source.start >= 0
        ladder = Ladder.of(ratio, [_RUNGS[0], _RUNGS[-1]] if is_monotone else _RUNGS)
        crossings = [(low, high) for low, high in pairwise(ladder.rungs) if (low.size > 0) != (high.size > 0)]
        for low, high in crossings if len(crossings) <= _MOST_CROSSINGS else ():
            before, at = low.i, high.i
            while at - before > 1:
                middle = math.isqrt(before * at) + 1 if at > 2 * before else (before + at) // 2
                before, at = (middle, at) if (size_at(ratio, middle) > 0) == (low.size > 0) else (before, middle)
            yield Change.near(at, Shape.SHARP if node.function in _KINKED or is_steep_at(whole, at) else gentle)

    def _steps(self, height: Node) -> Iterator[Change]:
        """A staircase whose steps are too long to show as a period changes at each of them."""
        slope, floor = self._part(height), self._part(apply("floor", height))
        with suppress(InputError):
            for low, high in pairwise([0, *_RUNGS]):
                is_flat = abs(slope.term(high + MAX_PARTS, high.bit_length()) - slope.term(high, high.bit_length())) < 1
                if is_flat and floor.term(low, 1) != floor.term(high, 1):
                    yield Change(high, low, high, Shape.SHARP)


def _rivals(node: Apply, is_inside: bool) -> list[tuple[Node, Node]]:
    """The pairs of expressions whose sizes decide what the node does."""
    match node:
        case Apply("+" | "-", (first, second)):
            return [(first, second)] if is_inside else []
        case Apply("^" | "power", (base, exponent)):
            return [(apply("*", exponent, apply("log", base)), integer(1))] if letters(exponent) else []
        case Apply(function, _) if function in (*_ARITHMETIC, *_SCALE_FREE):
            return []
    sized = [*node.arguments, integer(1)]
    return [pair for pair in combinations(sized, 2) if any(map(letters, pair))]


def _operations(node: Node) -> set[str]:
    """Those that are applied to n. A power with n in its exponent counts as exp."""
    parts = [part for part in walk(node) if isinstance(part, Apply) and letters(part)]
    return {"exp" if part.function == "^" and letters(part.arguments[1]) else part.function for part in parts}


def _is_monomial(node: Node) -> bool:
    return _operations(node) <= set(_ARITHMETIC) - {"+", "-"}


def _drift(phase: Node) -> Node:
    """n times the second difference, which is about what the frequency moves while n doubles."""
    before, after = (substitute(phase, {"n": apply("+", Name("n"), integer(shift))}) for shift in (-1, 1))
    return apply("*", Name("n"), apply("-", apply("+", before, after), apply("*", integer(2), phase)))


def _is_straight(node: Node) -> bool:
    """Whether it is a + bn."""
    if not isinstance(node, Apply) or not letters(node):
        return True
    varying = [argument for argument in node.arguments if letters(argument)]
    is_scaled = len(varying) == 1 if node.function == "*" else node.function == "/" and not letters(node.arguments[1])
    return (is_scaled or node.function in ("+", "-", "neg")) and all(map(_is_straight, varying))


def _may_peak(node: Node) -> bool:
    """A quotient of powers peaks narrowly only near a zero of its denominator, which is a crossing."""
    return not _operations(node) <= set(_ARITHMETIC)
