"""The operators, functions and constants that formulas may use, on exact rationals and balls."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

from levin.arithmetic.balls import ONE, ZERO, Ball, inexact, log10, precision
from levin.errors import Clause
from levin.formula.integers import INTEGER_FUNCTIONS

# Exponents and arguments of exp and gamma past 10^1000 give numbers whose own exponent is unwieldy.
_LARGEST_ARGUMENT_LOG10 = 1_000
# The cost of these grows with an index or a parameter; the limits keep one call within about a second.
_SLOW, _VERY_SLOW = 10**6, 10**4
# Past these, one call takes seconds or gigabytes: ζ(s) for a real part of −s, and Lerch's Φ for that of s.
_LEFTMOST_ZETA, _HIGHEST_LERCH = 10**15, 300
# Roots and logarithms that are fractions come out exactly, so that floor can take them, up to this denominator.
_LARGEST_DENOMINATOR = 12
# A polylogarithm is summed directly if 2 to this power is enough terms.
_POLYLOG_OCTAVES = 10


def _integer(x: Ball) -> int | None:
    if type(x) is fmpq:
        return int(x.p) if x.q == 1 else None
    if type(x) is arb and x.is_integer() and log10(x) < _LARGEST_ARGUMENT_LOG10:
        return int(x.unique_fmpz())
    return None


def _small(x: Ball) -> int | None:
    """x as a natural number, if an exact result of about x digits is no dearer than a ball."""
    m = _integer(x)
    return m if m is not None and 0 <= m <= ctx.prec else None


def _natural(x: Ball) -> int:
    m = _integer(x)
    if m is None or m < 0:
        raise Clause("needs a whole number, zero or more, as the index of a sequence")
    return m


def _holdable(x: Ball) -> Ball:
    if (type(x) is not fmpq or x.height_bits() > _LARGEST_ARGUMENT_LOG10) and (
        inexact(x).is_finite() and log10(x) > _LARGEST_ARGUMENT_LOG10
    ):
        raise Clause("is too large to hold")
    return x


def _special(name: str, *order: int) -> Callable[..., Ball]:
    """FLINT's method `name`, real where it can be. `order` lists our arguments as FLINT takes them."""
    real = getattr(arb, name, None)

    def call(*arguments: Ball) -> Ball:
        first, *others = map(inexact, [arguments[i] for i in order] if order else arguments)
        if real and type(first) is arb and acb not in map(type, others):
            value = real(first, *others)
            if value.is_finite():
                return value
        return _real_if_possible(getattr(acb(first), name)(*others))

    return call


def _polylog(s: Ball, z: Ball) -> Ball:
    """FLINT takes seconds where s is large. There the series Σ z^k/k^s is short: its rest is below |z| K^(1−s)."""
    gain = float(inexact(s).real.lower()) - 1
    if not (gain > ctx.prec / _POLYLOG_OCTAVES and abs(inexact(z)) <= 1):
        return _special("polylog", 1, 0)(s, z)
    count = max(2, math.ceil(2 ** (ctx.prec / gain)))
    total: Ball = sum(inexact(z) ** k * arb(k) ** -inexact(s) for k in range(1, count + 1))
    return total + _within(abs(inexact(z)) * arb(count) ** (1 - inexact(s).real), total)


def _lerch(z: Ball, s: Ball, a: Ball) -> Ball:
    """At z = 0 and ±1 it has a closed form."""
    if inexact(s).real > _HIGHEST_LERCH and not any(z == x for x in (0, 1, -1)):
        raise Clause(f"takes lerchphi past its limit of {_HIGHEST_LERCH} for s")
    return _special("lerch_phi")(z, s, a)


def _within(bound: Ball, like: Ball) -> Ball:
    """The ball of all numbers up to `bound` in size. It is complex if `like` is."""
    ball = arb(0, bound)
    return acb(ball, ball) if type(like) is acb else ball


