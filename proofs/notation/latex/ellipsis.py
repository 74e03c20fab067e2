"""Finds the general term of a sum or product that is written with dots.

Candidates come from the terms on both sides of the dots. One is accepted only if it gives the values of the
terms that are written, and the one that accounts for most of them wins.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice, product
from typing import NamedTuple

from proofs.claims.expr import (
    Add,
    Binder,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sym,
    children,
    contains,
    free_symbols,
    map_children,
    substitute,
    walk,
    with_children,
)
from proofs.notation.latex.linear import collected, is_linear, runs_forwards, slope_between
from proofs.notation.latex.progressions import common, progressions
from proofs.notation.latex.tokens import Unread
from proofs.notation.latex.values import sample_points, size, value_at
from proofs.notation.letters import COUNTERS
from proofs.runtime.deadline import tick

_MOST_OCCURRENCES = 5
_NEIGHBOURS = 8
_MOST_MENDED, _MOST_VARIANTS = 3, 40
#: With no term after the dots, this many must follow the rule.
_FEWEST_ALONE = 3
_STARTS = (1, 0, 2, 3, 4, 5, -1)


class NoPattern(Unread):
    """The terms around an ellipsis follow no plain rule."""


@dataclass(frozen=True)
class Pattern:
    """`body`, for `index` from `lower` to `upper`, stands for the dots, and for this many terms `before` and
    `after` them.
    """

    body: Expr
    index: str
    lower: Expr
    upper: Expr
    before: int = 1
    after: int = 1


class _Candidate(NamedTuple):
    """The index is `first` just before the dots and `last` just after. One term at each end is enough to
    show a `plain` pattern, and not one with larger steps or alternating signs.
    """

    body: Expr
    first: Expr
    last: Expr
    plain: bool


class _Written:
    """The values of the terms on both sides of the dots."""

    def __init__(self, head: list[Expr], tail: list[Expr]) -> None:
        points = sample_points([*head, *tail])
        self._required = len(points)
        # In one order of the letters every term may be 0, as binomial(a, j) is for a < j.
        self.points = [*points, dict(zip(points[0], reversed(points[0].values()), strict=True))]
        self._terms = {-1: head[::-1], 1: tail}

    def matches(self, body: Expr, index: str, start: Expr, direction: int) -> int:
        """How many of them it gives, from the dots outwards."""
        tick()
        for number, term in enumerate(self._terms[direction]):
            for at, point in enumerate(self.points):
                first, value = value_at(start, point), value_at(term, point)
                if value is None and at >= self._required:
                    continue
                if first is None or first.denominator != 1 or value is None:
                    return number
                if value_at(body, point | {index: int(first) + direction * number}) != value:
                    return number
        return len(self._terms[direction])


def patterns(head: list[Expr], tail: list[Expr], taken: frozenset[str]) -> list[Pattern]:
    """The plainest patterns that differ in value. Empty if there is none."""
    if not head or not tail:
        return []
    head, tail = head[-_NEIGHBOURS:], tail[:_NEIGHBOURS]
    index = new_index([*head, *tail], taken)
    found = list(_fitting(head, tail, index))
    found += [
        replace(each, before=each.after, after=each.before)
        for each in _fitting(tail[::-1], head[::-1], index)
    ]
    most = max((each.before + each.after for each in found), default=0)
    if most == 2 and len(head) > 1 and not free_symbols(head[-2]):
        # As in 2 + 3 + 5 + ... + p, where the numbers follow some other rule.
        return []
    best = [each for each in found if each.before + each.after == most]
    points = sample_points([*head, *tail])
    distinct: dict[object, Pattern] = {}
    for each in sorted(best, key=lambda each: size(each.body) + size(each.lower) + size(each.upper)):
        distinct.setdefault(_signature(each, points), each)
    return list(distinct.values())


def new_index(terms: list[Expr], taken: frozenset[str]) -> str:
    used = {node.index for term in terms for node in walk(term) if isinstance(node, Binder)}
    used.update(taken, *map(free_symbols, terms))
    names = (letter + str(number or "") for number in count() for letter in "kijrt")
    return next(name for name in names if name not in used)


def onward(head: list[Expr], taken: frozenset[str], end: Expr) -> list[Pattern]:
    """The plainest of those that the most terms before the dots follow, with no term after them."""
    head, index = head[-_NEIGHBOURS:], new_index(head, taken)
    written = _Written(head, [])
    found = [
        Pattern(body, index, collected(Num(origin) - (before - 1)), end, before, 0)
        for body, origin in progressions(head, index)
        if (before := written.matches(body, index, Num(origin), -1)) >= _FEWEST_ALONE
    ]
    return sorted(found, key=lambda each: (-each.before, size(each.body)))[:1]


def from_the_head(head: list[Expr], tail: list[Expr], taken: frozenset[str]) -> list[Pattern]:
    """For x^n + nx^(n-1) + C(n, 2)x^(n-2) + ... + nx + 1, where only one term shows the rule."""
    if len(head) < 2 or not tail:
        return []
    head, tail, index = head[-_NEIGHBOURS:], tail[:_NEIGHBOURS], new_index([*head, *tail], taken)
    written, letters = _Written(head, tail), free_symbols(Add((*head, *tail))) & COUNTERS
    candidates = [
        _Candidate(body, Num(origin), collected(Sym(name) - step), False)
        for body, origin in progressions(head, index)
        if written.matches(body, index, Num(origin), -1) > 1
        for name in sorted(letters)
        for step in range(len(tail) + 1)
    ]
    found = (each for each in _accepted(head, tail, index, candidates) if each.before + each.after > 3)
    return sorted(found, key=lambda each: (-each.before - each.after, size(each.body)))[:1]


def nearly(head: list[Expr], tail: list[Expr], taken: frozenset[str]) -> tuple[Pattern, Expr, Expr] | None:
    """A pattern that three terms or more follow once one is changed a little; that term; its change."""
    terms, cut = [*head[-_NEIGHBOURS:], *tail[:_NEIGHBOURS]], len(head[-_NEIGHBOURS:])
    letters = sorted(taken.union(*map(free_symbols, terms)))
    best = None
    for at in range(max(0, cut - _MOST_MENDED), min(len(terms), cut + _MOST_MENDED)):
        for mended in islice(_variants(terms[at], letters), _MOST_VARIANTS):
            changed = [*terms[:at], mended, *terms[at + 1 :]]
            for each in patterns(changed[:cut], changed[cut:], taken)[:1]:
                covered = each.before + each.after
                if cut - each.before <= at < cut + each.after and covered > (
                    best[0].before + best[0].after if best else 2
                ):
                    best = each, terms[at], mended
            if best and best[0].before + best[0].after == len(terms):
                return best
    return best


def _variants(term: Expr, letters: list[str]) -> Iterator[Expr]:
    """With one sign, number or letter changed."""
    yield term.operand if isinstance(term, Neg) else Neg(term)
    if isinstance(term, Num):
        yield from (Num(term.value + step) for step in (-1, 1, -2, 2) if term.value + step >= 0)
    if isinstance(term, Sym):
        yield from (Sym(name) for name in letters if name != term.name)
    parts = children(term)
    for at, part in enumerate(parts):
        for new in islice(_variants(part, letters), not isinstance(term, Add), None):
            yield with_children(term, (*parts[:at], new, *parts[at + 1 :]))


def in_pairs(
    head: list[Expr], tail: list[Expr], taken: frozenset[str], join: type[Add | Mul]
) -> list[Pattern]:
    """For 1 - 1/2 + 1/2 - 1/3 + ... + 1/n - 1/(n + 1), where two terms together follow the pattern."""
    heads: list[Expr] = [join(tuple(head[at : at + 2])) for at in range(len(head) % 2, len(head), 2)]
    tails: list[Expr] = [join(tuple(tail[at : at + 2])) for at in range(0, len(tail) - 1, 2)]
    found = patterns(heads, tails, taken.union(*map(free_symbols, (*head, *tail))))
    return [replace(each, before=2 * each.before, after=2 * each.after) for each in found if each.before > 1]


def around(head: list[Expr], general: Expr, tail: list[Expr]) -> list[Pattern]:
    """For 1 + ... + k + ... + n, where the index is the symbol that only the general term has."""
    others = frozenset().union(*map(free_symbols, (*head[-1:], *tail[:1])))
    indices = free_symbols(general) - others
    if not head or not tail or len(indices) != 1:
        return []
    index = min(indices)
    lasts = [collected(Sym(name) + step) for name in sorted(others) for step in (0, -1, 1, -2)]
    candidates = [_Candidate(general, Num(first), last, True) for first in _STARTS for last in lasts]
    return list(islice(_accepted(head[-_NEIGHBOURS:], tail[:_NEIGHBOURS], index, candidates), 1))


def _signature(pattern: Pattern, points: list[dict[str, int]]) -> tuple[object, ...]:
    """The number of terms and the middle ones, which do not depend on the direction."""
    result: list[object] = []
    for point in points:
        first, last = (value_at(limit, point) or 0 for limit in (pattern.lower, pattern.upper))
        middle = {int(first + last) // 2, (int(first + last) + 1) // 2}
        result += [
            last - first,
            frozenset(value_at(pattern.body, point | {pattern.index: at}) for at in middle),
        ]
    return tuple(result)


def _fitting(head: list[Expr], tail: list[Expr], index: str) -> Iterator[Pattern]:
    candidates = [*_from_last_term(tail[0], index), *_from_both_ends(head[-1], tail[0], index)]
    if len(head) > 1 and contains(head[-1], Add, Pow):
        candidates += (each._replace(plain=False) for each in _from_both_ends(head[-1], tail[0], index, True))
    return _accepted(head, tail, index, candidates)


def _accepted(
    head: list[Expr], tail: list[Expr], index: str, candidates: list[_Candidate]
) -> Iterator[Pattern]:
    written = _Written(head, tail)
    for body, first, last, plain in candidates:
        before = written.matches(body, index, first, -1)
        after = before and written.matches(body, index, last, 1)
        if after and (plain or before + after > 2):
            lower, upper = collected(first - (before - 1)), collected(last + (after - 1))
            # Any two terms are the ends of a run of integers.
            is_forced = (
                before + after == 2
                and not is_linear(upper - lower)
                and all(map(free_symbols, (head[-1], tail[0])))
            )
            lengths = (value_at(upper - lower, point) or 0 for point in written.points)
            is_forwards = runs_forwards(upper - lower) and (is_linear(upper - lower) or max(lengths) > 0)
            if is_forwards and not is_forced:
                yield Pattern(body, index, lower, upper, before, after)


def _from_last_term(last: Expr, index: str) -> Iterator[_Candidate]:
    """The last term, with the index for some occurrences of a variable: 1 + 4 + 9 + ... + n^2."""
    for name in sorted(free_symbols(last)):
        occurrences = sum(node == Sym(name) for node in walk(last))
        masks = product((True, False), repeat=occurrences)
        for mask in islice(masks, 2**occurrences - 1 if occurrences <= _MOST_OCCURRENCES else 1):
            body = _replaced(last, Sym(name), Sym(index), iter(mask))
            yield from (_Candidate(body, Num(start), Sym(name), all(mask)) for start in _STARTS)


def _replaced(expr: Expr, old: Sym, new: Sym, mask: Iterator[bool]) -> Expr:
    if expr == old:
        return new if next(mask) else old
    return map_children(expr, lambda child: _replaced(child, old, new, mask))


def _from_both_ends(first: Expr, last: Expr, index: str, by_parts: bool = False) -> Iterator[_Candidate]:
    """Where the two terms differ, each part moves in equal steps: H_1 H_{n-1} + ... + H_{n-1} H_1."""
    negative = isinstance(first, Neg)
    first, last = (term.operand if isinstance(term, Neg) else term for term in (first, last))
    slots: list[tuple[Expr, Expr]] = []
    template = common(first, last, slots, by_parts)
    if not slots:
        return
    start, end = slots[0]
    rates = [slope_between(b - a, end - start) for a, b in slots]
    for step in (1, -1, 2, -2, 3, -3, 4, 5, 10):
        moves = [None if rate is None else rate * step for rate in rates]
        origin = _without_parameters(start, end) if step == 1 else Num(0)
        values = {
            f"#{number}": collected(a + (Sym(index) - origin) * move)
            for number, ((a, _), move) in enumerate(zip(slots, moves, strict=True))
            if move is not None and move.denominator == 1
        }
        if len(values) == len(slots):
            body, upper = substitute(template, values), collected(origin + (end - start) / step)
            sign = Pow(Neg(Num(1)), collected(Sym(index) - origin + int(negative)))
            yield _Candidate(Neg(body) if negative else body, origin, upper, abs(step) == 1)
            yield _Candidate(Mul((sign, body)), origin, upper, False)


def _without_parameters(start: Expr, end: Expr) -> Expr:
    """In x(x + 1)...(x + n), x stays out of the limits, where it would have to be an integer."""
    shared = (free_symbols(start) & free_symbols(end)) - COUNTERS
    return (
        collected(substitute(start, dict.fromkeys(shared, Num(0)))) if shared and is_linear(start) else start
    )
