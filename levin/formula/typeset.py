"""Syntax tree to LaTeX. Only the tree is read, so none of the user's text gets through."""

from levin.formula.tree import Apply, Literal, Name, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LEVELS = {"+": _SUM, "-": _SUM, "neg": _SUM, "*": _PRODUCT, "/": _POWER, "^": _POWER}
_LEVELS |= {"factorial": _POWER, "fac2": _POWER}
_NAMES = {"euler": r"\gamma", "catalan": "G", "phi": r"\varphi", "apery": r"\zeta(3)", "glaisher": "A"}
_NAMES |= {"ln2": r"\ln(2)", "ln10": r"\ln(10)", "i": r"\mathrm{i}", "e": r"\mathrm{e}"}
_NAMES |= {name: "\\" + name for name in ("pi", "alpha", "beta", "epsilon")}
_TEMPLATES = {
    ("/", 2): r"\frac{%s}{%s}",
    ("sqrt", 1): r"\sqrt{%s}",
    ("abs", 1): r"\left|%s\right|",
    ("floor", 1): r"\left\lfloor %s\right\rfloor",
    ("ceil", 1): r"\left\lceil %s\right\rceil",
    ("binomial", 2): r"\binom{%s}{%s}",
    ("rf", 2): r"{\left(%s\right)_{%s}}",
    ("log", 1): r"\ln\left(%s\right)",
    ("gamma", 1): r"\Gamma\left(%s\right)",
    ("zeta", 1): r"\zeta\left(%s\right)",
    ("harmonic", 1): "H_{%s}",
    ("fib", 1): "F_{%s}",
    ("bernoulli", 1): "B_{%s}",
    ("legendre", 2): r"P_{%s}\left(%s\right)",
    ("besselj", 2): r"J_{%s}\left(%s\right)",
}


def latex(node: Node) -> str:
    match node:
        case Literal(value):
            mantissa, _, exponent = str(value).partition("E")
            return rf"{mantissa}\cdot 10^{{{int(exponent)}}}" if exponent else mantissa
        case Name(name):
            return _NAMES.get(name, name)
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
    parts = tuple(map(latex, node.arguments))
    if template := _TEMPLATES.get((node.function, len(parts))):
        return template % parts
    return rf"\operatorname{{{node.function}}}\left({', '.join(parts)}\right)"


def operand(node: Node, level: int = _PRODUCT) -> str:
    """The node, in brackets if it binds more loosely than `level`."""
    own = _LEVELS.get(node.function, _ATOM) if isinstance(node, Apply) else _ATOM
    if isinstance(node, Literal) and "E" in str(node.value):
        own = _PRODUCT
    return latex(node) if own >= level else rf"\left({latex(node)}\right)"
