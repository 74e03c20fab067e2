"""Recognises the formulas that say what a variable is: `0 <= k <= n`, `n in N`, `n = k + 1`."""

from __future__ import annotations

import re
from typing import NamedTuple, cast

from proofs.claims.expr import (
    Call,
    Condition,
    Expr,
    Num,
    Relation,
    Sym,
    Term,
    Unclosed,
    free_symbols,
    substitute,
    walk,
)
from proofs.documents.steps.chains import Chain
from proofs.notation.latex.choices import Choices
from proofs.notation.latex.grammar import read_formula
from proofs.notation.latex.linear import collected, is_linear, slope_between
from proofs.notation.latex.spelling import DEFINES, DOTS, ORDERS, is_letter
from proofs.notation.latex.tokens import Tokens, Unread, split
from proofs.notation.latex.usage import Names, survey
from proofs.runtime.deadline import OutOfTime, time_limit

_MIRROR: dict[str, Relation] = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "!=", "==": "=="}
_KINDS = r"(positive|non-?negative|natural|even|odd)"
_KIND_BEFORE = re.compile(
    rf"(?i)\b{_KINDS}(?: (?:whole )?(integers?|numbers?|values? of))?\s*$|\b(integers?)\s*$"
)
_KIND_AFTER = re.compile(
    rf"(?i)\s*(?:(?:is|be|are) )?(?:an?y? )?(?:{_KINDS}(?: (integers?|numbers?))?|(integers?))\b"
)
_LONGEST = 200
#: An ellipsis is read by the values of its terms, and here no worker stands between those and the user.
READING_SECONDS = 5.0


class Stated(NamedTuple):
    """What the text says of `names` at `line`. A `loose` one, such as n in N, may start a step later."""

    names: frozenset[str]
    condition: Condition | None
    line: int
    integer: bool = False
    loose: bool = False


class Assignment(NamedTuple):
    """One that is `solved` comes from an equation such as k^3 - k = 3j. A `near` one is in the
    sentence of the step.
    """

    name: str
    value: Expr
    line: int
    solved: bool = False
    near: bool = False


def stated_by(chain: Chain, before: str, after: str) -> list[Stated]:
    """The conditions in a chain, and in the words on either side of it."""
    line, signs = chain.formula.place.line or 0, [link.sign.text for link in chain.links]
    names = _letters(chain.sides[0].tokens)
    found = _in_words(names, before, "" if signs else after, line)
    if signs == [r"\in"]:
        return found + _membership(names, chain.sides[1].tokens, line)
    if signs == ["="]:
        return found + _listed(names, chain.sides[1].tokens, line)
    if not signs or not set(signs) <= ORDERS.keys():
        return found
    sides: list[list[Expr | None]] = [
        [*map(Sym, _letters(side.tokens))] or [_read(side.tokens)] for side in chain.sides
    ]
    if not any(isinstance(each, Sym) for side in sides for each in side):
        return []
    for lefts, sign, rights in zip(sides, signs, sides[1:], strict=False):
        for left, right in ((a, b) for a in lefts for b in rights):
            if left is not None and right is not None and is_linear(left) and is_linear(right):
                found.append(stated_as(Condition(left, cast("Relation", ORDERS[sign]), right), line))
    return found


def assignment_in(chain: Chain) -> Assignment | None:
    """For `n = k + 1`."""
    names = _letters(chain.sides[0].tokens)
    if (
        len(names) != 1
        or not chain.links
        or any(link.sign.text not in ("=", DEFINES) for link in chain.links)
    ):
        return None
    value = _read(chain.sides[1].tokens)
    if value is None or names[0] in free_symbols(value):
        return None
    return Assignment(names[0], value, chain.links[0].sign.line)


