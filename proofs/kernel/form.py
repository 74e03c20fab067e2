"""Laurent polynomials in atoms, with rational functions for coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from proofs.kernel.errors import Rejected
from proofs.kernel.rational import ONE, ZERO, Rational
from proofs.runtime.deadline import tick

#: Pairs of an atom's number and its power, in order. An atom with a negative number squares to 1.
Powers: TypeAlias = tuple[tuple[int, int], ...]

_MAX_PRODUCT = 1_000_000


def multiply(first: Powers, second: Powers) -> Powers:
    total = dict(first)
    for atom, power in second:
        total[atom] = total.get(atom, 0) + power
    reduced = ((atom, power % 2 if atom < 0 else power) for atom, power in sorted(total.items()))
    return tuple([pair for pair in reduced if pair[1]])


class Form:
    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Powers, Rational]] = ()) -> None:
        total: dict[Powers, Rational] = {}
        for powers, value in terms:
            total[powers] = total[powers] + value if powers in total else value
        self.terms = {powers: value for powers, value in total.items() if value}

    @staticmethod
    def of(value: Rational) -> Form:
        return Form([((), value)])

    @staticmethod
    def atom(number: int, power: int = 1) -> Form:
        return Form([(multiply((), ((number, power),)), ONE)])

    @property
    def atoms(self) -> set[int]:
        return {atom for powers in self.terms for atom, _ in powers}

    @property
    def rational(self) -> Rational | None:
        return None if self.atoms else self.terms.get((), ZERO)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Form) -> Form:
        return Form([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Form:
        return Form((powers, -value) for powers, value in self.terms.items())

    def __sub__(self, other: Form) -> Form:
        return self + -other

    def __mul__(self, other: Form | Rational) -> Form:
        if isinstance(other, Rational):
            return Form((powers, value * other) for powers, value in self.terms.items())
        tick()
        if len(self.terms) * len(other.terms) > _MAX_PRODUCT:
            raise Rejected("an expression is too large to multiply out")
        return Form(
            (multiply(first, second), a * b)
            for first, a in self.terms.items()
            for second, b in other.terms.items()
        )

    def __pow__(self, power: int) -> Form:
        """A negative power needs a single term."""
        if len(self.terms) == 1:
            [(powers, value)] = self.terms.items()
            return Form([(multiply((), tuple((atom, own * power) for atom, own in powers)), value**power)])
        if power < 0:
            raise Rejected("division by zero")
        result = Form.of(ONE)
        for _ in range(power):
            result = result * self
        return result
