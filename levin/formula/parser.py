"""Text to syntax tree, by recursive descent. Nothing here reaches Python's own evaluator."""

import difflib
import re
from collections.abc import Callable, Collection
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from levin.errors import MAX_FORMULA_LENGTH, MAX_NESTING, InputError, excerpt
from levin.formula.functions import CONSTANTS, FUNCTIONS, SYNONYMS
from levin.formula.tree import Apply, Literal, Name, Node, apply, depth

# A chain such as 1+2+3+… is as deep as it is long, and evaluation recurses down it.
_MAX_DEPTH = 200
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n")
_SYMBOLS = str.maketrans("−–—·⋅×∗÷⁄$", "---****// ")
_LATEX = re.compile(r"\\(?:left|right|[,;! ])|\\(cdot|times)|\\(?:[dt](?=frac|binom))?(?=[A-Za-z])")
_TOKEN = re.compile(
    r"(?P<space>\s*)(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)(?P<imaginary>[jJ](?![A-Za-z]))?"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*|[πΓζψγφ√])|(?P<symbol>\*\*|!!|[-+*/^!%,|()\[\]{}])|(?P<other>\S))"
)


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool


def _tokens(text: str) -> list[_Token]:
    text = _LATEX.sub(lambda found: "*" if found[1] else " ", text.translate(_SYMBOLS))
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+", lambda found: f"^({found[0].translate(_SUPERSCRIPTS)})", text)
    tokens = []
    for found in _TOKEN.finditer(text.rstrip()):
        if found["other"]:
            raise InputError(f"A formula cannot hold the character {found['other']!r}.")
        kind = next(kind for kind in ("number", "name", "symbol") if found[kind])
        spelling = "^" if found[kind] == "**" else found[kind]
        tokens.append(_Token("imaginary" if found["imaginary"] else kind, spelling, bool(found["space"])))
    return [*tokens, _Token("end", "", False)]


