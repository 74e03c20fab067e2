"""Rational functions seen as functions of one variable, with the others as constants."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

from flint import fmpz_mpoly

from proofs.kernel.index import Index
from proofs.kernel.rational import ONE, POLYNOMIALS, ZERO, Rational, Variables, factored
from proofs.runtime.deadline import tick

#: Stands for k^power / pole^order, or for k^power when there is no pole.
Fraction = tuple[Index | None, int, int]


@dataclass(frozen=True)
class Factor:
    """An irreducible factor: `orbit` at k + `position`, to the signed `power`."""

    orbit: Index
    position: int
    power: int


class Axis:
    def __init__(self, variables: Variables, name: str) -> None:
        self.variables, self.name, self.slot = variables, name, variables.slot(name)
        self._generator = POLYNOMIALS.gen(self.slot)
        self.k = Rational(self._generator)

    def degree(self, polynomial: fmpz_mpoly) -> int:
        return int(polynomial.degrees()[self.slot])

    def is_constant(self, value: Rational) -> bool:
        return self.degree(value.top) <= 0 and self.degree(value.bottom) <= 0

    def shift(self, value: Rational, by: int) -> Rational:
        if by == 0 or self.is_constant(value):
            return value
        moved = self._generator + by

        def horner(polynomial: fmpz_mpoly) -> fmpz_mpoly:
            return reduce(lambda total, part: total * moved + part, reversed(self._parts(polynomial)))

        return Rational(horner(value.top), horner(value.bottom))

    def coefficients(self, value: Rational) -> list[Rational]:
        """Of a polynomial in k, from the constant one up."""
        return [Rational(part, value.bottom) for part in self._parts(value.top)]

    def content(self, value: Rational) -> Rational:
        """The largest factor that is free of k, with the sign of the leading coefficients."""

        def of(polynomial: fmpz_mpoly) -> fmpz_mpoly:
            parts = self._parts(polynomial)
            common = reduce(lambda a, b: a.gcd(b), parts, POLYNOMIALS.constant(0))
            return -common if parts[-1].leading_coefficient() < 0 else common

        return Rational(of(value.top), of(value.bottom))

    def factors(self, value: Rational) -> list[Factor]:
        """Those that depend on k. Two have the same orbit just when a shift of k takes one to the other."""
        found = []
        for side, sign in ((value.top, 1), (value.bottom, -1)):
            for factor, power in factored(side)[1] if self.degree(side) > 0 else []:
                if (degree := self.degree(factor)) > 0:
                    *_, second, first = self._parts(factor)
                    lead = first.leading_coefficient()
                    position = int(second[first.monomial(0)] // (degree * lead))
                    orbit = self.shift(Rational(factor if lead > 0 else -factor), -position)
                    found.append(Factor(self.variables.index(orbit.top), position, sign * int(power)))
        return sorted(found, key=lambda factor: (repr(factor.orbit), factor.position))

    def member(self, orbit: Index, position: int) -> Rational:
        return self.shift(self.variables.rational(orbit), position)

    def shift_reduced(self, ratio: Rational) -> tuple[Rational, Rational]:
        """S and K with ratio = K·S(k + 1)/S(k), where no orbit meets both the top and the bottom of K."""
        shell = ONE
        each = [(f.orbit, f.position, f.power > 0) for f in self.factors(ratio) for _ in range(abs(f.power))]
        for orbit in dict.fromkeys(orbit for orbit, _, _ in each):
            above, below = ([p for o, p, top in each if o == orbit and top == side] for side in (True, False))
            for a, b in zip(above, below, strict=False):
                for position in range(min(a, b), max(a, b)):
                    tick()
                    shell = shell * self.member(orbit, position) ** (1 if a > b else -1)
        return shell, ratio * shell / self.shift(shell, 1)

    def pole(self, value: Rational, factor: Rational) -> int:
        """The order of the pole at an irreducible factor."""
        order, (rest, remainder) = 0, divmod(value.bottom, factor.top)
        while remainder.is_zero():
            order, (rest, remainder) = order + 1, divmod(rest, factor.top)
        return order

    def residue(self, value: Rational, factor: Rational) -> Rational:
        """The polynomial of lower degree that equals `value` modulo an irreducible factor."""
        tick()
        if self.degree(factor.top) == 1:
            constant, slope = self.coefficients(factor)
            root = -constant / slope
            top, bottom = (
                reduce(lambda total, part: total * root + Rational(part), reversed(self._parts(side)), ZERO)
                for side in (value.top, value.bottom)
            )
            return top / bottom
        (a, x), (b, y) = (factor, ZERO), (Rational(value.bottom), ONE)
        while self.degree(b.top) > 0:
            quotient, remainder = self._divide(a, b)
            (a, x), (b, y) = (b, y), (remainder, x - quotient * y)
        return self._divide(Rational(value.top) * y / b, factor)[1]

    def partial_fractions(self, value: Rational) -> dict[Fraction, Rational]:
        found: dict[Fraction, Rational] = {}
        for factor in self.factors(Rational(POLYNOMIALS.constant(1), value.bottom)):
            value = self.take_pole(value, self.member(factor.orbit, factor.position), found)
        return found | {(None, 0, i): part for i, part in enumerate(self.coefficients(value)) if part}

    def take_pole(self, value: Rational, factor: Rational, into: dict[Fraction, Rational]) -> Rational:
        """What is left of `value` when its partial fractions at one factor are moved `into` a table."""
        while order := self.pole(value, factor):
            top = self.residue(value * factor**order, factor)
            pole = self.variables.index(factor.top)
            into.update({(pole, order, i): part for i, part in enumerate(self.coefficients(top)) if part})
            value = value - top / factor**order
        return value

    def fraction(self, key: Fraction) -> Rational:
        pole, order, power = key
        return self.k**power if pole is None else self.k**power / self.variables.rational(pole) ** order

    def _parts(self, polynomial: fmpz_mpoly) -> list[fmpz_mpoly]:
        parts = []
        while not polynomial.is_zero():
            polynomial, part = divmod(polynomial, self._generator)
            parts.append(part)
        return parts

    def _divide(self, top: Rational, bottom: Rational) -> tuple[Rational, Rational]:
        quotient, lead = ZERO, self.coefficients(bottom)[-1]
        while top and (gap := self.degree(top.top) - self.degree(bottom.top)) >= 0:
            step = self.coefficients(top)[-1] / lead * self.k**gap
            quotient, top = quotient + step, top - step * bottom
        return quotient, top
