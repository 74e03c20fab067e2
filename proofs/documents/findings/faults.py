"""What makes a step ill-formed, as opposed to loosely written."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from proofs.claims.assumed import domain_from
from proofs.claims.claim import Claim
from proofs.claims.expr import (
    Binder,
    Expr,
    Num,
    Sym,
    Term,
    Unclosed,
    free_symbols,
    map_children,
    substitute,
    walk,
)
from proofs.claims.wellformed import defect
from proofs.documents.steps.links import Step
from proofs.notation.latex.usage import COUNTERS


class Fault(NamedTuple):
    """It is not `certain` where authors are known to write so on purpose."""

    claim: Claim
    reason: str
    certain: bool


def fault_of(claim: Claim, step: Step) -> Fault | None:
    """An index may double as a variable if both sides use it so."""
    nodes = [node for side in claim.expressions for node in walk(side)]
    indices = {node.index for node in nodes if isinstance(node, Binder)}
    strays = indices & (free_symbols(claim.left) ^ free_symbols(claim.right))
    variables = [name for name in claim.indeterminates if name in COUNTERS | indices and name not in strays]
    claim = replace(claim, domain=domain_from(dict.fromkeys(variables, 1)))
    if (reason := defect(claim)) is None:
        return None
    if any(isinstance(node, Unclosed) for node in nodes):
        # In the running text, a bracket may close outside the dollar signs.
        return Fault(claim, reason, step.place.display is not None)
    if not strays:
        return Fault(claim, reason, True)
    in_earnest = frozenset().union(*(free_symbols(_without_terms(side)) for side in claim.expressions))
    said = {each.name for each in step.context.assignments}
    return Fault(claim, reason, bool((strays & in_earnest) - said))


def with_index_renamed(claim: Claim) -> tuple[Claim, str, str] | None:
    """For a sum over i whose term is written in k, a letter that stands nowhere else: the claim in i."""
    sums = [node for side in claim.expressions for node in walk(side) if isinstance(node, Binder)]
    for index in dict.fromkeys(each.index for each in sums if each.index not in free_symbols(each.body)):
        for name in sorted(COUNTERS.intersection(claim.indeterminates)):
            left, right = (_renamed(side, name, index) for side in claim.expressions)
            if name not in free_symbols(left - right):
                return replace(claim, left=left, right=right), index, name
    return None


def _renamed(expr: Expr, name: str, index: str) -> Expr:
    if isinstance(expr, Binder) and expr.index == index and index not in free_symbols(expr.body):
        return replace(expr, body=substitute(expr.body, {name: Sym(index)}))
    return map_children(expr, lambda child: _renamed(child, name, index))


def _without_terms(expr: Expr) -> Expr:
    """In the sum of X_i written as n X_i, the index stands for any one of its values."""
    return Num(0) if isinstance(expr, Term) else map_children(expr, _without_terms)
