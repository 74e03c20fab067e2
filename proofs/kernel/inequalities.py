"""Shows that polynomial inequalities have no integer solution, by Fourier-Motzkin elimination.

Each monomial counts as an integer unknown of its own. The method is sound and not complete.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache, reduce
from itertools import combinations, combinations_with_replacement, islice
from math import gcd
from operator import mul

from proofs.kernel.index import Floor, Index
from proofs.runtime.deadline import tick

_MAX_ROWS = 600


def strict(index: Index) -> Index:
    """A polynomial that is >= 0 at just those integer points where `index` is > 0."""
    return index - 1 if index.is_integer_valued() else index * index.denominator - 1


@lru_cache(maxsize=1024)
def unsolvable(nonnegative: tuple[Index, ...]) -> bool:
    """True only if no integers make all the polynomials >= 0."""
    known = list(nonnegative)
    seen: set[str] = set()
    for index in known:  # The list grows, so that floors within floors are reached.
        for atom in sorted(index.atoms - seen):
            seen.add(atom)
            if isinstance(atom, Floor):
                fraction = atom.argument - Index.of(atom)
                known += [fraction, strict(-fraction + 1)]
    if _eliminate(known):
        return True
    return any(index.degree > 1 for index in known) and _eliminate(known + _products(known))


def _products(known: list[Index]) -> list[Index]:
    """Products of the linear inequalities, as far as they keep close to the monomials that occur."""
    occurring = [Counter(monomial) for index in known for monomial in index.terms if len(monomial) > 1]
    linear = list(dict.fromkeys(index for index in known if index.degree == 1))
    nonlinear = sorted({atom for monomial in occurring for atom in monomial})
    # No integer lies strictly between 0 and 1.
    candidates = [atom * (atom + sign) for atom in map(Index.of, nonlinear) for sign in (1, -1)]
    candidates += [index * (index - 1) for index in linear if index.denominator == 1]
    for degree in range(2, max(monomial.total() for monomial in occurring) + 1):
        choices = islice(combinations_with_replacement(linear, degree), _MAX_ROWS // degree)
        candidates += [reduce(mul, factors) for factors in choices]
    occurring += map(Counter, combinations(nonlinear, 2))
    return [
        index
        for index in candidates
        if all(len(own) < 2 or any(Counter(own) <= other for other in occurring) for own in index.terms)
    ]


def _eliminate(known: list[Index]) -> bool:
    unknowns = sorted({monomial for index in known for monomial in index.terms if monomial})
    pending = []
    for index in known:
        scale = index.denominator
        pending.append([int(index.terms.get(monomial, 0) * scale) for monomial in (*unknowns, ())])
    while True:
        tick()
        tightest: dict[tuple[int, ...], int] = {}
        for *slopes, constant in pending:
            common = gcd(*slopes)
            if common:
                # The left side is an integer, so the constant may be rounded down.
                direction, constant = tuple([slope // common for slope in slopes]), constant // common
                tightest[direction] = min(constant, tightest.get(direction, constant))
            elif constant < 0:
                return True
        if not tightest or len(tightest) > _MAX_ROWS:
            return False
        rows = [[*direction, constant] for direction, constant in tightest.items()]
        sides = {
            column: ([row for row in rows if row[column] > 0], [row for row in rows if row[column] < 0])
            for column in range(len(unknowns))
            if any(row[column] for row in rows)
        }
        # Eliminating an unknown whose coefficients are 1 or -1 loses nothing about integers.
        costs = {
            each: (any(abs(row[each]) > 1 for row in rows), len(below) * len(above))
            for each, (below, above) in sides.items()
        }
        column = min(costs, key=costs.__getitem__)
        pending = [row for row in rows if not row[column]] + [
            [a * -above[column] + b * below[column] for a, b in zip(below, above, strict=True)]
            for below in sides[column][0]
            for above in sides[column][1]
        ]
