"""Evaluates an expression as written, at one point or along a row of points."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any
from weakref import proxy

from flint import fmpq

from proofs.claims.claim import Sequence
from proofs.claims.expr import (
    Add,
    Binder,
    Call,
    Condition,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
    Term,
    Unclosed,
)
from proofs.witnesses.exact import rows
from proofs.witnesses.exact.definitions import needed
from proofs.witnesses.exact.functions import Functions
from proofs.witnesses.exact.indices import index_value
from proofs.witnesses.exact.limits import SECOND, Meter, Undefined, Unevaluable
from proofs.witnesses.exact.reach import reaches
from proofs.witnesses.exact.rows import Scope, Value
from proofs.witnesses.exact.sums import Sums
from proofs.witnesses.exact.tables import Tables

#: For one look-up. It outlasts the time limit of a claim, so only a runaway definition meets it.
_SHARED_BUDGET = 60 * SECOND
#: Nobody vouches for all indices. Beyond these, and beyond twice N, the work is charged.
_SHARED_INDICES = 2048
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Evaluator:
    """Its tables last as long as it does, so the work that it counts depends on nothing that ran before.

    A sequence with a `reach` or a `shortcut` is the exception: its author vouches that it is affordable, so
    its table is kept for the whole process and is not charged to any claim.
    """

    def __init__(
        self, sequences: Iterable[Sequence], meter: Meter, upto: int = 0, keeps: str | None = None
    ) -> None:
        self.meter = meter
        self._functions = Functions(meter)
        # With no cycle of references, its tables are freed as soon as it is done with.
        self._sums = Sums(proxy(self))
        self._tables = Tables(proxy(self), sequences)
        self._keeps, self._vouched = keeps, max(_SHARED_INDICES, 2 * upto)
        self._keepers: dict[str, Evaluator | None] = {}

    def keeper(self, name: str, farthest: int) -> Tables:
        """The tables that hold this sequence, for indices up to `farthest` in size."""
        if name not in self._keepers:
            self._keepers[name] = self._shared_keeper(name)
        if farthest > self._vouched or (keeper := self._keepers[name]) is None:
            return self._tables
        keeper.meter.spent, keeper._vouched = 0, self._vouched
        return keeper._tables

    def _shared_keeper(self, name: str) -> Evaluator | None:
        sequences = self._tables.sequences
        if name not in sequences or not (
            _is_shortcut(sequences[name]) or name in reaches(sequences.values())
        ):
            return None
        names = needed([Term(name, ())], sequences)
        closure = tuple(each for each in sequences.values() if each.name in names)
        return None if self._keeps in names else _shared(name, closure)

    def evaluate(self, expr: Expr, scope: Scope) -> Value:
        """A number or a row. Raises if any point of the row has no value."""
        return _BY_KIND[type(expr)](self, expr, scope)

    def _number(self, expr: Num, scope: Scope) -> Value:
        return expr.value if expr.value.bit_length() < 64 else fmpq(expr.value)

    def _symbol(self, expr: Sym, scope: Scope) -> Value:
        if expr.name not in scope:
            raise Unevaluable(f"the symbol {expr.name} has no value")
        return scope[expr.name]

    def _sum(self, expr: Add, scope: Scope) -> Value:
        if (index := index_value(expr, scope)) is None:
            return self._combined(rows.add, expr.terms, scope)
        self.meter.count()
        return index

    def _product(self, expr: Mul, scope: Scope) -> Value:
        return self._combined(rows.multiply, expr.factors, scope) if expr.factors else 1

    def _combined(self, combine: Callable[..., Value], parts: tuple[Expr, ...], scope: Scope) -> Value:
        result = self.evaluate(parts[0], scope)
        for part in parts[1:]:
            result = combine(self.meter, result, self.evaluate(part, scope))
        return result

    def _negative(self, expr: Neg, scope: Scope) -> Value:
        return rows.negate(self.meter, self.evaluate(expr.operand, scope))

    def _quotient(self, expr: Div, scope: Scope) -> Value:
        top, bottom = self.evaluate(expr.numerator, scope), self.evaluate(expr.denominator, scope)
        return rows.divide(self.meter, top, bottom)

    def _power(self, expr: Pow, scope: Scope) -> Value:
        return self._functions.power(self.evaluate(expr.base, scope), self.evaluate(expr.exponent, scope))

    def _call(self, expr: Call, scope: Scope) -> Value:
        return self._functions.apply(expr.function, [self.evaluate(arg, scope) for arg in expr.args])

    def _term(self, expr: Term, scope: Scope) -> Value:
        return self._tables.look_up(expr.name, [self.evaluate(arg, scope) for arg in expr.args], expr.primes)

    def _binder(self, expr: Binder, scope: Scope) -> Value:
        return self._sums.evaluate(expr, scope)

    def _unclosed(self, expr: Unclosed, scope: Scope) -> Value:
        raise Unevaluable("a bracket is opened and never closed")

    def where(self, conditions: Iterable[Condition], scope: Scope, axis: str) -> list[range]:
        """The stretches of the row on which all the conditions have a value and hold."""
        stretches = [scope[axis]]
        for condition in conditions:
            stretches = [run for each in stretches for run in self._satisfying(condition, scope, axis, each)]
        return stretches

    def _holds(self, condition: Condition, scope: Scope) -> Value:
        sides = self.evaluate(condition.left, scope), self.evaluate(condition.right, scope)
        return rows.elementwise(_RELATIONS[condition.relation], *sides)

    def _satisfying(self, condition: Condition, scope: Scope, axis: str, points: range) -> list[range]:
        try:
            truths = self._holds(condition, {**scope, axis: points})
        except Undefined:
            if len(points) == 1:
                return []
            halves = points[: len(points) // 2], points[len(points) // 2 :]
            return [run for half in halves for run in self._satisfying(condition, scope, axis, half)]
        self.meter.charge(len(points))
        runs, start = [], points.start
        for truth, group in groupby(rows.spread(truths, len(points))):
            stop = start + len(list(group))
            if truth:
                runs.append(range(start, stop))
            start = stop
        return runs


#: A table and not a `match`, which would take a fifth of the time of a check.
_BY_KIND: Mapping[type, Callable[[Evaluator, Any, Scope], Value]] = {
    Num: Evaluator._number,
    Sym: Evaluator._symbol,
    Add: Evaluator._sum,
    Mul: Evaluator._product,
    Neg: Evaluator._negative,
    Div: Evaluator._quotient,
    Pow: Evaluator._power,
    Call: Evaluator._call,
    Term: Evaluator._term,
    Sum: Evaluator._binder,
    Product: Evaluator._binder,
    Unclosed: Evaluator._unclosed,
}


def _is_shortcut(sequence: Sequence) -> bool:
    return bool(sequence.shortcut) and sequence.cases == sequence.shortcut


@lru_cache(maxsize=16)
def _shared(name: str, sequences: tuple[Sequence, ...]) -> Evaluator:
    return Evaluator(sequences, Meter(_SHARED_BUDGET), keeps=name)
