"""Mathematics as MathML, which browsers draw with no script."""

from functools import lru_cache

from latex2mathml.converter import convert

from explorer.markup import Markup


@lru_cache(maxsize=512)
def mathml(latex: str, *, displayed: bool = False) -> Markup:
    """Only for the project's own LaTeX. The library writes a user's formula from its tree, never from its text."""
    return Markup(convert(latex, display="block" if displayed else "inline"))