def _besselk(order: Ball, x: Ball) -> Ball:
    """Where x is too small for the asymptotic series, FLINT integrates, which takes seconds at 300 digits.

    K_v = π (I_−v − I_v)/(2 sin πv) is quick there for v between 0 and 1, and the recurrence in v is stable upwards.
    """
    x, bits = inexact(x), ctx.prec
    if not (type(order) is fmpq and abs(order) < bits and type(x) is arb and 0 < x < bits):
        return _special("bessel_k", 1, 0)(order, x)
    steps, middle = int(abs(order).floor()), x.mid()
    nudge = fmpq(1, 2**bits) if order.q == 1 else ZERO  # off the zero of the sine
    with precision(2 * bits + 3 * math.ceil(float(x))):  # the two parts cancel by the nudge, and by e^2x
        first = arb(abs(order) - steps + nudge)
        before, value = (
            arb.pi() * (middle.bessel_i(-v) - middle.bessel_i(v)) / (2 * v.sin_pi()) for v in (1 - first, first)
        )
        for step in range(steps):
            before, value = value, before + 2 * (first + step) / middle * value
    slope = 1 + (abs(order) + 1) / x  # above that of ln K in x, and its logarithm is near that in the order
    return value * (1 + arb(0, nudge * (1 + (2 * slope).log()) + x.rad() * slope))


def _real_if_possible(z: Ball) -> Ball:
    return z.real if z.imag == 0 else z


def _power(base: Ball, exponent: Ball) -> Ball:
    m = _integer(_holdable(exponent))
    if type(base) is fmpq:
        if m is not None:
            if (height := base.height_bits()) <= 1 and m:
                return base ** (m % 2 + (2 if m > 0 else -2))
            if abs(m) * height <= 4 * ctx.prec:
                return base**m
        if base == 0:
            if not inexact(exponent).real > 0:
                raise ZeroDivisionError
            return ZERO
        if m is None and (root := _exact_root(base, exponent)) is not None:
            return _power(root, fmpq(exponent.p))
        base = arb(base)
    if m is not None:
        return base**m
    if type(base) is arb and type(exponent) is not acb and base > 0:
        return base**exponent
    return acb(base) ** inexact(exponent)


def _exact_root(base: Ball, exponent: Ball) -> Ball | None:
    """The q-th root of a fraction for an exponent p/q, if that is a fraction too."""
    if type(exponent) is not fmpq or exponent.q > _LARGEST_DENOMINATOR or base < 0:
        return None
    top, q = base.p, int(exponent.q)
    if (root := top.root(q)) ** q != top:
        return None
    return fmpq(root, bottom) if (bottom := base.q.root(q)) ** q == base.q else None


def _surd(x: Ball, degree: Ball) -> Ball:
    """The root as a book means it: an odd one of a negative number is real."""
    m = _integer(degree)
    is_real = m is not None and m % 2 and type(x) is not acb and x < 0
    return -_power(-x, 1 / degree) if is_real else _power(x, 1 / degree)


def _at_pole_of_gamma(x: Ball) -> bool:
    m = _integer(x)
    return m is not None and m <= 0


def _gamma(x: Ball) -> Ball:
    if _at_pole_of_gamma(x):
        raise ZeroDivisionError
    m = _small(x)
    return inexact(_holdable(x)).gamma() if m is None else fmpq(fmpz.fac_ui(m - 1))


def _rgamma(x: Ball) -> Ball:
    return ZERO if _at_pole_of_gamma(x) else 1 / _gamma(x)


def _rising(x: Ball, n: Ball) -> Ball:
    m = _small(n)
    if m is not None and type(x) is fmpq:
        top, step = x.p, x.q
        product = fmpz(1)
        for i in range(m):
            product *= top + i * step
        return fmpq(product, step**m)
    if _at_pole_of_gamma(x) and _at_pole_of_gamma(x + n):
        return _power(-ONE, n) * _gamma(1 - x) * _rgamma(1 - x - n)
    return _gamma(x + n) * _rgamma(x)


