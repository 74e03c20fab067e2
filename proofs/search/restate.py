"""Proves a goal through an equivalent claim that suits induction better."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Call, Div, Expr, Mul, Num, Pow, Sym, free_symbols, substitute, walk
from proofs.claims.verdict import Certificate
from proofs.kernel.defined import Definedness
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index, polynomial
from proofs.kernel.tidy import tidy
from proofs.search.bounds import least_shift
from proofs.search.facts import Source
from proofs.search.formal import Formal
from proofs.search.pole_free import realize
from proofs.search.script import ALGEBRA, Script
from proofs.search.session import Session


def unbounded(script: Script) -> list[str]:
    """The variables of Fibonacci numbers that have no first value."""
    numbers = list(filter(_is_fibonacci, script.atoms()))
    names = (name for name in script.context.integers if any(name in free_symbols(each) for each in numbers))
    return [name for name in names if least_shift(script.context, Index.of(name)) is None]


def mirrored(session: Session, script: Script) -> Certificate | None:
    """With -n for a variable that only has a last value, since induction goes up."""
    for name in unbounded(script):
        if least_shift(script.context, -Index.of(name)) is not None:
            return _through(session, script.goal, script.goal.expr, {name: -Sym(name)}, Num(1))
    return None


def recentred(session: Session, script: Script) -> Certificate | None:
    """With x for x + n in (x + n - k)^m, since the methods for such powers want a base that is free of n."""
    goal = script.goal
    for node in walk(goal.expr):
        if isinstance(node, Pow) and free_symbols(node.exponent) and (base := polynomial(node.base)):
            integers = [name for name in goal.context.integers if base.terms.get((name,))]
            offset = Index({(name,): base.terms[name,] for name in integers})
            for name in goal.context.indeterminates if integers else ():
                if slope := base.terms.get((name,)):
                    there, back = (
                        (Index.of(name) + offset * (sign / Fraction(slope))).expr for sign in (-1, 1)
                    )
                    return _through(
                        session, goal, substitute(goal.expr, {name: there}), {}, Num(1), {name: back}
                    )
    return None


def without_denominators(session: Session, script: Script) -> Certificate | None:
    """Polynomials in Fibonacci numbers satisfy linear recurrences, and their quotients do not."""
    if not any(map(_is_fibonacci, script.atoms())):
        return None
    powers: dict[Expr, int] = {}
    for monomial in script.normaliser.form(script.goal.expr).terms:
        for number, power in monomial:
            atom = session.ring.atoms[number]
            if isinstance(atom, Div) or (_is_fibonacci(atom) and power < 0):
                bottom = atom.denominator if isinstance(atom, Div) else atom
                powers[bottom] = max(powers.get(bottom, 0), abs(power))
    if not powers:
        return None
    scale = Mul(tuple(bottom**power for bottom, power in powers.items()))
    Definedness(script.context).defined(1 / scale)
    whole = script.normaliser.form(script.goal.expr)
    [cleared] = script.normaliser.without_denominators([whole])
    for bottom, power in powers.items():
        if len((form := script.normaliser.form(tidy(bottom))).terms) == 1:
            cleared = cleared * form**power
    numerator = realize(Formal(session.ring, script.context), cleared, script.context)
    if not script.normaliser.is_zero(tidy(script.goal.expr - numerator / scale)):
        return None
    return _through(session, script.goal, numerator, {}, 1 / scale)


def _through(
    session: Session,
    goal: Goal,
    zero: Expr,
    swap: Mapping[str, Expr],
    factor: Expr,
    at: Mapping[str, Expr] | None = None,
) -> Certificate:
    """The goal is `factor` times `zero`, taken `at` these values. That is proved after `swap`, which undoes
    itself.
    """
    conditions = tuple(index.substitute(swap).expr >= 0 for index in goal.context.nonnegative)
    claim = Claim(substitute(zero, swap), Num(0), Domain(goal.context.integers, conditions))
    return [Source.auxiliary(claim, goal, session.prove).instance(goal, at or swap).times(factor), ALGEBRA]


def _is_fibonacci(atom: Expr) -> bool:
    return isinstance(atom, Call) and atom.function == "fibonacci"
