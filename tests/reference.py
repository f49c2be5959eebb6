"""The reference figures in tests/data, and ways to compare with them."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def load(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def number(text):
    """A decimal, a fraction or a [real, imaginary] pair, at mpmath's current precision."""
    if isinstance(text, list):
        return mpmath.mpc(number(text[0]), number(text[1]))
    parts = [Fraction(Decimal(part)) for part in text.split("/")]
    ratio = parts[0] / parts[1] if parts[1:] else parts[0]
    return mpmath.mpf(ratio.numerator) / ratio.denominator


def close(found, expected, tolerance):
    with mpmath.workdps(max(80, mpmath.mp.dps)):
        expected = number(expected) if isinstance(expected, str | list) else mpmath.mpmathify(expected)
        return abs(mpmath.mpmathify(found) - expected) <= tolerance * abs(expected)
