"""Our formulas in SymPy, and substitution in them.

Sums, products and terms of sequences get classes of their own, which SymPy leaves alone: its `Sum` is
negative where the limits are reversed, and ours is 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import sympy

from proofs.claims import expr as tree
from proofs.witnesses.symbolic.errors import CannotTell, NoValue

#: An expression of SymPy's.
Formula: TypeAlias = Any
#: What stands for some of the symbols.
Values: TypeAlias = Mapping[Formula, Formula]
#: Gives the term of a sum, from its index and the number of sums around it.
Body: TypeAlias = Callable[[Formula, int], Formula]

#: A certificate speaks of the terms of a sum this short, and not of the sum.
_WRITTEN_OUT = 16
_SMALL = 64


class Opaque(sympy.Expr):  # type: ignore[misc]
    is_commutative = True
    is_number = False


class Binder(Opaque):
    """Its arguments are the term, the index and the limits. The index is named after its depth."""

    fold: Callable[..., Formula]

    def _sympystr(self, printer: Any) -> str:
        body, *limits = map(printer.doprint, self.args)
        return f"{type(self).__name__}({body}, ({', '.join(limits)}))"


class Sum(Binder):
    fold = sympy.Add

    def _eval_derivative(self, symbol: Formula) -> Formula:
        return Sum(derivative(self.args[0], symbol), *self.args[1:])


class Product(Binder):
    fold = sympy.Mul


class Term(Opaque):
    """Its arguments are the name of the sequence, the number of derivatives, and the term's own."""

    def _eval_derivative(self, symbol: Formula) -> Formula:
        name, primes, *args = self.args
        return Term(name, primes + 1, *args) * args[-1].diff(symbol)

    def _sympystr(self, printer: Any) -> str:
        name, primes, *args = self.args
        return str(name) + "'" * int(primes) + f"({', '.join(map(printer.doprint, args))})"


class inverse_factorial(sympy.Function):  # type: ignore[misc]
    @classmethod
    def eval(cls, m: Formula) -> Formula:
        return 1 / sympy.factorial(m) if m.is_Integer else None


class zero_to(sympy.Function):  # type: ignore[misc]
    """A power of 0. SymPy would write 0^-n as a power of infinity, whatever the sign of n."""

    @classmethod
    def eval(cls, exponent: Formula) -> Formula:
        if exponent.is_Rational and exponent < 0:
            raise NoValue
        return sympy.S.Zero**exponent if exponent.is_Rational else None


_OWN_FUNCTIONS = {each.__name__: each for each in (inverse_factorial, zero_to)}


