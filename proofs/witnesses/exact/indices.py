"""Sums such as k - (n - 1) - j, which are most of what a check evaluates, in one pass over their symbols."""

from __future__ import annotations

from collections.abc import Mapping

from proofs.claims.expr import Add, Expr, Neg, Num, Sym
from proofs.witnesses.exact import rows
from proofs.witnesses.exact.rows import Value


def index_value(expr: Add, scope: Mapping[str, Value]) -> Value | None:
    """None unless it only adds and subtracts integers, of which one may run along the row."""
    if "_index" not in expr.__dict__:
        expr.__dict__["_index"] = _signed_terms(expr)
    if (terms := expr.__dict__["_index"]) is None:
        return None
    start = step = size = 0
    for sign, term in terms:
        value = term if type(term) is int else scope.get(term)
        if type(value) is int:
            start += sign * value
        elif type(value) is range:
            start, step, size = start + sign * value.start, step + sign * value.step, len(value)
        else:
            return None
    return rows.linear(start, step, size) if start.bit_length() < 64 else None


def _signed_terms(expr: Expr, sign: int = 1) -> list[tuple[int, int | str]] | None:
    match expr:
        case Num(term) | Sym(term):
            return [(sign, term)]
        case Neg(operand):
            return _signed_terms(operand, -sign)
        case Add(terms):
            parts = [_signed_terms(each, sign) for each in terms]
            return None if None in parts else [pair for part in parts for pair in part or ()]
    return None
