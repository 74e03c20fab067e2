"""Reads a name with its indices, primes and arguments."""

from __future__ import annotations

import re
from abc import ABC

from proofs.claims.expr import Expr, Sym, Term
from proofs.notation.latex.acting import ActingReader
from proofs.notation.latex.cursor import is_bracketed
from proofs.notation.latex.signs import BOLD, TIMES, decorations_of, is_digit, is_letter, name_of, words_of
from proofs.notation.latex.tokens import (
    Tokens,
    Unread,
    group_end,
    source_text,
    split,
    text_at,
)
from proofs.notation.latex.unread import FUNCTION_WORD, O_TERM
from proofs.notation.latex.usage import INDEXED, letter_run

#: Marks the name of what has an upper index in brackets, as H_n^{(2)} has.
ORDERED = "^"
_ORDERS_OF_GROWTH = frozenset(["O", "o", "Theta", "Omega", "O_cal"])
#: What an upper index begins with, or is, and the word for that in the name.
_UPPER_RELATIONS = {"<": "lt", ">": "gt", r"\le": "le", r"\ge": "ge", "=": "eq"}
_UPPER_MARKS = {TIMES: "star", r"\star": "star", "+": "plus", "-": "minus", r"\dagger": "dagger"}


class NameReader(ActingReader, ABC):
    def named(self) -> Expr:
        token = self.token
        name, is_word = self._name()
        if name in self.names.document.operators:
            raise Unread(f"{token.text} is defined as an operator, which is not read", token)
        below, above, primes = self.scripts()
        indices: tuple[Expr, ...] = ()
        if above is not None and (mark := self._upper_mark(above)) is not None:
            name, above = f"{name}_{mark}", None
            self.choices.doubt(f"the mark on {token.text} is an operation")
        if below is not None and (label := self._label(below)) is not None:
            name += f"_{label}"
        elif below is not None:
            name, indices = name + INDEXED, self._indices(name, below)
        if indices and above is not None and above[1:] and above[0].text in _UPPER_RELATIONS:
            name += _UPPER_RELATIONS[above[0].text] + INDEXED
            indices, above = (*indices, self.inner(above[1:])), None
        # In x^2(x + 1) the exponent shows that x is no function.
        is_base = above is not None and not (
            indices or is_word or name in ("f", "g", *self.names.chain.called)
        )
        args = () if is_base else self._arguments(name, len(indices), sure=bool(primes) or is_word)
        if args and name in _ORDERS_OF_GROWTH:
            raise Unread(O_TERM, token)
        if is_word and not args and not (indices and self.names.unknowns):
            raise Unread(f"the word {name.removesuffix(INDEXED)} is not a known symbol", token)
        if indices and above is not None and is_bracketed(above):
            name, indices, above = name + ORDERED, (*indices, self.inner(above[1:-1])), None
        if args and above is not None and (order := self._order_of_derivative(name, above)) is not None:
            above, primes = None, primes + order
        if args and above is not None and not self._is_power_of_a_series(name, above):
            raise Unread(f"an exponent between {name.strip('_^')} and its argument is not read", token)
        if not indices and not args:
            if primes:
                self.choices.doubt("a prime on a name without an argument marks a derivative")
            return self.power(Sym(name + "_prime" * primes), above)
        return self.power(Term(name + "()" * bool(indices and args), (*indices, *args), primes), above)

    def _name(self) -> tuple[str, bool]:
        """The name that stands here, and whether it is a word."""
        token, letters = self.token, letter_run(self.tokens, self.at)
        word = words_of(token.text)
        if marks := decorations_of(token.text):
            self.at += 1
            return self._decorated(token.text, marks), False
        if found := FUNCTION_WORD.fullmatch(word) if word else FUNCTION_WORD.match(letters):
            raise Unread(f"the function {found[0]} is not read", token)
        indexed = text_at(self.tokens, self.at + len(letters)) == "_" and letters[-1:].isupper()
        is_scale = letters[1:2] == "D" and self.acts(self.at + 1)
        if word is None and not is_scale and self.names.is_word(letters[: len(letters) - indexed]):
            self.at += len(letters)
            return letters, True
        self.at += 1
        return word or name_of(token.text), word is not None and len(word) > 1

    def _decorated(self, letter: str, marks: list[str]) -> str:
        name = name_of(letter)
        if re.fullmatch("[NZQRCE]_bb", name) or name.partition("_")[0] in self.bound:
            raise Unread(f"{letter} is not read", self.token)
        if not BOLD.isdisjoint(marks):
            self.choices.doubt(f"{letter} is a vector or a matrix", innocent=False)
        elif not marks[0].startswith(r"\math"):
            self.choices.doubt(f"{marks[0]} is an operation on {name.partition('_')[0]}")
        return name

    def _upper_mark(self, above: Tokens) -> str | None:
        word = words_of(text := source_text(above)) or ""
        return _UPPER_MARKS.get(text) or (word if word.isalpha() and word.isascii() and word[1:] else None)

    def _order_of_derivative(self, name: str, above: Tokens) -> int | None:
        text = source_text(above[1:-1])
        if not (is_bracketed(above) and text.isascii() and text.isdecimal() and len(text) == 1):
            return None
        if "derivatives" not in self.names.topics:
            return None
        self.choices.note(f"{name}^({text}) was read as a derivative")
        self.choices.doubt(f"{name}^({text}) is an iterate, or a function of its own")
        return int(text)

    def _is_power_of_a_series(self, name: str, above: Tokens) -> bool:
        """F^2(z) is a square where F is a generating function. Elsewhere it may be F(F(z))."""
        is_series = "generating" in self.names.topics and len(name) == 1 and name.isupper()
        if found := is_series and source_text(above) in ("2", "3", "4"):
            self.choices.note(f"{name}^{source_text(above)}(...) was read as a power")
            self.choices.doubt(f"an exponent on {name} marks an iterate or a derivative")
        return found

    def _label(self, below: Tokens) -> str | None:
        """A subscript that is part of the name, as in t_{max}."""
        text = source_text(below)
        word = words_of(text) or text.removeprefix("\\")
        if text in ("+", "-"):
            return "pos" if text == "+" else "neg"
        if text in (r"\max", r"\min") or (word.isalpha() and word.isascii() and words_of(text)):
            return word
        return text if text.isalpha() and text.isascii() and self.names.is_word(text) else None

    def _indices(self, name: str, below: Tokens) -> tuple[Expr, ...]:
        are_letters = 1 < len(below) <= 4 and all(is_letter(each.text) for each in below)
        if are_letters and self.names.arities.get(name) != 1:
            return tuple(Sym(name_of(each.text)) for each in below)
        is_pair = len(below) == 2 and any(is_letter(each.text) for each in below)
        if is_pair and (below[0].text in "01" or is_digit(below[1].text)):
            return tuple(self.inner([each]) for each in below)  # Nobody writes 1j or i2 for a product.
        return tuple(map(self.inner, split(below, ",")[0]))

    def _arguments(self, name: str, indices: int, sure: bool) -> tuple[Expr, ...]:
        if self.text not in ("(", "[") or (end := group_end(self.tokens, self.at)) is None:
            return ()
        content = self.tokens[self.at + 1 : end]
        call = sure or self.names.is_call(name, indices, content)
        if call is None:
            self.choices.doubt(f"{name}(...) is a function, and no product")
        if not call:
            return ()
        self.at = end + 1
        return tuple(map(self.inner, split(content, ",;")[0]))
