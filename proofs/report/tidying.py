"""Tidies the expressions of a certificate for reading. Claims are never tidied: they stay as printed."""

from __future__ import annotations

from proofs.claims.expr import (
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
    map_children,
    substitute,
)
from proofs.kernel.index import Index, polynomial
from proofs.notation.latex.printer import to_latex

_ZERO, _ONE = Num(0), Num(1)


def neat(expr: Expr) -> Expr:
    """The same value without factors 1, terms 0 and the like.

    >>> from proofs.notation.text.parser import parse_expression
    >>> from proofs.notation.text.printer import to_text
    >>> to_text(neat(parse_expression("0 + 1*harmonic((n + 1) - 1, 1) + (-1)*Sum(k**1, (k, n, n))")))
    'harmonic(n) - n'
    """
    if isinstance(expr, Add) and (index := polynomial(expr)) is not None and index.degree <= 1:
        return index.expr
    if isinstance(expr, Pow) and polynomial(expr.exponent) == Index.of(0):
        return _ONE
    match expr := map_children(expr, neat):
        case Num(value) if value < 0:
            return Neg(Num(-value))
        case Neg(Neg(inner)) | Div(inner, Num(1)) | Pow(inner, Num(1)) | Neg(Num(0) as inner):
            return inner
        case Pow(Num(1), _):
            return _ONE
        case Div(Neg(top), bottom):
            return neat(Neg(Div(top, bottom)))
        case Div(Div(top, first), second):
            return Div(top, _product((second, first)))
        case Call("harmonic", (Num(0), *_)) | Call("inverse_factorial", (Neg(Num()),)):
            return _ZERO
        case Call("factorial" | "inverse_factorial", (Num(0 | 1),)) | Call("binomial", (_, Num(0))):
            return _ONE
        case Sum(Neg(body), name, lower, upper):
            return neat(Neg(Sum(body, name, lower, upper)))
        case Call("harmonic", (count, Num(1))):
            return Call("harmonic", (count,))
        case Add(terms):
            kept = [part for each in terms for part in (each.terms if isinstance(each, Add) else (each,))]
            if len(numbers := [each for each in kept if _is_integer(each)]) > 1:
                kept = [*(each for each in kept if not _is_integer(each)), neat(Add(tuple(numbers)))]
            kept = [each for each in kept if each != _ZERO]
            return Add(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ZERO
        case Mul(factors):
            return _product(factors)
        case Sum(Num(0)) | Div(Num(0), _):
            return _ZERO
        case Binder(body, name, lower, upper) if (gap := polynomial(upper - lower)) is not None:
            if gap == Index.of(0):
                return neat(substitute(body, {name: lower}))
            if gap == Index.of(-1):
                return _ZERO if isinstance(expr, Sum) else _ONE
    return expr


def _is_integer(expr: Expr) -> bool:
    return isinstance(expr.operand if isinstance(expr, Neg) else expr, Num)


def _product(factors: tuple[Expr, ...]) -> Expr:
    negative, kept, pending = False, [], list(reversed(factors))
    while pending:
        match pending.pop():
            case Neg(inner):
                negative = not negative
                pending.append(inner)
            case Mul(inner_factors):
                pending += reversed(inner_factors)
            case Num(0):
                return _ZERO
            case factor if factor != _ONE:
                kept.append(factor)
    inverses = [each for each in kept if isinstance(each, Call) and each.function == INVERSE_FACTORIAL]
    kept = [each for each in kept if each not in inverses]
    product = Mul(tuple(kept)) if len(kept) > 1 else kept[0] if kept else _ONE
    if inverses:
        product = Div(product, _product(tuple(Call("factorial", each.args) for each in inverses)))
    return Neg(product) if negative else product


def without_constant(expr: Expr) -> Expr:
    """n for n - 1: what an induction runs over, or what a bound is about."""
    index = polynomial(expr)
    return expr if index is None else (index - index.constant).expr


def comparison(expr: Expr, nonnegative: bool) -> str:
    r"""LaTeX for `expr` >= 0, or for `expr` < 0, as one would write it of integers.

    >>> from proofs.claims.expr import Sym
    >>> print(comparison(Sym("n") - 2, True), comparison(Sym("n") - 2, False), sep="; ")
    n \ge 2; n \le 1
    """
    if (index := polynomial(expr)) is None or index.degree == 0:
        return to_latex(neat(expr)) + (r" \ge 0" if nonnegative else " < 0")
    index = index if nonnegative else -index - 1
    rising = Index({monomial: value for monomial, value in index.terms.items() if monomial and value > 0})
    if rising.terms:
        return rf"{to_latex(rising.expr)} \ge {to_latex((rising - index).expr)}"
    bound = Index.of(index.constant)
    return rf"{to_latex((bound - index).expr)} \le {to_latex(bound.expr)}"
