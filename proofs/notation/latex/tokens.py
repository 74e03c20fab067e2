"""Cuts LaTeX into tokens that know their place.

pylatexenc's tokens are used rather than its tree, in which a display that a macro opens is plain text and
one unclosed brace swallows the rest of the document.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

PARAGRAPH = r"\par"
#: Begins the token that stands for a macro whose expansion did not end.
STOPPED = "\\stopped "
OPENERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
CLOSERS = {closer: opener for opener, closer in OPENERS.items()}

_VERBATIM = re.compile(r"(?i:.*verbatim.*)|lstlisting|minted|comment|alltt|filecontents\*?|asy|py\w*|sage\w*")
_INLINE_VERBATIM = {
    **dict.fromkeys(["verb", "lstinline"], re.compile(r"\*?(?:\[[^\]\n]*\])?(?:\{.*?\}|(\S).*?\1)")),
    **dict.fromkeys(["url", "href"], re.compile(r"\{[^}\n]*\}")),
    "mintinline": re.compile(r"\{\w*\}(?:\{.*?\}|(\S).*?\1)"),
}


class Token(NamedTuple):
    r"""One character, a `\command`, or a whole `\begin{name}`. `spaced`: white space comes before it."""

    text: str
    line: int = 1
    file: str = ""
    spaced: bool = False
    position: int = 0


Tokens = Sequence[Token]


class Unread(Exception):
    """Notation that the reader does not know. It is no fault of the author's."""

    def __init__(self, problem: str, token: Token | None = None) -> None:
        super().__init__(problem, token)
        self.problem, self.token = problem, token

    def __str__(self) -> str:
        return self.problem


class Malformed(Unread):
    """A formula that states nothing under any reading."""


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def tokenize(text: str, file: str = "") -> list[Token]:
    r"""Comments and verbatim text are left out, and a blank line becomes `\par`.

    >>> [token.text for token in tokenize(r"\frac1n % note")]
    ['\\frac', '1', 'n']
    """
    return list(_scan(text, file))


def _scan(text: str, file: str) -> Iterator[Token]:
    # A claim in plain text does not wait for these to load.
    from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream, LatexWalkerParseError
    from pylatexenc.macrospec import LatexContextDb

    walker = LatexWalker(text, latex_context=LatexContextDb(), tolerant_parsing=False)
    state = walker.make_parsing_state()
    position, spaced = 0, False
    while position < len(text):
        try:
            found = walker.get_token(position, parsing_state=state)
        except LatexWalkerEndOfStream:
            return
        except (LatexWalkerParseError, IndexError):
            # A \begin with no name, or a backslash at the very end.
            position = text.index("\\", position)
            yield Token("\\", walker.pos_to_lineno_colno(position)[0], file, spaced, position)
            position += 1
            continue
        kind, word, position = found.tok, found.arg, found.pos + found.len
        spaced = spaced or bool(found.pre_space)
        if kind == "comment":
            continue
        if (end := _verbatim_end(kind, word, text, position)) is not None:
            position = end
            continue
        line = walker.pos_to_lineno_colno(found.pos)[0]
        for spelling in _spellings(kind, word):
            yield Token(spelling, line, file, spaced, found.pos)
            spaced = False
        spaced = kind == "macro" and bool(found.post_space)


def _verbatim_end(kind: str, word: str, text: str, position: int) -> int | None:
    if kind == "begin_environment" and _VERBATIM.fullmatch(word):
        end = text.find(closing := rf"\end{{{word}}}", position)
        return None if end < 0 else end + len(closing)
    if kind == "macro" and word in _INLINE_VERBATIM:
        found = _INLINE_VERBATIM[word].match(text, position)
        return found.end() if found else None
    return None


def _spellings(kind: str, word: str) -> list[str]:
    if kind == "macro":
        return ["\\ " if word.isspace() else "\\" + word]
    if kind.endswith("_environment"):
        return [rf"\{kind.removesuffix('_environment')}{{{word}}}"]
    if word == "$$":
        return ["$", "$"]
    return [PARAGRAPH if word.isspace() else word]


def source_text(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX again, on one line."""
    parts: list[str] = []
    for token in tokens:
        joins = bool(parts) and len(parts[-1]) > 1 and parts[-1][-1].isalpha() and token.text[0].isalpha()
        parts += [" "] * (bool(parts) and (token.spaced or joins)) + [token.text]
    return "".join(parts)


def environment(token: Token, edge: str = "begin") -> str | None:
    """The name of the environment that this token begins, or ends, without its star."""
    prefix = f"\\{edge}{{"
    return token.text[len(prefix) : -1].rstrip("*") if token.text.startswith(prefix) else None


def text_at(tokens: Tokens, at: int) -> str:
    return tokens[at].text if 0 <= at < len(tokens) else ""


def group_end(tokens: Tokens, start: int) -> int | None:
    """Where the bracket that opens at `start` closes. Brackets of other kinds do not count."""
    opener, depth = tokens[start].text, 0
    for at in range(start, len(tokens)):
        depth += (tokens[at].text == opener) - (tokens[at].text == OPENERS[opener])
        if depth == 0:
            return at
    return None


def argument(tokens: Tokens, start: int) -> tuple[Tokens, int]:
    """The one token or the group in braces at `start`, as TeX takes an argument, and where it ends."""
    if text_at(tokens, start) == "{" and (end := group_end(tokens, start)) is not None:
        return tokens[start + 1 : end], end + 1
    return tokens[start : start + 1], min(start + 1, len(tokens))


def after_option(tokens: Tokens, start: int) -> int:
    """The place after an optional argument in square brackets, if one stands at `start`."""
    if text_at(tokens, start) == "[" and (end := group_end(tokens, start)) is not None:
        return end + 1
    return start


def split(tokens: Tokens, separators: Iterable[str]) -> tuple[list[Tokens], list[Token]]:
    """The parts between the separators that stand outside all brackets, and those separators."""
    wanted, depth, start = frozenset(separators), 0, 0
    parts: list[Tokens] = []
    found = []
    for at, token in enumerate(tokens):
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        if depth == 0 and token.text in wanted:
            parts.append(tokens[start:at])
            found.append(token)
            start = at + 1
    return [*parts, tokens[start:]], found
