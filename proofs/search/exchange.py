"""Swaps the order of a double sum."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from proofs.claims.expr import Mul, Num, Sum, Sym, free_symbols
from proofs.kernel import sums
from proofs.kernel.errors import Rejected
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.tidy import term_at, tidy
from proofs.search.bounds import new_index, slope
from proofs.search.formal import Formal
from proofs.search.pole_free import realize
from proofs.search.script import Rewrite, data, outermost
from proofs.search.session import Session


def exchanges(session: Session, goal: Goal, total: Sum) -> Iterator[list[Rewrite]]:
    """One for each inner sum that depends on the index and is a factor of the whole term."""
    context, k = goal.context, new_index(goal.context)
    inside = context.within(k, *sums.limits(total))
    j, term, formal = new_index(inside), tidy(term_at(total, Sym(k))), Formal(session.ring, inside)
    for nested in outermost(term):
        if not isinstance(nested, Sum) or k not in free_symbols(nested):
            continue
        try:
            factor = formal.form(term) * session.ring.atom(nested, -1)
            if not factor.atoms.isdisjoint(session.ring.atom(nested).atoms):
                continue
            body = Mul((realize(formal, factor, inside), nested))
            regrouped = session.termwise(goal, total, k, [(Num(1), body)])
        except Rejected:
            continue
        double = tidy(Sum(body, k, total.lower, total.upper))
        assert isinstance(double, Sum)
        for outer, inner in _limits(total, nested, k, j):
            try:
                new = sums.exchange(context, double, (k, j), [x.expr for x in outer], [x.expr for x in inner])
            except Rejected:
                continue
            rule = {"rule": "exchange", "sum": data(double), "indices": [k, j]}
            rule |= {"outer": [*map(data, outer)], "inner": [*map(data, inner)]}
            yield [regrouped, Rewrite(double, new, rule)]
            break


def _limits(total: Sum, nested: Sum, k: str, j: str) -> Iterator[tuple[tuple[Index, ...], tuple[Index, ...]]]:
    """Candidates for the limits of j, and then of k. The kernel's rule picks out a right one."""
    first, last = sums.limits(total)
    lower, upper = sums.limits(nested)
    starts, ends = [first], [last]
    for condition in (Index.of(j) - lower, upper - Index.of(j)):
        if (rate := slope(condition, k)) in (1, -1):
            (starts if rate == 1 else ends).append(Index.of(k) - condition * rate)
    lowest = lower.substitute({k: (first if (slope(lower, k) or 0) > 0 else last).expr})
    highest = upper.substitute({k: (last if (slope(upper, k) or 0) > 0 else first).expr})
    for inner in product(starts, ends):
        yield (lowest, highest), inner
