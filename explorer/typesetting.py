"""Mathematics as MathML, which browsers draw with no script."""

import re
from functools import lru_cache

from latex2mathml.converter import convert

from explorer.markup import Markup, joined


@lru_cache(maxsize=512)
def mathml(latex: str, *, displayed: bool = False) -> Markup:
    """Only for the project's own LaTeX. The library writes a user's formula from its tree, never from its text."""
    converted = convert(latex, display="block" if displayed else "inline")
    # As in a book, a slash and a plain bar have no space around them, and Greek capitals are upright.
    converted = re.sub(r'<mo(?: stretchy="false")?>(&#x0002F;|&#x0007C;)</mo>', r"<mi>\1</mi>", converted)
    return Markup(re.sub(r"<mi>(?=&#x003[9A])", '<mi mathvariant="normal">', converted))


@lru_cache(maxsize=512)
def prose(text: str) -> Markup:
    """Sentences of the project's own, with LaTeX between dollar signs. A lone dollar sign stays as it is."""
    parts = re.split(r"\$([^$]+)\$", text)
    return joined(mathml(part) if i % 2 else part for i, part in enumerate(parts))
