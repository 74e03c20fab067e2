"""What kind of claim it is, if it goes beyond rational identities. This is part of what the claim means."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from proofs.claims.claim import Claim
from proofs.claims.expr import (
    ANALYTIC_FUNCTIONS,
    INTEGER_PART,
    Add,
    Binder,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Sum,
    Sym,
    children,
    free_symbols,
    walk,
)

INFINITY, PI, GAMMA, E = Call("oo", ()), Call("pi", ()), Call("EulerGamma", ()), Call("exp", (Num(1),))
_MINUS_INFINITY = -INFINITY
ORDERS = ("O", "o", "Theta", "Omega")
#: The signs that left minus right may have.
SIGNS = {"=": (0,), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
ROUNDING = ("floor", "ceiling", "Mod")
_USUAL_FORMAL = "zxtyuwq"


def is_analytic(claim: Claim) -> bool:
    reals = frozenset(claim.domain.reals)
    values = (case.value for each in claim.sequences for case in each.cases)
    return claim.relation != "=" or any(is_irrational(each, reals) for each in (*claim.expressions, *values))


def may_be_rational(claim: Claim) -> bool:
    """As an equation with 2^(n/2) is, where n is even."""
    values = (case.value for each in claim.sequences for case in each.cases)
    nodes = (node for each in (*claim.expressions, *values) for node in walk(each))
    is_named = (
        isinstance(node, Operation) or getattr(node, "function", "") in ANALYTIC_FUNCTIONS for node in nodes
    )
    return claim.relation == "=" and not any(is_named)


@lru_cache(maxsize=1024)
def is_irrational(expr: Expr, reals: frozenset[str] = frozenset()) -> bool:
    """Whether it has a function, a power or a floor that exact rationals do not give."""
    return any(leaves_rationals(node, reals) for node in walk(expr))


def leaves_rationals(node: Expr, reals: frozenset[str] = frozenset()) -> bool:
    match node:
        case Call(function, args):
            if function in (*ROUNDING, "factorial") and not reals.isdisjoint(free_symbols(node)):
                return True
            is_gamma = function == "factorial" and any(map(_has_fraction, args))
            return is_gamma or function in ANALYTIC_FUNCTIONS or function == INTEGER_PART
        case Pow(base, exponent):
            is_sign = base in (Num(-1), Neg(Num(1)))
            return not is_sign and (_has_fraction(exponent) or not reals.isdisjoint(free_symbols(exponent)))
    return isinstance(node, Operation)


def _has_fraction(expr: Expr) -> bool:
    """A term such as 1/2, n/2 or 1/n. A product over a number, as in n(n + 1)/2, may be an integer."""
    match expr:
        case Add(parts) | Mul(parts):
            return any(map(_has_fraction, parts)) and not (isinstance(expr, Mul) and _varying(expr) > 1)
        case Neg(inner):
            return _has_fraction(inner)
        case Div(top, bottom):
            if isinstance(top, Num) and isinstance(bottom, Num):
                return bool(bottom.value and top.value % bottom.value)
            return _varying(top) < 2 and not any(isinstance(node, Call) for node in walk(top))
    return False


def _varying(expr: Expr) -> int:
    """Roughly its degree."""
    if isinstance(expr, Sym | Num):
        return isinstance(expr, Sym)
    degrees = list(map(_varying, children(expr)))
    return sum(degrees) if isinstance(expr, Mul) else max(degrees, default=0) * (1 + isinstance(expr, Pow))


def is_endless(expr: Expr) -> bool:
    return isinstance(expr, Binder) and (expr.upper == INFINITY or expr.lower == _MINUS_INFINITY)


def is_order(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.function in ORDERS


def is_growth(claim: Claim) -> bool:
    return claim.relation == "~" or any(map(is_order, nodes_of(claim)))


def is_asymptotic(claim: Claim) -> bool:
    """Whether no finite number of values can show it to be true, or false."""
    limits = (isinstance(node, Operation) and node.operator == "limit" for node in nodes_of(claim))
    return is_growth(claim) or any(limits)


def growing_variable(claim: Claim) -> str | None:
    """The one that goes to infinity. Any other letter is fixed."""
    orders = filter(is_order, nodes_of(claim))
    named = frozenset().union(*map(free_symbols, orders))
    names = [name for name in claim.domain.variables if name in (named or claim.symbols)]
    return names[0] if len(names) == 1 else None


def formal_variable(claim: Claim) -> str | None:
    """The indeterminate in which the claim's infinite sums are power series, unless it was called real."""
    sums = [node for side in claim.expressions for node in _outside_coefficients(side) if is_endless(node)]
    is_identity = claim.relation == "=" and not is_growth(claim)
    names = set(claim.indeterminates if is_identity else ()).difference(claim.domain.reals)
    found = [name for name in sorted(names) if any(_is_series(each, name) for each in sums)]
    return min(found, key=lambda name: _USUAL_FORMAL.find(name) % (len(_USUAL_FORMAL) + 1), default=None)


def nodes_of(claim: Claim) -> tuple[Expr, ...]:
    """Of both sides."""
    return (*walk(claim.left), *walk(claim.right))


def _outside_coefficients(expr: Expr) -> Iterator[Expr]:
    yield expr
    for child in () if isinstance(expr, Operation) and expr.operator == "coeff" else children(expr):
        yield from _outside_coefficients(child)


def _is_series(total: Expr, name: str) -> bool:
    powers = (node for node in walk(total) if isinstance(node, Pow))
    return isinstance(total, Sum) and any(
        total.index in free_symbols(each.exponent) and _is_multiple(each.base, name) for each in powers
    )


def _is_multiple(expr: Expr, name: str) -> bool:
    match expr:
        case Mul(parts):
            return any(_is_multiple(each, name) for each in parts)
        case Add(parts):
            return all(_is_multiple(each, name) for each in parts)
        case Neg(inner) | Div(inner, _) | Pow(inner, _):
            return _is_multiple(inner, name)
    return expr == Sym(name)
