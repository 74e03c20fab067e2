"""Sums whose term and limits share a variable: creative telescoping gives a recurrence in it.

Where the term holds harmonic numbers, only its heaviest part has to telescope. What is left over is a
lighter sum, which is treated in the same way. A recurrence of order 1 is then solved.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from proofs.claims.expr import Add, Expr, Mul, Num, Sum, Sym, free_symbols, substitute
from proofs.kernel.context import Context
from proofs.kernel.form import Form
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.rational import Rational
from proofs.kernel.sums import limits
from proofs.kernel.tidy import term_at, tidy
from proofs.search import ansatz
from proofs.search.bounds import new_index, slope, start
from proofs.search.facts import hypothesis_at
from proofs.search.formal import Formal
from proofs.search.hypergeometric import term_with_ratio
from proofs.search.linear import add_multiple, combination
from proofs.search.pole_free import rational_expr, realize
from proofs.search.ranges import cut_to, fit
from proofs.search.script import Rewrite, cases, data, outermost
from proofs.search.session import Session, Simplifying, first_success
from proofs.search.tower import Tower

MAX_ORDER = 5


@dataclass(frozen=True)
class Telescoper:
    """F(n, k) = Σ factors[i]·F(n - i, k) + G(k + 1) - G(k) + leftover, with `variable` for n."""

    formal: Formal
    index: str
    variable: str
    factors: dict[int, Rational]
    antidifference: Form
    leftover: Form

    @property
    def order(self) -> int:
        return max(self.factors, default=0)


def shared_variables(context: Context, total: Sum) -> list[str]:
    """The variables in which a recurrence may be sought, those of the limits first."""
    lower, upper = limits(total)
    own = [name for name in context.integers if name in free_symbols(total.body)]
    shared = [name for name in own if name in lower.symbols | upper.symbols]
    usable = (name for name in shared if slope(lower, name) is not None and slope(upper, name) is not None)
    return list(usable) if (upper - lower).degree else []


@lru_cache(maxsize=1024)
def shifted(expr: Expr, name: str, by: int) -> Expr:
    return tidy(substitute(expr, {name: Sym(name) + by}))


def find_telescoper(
    simplifier: Simplifying, context: Context, total: Sum, variable: str, most: int
) -> Telescoper | None:
    """One of the least order that is found, up to `most`."""
    index = new_index(context)
    formal = Formal(simplifier.session.ring, context.within(index, *limits(total)), index, variable)
    form = formal.form(tidy(term_at(total, Sym(index))))
    if not form or not all(ansatz.is_recurrent(formal, form, name) for name in (index, variable)):
        return None
    if not all(formal.is_tame(powers, name) for powers in form.terms for name in (index, variable)):
        for order in range(1, most + 1):
            earlier = [formal.shift(form, variable, -i) for i in range(1, order + 1)]
            if found := ansatz.telescope(formal, index, form, earlier):
                return Telescoper(
                    formal, index, variable, {i + 1: a for i, a in found[0].items()}, found[1], Form()
                )
        return None
    tower = Tower(formal, index)
    antidifference, remainder = tower.reduce(form)
    top = max((tower.weight(key.sums) for key in remainder), default=0)
    reduced = []
    for order in range(1, most + 1):
        simplifier.session.step()
        reduced.append(tower.reduce(formal.shift(form, variable, -order)))
        vectors = [remainder, *(vector for _, vector in reduced)]
        heavy = [
            {key: value for key, value in each.items() if tower.weight(key.sums) >= top} for each in vectors
        ]
        if (used := combination(heavy[0], heavy[1:])) is not None:
            for i, factor in used.items():
                antidifference = antidifference - reduced[i][0] * factor
                add_multiple(remainder, -factor, reduced[i][1])
            factors = {i + 1: factor for i, factor in used.items()}
            return Telescoper(formal, index, variable, factors, antidifference, tower.form(remainder))
    return None


def recurrence(
    simplifier: Simplifying, goal: Goal, total: Sum, telescoper: Telescoper
) -> tuple[list[Rewrite], Expr]:
    """Rewrites the sum S(n) as Σ a[i]·S(n - i) + r, and gives r. The earlier sums must be defined."""
    session, context, formal, index = simplifier.session, goal.context, telescoper.formal, telescoper.index
    session.step(sum(len(value.top) for value in telescoper.antidifference.terms.values()))
    factors = {i: rational_expr(session.ring, factor) for i, factor in telescoper.factors.items()}
    members = {i: shifted(total, telescoper.variable, -i) for i in (0, *factors)}
    sums = {i: member for i, member in members.items() if isinstance(member, Sum)}

    def build(lower: Index, upper: Index) -> tuple[Expr, Expr]:
        return (
            realize(formal, telescoper.antidifference, context.within(index, lower, upper + 1)),
            realize(formal, telescoper.leftover, context.within(index, lower, upper)),
        )

    lowers, uppers = zip(*map(limits, sums.values()), strict=True)
    common = max(lowers, key=lambda each: each.constant), min(uppers, key=lambda each: each.constant)
    lower, upper, (antidifference, leftover) = fit(context, index, *common, build)
    cuts = {i: cut_to(context, member, lower, upper) for i, member in sums.items()}
    parts = [(factor, term_at(sums[i], Sym(index))) for i, factor in factors.items()]
    if telescoper.leftover:
        parts.append((Num(1), leftover))
    earlier = Add((Num(0), *(Mul((factor, members[i])) for i, factor in factors.items())))
    script = session.script(goal.showing(total - earlier))
    script.apply(rewrite for rewrites, _ in cuts.values() for rewrite in rewrites)
    script.apply([session.termwise(goal, cuts[0][1], index, parts, antidifference)])
    rest = script.goal
    for i in factors:  # These cancel.
        if cuts[i][1] in outermost(rest.expr):
            rest = rest.rewritten(cuts[i][1], Num(0))
    simpler = session.script(rest)
    simplifier.simplify(simpler)
    return [
        Rewrite.proved(total, Add((earlier, rest.expr)), script.closed()),
        *simpler.rewrites,
    ], simpler.goal.expr


def solve(simplifier: Simplifying, goal: Goal, total: Sum) -> list[Rewrite]:
    """Rewrites the sum without a definite one, if it has a recurrence of order 1."""
    variables = shared_variables(goal.context, total)
    return first_success((partial(_solve, simplifier, goal, total, name) for name in variables), goal.context)


def _solve(simplifier: Simplifying, goal: Goal, total: Sum, name: str) -> list[Rewrite]:
    telescoper = find_telescoper(simplifier, goal.context, total, name, most=1)
    if telescoper is None or telescoper.order != 1:
        return []
    lowered = partial(recurrence, simplifier, total=total, telescoper=telescoper)
    return solve_first_order(simplifier.session, goal, total, name, telescoper.factors[1], lowered)


def solve_first_order(
    session: Session,
    goal: Goal,
    total: Sum,
    name: str,
    ratio: Rational,
    lowered: Callable[[Goal], tuple[list[Rewrite], Expr]],
) -> list[Rewrite]:
    """`lowered` rewrites the sum S(n) as ratio·S(n - 1) + r, and gives r."""
    context, n = goal.context, Index.of(name)
    if (first := start(context, name)) is None:
        return []
    later = context.assume(n - first - 1)
    later.require_all(context, {name: (n - 1).expr}, "a step of an induction")
    rewrites, rest = lowered(goal.showing(total, later))
    formal = Formal(session.ring, later, name)
    source = formal.form(rest)
    if not ansatz.is_recurrent(formal, source, name):
        return []
    solution = term_with_ratio(formal, name, formal.axes[name].shift(ratio, 1), first)
    initial = Mul((total, realize(formal, solution**-1, context.assume(first - n))))
    closed = substitute(initial, {name: first.expr})
    if source:
        index = new_index(context)
        term = substitute(realize(formal, source * solution**-1, later), {name: Sym(index)})
        closed = Add((closed, Sum(term, index, (first + 1).expr, n.expr)))
    closed = Mul((realize(formal, solution, context), closed))

    claim = goal.showing(total - closed).by_induction(n - first)
    step = session.script(claim.assuming(n - first - 1))
    step.use(hypothesis_at(step.goal, {name: (n - 1).expr}), rational_expr(session.ring, ratio))
    base = session.prove(replace(claim, hypothesis=None).assuming(first - n))
    proof = [
        {"rule": "induction", "measure": data(n - first)},
        *cases(n - first - 1, session.settle(step, rewrites), base),
    ]
    return [Rewrite.proved(total, closed, proof)]
