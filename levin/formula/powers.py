"""Whether a formula is a term of a power series in one of its letters."""

from levin.formula.tree import Apply, Name, Node, apply, integer, letters


def degree_in(node: Node, letter: str) -> Node | None:
    """The d of a formula that is x^d times something free of the letter x, or None for any other."""
    if letter not in letters(node):
        return integer(0)
    match node:
        case Name():
            return integer(1)
        case Apply("neg", (inner,)):
            return degree_in(inner, letter)
        case Apply("*" | "/", (left, right)):
            first, second = degree_in(left, letter), degree_in(right, letter)
            return first and second and apply("+" if node.function == "*" else "-", first, second)
        case Apply("^" | "power", (base, exponent)) if letter not in letters(exponent):
            degree = degree_in(base, letter)
            return degree and apply("*", degree, exponent)
    return None