def _binomial(n: Ball, k: Ball) -> Ball:
    top, bottom = _small(n), _small(k)
    if top is not None and bottom is not None:
        return fmpq(fmpz.bin_uiui(top, bottom))
    if _at_pole_of_gamma(k + 1):
        return ZERO if _at_pole_of_gamma(n - k + 1) or not _at_pole_of_gamma(n + 1) else _binomial(n, n - k)
    return _rising(n - k + 1, k) * _rgamma(k + 1)


def _double_factorial(n: Ball) -> Ball:
    m = _integer(n)
    if m is None:
        raise Clause("needs a whole number before !!")
    half = fmpq((m + 1) // 2)
    return _power(fmpq(2), half) * (_rising(fmpq(1, 2), half) if m % 2 else _gamma(half + 1))


def _harmonic(n: Ball, order: Ball = ONE) -> Ball:
    m = _small(n)
    if order == 1:
        return inexact(n + 1).digamma() + arb.const_euler() if m is None else fmpq.harmonic(m)
    return _zeta(order) - _zeta(order, n + 1)


def _zeta(s: Ball, a: Ball = ONE) -> Ball:
    if abs(inexact(s).imag) > _SLOW or inexact(s).real < -(_LEFTMOST_ZETA if a == 1 else _VERY_SLOW):
        raise Clause("takes zeta beyond the range that is quick to compute")
    if type(a) is not acb and a > 0 and (power := inexact(s).real.lower()) > ctx.prec:
        # FLINT is slow, or gives up, where s is huge. There the first term of Σ (a + k)^−s is all that counts.
        rest = (1 + (a + 1) / (power - 1)) * (-power * inexact(1 / a).log1p()).exp()
        if rest < arb(2) ** -ctx.prec:
            return inexact(a) ** -inexact(s) * (1 + _within(rest, s))
    return inexact(s).zeta() if a == 1 else _special("zeta")(s, a)


def _sequence(exact: Callable[[int], Any], rounded: Callable[[int], Ball]) -> Callable[[Ball], Ball]:
    def call(n: Ball) -> Ball:
        m = _natural(_holdable(n))
        return fmpq(exact(m)) if m <= ctx.prec else rounded(m)

    return call


def _fibonacci(n: Ball) -> Ball:
    m = _integer(n)
    if m is not None and m < 0:
        return _power(-ONE, n + 1) * _fibonacci(-n)
    # Past the exact range, the other half of Binet's formula is below the precision.
    return _sequence(fmpz.fib_ui, lambda m: CONSTANTS["phi"]() ** m / arb(5).sqrt())(n)


def _rounding(name: str) -> Callable[[Ball], Ball]:
    def call(x: Ball) -> Ball:
        if type(x) is acb:
            raise Clause(f"takes {name} of a complex number")
        return fmpq(getattr(x, name)()) if type(x) is fmpq else getattr(x, name)()

    return call


def _of_pi(name: str) -> Callable[[Ball], Ball]:
    def call(x: Ball) -> Ball:
        if type(x) is not fmpq:
            return getattr(x, name)()
        value = getattr(arb, f"{name}_fmpq")(x)
        return value.fmpq() if value.is_exact() else value

    return call


_natural_log = _special("log")


def _log(x: Ball, base: Ball | None = None) -> Ball:
    if x == 0:
        raise ZeroDivisionError
    value = ZERO if x == 1 else _natural_log(x)
    if base is None:
        return value
    value /= _log(base)
    if type(x) is fmpq and type(base) is fmpq and type(value) is arb and abs(value) < ctx.prec * _LARGEST_DENOMINATOR:
        for q in range(1, _LARGEST_DENOMINATOR + 1):
            if (p := (value * q).unique_fmpz()) is not None and x**q == base ** int(p):
                return fmpq(p, q)
    return value


def _extreme(sign: int) -> Callable[[Ball, Ball], Ball]:
    return lambda x, y: (x + y + sign * abs(x - y)) / 2


def _hypergeometric(upper: int) -> Callable[..., Ball]:
    return lambda *x: _real_if_possible(acb(x[-1]).hypgeom(list(map(acb, x[:upper])), list(map(acb, x[upper:-1]))))


def _legendre(n: Ball, x: Ball) -> Ball:
    if abs(inexact(n)) > _SLOW and not (type(x) is not acb and abs(inexact(x)) <= 1 and n < 2**62):
        raise Clause("takes legendre beyond the range that is quick to compute")
    return _special("legendre_p", 1, 0)(n, x)


@dataclass(frozen=True)
class Function:
    """`limit` bounds the size of the first `limited` arguments (all but the last by default)."""

    compute: Callable[..., Ball]
    arities: tuple[int, ...] = (1,)
    limit: int | None = None
    limited: int = -1


_sinpi, _cospi, _floor = _of_pi("sin_pi"), _of_pi("cos_pi"), _rounding("floor")
_SAME_NAME = "sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh sinc sqrt expm1 "
_SAME_NAME += "log1p erf erfc erfi ei si ci shi chi li digamma lambertw"

FUNCTIONS: dict[str, Function] = {
    "+": Function(operator.add, (2,)),
    "-": Function(operator.sub, (2,)),
    "*": Function(operator.mul, (2,)),
    "/": Function(operator.truediv, (2,)),
    "^": Function(_power, (2,)),
    "neg": Function(operator.neg),
    **{name: Function(_special(name)) for name in _SAME_NAME.split()},
    "exp": Function(lambda x: ONE if x == 0 else inexact(_holdable(x)).exp()),
    "expj": Function(lambda x: (acb(0, 1) * x).exp()),
    "expjpi": Function(lambda x: _cospi(x) + acb(0, 1) * _sinpi(x)),
    "sinpi": Function(_sinpi),
    "cospi": Function(_cospi),
    "acot": Function(lambda x: arb.pi() / 2 if x == 0 else _special("atan")(1 / x)),
    "log": Function(_log, (1, 2)),
    "log10": Function(lambda x: _log(x, fmpq(10))),
    "log2": Function(lambda x: _log(x, fmpq(2))),
    "power": Function(_power, (2,)),
    "cbrt": Function(lambda x: _power(x, fmpq(1, 3))),
    "root": Function(lambda x, n: _power(x, 1 / n), (2,)),
    "surd": Function(_surd, (2,)),
    "abs": Function(abs),
    "sign": Function(lambda x: ZERO if x == 0 else x / abs(x)),
    "re": Function(lambda x: x.real if type(x) is acb else x),
    "im": Function(lambda x: x.imag if type(x) is acb else ZERO),
    "arg": Function(lambda x: acb(x).arg()),
    "conj": Function(lambda x: x.conjugate() if type(x) is acb else x),
    "floor": Function(_floor),
    "ceil": Function(_rounding("ceil")),
    "frac": Function(lambda x: x - _floor(x)),
    "mod": Function(lambda x, y: x - y * _floor(x / y), (2,)),
    "min": Function(_extreme(-1), (2,)),
    "max": Function(_extreme(1), (2,)),
    "gamma": Function(_gamma),
    "rgamma": Function(_rgamma),
    "loggamma": Function(_special("lgamma")),
    "factorial": Function(lambda n: _gamma(n + 1)),
    "fac2": Function(_double_factorial),
    "binomial": Function(_binomial, (2,)),
    "rf": Function(_rising, (2,)),
    "ff": Function(lambda x, n: _rising(x - n + 1, n), (2,)),
    "beta": Function(lambda x, y: _gamma(x) * _gamma(y) * _rgamma(x + y), (2,)),
    "psi": Function(lambda *x: _special("polygamma", 1, 0)(*x) if x[1:] else _special("digamma")(*x), (1, 2), _SLOW),
    "harmonic": Function(_harmonic, (1, 2)),
    "gammainc": Function(_special("gamma_upper", 1, 0), (2,), _SLOW),
    "e1": Function(lambda x: _special("expint")(x, ONE)),
    "expint": Function(_special("expint", 1, 0), (2,), _SLOW),
    "fresnels": Function(_special("fresnel_s")),
    "fresnelc": Function(_special("fresnel_c")),
    "airyai": Function(_special("airy_ai")),
    "airybi": Function(_special("airy_bi")),
    "ellipk": Function(_special("elliptic_k")),
    "ellipe": Function(_special("elliptic_e")),
    "zeta": Function(_zeta, (1, 2)),
    "altzeta": Function(lambda s: arb.const_log2() if s == 1 else (1 - _power(fmpq(2), 1 - s)) * _zeta(s)),
    "polylog": Function(_polylog, (2,), _VERY_SLOW),
    "lerchphi": Function(_lerch, (3,), _VERY_SLOW, 3),
    **{f"bessel{kind}": Function(_special(f"bessel_{kind}", 1, 0), (2,), _SLOW) for kind in "jyi"},
    "besselk": Function(_besselk, (2,), _SLOW),
    "hyp0f1": Function(_special("hypgeom_0f1", 1, 0), (2,), _SLOW),
    "hyp1f1": Function(_special("hypgeom_1f1", 2, 0, 1), (3,), _SLOW),
    "hyp2f1": Function(_special("hypgeom_2f1", 3, 0, 1, 2), (4,), _SLOW),
    "hyperu": Function(_special("hypgeom_u", 2, 0, 1), (3,), _SLOW),
    "hyp1f2": Function(_hypergeometric(1), (4,), _VERY_SLOW, 4),
    "hyp2f2": Function(_hypergeometric(2), (5,), _VERY_SLOW, 5),
    "hyp3f2": Function(_hypergeometric(3), (6,), _VERY_SLOW, 6),
    "legendre": Function(_legendre, (2,)),
    "chebyt": Function(_special("chebyshev_t", 1, 0), (2,), _SLOW),
    "chebyu": Function(_special("chebyshev_u", 1, 0), (2,), _SLOW),
    "hermite": Function(_special("hermite_h", 1, 0), (2,), _VERY_SLOW),
    "laguerre": Function(lambda n, *x: _special("laguerre_l")(x[-1], n, x[0] if x[1:] else ZERO), (2, 3), _VERY_SLOW),
    "gegenbauer": Function(_special("gegenbauer_c", 2, 0, 1), (3,), _VERY_SLOW),
    "jacobi": Function(_special("jacobi_p", 3, 0, 1, 2), (4,), _VERY_SLOW),
    "bernpoly": Function(lambda n, x: _real_if_possible(acb(x).bernoulli_poly(_natural(n))), (2,), _VERY_SLOW),
    "fib": Function(_fibonacci),
    "lucas": Function(lambda n: _fibonacci(n - 1) + _fibonacci(n + 1)),
    "bernoulli": Function(_sequence(fmpq.bernoulli, arb.bernoulli)),
    "eulernum": Function(lambda n: fmpq(fmpz.euler_number(_natural(n))), (1,), _VERY_SLOW, 1),
    "bell": Function(_sequence(fmpz.bell_number, arb.bell_number), (1,), _SLOW, 1),
    "stirling1": Function(lambda n, k: fmpq(fmpz.stirling_s1(_natural(n), _natural(k))), (2,), _VERY_SLOW, 2),
    "stirling2": Function(lambda n, k: fmpq(fmpz.stirling_s2(_natural(n), _natural(k))), (2,), _VERY_SLOW, 2),
    "catalannumber": Function(lambda n: _binomial(2 * n, n) / (n + 1)),
    **{name: Function(*declared) for name, declared in INTEGER_FUNCTIONS.items()},
}

CONSTANTS: dict[str, Callable[[], Ball]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "i": lambda: acb(0, 1),
    "euler": arb.const_euler,
    "catalan": arb.const_catalan,
    "phi": lambda: (1 + arb(5).sqrt()) / 2,
    "apery": lambda: arb(3).zeta(),
    "glaisher": arb.const_glaisher,
    "ln2": arb.const_log2,
    "ln10": arb.const_log10,
}
