"""SymPy alone on the step as it is stated: its summation, and then simplification.

What is tried follows from the shape of the terms and never from the clock, so that the answer is the same on
every machine. On other shapes `summation` takes seconds, and then gives the sum back.
"""

from __future__ import annotations

import math

import sympy
from sympy.concrete.gosper import gosper_sum

from proofs.claims.claim import Claim
from proofs.witnesses.symbolic.algebra import Algebra
from proofs.witnesses.symbolic.errors import CannotTell
from proofs.witnesses.symbolic.formulas import Binder, Formula, Sum, expanded, outermost
from proofs.witnesses.symbolic.goals import Goal
from proofs.witnesses.symbolic.ranges import Region

#: The highest degree of a polynomial term. For the others, the degree times the number of symbols.
_POLYNOMIAL, _RATIONAL, _HYPERGEOMETRIC = 24, 12, 6
_UNSETTLED = "its summation and simplification do not settle the step"


def settle(claim: Claim) -> None:
    """Raises `CannotTell` unless the difference of the sides comes to 0."""
    goal, algebra = Goal.of(claim), Algebra()
    gap, region = goal.left - goal.right, goal.region
    if algebra.is_zero(gap, region):
        return
    parts = set(outermost(gap))
    # What SymPy will not sum has to cancel.
    kept = {each: sympy.Dummy() for each in parts if not _suits(each)}
    if len(kept) == len(parts) or not algebra.is_zero(gap - _outside_sums(gap, kept), region):
        raise CannotTell(_UNSETTLED)
    totals = {each: _summed(each, region) for each in sympy.ordered(parts - kept.keys())}
    if not algebra.is_zero(_outside_sums(gap, totals), region):
        raise CannotTell(_UNSETTLED)


def _outside_sums(formula: Formula, values: dict[Formula, Formula]) -> Formula:
    return formula.xreplace({each: each for each in formula.atoms(Binder)} | values)


def _suits(total: Formula) -> bool:
    """Whether it is a sum of small polynomial, rational or hypergeometric terms, or of such sums."""
    if not isinstance(total, Sum):
        return False
    body, index, *_ = total.args
    term = body.as_independent(index, as_Add=False)[1]
    if term.is_polynomial(index):
        return _degree(term, index) <= _POLYNOMIAL
    most = _RATIONAL if term.has(Sum) or term.is_rational_function(index) else _HYPERGEOMETRIC
    return _degree(term, index) * len(term.free_symbols | {index}) <= most


def _degree(term: Formula, index: Formula) -> float:
    """About that of the ratio of neighbouring terms, and infinite if that ratio is not rational."""
    if not term.has(index):
        return 0
    degrees = (_degree(arg, index) for arg in term.args)
    match term:
        case sympy.Symbol():
            return 1
        case sympy.Add():
            return max(degrees) if term.is_polynomial(index) else sum(degrees)
        case sympy.Mul():
            return sum(degrees)
        case sympy.Pow() if term.exp.is_Integer:
            return next(degrees) * abs(int(term.exp))
        case sympy.Pow() if not term.base.has(index) and term.exp.diff(index).is_Integer:
            return 0
        case sympy.binomial() | sympy.factorial() if all(arg.diff(index).is_Integer for arg in term.args):
            return max(abs(int(arg.diff(index))) for arg in term.args)
        case Sum() if _suits(term):
            return 1
    return math.inf


def _summed(total: Formula, region: Region) -> Formula:
    body, index, lower, upper = total.args
    if region.excludes(upper - lower):
        return sympy.S.Zero
    # With reversed limits SymPy's sum is negative, and ours is 0.
    if not region.implies(upper - lower + 1):
        raise CannotTell(_UNSETTLED)
    inside = region.within(index, lower, upper)
    inner = {each: _summed(each, inside) for each in outermost(body) if isinstance(each, Binder)}
    body = _outside_sums(body, inner)
    if inner and not _suits(Sum(body, index, lower, upper)):
        raise CannotTell(_UNSETTLED)
    constant, term = body.as_independent(index, as_Add=False)
    if term.is_rational_function(index):
        return constant * _rational(term, index, lower, upper, inside)
    return constant * _hypergeometric(term, index, lower, upper, region)


def _rational(term: Formula, index: Formula, lower: Formula, upper: Formula, inside: Region) -> Formula:
    """`summation` knows 1/k^m only from a constant on, so each partial fraction is moved there."""
    total = rest = sympy.S.Zero
    for part in sympy.Add.make_args(sympy.apart(term, index)):
        constant, power = part.as_independent(index, as_Add=False)
        base, order = power.as_base_exp()
        signs = (sign for sign in (1, -1) if abs(base.diff(index)) == 1 and inside.implies(sign * base - 1))
        if part.is_polynomial(index):
            total += sympy.summation(part, (index, lower, upper))
        elif (sign := next(signs, None)) is not None:
            ends = [expanded(sign * base.xreplace({index: end})) for end in (lower, upper)]
            first, last = ends[:: sign * base.diff(index)]
            end = sympy.Dummy()
            partial = sympy.summation(index**order, (index, 1, end))
            total += (
                constant * sign**order * (partial.xreplace({end: last}) - partial.xreplace({end: first - 1}))
            )
        else:
            rest += part
    return total if rest == 0 else total + _found(gosper_sum(sympy.together(rest), (index, lower, upper)))


def _hypergeometric(term: Formula, index: Formula, lower: Formula, upper: Formula, region: Region) -> Formula:
    """By Gosper's method, or else as a hypergeometric series. SymPy is told the signs of the integers."""
    names = {index: sympy.Dummy(integer=True)}
    for each in region.integers:
        signs = {"positive": region.implies(each - 1) or None, "nonnegative": region.implies(each) or None}
        names[each] = sympy.Dummy(integer=True, **signs)
    named, *limits = (each.xreplace(names) for each in (term, index, lower, upper))
    total = gosper_sum(named, limits)
    is_binomial_sum = any(each.args[0] == upper for each in term.atoms(sympy.binomial))
    if total is None and is_binomial_sum and not sympy.expand_mul(term).is_Add:
        total = sympy.unpolarify(sympy.summation(named, tuple(limits)))
    return _found(total).xreplace({new: old for old, new in names.items()})


def _found(total: Formula | None) -> Formula:
    if total is None or total.has(sympy.Sum, sympy.Piecewise, sympy.hyper, sympy.nan, sympy.zoo):
        raise CannotTell(_UNSETTLED)
    return total
