"""Rational functions in lowest terms, on FLINT's integer polynomials."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, prod

from flint import fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from proofs.kernel.errors import Rejected
from proofs.kernel.index import Index, Scalar

_SLOTS = 24
POLYNOMIALS = fmpz_mpoly_ctx.get(("v", _SLOTS), "lex")
_RATIONAL_POLYNOMIALS = fmpq_mpoly_ctx.get(("v", _SLOTS), "lex")
_ONE = POLYNOMIALS.constant(1)


class Rational:
    """`top` and `bottom` have no common factor, and `bottom` has a positive leading coefficient."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpz_mpoly, bottom: fmpz_mpoly = _ONE) -> None:
        if not bottom.is_one():
            if bottom.is_zero():
                raise Rejected("division by zero")
            common = top.gcd(bottom)
            if bottom.leading_coefficient() < 0:
                common = -common
            if not common.is_one():
                top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @staticmethod
    def of(value: Scalar) -> Rational:
        return Rational(POLYNOMIALS.constant(value.numerator), POLYNOMIALS.constant(value.denominator))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Rational) -> Rational:
        if self.bottom == other.bottom:
            return Rational(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        # Only a factor that both denominators have can cancel.
        part = Rational(self.top * theirs + other.top * mine, common)
        return _reduced(part.top, part.bottom * mine * theirs)

    def __neg__(self) -> Rational:
        return _reduced(-self.top, self.bottom)

    def __sub__(self, other: Rational) -> Rational:
        return self + -other

    def __mul__(self, other: Rational) -> Rational:
        # Cancelling crosswise comes first, while the polynomials are small.
        first, second = Rational(self.top, other.bottom), Rational(other.top, self.bottom)
        return _reduced(first.top * second.top, first.bottom * second.bottom)

    def __truediv__(self, other: Rational) -> Rational:
        return self * other**-1

    def __pow__(self, power: int) -> Rational:
        top, bottom = self.top ** abs(power), self.bottom ** abs(power)
        if power >= 0:
            return _reduced(top, bottom)
        if not self:
            raise Rejected("division by zero")
        return _reduced(bottom, top) if top.leading_coefficient() > 0 else _reduced(-bottom, -top)


def _reduced(top: fmpz_mpoly, bottom: fmpz_mpoly) -> Rational:
    """Of parts that are in lowest terms already."""
    value = Rational(top)
    value.bottom = bottom
    return value


ZERO, ONE = Rational.of(0), Rational.of(1)


def factored(polynomial: fmpz_mpoly) -> tuple[int, list[tuple[fmpz_mpoly, int]]]:
    """Most polynomials here are linear, for which FLINT's general method is slow."""
    if polynomial.is_zero() or polynomial.total_degree() > 1:
        return _factored_by_flint(polynomial)
    content = gcd(*map(int, polynomial.coeffs())) * (1 if polynomial.leading_coefficient() > 0 else -1)
    return content, [] if polynomial.is_constant() else [(polynomial / content, 1)]


def _factored_by_flint(polynomial: fmpz_mpoly) -> tuple[int, list[tuple[fmpz_mpoly, int]]]:
    """Over the rationals, since `fmpz_mpoly.factor` of python-flint 0.9.0 overflows from about 2^31."""
    constant, found = _RATIONAL_POLYNOMIALS.from_dict(polynomial.to_dict()).factor()
    factors = [
        (POLYNOMIALS.from_dict({powers: value.p for powers, value in factor.terms()}), int(power))
        for factor, power in found
    ]
    if prod((factor**power for factor, power in factors), start=_ONE * constant.p) != polynomial:
        raise Rejected("FLINT's factors do not multiply back to the polynomial")
    return int(constant.p), factors


class Variables:
    """Gives each symbol and floor of one proof a variable of FLINT's ring."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._rationals: dict[Index, Rational] = {}

    def slot(self, atom: str) -> int:
        if atom not in self.names:
            if len(self.names) == _SLOTS:
                raise Rejected(f"there are more than {_SLOTS} symbols")
            self.names.append(atom)
        return self.names.index(atom)

    def rational(self, index: Index) -> Rational:
        if index not in self._rationals:
            self._rationals[index] = self._rational(index)
        return self._rationals[index]

    def _rational(self, index: Index) -> Rational:
        scale, total = index.denominator, POLYNOMIALS.constant(0)
        for monomial, value in index.terms.items():
            term = POLYNOMIALS.constant(int(value * scale))
            for atom in monomial:
                term = term * POLYNOMIALS.gen(self.slot(atom))
            total = total + term
        return Rational(total, POLYNOMIALS.constant(scale))

    def index(self, polynomial: fmpz_mpoly) -> Index:
        def monomial(powers: tuple[int, ...]) -> tuple[str, ...]:
            pairs = zip(self.names, powers, strict=False)
            return tuple(sorted(name for name, power in pairs if power for _ in range(power)))

        return Index({monomial(powers): int(value) for powers, value in polynomial.terms()})

    def factors(self, value: Rational) -> tuple[Fraction, list[tuple[Index, int]]]:
        """The constant, and the irreducible factors with their signed powers."""
        (top, above), (bottom, below) = factored(value.top), factored(value.bottom)
        signed = [*above, *((factor, -power) for factor, power in below)]
        return Fraction(top, bottom), [(self.index(factor), int(power)) for factor, power in signed]
