"""Quick exact values, by which to compare parts of a formula before any of it is judged."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from zlib import crc32

from flint import fmpq

from proofs.claims.analytic import is_irrational
from proofs.claims.claim import Sequence
from proofs.claims.expr import Add, Div, Expr, Mul, Num, Term, children, free_symbols, map_children
from proofs.witnesses import exact


def value_at(expr: Expr, point: Mapping[str, int], sequences: Iterable[Sequence] = ()) -> Fraction | None:
    """None where there is no value. A term that none of `sequences` defines gets one without a pattern."""
    if isinstance(expr, Num):
        return Fraction(expr.value)
    defined = tuple(each for each in sequences if each.cases)
    own = point.keys() if defined else point.keys() & free_symbols(expr)
    return _value(expr, frozenset((name, point[name]) for name in own), defined)


@lru_cache(maxsize=20_000)
def _value(expr: Expr, point: frozenset[tuple[str, int]], defined: tuple[Sequence, ...]) -> Fraction | None:
    """The search for a pattern asks for the same values over and over."""
    filled, is_rational = _prepared(expr, frozenset(each.name for each in defined))
    try:
        return (exact.value if is_rational else _approximation)(filled, dict(point), defined)
    except (exact.Undefined, exact.Unevaluable):
        return None


@lru_cache(maxsize=2_000)
def _prepared(expr: Expr, defined: frozenset[str]) -> tuple[Expr, bool]:
    return _filled(expr, defined), not is_irrational(expr)


def _approximation(expr: Expr, point: Mapping[str, int], sequences: Iterable[Sequence]) -> Fraction:
    """To 30 places, so that equal numbers mostly get the same value. No verdict rests on it."""
    from proofs.witnesses.balls import reals
    from proofs.witnesses.balls.evaluator import Evaluator

    with reals.precision(400):
        value = Evaluator(sequences, 5_000).value(expr, {name: fmpq(at) for name, at in point.items()})
        if not abs(value) < 10**60:
            raise exact.Unevaluable("it is too large")
        return Fraction(int(reals.floor(value * 10**30 + fmpq(1, 3)).p), 10**30)


def sample_points(exprs: Iterable[Expr], count: int = 2, start: int = 9) -> list[dict[str, int]]:
    """Each symbol has its own value, and a later letter a larger one, as k < m < n usually are."""
    names = sorted(frozenset().union(*map(free_symbols, exprs)))
    return [
        {name: start + trial + place * (3 + 2 * trial) for place, name in enumerate(names)}
        for trial in range(count)
    ]


def size(expr: Expr) -> int:
    return 1 + sum(map(size, children(expr)))


def _filled(expr: Expr, defined: frozenset[str]) -> Expr:
    expr = map_children(expr, lambda child: _filled(child, defined))
    if not isinstance(expr, Term) or expr.name in defined:
        return expr
    seed = crc32(f"{expr.name}{expr.primes}".encode())
    weighted = (Mul((Num(101 + 58 * place**2), arg)) for place, arg in enumerate(expr.args))
    return Div(Num(seed), Add((Num(1_000_003 + seed % 1000), *weighted)))
