"""Tells a call from a product, and a word from a product of letters, by how the author uses each name."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from proofs.notation.latex.operators import Operator
from proofs.notation.latex.signs import is_digit, is_letter, name_of
from proofs.notation.latex.tokens import Token, Tokens, argument, group_end, split, text_at
from proofs.notation.letters import COUNTERS

#: Marks the name of what was written with a subscript, so that x_1 and x(1) stay apart.
INDEXED = "_"
_PRODUCT_STOP = re.compile(r"\d\.\d+\.\d|\d\.[(a-zA-Z]|[a-z)!]\.[\d(a-z]|\b1\.2\b\D*\+\D*2\.3\b")
_FUNCTION_LETTERS = frozenset([*"fghABCDEFGHIJLOPQRSTUVWZ", "Gamma", "Phi", "Psi", "phi", "varphi", "zeta"])


@dataclass(frozen=True)
class Usage:
    """`called` names were seen as in f(x) or f(x, y), `bare` ones with no bracket after them, and `lone`
    letters outside any run of three or more. `operators` are defined by what they do to a function, and
    `subjects` stand alone at the head of an equation. `stops_multiply` is for 1.2.3 and n.(n + 1).
    `counted` letters stand where only an integer can, and `stepped` ones end a sum as x does in δx.
    """

    called: frozenset[str] = frozenset()
    bare: frozenset[str] = frozenset()
    lone: frozenset[str] = frozenset()
    stops_multiply: bool = False
    operators: frozenset[str] = frozenset()
    subjects: frozenset[str] = frozenset()
    counted: frozenset[str] = frozenset()
    stepped: frozenset[str] = frozenset()
    rounds: bool = False


def survey(formulas: Iterable[Tokens]) -> Usage:
    called, bare, lone, counted, stepped = set(), set(), set(), set[str](), set()
    stops_multiply = rounds = False
    for tokens in formulas:
        texts = [token.text for token in tokens]
        counted.update(name_of(each.text) for each in _counting(tokens) if is_letter(each.text))
        rounds |= r"\lfloor" in texts or r"\lceil" in texts
        if r"\sum" in texts and texts[-2:-1] == [r"\delta"]:
            stepped.add(name_of(texts[-1]))
        stops_multiply |= bool(_PRODUCT_STOP.search("".join(token.text for token in tokens)))
        for at, token in enumerate(tokens):
            if not is_letter(token.text):
                continue
            name, after = name_of(token.text), at + 1
            if len(letter_run(tokens, at)) + len(letter_run(tokens, at, -1)) < 4:
                lone.add(name)
            if text_at(tokens, at - 1) in ("_", "^"):
                bare.add(name)
                continue
            while (sign := text_at(tokens, after)) in ("_", "^", "'"):
                name += INDEXED * (sign == "_")
                after = after + 1 if sign == "'" else argument(tokens, after + 1)[1]
            end = group_end(tokens, after) if sign in ("(", "[") else None
            if end is None or (text_at(tokens, at + 1) == "^" and not name.endswith(INDEXED)):
                bare.add(name)
            elif is_plain_argument(tokens[after + 1 : end]):
                called.add(name)
    found = Usage(frozenset(called), frozenset(bare), frozenset(lone), stops_multiply, rounds=rounds)
    return replace(found, counted=frozenset(counted), stepped=frozenset(stepped))


def _counting(tokens: Tokens) -> Iterator[Token]:
    """What stands alone at the foot of a binomial coefficient, before !, on -1, or above a sum."""
    for at, token in enumerate(tokens):
        if token.text == r"\binom":
            below = argument(tokens, argument(tokens, at + 1)[1])[0]
            yield from below if len(below) == 1 else ()
        elif token.text == "!" and at and text_at(tokens, at - 2) not in ("_", "^"):
            yield tokens[at - 1]
        elif token.text == "^" and [each.text for each in tokens[max(0, at - 4) : at]] == [*"(-1)"]:
            above = argument(tokens, at + 1)[0]
            yield from above if len(above) == 1 else ()
        elif token.text == r"\sum" and text_at(tokens, at + 1) == "_":
            after = argument(tokens, at + 2)[1]
            above = argument(tokens, after + 1)[0] if text_at(tokens, after) == "^" else ()
            yield from above if len(above) == 1 else ()


def letter_run(tokens: Tokens, start: int, direction: int = 1) -> str:
    """The letters from `start` on that are written with no space between them."""
    letters = ""
    at = start
    while len(text := text_at(tokens, at)) == 1 and is_letter(text) and len(letters) < 40:
        if at != start and (tokens[max(at, at - direction)].spaced or text_at(tokens, at - 1) in ("_", "^")):
            break
        letters += text
        at += direction
    return letters


def is_name(tokens: Tokens) -> bool:
    """Whether this is one letter, perhaps with a subscript."""
    indexed = text_at(tokens, 1) == "_" and argument(tokens, 2)[1] == len(tokens)
    return is_letter(text_at(tokens, 0)) and (len(tokens) == 1 or indexed)


def after_scripts(tokens: Tokens, at: int) -> int:
    while (sign := text_at(tokens, at)) in ("_", "^", "'"):
        at = at + 1 if sign == "'" else argument(tokens, at + 1)[1]
    return at


def is_term(tokens: Tokens) -> bool:
    """Whether this is one letter with nothing but its scripts and its arguments."""
    end = after_scripts(tokens, 1)
    is_called = text_at(tokens, end) in ("(", "[") and group_end(tokens, end) == len(tokens) - 1
    return is_letter(text_at(tokens, 0)) and (end == len(tokens) or is_called)


def is_plain_argument(tokens: Tokens) -> bool:
    """Whether brackets around these tokens would be pointless in a product."""
    return len(tokens) == 1 or all(is_digit(token.text) for token in tokens) or bool(split(tokens, ",;")[1])


@dataclass(frozen=True)
class Names:
    """What is known of the names in one chain. `arities` are those of the sequences that have a meaning.

    With `mends`, one term that breaks the pattern of an ellipsis is read as a departure from it. With
    `unknowns`, a part that is not read is an unknown function. `operators` are those that the text defines.
    """

    chain: Usage = Usage()
    document: Usage = Usage()
    arities: Mapping[str, int] = field(default_factory=dict)
    mends: bool = False
    unknowns: bool = False
    operators: Mapping[str, Operator] = field(default_factory=dict)
    #: Whether logarithms, O-terms and the like are read with their meaning.
    analytic: bool = False
    #: What the text speaks of, and the letters that it calls integers.
    topics: frozenset[str] = frozenset()
    integers: frozenset[str] = frozenset()

    def is_call(self, name: str, indices: int, content: Tokens) -> bool | None:
        """Whether `name`, with this many indices, is applied to the bracket. None for a likely product."""
        letter, plain = name.removesuffix(INDEXED), is_plain_argument(content)
        if split(content, ",;")[1]:
            return True
        if letter in self.arities and (indices or name not in self.chain.bare):
            is_variable = plain and is_letter(text_at(content, 0)) and content[0].text not in COUNTERS
            return indices < self.arities[letter] or is_variable
        if indices:
            elsewhere = name in self.chain.called | self.document.called and name not in self.chain.bare
            return plain or elsewhere
        if name in self.chain.called and letter in _FUNCTION_LETTERS:
            return True
        if name in self.chain.bare:
            if letter in _FUNCTION_LETTERS or (plain and not is_digit(text_at(content, 0))):
                return (plain and letter not in COUNTERS) or (name in self.chain.called and None)
            return False
        if plain or name in self.chain.called | self.document.called or letter in _FUNCTION_LETTERS:
            return True
        return None if letter in COUNTERS else True

    def is_word(self, letters: str) -> bool:
        """The second reading takes three letters with no vowel, such as npq, for a product."""
        is_product = self.analytic and len(letters) == 3 and self.document.lone.issuperset(letters)
        is_product = is_product and re.fullmatch("[b-df-hj-np-tv-z]+", letters) is not None
        return len(letters) > 2 and not is_product and not self.chain.lone.issuperset(letters)
