"""One spelling for each function, in the formulas of a claim and of its certificate.

It takes on trust the definitions of sqrt, of a logarithm to a base, of ceiling and of Mod. A limit is that of
a sequence: its variable runs through the integers.
"""

from __future__ import annotations

from dataclasses import replace

from proofs.claims.analytic import ROUNDING
from proofs.claims.expr import (
    ARITIES,
    INTEGER_PART,
    Binder,
    Call,
    Div,
    Expr,
    Num,
    Operation,
    Pow,
    Sym,
    Term,
    free_symbols,
    fresh_name,
    map_children,
    substitute,
    walk,
    with_children,
)
from proofs.kernel.errors import Rejected
from proofs.kernel.index import RESERVED, polynomial
from proofs.kernel.theories.derivative import derivative
from proofs.kernel.theories.signs import Place


def spelled(expr: Expr, place: Place) -> Expr:
    """With no derivative, and a floor of a real number apart from the core's."""
    return spelled_with(expr, frozenset(place.core.integers), place.formal)


def spelled_with(expr: Expr, integers: frozenset[str], formal: frozenset[str] = frozenset()) -> Expr:
    if isinstance(expr, Operation):
        return _operation(expr, integers, formal)
    if isinstance(expr, Binder):
        body = spelled_with(expr.body, integers | {expr.index}, formal - {expr.index})
        limits = (spelled_with(each, integers, formal) for each in (expr.lower, expr.upper))
        return with_children(expr, (body, *limits))
    expr = map_children(expr, lambda child: spelled_with(child, integers, formal))
    return _call(expr, integers) if isinstance(expr, Call) else expr


def require_declared(expr: Expr, place: Place) -> None:
    """A name that means nothing here could be given one meaning in one goal, and another in the next."""
    unknown = {node.name for node in walk(expr) if isinstance(node, Term)}.difference(place.core.sequences)
    if unknown := unknown | (free_symbols(expr) - place.core.symbols):
        raise Rejected(f"{min(unknown)} is not declared")


def with_numbered_indices(expr: Expr, depth: int = 0) -> Expr:
    """The same for two formulas that differ only in the names of their indices."""
    if isinstance(expr, Binder | Operation):
        name = f"{RESERVED}index{depth}"
        expr = replace(expr, body=substitute(expr.body, {expr.index: Sym(name)}), index=name)
    return map_children(expr, lambda child: with_numbered_indices(child, depth + 1))


def _operation(expr: Operation, integers: frozenset[str], formal: frozenset[str]) -> Expr:
    name = fresh_name(expr.index, integers | formal | free_symbols(expr))
    is_formal = expr.operator == "coeff" or (isinstance(expr.place, Sym) and expr.place.name in formal)
    body = spelled_with(
        substitute(expr.body, {expr.index: Sym(name)}),
        integers | {name} if expr.operator == "limit" else integers,
        formal | {name} if is_formal else formal,
    )
    at = spelled_with(expr.place, integers, formal)
    if expr.operator == "diff":
        # The formula itself must have a value too.
        return substitute(derivative(body, name, is_formal, is_stated=True) + 0 * body, {name: at})
    return Operation(expr.operator, body, name, at)


def _call(call: Call, integers: frozenset[str]) -> Expr:
    if len(call.args) not in ARITIES.get(call.function, (1,)):
        raise Rejected(f"{call.function} has the wrong number of arguments")
    if call.function in ROUNDING and free_symbols(call) <= integers and polynomial(call) is not None:
        return call
    match call.function, call.args:
        case "sqrt", (x,):
            return Pow(x, Div(Num(1), Num(2)))
        case "log", (x, base):
            return Call("log", (x,)) / Call("log", (base,))
        case "floor", (x,):
            return Call(INTEGER_PART, (x,))
        case "ceiling", (x,):
            return -Call(INTEGER_PART, (-x,))
        case "Mod", (x, modulus):
            return x - modulus * Call(INTEGER_PART, (x / modulus,))
    return call
