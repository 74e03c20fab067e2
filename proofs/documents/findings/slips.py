"""Looks for the one number or sign whose change would make a false step true."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Expr, Mul, Neg, Num, as_expr, children, with_children
from proofs.documents.findings.domains import first_failure
from proofs.notation.latex.values import sample_points, size, value_at
from proofs.notation.text.printer import to_text
from proofs.runtime.deadline import tick
from proofs.witnesses import exact

_LARGEST = 1_000
_SMALL = 10_000
_Rebuild = Callable[[Expr], Expr]


def find_slip(claim: Claim) -> str | None:
    """In words. It is a hint: the changed claim is tried at its first few points, and not proved."""
    whole = Add((claim.left, claim.right))
    if size(whole) > _LARGEST:
        return None
    points = sample_points([whole], start=5)

    def gap(rebuild: _Rebuild, new: Expr, trial: int = 0) -> Fraction | None:
        tick()
        left, right = children(rebuild(new))
        return value_at(Add((left, Neg(right))), points[trial], claim.sequences)

    if not (now := gap(lambda new: new, whole)):
        return None
    places = sorted(_places(whole, lambda new: new, whole), key=lambda place: not isinstance(place[0], Num))
    for node, rebuild, term in places:
        for new in _changes(node, now, partial(gap, rebuild)):
            if gap(rebuild, new) == 0 == gap(rebuild, new, 1) and _holds(claim, rebuild(new)):
                where = f" in {to_text(term)}" if term not in (node, whole) and size(term) < 30 else ""
                change = f"{to_text(new)} in place of {to_text(node)}{where}"
                return f"it holds at the first few points with {change}"
    return None


def _holds(claim: Claim, sides: Expr) -> bool:
    left, right = children(sides)
    with suppress(exact.Unevaluable):
        return first_failure(replace(claim, left=left, right=right)) is None
    return False


def _places(expr: Expr, rebuild: _Rebuild, term: Expr) -> Iterator[tuple[Expr, _Rebuild, Expr]]:
    """Each number and each term of a sum, with the term that holds it. The new line comes first."""
    parts = children(expr)
    for at, part in reversed(list(enumerate(parts))):

        def within(new: Expr, at: int = at) -> Expr:
            return rebuild(with_children(expr, (*parts[:at], new, *parts[at + 1 :])))

        holder = part if isinstance(expr, Add) and (size(part) > 2 or term is expr) else term
        if isinstance(part, Num) or isinstance(expr, Add):
            yield part, within, holder
        yield from _places(part, within, holder)


def _changes(node: Expr, now: Fraction, gap: Callable[[Expr], Fraction | None]) -> Iterator[Expr]:
    if not isinstance(node, Num):
        if (without := gap(Num(0))) is not None and without != now:
            factor = without / (without - now)
            if factor == -1:
                yield node.operand if isinstance(node, Neg) else Neg(node)
            elif 0 < abs(factor.numerator) * factor.denominator <= 100:
                yield Mul((as_expr(factor), node))
        return
    old = node.value
    guesses = [Fraction(old + step) for step in (-1, 1, -2, 2)]
    if (moved := gap(Num(old + 1))) is not None and moved != now:
        steps = now / (now - moved)
        guesses.append(old + steps)
        # The number may be a denominator.
        if old and (inverse := Fraction(1, old) - steps / (old * (old + 1))):
            guesses.append(1 / inverse)
    yield from (
        Num(int(each)) for each in dict.fromkeys(guesses) if each.denominator == 1 and 0 <= each < _SMALL
    )
