"""Splits a summand into products outer(n) * inner(j) * lagged(slope*n - j).

The sum of such a product over j, for a whole row of n, is a running sum or one polynomial product. Nothing
is cancelled, so wherever all the pieces have values the summand has one too, and it is the same.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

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
    Sym,
    children,
    free_symbols,
    substitute,
)

_SLOPES = (1, -1, 2, -2)
_MAX_PIECES = 32


@dataclass(frozen=True)
class Piece:
    """`inner` and `lagged` are both written in the index of the sum. None stands for 1."""

    outer: Expr
    inner: Expr | None
    lagged: Expr | None
    slope: int


class _Inseparable(Exception):
    pass


@lru_cache(maxsize=4096)
def separate(body: Expr, index: str, axis: str) -> tuple[Piece, ...] | None:
    """The pieces that add up to `body`, where `axis` is n and `index` is j; None if there are none."""
    if axis == index or axis not in free_symbols(body):
        return (Piece(Num(1), body, None, 1),)
    for slope in _SLOPES:
        try:
            return _Splitter(index, axis, slope).pieces(body)
        except _Inseparable:
            continue
    return None


@lru_cache(maxsize=4096)
def cost_degree(expr: Expr, axis: str) -> int:
    """A row of length L along `axis` takes about L**degree operations."""
    if not isinstance(expr, Binder):
        return max((cost_degree(child, axis) for child in children(expr)), default=1)
    along_index = cost_degree(expr.body, expr.index)
    if axis not in free_symbols(expr.body) - {expr.index}:
        return along_index
    if isinstance(expr, Sum) and separate(expr.body, expr.index, axis):
        return along_index
    if axis in free_symbols(expr.lower) | free_symbols(expr.upper):
        return 1 + along_index
    return 1 + min(along_index, cost_degree(expr.body, axis))


class _Splitter:
    def __init__(self, index: str, axis: str, slope: int) -> None:
        self.index, self.axis, self.slope = index, axis, slope
        self.motion = {axis: 1, index: slope}

    def pieces(self, body: Expr) -> tuple[Piece, ...]:
        grouped: dict[tuple[Expr | None, Expr | None], list[Expr]] = {}
        # A function of slope*n - j takes at (0, -t) its value for slope*n - j = t.
        at_lag = {self.axis: Num(0), self.index: Neg(Sym(self.index))}
        for factors in self._expand(body):
            outer = [each for each in factors if self.index not in free_symbols(each)]
            moving = [each for each in factors if self.index in free_symbols(each)]
            inner = [each for each in moving if self.axis not in free_symbols(each)]
            lagged = [substitute(each, at_lag) for each in moving if self.axis in free_symbols(each)]
            grouped.setdefault((_product(inner), _product(lagged)), []).append(_product(outer) or Num(1))
        return tuple(Piece(Add(tuple(outers)), *key, self.slope) for key, outers in grouped.items())

    def _is_pure(self, expr: Expr) -> bool:
        return not free_symbols(expr) >= {self.index, self.axis} or _drift(expr, self.motion) == 0

    def _expand(self, expr: Expr) -> list[list[Expr]]:
        """`expr` as a sum of products of pure factors."""
        if self._is_pure(expr):
            return [[expr]]
        match expr:
            case Add(terms):
                return [product for term in self._gathered(terms) for product in self._expand(term)]
            case Neg(operand):
                return self._multiply_out([Num(-1), operand])
            case Mul(factors):
                return self._multiply_out(list(factors))
            case Div(top, bottom):
                return self._multiply_out([top, *self._reciprocals(bottom)])
            case Pow(base, Num(count)) if 1 <= count <= 8:
                return self._multiply_out([base] * count)
            case Call("binomial"):
                return [self._factorials(expr)]
            case Sum():
                return self._multiply_out(self._unnested(expr))
        raise _Inseparable

    def _unnested(self, inner: Sum) -> list[Expr]:
        """An inner sum as a product: what is free of its index, times a difference of partial sums."""
        factors = _factors(inner.body)
        constant = [each for each in factors if inner.index not in free_symbols(each)]
        body = _product([each for each in factors if inner.index in free_symbols(each)]) or Num(1)
        if self._is_pure(rest := Sum(body, inner.index, inner.lower, inner.upper)):
            return [*constant, rest]

        def up_to(end: Expr) -> Expr:
            return Sum(body, inner.index, Num(1), end) - Sum(body, inner.index, end + 1, Num(0))

        ends = up_to(inner.upper), up_to(inner.lower - 1)
        # The difference is wrong for a negative number of terms. There this factor is undefined, elsewhere 1.
        guard = Call("harmonic", (inner.upper - inner.lower + 1, Num(0))) ** 0
        if not all(map(self._is_pure, (guard, *ends))):
            raise _Inseparable
        return [*constant, guard, Add((ends[0], Neg(ends[1])))]

    def _gathered(self, terms: tuple[Expr, ...]) -> list[Expr]:
        """The terms in j alone as one term, and likewise those without j: fewer products to form."""
        without = tuple(term for term in terms if self.index not in free_symbols(term))
        rest = [term for term in terms if self.index in free_symbols(term)]
        alone = tuple(term for term in rest if self.axis not in free_symbols(term))
        mixed = [term for term in rest if self.axis in free_symbols(term)]
        return [*(Add(group) for group in (without, alone) if group), *mixed]

    def _multiply_out(self, factors: list[Expr]) -> list[list[Expr]]:
        products: list[list[Expr]] = [[]]
        for factor in factors:
            expanded = self._expand(factor)
            products = [left + right for left in products for right in expanded]
            if len(products) > _MAX_PIECES:
                raise _Inseparable
        return products

    def _reciprocals(self, bottom: Expr) -> list[Expr]:
        if self._is_pure(bottom):
            return [Div(Num(1), bottom)]
        match bottom:
            case Mul(factors):
                return [each for factor in factors for each in self._reciprocals(factor)]
            case Pow(base, Num(count)) if 1 <= count <= 8:
                return self._reciprocals(base) * count
            case Call("binomial"):
                return [Div(Num(1), factor) for factor in self._factorials(bottom)]
        raise _Inseparable

    def _factorials(self, binomial: Call) -> list[Expr]:
        """Equal to the binomial wherever they are defined; elsewhere the sum is taken term by term."""
        top, k = binomial.args
        below = (Call(INVERSE_FACTORIAL, (arg,)) for arg in (k, Add((top, Neg(k)))))
        factors: list[Expr] = [Call("factorial", (top,)), *below]
        if not all(map(self._is_pure, factors)):
            raise _Inseparable
        return factors


def _factors(expr: Expr) -> list[Expr]:
    match expr:
        case Mul(parts):
            return [factor for part in parts for factor in _factors(part)]
        case Div(top, Mul(parts)):
            return [*_factors(top), *(Div(Num(1), part) for part in parts)]
        case Div(top, bottom):
            return [*_factors(top), Div(Num(1), bottom)]
    return [expr]


def _product(factors: list[Expr]) -> Expr | None:
    return Mul(tuple(factors)) if len(factors) > 1 else next(iter(factors), None)


def _drift(expr: Expr, motion: dict[str, int]) -> int | None:
    """The constant by which `expr` changes when each symbol moves as given; None if there is none."""
    if free_symbols(expr).isdisjoint(motion):
        return 0
    match expr:
        case Sym(name):
            return motion[name]
        case Binder(body, index, lower, upper):
            inside = {name: step for name, step in motion.items() if name != index}
            return 0 if _drift(body, inside) == _drift(lower, motion) == _drift(upper, motion) == 0 else None
    parts = [_drift(child, motion) for child in children(expr)]
    drifts = [part for part in parts if part is not None]
    if len(drifts) < len(parts):
        return None
    match expr:
        case Add():
            return sum(drifts)
        case Neg():
            return -drifts[0]
        case Mul((Num(scale), _)):
            return scale * drifts[1]
        case Mul((_, Num(scale))):
            return scale * drifts[0]
    return None if any(drifts) else 0
