"""Equations that hold for numbers, and may say something that this does not prove."""

from __future__ import annotations

from collections import Counter
from string import ascii_uppercase

from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Binder, Expr, Mul, Num, Pow, Sym, Term, contains, free_symbols, walk
from proofs.documents.context.cues import Cue
from proofs.documents.steps.links import Step
from proofs.notation.english import listed
from proofs.notation.latex.parts import TOP
from proofs.notation.letters import COUNTERS

_MATRICES = frozenset(ascii_uppercase)


def _unordered_factors(claim: Claim, cues: Cue) -> list[str]:
    """Symbols that are multiplied together, and may be matrices or the like."""
    whole = Add(claim.expressions)
    suspects = {name for name in claim.indeterminates if may_be_a_matrix(name) or Cue.NONCOMMUTATIVE in cues}
    for node in () if contains(whole, Binder) else walk(whole):
        groups = [suspects & free_symbols(each) for each in node.factors] if isinstance(node, Mul) else []
        if sum(map(bool, groups)) > 1 and len(names := set().union(*groups)) > 1:
            return sorted(names)
    return []


def may_be_a_matrix(name: str) -> bool:
    return name.partition("_")[0] in _MATRICES or name.endswith(("_bf", "_boldsymbol", "_vec"))


def may_diverge(claim: Claim) -> bool:
    """Whether a side has several endless sums of numbers. Power series add up term by term in any case."""

    def is_numeric(total: Binder) -> bool:
        powers = (node for node in walk(total.body) if isinstance(node, Pow))
        is_series = any(
            total.index in free_symbols(each.exponent) and free_symbols(each.base) - COUNTERS
            for each in powers
        )
        return not is_series and not contains(total.body, Term)

    sums = (
        [node for node in walk(side) if isinstance(node, Binder) and node.upper == TOP]
        for side in claim.expressions
    )
    return any(len(own) > 1 and any(map(is_numeric, own)) for own in sums)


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
