"""General terms that the last one or two written terms suggest. They are only candidates."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

from proofs.claims.expr import (
    Add,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sym,
    children,
    free_symbols,
    map_children,
    substitute,
    with_children,
)
from proofs.notation.latex.linear import as_integer, collected, is_linear

_MOST_CHOICES = 64
#: How a part goes from one term to the next: it gains a number, and is multiplied by another.
_Move = tuple[int, int]
_STILL: _Move = (0, 1)


def progressions(head: list[Expr], index: str) -> Iterator[tuple[Expr, int]]:
    """Each with the index at which it is the last term."""
    is_negative, (*earlier, last) = isinstance(head[-1], Neg), map(_unsigned, head[-2:])
    compared = (_compared(each, last, by_parts) for each in earlier for by_parts in (False, True))
    for template, parts, choices in (*compared, _alone(last)):
        for moves in islice(choices, _MOST_CHOICES):
            counts = (
                part.value // gain
                for part, (gain, _) in zip(parts, moves, strict=True)
                if isinstance(part, Num) and gain > 0
            )
            origin = min(counts, default=len(head) - 1)
            steps = Sym(index) - origin
            values = {
                f"#{at}": _moved(*each, steps) for at, each in enumerate(zip(parts, moves, strict=True))
            }
            body = substitute(template, values)
            if index in free_symbols(body):
                yield Neg(body) if is_negative else body, origin
                yield (
                    Mul((Pow(Neg(Num(1)), collected(Sym(index) + (origin + is_negative) % 2)), body)),
                    origin,
                )


def _unsigned(term: Expr) -> Expr:
    return term.operand if isinstance(term, Neg) else term


def _compared(
    before: Expr, last: Expr, by_parts: bool
) -> tuple[Expr, list[Expr], Iterator[tuple[_Move, ...]]]:
    """Each part in which the two differ goes on by the same difference, or by the same ratio."""
    slots: list[tuple[Expr, Expr]] = []
    template = common(before, last, slots, by_parts)
    return template, [end for _, end in slots], product(*(list(_moves(*each)) for each in slots))


def _moves(start: Expr, end: Expr) -> Iterator[_Move]:
    if (gain := as_integer(end - start)) is not None:
        yield gain, 1
    if isinstance(start, Num) and isinstance(end, Num) and 0 < start.value < end.value:
        yield from [(0, end.value // start.value)] * (end.value % start.value == 0)


def _alone(last: Expr) -> tuple[Expr, list[Expr], Iterator[tuple[_Move, ...]]]:
    """The term before has another shape, as x has beside x^2. Some numbers rise by 1, or by 2."""
    numbers: list[Expr] = []

    def slotted(expr: Expr) -> Expr:
        if isinstance(expr, Num) and expr.value > 1:
            numbers.append(expr)
            return Sym(f"#{len(numbers) - 1}")
        return map_children(expr, slotted)

    template = slotted(last)
    choices = (each for gain in (1, 2) for each in product([(gain, 1), _STILL], repeat=len(numbers)))
    return template, numbers, choices


def _moved(part: Expr, move: _Move, steps: Expr) -> Expr:
    gain, ratio = move
    if ratio == 1:
        return collected(part + gain * steps) if gain else part
    assert isinstance(part, Num)
    scale, power = part.value, 0
    while scale % ratio == 0:
        scale, power = scale // ratio, power + 1
    raised = Pow(Num(ratio), collected(steps + power))
    return raised if scale == 1 else Mul((Num(scale), raised))


def common(first: Expr, last: Expr, slots: list[tuple[Expr, Expr]], by_parts: bool = False) -> Expr:
    """What two terms share, with a numbered slot for each part in which they differ.

    `by_parts` takes even a linear sum apart, as in (2 + 198) and (99 + 101), and takes x for x^1.
    """
    if first == last:
        return first
    if by_parts:
        first, last = _as_a_power(first, last), _as_a_power(last, first)
    ours, theirs = children(first), children(last)
    if (
        ours
        and len(ours) == len(theirs)
        and with_children(first, theirs) == last
        and (by_parts or not _are_offsets(first, last))
    ):
        return with_children(
            first, tuple(common(a, b, slots, by_parts) for a, b in zip(ours, theirs, strict=True))
        )
    slots.append((first, last))
    return Sym(f"#{len(slots) - 1}")


def _as_a_power(expr: Expr, like: Expr) -> Expr:
    return (
        Pow(expr, Num(1))
        if isinstance(like, Pow) and like.base == expr != Num(1) and free_symbols(expr)
        else expr
    )


def _are_offsets(*exprs: Expr) -> bool:
    """Sums such as n - 1 and n - k move as a whole."""
    return all(isinstance(expr, Add) and is_linear(expr) for expr in exprs)
