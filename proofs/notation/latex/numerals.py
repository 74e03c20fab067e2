"""Reads a numeral in another base: 1011_2, 1\\,0110_2, AFE_{16} and (1, 1, 0)_2."""

from __future__ import annotations

import re

from proofs.claims.expr import Add, Expr, Mul, Num, Pow, Sym
from proofs.notation.latex.choices import Option
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.signs import words_of
from proofs.notation.latex.tokens import argument, text_at

_LONGEST = 200
_NOTE = "a subscript on a number was read as its base"
#: With one letter at the end, as in 2F_{16}, it is likelier a multiple of a term.
_MULTIPLE = re.compile(r"\d+[A-F]")


def numeral(reader: Cursor) -> Expr | None:
    """None, with nothing consumed, if none stands here."""
    tokens, is_bracketed = reader.tokens, reader.text == "("
    at, written = reader.at + is_bracketed, ""
    while len(written) < _LONGEST and re.fullmatch(r"[\dA-F,]+", text := _plain(text_at(tokens, at)), re.A):
        at, written = at + 1, written + text
    if (
        not written
        or (is_bracketed and text_at(tokens, at) != ")")
        or text_at(tokens, at + is_bracketed) != "_"
    ):
        return None
    script, end = argument(tokens, at + is_bracketed + 1)
    base, digits = "".join(each.text for each in script), written.replace(",", "")
    if "," in written and not (is_bracketed and written == ",".join(digits)):
        return None
    values = [int(each, 16) for each in digits]
    if not digits.isdecimal():
        if base != "16" or len(digits) < 2 or not _is_taken(reader, digits):
            return None
    elif len(digits) <= is_bracketed or not (_is_base(base, values) or (is_bracketed and base == "b")):
        return None
    if is_bracketed and digits == written:
        reader.choices.doubt("a bracket with a subscript is a rising or falling power")
    reader.choices.note(_NOTE)
    reader.at, radix = end, Num(int(base)) if base.isdecimal() else Sym(base)
    terms = tuple(Mul((Num(each), Pow(radix, Num(len(values) - at)))) for at, each in enumerate(values, 1))
    return Add(terms) if terms[1:] else terms[0]


def _is_base(text: str, digits: list[int]) -> bool:
    return bool(re.fullmatch("[0-9]{1,3}", text)) and int(text) > max(1, *digits)


def _plain(text: str) -> str:
    return words_of(text) or text


def _is_taken(reader: Cursor, digits: str) -> bool:
    reader.choices.doubt(f"the letters of {digits} are no digits", innocent=False)
    return not _MULTIPLE.fullmatch(digits) or bool(reader.choose(Option(), Option(), notation="numeral"))
