"""Rows whose entries are multiplied out only if they are asked for.

A sum of c(k)·z^k is one value of a polynomial, and a sum of convolutions one sum of polynomials. Taken entry
by entry, each would need a greatest common divisor for every term.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, repeat
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

_ZERO, _ONE = fmpq(0), fmpq(1)


class Powers(list[Any]):
    """A row in which each entry is `ratio` times the one before. The ratio is not 0."""

    def __init__(self, entries: Sequence[Any], ratio: Any) -> None:
        super().__init__(entries)
        self.ratio = ratio


class Weighted(Sequence[Any]):
    """Entry i is coefficients[i] · first · ratio^i. The coefficients are rational, and the ratio is not 0."""

    def __init__(self, coefficients: list[Any] | fmpq_poly, size: int, first: Any = _ONE, ratio: Any = _ONE):
        self.coefficients, self.size, self.first, self.ratio = coefficients, size, first, ratio

    @staticmethod
    def cut(polynomial: fmpq_poly, entries: list[Any], start: int, size: int) -> Weighted:
        """A part of a row that is at hand in both forms."""
        found = Weighted(window(polynomial, start, size), size)
        found._entries = entries[start : start + size]
        return found

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Any]:
        return iter(self._entries)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return self._entries[place]
        place = range(self.size)[place]
        coefficient = self.coefficients[place]
        return coefficient * self.first * self.ratio**place if coefficient else _ZERO

    @property
    def is_rational(self) -> bool:
        """Otherwise its entries are polynomials in the last parameter of a sequence."""
        return fmpq_poly not in (type(self.first), type(self.ratio))

    def scaled(self, first: Any, ratio: Any = _ONE) -> Weighted:
        return Weighted(self.coefficients, self.size, self.first * first, self.ratio * ratio)

    def plus(self, other: Weighted) -> Weighted | None:
        """None, here and in the next two, if that has to be done entry by entry."""
        mine, theirs = self._packed, other._packed
        if mine is None or theirs is None or self.ratio != other.ratio:
            return None
        if self.first == other.first:
            return Weighted(mine + theirs, self.size, self.first, self.ratio)
        return Weighted(mine * self.first + theirs * other.first, self.size, ratio=self.ratio)

    def times(self, other: Weighted) -> Weighted | None:
        mine, theirs = self._packed, other._packed
        if mine is None or theirs is None:
            return None
        size = min(mine.length(), theirs.length())
        tops = map(operator.mul, mine.numer().truncate(size).coeffs(), theirs.numer().truncate(size).coeffs())
        product = fmpq_poly(fmpz_poly(list(tops)), mine.denom() * theirs.denom())
        return Weighted(product, self.size, self.first * other.first, self.ratio * other.ratio)

    def padded(self, before: int, after: int) -> Weighted | None:
        """With zeros at its ends."""
        if (mine := self._packed) is None:
            return None
        return Weighted(
            mine.left_shift(before), before + self.size + after, self.first / self.ratio**before, self.ratio
        )

    @property
    def _packed(self) -> fmpq_poly | None:
        return self.coefficients if isinstance(self.coefficients, fmpq_poly) and self.is_rational else None

    @cached_property
    def _entries(self) -> list[Any]:
        found = self.coefficients if isinstance(self.coefficients, list) else self.coefficients.coeffs()
        if self.first != 1 or self.ratio != 1:
            weights = accumulate(repeat(self.ratio), operator.mul, initial=self.first)
            found = list(map(operator.mul, found, weights))
        return [*found, *repeat(_ZERO, self.size - len(found))]


def window(polynomial: fmpq_poly, start: int, size: int) -> fmpq_poly:
    """`size` coefficients from `start` on. Each cut costs a copy and a common divisor, so none is idle."""
    if polynomial.length() > start + size:
        polynomial = polynomial.truncate(start + size)
    return polynomial.right_shift(start) if start else polynomial