def solved_from(chain: Chain) -> Assignment | None:
    """For k^3 - k = 3j and p + q = 1: the last symbol of a linear side, unless both sides have it."""
    if [link.sign.text for link in chain.links] != ["="]:
        return None
    left, right = (_read(side.tokens) for side in chain.sides)
    if left is None or right is None or len(free_symbols(left - right)) < 2:
        return None
    own, other = (right, left) if free_symbols(right) else (left, right)
    name = max(free_symbols(own))
    rest = collected(substitute(own, {name: Num(0)}))
    if name in free_symbols(other) or not (slope := slope_between(own - rest, Sym(name))):
        return None
    value = other if rest == Num(0) else other - rest
    return Assignment(name, value if slope == 1 else value / slope, chain.links[0].sign.line, solved=True)


def lower_bound(stated: Stated) -> int | None:
    match stated.condition:
        case Condition(Sym(), ">=" | ">" as relation, Num(value)):
            return value + (relation == ">")
    return None


def stated_as(condition: Condition, line: int, integer: bool = False, loose: bool = False) -> Stated:
    if isinstance(condition.left, Num):
        condition = Condition(condition.right, _MIRROR[condition.relation], condition.left)
    return Stated(free_symbols(condition.left - condition.right), condition, line, integer, loose)


def _read(tokens: Tokens) -> Expr | None:
    if not 0 < len(tokens) <= _LONGEST:
        return None
    try:
        with time_limit(READING_SECONDS):
            expr = read_formula(tokens, Names(survey([tokens])), Choices())
    except (Unread, OutOfTime):
        return None
    return None if any(isinstance(node, Term | Unclosed) for node in walk(expr)) else expr


def _letters(tokens: Tokens) -> list[str]:
    parts = split(tokens, ",")[0] if len(tokens) < 20 else []
    if all(len(part) == 1 and is_letter(part[0].text) for part in parts):
        return [part[0].text.lstrip("\\") for part in parts]
    return []


def _in_words(names: list[str], before: str, after: str, line: int) -> list[Stated]:
    words = _KIND_BEFORE.search(before[-60:]) or _KIND_AFTER.match(after)
    if words is None:
        return []
    kind, noun = (words[1] or "").lower(), (words[2] or words[3] or "").lower()
    integer = noun.startswith("integer") or kind in ("natural", "even", "odd")
    if kind in ("even", "odd"):
        parity = Num(int(kind == "odd"))
        return [
            stated_as(Condition(Call("Mod", (Sym(name), Num(2))), "==", parity), line, True) for name in names
        ]
    if not kind:
        return [Stated(frozenset([name]), None, line, True) for name in names]
    return [
        stated_as(Sym(name) >= int(kind == "positive"), line, integer, kind == "natural") for name in names
    ]


def _membership(names: list[str], tokens: Tokens, line: int) -> list[Stated]:
    if [each.text for each in (*tokens[:1], *tokens[-1:])] == [r"\{", r"\}"]:
        return _listed(names, tokens[1:-1], line)
    text = re.sub(r"\\(?:math\w+|Bbb|bf|text)|[{}^_]", "", "".join(each.text for each in tokens)).lstrip("\\")
    if text == "Z":
        return [Stated(frozenset([name]), None, line, True) for name in names]
    if not (found := re.fullmatch(r"(?:N|ℕ|Z(?=.))(\+|\\cdot|>0|(?:\\ge)?([01]))?", text)):
        return []
    start = 0 if not found[1] else int(found[2] or 1)
    return [stated_as(Sym(name) >= start, line, True, not found[1]) for name in names]


def _listed(names: list[str], tokens: Tokens, line: int) -> list[Stated]:
    """For `1, 2, ..., n` and `0, 1, ...`."""
    parts = split(tokens, ",")[0]
    texts = [part[0].text if len(part) == 1 else "" for part in parts]
    if DOTS not in texts[1:] or (first := _read(parts[0])) is None:
        return []
    if texts[1] != DOTS and isinstance(first, Num) and _read(parts[1]) != Num(first.value + 1):
        return []
    last = _read(parts[-1])
    bounds = [Sym(name) >= first for name in names]
    bounds += [] if last is None else [Sym(name) <= last for name in names]
    return [stated_as(bound, line, True) for bound in bounds]
