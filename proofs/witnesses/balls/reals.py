"""Real numbers, each an exact fraction or a ball that is known to hold it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import log10
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq, fmpz

from proofs.witnesses.exact.limits import MAX_BITS, TooLarge, Undefined, Unevaluable

#: An `fmpq` or an `arb`.
Real: TypeAlias = Any
ZERO, ONE = fmpq(0), fmpq(1)
#: Beyond these, a fraction is given up for a ball.
_EXACT_BITS, _EXACT_COUNT = 20_000, 1_000
#: A harmonic number of a higher order with more terms comes from the zeta function.
SUMMED_HARMONICS = 250
_SHOWN_DIGITS = 15


class Pole(Undefined):
    """A division by 0, which a claim in real variables excludes."""


class Divergent(Undefined):
    """An infinite sum has no value."""


class Unclear(Unevaluable):
    """A ball is too wide to tell. More precision may help."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def is_exact(value: object) -> bool:
    return isinstance(value, fmpq)


def is_zero(value: Real) -> bool:
    return type(value) is fmpq and not value


def sign(value: Real) -> int:
    if is_exact(value) or value > 0 or value < 0:
        return int(value > 0) - int(value < 0)
    raise Unclear("a ball holds 0, so that a sign is not known")


def integer(value: Real) -> int:
    if type(value) is not fmpq or value.q != 1:
        raise Unevaluable("a limit, an index or a count is not an integer")
    return int(value.p)


def settled(value: Real) -> Real:
    if type(value) is fmpq:
        return arb(value) if value.height_bits() > _EXACT_BITS else value
    if not value.is_finite():
        raise Unclear("a ball has no bound")
    return value


def times(first: Real, second: Real) -> Real:
    if type(first) is type(second) is fmpq or not (is_zero(first) or is_zero(second)):
        return settled(first * second)
    return ZERO


def inverse(value: Real) -> Real:
    if not (value if type(value) is fmpq else sign(value)):
        raise Pole
    return 1 / value


def power(base: Real, exponent: Real) -> Real:
    if is_exact(exponent) and exponent.q == 1:
        count = int(exponent.p)
        base = base if count >= 0 else inverse(base)
        if is_exact(base) and ((height := base.height_bits()) - 1) * abs(count) <= _EXACT_BITS:
            return base ** (abs(count) if height > 1 else abs(count) % 2 + 2 * bool(count))
        if count.bit_length() > _EXACT_COUNT:
            raise TooLarge(f"an exponent would exceed the limit of {_EXACT_COUNT:,} bits")
        return _whole_power(arb(base), abs(count)) if count else ONE
    if sign(base) < 0 or (is_zero(base) and sign(exponent) < 0):
        if not is_exact(exponent) and sign(base) < 0 and exponent.contains_integer():
            raise Unclear("the exponent of a negative number may be an integer")
        raise Pole if is_zero(base) else Undefined
    if is_exact(base) and is_exact(exponent) and exponent.q <= _EXACT_COUNT:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return power(root, fmpq(exponent.p))
    return ZERO if is_zero(base) else exp(times(exponent, log(base)))


def _whole_power(base: Real, count: int) -> Real:
    """Arb's own power has no bound on a ball that holds 0."""
    if base > 0 or base < 0:
        return settled(base ** fmpz(count))
    return settled(arb(0, (base.abs_upper() ** fmpz(count)).upper()))


def exp(value: Real) -> Real:
    if not abs(value) < fmpz(2) ** _EXACT_COUNT:
        raise TooLarge(f"an exponent would exceed the limit of {_EXACT_COUNT:,} bits")
    return ONE if is_zero(value) else settled(arb(value).exp())


def log(value: Real, base: Real | None = None) -> Real:
    if sign(value) <= 0:
        raise Undefined
    natural = ZERO if is_exact(value) and value == 1 else settled(arb(value).log())
    if base is None:
        return natural
    found = times(natural, inverse(log(base)))
    whole = None if is_exact(found) else found.unique_fmpz()
    if whole is not None and is_exact(value) and is_exact(base) and power(base, fmpq(whole)) == value:
        return fmpq(whole)
    return found


def floor(value: Real) -> Real:
    if not is_exact(value) and abs(value) > fmpz(2) ** _EXACT_BITS:
        raise TooLarge(f"an integer part would exceed the limit of {_EXACT_BITS:,} bits")
    if (whole := value.floor() if is_exact(value) else value.floor().unique_fmpz()) is None:
        raise Unclear("a ball holds an integer, so that its floor is not known")
    return fmpq(whole)


def factorial(value: Real) -> Real:
    if is_exact(value) and value.q == 1 and value < _EXACT_COUNT:
        if value < 0:
            raise Undefined
        return fmpq(fmpz.fac_ui(value.p))
    return settled(arb(value + 1).gamma())


def falling(top: Real, count: int) -> Real:
    if count < 0:
        raise Undefined
    if is_exact(top) and top.q == 1 and 0 <= top < count:
        return ZERO
    if count > _EXACT_COUNT:
        return settled(arb(top - count + 1).rising(count))
    total = ONE
    for at in range(count):
        total = times(total, top - at)
    return total


def binomial(top: Real, count: int) -> Real:
    if is_exact(top) and top.q == 1 and top >= 0:
        count = min(count, int(top.p) - count)
        if 0 <= count <= _EXACT_COUNT and top < MAX_BITS:
            return fmpq(fmpz.bin_uiui(int(top.p), count))
    return ZERO if count < 0 else times(falling(top, count), inverse(factorial(fmpq(count))))


def harmonic(count: int, order: int) -> Real:
    if count < 0:
        raise Undefined
    if order == 1 and count <= _EXACT_COUNT:
        return fmpq.harmonic(count)
    if order > 0 and count > SUMMED_HARMONICS:
        if order == 1:
            return arb(count + 1).digamma() + arb.const_euler()
        return arb(order).zeta() - arb(order).zeta(count + 1)
    if count > _EXACT_COUNT * 10:
        raise TooLarge("a harmonic number has too many terms")
    return settled(sum((power(fmpq(at), fmpq(-order)) for at in range(1, count + 1)), ZERO))


def fibonacci(index: int) -> Real:
    value = fmpq(fmpz.fib_ui(fmpz(abs(index)))) if abs(index) < _EXACT_BITS else settled(arb.fib(abs(index)))
    return -value if index < 0 and index % 2 == 0 else value


def digits_of_agreement(first: Real, second: Real) -> int:
    """Of two numbers whose balls overlap: significant digits, or decimal places of what may be 0."""
    size = max(arb(first).abs_lower(), arb(second).abs_lower())
    error = (arb(first) - second).abs_upper() / (size if size > 0 else 1)
    bits = ctx.prec if error.is_zero() else -float(error.upper().log().mid()) / 0.6932
    return max(0, int(min(bits, ctx.prec) * log10(2)))


def shown(value: Real, other: Real | None = None) -> str:
    """A ball by enough of its certain digits to tell it from the other."""
    if is_exact(value):
        return str(value)
    digits = _SHOWN_DIGITS + (0 if other is None else digits_of_agreement(value, other))
    text = str(value.str(digits, radius=False))
    return f"about {text}"
