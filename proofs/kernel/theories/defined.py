"""Shows that a formula has a real value throughout a place, or is a formal series there.

A logarithm needs a positive number. A power whose exponent is no integer needs a positive base, or one that
is at least 0 under a positive exponent. An infinite sum has a value here only as a formal series: any other,
like a limit or a coefficient, must first be replaced by a rule that shows it to exist.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from proofs.claims.analytic import INFINITY, ROUNDING, is_endless, is_irrational
from proofs.claims.expr import (
    FUNCTIONS,
    INTEGER_PART,
    INVERSE_FACTORIAL,
    Add,
    Binder,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sum,
    Sym,
    Term,
    children,
    free_symbols,
    substitute,
    walk,
)
from proofs.kernel.context import Context, Unproved
from proofs.kernel.defined import Definedness
from proofs.kernel.errors import Rejected
from proofs.kernel.index import Index, as_index, polynomial, small_integer
from proofs.kernel.theories.signs import NONNEGATIVE, POSITIVE, Place


def is_defined(expr: Expr, place: Place) -> bool:
    try:
        require_defined(expr, place)
    except Rejected:
        return False
    return True


def require_defined(expr: Expr, place: Place) -> None:
    if expr not in place.shown_defined:
        if not _is_defined_in_core(expr, place):
            _require_defined(expr, place)
        place.shown_defined.add(expr)


def require_integer(expr: Expr, place: Place) -> Index:
    require_defined(expr, place)
    if not place.is_integer(expr):
        raise Rejected("a limit, an index or a count is not known to be an integer")
    return as_index(expr)


def _is_defined_in_core(expr: Expr, place: Place) -> bool:
    if free_symbols(expr).issubset(place.core.integers) and not is_irrational(expr):
        with suppress(Rejected):
            Definedness(place.core).defined(expr)
            return True
    return False


def _require_defined(expr: Expr, place: Place) -> None:
    if isinstance(expr, Binder):
        return _require_terms(expr, place)
    if not isinstance(expr, Num | Sym | Add | Mul | Neg | Div | Pow | Call | Term):
        raise Rejected("a limit or a coefficient has not been shown to exist")
    for child in children(expr):
        require_defined(child, place)
    match expr:
        case Sym(name) if name not in place.core.symbols:
            raise Rejected(f"the symbol {name} is not declared")
        case Div(_, bottom):
            _require_nonzero(bottom, place)
        case Pow(base, exponent) if place.is_integer(exponent):
            if not (below := place.assuming(-as_index(exponent) - 1)).core.excludes():
                _require_nonzero(base, below)
        case Pow(base, exponent):
            _require_real_power(base, exponent, place)
        case Call(function, args):
            _require_call(function, args, place)
        case Term():
            _require_term(expr, place)
    return None


def _require_real_power(base: Expr, exponent: Expr, place: Place) -> None:
    sign = place.sign(base)
    if sign != POSITIVE and not (sign <= NONNEGATIVE and place.sign(exponent) == POSITIVE):
        raise Rejected("the base of a real power is not known to be positive")
    _require_no_pole(exponent, place)


def _require_no_pole(exponent: Expr, place: Place) -> None:
    """exp(1/z) is no Laurent series."""
    for name in place.formal & free_symbols(exponent):
        orders = _least_orders(exponent, name, place)
        if orders is None or not all(map(place.core.implies, orders)):
            raise Rejected("a series in an exponent may have a pole")


def _require_nonzero(expr: Expr, place: Place) -> None:
    if 0 in place.sign(expr) and not _is_defined_in_core(1 / expr, place):
        match expr:
            case Mul() | Neg():
                for factor in children(expr):
                    _require_nonzero(factor, place)
            case Pow(inner, _) | Div(inner, _):
                _require_nonzero(inner, place)
            case _:
                raise Rejected("a denominator is not known to be nonzero")


def _require_call(function: str, args: tuple[Expr, ...], place: Place) -> None:
    is_number = all(place.formal.isdisjoint(free_symbols(each)) for each in args)
    match function, args:
        case "pi" | "EulerGamma", ():
            pass
        case "exp", (exponent,):
            _require_no_pole(exponent, place)
        case _, (_,) if function == INTEGER_PART and is_number:
            pass
        case "log", (argument,):
            if place.sign(argument) != POSITIVE:
                raise Rejected("the argument of a logarithm is not known to be positive")
        case "zeta", (order,) if (small_integer(order) or 0) > 1:
            pass
        case "factorial", (argument,) if is_number and not place.is_integer(argument):
            index = polynomial(argument)
            if place.sign(argument + 1) != POSITIVE and not (index and place.core.is_never_integer(index)):
                raise Rejected("the gamma function may have a pole")
        case "binomial" | "rf" | "ff", (_, count):
            require_integer(count, place)
            Definedness(place.core).defined(Call(function, (Num(0), count)))
        case _ if function in FUNCTIONS or function == INVERSE_FACTORIAL:
            # The core takes what is under its own floors for integers.
            if function in ROUNDING and any(polynomial(arg) is None for arg in args):
                raise Rejected(f"{function} of a real number is not the core's")
            Definedness(place.core).defined(Call(function, args))
        case _:
            raise Rejected(f"{function} has no value here")


def _require_term(term: Term, place: Place) -> None:
    sequence = place.core.sequences.get(term.name)
    if sequence is None or len(term.args) != len(sequence.parameters) or (term.primes and sequence.cases):
        raise Rejected(f"{term.name} is unknown, or is used in another way than it was defined")
    values, integers = dict(zip(sequence.parameters, term.args, strict=True)), sequence.domain.variables
    if term.primes and len(integers) == len(sequence.parameters):
        raise Rejected(f"{term.name} has values at integers only, and no derivative")
    for name in integers:
        require_integer(values[name], place)
    if any(values[name] != Sym(name) for name in sequence.constants if name not in integers):
        raise Rejected(f"{term.name} is defined only for the claim's own constants")
    place.core.require_all(Context(integers).given(sequence.domain.conditions), values, term.name)


def _require_terms(binder: Binder, place: Place) -> None:
    for limit in (binder.lower, binder.upper)[: 1 if binder.upper == INFINITY else 2]:
        require_integer(limit, place)
    inside, index, term = place.inside(binder)
    try:
        if not inside.core.excludes():
            require_defined(term, inside)
    except Unproved as failure:
        raise Rejected(str(failure)) from None
    if is_endless(binder):
        orders = (_least_orders(term, name, inside) for name in sorted(place.formal))
        if not isinstance(binder, Sum) or not any(_all_rise(each, index) for each in orders):
            raise Rejected("an infinite sum has not been shown to converge")


def _all_rise(orders: list[Index] | None, index: str) -> bool:
    def rises(order: Index) -> bool:
        own = [value for monomial, value in order.terms.items() if index in Index({monomial: 1}).symbols]
        return own == [order.terms.get((index,), 0)] and own[0] > 0

    return orders is not None and all(map(rises, orders))


def _least_orders(expr: Expr, name: str, place: Place) -> list[Index] | None:
    """The order of the series in this variable is at least the least of these."""
    if (order := exact_order(expr, name, place)) is not None:
        return [order]
    if name not in free_symbols(expr) or (isinstance(expr, Call) and expr.function in ("exp", "log")):
        return [Index.of(0)]
    if isinstance(expr, Sum):
        return _least_orders_of_sum(expr, name, place)
    parts = [_least_orders(each, name, place) for each in children(expr)]
    match expr:
        case Add() | Neg() if None not in parts:
            return [each for part in parts for each in part or ()]
        case Mul() if None not in parts:
            found = [Index.of(0)]
            for part in parts:
                found = list(dict.fromkeys(a + b for a in found for b in part or ()))
            return found
        case Div(_, bottom) if parts[0] and (below := exact_order(bottom, name, place)) is not None:
            return [each - below for each in parts[0]]
        case Pow(_, exponent) if parts[0] and place.is_integer(exponent):
            if place.core.implies(power := as_index(exponent)):
                return [each * power for each in parts[0]]
    return None


def _least_orders_of_sum(total: Sum, name: str, place: Place) -> list[Index] | None:
    """Those of its first term, if they rise from there."""
    inside, index, term = place.inside(total)
    orders = _least_orders(term, name, inside)
    if orders is None or not _all_rise(orders, index):
        return None
    return [each.substitute({index: total.lower}) for each in orders]


def exact_order(expr: Expr, name: str, place: Place) -> Index | None:
    """Only of what is written as a power of the variable times a series with a constant term."""
    if expr == Sym(name):
        return Index.of(1)
    at_zero, plain = substitute(expr, {name: Num(0)}), replace(place, formal=place.formal - {name})
    if not any(map(is_endless, walk(expr))) and is_defined(1 / at_zero, plain):
        return Index.of(0)
    if not isinstance(expr, Mul | Neg | Div | Pow):
        return None
    parts = (expr.base,) if isinstance(expr, Pow) else children(expr)
    orders = [exact_order(each, name, place) for each in parts]
    found = [each for each in orders if each is not None]
    if len(found) < len(orders) or (isinstance(expr, Pow) and not place.is_integer(expr.exponent)):
        return None
    if isinstance(expr, Pow):
        return found[0] * as_index(expr.exponent)
    return found[0] - found[1] if isinstance(expr, Div) else sum(found, Index.of(0))
