"""Looks for the one number, sign or letter whose change would make a false step true."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, permutations
from typing import NamedTuple

from proofs.claims.claim import Claim
from proofs.claims.expr import (
    Add,
    Binder,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sym,
    Term,
    as_expr,
    children,
    free_symbols,
    map_children,
    walk,
    with_children,
)
from proofs.notation.latex.values import size, value_at
from proofs.notation.text.printer import to_text
from proofs.policy.positions import relations
from proofs.policy.trial import holds, is_telling
from proofs.runtime.deadline import OutOfTime, tick, time_limit

_LARGEST = 1_000
_SMALL = 10_000
#: Sizes count nodes. Below this, many an equation to solve is one change away from an identity.
_TELLING_SIZE, _TELLING_COPY = 7, 18
_ANY_DIGIT_SIZE = 150
_ORDERS_TRIED = 24
_FAR = 12
_Rebuild = Callable[[Expr], Expr]


class NearMiss(NamedTuple):
    """`hint` is not proved: the changed claim is tried at its first few points.

    It is `telling` if that can hardly be chance.
    """

    hint: str
    telling: bool


def near_miss(claim: Claim, seconds: float) -> NearMiss | None:
    with suppress(OutOfTime), time_limit(seconds):
        return _search(claim)
    return None


def _search(claim: Claim) -> NearMiss | None:
    whole = Add((claim.left, claim.right))
    if size(whole) > _LARGEST:
        return None

    def gap(sides: Expr, point: dict[str, int]) -> Fraction | None:
        tick()
        left, right = children(sides)
        return value_at(Add((left, Neg(right))), point, claim.sequences)

    point = next((each for each in _points(claim) if gap(whole, each)), None)
    if point is None:
        return None
    now = gap(whole, point)
    assert now is not None
    far = {name: value + _FAR for name, value in point.items()}
    places = sorted(_places(whole, lambda new: new, whole), key=lambda place: _rank(place[0]))
    for node, rebuild, term in places:
        changed = partial(lambda rebuild, new: gap(rebuild(new), point), rebuild)
        for new in _changes(node, now, changed, whole):
            # A sum from 9 on is empty wherever the trial looks.
            if (
                changed(new) == 0
                and not gap(rebuild(new), far)
                and holds(mended := _with_sides(claim, rebuild(new)))
            ):
                where = f" in {to_text(term)}" if term not in (node, whole) and size(term) < 30 else ""
                hint = (
                    f"it holds at the first few points with {to_text(new)} in place of {to_text(node)}{where}"
                )
                return NearMiss(hint, _is_telling(claim, mended, node))
    return None


def _points(claim: Claim) -> Iterator[dict[str, int]]:
    """Distinct values, in each order, since one order may leave the domain or make both sides 0."""
    names = sorted(free_symbols(claim.left - claim.right))
    for parity in (0, 1):
        values = [5 + parity + 3 * place for place in range(len(names))]
        for order in islice(permutations(values), _ORDERS_TRIED):
            point = dict(zip(names, order, strict=True))
            gaps = (
                (value_at(each.left - each.right, point), each.relation) for each in claim.domain.conditions
            )
            if not any(
                gap is not None and (gap > 0 if relation[0] == "<" else gap < 0 and relation[0] == ">")
                for gap, relation in gaps
                if len(names) > 1
            ):
                yield point


def _with_sides(claim: Claim, sides: Expr) -> Claim:
    left, right = children(sides)
    gone = set(claim.domain.variables) - free_symbols(sides)
    conditions = tuple(each for each in claim.domain.conditions if gone.isdisjoint(each.symbols))
    variables = tuple(name for name in claim.domain.variables if name not in gone)
    mended = replace(claim, left=left, right=right)
    domain = replace(
        claim.domain, variables=variables, conditions=(*conditions, *relations(mended, variables))
    )
    return replace(mended, domain=domain)


def _is_telling(claim: Claim, mended: Claim, old: Expr) -> bool:
    """Any two numbers are one change apart, and so are a_n and a_{n+1}, or x and x + 1."""
    nodes = list(walk(claim.left - claim.right))
    has_structure = any(isinstance(node, Binder | Call) for node in nodes)
    if not free_symbols(claim.left - claim.right) and not any(isinstance(node, Term) for node in nodes):
        return False
    is_copy = _plain(mended.left) == _plain(mended.right) and (
        len(nodes) < _TELLING_COPY or _terms(claim) != _terms(mended)
    )
    if is_copy or (len(nodes) - 2 < _TELLING_SIZE and not has_structure):
        return False
    if Num(0) in claim.expressions and not has_structure and not _terms(claim):
        return False  # A polynomial that is set to 0 is there to be solved.
    # A change that wipes out much of a formula mends nothing.
    before, after = (size(_plain(each.left)) + size(_plain(each.right)) for each in (claim, mended))
    lost = free_symbols(claim.left - claim.right) - free_symbols(_plain(mended.left - mended.right))
    return 3 * after >= 2 * before and (not lost or isinstance(old, Sym)) and is_telling(mended)


def _terms(claim: Claim) -> set[Expr]:
    return {node for node in walk(claim.left - claim.right) if isinstance(node, Term)}


def _plain(expr: Expr) -> Expr:
    """Without the terms that are 0 and the factors that are 1."""
    match expr := map_children(expr, _plain):
        case Mul(factors) if Num(0) in factors:
            return Num(0)
        case Neg(Num(0)) | Div(Num(0), _):
            return Num(0)
        case Add(parts) | Mul(parts):
            neutral = Num(int(isinstance(expr, Mul)))
            kept = [each for each in parts if each != neutral]
            return with_children(expr, tuple(kept)) if len(kept) > 1 else kept[0] if kept else neutral
        case Div(inner, Num(1)) | Pow(inner, Num(1)):
            return inner
        case Neg(Neg(inner)):
            return inner
        case Pow(_, Num(0)) | Pow(Num(1), _):
            return Num(1)
    return expr


def _rank(node: Expr) -> int:
    return 0 if isinstance(node, Num) else 1 + isinstance(node, Sym)


def _places(expr: Expr, rebuild: _Rebuild, term: Expr) -> Iterator[tuple[Expr, _Rebuild, Expr]]:
    """Each number, letter and term of a sum, with the term that holds it. The new line comes first."""
    parts = children(expr)
    for at, part in reversed(list(enumerate(parts))):

        def within(new: Expr, at: int = at) -> Expr:
            return rebuild(with_children(expr, (*parts[:at], new, *parts[at + 1 :])))

        holder = part if isinstance(expr, Add) and (size(part) > 2 or term is expr) else term
        if isinstance(part, Num | Sym | Neg) or isinstance(expr, Add):
            yield part, within, holder
        yield from _places(part, within, holder)


def _changes(
    node: Expr, now: Fraction, gap: Callable[[Expr], Fraction | None], whole: Expr
) -> Iterator[Expr]:
    if isinstance(node, Num):
        yield from _other_numbers(node.value, now, gap, size(whole) < _ANY_DIGIT_SIZE)
    yield node.operand if isinstance(node, Neg) else Neg(node)
    if not isinstance(node, Num) and (without := gap(Num(0))) is not None and without != now:
        factor = without / (without - now)
        if 0 < abs(factor.numerator) * factor.denominator <= 100:
            yield Mul((as_expr(factor), node))
    if isinstance(node, Sym) and size(whole) < _ANY_DIGIT_SIZE:
        letters = dict.fromkeys(each for each in walk(whole) if isinstance(each, Sym) and each != node)
        yield from (*letters, node + 1, node - 1)


def _other_numbers(
    old: int, now: Fraction, gap: Callable[[Expr], Fraction | None], any_digit: bool
) -> Iterator[Expr]:
    guesses = [Fraction(old + step) for step in (-1, 1, -2, 2)]
    if (moved := gap(Num(old + 1))) is not None and moved != now:
        steps = now / (now - moved)
        guesses.append(old + steps)
        # The number may be a denominator.
        if old and (inverse := Fraction(1, old) - steps / (old * (old + 1))):
            guesses.append(1 / inverse)
    guesses += map(Fraction, range(10 * any_digit))
    yield from (
        Num(int(each)) for each in dict.fromkeys(guesses) if each.denominator == 1 and 0 <= each < _SMALL
    )
