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

from flint import fmpq, fmpq_poly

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

    def part(self, start: int, size: int) -> Weighted:
        """Of a packed row. The entries are handed on, so that they are multiplied out once."""
        assert isinstance(self.coefficients, fmpq_poly)
        cut = self.coefficients.truncate(start + size).right_shift(start)
        found = Weighted(cut, size, self.first * self.ratio**start, self.ratio)
        found._entries = self._entries[start : start + size]
        return found

    def scaled(self, first: Any, ratio: Any = _ONE) -> Weighted:
        return Weighted(self.coefficients, self.size, self.first * first, self.ratio * ratio)

    @property
    def is_rational(self) -> bool:
        """Otherwise its entries are polynomials in the last parameter of a sequence."""
        return fmpq_poly not in (type(self.first), type(self.ratio))

    @property
    def is_packed(self) -> bool:
        return type(self.coefficients) is fmpq_poly and self.is_rational

    @cached_property
    def _entries(self) -> list[Any]:
        found = self.coefficients if isinstance(self.coefficients, list) else self.coefficients.coeffs()
        if self.first != 1 or self.ratio != 1:
            weights = accumulate(repeat(self.ratio), operator.mul, initial=self.first)
            found = list(map(operator.mul, found, weights))
        return [*found, *repeat(_ZERO, self.size - len(found))]
