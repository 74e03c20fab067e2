"""Cuts a formula into its outermost pieces, so that nothing in brackets passes for a relation or a break."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby

from proofs.notation.latex.signs import DOTS, GAP, IMPLIES, RELATIONS, ROW, TIMES, is_digit, words_of
from proofs.notation.latex.tokens import CLOSERS, OPENERS, Token, Tokens, environment, split, text_at

_BREAKS = (ROW, "&", GAP)
_AS_WORDS = {IMPLIES: "so", r"\forall": "for all", r"\exists": "for some"}


class Kind(Enum):
    OPERAND = auto()
    OPERATOR = auto()
    RELATION = auto()
    PUNCTUATION = auto()
    WORDS = auto()
    END = auto()


@dataclass(frozen=True)
class Unit:
    """Before it come this many `rows` and `tabs`, and perhaps a wide `gap`. `column` counts the tabs
    of its row up to it.
    """

    kind: Kind
    tokens: tuple[Token, ...]
    rows: int = 0
    tabs: int = 0
    gap: bool = False
    column: int = 0

    @property
    def text(self) -> str:
        return self.tokens[0].text if self.tokens else ""

    @property
    def apart(self) -> bool:
        return bool(self.rows or self.tabs or self.gap)


def units_of(tokens: Tokens) -> list[Unit]:
    """The last is of the kind `END`."""
    tokens = _without_frames(_without_filler(tokens))
    closers = _matching(tokens)
    units, blank, at = [], Unit(Kind.END, ()), 0
    while at < len(tokens):
        token, end = tokens[at], closers.get(at, at) + 1
        if token.text == ROW:
            blank = Unit(Kind.END, (), blank.rows + 1)
        elif token.text == "&":
            blank = replace(blank, tabs=blank.tabs + 1, column=blank.column + 1)
        elif token.text == GAP:
            blank = replace(blank, gap=True)
        elif not _groups_digits(tokens, at):
            own = tuple(tokens[at:end] if environment(token) == "cases" else _unbroken(tokens[at:end]))
            if token.text in _AS_WORDS:
                own = (token._replace(text=rf"\text{{{_AS_WORDS[token.text]} }}"),)
            units.append(replace(blank, kind=_kind(own[0].text, tokens, at), tokens=own))
            blank = Unit(Kind.END, (), column=blank.column)
        at = end
    return [*units, blank]


def _unbroken(tokens: Tokens) -> Iterator[Token]:
    """Within an array, a new row is part of the formula."""
    depth = 0
    for token in tokens:
        depth += (environment(token) == "array") - (environment(token, "end") == "array")
        if token.text not in _BREAKS or (depth > 0 and token.text == ROW):
            yield token


def _kind(text: str, tokens: Tokens, at: int) -> Kind:
    if text_at(tokens, at - 1) in ("_", "^"):
        return Kind.OPERAND
    if text in RELATIONS:
        return Kind.RELATION
    if text in ("+", "-", "/", TIMES):
        return Kind.OPERATOR
    after = text_at(tokens, at + 1)
    ends = after in ("", *_BREAKS, *_AS_WORDS) or words_of(after) is not None
    if text in (",", ";", ":") or (text in (".", "?") and ends):
        return Kind.PUNCTUATION
    return Kind.OPERAND if words_of(text) is None else Kind.WORDS


def _groups_digits(tokens: Tokens, at: int) -> bool:
    """Whether this is the comma of 1,000."""
    if (
        tokens[at].text != ","
        or not is_digit(text_at(tokens, at - 1))
        or text_at(tokens, at - 2) in ("_", "^")
    ):
        return False
    digits = [is_digit(each.text) and not each.spaced for each in tokens[at + 1 : at + 5]]
    return digits[:3] == [True] * 3 and digits[3:] != [True]


def _without_filler(tokens: Tokens) -> Tokens:
    """Without the rows that only say "and so on": vertical dots, perhaps with signs between them."""
    kept: list[Token] = []
    for _, group in groupby(tokens, lambda token: token.text == ROW):
        row = list(group)
        texts = {token.text for token in row}
        if not (r"\vdots" in texts and texts <= {r"\vdots", "=", "+", "-", "{", "}", DOTS, *_BREAKS}):
            kept += [token for token in row if token.text != r"\vdots"]
    return kept


def _without_frames(tokens: Tokens) -> Tokens:
    """Without the braces around whole equations, and an array that only arranges them."""
    closers, dropped = _matching(tokens), set()
    for start, end in closers.items():
        before = text_at(tokens, start - 1)
        if environment(tokens[start]) == "array" and before in ("", "{", *_BREAKS):
            dropped |= {start, end}
        stands_free = tokens[start].text == "{" and (before in ("", *_BREAKS) or before in RELATIONS)
        if stands_free and split(tokens[start + 1 : end], RELATIONS)[1]:
            dropped |= {start, end}
    return [token for at, token in enumerate(tokens) if at not in dropped]


def _matching(tokens: Tokens) -> dict[int, int]:
    """Where each bracket or environment closes. One that never does is left out, and hides nothing."""
    closers: dict[int, int] = {}
    opened: list[int] = []
    for at, token in enumerate(tokens):
        text = token.text
        if text in OPENERS or environment(token) is not None:
            opened.append(at)
        elif text in CLOSERS or environment(token, "end") is not None:
            wanted = CLOSERS.get(text) or text.replace(r"\end", r"\begin", 1)
            if (depth := _partner(tokens, opened, wanted, at)) is not None:
                closers[opened[depth]] = at
                del opened[depth:]
        elif text in RELATIONS and text_at(tokens, at - 1) in (ROW, "&"):
            while opened and environment(tokens[opened[-1]]) is None and tokens[opened[-1]].text != "{":
                opened.pop()
    return closers


def _partner(tokens: Tokens, opened: list[int], wanted: str, at: int) -> int | None:
    is_mixed = bool(opened) and {tokens[opened[-1]].text, wanted} == {"(", "["}
    if is_mixed and split(tokens[opened[-1] + 1 : at], ",")[1]:
        return len(opened) - 1  # A half-open interval.
    for depth in reversed(range(max(0, len(opened) - 20), len(opened))):
        if (text := tokens[opened[depth]].text) == wanted:
            return depth
        if text == "{" and wanted in OPENERS:
            break
    return None
