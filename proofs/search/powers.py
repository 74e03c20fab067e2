"""Sums of a hypergeometric term times b(k)^e, where e varies. Telescoping cannot reach these.

With S(n, e) for the sum, Sister Celine's method finds S(n, e) = α·S(n, e - 1) + β·S(n - 1, e - 1). If
S(n, 0) is 0, induction makes S(n, e) 0 while e is below the length of the range. Each diagonal beyond that
has a recurrence of order 1. Finite differences of powers are of this kind.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import (
    Expr,
    Num,
    Pow,
    Sum,
    Sym,
    free_symbols,
    fresh_name,
    map_children,
    substitute,
    walk,
)
from proofs.claims.verdict import Certificate
from proofs.kernel.defined import Definedness
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index, as_index
from proofs.kernel.rational import ONE, ZERO, Rational
from proofs.kernel.sums import limits
from proofs.kernel.tidy import term_at, tidy
from proofs.search import definite
from proofs.search.bounds import new_index, slope
from proofs.search.errors import optional
from proofs.search.facts import Source, hypothesis_at
from proofs.search.formal import Formal
from proofs.search.linear import combination
from proofs.search.pole_free import rational_expr
from proofs.search.ranges import cut_to
from proofs.search.script import ALGEBRA, Rewrite, cases, data
from proofs.search.session import Simplifying

_MAX_DIAGONAL = 6


def eliminate_power(simplifier: Simplifying, goal: Goal, total: Sum) -> list[Rewrite]:
    index = new_index(goal.context)
    term = tidy(term_at(total, Sym(index)))
    moving = [
        node
        for node in walk(term)
        if isinstance(node, Pow) and index in free_symbols(node.base) and free_symbols(node.exponent)
    ]
    if len(moving) != 1 or not free_symbols(moving[0].exponent) <= set(goal.context.integers):
        return []
    lower, upper = limits(total)
    for name in definite.shared_variables(goal.context, total):
        if slope(upper - lower, name) == 1 and name not in free_symbols(moving[0].base):
            family = _Family(simplifier, goal, Sum(term, index, total.lower, total.upper), moving[0], name)
            if rewrites := family.rewrites(total):
                return rewrites
    return []


class _Family:
    """The sum with any exponent `m` in place of its own."""

    def __init__(self, simplifier: Simplifying, goal: Goal, total: Sum, power: Pow, name: str) -> None:
        self.simplifier, self.session, self.goal, self.name = simplifier, simplifier.session, goal, name
        self.exponent, self.index = as_index(power.exponent), total.index
        self.m = fresh_name("e", goal.context.symbols | set(goal.context.sequences))

        def opened(expr: Expr) -> Expr:
            return Pow(power.base, Sym(self.m)) if expr == power else map_children(expr, opened)

        self.general = replace(total, body=opened(total.body))
        self.factors = self._factors(power.base)

    def rewrites(self, total: Sum) -> list[Rewrite]:
        lower, upper = limits(total)
        for before, after in product((0, 1), repeat=2) if self.factors else ():
            self.general = replace(self.general, lower=(lower - before).expr, upper=(upper + after).expr)
            if (vanishing := self._vanishing()) is not None:
                return [self._widened(total)] if before or after else self._evaluated(total, vanishing)
        return []

    def _at(self, exponent: Index, back: int = 0) -> Sum:
        values = {self.m: exponent.expr, self.name: (Index.of(self.name) - back).expr}
        total = substitute(self.general, values)
        assert isinstance(total, Sum)
        return total

    def _factors(self, base: Expr) -> tuple[Rational, Rational] | None:
        """α and β."""
        inside = self.goal.context.within(self.index, *limits(self.general))
        formal = Formal(self.session.ring, inside, self.index, self.name)
        plain, step = formal.form(tidy(self._at(Index.of(0)).body)), formal.form(base).rational
        if len(plain.terms) != 1 or step is None:
            return None
        ratio = (formal.shift(plain, self.name, -1) * plain**-1).rational
        if ratio is None:
            return None
        scale = Rational(ratio.bottom * step.bottom)
        vectors = [
            dict(enumerate(formal.axes[self.index].coefficients(v * scale))) for v in (step, ONE, ratio)
        ]
        used = combination(vectors[0], vectors[1:])
        return (used.get(0, ZERO), used[1]) if used and 1 in used else None

    def _lowered(self, goal: Goal, exponent: Index) -> Rewrite:
        assert self.factors is not None
        alpha, beta = (rational_expr(self.session.ring, factor) for factor in self.factors)
        members = [tidy(self._at(exponent - down, back)) for down, back in ((0, 0), (1, 0), (1, 1))]
        total, lighter, earlier = members
        assert isinstance(total, Sum) and isinstance(lighter, Sum) and isinstance(earlier, Sum)
        new = alpha * lighter + beta * earlier
        Definedness(goal.context).defined(new)
        script = self.session.script(goal.showing(total - new))
        cuts = [cut_to(goal.context, member, *limits(earlier)) for member in (total, lighter)]
        script.apply(rewrite for rewrites, _ in cuts for rewrite in rewrites)
        name = new_index(goal.context)
        parts = [(alpha, term_at(lighter, Sym(name))), (beta, term_at(earlier, Sym(name)))]
        script.apply([self.session.termwise(goal, cuts[0][1], name, parts)])
        return Rewrite.proved(total, new, self.session.settle(script))

    def _vanishing(self) -> Source | None:
        lower, upper = limits(self.general)
        conditions = (Sym(self.m) >= 0, Sym(self.m) < (upper - lower).expr)
        own = [name for name in self.goal.context.integers if name in free_symbols(self.general)]
        with optional():
            claim = Claim(self.general, Num(0), Domain((*own, self.m), conditions))
            return Source.auxiliary(claim, self.goal, self._prove_vanishing)
        return None

    def _prove_vanishing(self, goal: Goal) -> Certificate:
        assert self.factors is not None
        m = Index.of(self.m)
        base = self.session.prove(goal.assuming(-m))
        step = self.session.script(goal.by_induction(m).assuming(m - 1))
        step.apply([self._lowered(step.goal, m)])
        for back, factor in enumerate(self.factors):
            values = {self.m: (m - 1).expr, self.name: (Index.of(self.name) - back).expr}
            step.use(hypothesis_at(step.goal, values), rational_expr(self.session.ring, factor))
        return [{"rule": "induction", "measure": data(m)}, *cases(m - 1, self.session.settle(step), base)]

    def _widened(self, total: Sum) -> Rewrite:
        wide = tidy(self._at(self.exponent))
        assert isinstance(wide, Sum)
        Definedness(self.goal.context).defined(wide)
        cuts, _ = cut_to(self.goal.context, wide, *limits(total))
        ends = self.session.script(self.goal.showing(wide))
        ends.apply(cuts)
        new = wide - ends.goal.rewritten(total, Num(0)).expr
        return Rewrite.proved(total, new, [*ends.rules, ALGEBRA])

    def _evaluated(self, total: Sum, vanishing: Source) -> list[Rewrite]:
        assert self.factors is not None
        lower, upper = limits(total)
        excess, alpha = self.exponent - (upper - lower), rational_expr(self.session.ring, self.factors[0])
        if excess.degree or excess.constant < 0:
            instance = vanishing.instance(self.goal, {self.m: self.exponent.expr})
            return [Rewrite.proved(total, Num(0), [instance.times(Num(1)), ALGEBRA])]
        if excess.constant > _MAX_DIAGONAL:
            return []

        def lowered(later: Goal) -> tuple[list[Rewrite], Expr]:
            rest = self.session.script(later.showing(alpha * self._at(self.exponent - 1)))
            self.simplifier.simplify(rest)
            return [self._lowered(later, self.exponent), *rest.rewrites], rest.goal.expr

        return definite.solve_first_order(self.session, self.goal, total, self.name, self.factors[1], lowered)
