"""Narrows the range of a sum: to where a certificate has no poles, or to where the terms are not 0."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from proofs.claims.expr import INVERSE_FACTORIAL, Binder, Call, Expr, Sum, Sym, children
from proofs.kernel.context import Context, Unproved
from proofs.kernel.index import Index, as_index, polynomial
from proofs.kernel.normal import Normaliser, Ring
from proofs.kernel.sums import limits
from proofs.kernel.tidy import term_at, tidy
from proofs.search.align import SHORT
from proofs.search.bounds import new_index, slope, threshold, tightened
from proofs.search.script import Rewrite

_MAX_PEELED = 12
Built = TypeVar("Built")
Kind = TypeVar("Kind", bound=Binder)


def fit(
    context: Context, name: str, lower: Index, upper: Index, build: Callable[[Index, Index], Built]
) -> tuple[Index, Index, Built]:
    """Gives up terms at the ends of the range until `build` finds nothing undefined in it."""
    for _ in range(_MAX_PEELED):
        try:
            return lower, upper, build(lower, upper)
        except Unproved as failure:
            cut = None if failure.wanted is None else threshold(failure.wanted, name)
            if failure.wanted is None or cut is None:
                raise
            low, high = context.implies(lower - cut + 8), context.implies(cut - upper + 8)
            if low and (not high or (slope(tightened(failure.wanted), name) or 0) > 0):
                lower = lower + 1
            elif high:
                upper = upper - 1
            else:
                raise
    raise Unproved("the poles of a certificate do not lie at the ends of the range")


def cut_to(context: Context, binder: Kind, lower: Index, upper: Index) -> tuple[list[Rewrite], Kind]:
    """Splits that leave the part from `lower` to `upper` as a sum of its own, and that sum."""
    rewrites = []
    if limits(binder)[0] != lower:
        rewrites.append(Rewrite.split(context, binder, lower - 1))
        binder = replace(binder, lower=lower.expr)
    if limits(binder)[1] != upper:
        rewrites.append(Rewrite.split(context, binder, upper))
        binder = replace(binder, upper=upper.expr)
    return rewrites, binder


def trim(ring: Ring, context: Context, total: Sum) -> list[Rewrite]:
    """Splits off terms that a binomial coefficient makes 0."""
    lower, upper = limits(total)
    for cut, keeps_head in supports(ring, context, total):
        kept = cut - lower if keeps_head else upper - cut
        inside = context.implies(cut - lower + 1) and context.implies(upper - cut)
        if inside or (kept.degree == 0 and kept.constant < SHORT):
            return [Rewrite.split(context, total, cut)]
    return []


def supports(ring: Ring, context: Context, total: Sum) -> Iterator[tuple[Index, bool]]:
    """Places after which (True), or up to which (False), all terms of the sum are 0."""
    name = new_index(context)
    term = tidy(term_at(total, Sym(name)))
    inside = context.within(name, *limits(total))
    for condition in vanishing_conditions(term):
        rate, cut = slope(condition, name), threshold(condition, name)
        if (
            rate not in (1, -1)
            or cut is None
            or not inside.is_integer(condition)
            or inside.implies(condition)
        ):
            continue
        if Normaliser(ring, inside.assume(-condition - 1)).is_zero(term):
            yield cut, rate == -1


def vanishing_conditions(expr: Expr) -> Iterator[Index]:
    """Polynomials outside all sums such that, where one is negative, some factor may be 0."""
    match expr:
        case Binder():
            return
        case Call("binomial", (top, bottom)):
            yield as_index(bottom)
            if (gap := polynomial(top - bottom)) is not None:
                yield gap
        case Call(function, (argument,)) if function == INVERSE_FACTORIAL:
            yield as_index(argument)
    for child in children(expr):
        yield from vanishing_conditions(child)
