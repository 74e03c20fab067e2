"""Arithmetic on rows: the values of one expression at consecutive values of one variable.

A single number stands for a constant row, and a `range` for one that is linear in the variable. Python
integers hold only what is polynomial in the indices; whatever grows faster is a FLINT number.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly

from proofs.witnesses.exact.limits import Meter, Undefined, Unevaluable
from proofs.witnesses.exact.weighted import Powers, Weighted

#: An `int`, an `fmpq`, or an `fmpq_poly` in the last parameter of a sequence.
Number: TypeAlias = Any
#: A number, or a row of them.
Value: TypeAlias = Any
#: The value of each symbol. At most one is a `range`: the axis of the row.
Scope: TypeAlias = Mapping[str, Value]

ROWS = frozenset([list, range, Powers, Weighted])
ZERO, ONE = fmpq(0), fmpq(1)
#: The lengths of the rows that are kept `Weighted`. In longer ones a common denominator can be vast.
WEIGHTED = range(12, 1025)


def spread(value: Value, count: int) -> Sequence[Number]:
    return value if type(value) in ROWS else [value] * count


def length(*values: Value) -> int:
    return next((len(value) for value in values if type(value) in ROWS), 1)


def ends(row: Sequence[int]) -> tuple[int, int]:
    """The least and the greatest of a row of integers."""
    among = (row[0], row[-1]) if type(row) is range or row.count(row[0]) == len(row) else row
    return min(among), max(among)


def elementwise(function: Callable[..., Number], *values: Value) -> Value:
    for value in values:
        if type(value) in ROWS:
            return list(map(function, *[each if type(each) in ROWS else repeat(each) for each in values]))
    return function(*values)


def is_rational(row: Sequence[Number]) -> bool:
    """Whether no entry is a polynomial."""
    return row.is_rational if isinstance(row, Weighted) else fmpq_poly not in map(type, row)


def bits(number: Number) -> int:
    if type(number) is int:
        return number.bit_length()
    if type(number) is fmpq:
        return int(number.height_bits())
    return int(max(number.numer().height_bits(), number.denom().bit_length()))


def pay(meter: Meter, *values: Value) -> None:
    """Charge for one operation at each place, judging the size of a row by its middle and its end."""
    count, width, sizes = 1, 1, []
    for value in values:
        if type(value) in ROWS:
            count = len(value)
            middle, value = value[count // 2], value[-1]
            sizes.append(max(bits(middle), bits(value)))
        else:
            sizes.append(bits(value))
        if type(value) is fmpq_poly:
            width = max(width, value.length())
    meter.charge(count * width, max(sizes), min(sizes))
    meter.hold(count, max(sizes))


def add(meter: Meter, left: Value, right: Value) -> Value:
    for row, other in ((left, right), (right, left)):
        if type(row) is Weighted and type(other) is int and not other:
            return row
    if type(right) is range:
        left, right = right, left
    if type(left) is range:
        if type(right) is int:
            return range(left.start + right, left.stop + right, left.step)
        if type(right) is range:
            return linear(left.start + right.start, left.step + right.step, len(left))
    pay(meter, left, right)
    if type(left) is Weighted is type(right) and (both := left.plus(right)) is not None:
        return both
    return elementwise(operator.add, left, right)


def negate(meter: Meter, value: Value) -> Value:
    if type(value) is range:
        return range(-value.start, -value.stop, -value.step)
    meter.charge(length(value))
    return elementwise(operator.neg, value)


def multiply(meter: Meter, left: Value, right: Value) -> Value:
    if type(right) is range:
        left, right = right, left
    if type(left) is range and type(right) is int and right.bit_length() < 64:
        return linear(left.start * right, left.step * right, len(left))
    pay(meter, left, right)
    return _weighted(left, right) or _weighted(right, left) or elementwise(operator.mul, left, right)


def _weighted(row: Value, weights: Value) -> Weighted | None:
    """The product, if it can be left as it is."""
    if type(weights) is Powers and type(row) is list and is_rational(row):
        row = Weighted(row, len(row))
    if type(row) is not Weighted:
        return None
    if type(weights) is Powers:
        return row.scaled(weights[0], weights.ratio)
    if type(weights) is Weighted:
        return row.times(weights)
    return None if type(weights) in ROWS else row.scaled(weights)


def padded(row: Value, count: int, before: int, after: int, neutral: int) -> Value:
    """`count` entries, between some that are all the same."""
    if not before and not after:
        return row
    if type(row) is Weighted and not neutral and (longer := row.padded(before, after)) is not None:
        return longer
    return [*repeat(neutral, before), *spread(row, count), *repeat(neutral, after)]


def linear(start: int, step: int, count: int) -> Value:
    return range(start, start + step * count, step) if step else start


def divide(meter: Meter, top: Value, bottom: Value) -> Value:
    pay(meter, top, bottom)
    if type(top) is int is type(bottom) and bottom and not top % bottom:
        return top // bottom
    try:
        bottom = list(map(fmpq, bottom)) if type(bottom) is range else elementwise(_divisor, bottom)
        return elementwise(operator.truediv, top, bottom)
    except ZeroDivisionError:
        raise Undefined("division by zero") from None


def _divisor(number: Number) -> fmpq:
    if type(number) is fmpq_poly:
        if number.degree() > 0:
            raise Unevaluable("a definition divides by its last parameter, in which it must be a polynomial")
        return number[0]
    return number if type(number) is fmpq else fmpq(number)


def power(meter: Meter, base: Value, exponent: Value) -> Value:
    exponent = integers(exponent, "an exponent")
    if type(exponent) is int and 0 <= exponent <= 8:
        pay(meter, base)
        if type(base) not in ROWS:
            return _power(meter, base, exponent)
        meter.charge(1, exponent * max(map(bits, base)))
        return elementwise(operator.pow, base, exponent)
    meter.charge(4 * length(base, exponent))
    if type(base) is int and base == -1:
        return elementwise(lambda count: -1 if count & 1 else 1, exponent)
    return elementwise(lambda number, count: _power(meter, number, count), base, exponent)


def _power(meter: Meter, base: Number, exponent: int) -> Number:
    if exponent < 0:
        base, exponent = divide(meter, 1, base), -exponent
    size = (2 * bits(base) - 1) * exponent // 2
    if type(base) is fmpq_poly:
        terms = len(list(filter(None, base.coeffs())))
        size = size if terms > 1 or bits(base) > 1 else 1
        meter.charge(max(base.degree(), 0) * exponent + 1, size)
        # FLINT expands even a power of z by the binomial theorem.
        if terms == 1:
            return fmpq_poly([base[base.degree()] ** exponent]).left_shift(base.degree() * exponent)
    elif size > 64:
        if base in (0, 1, -1):
            return base ** (2 - exponent % 2)
        if size > 1024:
            meter.charge(1, size)
        base = fmpq(base)
    return base**exponent


def integers(value: Value, role: str) -> Value:
    """The same value in Python integers. `role` names its place, for the refusal."""
    if type(value) is int or type(value) is range:
        return value

    def integer(number: Number) -> int:
        if type(number) is int:
            return number
        if type(number) is fmpq_poly:
            raise Unevaluable(f"the last parameter of a sequence is used as {role}: name it in its domain")
        if number.q != 1:
            shown = str(number) if bits(number) < 100 else "a fraction"
            raise Unevaluable(f"{role} is {shown}, and only integers have an exact meaning there")
        return int(number.p)

    return elementwise(integer, value)


def fold(meter: Meter, combine: Callable[[Meter, Value, Value], Value], row: Iterable[Number]) -> Number:
    """Combine the numbers of a non-empty row in pairs, which keeps most operands small."""
    numbers = list(row)
    while len(numbers) > 1:
        odd = [numbers.pop()] if len(numbers) % 2 else []
        numbers = combine(meter, numbers[::2], numbers[1::2]) + odd
    return numbers[0]