class _Parser:
    def __init__(self, text: str, variables: Collection[str], calls: Collection[str]) -> None:
        self.tokens, self.position = _tokens(text), 0
        self.variables, self.calls = variables, calls
        self.nesting = 0
        self.inside_bars = False

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *symbols: str) -> str | None:
        if self.next.kind != "symbol" or self.next.text not in symbols:
            return None
        self.position += 1
        return self.tokens[self.position - 1].text

    def expect(self, symbol: str) -> None:
        if not self.take(symbol):
            found = f"{excerpt(self.next.text)!r} stands" if self.next.text else "the formula ends"
            raise InputError(f"A {symbol!r} is missing where {found}.")

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise InputError(f"The formula is nested more than {MAX_NESTING} deep.")
        node = rule()
        self.nesting -= 1
        return node

    def starts_factor(self) -> bool:
        token = self.next
        if token.kind == "symbol":
            return token.text in _CLOSING or (token.text == "|" and not self.inside_bars)
        return token.kind != "end"

    def sum(self) -> Node:
        node = self.product()
        while operator := self.take("+", "-"):
            node = apply(operator, node, self.product())
        return node

    def product(self) -> Node:
        node, divided = self.signed(), False
        while True:
            if operator := self.take("*", "/", "%"):
                node, divided = apply("mod" if operator == "%" else operator, node, self.signed()), operator != "*"
            elif not self.starts_factor():
                return node
            elif divided and not (self.next.spaced and _is_plain_fraction(node)):
                raise InputError("A product after '/' can be read two ways: write a/(b*c), or (a/b)*c.")
            elif self.next.kind == "number" and self.tokens[self.position - 1].kind == "number":
                raise InputError(f"An operator is missing before {excerpt(self.next.text)}.")
            else:
                node, divided = apply("*", node, self.power()), False

    def signed(self) -> Node:
        if sign := self.take("+", "-"):
            operand = self.nested(self.signed)
            return apply("neg", operand) if sign == "-" else operand
        return self.power()

    def power(self) -> Node:
        node = self.atom()
        while mark := self.take("!", "!!"):
            node = apply("factorial" if mark == "!" else "fac2", node)
        if not self.take("^"):
            return node
        exponent = self.nested(self.signed)
        if (
            self.tokens[self.position - 1].kind == "number"
            and self.next.text in self.variables
            and not self.next.spaced
        ):
            raise InputError("An exponent like ^2n can be read two ways: write x^(2n), or x^2*n.")
        return apply("^", node, exponent)

    def atom(self) -> Node:
        token = self.next
        if token.kind != "end":
            self.position += 1
        if token.kind in ("number", "imaginary"):
            number = _literal(token.text)
            return apply("*", number, Name("i")) if token.kind == "imaginary" else number
        if token.kind == "name":
            return self.named(token.text)
        if token.text in _CLOSING or token.text == "|":
            node = self.enclosed(token.text == "|")
            self.expect(_CLOSING.get(token.text, "|"))
            return apply("abs", node) if token.text == "|" else node
        if token.kind == "end":
            raise InputError("The formula ends where a number or a name should follow.")
        raise InputError(f"{token.text!r} stands where a number or a name should.")

    def enclosed(self, bars: bool = False) -> Node:
        outer, self.inside_bars = self.inside_bars, bars
        node = self.nested(self.sum)
        self.inside_bars = outer
        return node

    def named(self, spelling: str) -> Node:
        if spelling in self.variables:
            return Name(spelling)
        name = SYNONYMS.get(spelling) or SYNONYMS.get(spelling.lower(), spelling.lower())
        if name == "catalan" and self.next.text in ("(", "[") and not self.next.spaced:
            name = "catalannumber"
        if name in CONSTANTS:
            return Name(name)
        if name not in self.calls and (name not in FUNCTIONS or name == "neg"):
            raise InputError(self.unknown(spelling))
        if name in ("frac", "binomial") and self.next.text == "{":  # LaTeX
            return apply("/" if name == "frac" else name, self.atom(), self.atom())
        exponent = self.nested(self.atom) if self.take("^") else None
        if exponent is not None and not isinstance(exponent, Literal):
            raise InputError(f"Put the power after the argument: {spelling}(x)^p.")
        node = self.call(spelling, name)
        return node if exponent is None else apply("^", node, exponent)

    def call(self, spelling: str, name: str) -> Node:
        opening = self.take(*_CLOSING)
        if opening is None:
            arguments = [self.bare_argument(spelling)]
        else:
            arguments = [self.enclosed()]
            while self.take(","):
                arguments.append(self.enclosed())
            self.expect(_CLOSING[opening])
        arities = (1,) if name in self.calls else FUNCTIONS[name].arities
        if len(arguments) not in arities:
            wanted = " or ".join(map(str, arities))
            noun = "argument" if arities == (1,) else "arguments"
            raise InputError(f"{spelling} takes {wanted} {noun}, not {len(arguments)}.")
        if spelling == "Log" and opening == "[":  # Mathematica puts the base first
            arguments.reverse()
        return Apply(name, tuple(arguments))

    def bare_argument(self, spelling: str) -> Node:
        """The n of `ln n`, where nothing follows that might also belong to it."""
        if self.next.kind in ("number", "name"):
            argument = self.nested(self.atom)
            if not self.starts_factor() and self.next.text not in ("^", "!", "!!"):
                return argument
        raise InputError(f"{spelling} needs its argument in brackets: {spelling}(…).")

    def unknown(self, spelling: str) -> str:
        known = [name for name in (*FUNCTIONS, *CONSTANTS, *SYNONYMS) if name[0].isalpha() and name != "neg"]
        message = f"The name {excerpt(spelling)!r} is unknown."
        if len(spelling) > 1 and (nearest := difflib.get_close_matches(spelling.lower(), known, 1)):
            return f"{message} Did you mean {nearest[0]!r}?"
        if self.variables:
            return f"{message} The formula may use {', '.join(self.variables)}."
        return f"{message} A number is needed here."


def _literal(text: str) -> Literal:
    try:
        return Literal(Decimal(text.replace("*^", "e")))
    except InvalidOperation:
        raise InputError(f"The number {excerpt(text)} is too large to hold.") from None


def _is_plain_fraction(node: Node) -> bool:
    """Whether a product ends in something like 1/2, which Mathematica writes as `1/2 n`."""
    if not isinstance(node, Apply) or node.function != "/":
        return False
    top, bottom = node.arguments
    top = top.arguments[0] if isinstance(top, Apply) and top.function == "neg" else top
    return isinstance(top, Literal) and isinstance(bottom, Literal)


def parse(text: str, variables: Collection[str] = (), calls: Collection[str] = ()) -> Node:
    """Parse a formula that may use `variables`, and the one-argument functions in `calls`."""
    if not isinstance(text, str):
        raise InputError(f"A formula is text, not {excerpt(repr(text))}.")
    if len(text) > MAX_FORMULA_LENGTH:
        raise InputError(f"A formula may have {MAX_FORMULA_LENGTH:,} characters; this one has {len(text):,}.")
    if not text.strip():
        raise InputError("The formula is empty.")
    parser = _Parser(text, variables, calls)
    node = parser.sum()
    if parser.next.kind != "end":
        hint = " Write decimals with a point." if parser.next.text == "," else ""
        raise InputError(f"The {parser.next.text!r} has no place in the formula.{hint}")
    if depth(node) > _MAX_DEPTH:
        raise InputError(f"The formula chains or nests more than {_MAX_DEPTH} operations.")
    return node
