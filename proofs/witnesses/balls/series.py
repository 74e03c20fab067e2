"""Truncated Laurent series in one variable, with real coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import inf

from flint import fmpq, fmpq_poly

from proofs.runtime.deadline import tick
from proofs.witnesses.balls import reals
from proofs.witnesses.balls.reals import ONE, ZERO, Pole, Real
from proofs.witnesses.exact.limits import Undefined, Unevaluable


class TooShort(Unevaluable):
    """Cancellation has used up the terms that are known."""


@dataclass(frozen=True)
class Series:
    """The `terms` are right below the power `end`. Each operation keeps at most `length` of them."""

    terms: Mapping[int, Real]
    end: float
    length: int

    @staticmethod
    def variable(length: int, at: Real = ZERO) -> Series:
        return Series({}, inf, length).like([(0, at), (1, ONE)], inf)

    @property
    def order(self) -> float:
        """No power below it has a term."""
        return min(self.terms, default=self.end)

    def like(self, terms: Iterable[tuple[int, Real]], end: float) -> Series:
        total: dict[int, Real] = {}
        for power, value in terms:
            if power < end:
                total[power] = reals.settled(total[power] + value) if power in total else value
        kept = {power: value for power, value in total.items() if type(value) is not fmpq or value}
        if kept and max(kept) >= (last := min(kept) + self.length):
            return self.like(kept.items(), last)
        return Series(kept, end, self.length)

    def scaled(self, factor: Real) -> Series:
        if reals.is_zero(factor):
            return Series({}, inf, self.length)
        terms = {power: reals.settled(value * factor) for power, value in self.terms.items()}
        return Series(terms, self.end, self.length)

    def _exactly(self) -> fmpq_poly | None:
        """From its lowest power on, if all its terms are fractions."""
        if not all(type(each) is fmpq for each in self.terms.values()):
            return None
        return fmpq_poly([self.terms.get(at, ZERO) for at in range(min(self.terms), max(self.terms) + 1)])

    def at(self, power: int) -> Real:
        if power >= self.end:
            raise TooShort("a series is not known that far")
        return self.terms.get(power, ZERO)

    def plus(self, other: Series) -> Series:
        return self.like([*self.terms.items(), *other.terms.items()], min(self.end, other.end))

    def times(self, other: Series) -> Series:
        tick()
        end = min(self.end + other.order, other.end + self.order)
        cut = self.order + other.order + self.length
        if self.terms and other.terms and max(self.terms) + max(other.terms) >= cut:
            end = min(end, cut)
        is_long = min(len(self.terms), len(other.terms)) > 2
        if is_long and (ours := self._exactly()) is not None and (theirs := other._exactly()) is not None:
            found = map(reals.settled, (ours * theirs).coeffs()[: self.length])
            return self.like(enumerate(found, int(self.order + other.order)), end)
        pairs = (
            (i + j, reals.times(a, b))
            for i, a in self.terms.items()
            for j, b in other.terms.items()
            if i + j < end
        )
        return self.like(pairs, end)

    def derivative(self) -> Series:
        return self.like(
            ((power - 1, reals.times(value, fmpq(power))) for power, value in self.terms.items()),
            self.end - 1,
        )

    def power(self, exponent: Real) -> Series:
        is_integer = reals.is_exact(exponent) and exponent.q == 1
        if is_integer and 0 <= exponent <= 2:
            one = self.like([(0, ONE)], inf)
            return (one, self, self.times(self))[int(exponent.p)]
        if not self.terms:
            raise Pole if self.end == inf and exponent < 0 else TooShort("a series may be 0")
        order = int(self.order)
        if order and not is_integer:
            raise Unevaluable("a root of a series with no constant term is no power series")
        if is_integer and len(self.terms) == 1 and self.end == inf:
            return self.like([(order * int(exponent.p), reals.power(self.terms[order], exponent))], inf)
        scale, shift = reals.inverse(self.terms[order]), order * int(exponent.p) if order else 0
        rest = self.like(
            ((power - order, reals.times(value, scale)) for power, value in self.terms.items()),
            self.end - order,
        )
        found = rest._solved(reals.power(self.terms[order], exponent), lambda i, k: exponent * i - (k - i))
        return self.like(((power + shift, value) for power, value in found.terms.items()), found.end + shift)

    def exp(self) -> Series:
        if self.order < 0:
            raise Unevaluable("the exponential of a series with a pole is no power series")
        return self._solved(reals.exp(self.at(0)), lambda i, _: fmpq(i))

    def log(self) -> Series:
        if self.order:
            raise Unevaluable("the logarithm of a series with no constant term is no power series")
        if reals.sign(self.at(0)) < 0:
            raise Undefined
        slope = self.derivative().times(self.power(fmpq(-1)))
        terms = ((power + 1, value / (power + 1)) for power, value in slope.terms.items())
        return self.like([(0, reals.log(self.at(0))), *terms], slope.end + 1)

    def _solved(self, first: Real, weight: Callable[[int, int], Real]) -> Series:
        """The u with k·u(k) = Σ weight(i, k)·self(i)·u(k - i)."""
        own = [(power, value) for power, value in self.terms.items() if power]
        if not own:
            return self.like([(0, first)], self.end)
        found = [first]
        for k in range(1, int(min(self.end, self.length))):
            tick()
            earlier = ((i, value, found[k - i]) for i, value in own if i <= k)
            parts = (
                weight(i, k) * value * each for i, value, each in earlier if type(each) is not fmpq or each
            )
            found.append(reals.settled(sum(parts, ZERO) / k))
        return self.like(enumerate(found), len(found))
