"""The indices beyond which the term of a sum is 0, as its binomial coefficients and factorials show them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from proofs.claims.expr import (
    Add,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sum,
    Sym,
    Term,
    children,
    contains,
    free_symbols,
    substitute,
    walk,
)
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.linear import as_integer, collected, is_linear
from proofs.notation.latex.parts import TOP, is_part

FIRST, LAST = 1, -1
_VARIABLES = frozenset("xyzt")
_NEGATIVE_TOP = "a negative upper index"
_NEGATIVE_INDEX, _NEGATIVE_POWER = "the terms of negative index", "the negative powers"


class End(NamedTuple):
    """The first or the last index. It is one only if `natural` is at least 0, and with a `custom` only where
    that is followed.
    """

    limit: Expr
    natural: Expr | None = None
    custom: str = ""


class Support:
    """Of a sum over `name`. `others` are the indices that its sign binds too."""

    def __init__(self, name: str, others: tuple[str, ...], reader: Cursor) -> None:
        self._name, self._others, self._reader = name, others, reader

    def end(self, term: Expr, way: int) -> End | None:
        """The one that assumes least."""
        usable = (
            each for each in self._ends(term, way) if each.natural is None or self._may_need(each.natural)
        )
        return min(
            usable,
            key=lambda each: (bool(each.custom), each.natural is not None, len(free_symbols(each.limit))),
            default=None,
        )

    def end_in_a_series(self, term: Expr, way: int) -> End | None:
        """In a text on generating functions, a sequence is 0 before its start, and a series has no pole."""
        nodes = list(_in_scope(term, self._name))
        own = frozenset(node.index for node in nodes if isinstance(node, Sum))
        terms = (each for each in nodes if isinstance(each, Term) and not is_part(each))
        indices = [each.args[0] for each in terms if each.name.endswith(("_", "_()"))]
        powers = [
            each.exponent for each in nodes if isinstance(each, Pow) and free_symbols(each.base) & _VARIABLES
        ]
        for places, custom in ((indices, _NEGATIVE_INDEX), (powers if way == FIRST else (), _NEGATIVE_POWER)):
            found = [
                end.limit
                for each in places
                if own.isdisjoint(free_symbols(each))
                for end in self._from_zero(each, way)
            ]
            if found:
                limit = _least([each * -way for each in found])
                return None if limit is None else End(collected(limit * -way), custom=custom)
        return None

    def is_natural(self, expr: Expr) -> bool:
        is_positive = all(isinstance(node, Add | Mul | Num | Sym) for node in walk(collected(expr)))
        return is_positive and self._reader.is_integer(expr, self._others)

    def _may_need(self, top: Expr) -> bool:
        """Only a document's domain takes further conditions, and only on the claim's own letters."""
        letters = free_symbols(top)
        # To ask for -m >= 0 would leave only m = 0.
        grows = any((_slope(top, name) or 0) > 0 for name in letters)
        is_own = letters.isdisjoint([*self._reader.bound, *self._others])
        return self.is_natural(top) or (self._reader.names.unknowns and grows and is_own)

    def _ends(self, term: Expr, way: int) -> Iterator[End]:
        match term:
            case Call("binomial", (top, bottom)):
                yield from self._of_binomial(top, bottom, way)
            case Term("brack_" | "brace_" | "bangle_", (top, bottom)) if self._reader.names.analytic:
                # Stirling's and Euler's triangles end as Pascal's does.
                yield from self._of_binomial(top, bottom, way)
            case Call("ff" | "rf" as function, (start, count)) if way == LAST:
                top = collected(start if function == "ff" else -start)
                yield from self._of_binomial(top, count, way) if self.is_natural(top) else ()
            case Mul(factors):
                yield from (each for factor in factors for each in self._ends(factor, way))
            case Neg(inner) | Pow(inner, Num(1 | 2 | 3 | 4)):
                yield from self._ends(inner, way)
            case Div(top, bottom):
                yield from self._ends(top, way)
                yield from (end for count in _factorials(bottom) for end in self._from_zero(count, way))
            case Add(terms):
                yield from _outermost([self.end(each, way) for each in terms], way)
            case Sum(body, index) if index != self._name:
                within = Support(self._name, (*self._others, index), self._reader)
                yield from (
                    end for each in within._ends(body, way) for end in self._throughout(each, term, way)
                )

    def _of_binomial(self, top: Expr, bottom: Expr, way: int) -> Iterator[End]:
        """It is 0 for a negative bottom, and for one above a top that is a natural number."""
        match bottom:
            case Call("floor", (Div(numerator, Num()),)):
                yield from self._from_zero(numerator, way)
        yield from self._from_zero(bottom, way)
        if not (is_linear(top) and self._reader.is_integer(top, (*self._others, self._name))):
            return
        slope = _slope(top, self._name) or 0
        for end in self._from_zero(top - bottom, way):
            if not slope:
                yield End(end.limit, top)
            elif slope * way > 0:
                yield from [End(end.limit, custom=_NEGATIVE_TOP)] * (
                    way == FIRST or bool(free_symbols(end.limit))
                )
            elif is_linear(end.limit):
                yield End(end.limit, collected(substitute(top, {self._name: end.limit})))

    def _from_zero(self, expr: Expr, way: int) -> Iterator[End]:
        """Where this stops being at least 0, rounded into the range."""
        slope = _slope(expr, self._name)
        if slope is not None and slope * way > 0 and not contains(expr, Div):
            exact = collected(-way * substitute(expr, {self._name: Num(0)}))
            if (number := as_integer(exact)) is not None:
                yield End(collected(Num(-(-number // abs(slope)) if way == FIRST else number // abs(slope))))
                return
            is_whole = abs(slope) == 1
            yield End(
                exact if is_whole else Call("ceiling" if way == FIRST else "floor", (exact / abs(slope),))
            )

    def _throughout(self, end: End, inner: Sum, way: int) -> Iterator[End]:
        """For every term of a sum within the term."""
        slope = _slope(end.limit, inner.index)
        if slope is None or (end.natural is not None and not self._may_need(end.natural)):
            return
        extreme = inner.lower if slope * way > 0 else inner.upper
        if not slope:
            yield end
        elif free_symbols(extreme).isdisjoint([self._name, TOP.name]):
            yield end._replace(limit=collected(substitute(end.limit, {inner.index: extreme})))


def _in_scope(expr: Expr, name: str) -> Iterator[Expr]:
    """The parts in which this letter is free."""
    if name in free_symbols(expr):
        yield expr
        yield from (each for child in children(expr) for each in _in_scope(child, name))


def _slope(expr: Expr, name: str) -> int | None:
    """None unless it is an integer, the same everywhere."""
    return as_integer(substitute(expr, {name: Sym(name) + 1}) - expr)


def _factorials(denominator: Expr) -> Iterator[Expr]:
    match denominator:
        case Call("factorial", (count,)):
            yield count
        case Mul(factors):
            yield from (each for factor in factors for each in _factorials(factor))
        case Pow(inner, Num(1 | 2 | 3 | 4)):
            yield from _factorials(inner)


def _outermost(ends: list[End | None], way: int) -> Iterator[End]:
    """Of the parts of a sum of terms, if they differ by numbers. Each must ask no more than the strictest."""
    found = [each for each in ends if each is not None and not each.custom]
    limit = _least([each.limit * way for each in found]) if len(found) == len(ends) else None
    naturals = [each.natural for each in found if each.natural is not None]
    natural = _least(naturals)
    if limit is not None and (natural is not None or not naturals):
        yield End(collected(limit * way), natural)


def _least(exprs: list[Expr]) -> Expr | None:
    least = (each for each in exprs if all(isinstance(collected(other - each), Num) for other in exprs))
    return next(map(collected, least), None)
