"""Formulas as people type them, evaluated to any precision."""

import math
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import numpy as np
from flint import fmpq
from propcache.api import cached_property

from levin.arithmetic import balls
from levin.arithmetic.balls import Ball
from levin.errors import Clause, InputError, Undefined, excerpt
from levin.formula import typeset
from levin.formula.compiler import Compiled, compile_tree
from levin.formula.parser import parse
from levin.formula.tree import Node, substitute

__all__ = ["Formula", "constant", "spelled"]


class Formula:
    """A parsed formula.

    >>> Formula.parse("(2n+1)/n!", ["n"]).value(53, n=3)
    7/6
    """

    def __init__(self, tree: Node, text: str, index: str = "n") -> None:
        self.tree, self.text = tree, text
        self.index = index  # the text's own letter for the n of the tree

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.tree, self.text, self.index)

    @classmethod
    def parse(cls, text: str, variables: Collection[str] = (), calls: Collection[str] = ()) -> "Formula":
        return cls(parse(text, variables, calls), text)

    def given(self, values: Mapping[str, "Formula"]) -> "Formula":
        """This formula with some of its variables fixed."""
        trees = {name: value.tree for name, value in values.items()}
        return Formula(substitute(self.tree, trees), self.text, self.index)

    @property
    def latex(self) -> str:
        return typeset.latex(self.tree)

    @cached_property
    def compiled(self) -> Compiled:
        return compile_tree(self.tree)

    def value(self, bits: int, **variables: Any) -> Ball:
        """The value, with `bits` right bits however much cancels. Integer variables are exact."""
        values, spare = dict(variables), 0
        for name, value in variables.items():
            if type(value) is int:
                values[name] = fmpq(value)
                spare += value.bit_length()  # what x^n and sin(n) lose
        try:
            return balls.refine(partial(self.compiled, values), bits + spare)
        except ZeroDivisionError:
            raise Undefined(f"{excerpt(self.text)} has a pole{self._where(variables)}.") from None
        except Clause as clause:
            kind = Undefined if isinstance(clause, Undefined) else InputError
            raise kind(f"{excerpt(self.text)} {clause}{self._where(variables)}.") from None

    def _where(self, variables: Mapping[str, Any]) -> str:
        whole = {self.index if name == "n" else name: value for name, value in variables.items() if type(value) is int}
        return " at " + ", ".join(f"{name} = {value}" for name, value in whole.items()) if whole else ""


def spelled(value: object, name: str) -> int | float | complex | str:
    """A parameter in the form that is stored and printed: a plain number, or the text of a formula."""
    if isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    if isinstance(value, Fraction | Decimal) or balls.is_symbolic(value):
        value = str(value)
    elif balls.is_mpmath(value):
        if not mpmath.isfinite(number := mpmath.mpmathify(value)):
            raise InputError(f"{name} must be finite.")
        digits = max(max(part._mpf_[3] for part in (number.real, number.imag)), mpmath.mp.prec) * balls.LOG10_2
        value = mpmath.nstr(number, min(900, math.floor(digits)))
    if isinstance(value, str):
        parse(value)
        return value
    if isinstance(value, bool) or not isinstance(value, int | float | complex):
        raise InputError(f"{name} must be a number, not {excerpt(repr(value))}.")
    if isinstance(value, int) and value.bit_length() > 6000:
        raise InputError(f"{name} is too large.")
    if not isinstance(value, int) and not (math.isfinite(value.real) and math.isfinite(value.imag)):
        raise InputError(f"{name} must be finite.")
    return value


def constant(value: object, name: str) -> Formula:
    """A parameter as a formula without variables. A float means the decimal that it prints as."""
    return Formula.parse(str(spelled(value, name)))
