"""Finds a term from the ratio of consecutive values, in factorials and powers where it can."""

from __future__ import annotations

from fractions import Fraction

from proofs.claims.expr import Call, Expr, Pow, Product, Sym, substitute
from proofs.kernel.form import Form
from proofs.kernel.index import Index
from proofs.kernel.rational import ONE, Rational
from proofs.kernel.tidy import tidy
from proofs.search.axis import Factor
from proofs.search.bounds import least_shift, new_index, slope
from proofs.search.formal import Formal
from proofs.search.pole_free import rational_expr

_MAX_FACTORS = 40


def term_with_ratio(formal: Formal, name: str, ratio: Rational, first: Index) -> Form:
    """h with h(n + 1)/h(n) = ratio, for n from `first` on. What has no closed form stays a product."""
    axis, term = formal.axes[name], Form.of(ONE)
    for _ in range(_MAX_FACTORS):
        shell, ratio = axis.shift_reduced(ratio)
        term = term * shell
        factors = sorted(axis.factors(ratio), key=lambda factor: -abs(slope(factor.orbit, name) or 0))
        piece = next(
            (found for factor in factors if (found := _factorial(formal, name, ratio, factor))), None
        )
        if piece is None:
            break
        term, ratio = term * piece, ratio / _ratio(formal, name, piece)
    constant = axis.content(ratio)
    rest: list[Expr] = [Pow(rational_expr(formal.ring, constant), Sym(name))]
    if not axis.is_constant(ratio):
        index = new_index(formal.context)
        body = substitute(rational_expr(formal.ring, ratio / constant), {name: Sym(index) - 1})
        rest.append(Product(body, index, (first + 1).expr, Sym(name)))
    for expr in rest:
        term = term * formal.form(tidy(expr))
    return term


def _factorial(formal: Formal, name: str, ratio: Rational, factor: Factor) -> Form | None:
    """A power of a factorial whose own ratio holds this factor of `ratio`."""
    axis, context = formal.axes[name], formal.context
    argument = formal.ring.index(axis.member(factor.orbit, factor.position).top)
    rate = slope(argument, name)
    if not rate:
        return None
    sign = 1 if factor.power > 0 else -1
    may_be_negative = context.is_integer(argument) and least_shift(context, argument) is None
    # A factor that passes through 0 ends the sequence, as 1/(m - n)! does.
    if may_be_negative and (sign > 0 or least_shift(context, -argument) is not None):
        argument, sign = -argument, -sign

    def steepest(value: Rational) -> int:
        return sum(abs(each.power) for each in axis.factors(value) if (slope(each.orbit, name) or 0) >= rate)

    whole = formal.form(Call("factorial", (argument.expr,))) ** sign
    if steepest(axis.shift_reduced(ratio / _ratio(formal, name, whole))[1]) < steepest(ratio):
        return whole
    if context.is_never_integer(scaled := argument * Fraction(1, rate)):
        return formal.form(Call("factorial", (scaled.expr,))) ** sign
    return None


def _ratio(formal: Formal, name: str, term: Form) -> Rational:
    ratio = (formal.shift(term, name, 1) * term**-1).rational
    assert ratio is not None
    return ratio
