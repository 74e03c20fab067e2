"""What each rule of a certificate makes of a sum or a product, and on which conditions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from proofs.claims import expr as tree
from proofs.claims.codec import expr_from_data
from proofs.claims.verdict import Certificate
from proofs.witnesses.symbolic.errors import CannotTell
from proofs.witnesses.symbolic.formulas import Formula, Product, Sum, Translator, expanded
from proofs.witnesses.symbolic.goals import Goal, require, require_all
from proofs.witnesses.symbolic.ranges import is_integer_valued

_PLAIN = Translator()


class Laws:
    """`prove` is given the identity on which a rule rests, and the certificate's proof of it."""

    def __init__(self, goal: Goal, binder: tree.Binder, prove: Callable[[Goal, Certificate], None]) -> None:
        self._goal, self._binder, self._prove = goal, binder, prove
        self._reader, self._region = goal.reader, goal.region
        self._kind = Sum if isinstance(binder, tree.Sum) else Product
        self._lower, self._upper = _PLAIN.read(binder.lower), _PLAIN.read(binder.upper)

    def apply(self, rule: Mapping[str, Any]) -> Formula:
        """What the sum is equal to."""
        match rule["rule"], self._kind is Sum:
            case "split", _:
                return self._split(_plain(rule["at"]))
            case "reindex", _:
                return self._reindex(_plain(rule["offset"]), -1 if rule["reflect"] else 1)
            case "blocks", True:
                return self._blocks(rule["size"])
            case "exchange", True:
                return self._exchange(rule)
            case "termwise", True:
                return self._termwise(rule)
            case "quotient", False:
                return self._quotient(rule)
        raise CannotTell(f"it does not know the rule {rule['rule']}")

    def _term(self, at: Formula, depth: int = 0) -> Formula:
        return self._reader.read(self._binder.body, {sympy.Symbol(self._binder.index): at}, depth)

    def _over(self, lower: Formula, upper: Formula, body: Callable[[Formula, int], Formula]) -> Formula:
        settled = (self._reader.put(limit, {}) for limit in (lower, upper))
        return self._reader.binder(self._kind, body, next(settled), next(settled), 0)

    def _split(self, at: Formula) -> Formula:
        require(self._region, at - self._lower + 1, "splitting a sum")
        require(self._region, self._upper - at, "splitting a sum")
        return self._kind.fold(
            self._over(self._lower, at, self._term), self._over(at + 1, self._upper, self._term)
        )

    def _reindex(self, offset: Formula, sign: int) -> Formula:
        lower, upper = [sign * (limit - offset) for limit in (self._lower, self._upper)][::sign]
        start = self._reader.put(offset, {})
        return self._over(lower, upper, lambda at, depth: self._term(start + sign * at, depth))

    def _blocks(self, size: int) -> Formula:
        count = expanded((self._upper - self._lower + 1) / size)
        if size < 1 or not is_integer_valued(count):
            raise CannotTell(f"the number of terms is not known to be a multiple of {size}")
        start = self._reader.put(self._lower, {})

        def block(at: Formula, depth: int) -> Formula:
            return sympy.Add(*(self._term(start + size * at + step, depth) for step in range(size)))

        return self._over(sympy.S.Zero, count - 1, block)

    def _exchange(self, rule: Mapping[str, Any]) -> Formula:
        match self._binder.body:
            case tree.Mul((factor, tree.Sum() as nested)):
                pass
            case _:
                raise CannotTell("the term of an outer sum is not a factor times a sum")
        k, j = map(sympy.Symbol, rule["indices"])
        old_k, old_j = sympy.Symbol(self._binder.index), sympy.Symbol(nested.index)
        inner_limits = (_PLAIN.read(limit, {old_k: k}) for limit in (nested.lower, nested.upper))
        before = self._region.within(k, self._lower, self._upper).within(j, *inner_limits)
        outer, inner = (list(map(_plain, rule[key])) for key in ("outer", "inner"))
        after = self._region.within(j, *outer).within(k, *inner)
        require_all(before, after, "exchanging sums")
        require_all(after, before, "exchanging sums")
        read = self._reader.read

        def row(at_j: Formula, depth: int) -> Formula:
            def entry(at_k: Formula, inside: int) -> Formula:
                values = {old_k: at_k}
                return read(factor, values, inside) * read(nested.body, {**values, old_j: at_j}, inside)

            lower, upper = (self._reader.put(limit, {j: at_j}) for limit in inner)
            return self._reader.binder(Sum, entry, lower, upper, depth)

        return self._over(outer[0], outer[1], row)

    def _termwise(self, rule: Mapping[str, Any]) -> Formula:
        k = sympy.Symbol(rule["index"])
        inside = self._goal.within(self._region.within(k, self._lower, self._upper))
        total = term = sympy.S.Zero
        for factor, part in ([*map(expr_from_data, pair)] for pair in rule["parts"]):
            if k.name in tree.free_symbols(factor):
                raise CannotTell(f"a factor that leaves a sum holds its index {k}")
            whole = tree.Sum(part, k.name, self._binder.lower, self._binder.upper)
            total += self._reader.read(factor * whole)
            term += inside.reader.read(factor * part)
        if "antidifference" in rule:
            first, last, this, following = self._telescoping(inside, k, rule["antidifference"])
            total, term = total + last - first, term + following - this
        self._prove(inside.showing(inside.reader.put(self._term(k), {}), term), rule["proof"])
        return total

    def _quotient(self, rule: Mapping[str, Any]) -> Formula:
        k = sympy.Symbol(rule["index"])
        inside = self._goal.within(self._region.within(k, self._lower, self._upper))
        first, last, this, following = self._telescoping(inside, k, rule["partial"])
        self._prove(inside.showing(inside.reader.put(self._term(k), {}) * this, following), rule["proof"])
        return last / first

    def _telescoping(self, inside: Goal, k: Formula, data: Any) -> list[Formula]:
        """G at the lower limit, beyond the upper one, at k and at k + 1."""
        require(self._region, self._upper - self._lower + 1, "telescoping")
        partial = expr_from_data(data)
        ends = (self._reader.put(limit, {}) for limit in (self._lower, self._upper + 1))
        return [
            *(self._reader.read(partial, {k: at}) for at in ends),
            *(inside.reader.read(partial, {k: at}) for at in (k, k + 1)),
        ]


def _plain(data: Any) -> Formula:
    return _PLAIN.read(expr_from_data(data))
