"""Puts the value that an earlier equation gives a letter, a term or a sum in its place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from proofs.claims.expr import (
    Add,
    Binder,
    Call,
    Condition,
    Div,
    Expr,
    Num,
    Operation,
    Pow,
    Product,
    Sum,
    Sym,
    Term,
    children,
    contains,
    free_symbols,
    fresh_name,
    map_children,
    substitute,
    walk,
    with_children,
)
from proofs.documents.context.facts import SUMS, Fact, key_of
from proofs.kernel.derivative import derivative
from proofs.notation.latex.linear import collected, is_linear
from proofs.notation.latex.parts import is_part
from proofs.notation.latex.tokens import Unread
from proofs.notation.latex.values import size
from proofs.notation.letters import COUNTERS
from proofs.recurrences.leading import isolated, plain
from proofs.recurrences.values import holds

_LARGEST = 5_000


class _Rule(NamedTuple):
    """`head` is `value` by the `fact`, for all values of the `general` letters."""

    fact: Fact
    head: Expr
    value: Expr
    general: frozenset[str] = frozenset()


class Inliner:
    """`used` are the facts that changed something, and `needs` the conditions under which they could.

    Each fact is solved for a part of its own, after the earlier ones were put into it. So all of them hold
    for some values, and nothing follows from a contradiction.
    """

    def __init__(self, sides: list[Expr]) -> None:
        self.sides = [plain(side) for side in sides]
        self.used: list[Fact] = []
        self.needs: list[Condition] = []
        self._rules: list[_Rule] = []

    def put(self, fact: Fact) -> None:
        """Raises `Unread` if the result is too large."""
        left, right = (self.rewritten(plain(side), fact.general) for side in (fact.left, fact.right))
        rules = list(self._solutions(fact, left, right))
        for rule in rules:
            sides = [self._visit(side, rule, ()) for side in self.sides]
            if sides != self.sides:
                if sum(map(size, sides)) > _LARGEST:
                    raise Unread("with the earlier equations put in, it is too long")
                self.sides = sides
                self._rules.append(rule)
                return
        self._rules += [rule for rule in rules[:1] if rule.head == fact.left]

    def rewritten(self, expr: Expr, general: frozenset[str]) -> Expr:
        """By the facts so far, but for those about one value of a letter that is `general` here."""
        for rule in self._rules:
            fixed = free_symbols(rule.head - rule.value) - rule.general
            if not (general and rule.fact.conditions) and general.isdisjoint(fixed):
                expr = self._visit(expr, rule, ())
        return expr

    def _solutions(self, fact: Fact, left: Expr, right: Expr) -> Iterator[_Rule]:
        """Solved for anything but its subject, it is used only with its letters as they stand."""
        whole, subject = left - right, plain(fact.subject)
        if (
            not self._rules
            and not isinstance(left, Sym | Term | Num)
            and left != subject
            and left in self.sides
        ):
            yield _Rule(fact, left, right)
        kinds = (Term, Sum) if fact.general else (Term, Sum, Sym)
        for head in dict.fromkeys([subject, *(node for node in walk(whole) if isinstance(node, kinds))]):
            # A recurrence is put in at its own index only. Anything more needs it as a definition.
            general = (
                (fact.general - COUNTERS if fact.is_recursive else fact.general)
                if head == subject
                else frozenset()
            )
            is_taken = any(
                key_of(head) == key_of(each.head) != SUMS and (each.general or general)
                for each in self._rules
            )
            is_index = isinstance(head, Sym) and head.name in COUNTERS and head != subject
            if is_taken or is_index or not isinstance(head, Sym | Term | Sum) or head not in walk(whole):
                continue
            coefficient, value = isolated(left, right, head) or (head, head)
            # From xy = 0 it does not follow that x = 0.
            is_safe = not contains(coefficient, Term, Binder) and not (
                isinstance(head, Sym) and free_symbols(coefficient)
            )
            if is_safe and head not in walk(value):
                yield _Rule(fact, head, value, general)

    def _visit(self, expr: Expr, rule: _Rule, around: tuple[Binder, ...]) -> Expr:
        if not isinstance(expr, Sym | Term) and (new := self._instance(expr, rule, around)) is not None:
            return new
        if isinstance(expr, Binder):
            own, fixed = expr, free_symbols(rule.head - rule.value) - rule.general
            if expr.index in fixed:
                index = fresh_name(expr.index, fixed | free_symbols(expr.body))
                own = replace(expr, body=substitute(expr.body, {expr.index: Sym(index)}), index=index)
            parts = [self._visit(own.body, rule, (*around, own))]
            parts += [self._visit(limit, rule, around) for limit in (own.lower, own.upper)]
            return expr if tuple(parts) == children(own) else with_children(own, tuple(parts))
        if isinstance(expr, Operation) and not _holds_around(rule, expr):
            return replace(expr, place=self._visit(expr.place, rule, around))
        if not is_part(expr) or not isinstance(rule.head, Sym):
            expr = map_children(expr, lambda child: self._visit(child, rule, around))
        return (self._instance(expr, rule, around) or expr) if isinstance(expr, Sym | Term) else expr

    def _instance(self, node: Expr, rule: _Rule, around: tuple[Binder, ...]) -> Expr | None:
        fact, head, value, general = rule
        if isinstance(head, Term) and isinstance(node, Term) and key_of(head) == key_of(node):
            for _ in range(node.primes - head.primes if head.args else 0):
                if not isinstance(last := head.args[-1], Sym) or not _may_differentiate(
                    value, last.name, general
                ):
                    return None
                head, value = replace(head, primes=head.primes + 1), derivative(value, last.name)
        if (values := {} if node == head else matched(head, node, general)) is None:
            return None
        needs = [_throughout(each, values, around) for each in (*fact.conditions, *fact.reading.needs)]
        if None in needs:
            return None
        self.needs += [each for found in needs for each in found or ()]
        self.used += [fact] * (fact not in self.used)
        return plain(substitute(value, values))


def matched(pattern: Expr, node: Expr, general: frozenset[str]) -> dict[str, Expr] | None:
    """The values of the `general` letters that make the pattern this node."""
    if (
        key_of(pattern) != key_of(node)
        or type(pattern) is not type(node)
        or not isinstance(node, Sym | Term | Binder)
    ):
        return None
    values: dict[str, Expr] = {}
    for own, theirs in _pairs(pattern, node):
        if len(open_letters := (free_symbols(own) & general) - values.keys()) == 1:
            letter = Sym(min(open_letters))
            if own == letter:
                values[letter.name] = theirs
            elif is_linear(own) and not free_symbols(shift := collected(own - letter)):
                values[letter.name] = collected(theirs - shift)
    return values if _canonical(substitute(pattern, values)) == _canonical(node) else None


def restates(equation: Fact, fact: Fact) -> bool:
    """But for the order of its sides. With other letters, it is an instance of a definition, and a step."""
    for left, right in ((equation.left, equation.right), (equation.right, equation.left)):
        values = (
            matched(fact.left, left, fact.general) if fact.left == fact.subject and not fact.plain else {}
        )
        if values is not None and all(isinstance(each, Sym) for each in values.values()):
            renamed = [_canonical(substitute(side, values)) for side in (fact.left, fact.right)]
            if renamed == [_canonical(left), _canonical(right)]:
                return True
    return False


def _pairs(pattern: Expr, node: Expr) -> list[tuple[Expr, Expr]]:
    if not isinstance(pattern, Binder) or not isinstance(node, Binder):
        return list(zip(children(pattern), children(node), strict=True))
    inner = zip(walk(pattern.body), walk(node.body), strict=False)
    letters = [(own, theirs) for own, theirs in inner if isinstance(own, Sym) and isinstance(theirs, Sym)]
    return [
        (pattern.upper, node.upper),
        (pattern.lower, node.lower),
        *(each for each in letters if each[0] != Sym(pattern.index)),
    ]


def _canonical(expr: Expr, depth: int = 0) -> Expr:
    if isinstance(expr, Binder):
        body = _canonical(substitute(expr.body, {expr.index: Sym(f"#{depth}")}), depth + 1)
        return type(expr)(body, f"#{depth}", _canonical(expr.lower, depth), _canonical(expr.upper, depth))
    if isinstance(expr, Add) and is_linear(expr):
        return plain(expr, everywhere=True)
    return map_children(expr, lambda child: _canonical(child, depth))


def _holds_around(rule: _Rule, operation: Operation) -> bool:
    """A derivative or a coefficient needs more than one value of its letter, and more than the integers."""
    is_about_integers = operation.index in COUNTERS & free_symbols(rule.head - rule.value)
    return rule.head != Sym(operation.index) and not (is_about_integers and operation.operator != "limit")


def _may_differentiate(value: Expr, name: str, general: frozenset[str]) -> bool:
    def is_smooth(node: Expr) -> bool:
        if isinstance(node, Term):
            is_call = not is_part(node) and not node.name.endswith(("_", "^"))
            return is_call and name not in free_symbols(Add((Num(0), *node.args[:-1])))
        if isinstance(node, Pow):
            return name not in free_symbols(node.exponent)
        return not isinstance(node, Call | Product)

    return name in general - COUNTERS and all(
        is_smooth(node) for node in walk(value) if name in free_symbols(node)
    )


def _throughout(
    condition: Condition, values: dict[str, Expr], around: tuple[Binder, ...]
) -> list[Condition] | None:
    """What makes the condition hold for every term of the sums around it. None if nothing can."""
    found = [
        replace(condition, left=substitute(condition.left, values), right=substitute(condition.right, values))
    ]
    for binder in reversed(around):
        if any(binder.index in each.symbols for each in found):
            if condition.relation[0] not in "<>" or not all(
                is_linear(each.left - each.right) for each in found
            ):
                return None
            ends = ({binder.index: binder.lower}, {binder.index: binder.upper})
            found = [
                Condition(substitute(each.left, end), each.relation, substitute(each.right, end))
                for each in found
                for end in ends
            ]
    if any(contains(each.left - each.right, Term, Binder, Div) and each.symbols for each in found):
        return None
    return (
        [each for each in found if each.symbols]
        if holds([each for each in found if not each.symbols], {})
        else None
    )
