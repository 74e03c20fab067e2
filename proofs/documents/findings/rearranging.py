"""A step that rearranges an earlier equation or bound: the gap between its sides is a multiple of that one's.

Values only propose the multiplier. The claim is the identity between the two gaps, or the bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import prod

from proofs.claims.expr import (
    Add,
    Binder,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Term,
    as_expr,
    children,
    free_symbols,
    map_children,
    product_of,
)
from proofs.notation.latex.tokens import Unread
from proofs.notation.latex.values import sample_points, value_at

_MOST_FACTORS, _MOST_CANDIDATES, _POINTS = 3, 9, 3
_SIMPLEST = 10**6
_FALLING = (">", ">=")
#: The two sides, and their relation.
Statement = tuple[Expr, str, Expr]


def rearranged(step: Statement, fact: Statement) -> Statement:
    """What gives the step, with the fact. Raises `Unread` if there is nothing of the kind."""
    found = _rearranged(step, fact)
    if found is None:
        raise Unread("it does not rearrange the earlier line")
    return found


@lru_cache(maxsize=256)
def _rearranged(step: Statement, fact: Statement) -> Statement | None:
    (left, relation, right), (before, known, after) = map(_rising, (step, fact))
    gap, theirs = (a if b == Num(0) else a - b for a, b in ((left, right), (before, after)))
    trial = _Trial([gap, theirs])
    if len(set(trial.values(theirs))) < 2 or (relation == "=" != known):
        return None
    if relation == "=":
        times = next(_multipliers(trial, gap, theirs, (left, right), (before, after)), None)
        return None if times is None else (gap, "=", _times(times, theirs))
    ratios = (trial.ratio(*each) for each in ((gap, theirs), (left, before), (right, after)))
    scale = next((each for each in ratios if each and (each > 0 or known == "=")), None)
    if scale is None:
        return None
    return gap, "<" if relation == "<" != known else "<=", _times(as_expr(scale), theirs)


def _rising(statement: Statement) -> Statement:
    left, relation, right = statement
    return (right, relation.replace(">", "<"), left) if relation in _FALLING else statement


def _times(factor: Expr, gap: Expr) -> Expr:
    return gap if factor == Num(1) else Mul((factor, gap))


class _Trial:
    """A few points, at each of which the unknown terms have other values."""

    def __init__(self, formulas: list[Expr]) -> None:
        self._points = sample_points(formulas, _POINTS)

    def values(self, expr: Expr) -> list[Fraction | None]:
        return [value_at(_renamed(expr, at), point) for at, point in enumerate(self._points)]

    def ratio(self, top: Expr, bottom: Expr) -> Fraction | None:
        return _constant(
            [a and b and a / b for a, b in zip(self.values(top), self.values(bottom), strict=True)]
        )


def _constant(values: list[Fraction | None]) -> Fraction | None:
    """Irrational numbers have rounded values."""
    simple = {each.limit_denominator(_SIMPLEST) if each else None for each in values}
    return simple.pop() or None if len(simple) == 1 else None


@lru_cache(maxsize=4096)
def _renamed(expr: Expr, mark: int) -> Expr:
    expr = map_children(expr, lambda child: _renamed(child, mark))
    return replace(expr, name=f"{expr.name}{mark}") if isinstance(expr, Term) else expr


def _multipliers(
    trial: _Trial, gap: Expr, theirs: Expr, step: tuple[Expr, Expr], fact: tuple[Expr, Expr]
) -> Iterator[Expr]:
    """They divide only by what the step divides by, which is not 0 wherever the step has a value."""
    above = [each for side in fact for each in _denominators(side)]
    above += [each for side in step for each in _factors(side) if each != side] + [Add(fact)]
    below = [each for side in step for each in _denominators(side)]
    parts = [(each, power) for own, power in ((above, 1), (below, -1)) for each in dict.fromkeys(own)]
    values = {part: trial.values(part[0]) for part in parts if free_symbols(part[0]) or children(part[0])}
    usable = [part for part, own in values.items() if all(own) and len(set(own)) > 1][:_MOST_CANDIDATES]
    ratios = [a and b and a / b for a, b in zip(trial.values(gap), trial.values(theirs), strict=True)]
    for count in range(_MOST_FACTORS + 1) if all(ratios) else ():
        for chosen in combinations(usable, count):
            rests = [
                ratio and ratio / prod((values[each][at] or Fraction(1)) ** each[1] for each in chosen)
                for at, ratio in enumerate(ratios)
            ]
            if (scale := _constant(rests)) is not None:
                yield _written(scale, chosen)


def _written(scale: Fraction, chosen: tuple[tuple[Expr, int], ...]) -> Expr:
    top, bottom = ([each for each, own in chosen if own == power] for power in (1, -1))
    top = [*[as_expr(scale)] * (scale != 1 or not top), *top]
    return Div(product_of(top), product_of(bottom)) if bottom else product_of(top)


def _factors(expr: Expr) -> Iterator[Expr]:
    match expr:
        case Mul(parts):
            yield from (each for part in parts for each in _factors(part))
        case Neg(inner) | Div(inner, _):
            yield from _factors(inner)
        case _:
            yield expr


def _denominators(expr: Expr) -> Iterator[Expr]:
    if isinstance(expr, Div):
        yield from _factors(expr.denominator)
    for child in () if isinstance(expr, Binder | Operation | Term) else children(expr):
        yield from _denominators(child)
