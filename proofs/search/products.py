"""Rewrites a product of a rational function in factorials and powers."""

from __future__ import annotations

from proofs.claims.expr import Expr, Product, Sym, walk
from proofs.kernel import sums
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.tidy import term_at, tidy
from proofs.search.bounds import new_index
from proofs.search.formal import Formal
from proofs.search.hypergeometric import term_with_ratio
from proofs.search.periods import require_aperiodic
from proofs.search.pole_free import realize
from proofs.search.ranges import cut_to, fit
from proofs.search.script import Rewrite, data
from proofs.search.session import Session


def eliminate_product(session: Session, goal: Goal, product: Product) -> list[Rewrite]:
    context, name = goal.context, new_index(goal.context)
    require_aperiodic(product.lower + product.upper, context.integers)
    lower, upper = sums.limits(product)
    formal = Formal(session.ring, context.within(name, lower, upper), name)
    term = tidy(term_at(product, Sym(name)))
    ratio = formal.form(term).rational
    if not ratio or any(getattr(node, "function", None) == "floor" for node in walk(term)):
        return []
    form = term_with_ratio(formal, name, ratio, lower)
    if any(isinstance(session.ring.atoms[atom], Product) for atom in form.atoms):
        return []

    def build(first: Index, last: Index) -> Expr:
        realize(formal, form**-1, context.within(name, first, first))
        return realize(formal, form, context.within(name, first, last + 1))

    lower, upper, partial = fit(context, name, lower, upper, build)
    cuts, core = cut_to(context, product, lower, upper)
    new, inside, difference = sums.quotient(context, core, name, partial)
    proof = session.settle(session.script(goal.showing(difference, inside)))
    rule = {"rule": "quotient", "sum": data(core), "index": name, "partial": data(partial), "proof": proof}
    return [*cuts, Rewrite(core, new, rule)]
