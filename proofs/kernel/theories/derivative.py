"""Differentiation of elementary formulas. It takes on trust the rules of a first course in calculus.

The result is the derivative wherever both it and the formula have a value, within an interval on which the
formula has one. An infinite sum is differentiated term by term, which is right for a formal series.
An unknown function is differentiated only where a claim asks for that, and never to find where it rises.
"""

from __future__ import annotations

from dataclasses import replace

from proofs.claims.analytic import is_endless
from proofs.claims.expr import (
    Add,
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
    free_symbols,
    map_children,
)
from proofs.kernel.errors import Rejected


def derivative(expr: Expr, name: str, is_formal: bool = False, is_stated: bool = False) -> Expr:
    """A claim that `is_stated` with a derivative is about functions that have one."""

    def of(part: Expr) -> Expr:
        return derivative(part, name, is_formal, is_stated)

    if name not in free_symbols(expr):
        return Num(0)
    match expr:
        case Sym():
            return Num(1)
        case Neg() | Add():
            return map_children(expr, of)
        case Mul(factors):
            varying = (at for at, each in enumerate(factors) if name in free_symbols(each))
            return Add(tuple(Mul((*factors[:at], of(factors[at]), *factors[at + 1 :])) for at in varying))
        case Div(top, bottom) if name not in free_symbols(bottom):
            return of(top) / bottom
        case Div(top, bottom):
            return of(top) / bottom - top * of(bottom) / bottom**2
        case Pow(_, Num(0)):
            return Num(0)
        case Pow(base, exponent) if name not in free_symbols(exponent):
            return Mul((exponent, base ** (exponent - 1), of(base)))
        case Pow(base, exponent):
            return Mul((expr, of(exponent * Call("log", (base,)))))
        case Call("exp", (argument,)):
            return Mul((expr, of(argument)))
        case Call("log", (argument,)):
            return of(argument) / argument
        case Term(_, (*indices, last), primes) if is_stated:
            if not any(name in free_symbols(each) for each in indices):
                return Mul((replace(expr, primes=primes + 1), of(last)))
        case Sum(body, _, lower, upper) if name not in free_symbols(lower - upper):
            if is_formal or not is_endless(expr):
                return replace(expr, body=of(body))
    raise Rejected("this kind of formula cannot be differentiated")
