"""A product of irreducible factors, and the other ways to group its factorials and powers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, product

import sympy
from sympy.core.function import AppliedUndef

from proofs.search.forms.algebra import (
    BINOMIAL,
    CATALAN,
    FACTORIAL,
    FALLING,
    POWER,
    RISING,
    Value,
    atoms,
    is_whole,
    power,
)

_SHIFTS = (0, 1, -1, 2)
_MAX_GAP = 6
_SHORTEST_RUN = 4


@dataclass(frozen=True)
class Factored:
    constant: Value
    factors: frozenset[tuple[Value, int]]

    def times(self, *others: tuple[Value, int]) -> Factored:
        """The product with each value to its exponent."""
        constant, factors = self.constant, Counter(dict(self.factors))
        for value, exponent in others:
            other = factored(value)
            constant *= other.constant**exponent
            factors.update({factor: count * exponent for factor, count in other.factors})
        return Factored(constant, frozenset(item for item in factors.items() if item[1]))

    def applications(self, head: Value, sign: int = 0) -> list[tuple[Value, int]]:
        """The factors that apply `head`; with a sign, only those above or below the line."""
        found = (item for item in self.factors if item[0].func == head and item[1] * sign >= 0)
        return sorted(found, key=sympy.default_sort_key)


@lru_cache(maxsize=4096)
def factored(value: Value) -> Factored:
    if isinstance(value, AppliedUndef):
        return Factored(sympy.Integer(1), frozenset([(value, 1)]))
    hidden = {atom: sympy.Dummy() for atom in atoms(value)}
    shown = {dummy: atom for atom, dummy in hidden.items()}
    constant, factors = sympy.Integer(1), Counter[Value]()
    for side, sign in zip(sympy.together(value.xreplace(hidden)).as_numer_denom(), (1, -1), strict=True):
        content, parts = sympy.factor_list(side)
        constant *= content**sign
        for part, count in parts:
            factors[part.xreplace(shown)] += int(count) * sign
    return Factored(constant, frozenset(item for item in factors.items() if item[1]))


def regroupings(term: Factored) -> Iterator[Factored]:
    """Products that equal `term` wherever both have a value, each one step away."""
    for atom, count in term.applications(FACTORIAL):
        sign, (argument,) = 1 if count > 0 else -1, atom.args
        for moved in (argument + 1, argument - 1):
            yield term.times((atom, -sign), (FACTORIAL(moved), sign), *_quotient(argument, moved, sign))
    for atom, count in term.applications(POWER):
        base, exponent = atom.args
        for shift in (1, -1) if base != 0 else ():
            yield term.times((atom, -count), (POWER(base, exponent + shift), count), (base, -shift * count))
    for (first, count), (second, times) in combinations(term.applications(POWER), 2):
        if first.args[0] == second.args[0]:
            joined = POWER(first.args[0], count * first.args[1] + times * second.args[1])
            yield term.times((first, -count), (second, -times), (joined, 1))
    for atom, count in term.applications(BINOMIAL):
        top, bottom = atom.args
        negated = BINOMIAL(bottom - top - 1, bottom)
        yield term.times((atom, -count), (negated, count), (power(sympy.Integer(-1), bottom), abs(count)))
    for sign in (1, -1):
        yield from _binomials(term, sign)
        yield from _pairs(term, sign)
    yield from _runs(term)


def _binomials(term: Factored, sign: int) -> Iterator[Factored]:
    below = dict(term.applications(FACTORIAL, -sign))
    for (whole, _), (first, second) in product(
        term.applications(FACTORIAL, sign), combinations_with_replacement(below, 2)
    ):
        a, b, c = (atom.args[0] for atom in (whole, first, second))
        gap = a - b - c
        if not gap.is_Integer or abs(gap) > _MAX_GAP or (first == second and abs(below[first]) < 2):
            continue
        rest = term.times((whole, -sign), (first, sign), (second, sign))
        for (part, other), up, down in product(((b, c), (c, b)), _SHIFTS, _SHIFTS):
            if is_whole(part):
                top, bottom = a + up, part + down
                scaled = rest.times(
                    *_quotient(a, top, sign),
                    *_quotient(bottom, part, sign),
                    *_quotient(top - bottom, other, sign),
                )
                yield scaled.times((BINOMIAL(top, bottom), sign))
                if top == 2 * bottom:
                    yield scaled.times((CATALAN(bottom), sign), (bottom + 1, sign))


def _pairs(term: Factored, sign: int) -> Iterator[Factored]:
    """a!/b! as a rising or falling factorial, which has a value even where a! and b! have none."""
    for (upper, _), (lower, _) in product(*(term.applications(FACTORIAL, each) for each in (sign, -sign))):
        a, b = upper.args[0], lower.args[0]
        rest = term.times((upper, -sign), (lower, sign))
        if (a - b).is_Integer:
            yield rest.times(*_quotient(a, b, sign)) if abs(a - b) <= _MAX_GAP else term
        elif is_whole(a - b) and is_whole(a):
            yield rest.times((FALLING(a, a - b), sign))
        elif is_whole(a - b):
            yield rest.times((RISING(b + 1, a - b), sign))
            yield rest.times((RISING(b, a - b), sign), (a, sign), (b, -sign)) if b != 0 else term


def _runs(term: Factored) -> Iterator[Factored]:
    """n*(n - 1)*...*(n - 50) is a multiple of binomial(n, 51)."""
    present = {factor for factor, count in term.factors if count > 0 and not atoms(factor)}
    for top in (factor for factor in present if factor + 1 not in present):
        run = [top]
        while run[-1] - 1 in present:
            run.append(run[-1] - 1)
        if len(run) >= _SHORTEST_RUN:
            whole = (BINOMIAL(top, len(run)), 1), (sympy.factorial(len(run)), 1)
            yield term.times(*whole, *((factor, -1) for factor in run))


def _quotient(a: Value, b: Value, sign: int) -> list[tuple[Value, int]]:
    """The factors of (a!/b!)**sign, where a - b is a number."""
    gap = int(a - b)
    return [(b + i, sign) for i in range(1, gap + 1)] + [(a + i, -sign) for i in range(1, 1 - gap)]
