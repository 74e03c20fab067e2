"""Builds expressions in Python. Unlike SymPy's, they stay as written: nothing cancels or is reordered.

Given SymPy's expressions alone, each function returns one of SymPy's, which can be joined to more of them.
"""

from __future__ import annotations

from fractions import Fraction

from proofs.claims import expr
from proofs.claims.expr import Call, Expr, Sym, is_name
from proofs.notation.sympy_objects import is_sympy
from proofs.suite.reading import Formula, Scope
from proofs.suite.steps import Origin

__all__ = [
    "H",
    "Product",
    "Sum",
    "as_formula",
    "binomial",
    "bracketed",
    "exact_value",
    "factorial",
    "substitute",
    "symbols",
    "unclosed",
]
__tracebackhide__ = True

Limits = tuple[Formula, Formula, Formula]


def symbols(names: str) -> Formula:
    """One symbol, or a tuple of them for names separated by spaces or commas."""
    parts = names.replace(",", " ").split()
    if not parts or not all(map(is_name, parts)):
        raise ValueError(f"expected names such as 'n k', not {names!r}")
    return Sym(parts[0]) if len(parts) == 1 else tuple(map(Sym, parts))


def H(n: Formula, order: Formula = None) -> Formula:
    """The harmonic number 1 + 1/2**order + ... + 1/n**order."""
    return _call("harmonic", n) if order is None else _call("harmonic", n, order)


def binomial(top: Formula, bottom: Formula) -> Formula:
    return _call("binomial", top, bottom)


def factorial(n: Formula) -> Formula:
    return _call("factorial", n)


def Sum(term: Formula, limits: Limits, *outer: Limits) -> Formula:
    """`Sum(term, (k, 1, n))`, which is 0 for n < 1. As in SymPy, the first limits are the innermost."""
    return _bound(expr.Sum, term, (limits, *outer))


def Product(factor: Formula, limits: Limits, *outer: Limits) -> Formula:
    """`Product(factor, (k, 1, n))`, which is 1 for n < 1."""
    return _bound(expr.Product, factor, (limits, *outer))


def unclosed(inner: Formula) -> Expr:
    """A bracket that is printed before `inner` and never closed. It makes the step ill-formed."""
    return expr.Unclosed(as_formula(inner))


def bracketed(terms: Formula) -> Expr:
    """For a bracket that opens a longer sum, where Python's `(a - b) - c` would lose it."""
    return expr.Add((as_formula(terms),))


def substitute(formula: Formula, **values: Formula) -> Expr:
    """`substitute(formula, n=k - 1)` replaces the free symbols that are named, all at once."""
    return expr.substitute(as_formula(formula), {name: as_formula(value) for name, value in values.items()})


def exact_value(formula: Formula, **point: int) -> Fraction:
    """`exact_value(H(n), n=3)` is 11/6. Raises `ValueError` where there is none, or it is out of reach."""
    from proofs.witnesses import exact

    scope = Scope(Origin.of_caller())
    read = scope.expression(formula)
    if missing := sorted(expr.free_symbols(read).difference(point)):
        raise ValueError(f"no value is given for {', '.join(missing)}")
    try:
        return exact.value(read, point, scope.sequences)
    except (exact.Undefined, exact.Unevaluable) as obstacle:
        raise ValueError(f"the formula cannot be evaluated there: {obstacle}") from None


def as_formula(formula: Formula) -> Expr:
    """A number, text or SymPy's expression as one of ours: `as_formula(8) / 36` is not reduced."""
    if isinstance(formula, Expr) or type(formula) is int:
        return expr.as_expr(formula)
    return Scope(Origin.of_caller()).linked_expression(formula)


def is_sympy_alone(*formulas: Formula) -> bool:
    """Text must never reach SymPy, which would evaluate it."""
    others = [each for each in formulas if type(each) not in (int, Fraction)]
    return bool(others) and all(map(is_sympy, others))


def _call(function: str, *args: Formula) -> Formula:
    if is_sympy_alone(*args):
        import sympy

        return getattr(sympy, function)(*args, evaluate=False)
    return Call(function, tuple(map(as_formula, args)))


def _bound(kind: type[expr.Binder], body: Formula, all_limits: tuple[Limits, ...]) -> Formula:
    if not all(isinstance(limits, tuple | list) and len(limits) == 3 for limits in all_limits):
        raise TypeError("limits are written (index, lower, upper), as in (k, 1, n)")
    if is_sympy_alone(body, *(each for limits in all_limits for each in limits)):
        import sympy

        return getattr(sympy, kind.__name__)(body, *all_limits)
    result = as_formula(body)
    for limits in all_limits:
        index, lower, upper = map(as_formula, limits)
        if not isinstance(index, Sym):
            raise TypeError("the index must be a symbol, as k is in (k, 1, n)")
        result = kind(result, index.name, lower, upper)
    return result
