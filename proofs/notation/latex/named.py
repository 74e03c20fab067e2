"""Reads a name with its indices, primes and arguments."""

from __future__ import annotations

import re
from abc import ABC

from proofs.claims.expr import Expr, Sym, Term
from proofs.notation.latex.cursor import Cursor, is_bracketed
from proofs.notation.latex.signs import is_letter, words_of
from proofs.notation.latex.tokens import (
    Tokens,
    Unread,
    argument,
    group_end,
    source_text,
    split,
    text_at,
    word_set,
)
from proofs.notation.latex.usage import INDEXED, letter_run

#: Marks the name of what has an upper index in brackets, as H_n^{(2)} has.
ORDERED = "^"
FUNCTION_WORD = re.compile(r"log|ln|lg|exp|(?:arc)?(?:sin|cos|tan)|sqrt|lim|max|min|gcd|lcm|mod|det|sum")
_ACCENTS = word_set(r"\bar \hat \tilde \overline \widehat \widetilde \mathcal")
_ORDERS_OF_GROWTH = frozenset(["O", "o", "Theta", "Omega"])


def is_accented(tokens: Tokens, at: int) -> bool:
    r"""Whether a letter such as \bar x stands here. It is read as a symbol of its own."""
    if text_at(tokens, at) not in _ACCENTS:
        return False
    content = argument(tokens, at + 1)[0]
    return len(content) == 1 and is_letter(content[0].text) and content[0].text != "O"


class NameReader(Cursor, ABC):
    def named(self) -> Expr:
        token = self.token
        name, is_word = self._name()
        if name in self.names.document.operators:
            raise Unread(f"{token.text} is defined as an operator, which is not read", token)
        below, above, primes = self.scripts()
        indices: tuple[Expr, ...] = ()
        if below is not None and (label := self._label(below)) is not None:
            name += f"_{label}"
        elif below is not None:
            name, indices = name + INDEXED, self._indices(name, below)
        # In x^2(x + 1) the exponent shows that x is no function.
        is_base = above is not None and not (
            indices or is_word or name in ("f", "g", *self.names.chain.called)
        )
        args = () if is_base else self._arguments(name, len(indices), sure=bool(primes) or is_word)
        if args and name in _ORDERS_OF_GROWTH:
            raise Unread("an O-term is a bound, not an identity", token)
        if is_word and not args:
            raise Unread(f"the word {name.removesuffix(INDEXED)} is not a known symbol", token)
        if indices and above is not None and is_bracketed(above):
            name, indices, above = name + ORDERED, (*indices, self.inner(above[1:-1])), None
        if args and above is not None:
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
        if is_accented(self.tokens, self.at):
            [letter], self.at = argument(self.tokens, self.at + 1)
            self.choices.doubt(f"{token.text} is an operation on {letter.text}")
            return "_".join(each.text.lstrip("\\") for each in (letter, token)), False
        if found := FUNCTION_WORD.fullmatch(word) if word else FUNCTION_WORD.match(letters):
            raise Unread(f"the function {found[0]} is not read", token)
        indexed = text_at(self.tokens, self.at + len(letters)) == "_" and letters[-1:].isupper()
        if word is None and self.names.is_word(letters[: len(letters) - indexed]):
            self.at += len(letters)
            return letters, True
        self.at += 1
        return word or token.text.lstrip("\\"), word is not None and len(word) > 1

    def _label(self, below: Tokens) -> str | None:
        """A subscript that is part of the name, as in t_{max}."""
        text = source_text(below)
        word = words_of(text) or text.removeprefix("\\")
        if text in (r"\max", r"\min") or (word.isalpha() and word.isascii() and words_of(text)):
            return word
        return text if text.isalpha() and text.isascii() and self.names.is_word(text) else None

    def _indices(self, name: str, below: Tokens) -> tuple[Expr, ...]:
        are_letters = 1 < len(below) <= 4 and all(is_letter(each.text) for each in below)
        if are_letters and self.names.arities.get(name) != 1:
            return tuple(Sym(each.text.lstrip("\\")) for each in below)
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
