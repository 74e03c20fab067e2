"""Proves a relation between sums over the same range by proving it for their terms."""

from __future__ import annotations

from proofs.claims.expr import Sum, Sym
from proofs.claims.verdict import Certificate
from proofs.kernel import sums
from proofs.kernel.form import Form
from proofs.kernel.tidy import term_at
from proofs.search.bounds import new_index
from proofs.search.formal import Formal
from proofs.search.pole_free import realize
from proofs.search.script import Script
from proofs.search.session import Session


def term_by_term(session: Session, script: Script) -> Certificate | None:
    """For a goal that is a combination of such sums, and nothing else."""
    ring, goal = session.ring, script.goal
    form = script.normaliser.form(goal.expr)
    totals = [atom for atom in script.live() if isinstance(atom, Sum)]
    if not totals:
        return None
    factors: dict[Sum, Form] = {}
    for powers, value in form.terms.items():
        own = [
            (total, power)
            for atom, power in powers
            if isinstance(total := ring.atoms[atom], Sum) and sums.limits(total) == sums.limits(totals[0])
        ]
        if len(own) != 1 or own[0][1] != 1:
            return None
        total = own[0][0]
        factors[total] = factors.get(total, Form()) + Form([(powers, value)]) * ring.atom(total, -1)
    first = min(factors, key=lambda each: (len(factors[each].terms), len(factors[each].atoms)))
    if len(factors[first].terms) > 1:
        return None
    name, formal, scale = new_index(goal.context), Formal(ring, goal.context), -(factors.pop(first) ** -1)
    parts = [
        (realize(formal, factor * scale, goal.context), term_at(total, Sym(name)))
        for total, factor in factors.items()
    ]
    return session.settle(session.script(goal), [session.termwise(goal, first, name, parts)])
