"""Writes out "f(x) is the generating function of {a_n}", in words or by Wilf's arrow, as an equation."""

from __future__ import annotations

import re

from proofs.documents.steps.chains import Chain, Link, Side
from proofs.notation.latex.signs import DEFINES, EXPONENTIAL, ORDINARY, name_of
from proofs.notation.latex.tokens import Token, Tokens, group_end, source_text, split, text_at, tokenize
from proofs.notation.latex.usage import is_term

_SAID = re.compile(
    r"\s*(?:is|be|denotes?) the (?:ordinary |(exponential) )?(?:power series )?generating function (?:of|for)"
    r"(?: (?:the|a) sequence)?\s*"
)
_RANGE = re.compile(r"(?:_\{?(?:n=|n\\ge)?(\d+)\}?(?:\^\{?\\infty\}?)?|_\{n\\in\\mathbb\{N\}\})?")


def with_generating_functions(pieces: list[Chain | str]) -> list[Chain | str]:
    found = list(pieces)
    for chain in (each for each in found if isinstance(each, Chain)):
        _write_arrows(chain)
    for at in reversed(range(len(found) - 2)):
        name, words, sequence = found[at : at + 3]
        if not (isinstance(name, Chain) and isinstance(words, str) and isinstance(sequence, Chain)):
            continue
        said, head = _SAID.fullmatch(" ".join(re.sub(r"\\\w+|[{}]", "", words).split())), name.sides[0].tokens
        if (
            not said
            or name.links
            or sequence.links
            or not is_term(head)
            or text_at(head, len(head) - 3) != "("
        ):
            continue
        if series := _series(sequence.sides[0].tokens, head[-2].text, bool(said[1])):
            link = Link(head[-1]._replace(text=DEFINES, spaced=True), 1, False)
            found[at : at + 3] = [Chain(name.formula, [name.sides[0], Side(series)], [link])]
    return found


def _write_arrows(chain: Chain) -> None:
    for at, link in enumerate(chain.links):
        if link.sign.text not in (ORDINARY, EXPONENTIAL):
            continue
        for own, other in (chain.sides[at : at + 2], chain.sides[at : at + 2][::-1]):
            letters = {name_of(each.text) for each in other.tokens}
            variable = next((each for each in "xzt" if each in letters), "x")
            if text_at(own.tokens, 0) == r"\{" and (
                series := _series(own.tokens, variable, link.sign.text == EXPONENTIAL)
            ):
                own.tokens = series
                chain.links[at] = Link(link.sign._replace(text="="), link.row, link.opens_row)
                break


def _series(sequence: Tokens, variable: str, is_exponential: bool) -> list[Token]:
    """Empty unless the sequence shows its term in n."""
    end = group_end(sequence, 0) if text_at(sequence, 0) == r"\{" else None
    term, scripts = (sequence, ()) if end is None else (sequence[1:end], sequence[end + 1 :])
    start = _RANGE.fullmatch(source_text(scripts).replace(" ", ""))
    texts = {each.text for each in term}
    if (
        not start
        or "n" not in texts
        or variable in texts
        or split(term, ",")[1]
        or not (end or is_term(term))
    ):
        return []

    def written(text: str) -> list[Token]:
        return [sequence[0]._replace(text=each.text, spaced=each.spaced) for each in tokenize(text)]

    power = rf"\frac{{{variable}^n}}{{n!}}" if is_exponential else f"{variable}^n"
    return [*written(rf"\sum_{{n={start[1] or 0}}}^\infty ("), *term, *written(rf") \cdot {power}")]
