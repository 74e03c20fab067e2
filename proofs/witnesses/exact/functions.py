"""The built-in functions. Each estimates the size of its result before computing it."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import accumulate
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from proofs.claims.expr import INVERSE_FACTORIAL
from proofs.witnesses.exact import polynomials, rows
from proofs.witnesses.exact.limits import MAX_TERMS, Meter, TooLarge, Undefined, Unevaluable
from proofs.witnesses.exact.rows import ONE, ROWS, ZERO, Number, Value
from proofs.witnesses.exact.weighted import Powers

#: The arguments that may be any rational number. All others must be integers.
RATIONAL_ARGUMENTS = {"binomial": (0,), "rf": (0,), "ff": (0,), "floor": (0,), "ceiling": (0,), "Mod": (0, 1)}
#: These jump, so that a sample value of an indeterminate says nothing about the others.
STEP_FUNCTIONS = ("floor", "ceiling", "Mod")
_KEPT, _KEPT_BASES = 4096, 16
#: The stubs of python-flint declare its static methods as ordinary ones.
_FLINT: Any = fmpz


class Functions:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._harmonic_tables: dict[int, list[Number]] = {}
        self._power_tables: dict[tuple[fmpz, fmpz], list[Number]] = {}
        self._tables: dict[str, dict[int, Number]] = {}

    def power(self, base: Value, exponent: Value) -> Value:
        found = self._power(base, exponent)
        is_geometric = type(base) not in ROWS and base != 0 and type(exponent) is range
        if (
            is_geometric
            and len(exponent) in rows.WEIGHTED
            and (type(base) is not fmpq_poly or exponent.step > 0)
        ):
            return Powers(found, (ONE * base) ** exponent.step)
        return found

    def _power(self, base: Value, exponent: Value) -> Value:
        """Inner sums ask for the same powers of an indeterminate again and again, so those are kept."""
        if type(base) is fmpq and type(exponent) is range and base not in (0, 1, -1):
            low, high = rows.ends(exponent)
            if low >= 0 and high < _KEPT and len(self._power_tables) < _KEPT_BASES:
                table = self._power_tables.setdefault((base.p, base.q), [])
                if high >= len(table) and low <= len(table) + len(exponent):
                    table += rows.power(self._meter, base, range(len(table), high + 1))
                if high < len(table):
                    self._meter.charge(len(exponent))
                    return table[low : high + 1][:: exponent.step]
        return rows.power(self._meter, base, exponent)

    def apply(self, name: str, args: list[Value]) -> Value:
        rational = RATIONAL_ARGUMENTS.get(name, ())
        role = f"an argument of {name}"
        args = [arg if at in rational else rows.integers(arg, role) for at, arg in enumerate(args)]
        if name == "harmonic":
            index, order = args if len(args) == 2 else (args[0], 1)
            if type(order) in ROWS:
                return rows.elementwise(self._harmonic, index, order)
            return self._harmonic(index, order)
        if name not in _FUNCTIONS:
            raise Unevaluable(f"there is no function called {name}")
        if len(args) == 1 and type(args[0]) is range and name not in STEP_FUNCTIONS:
            return self._tabulated(name, args[0])
        self._meter.charge(8 * rows.length(*args))
        return rows.elementwise(partial(_FUNCTIONS[name], self._meter), *args)

    def _tabulated(self, name: str, indices: range) -> list[Number]:
        """Inner sums ask for the same factorials again and again, too."""
        table = self._tables.setdefault(name, {}) if max(map(abs, rows.ends(indices))) < _KEPT else {}
        missing = [index for index in indices if index not in table]
        self._meter.charge(len(indices) + 8 * len(missing))
        table.update((index, _FUNCTIONS[name](self._meter, index)) for index in missing)
        return [table[index] for index in indices]

    def _harmonic(self, index: Value, order: int) -> Value:
        indices = rows.spread(index, 1)
        first, last = rows.ends(indices)
        if first < 0:
            raise Undefined("a harmonic number of a negative integer")
        table = self._harmonic_tables.setdefault(order, [ZERO])
        if last - len(table) > 2000 + 8 * len(indices):
            return rows.elementwise(lambda one: self._far_harmonic(one, order), index)
        if last >= len(table):
            self._meter.charge(last + 1 - len(table), _harmonic_bits(last, order) // 2)
            self._meter.hold(last, _harmonic_bits(last, order) // 4)
            table += accumulate(self._powers(len(table), last, order), initial=table.pop())
        return rows.elementwise(table.__getitem__, index)

    def _far_harmonic(self, index: int, order: int) -> Number:
        if index > MAX_TERMS:
            raise TooLarge(f"a harmonic number would exceed the limit of {MAX_TERMS:,} terms")
        self._meter.charge(4, _harmonic_bits(index, order))
        if order == 1 or index == 0:
            return fmpq.harmonic(index)
        return polynomials.total(self._meter, self._powers(1, index, order))

    def _powers(self, first: int, last: int, order: int) -> list[Number]:
        powers = rows.power(self._meter, range(first, last + 1), abs(order))
        return list(powers if order <= 0 else rows.divide(self._meter, 1, powers))


def _harmonic_bits(index: int, order: int) -> int:
    return 3 * (index - 1) * order // 2 + 1 if order > 0 else (1 - order) * index.bit_length()


def _expect(meter: Meter, size: int) -> None:
    """Small results are covered by the flat charge for the row."""
    if size > 1024:
        meter.charge(1, size)


def _factorial(meter: Meter, n: int) -> Number:
    if n < 0:
        raise Undefined("a factorial of a negative integer")
    _expect(meter, n * (n.bit_length() - 1))
    return fmpq(_FLINT.fac_ui(n))


def _inverse_factorial(meter: Meter, n: int) -> Number:
    return ZERO if n < 0 else 1 / _factorial(meter, n)


def _binomial(meter: Meter, top: Number, k: int) -> Number:
    if k < 0:
        return 0
    if type(top) is fmpq and top.q == 1:
        top = int(top.p)
    if type(top) is not int:
        return _falling(meter, top, k) / _factorial(meter, k)
    if top < 0:
        return _binomial(meter, k - top - 1, k) * (-1 if k & 1 else 1)
    if k > top:
        return 0
    k = min(k, top - k)
    if top > 1024:
        _expect(meter, min(top, k * top.bit_length()))
        if top.bit_length() > 31:
            return _falling(meter, top, k) / _factorial(meter, k)
    return fmpq(_FLINT.bin_uiui(top, k))


def _rising(meter: Meter, start: Number, count: int) -> Number:
    if count < 0:
        raise Unevaluable("rf and ff have no agreed meaning for a negative number of factors")
    meter.charge(1, count * (rows.bits(start) + count.bit_length()))
    if type(start) is fmpq_poly:
        return rows.fold(meter, rows.multiply, [ONE, *(start + step for step in range(count))])
    start = fmpq(start)
    if start.q == 1:
        return fmpq(start.p.rising(count))
    meter.charge(count // 2, 0 if count < 1000 else count)
    is_small = count * (start.height_bits() + count.bit_length()) < _KEPT
    return (_kept_fraction if is_small else _rising_fraction)(int(start.p), int(start.q), count)


def _rising_fraction(top: int, bottom: int, count: int) -> fmpq:
    factors = range(top, top + count * bottom, bottom)
    blocks = [fmpz(prod(factors[at : at + 64])) for at in range(0, count, 64)]
    return fmpq(prod(blocks), fmpz(bottom) ** count)


#: Each row of a sum asks for them again. The work is charged all the same, so that no range depends on this.
_kept_fraction = lru_cache(maxsize=4 * _KEPT)(_rising_fraction)


def _falling(meter: Meter, start: Number, count: int) -> Number:
    return _rising(meter, start - count + 1, count)


def _fibonacci(meter: Meter, n: int) -> Number:
    _expect(meter, 7 * abs(n) // 10)
    value = fmpq(_FLINT.fib_ui(abs(n)))
    return -value if n < 0 and n % 2 == 0 else value


def _lucas(meter: Meter, n: int) -> Number:
    return _fibonacci(meter, n - 1) + _fibonacci(meter, n + 1)


def _catalan(meter: Meter, n: int) -> Number:
    if n < 0:
        raise Undefined("a Catalan number of a negative integer")
    return _binomial(meter, 2 * n, n) / (n + 1)


def _floor(meter: Meter, number: Number) -> Number:
    if type(number) is fmpq_poly:
        raise Unevaluable("a definition rounds its last parameter, in which it must be a polynomial")
    if type(number) is int:
        return number
    floor = number.floor()
    return int(floor) if floor.bit_length() < 64 else fmpq(floor)


def _ceiling(meter: Meter, number: Number) -> Number:
    return -_floor(meter, -number)


def _mod(meter: Meter, number: Number, modulus: Number) -> Number:
    if type(number) is int and type(modulus) is int and modulus:
        return number % modulus
    return number - modulus * _floor(meter, rows.divide(meter, number, modulus))


_FUNCTIONS: dict[str, Callable[..., Number]] = {
    "factorial": _factorial,
    INVERSE_FACTORIAL: _inverse_factorial,
    "binomial": _binomial,
    "rf": _rising,
    "ff": _falling,
    "fibonacci": _fibonacci,
    "lucas": _lucas,
    "catalan": _catalan,
    "floor": _floor,
    "ceiling": _ceiling,
    "Mod": _mod,
}
