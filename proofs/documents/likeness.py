"""Whether two formulas are the same as written, up to what the two notations cannot tell apart."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from proofs.claims.expr import Add, Binder, Call, Div, Expr, Mul, Neg, Num, Sym, Term, children


def shape(expr: Expr) -> Any:
    """Keeps the order of terms and factors. Forgets how a product or a sum is bracketed within itself, and
    where in a product its minus sign and its denominators stand.
    """
    match expr:
        case Add(terms):
            parts = map(shape, terms)
            return ("+", *(each for part in parts for each in (part[1:] if part[0] == "+" else [part])))
        case Neg() | Mul() | Div():
            return _product(expr)
        case Num(value):
            return _product(Neg(Num(-value))) if value < 0 else ("number", value)
        case Sym(name):
            return ("symbol", name)
    label = [getattr(expr, key) for key in ("function", "name", "primes", "index") if hasattr(expr, key)]
    return (type(expr).__name__, *label, *map(shape, children(expr)))


def _product(expr: Expr) -> Any:
    above: list[Any] = []
    below: list[Any] = []
    negative, pending = False, [expr]
    while pending:
        match node := pending.pop():
            case Neg(inner):
                negative = not negative
                pending.append(inner)
            case Num(value) if value < 0:
                pending.append(Neg(Num(-value)))
            case Mul(factors):
                pending += reversed(factors)
            case Div(top, bottom):
                below.append(shape(bottom))
                pending.append(top)
            case _:
                above.append(shape(node))
    return ("*", negative, tuple(above), tuple(below))


def is_instance(general: Expr, special: Expr, names: Collection[str], chosen: dict[str, object]) -> bool:
    """Whether `special` is `general` with something for each of these symbols and sequences.

    `chosen` keeps what they stand for, so that it is the same throughout.
    """
    match general, special:
        case Sym(name), _ if name in names:
            return chosen.setdefault(name, special) == special
        case Term(name), Term(other) if name in names and chosen.setdefault(name, other) == other:
            pass
        case (Term(name), Term(other)) | (Call(name), Call(other)) if name != other:
            return False
        case Binder(index=name), Binder(index=other) if name != other:
            return False
    ours, theirs = children(general), children(special)
    if type(general) is not type(special) or len(ours) != len(theirs) or not ours:
        return general == special
    if getattr(general, "primes", 0) != getattr(special, "primes", 0):
        return False
    return all(is_instance(a, b, names, chosen) for a, b in zip(ours, theirs, strict=True))
