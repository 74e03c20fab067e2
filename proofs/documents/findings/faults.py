"""What makes a step ill-formed, as opposed to loosely written."""

from __future__ import annotations

from dataclasses import replace

from proofs.claims.claim import Claim
from proofs.claims.expr import (
    Binder,
    Expr,
    Num,
    Sym,
    Term,
    Unclosed,
    contains,
    free_symbols,
    map_children,
    substitute,
    walk,
)
from proofs.documents.context.conditions import Assignment
from proofs.documents.context.scope import Context
from proofs.documents.steps.links import Step
from proofs.notation.letters import COUNTERS
from proofs.policy.positions import indices_of


def is_certain(claim: Claim, step: Step, context: Context) -> bool:
    """Whether the defect of a claim is one. Some things authors write on purpose."""
    if contains(claim.left - claim.right, Unclosed):
        # In the running text, a bracket may close outside the dollar signs.
        return step.place.display is not None
    strays = indices_of(claim).intersection(claim.indeterminates)
    in_earnest = frozenset().union(*(free_symbols(_without_terms(side)) for side in claim.expressions))
    said = {each.name for each in (*context.values, *context.mentions) if isinstance(each, Assignment)}
    return not strays or bool((strays & in_earnest) - said)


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
