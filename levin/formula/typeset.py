"""Syntax tree to LaTeX. Only the tree is read, so none of the user's text gets through."""

import re
from collections.abc import Callable
from decimal import Decimal

from levin.formula.names import letter_parts
from levin.formula.tree import Apply, Constant, Literal, Name, Node, apply

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LEVELS = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _POWER, "^": _POWER}
_LEVELS |= {"factorial": _POWER, "fac2": _POWER}
_CONSTANTS = {
    "pi": r"\pi",
    "euler": r"\gamma",
    "catalan": "G",
    "phi": r"\varphi",
    "apery": r"\zeta(3)",
    "glaisher": "A",
}
_CONSTANTS |= {"ln2": r"\ln(2)", "ln10": r"\ln(10)", "i": r"\mathrm{i}", "e": r"\mathrm{e}"}
_GREEK = {name: "\\" + name for name in ("phi", "pi", "psi", "zeta")} | {"γ": r"\gamma", "φ": r"\varphi"}
# A template is chosen by the function and the number of its arguments, which fill its <0>, <1>, …
_NOTATIONS = {
    ("/", 2): r"\frac{<0>}{<1>}",
    ("sqrt", 1): r"\sqrt{<0>}",
    ("cbrt", 1): r"\sqrt[3]{<0>}",
    ("root", 2): r"\sqrt[<1>]{<0>}",
    ("surd", 2): r"\sqrt[<1>]{<0>}",
    ("abs", 1): r"\left|<0>\right|",
    ("conj", 1): r"\overline{<0>}",
    ("floor", 1): r"\left\lfloor <0>\right\rfloor",
    ("ceil", 1): r"\left\lceil <0>\right\rceil",
    ("binomial", 2): r"\binom{<0>}{<1>}",
    ("rf", 2): r"{\left(<0>\right)_{<1>}}",
    ("ff", 2): r"{\left(<0>\right)^{\underline{<1>}}}",
    ("log", 2): r"\log_{<1>}\left(<0>\right)",
    ("psi", 2): r"\psi^{(<0>)}\left(<1>\right)",
    ("harmonic", 1): "H_{<0>}",
    ("harmonic", 2): "H_{<0>}^{(<1>)}",
    ("fib", 1): "F_{<0>}",
    ("lucas", 1): "L_{<0>}",
    ("bernoulli", 1): "B_{<0>}",
    ("eulernum", 1): "E_{<0>}",
    ("bell", 1): r"\operatorname{Bell}_{<0>}",
    ("catalannumber", 1): "C_{<0>}",
    ("prime", 1): "p_{<0>}",
    ("isprime", 1): r"\left[<0>\ \text{is prime}\right]",
    ("sigma", 2): r"\sigma_{<1>}\left(<0>\right)",
    ("kronecker", 2): r"\left(\frac{<0>}{<1>}\right)_K",
    ("laguerre", 3): r"L_{<0>}^{(<1>)}\left(<2>\right)",
    ("gegenbauer", 3): r"C_{<0>}^{(<1>)}\left(<2>\right)",
    ("jacobi", 4): r"P_{<0>}^{(<1>, <2>)}\left(<3>\right)",
    ("hyp0f1", 2): r"{}_0F_1\left(; <0>; <1>\right)",
    ("hyp1f1", 3): r"{}_1F_1\left(<0>; <1>; <2>\right)",
    ("hyp2f1", 4): r"{}_2F_1\left(<0>, <1>; <2>; <3>\right)",
    ("hyp1f2", 4): r"{}_1F_2\left(<0>; <1>, <2>; <3>\right)",
    ("hyp2f2", 5): r"{}_2F_2\left(<0>, <1>; <2>, <3>; <4>\right)",
    ("hyp3f2", 6): r"{}_3F_2\left(<0>, <1>, <2>; <3>, <4>; <5>\right)",
}
# Functions whose first argument is written as an index.
_INDEXED = {"polylog": r"\operatorname{Li}", "expint": "E", "legendre": "P", "chebyt": "T", "chebyu": "U"}
_INDEXED |= {"hermite": "H", "laguerre": "L", "bernpoly": "B"} | {f"bessel{x}": x.upper() for x in "jyik"}
_SYMBOLS = {"log": r"\ln", "log10": r"\log_{10}", "log2": r"\log_2", "loggamma": r"\ln\Gamma", "e1": "E_1"}
_SYMBOLS |= {"gamma": r"\Gamma", "gammainc": r"\Gamma", "zeta": r"\zeta", "altzeta": r"\eta", "lerchphi": r"\Phi"}
_SYMBOLS |= {"psi": r"\psi", "digamma": r"\psi", "beta": r"\mathrm{B}", "lambertw": "W", "hyperu": "U"}
_SYMBOLS |= {"fresnels": "S", "fresnelc": "C", "ellipk": "K", "ellipe": "E", "stirling1": "s", "stirling2": "S"}
_SYMBOLS |= {"moebius": r"\mu", "totient": r"\varphi", "divisorcount": "d", "sigma": r"\sigma", "primepi": r"\pi"}
_SYMBOLS |= {"liouville": r"\lambda", "distinctprimes": r"\omega", "bigomega": r"\Omega", "mangoldt": r"\Lambda"}
_SYMBOLS |= {"partitions": "p"}
_WORDS = {"airyai": "Ai", "airybi": "Bi", "sign": "sgn"}
_WORDS |= {name: name.capitalize() for name in ("re", "im", "ei", "si", "ci", "shi", "chi")}
_WORDS |= {f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")}
_ONE, _I, _PI = Literal(Decimal(1)), Constant("i"), Constant("pi")
# Functions that exist for the sake of accuracy or speed, and that a book would write out.
_WRITTEN_OUT: dict[str, Callable[..., Node]] = {
    "power": lambda x, y: apply("^", x, y),
    "expj": lambda x: apply("^", Constant("e"), apply("*", _I, x)),
    "expjpi": lambda x: apply("^", Constant("e"), apply("*", apply("*", _I, _PI), x)),
    "sinpi": lambda x: apply("sin", apply("*", _PI, x)),
    "cospi": lambda x: apply("cos", apply("*", _PI, x)),
    "expm1": lambda x: apply("-", apply("exp", x), _ONE),
    "log1p": lambda x: apply("log", apply("+", _ONE, x)),
    "rgamma": lambda x: apply("/", _ONE, apply("gamma", x)),
}


def latex(node: Node) -> str:
    match node:
        case Literal(value):
            mantissa, _, exponent = str(value).partition("E")
            return rf"{mantissa}\cdot 10^{{{int(exponent)}}}" if exponent else mantissa
        case Constant(name):
            return _CONSTANTS[name]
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
        case Apply(function, arguments) if function in _WRITTEN_OUT:
            return latex(_WRITTEN_OUT[function](*arguments))
    return _call(node.function, [latex(argument) for argument in node.arguments])


def letter(name: str) -> str:
    """A variable. Its name has only letters, digits and underscores."""
    if parts := letter_parts(name):
        stem, number = parts
        return (stem if len(stem) == 1 else "\\" + stem) + (f"_{{{number}}}" if number else "")
    return _GREEK.get(name) or rf"\mathit{{{re.sub('[^A-Za-z0-9]', '', name)}}}"


def _call(function: str, parts: list[str]) -> str:
    if template := _NOTATIONS.get((function, len(parts))):
        return re.sub(r"<(\d)>", lambda place: parts[int(place[1])], template)
    if function in _INDEXED:
        return rf"{_INDEXED[function]}_{{{parts[0]}}}\left({parts[1]}\right)"
    symbol = _SYMBOLS.get(function) or rf"\operatorname{{{_WORDS.get(function, function)}}}"
    return rf"{symbol}\left({', '.join(parts)}\right)"


def operand(node: Node, level: int = _PRODUCT) -> str:
    """The node, in brackets if it binds more loosely than `level`."""
    if isinstance(node, Apply) and node.function in _WRITTEN_OUT:
        node = _WRITTEN_OUT[node.function](*node.arguments)
    own = _LEVELS.get(node.function, _ATOM) if isinstance(node, Apply) else _ATOM
    if isinstance(node, Literal) and "E" in str(node.value):
        own = _PRODUCT
    return latex(node) if own >= level else rf"\left({latex(node)}\right)"
