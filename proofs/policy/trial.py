"""A quick look at a claim's first few points. It guides the choice of a claim, and is never a verdict."""

from __future__ import annotations

from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from proofs.claims.analytic import is_asymptotic
from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Add, Condition, Div, Expr, Mul, Neg, Num, Sum, Sym, map_children, walk
from proofs.claims.verdict import Counterexample
from proofs.kernel import Rejected
from proofs.kernel.context import Context
from proofs.policy import reals
from proofs.recurrences.cases import negated
from proofs.runtime.deadline import OutOfTime
from proofs.witnesses import exact, points

_SPAN = 8
_NARROW = 3


def first_failure(claim: Claim, stretch: int = 1) -> Counterexample | None:
    """Looks `stretch` times as far as usual. Raises `exact.Unevaluable` or `OutOfTime`."""
    if isinstance(found := _remembered(claim, stretch), exact.Unevaluable):
        raise copy(found)
    return found


@lru_cache(maxsize=256)
def _remembered(claim: Claim, stretch: int) -> Counterexample | exact.Unevaluable | None:
    """The choice of a domain, a reading and facts keeps coming back to the same claims."""
    try:
        return _first_failure(claim, stretch)
    except exact.Unevaluable as obstacle:
        return copy(obstacle)  # Its traceback would hold on to the tables of the check.


def _first_failure(claim: Claim, stretch: int) -> Counterexample | None:
    if _is_empty(claim.domain):
        raise exact.Unevaluable("no point meets the conditions of the domain")
    if is_asymptotic(claim):
        return None
    nodes = (node for each in claim.domain.conditions for node in walk(each.left - each.right))
    farthest = max((node.value for node in nodes if isinstance(node, Num)), default=0)
    result = reals.check(claim, stretch * (farthest + _SPAN))
    if result.counterexample is None and result.timed_out:
        raise OutOfTime
    if result.counterexample is None and not result.coverage.points:
        raise exact.Unevaluable("no point of the domain could be checked")
    return result.counterexample


def holds(claim: Claim, stretch: int = 1) -> bool:
    try:
        return not is_asymptotic(claim) and first_failure(claim, stretch) is None
    except exact.Unevaluable:
        return False


def is_hopeless(claim: Claim) -> bool:
    """Whether it fails at a point past the usual starts, or has no cheap value there. This is quick."""
    names = claim.domain.variables
    starts = [
        node.value
        for each in claim.domain.conditions
        for node in walk(each.left - each.right)
        if isinstance(node, Num)
    ]
    first = max(starts, default=0) + _SPAN // 2
    orders = {
        tuple(first + at * step for at in range(len(names)))[::way] for step in (1, 2) for way in (1, -1)
    }
    try:
        return any(points.fails_at(claim, dict(zip(names, each, strict=True))) for each in sorted(orders))
    except exact.Unevaluable:
        return True


def is_telling(claim: Claim) -> bool:
    """A domain on which every term vanishes, or one variable all but fixes another, shows nothing."""
    size = Add((_size(claim.left), _size(claim.right)))
    return not holds(replace(claim, left=size, right=Num(0), relation="=")) and not is_thin(claim)


def is_thin(claim: Claim) -> bool:
    """As n < k <= n + 1 is, and a domain with no point."""
    domain = claim.domain
    if all(len(each.symbols) < 2 for each in domain.conditions):
        return False
    for a, b in combinations(map(Sym, domain.variables), 2):
        try:
            start = first_failure(Claim(Num(0), Num(1), domain))
        except exact.Unevaluable:
            return True
        gap = start.point[a.name] - start.point[b.name] if start else 0
        near = Mul(tuple(a - b - (gap + step) for step in range(1 - _NARROW, _NARROW)))
        if holds(Claim(near, Num(0), domain)):
            return True
    return False


def is_implied(condition: Condition, variables: tuple[str, ...], known: tuple[Condition, ...]) -> bool:
    with suppress(Rejected):
        return Context(variables).given((*known, negated(condition))).excludes()
    return False


def _is_empty(domain: Domain) -> bool:
    """The exact check would spend its whole budget in looking for a first point."""
    with suppress(Rejected):
        return len(domain.variables) > 1 and Context(domain.variables).given(domain.conditions).excludes()
    return False


def _size(expr: Expr) -> Expr:
    """0 only where each term is."""
    match expr:
        case Add() | Mul():
            return map_children(expr, _size)
        case Neg(inner) | Div(inner, _):
            return _size(inner)
        case Sum(body):
            return replace(expr, body=_size(body))
    return expr * expr
