"""Linear arithmetic on limits and indices. Whatever is not linear counts as one unknown."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from proofs.claims.expr import Add, Div, Expr, Mul, Neg, Num, Sym, as_expr

_ONE = Num(1)


def is_linear(expr: Expr) -> bool:
    return all(isinstance(part, Sym) or part == _ONE for part in _form(expr))


def collected(expr: Expr) -> Expr:
    """
    >>> from proofs.notation.text.printer import to_text
    >>> to_text(collected(1 - (Sym("k") - Sym("n")) + 2))
    'n - k + 3'
    """
    form = _form(expr)
    scale = lcm(*(weight.denominator for weight in form.values()))
    terms: list[Expr] = []
    for part, weight in sorted(form.items(), key=lambda item: (item[0] == _ONE, item[1] < 0)):
        times = as_expr(abs(weight) * scale)
        term = times if part == _ONE else part if times == _ONE else Mul((times, part))
        terms.append(Neg(term) if weight < 0 else term)
    whole = Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Num(0)
    return whole if scale == 1 else Div(whole, Num(scale))


def as_integer(expr: Expr) -> int | None:
    """None unless its letters cancel, and leave an integer."""
    form = _form(expr)
    value = form.pop(_ONE, Fraction(0))
    return int(value) if not form and value.denominator == 1 else None


def slope_between(expr: Expr, unit: Expr) -> Fraction | None:
    """The number c for which `expr` is c times `unit`, if there is one."""
    ours, theirs = _form(expr), _form(unit)
    if ours.keys() != theirs.keys():
        return None
    ratios = {ours[part] / theirs[part] for part in ours}
    return ratios.pop() if len(ratios) == 1 else None


def runs_forwards(length: Expr) -> bool:
    """Whether this can be large and positive for positive values of its symbols."""
    form = _form(length)
    return any(weight > 0 for part, weight in form.items() if part != _ONE or len(form) == 1)


def _form(expr: Expr) -> dict[Expr, Fraction]:
    form: dict[Expr, Fraction] = {}
    _add(expr, Fraction(1), form)
    return {part: weight for part, weight in form.items() if weight}


def _add(expr: Expr, weight: Fraction, form: dict[Expr, Fraction]) -> None:
    match expr:
        case Num(value):
            form[_ONE] = form.get(_ONE, Fraction(0)) + weight * value
        case Add(terms):
            for term in terms:
                _add(term, weight, form)
        case Neg(operand):
            _add(operand, -weight, form)
        case Mul((Num(value), other)) | Mul((other, Num(value))):
            _add(other, weight * value, form)
        case Div(top, Num(value)) if value:
            _add(top, weight / value, form)
        case _:
            form[expr] = form.get(expr, Fraction(0)) + weight
