"""Sums and products, for a whole row of an outer variable at once.

A fast method may look at terms that the sum as written never reaches. So its failure proves nothing, and
the sum is then taken term by term, which alone decides that it is undefined.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import Protocol

from flint import fmpq_poly

from proofs.claims.expr import Binder, Expr, Num, Sum, free_symbols
from proofs.witnesses.exact import polynomials, rows
from proofs.witnesses.exact.limits import (
    MAX_ROW_BITS,
    MAX_TERMS,
    POINT_FAILURES,
    Meter,
    OutOfWork,
    TooLarge,
    footprint,
)
from proofs.witnesses.exact.rows import ONE, ROWS, Number, Scope, Value
from proofs.witnesses.exact.separation import Piece, cost_degree, separate

_BLOCK = 64


class _Unsuited(Exception):
    """The limits do not have the shape that a fast method needs, or it would hold too much."""


class Evaluator(Protocol):
    """What `Sums` asks of the evaluator that owns it."""

    meter: Meter

    def evaluate(self, expr: Expr, scope: Scope) -> Value: ...


class Sums:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._meter = evaluator.meter
        self._running: dict[object, list[Number]] = {}
        self._kept = 0

    def evaluate(self, node: Binder, scope: Scope) -> Value:
        role = f"a limit of a {type(node).__name__.lower()}"
        lower = rows.integers(self._evaluator.evaluate(node.lower, scope), role)
        upper = rows.integers(self._evaluator.evaluate(node.upper, scope), role)
        axis = next((name for name in free_symbols(node) if type(scope.get(name)) is range), None)
        if axis is None:
            return self._term_by_term(node, scope, lower, upper)
        points = scope[axis]
        lowers, uppers = rows.spread(lower, len(points)), rows.spread(upper, len(points))
        self._meter.charge(len(points))
        neutral = 0 if isinstance(node, Sum) else 1
        live = _not_empty(_less(uppers, lowers))
        if live is not None and live.start == live.stop:
            return neutral
        if live is not None:
            try:
                row = self._fast(node, {**scope, axis: points[live]}, axis, lowers[live], uppers[live])
            except OutOfWork:
                raise
            except (_Unsuited, *POINT_FAILURES):
                pass
            else:
                return rows.padded(row, live.stop - live.start, live.start, len(points) - live.stop, neutral)
        limits = zip(points, lowers, uppers, strict=True)
        return [self._term_by_term(node, {**scope, axis: at}, first, last) for at, first, last in limits]

    def _term_by_term(self, node: Binder, scope: Scope, first: int, last: int) -> Number:
        if last < first:
            return 0 if isinstance(node, Sum) else 1
        terms = self._terms(node.body, node.index, scope, first, last)
        if isinstance(node, Sum):
            return polynomials.total(self._meter, terms)
        return rows.fold(self._meter, rows.multiply, [ONE * term for term in terms])

    def _terms(self, body: Expr, index: str, scope: Scope, first: int, last: int) -> Sequence[Number]:
        if last - first >= MAX_TERMS:
            raise TooLarge(f"a sum or product would exceed the limit of {MAX_TERMS:,} terms")
        self._meter.charge(last - first + 1)
        # The body does not mention the outer variable, or that has been fixed: the index is the new axis.
        inside = {name: value for name, value in scope.items() if type(value) is not range}
        inside[index] = range(first, last + 1)
        return rows.spread(self._evaluator.evaluate(body, inside), last - first + 1)

    def _fast(self, node: Binder, scope: Scope, axis: str, lowers: Value, uppers: Value) -> Value:
        if isinstance(node, Sum):
            if pieces := separate(node.body, node.index, axis):
                parts = [self._piece(piece, node.index, scope, axis, lowers, uppers) for piece in pieces]
                return self._combined(node, parts)
        elif axis not in free_symbols(node.body) - {node.index} and min(lowers) == max(lowers):
            products = self._partial(node.body, node.index, scope, lowers[0], max(uppers), product=True)
            return [products[last - lowers[0] + 1] for last in uppers]
        if min(lowers) != max(lowers) or min(uppers) != max(uppers):
            raise _Unsuited
        across = (cost_degree(node.body, axis), uppers[0] - lowers[0])
        if across >= (cost_degree(node.body, node.index), len(lowers)) or across[1] >= MAX_TERMS:
            raise _Unsuited
        result = self._evaluator.evaluate(node.body, {**scope, node.index: lowers[0]})
        for at in range(lowers[0] + 1, uppers[0] + 1):
            result = self._combined(
                node, [result, self._evaluator.evaluate(node.body, {**scope, node.index: at})]
            )
        return result

    def _combined(self, node: Binder, parts: list[Value]) -> Value:
        combine = rows.add if isinstance(node, Sum) else rows.multiply
        result = parts[0]
        for part in parts[1:]:
            result = combine(self._meter, result, part)
        return result

    def _piece(
        self, piece: Piece, index: str, scope: Scope, axis: str, lowers: Value, uppers: Value
    ) -> Value:
        if piece.lagged is None:
            sums = self._between(piece.inner or Num(1), index, scope, lowers, uppers)
        else:
            totals = rows.multiply(self._meter, scope[axis], piece.slope)
            least, most = _less(totals, uppers), _less(totals, lowers)
            if piece.inner is None:
                sums = self._between(piece.lagged, index, scope, least, most)
            else:
                first, last = rows.ends(lowers)[0], rows.ends(uppers)[1]
                low, high = rows.ends(least)[0], rows.ends(most)[1]
                # A coefficient of the product takes in every j at which both rows have an entry.
                if not _are_at_an_end(lowers, first, most, high) or not _are_at_an_end(
                    uppers, last, least, low
                ):
                    raise _Unsuited
                inner = self._terms(piece.inner, index, scope, first, last)
                lagged = self._terms(piece.lagged, index, scope, low, high)
                sums = self._convolution(inner, lagged, rows.add(self._meter, totals, -first - low))
        outer = self._evaluator.evaluate(piece.outer, scope)
        if type(outer) not in ROWS and outer == 1:
            return sums
        return rows.multiply(self._meter, outer, sums)

    def _convolution(self, inner: Sequence[Number], lagged: Sequence[Number], places: range) -> Value:
        if len(places) > 3 and rows.is_rational(inner) and rows.is_rational(lagged):
            return polynomials.convolve(self._meter, inner, lagged, places)
        sums = []
        for place in places:
            first, last = max(0, place - len(lagged) + 1), min(place, len(inner) - 1)
            pairs = inner[first : last + 1], lagged[place - last : place - first + 1][::-1]
            sums.append(polynomials.total(self._meter, rows.multiply(self._meter, *pairs)))
        return sums

    def _between(self, body: Expr, index: str, scope: Scope, lowers: Value, uppers: Value) -> Value:
        first = min(lowers)
        partial = self._partial(body, index, scope, first, max(uppers))
        ends = [partial[last - first + 1] for last in uppers]
        if first == max(lowers):
            return ends
        starts = [partial[lower - first] for lower in lowers]
        return rows.add(self._meter, ends, rows.negate(self._meter, starts))

    def _partial(
        self, body: Expr, index: str, scope: Scope, first: int, last: int, product: bool = False
    ) -> list[Number]:
        """Entry i combines the i terms from `first` on. Kept, so that a recurrence adds one term a step."""
        if last - first >= MAX_TERMS:
            raise _Unsuited
        if self._kept > MAX_ROW_BITS:
            self._running, self._kept = {}, 0
        given = [scope.get(name) for name in sorted(free_symbols(body) - {index})]
        keys = [tuple(each.coeffs()) if type(each) is fmpq_poly else each for each in given]
        known = self._running.setdefault((body, index, first, product, *keys), [ONE if product else 0])
        start = first + len(known) - 1
        if start <= last:
            terms = self._terms(body, index, scope, start, last)
            # Finding the terms of a recurrence may itself have lengthened the list.
            for at in range(first + len(known) - 1 - start, len(terms), _BLOCK):
                block = terms[at : at + _BLOCK]
                size = rows.bits(known[-1])
                if footprint(len(known), size) > MAX_ROW_BITS:
                    raise _Unsuited
                self._kept += footprint(len(block), size)
                rows.pay(self._meter, block, known[-1])
                known += accumulate(block, operator.mul if product else operator.add, initial=known.pop())
        return known


def _less(first: Sequence[int], second: Sequence[int]) -> Sequence[int]:
    """The difference of two rows of integers, in no time if each is linear or constant."""
    slopes = [
        row.step if isinstance(row, range) else 0 if row.count(row[0]) == len(row) else None
        for row in (first, second)
    ]
    if slopes[0] is None or slopes[1] is None:
        return list(map(operator.sub, first, second))
    return rows.spread(rows.linear(first[0] - second[0], slopes[0] - slopes[1], len(first)), len(first))


def _not_empty(gaps: Sequence[int]) -> slice | None:
    """The points at which the upper limit is not below the lower one, if they are consecutive."""
    if isinstance(gaps, range):
        below = bisect_left(gaps if gaps.step > 0 else gaps[::-1], 0)
        return slice(below, len(gaps)) if gaps.step > 0 else slice(0, len(gaps) - below)
    empty = bytes(gap < 0 for gap in gaps) if rows.ends(gaps)[0] < 0 else bytes(len(gaps))
    live = slice(max(empty.find(False), 0), empty.rfind(False) + 1)
    return None if any(empty[live]) else live


def _are_at_an_end(limits: Sequence[int], extreme: int, lags: Sequence[int], extreme_lag: int) -> bool:
    """Whether at each point the limit, or the lag at that limit, is at the end of its row."""
    if len(limits) in (limits.count(extreme), lags.count(extreme_lag)):
        return True
    return all(limit == extreme or lag == extreme_lag for limit, lag in zip(limits, lags, strict=True))
