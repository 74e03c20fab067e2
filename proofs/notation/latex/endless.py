"""Reads a series that ends in dots: by the rule that its terms follow, or as the first terms of another."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from proofs.claims.analytic import INFINITY
from proofs.claims.expr import (
    Add,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Sum,
    Sym,
    Term,
    free_symbols,
    fresh_name,
)
from proofs.notation.latex import ellipsis
from proofs.notation.latex.linear import is_linear
from proofs.notation.latex.parts import TOP
from proofs.notation.latex.tokens import Unread
from proofs.notation.letters import COUNTERS

NO_LAST_TERM = "a series without a last term is not read"
#: Stands for the terms of the other side from some power on, until that side is read.
_REST = "@rest"


def patterns(head: list[Expr], general: Expr | None, taken: frozenset[str]) -> list[ellipsis.Pattern]:
    """For a + b + c + ..., or with the `general` term for a + b + ... + t(n) + ..."""
    if general is None:
        return ellipsis.onward(head, taken, TOP)
    return [
        replace(each, upper=TOP, after=0)
        for each in ellipsis.patterns(head, [general], taken)
        if is_linear(each.upper)
        and len(own := free_symbols(each.upper)) == 1
        and own.isdisjoint(free_symbols(each.body + each.lower))
    ]


def rest_after(terms: list[Expr], order: Expr | None = None) -> Expr | None:
    """For terms in rising powers of one letter. What follows them has the `order`, or any higher one."""
    for name in sorted(free_symbols(terms[-1] if order is None else order) - COUNTERS) if terms[1:] else ():
        degrees = [_degree(each, name) for each in (*terms, *filter(None, [order]))]
        known = [each for each in degrees if each is not None]
        if len(known) == len(degrees) and all(a < b for a, b in pairwise(known)):
            return Term(_REST, (Sym(name), Num(known[-1] + (order is None))))
    return None


def with_rest(sides: list[Expr]) -> list[Expr]:
    """The rest is that of the other side's own series, so that the claim is about the printed terms."""
    for at, side in enumerate(sides):
        match side:
            case Add((*terms, Term(name, (Sym(letter) as x, first)))) if name == _REST:
                other = sides[1 - at] if len(sides) == 2 else side
                if letter not in free_symbols(other) or (
                    isinstance(other, Add) and _is_rest(other.terms[-1])
                ):
                    raise Unread(NO_LAST_TERM)
                k = Sym(fresh_name("k", free_symbols(other + side)))
                rest = Sum(Operation("coeff", other, letter, k) * x**k, k.name, first, INFINITY)
                return [other, Add((*terms, rest))][:: 1 if at else -1]
    return sides


def order_of(term: Expr) -> Expr | None:
    return term.args[0] if isinstance(term, Call) and term.function == "O" else None


def _is_rest(term: Expr) -> bool:
    return isinstance(term, Term) and term.name == _REST


def _degree(term: Expr, name: str) -> int | None:
    """None unless it is a multiple of a power."""
    if name not in free_symbols(term):
        return 0
    match term:
        case Sym():
            return 1
        case Neg(inner):
            return _degree(inner, name)
        case Div(top, bottom) if name not in free_symbols(bottom):
            return _degree(top, name)
        case Pow(base, Num(power)) if (own := _degree(base, name)) is not None:
            return own * power
        case Mul(factors) if None not in (parts := [_degree(each, name) for each in factors]):
            return sum(filter(None, parts))
    return None
