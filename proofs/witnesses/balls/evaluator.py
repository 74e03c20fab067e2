"""The value of a formula at one point: a real number, or a truncated series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import reduce
from math import ceil, inf
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from proofs.claims.analytic import INFINITY, SIGNS, is_endless
from proofs.claims.claim import Sequence
from proofs.claims.expr import (
    INVERSE_FACTORIAL,
    Add,
    Binder,
    Call,
    Condition,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Product,
    Sum,
    Sym,
    Term,
    children,
    free_symbols,
    substitute,
)
from proofs.runtime.deadline import tick
from proofs.witnesses.balls import functions, reals
from proofs.witnesses.balls.reals import ONE, ZERO, Divergent, Unclear
from proofs.witnesses.balls.series import Series, TooShort
from proofs.witnesses.balls.tails import Tail
from proofs.witnesses.exact.limits import OutOfWork, TooLarge, Undefined, Undetermined, Unevaluable

#: A `Real` or a `Series`.
Value: TypeAlias = Any
Scope: TypeAlias = Mapping[str, Value]
MAX_TERMS, MAX_POWER = 20_000, 64
_TAILS_FROM = (40, 160, 640, 2_560)
_SPARE_TERMS, _DEEPEST = 8, 40
_MINUS_ONE = -ONE
_RELATIONS = {**SIGNS, "==": (0,), "!=": (-1, 1)}


class _Needed(Exception):
    """Unwinds the evaluation, so that a long recurrence needs no stack."""


class Evaluator:
    """At one precision. It stops after `budget` parts, so that no result depends on a clock."""

    def __init__(self, sequences: Iterable[Sequence], budget: int) -> None:
        self._sequences, self.budget = {each.name: each for each in sequences}, budget
        self._known: dict[object, Any] = {}
        self._depth = 0

    def value(self, expr: Expr, scope: Scope) -> Value:
        """Raises `Undefined` or `Unevaluable`."""
        pending: list[tuple[Sequence, tuple[Value, ...]]] = []
        while True:
            self._depth = 0
            try:
                if not pending:
                    return self._of(expr, scope)
                self._term(*pending[-1])
                pending.pop()
            except _Needed as needed:
                pending.append(needed.args)

    def holds(self, condition: Condition, scope: Scope) -> bool:
        gap = self.value(condition.left - condition.right, scope)
        return reals.sign(gap) in _RELATIONS[condition.relation]

    def _of(self, expr: Expr, scope: Scope) -> Value:
        self._spend(1)
        return _BY_KIND.get(type(expr), Evaluator._no_value)(self, expr, scope)

    def _no_value(self, expr: Expr, scope: Scope) -> Value:
        raise Unevaluable("a limit, or the derivative of a sequence, has no value that can be computed")

    def _symbol(self, expr: Sym, scope: Scope) -> Value:
        return scope[expr.name] if expr.name in scope else self._no_value(expr, scope)

    def _added(self, expr: Add, scope: Scope) -> Value:
        return reduce(_plus, [self._of(each, scope) for each in expr.terms] or [ZERO])

    def _multiplied(self, expr: Mul, scope: Scope) -> Value:
        return reduce(self._times, [self._of(each, scope) for each in expr.factors] or [ONE])

    def _negated(self, expr: Neg, scope: Scope) -> Value:
        return self._times(_MINUS_ONE, self._of(expr.operand, scope))

    def _divided(self, expr: Div, scope: Scope) -> Value:
        top, bottom = self._of(expr.numerator, scope), self._of(expr.denominator, scope)
        return self._times(top, self._power(bottom, _MINUS_ONE))

    def _raised(self, expr: Pow, scope: Scope) -> Value:
        return self._power(self._of(expr.base, scope), self._of(expr.exponent, scope))

    def _called(self, expr: Call, scope: Scope) -> Value:
        return self._call(expr.function, [self._of(each, scope) for each in expr.args])

    def _looked_up(self, expr: Term, scope: Scope) -> Value:
        if (sequence := self._sequences.get(expr.name)) is not None:
            name, values = expr.name + "'" * expr.primes, tuple(self._of(each, scope) for each in expr.args)
            if sequence.cases and not expr.primes:
                return self._term(sequence, values)
            if not sequence.cases and not any(isinstance(each, Series) for each in values):
                return functions.made_up(name, values)
            if not sequence.cases and not any(isinstance(each, Series) for each in values[:-1]):
                return self._taylor(name, values[:-1], values[-1])
        return self._no_value(expr, scope)

    def _gathered(self, expr: Binder, scope: Scope) -> Value:
        return self._endless(expr, scope) if is_endless(expr) else self._binder(expr, scope)

    def _spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise OutOfWork("the value needs more arithmetic than the limit on work allows")

    def _times(self, first: Value, second: Value) -> Value:
        if not isinstance(first, Series) and not isinstance(second, Series):
            return reals.times(first, second)
        if not isinstance(first, Series) or not isinstance(second, Series):
            series, factor = (first, second) if isinstance(first, Series) else (second, first)
            self._spend(len(series.terms) // 2)
            return series if factor is ONE else series.scaled(factor)
        self._spend(len(first.terms) * len(second.terms) // 2)
        return first.times(second)

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, Series):
            if reals.is_zero(base):
                raise Unevaluable("a power of 0 is no power series")
            return self._call("exp", [self._times(exponent, self._call("log", [base]))])
        if isinstance(base, Series):
            self._spend((len(base.terms) - 1) * base.length)
            return base.power(exponent)
        return reals.power(base, exponent)

    def _call(self, function: str, args: list[Value]) -> Value:
        match function, args:
            case "sqrt", [x]:
                return self._power(x, fmpq(1, 2))
            case "exp" | "log", [Series() as x]:
                self._spend(len(x.terms) * x.length)
                return x.exp() if function == "exp" else x.log()
            case "log", [x, base] if isinstance(x, Series) or isinstance(base, Series):
                return self._times(self._call("log", [x]), self._power(self._call("log", [base]), _MINUS_ONE))
            case "binomial" | "ff" | "rf", [Series() as x, count]:
                return self._falling(function, x, reals.integer(count))
        if any(isinstance(each, Series) for each in args):
            raise Unevaluable(f"{function} of a series is not known")
        self._spend(functions.work(function, args))
        return functions.value(function, args)

    def _falling(self, function: str, x: Series, count: int) -> Value:
        """A falling or rising factorial of a series, or its binomial coefficient."""
        if function != "binomial" and count < 0:
            raise Undefined
        total = functions.value(INVERSE_FACTORIAL, [fmpq(count)]) if function == "binomial" else ONE
        for at in range(count):
            self._spend(1)
            total = self._times(total, _plus(x, fmpq(at if function == "rf" else -at)))
        return total

    def _taylor(self, name: str, indices: tuple[Value, ...], x: Series) -> Value:
        """A function that nobody defined, at a series, by the made-up values of its derivatives."""
        if x.order < 0:
            raise Unevaluable("a function of a series with a pole is no power series")
        step = x.like(((power, value) for power, value in x.terms.items() if power), x.end)
        total, power = x.like([], x.length), x.like([(0, ONE)], inf)
        for count in range(x.length):
            slope = functions.made_up(name + "'" * count, (*indices, x.at(0)))
            total = total.plus(self._times(slope, power))
            power = self._times(self._times(power, step), fmpq(1, count + 1))
        return total

    def _term(self, sequence: Sequence, values: tuple[Value, ...]) -> Value:
        key = sequence.name, *map(_key, values)
        if key not in self._known:
            tick()
            if self._depth > _DEEPEST:
                raise _Needed(sequence, values)
            scope, self._depth = dict(zip(sequence.parameters, values, strict=True)), self._depth + 1
            for name in sequence.domain.variables:
                reals.integer(scope[name])
            if not self._all_hold(sequence.domain.conditions, scope):
                raise Undefined
            case = next((each for each in sequence.cases if self._all_hold(each.when, scope)), None)
            if case is None:
                raise Undetermined(f"no line gives a term of {sequence.name} that is needed")
            self._known[key] = self._of(case.value, scope), values
            self._depth -= 1
        return self._known[key][0]

    def _all_hold(self, conditions: Iterable[Condition], scope: Scope) -> bool:
        gaps = ((self._of(each.left - each.right, scope), each.relation) for each in conditions)
        return all(reals.sign(gap) in _RELATIONS[relation] for gap, relation in gaps)

    def _binder(self, expr: Binder, scope: Scope, last: int | None = None) -> Value:
        """Its partial sums are kept, since the next point mostly needs one term more."""
        first = reals.integer(self._of(expr.lower, scope))
        count = (reals.integer(self._of(expr.upper, scope)) if last is None else last) - first + 1
        if count > MAX_TERMS:
            raise TooLarge(f"a sum or product would exceed the limit of {MAX_TERMS:,} terms")
        values = [scope.get(name) for name in sorted(free_symbols(expr.body) - {expr.index})]
        key = type(expr), expr.body, expr.index, first, *map(_key, values)
        totals = self._known.setdefault(key, ([ZERO if isinstance(expr, Sum) else ONE], values))[0]
        while len(totals) <= count:
            tick()
            term = self._of(expr.body, {**scope, expr.index: fmpq(first + len(totals) - 1)})
            totals.append((_plus if isinstance(expr, Sum) else self._times)(totals[-1], term))
        return totals[max(count, 0)]

    def _endless(self, expr: Binder, scope: Scope) -> Value:
        if not isinstance(expr, Sum):
            raise Unevaluable("no bound is known on the rest of an infinite product")
        if expr.lower == -INFINITY:
            mirror = substitute(expr.body, {expr.index: -Sym(expr.index)})
            cut = Num(0) if expr.upper == INFINITY else expr.upper
            parts = [Sum(mirror, expr.index, -cut, INFINITY)]
            parts += [Sum(expr.body, expr.index, Num(1), INFINITY)] * (expr.upper == INFINITY)
            return self._of(Add(tuple(parts)), scope)
        first = reals.integer(self._of(expr.lower, scope))
        if own := [scope[name] for name in free_symbols(expr) if isinstance(scope.get(name), Series)]:
            return self._formal(expr, first, scope, own[0])
        total = None
        for start in (max(first, 0) + each for each in _TAILS_FROM):
            try:
                tail = Tail(expr.index, start, lambda part: self._of(part, scope)).total(expr.body)
            except Unclear:
                continue
            total = _plus(self._binder(expr, scope, start - 1), tail)
            if reals.is_exact(total) or tail.rad() < arb(2) ** -(ctx.prec // 2):
                break
        if total is None:
            self._binder(expr, scope, first + _TAILS_FROM[0])  # An early term may have no value.
            raise Unevaluable("no bound is known on the tail of an infinite sum")
        return total

    def _formal(self, expr: Sum, first: int, scope: Scope, variable: Series) -> Value:
        at = first
        while at < first + MAX_POWER * 4:
            step = 1
            with suppress(Divergent):
                least, slope = self._order(expr.body, expr.index, {**scope, expr.index: fmpq(at)})
                if slope <= 0:
                    break
                if least >= variable.length:
                    return _plus(self._binder(expr, scope, at - 1), variable.like([], least))
                step = ceil((variable.length - least) / slope)
            at += step
        raise Unevaluable("the powers in an infinite sum do not rise, so that it is no formal series")

    def _order(self, expr: Expr, index: str, scope: Scope) -> tuple[float, float]:
        """A bound on its order here, and on how that rises with each step of the index."""
        if not any(isinstance(scope.get(name), Series) for name in free_symbols(expr)):
            return 0, 0
        if index not in free_symbols(expr):
            value = self._of(expr, scope)
            return value.order if isinstance(value, Series) else 0, 0
        match expr:
            case Add() | Neg() | Mul():
                orders, slopes = zip(
                    *(self._order(each, index, scope) for each in children(expr)), strict=True
                )
                return (sum(orders), sum(slopes)) if isinstance(expr, Mul) else (min(orders), min(slopes))
            case Div(top, bottom):
                return self._order(Mul((top, *_inverted(bottom))), index, scope)
            case Pow(base, exponent) if index not in free_symbols(base):
                series = self._of(base, scope)
                if isinstance(series, Series) and series.terms and reals.sign(series.at(int(series.order))):
                    slope = Tail(index, 1, lambda part: self._of(part, scope)).linear(exponent)[0]
                    return series.order * float(self._of(exponent, scope)), series.order * float(slope)
            case Pow(Pow(base, inner), outer):
                return self._order(Pow(base, inner * outer), index, scope)
            case Call("exp" | "log", _):
                return 0, 0
            case Operation("diff", body, name, Sym(place)) if place == name:
                least, rise = self._order(body, index, scope)
                return least - 1, rise
            case Sum() if expr.index != index:
                return self._order_of_sum(expr, index, scope)
        return -inf, -inf

    def _order_of_sum(self, total: Sum, index: str, scope: Scope) -> tuple[float, float]:
        """Where the bound on its terms is linear in their index, the least is at an end."""
        if total.lower == -INFINITY:
            return -inf, -inf
        inner = self._order(total.body, total.index, {**scope, total.index: self._of(total.lower, scope)})[1]
        if inner == -inf or (is_endless(total) and inner < 0):
            return -inf, -inf
        if is_endless(total):
            # With no last term to bound it, its slope must not fall as the outer index goes on.
            later = {**scope, index: scope[index] + 1}
            later[total.index] = self._of(total.lower, later)
            if self._order(total.body, total.index, later)[1] < inner:
                return -inf, -inf
        ends = (total.lower,) if is_endless(total) else (total.lower, total.upper)
        terms = (substitute(total.body, {total.index: each}) for each in ends)
        orders, slopes = zip(*(self._order(each, index, scope) for each in terms), strict=True)
        return min(orders), min(slopes)

    def _operation(self, expr: Operation, scope: Scope) -> Value:
        if expr.operator == "limit":
            return self._no_value(expr, scope)
        at, others = self._of(expr.place, scope), sorted(free_symbols(expr.body) - {expr.index})
        if any(isinstance(scope.get(name), Series) for name in others):
            raise Unevaluable("a series in two variables is not computed")
        if expr.operator == "diff" and isinstance(at, Series):
            whole = _as_series(self._of(expr.body, {**scope, expr.index: at}), at)[0]
            return whole.derivative().times(at.derivative().power(_MINUS_ONE))
        power = 1 if expr.operator == "diff" else reals.integer(at)
        if power > MAX_POWER:
            raise TooLarge(f"a coefficient lies beyond the limit of the power {MAX_POWER}")
        for length in range(max(power, 0) // 16 * 16 + 16 + _SPARE_TERMS, 4 * MAX_POWER, MAX_POWER):
            centre = at if expr.operator == "diff" else ZERO
            values = [centre, *map(scope.get, others)]
            if (key := (expr.body, expr.index, length, *map(_key, values))) not in self._known:
                variable = Series.variable(length if expr.operator == "coeff" else _SPARE_TERMS, centre)
                if expr.operator == "diff":
                    self._of(expr.body, {**scope, expr.index: at})
                whole = self._of(expr.body, {**scope, expr.index: variable})
                self._known[key] = _as_series(whole, variable)[0], values
            with suppress(TooShort):
                return self._known[key][0].at(power)
        raise TooLarge("a series is not known that far")


#: A table and not a `match`, since every part comes through here.
_BY_KIND: Mapping[type, Callable[[Evaluator, Any, Scope], Value]] = {
    Num: lambda _, expr, __: fmpq(expr.value),
    Sym: Evaluator._symbol,
    Add: Evaluator._added,
    Mul: Evaluator._multiplied,
    Neg: Evaluator._negated,
    Div: Evaluator._divided,
    Pow: Evaluator._raised,
    Call: Evaluator._called,
    Term: Evaluator._looked_up,
    Sum: Evaluator._gathered,
    Product: Evaluator._gathered,
    Operation: Evaluator._operation,
}


def _inverted(expr: Expr) -> list[Expr]:
    if isinstance(expr, Mul):
        return [each for factor in expr.factors for each in _inverted(factor)]
    return [Pow(expr, Num(-1))]


def _key(value: Value) -> object:
    """A ball or a series is known by its identity, so what is stored under it holds on to it."""
    # A pair of integers is much quicker to hash than their quotient.
    return (value.p, value.q) if reals.is_exact(value) else ("object", id(value))


def _as_series(first: Value, second: Value) -> tuple[Series, Series]:
    model = first if isinstance(first, Series) else second
    a, b = (each if isinstance(each, Series) else model.like([(0, each)], inf) for each in (first, second))
    return a, b


def _plus(first: Value, second: Value) -> Value:
    if isinstance(first, Series) or isinstance(second, Series):
        return Series.plus(*_as_series(first, second))
    return reals.settled(first + second)
