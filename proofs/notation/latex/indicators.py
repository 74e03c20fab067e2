"""Conditions on integers within a formula: in Iverson's brackets, under a sum, or beside a case."""

from __future__ import annotations

import re
from typing import NamedTuple, cast

from proofs.claims.expr import Add, Call, Condition, Div, Expr, Mul, Num, Relation, map_children
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.linear import as_integer
from proofs.notation.latex.signs import GAP, ORDERS, ROW, is_letter, words_of
from proofs.notation.latex.tokens import Token, Tokens, Unread, split

_RELATIONS = {**ORDERS, "=": "=="}
_AND = (",", ";", r"\land", r"\wedge", r"\text{and}")
_FILLER = re.compile(r"(?i)\b(?:if|for|when|where|all|is)\b|[.,]")


class Row(NamedTuple):
    """One of the `cases`. `when` is None for "otherwise"."""

    value: Expr
    when: tuple[Condition, ...] | None


def read_conditions(tokens: Tokens, reader: Cursor) -> tuple[Condition, ...]:
    """Raises `Unread` unless each is about integers."""
    clauses, joins = split(_without_filler(tokens), _AND)
    for before, join, after in zip(clauses, joins, clauses[1:], strict=False):
        is_list = before and after and is_letter(before[-1].text) and is_letter(after[0].text)
        if join.text == "," and is_list and before[0].text.isdigit() and len(before) < 4:
            raise Unread("the comma in a condition may join two letters, or two conditions", join)
    return tuple(each for clause in clauses for each in _clause(clause, reader))


def indicator(conditions: tuple[Condition, ...]) -> Expr:
    """1 where they all hold, and otherwise 0."""
    factors = tuple(map(_indicator, conditions))
    return factors[0] if len(factors) == 1 else Mul(factors)


def read_rows(tokens: Tokens, reader: Cursor) -> list[Row]:
    """Of what stands within the environment."""
    rows = []
    for row in filter(None, split(tokens, [ROW])[0]):
        marks = (at for at, each in enumerate(row) if each.text in ("&", GAP) or words_of(each.text))
        cut = next((at for at in marks if any(each.text not in ("&", GAP) for each in row[:at])), len(row))
        value = [each for each in row[:cut] if each.text not in ("&", GAP)]
        value, when = (
            value[: -1 if value[-1:] and value[-1].text in ",;." else None],
            _without_filler(row[cut:]),
        )
        is_rest = len(when) == 1 and (words_of(when[0].text) or "").lower() in ("otherwise", "else")
        rows.append(Row(reader.inner(value), None if is_rest else read_conditions(when, reader)))
    if not rows or any(row.when is None for row in rows[:-1]):
        raise Unread("these cases are not read", reader.token)
    return rows


def by_cases(rows: list[Row]) -> Expr:
    """The value of the first row that applies, and 0 if none does."""
    terms: list[Expr] = []
    missed: list[Expr] = []
    for at, (written, when) in enumerate(rows):
        value = _whole_halves(written, when or (), [each.when or () for each in rows[:at]])
        own = [] if when is None else [indicator(when)]
        terms.append(Mul((*missed, *own, value)) if missed or own else value)
        missed += [1 - each for each in own]
    return Add(tuple(terms)) if len(terms) > 1 else terms[0]


def _whole_halves(value: Expr, when: tuple[Condition, ...], before: list[tuple[Condition, ...]]) -> Expr:
    """In the row for even n, n/2 is its floor, which has a value in the other rows too."""
    known = [(each, 0) for each in when] + [(each[0], 1) for each in before if len(each) == 1]
    evens = [
        each.left.args[0] - each.right - fails
        for each, fails in known
        if isinstance(each.left, Call) and each.left.args[1:] == (Num(2),) and each.relation == "=="
        if each.right in (Num(0), Num(1))
    ]

    def visit(expr: Expr) -> Expr:
        is_half = isinstance(expr, Div) and expr.denominator == Num(2)
        if is_half and any(as_integer(expr - each / 2) is not None for each in evens):
            return Call("floor", (expr,))
        return map_children(expr, visit)

    return visit(value) if evens else value


def _without_filler(tokens: Tokens) -> list[Token]:
    kept = []
    for token in tokens:
        if (words := words_of(token.text)) is not None:
            kept += [token._replace(text=rf"\text{{{word}}}") for word in _FILLER.sub(" ", words).split()]
        elif token.text not in ("&", GAP):
            kept.append(token)
    while kept and kept[-1].text in ",;.":
        kept.pop()
    is_bracketed = len(split(kept, _RELATIONS)[0]) == 1 and [each.text for each in kept[:1] + kept[-1:]] == [
        *"()"
    ]
    return kept[1:-1] if is_bracketed else kept


def _clause(tokens: Tokens, reader: Cursor) -> list[Condition]:
    def integer(part: Tokens) -> Expr:
        expr = reader.inner(part)
        places = expr.args if isinstance(expr, Call) and expr.function == "Mod" else (expr,)
        if not all(map(reader.is_integer, places)):
            raise Unread("a condition is read only if it is about integers", reader.token)
        return expr

    words = [words_of(each.text) for each in tokens]
    for parity, word in enumerate(("even", "odd")):
        if word in (*words[:1], *words[-1:]):
            rest = [each for each, said in zip(tokens, words, strict=True) if said != word]
            return [Condition(Call("Mod", (integer(rest), Num(2))), "==", Num(parity))]
    if len(parts := split(tokens, ["|"])[0]) == 2 and isinstance(divisor := integer(parts[0]), Num):
        return [Condition(Call("Mod", (integer(parts[1]), divisor)), "==", Num(0))]
    parts, signs = split(tokens, _RELATIONS)
    if not signs:
        raise Unread("this condition is not read", reader.token)
    sides = list(map(integer, parts))
    return [
        Condition(left, cast("Relation", _RELATIONS[sign.text]), right)
        for left, sign, right in zip(sides, signs, sides[1:], strict=False)
    ]


def _indicator(condition: Condition) -> Expr:
    match condition:
        case Condition(Call("Mod", (_, Num(2))) as parity, "==", Num(0 | 1 as rest)):
            return parity if rest else 1 - parity
    small, large = (condition.left, condition.right)[:: -1 if condition.relation[0] == ">" else 1]
    gap = large if small == Num(0) else large - small
    if condition.relation in ("==", "!="):
        is_zero = Call("binomial", (Num(0), gap))
        return is_zero if condition.relation == "==" else 1 - is_zero
    gap = gap - 1 if len(condition.relation) == 1 else gap
    return Call("binomial", (gap, gap))
