"""Mathematics between delimiters that nobody defined. It is read as a display, or else listed."""

from __future__ import annotations

import re
from itertools import pairwise

from proofs.notation.latex.tokens import PARAGRAPH, Token, Tokens, environment, word_set

_ONLY_IN_FORMULAS = word_set(r"^ \frac \dfrac \tfrac \over \binom \choose \sum \prod \int \cdot \times \sqrt")
_OPENS_A_FORMULA = word_set(r"$ \[ \( \item")
_OPENER = re.compile(r"\\(begin|start|open|b)(\w+)")
_CLOSERS = {"begin": "end", "start": "stop", "open": "close", "b": "e"}
#: Their `=` and `^` belong to another language.
_FOREIGN = re.compile(
    r"(?i).*(?:tikz|picture|axis|algo|forest|pgf|circuit|graph|diagram|tab|listing|code|bibl).*"
)
_LONGEST = 4_000


def unknown_closing(tokens: Tokens, at: int) -> str | None:
    r"""What closes the environment, or the macro such as `\be`, at `at`, if an equation lies between."""
    token = tokens[at]
    if (name := environment(token)) is not None and not _FOREIGN.fullmatch(name):
        closing = token.text.replace(r"\begin", r"\end", 1)
    elif found := _OPENER.fullmatch(token.text):
        closing = f"\\{_CLOSERS[found[1]]}{found[2]}"
    else:
        return None
    depth, has_sign = 0, False
    for end in range(at + 1, min(at + _LONGEST, len(tokens))):
        text = tokens[end].text
        if text == closing:
            return closing if has_sign and _is_formula(tokens[at + 1 : end]) else None
        depth += (text == "{") - (text == "}")
        has_sign |= text == "=" and not depth
        inner = environment(tokens[end]) or ""
        if depth <= 0 and (
            text in _OPENS_A_FORMULA or (inner and not re.search("ed$|split|array|cases|matrix", inner))
        ):
            break
    return None


def _is_formula(tokens: Tokens) -> bool:
    outside = {each.text for each in tokens}
    if "$" in outside and outside.isdisjoint([r"\text", r"\mbox"]):
        return False
    return not outside.isdisjoint({"+", "_", *_ONLY_IN_FORMULAS}) and not holds_prose(tokens)


class LooseMathematics:
    """Hears the running text, and notices an equation that no delimiter has opened."""

    def __init__(self) -> None:
        self._foreign = 0
        self.restart()

    def restart(self) -> None:
        self._sign: Token | None = None
        self._is_formula = self._is_told = False

    def hear(self, token: Token) -> Token | None:
        """The `=` of such an equation, once in a line."""
        begun, ended = environment(token), environment(token, "end")
        if _FOREIGN.fullmatch(begun or ended or ""):
            self._foreign = max(0, self._foreign + (1 if begun else -1))
        is_past = self._is_told and self._sign is not None and token.line != self._sign.line
        if is_past or token.text == PARAGRAPH or begun or ended or self._foreign:
            self.restart()
        elif token.text == "=":
            self._sign = self._sign or token
        self._is_formula |= token.text in _ONLY_IN_FORMULAS
        if self._sign is None or not self._is_formula or self._is_told:
            return None
        self._is_told = True
        return self._sign


def holds_prose(tokens: Tokens) -> bool:
    """Whether words stand outside all braces, as they do when a delimiter is missing."""
    depth, outside = 0, []
    for token in tokens:
        depth += (token.text == "{") - (token.text == "}")
        outside.append(" " * token.spaced + (token.text if depth == 0 and len(token.text) == 1 else "#"))
    words = re.split(r"[ ,.:]+", "".join(outside))
    is_word = [bool(re.fullmatch(r"(?=.*[aeiou])[A-Za-z][a-z]{1,20}", word)) for word in words]
    return any(a and b and len(words[at] + words[at + 1]) > 5 for at, (a, b) in enumerate(pairwise(is_word)))
