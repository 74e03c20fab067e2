"""Cuts a formula into chains of relations, and the words that stand between them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from proofs.claims.verdict import Excuse
from proofs.documents.steps.units import Kind, Unit, units_of
from proofs.documents.tex.layout import Formula
from proofs.notation.latex.signs import DOTS, ORDERS, RELATIONS, TIMES, is_digit, is_letter, words_of
from proofs.notation.latex.spelling import respell
from proofs.notation.latex.tokens import Token, Tokens, split
from proofs.notation.latex.usage import is_term

_CONNECTIVE = re.compile(
    r"(?i)(?:for|if|and|or|where|when|with|since|by|so|as|then|thus|hence|is|because|otherwise|which|QED)\b"
)
#: One of these is a word, and no letter.
_IDEOGRAPH = re.compile(r"[\u3040-\u9fff]")
_MODULAR = re.compile(r"\\[pb]?mod|\\text\{\W*mod(?:ulo)?\b.*")
_UNSURE_END = Excuse("one of the formulas of the display ends elsewhere than it was read")


@dataclass
class Side:
    """`doubt` is a reason to think that the author meant more than these tokens, or less.

    `torn` says what is left over beside them, if the side may go on into that.
    """

    tokens: list[Token] = field(default_factory=list)
    doubt: Excuse | None = None
    torn: str | None = None


@dataclass(frozen=True)
class Link:
    """`row` counts from 1. A link that `opens_row` has nothing to its left there."""

    sign: Token
    row: int
    opens_row: bool


@dataclass(eq=False)
class Chain:
    """There is one side more than there are links. The first and the last may be empty."""

    formula: Formula
    sides: list[Side] = field(default_factory=lambda: [Side()])
    links: list[Link] = field(default_factory=list)
    is_note: bool = False

    @property
    def is_displayed(self) -> bool:
        return self.formula.place.display is not None and not self.is_note


def cut(formula: Formula) -> list[Chain | str]:
    """The chains and words in the order in which they begin. Raises `Unread` if it is nested too deeply."""
    tokens = respell(formula.tokens)
    pieces = _Cutter(formula, tokens).cut()
    for chain in (piece for piece in pieces if isinstance(piece, Chain)):
        _bridge(chain)
    chains = [piece for piece in pieces if isinstance(piece, Chain)]
    if any(_MODULAR.fullmatch(token.text) for token in tokens) or any(map(_is_congruence, chains)):
        for side in (side for chain in chains for side in chain.sides):
            side.doubt = Excuse("it is meant modulo some number", innocent=True)
    _mark_infix_words(pieces)
    return pieces


def _is_congruence(chain: Chain) -> bool:
    """After a lone name, the sign of congruence defines it."""
    signs = [link.sign.text for link in chain.links]
    return r"\equiv" in signs[is_term(chain.sides[0].tokens) :]


def _mark_infix_words(pieces: list[Chain | str]) -> None:
    """In `a div b = c`, the word is an operator, and b is no side."""
    for at, (before, word, after) in enumerate(zip(pieces, pieces[1:], pieces[2:], strict=False)):
        if not (isinstance(before, Chain) and isinstance(word, str) and isinstance(after, Chain)):
            continue
        is_operator = re.fullmatch(r" (?:[^\s.,;:()]+) ", word) and not _CONNECTIVE.match(word.strip())
        is_operator = is_operator and not _IDEOGRAPH.match(word.strip())
        is_described = not after.links and any(
            isinstance(each, str) and each.strip(" .,;") for each in pieces[at + 3 : at + 4]
        )
        if is_operator and bool(before.links) != bool(after.links) and not is_described:
            before.sides[-1].torn = after.sides[0].torn = (
                f"'{word.strip()}' may be an operator, which is not read"
            )


def repeated(before: Token, after: Token) -> Token:
    """The one sign that is meant where a line ends in a relation and the next begins with one."""
    return before if after.text == "=" != before.text else after


def _bridge(chain: Chain) -> None:
    """A = ... = B says that A = B."""
    for at in reversed(range(1, len(chain.links))):
        if [each.text for each in chain.sides[at].tokens] == [DOTS] and chain.links[at - 1].sign.text == "=":
            del chain.sides[at], chain.links[at - 1]


class _Cutter:
    """`main` is the chain that a row carries on, and `columns` has one for each column of an alignment."""

    def __init__(self, formula: Formula, tokens: Tokens, is_note: bool = False) -> None:
        self.formula, self.is_note = formula, is_note
        self.units = units_of(tokens)
        self.pieces: list[Chain | str] = []
        self.current: Chain | None = None
        self.main: Chain | None = None
        self.columns: dict[int, Chain] = {}
        self.row, self.at = 1, 0
        self.doubt: Excuse | None = None

    def cut(self) -> list[Chain | str]:
        for at, unit in enumerate(self.units[:-1]):
            self.at = at
            self.row += bool(unit.rows and at)
            if unit.text == DOTS and unit.rows and self._next.rows and self._next.kind != Kind.OPERATOR:
                continue
            if self._is_implication(unit):
                self._words(replace(unit, tokens=(unit.tokens[0]._replace(text=r"\text{so }"),)))
            elif unit.kind == Kind.RELATION:
                self._relation(unit)
            elif unit.kind == Kind.OPERATOR:
                self._operator(unit)
            elif unit.kind == Kind.PUNCTUATION:
                self._punctuation(unit)
            elif unit.kind == Kind.WORDS and not self._is_name(unit):
                self._words(unit)
            elif not self.is_note and self._is_note(unit):
                self.current = None
                self.pieces += _Cutter(self.formula, unit.tokens[1:-1], is_note=True).cut()
            else:
                self._operand(unit)
        return self.pieces

    @property
    def _next(self) -> Unit:
        return self.units[self.at + 1]

    @property
    def _awaits_operand(self) -> bool:
        if self.current is None:
            return False
        tokens = self.current.sides[-1].tokens
        if not tokens or tokens[-1].text in ("+", "-", "/", TIMES, "_", "^", r"\frac"):
            return True
        before = [unit.text for unit in self.units[max(0, self.at - 5) : self.at]]
        return (
            len(before) > 2 and before[-2] in ("_", "^") and bool({r"\sum", r"\prod"} & {*before[-5::2][:2]})
        )

    def _ahead(self) -> list[Unit]:
        """The rest of this formula within its row."""
        found = []
        for unit in self.units[self.at + 1 : self.at + 2_000]:
            if unit.rows or unit.kind in (Kind.END, Kind.WORDS, Kind.PUNCTUATION):
                break
            found.append(unit)
        return found

    def _relation_ahead(self) -> Unit | None:
        return next((unit for unit in self._ahead() if unit.kind == Kind.RELATION), None)

    def _is_implication(self, unit: Unit) -> bool:
        """An arrow between two statements, and no limit."""
        before = self.main if unit.rows else self.current
        if unit.text != r"\to" or before is None or not before.links or not before.sides[-1].tokens:
            return False
        return (after := self._relation_ahead()) is not None and after.text in ("=", *ORDERS)

    def _open(self, unit: Unit) -> Chain:
        """Whatever follows the main chain within its row, with words before it, is a side note."""
        previous = self.pieces[-1] if self.pieces else None
        is_note = isinstance(previous, str) and bool(
            re.search(r"(?i)\b(?:by|since|because|using|as)\b", previous)
        )
        chain = self.current = Chain(self.formula, [Side(doubt=self.doubt)], is_note=self.is_note or is_note)
        self.pieces.append(chain)
        self.doubt = None
        if unit.rows or self.main is None:
            self.main, self.columns = chain, {}
        return chain

    def _relation(self, unit: Unit) -> None:
        resumed = self.columns.get(unit.column) if unit.rows or unit.tabs > 1 else None
        chain = self.current = resumed or (self.main if unit.rows else self.current) or self._open(unit)
        sign = unit.tokens[0]
        if chain.links and not chain.sides[-1].tokens and unit.apart:
            sign = repeated(chain.links.pop().sign, sign)
            del chain.sides[-1]
        chain.links.append(Link(sign, self.row, bool(unit.rows) or not self.at))
        chain.sides.append(Side())
        if unit.tabs or self._next.tabs:
            self.columns[unit.column] = chain
            self.main = self.columns[min(self.columns)]
        elif self.main is not chain and self.main is not None:
            if not self.main.links or (self.main.links[-1].row < self.row and not self.columns):
                self.main = chain
            elif not self.columns and not chain.is_note and self._row_follows():
                chain.sides[-1].doubt = self.main.sides[-1].doubt = _UNSURE_END

    def _row_follows(self) -> bool:
        """Whether the next row carries a chain on."""
        opener = next((unit for unit in self.units[self.at + 1 : self.at + 2_000] if unit.rows), None)
        return opener is not None and opener.kind in (Kind.RELATION, Kind.OPERATOR)

    def _operator(self, unit: Unit) -> None:
        chain = self.current if self._awaits_operand or not unit.rows else self.main
        if chain is not None and unit.apart and unit.text == "-" and not self._awaits_operand:
            relation = self._relation_ahead()
            if relation is not None and chain.links:
                if relation.tabs or relation.text in ORDERS or self.current is None:
                    chain = None
                elif unit.rows and not unit.tabs and self.formula.environment != "multline":
                    chain.sides[-1].doubt, chain, self.doubt = _UNSURE_END, None, _UNSURE_END
                else:
                    chain.sides[-1].doubt = _UNSURE_END
        side = (chain or self._open(unit)).sides[-1]
        self.current = chain or self.current
        if not (unit.rows and side.tokens and side.tokens[-1].text == unit.text):
            side.tokens += unit.tokens

    def _operand(self, unit: Unit) -> None:
        chain = self.current
        if chain is not None and unit.apart and not self._awaits_operand and unit.text != DOTS:
            has_relation = self._relation_ahead() is not None
            runs_on = unit.rows and (unit.tabs or self.formula.environment == "multline")
            if not has_relation and not (unit.tabs and not unit.rows):
                chain.sides[-1].doubt = _UNSURE_END
                if not runs_on and self.units[self.at + 1 + len(self._ahead())].kind != Kind.WORDS:
                    chain.sides[
                        -1
                    ].torn = "a formula with no relation follows, and may be part of the last side"
            if has_relation or not runs_on or not chain.links:
                self.doubt = _UNSURE_END if not chain.links and not unit.tabs else None
                chain = None
        (chain or self._open(unit)).sides[-1].tokens += unit.tokens

    def _punctuation(self, unit: Unit) -> None:
        chain = self.current
        if chain is not None and (tokens := chain.sides[-1].tokens):
            if unit.text == "," and self._is_list(chain):
                tokens += unit.tokens
                return
            tight = not self._next.apart and not any(each.spaced for each in self._next.tokens[:1])
            decimal = tight and unit.text == "," and is_digit(tokens[-1].text) and is_digit(self._next.text)
            ratio = unit.text == ":" and (not chain.links or tight) and self._next.kind == Kind.OPERAND
            if decimal or ratio:
                chain.sides[-1].doubt = self.doubt = Excuse(
                    f"the sign {unit.text} is part of the formula", innocent=True
                )
        self.current = None
        # What stands before a colon labels a case, and no row carries it on.
        self.main = None if unit.text == ":" and self.main is chain else self.main
        self.pieces.append(unit.text + " ")

    def _is_list(self, chain: Chain) -> bool:
        """As in `m, n > 0` and `k = 1, ..., n`."""
        tokens = chain.sides[-1].tokens
        if not chain.links and all(
            len(part) == 1 and is_letter(part[0].text) for part in split(tokens, ",")[0]
        ):
            return is_letter(self._next.text)
        for unit in self.units[self.at + 1 : self.at + 12]:
            if unit.apart or unit.kind in (Kind.RELATION, Kind.WORDS) or unit.text == DOTS:
                return unit.text == DOTS
        return tokens[-1].text == DOTS

    def _is_name(self, unit: Unit) -> bool:
        words, following = words_of(unit.text) or "", self._next
        if words.endswith(" ") or _CONNECTIVE.match(words) or not re.match(r"\w", words):
            return False
        if _IDEOGRAPH.match(words) and not self._awaits_operand and following.kind == Kind.OPERAND:
            return False
        if self._awaits_operand or (following.kind == Kind.RELATION and not following.rows):
            return True
        joined = following.kind == Kind.OPERATOR or following.text in ("(", "[", "_", "^")
        return (joined and not following.apart) or (len(words) == 1 and not unit.apart)

    def _words(self, unit: Unit) -> None:
        words = words_of(unit.text) or ""
        if self.current is not None and not unit.tabs and not unit.rows:
            side = self.current.sides[-1]
            is_number = not any(is_letter(token.text) for token in side.tokens)
            if is_number and re.match(r"\w", words) and not _CONNECTIVE.match(words):
                side.doubt = Excuse(f"'{words}' is a unit", innocent=True)
        self.current = None
        self.pieces.append(f" {words} ")

    def _is_note(self, unit: Unit) -> bool:
        """Whether this is a bracket that comments on the formula, or numbers it."""
        inside, following = unit.tokens[1:-1], self._next
        if unit.text not in ("(", "[") or not inside or self._awaits_operand:
            return False
        if not (following.apart or following.kind in (Kind.END, Kind.PUNCTUATION, Kind.WORDS)):
            return False
        if following.kind == Kind.RELATION and not following.rows:
            return False
        if all(token.text in (TIMES, r"\star", r"\dagger") for token in inside):
            return True
        has_words = any(len(words_of(token.text) or "") > 1 for token in inside)
        has_relation = bool(split(inside, RELATIONS)[1])
        if unit.apart or self.current is None:
            is_label = all(is_digit(token.text) or token.text == "." for token in inside) or len(inside) == 1
            return has_words or has_relation or (is_label and bool(self.pieces))
        last = self.current.sides[-1].tokens[-1].text
        is_applied = words_of(last) is not None or last in ("P", r"\Pr")
        is_applied |= (last == "}" or is_letter(last)) and not unit.tokens[0].spaced
        return not is_applied and unit.text == "(" and (has_words or has_relation)