class Translator:
    """Reads and substitutes through the same three methods, so that both give one spelling."""

    def read(self, expr: tree.Expr, values: Values | None = None, depth: int = 0) -> Formula:
        """Raises `NoValue` if any part has none, even where SymPy would go on with infinity."""
        given = values or {}
        if isinstance(expr, tree.Binder):
            return self.binder(
                Sum if isinstance(expr, tree.Sum) else Product,
                lambda at, inside: self.read(expr.body, {**given, sympy.Symbol(expr.index): at}, inside),
                self.read(expr.lower, given, depth),
                self.read(expr.upper, given, depth),
                depth,
            )
        parts = [self.read(child, given, depth) for child in tree.children(expr)]
        match expr:
            case tree.Num(value):
                return sympy.Integer(value)
            case tree.Sym(name):
                return given.get(symbol := sympy.Symbol(name), symbol)
            case tree.Add():
                return sympy.Add(*parts)
            case tree.Mul():
                return sympy.Mul(*parts)
            case tree.Neg():
                return -parts[0]
            case tree.Div():
                return parts[0] * _power(parts[1], sympy.S.NegativeOne)
            case tree.Pow():
                return _power(*parts)
            case tree.Call(function):
                return self.call(function, parts, depth)
            case tree.Term(name, _, primes):
                return self.term(name, primes, parts)
        raise CannotTell("a bracket is not closed")

    def put(self, formula: Formula, values: Values, depth: int = 0) -> Formula:
        if not formula.args:
            return values.get(formula, formula)
        if isinstance(formula, Binder):
            body, index, lower, upper = formula.args
            return self.binder(
                type(formula),
                lambda at, inside: self.put(body, {**values, index: at}, inside),
                self.put(lower, values, depth),
                self.put(upper, values, depth),
                depth,
            )
        parts = [self.put(arg, values, depth) for arg in formula.args]
        if isinstance(formula, Term):
            return self.term(parts[0].name, int(parts[1]), parts[2:])
        if formula.is_Function:
            return self.call(type(formula).__name__, parts, depth)
        return _power(*parts) if formula.is_Pow else formula.func(*parts)

    def binder(self, kind: type[Binder], body: Body, lower: Formula, upper: Formula, depth: int) -> Formula:
        lower, upper = expanded(lower), expanded(upper)
        if (gap := upper - lower).is_Integer and self.writes_out(int(gap) + 1):
            return kind.fold(*(body(lower + step, depth) for step in range(gap + 1)))
        index = sympy.Symbol(f"#{depth}")
        try:
            return kind(body(index, depth + 1), index, lower, upper)
        except NoValue:
            # No fault, if the sum turns out to be empty.
            return kind(sympy.Dummy("undefined"), index, lower, upper)

    def writes_out(self, terms: int) -> bool:
        return terms <= _WRITTEN_OUT

    def term(self, name: str, primes: int, args: list[Formula]) -> Formula:
        return Term(sympy.core.symbol.Str(name), sympy.Integer(primes), *map(expanded, args))

    def call(self, name: str, args: list[Formula], depth: int) -> Formula:
        """In the few functions that certificates are written in."""
        args = list(map(expanded, args))

        def call(function: str, *parts: Formula) -> Formula:
            return self.call(function, list(parts), depth)

        if name in ("harmonic", "factorial", "catalan") and args[0].is_Integer and args[0] < 0:
            raise NoValue
        match name, args:
            case "harmonic", [count, order] if not (order.is_Integer and 1 <= order <= _SMALL):
                return self.binder(Sum, lambda at, _: _power(at, -order), sympy.S.One, count, depth)
            case "floor", [value]:
                return _floor(value)
            case "ceiling", [value]:
                return -call("floor", -value)
            case "Mod", [value, modulus]:
                return value - modulus * call("floor", value * _power(modulus, sympy.S.NegativeOne))
            case "lucas", [place]:
                return call("fibonacci", place - 1) + call("fibonacci", place + 1)
            case "catalan", [place]:
                return call("binomial", 2 * place, place) / (place + 1)
            case "ff", [top, count]:
                return call("binomial", top, count) * call("factorial", count)
            case "rf", [bottom, count]:
                return call("ff", bottom + count - 1, count)
            case "binomial", [top, count] if count.is_Integer and (count <= _SMALL or top.is_Rational):
                return sympy.expand_func(sympy.binomial(top, count))
            case "binomial", [top, count]:
                return sympy.binomial(top, count, evaluate=False)
        return (_OWN_FUNCTIONS.get(name) or getattr(sympy, name))(*args)


@lru_cache(maxsize=8192)
def expanded(formula: Formula) -> Formula:
    """Limits, exponents and arguments are multiplied out, so that equal ones look the same."""
    if formula.is_Add or formula.is_Mul:
        whole = formula.func(*map(expanded, formula.args))
        return sympy.expand_mul(whole, deep=False) if whole.is_Mul else whole
    if formula.is_Pow and formula.exp.is_Integer and 1 < formula.exp <= _SMALL:
        return sympy.expand_multinomial(expanded(formula.base) ** formula.exp, deep=False)
    return formula


def derivative(formula: Formula, symbol: Formula) -> Formula:
    """`powsimp` takes back the pole at 0 that SymPy gives the derivative of z^n."""
    return sympy.powsimp(formula.diff(symbol), combine="exp")


def is_polynomial(formula: Formula) -> bool:
    """In symbols and their floors."""
    if formula.is_Pow:
        return bool(formula.exp.is_Integer and formula.exp > 0) and is_polynomial(formula.base)
    if formula.is_Add or formula.is_Mul or isinstance(formula, sympy.floor):
        return all(map(is_polynomial, formula.args))
    return bool(formula.is_Symbol or formula.is_Rational)


def split_whole(polynomial: Formula) -> tuple[Formula, Formula]:
    """The part with integer coefficients, and the rest, whose coefficients lie between 0 and 1."""
    terms = polynomial.as_coefficients_dict().items()
    whole = sympy.Add(*(sympy.floor(value) * monomial for monomial, value in terms))
    return whole, polynomial - whole


def outermost(formula: Formula) -> Iterator[Formula]:
    """The sums, products and terms of sequences that stand outside all sums."""
    if isinstance(formula, Opaque):
        yield formula
    if not isinstance(formula, Binder):
        for arg in formula.args:
            yield from outermost(arg)


def _power(base: Formula, exponent: Formula) -> Formula:
    return zero_to(expanded(exponent)) if base == 0 else base ** expanded(exponent)


def _floor(value: Formula) -> Formula:
    """Only integer variables stand under a floor."""
    if not is_polynomial(value):
        return sympy.floor(value, evaluate=False)
    whole, rest = split_whole(value)
    return whole if rest.is_Rational else whole + sympy.floor(rest, evaluate=False)
