"""Equations that hold for numbers, and may say something that this does not prove."""

from __future__ import annotations

from collections import Counter
from string import ascii_uppercase

from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Binder, Expr, Mul, Num, Pow, Sym, Term, contains, free_symbols, walk
from proofs.documents.context.cues import Cue
from proofs.documents.steps.links import Step
from proofs.notation.english import listed

_MATRICES = frozenset(ascii_uppercase)


def _unordered_factors(claim: Claim, cues: Cue) -> list[str]:
    """Symbols that are multiplied together, and may be matrices or the like."""
    whole = Add(claim.expressions)
    suspects = {name for name in claim.indeterminates if name in _MATRICES or Cue.NONCOMMUTATIVE in cues}
    for node in () if contains(whole, Binder) else walk(whole):
        groups = [suspects & free_symbols(each) for each in node.factors] if isinstance(node, Mul) else []
        if sum(map(bool, groups)) > 1 and len(names := set().union(*groups)) > 1:
            return sorted(names)
    return []


def other_meaning(claim: Claim, step: Step, cues: Cue) -> str | None:
    """Why an equation that holds for numbers may say something else, which is not proved by that."""
    if names := _unordered_factors(claim, cues):
        return f"{listed(names)} may not commute"
    if Cue.SPLIT in cues:
        return "part of the formula stands outside it"
    left, right = map(_factors, claim.expressions)
    symbols: set[Expr] = set(map(Sym, claim.indeterminates))
    is_abstract = all(isinstance(each, Term) or each in symbols for each in left)
    if is_abstract and len(left) > 1 and Counter(left) == Counter(right) and not step.rewrites:
        return "it may state a law of some other product"
    left_only, right_only = (_only_to_the_zero(side) for side in claim.expressions)
    if left_only - free_symbols(claim.right) and right_only - free_symbols(claim.left):
        return "the exponent 0 may be an upper index"
    return None


def _factors(expr: Expr) -> list[Expr]:
    return [part for each in expr.factors for part in _factors(each)] if isinstance(expr, Mul) else [expr]


def _only_to_the_zero(expr: Expr) -> set[str]:
    nodes = list(walk(expr))
    return {
        name for name in free_symbols(expr) if nodes.count(Sym(name)) == nodes.count(Pow(Sym(name), Num(0)))
    }
