"""The equation behind each rule that rearranges one sum or product, for a proof in words."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from proofs.claims.codec import expr_from_data
from proofs.claims.expr import Add, Binder, Expr, Mul, Num, Sum, Sym, substitute

INSTRUCTIONS = {
    "split": "Split the {noun}",
    "reindex": "Shift the index",
    "blocks": "Take the terms {size} at a time",
    "exchange": "Exchange the order of summation",
}


def binder_of(rule: Any) -> Binder:
    binder = expr_from_data(rule["sum"])
    if not isinstance(binder, Binder):
        raise ValueError("the sum is written as a function")
    return binder


def instruction(rule: Any) -> str:
    words = "Reverse the {noun}" if rule.get("reflect") else INSTRUCTIONS[rule["rule"]]
    return words.format(noun=type(binder_of(rule)).__name__.lower(), size=rule.get("size"))


def equation(rule: Any) -> tuple[Expr, ...]:
    """Both sides, in the letters of the certificate."""
    old = binder_of(rule)
    index, lower, upper = Sym(old.index), old.lower, old.upper

    def term(at: Expr) -> Expr:
        return substitute(old.body, {old.index: at})

    match rule:
        case {"rule": "split", "at": data}:
            parts = replace(old, upper=expr_from_data(data)), replace(old, lower=expr_from_data(data) + 1)
            return old, Add(parts) if isinstance(old, Sum) else Mul(parts)
        case {"rule": "reindex", "offset": data, "reflect": reflect}:
            offset = expr_from_data(data)
            if reflect:
                return old, type(old)(term(offset - index), old.index, offset - upper, offset - lower)
            return old, type(old)(term(index + offset), old.index, lower - offset, upper - offset)
        case {"rule": "blocks", "size": size}:
            block = Add(tuple(term(size * index + lower + each) for each in range(size)))
            return old, Sum(block, old.index, Num(0), (upper - lower + 1) / size - 1)
        case {"indices": [k, j], "outer": outer, "inner": inner}:
            match term(Sym(k)):
                case Mul((factor, Sum() as nested)):
                    body = Mul((factor, substitute(nested.body, {nested.index: Sym(j)})))
                    first, last, start, end = map(expr_from_data, (*outer, *inner))
                    return old, Sum(Sum(body, k, start, end), j, first, last)
    return (old,)
