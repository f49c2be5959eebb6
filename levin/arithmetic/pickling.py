"""Pickling that keeps every digit. From version 1.4, mpmath rounds a number to its precision when it is unpickled."""

from typing import Any, NamedTuple

import mpmath


class _Digits(NamedTuple):
    """A number in mpmath's raw form, which is whole numbers alone."""

    raw: tuple[Any, ...]
    is_complex: bool


def exactly(value: Any) -> Any:
    """What to pickle in place of a number, or of plain lists and tuples of them."""
    if type(value) in (list, tuple):
        return type(value)(map(exactly, value))
    if isinstance(value, mpmath.mpc):
        return _Digits(value._mpc_, True)
    return _Digits(value._mpf_, False) if isinstance(value, mpmath.mpf) else value


def plainly(value: Any) -> Any:
    """The inverse of `exactly`."""
    if type(value) in (list, tuple):
        return type(value)(map(plainly, value))
    if isinstance(value, _Digits):
        return mpmath.mp.make_mpc(value.raw) if value.is_complex else mpmath.mp.make_mpf(value.raw)
    return value


def reduced(holder: Any) -> tuple[Any, ...]:
    """The `__reduce__` of a named tuple or a dataclass that holds such numbers."""
    names = getattr(holder, "_fields", None) or holder.__dataclass_fields__
    return _rebuilt, (type(holder), *(exactly(getattr(holder, name)) for name in names))


def _rebuilt(kind: type, *values: Any) -> Any:
    return kind(*map(plainly, values))
