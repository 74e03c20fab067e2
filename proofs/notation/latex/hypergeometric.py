"""Reads F(a, b; c; z), and the same with its parameters in two rows, as the series that it stands for."""

from __future__ import annotations

from proofs.claims.analytic import INFINITY
from proofs.claims.expr import Call, Expr, Mul, Num, Sum, Sym, free_symbols, fresh_name
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.signs import ROW, is_digit
from proofs.notation.latex.support import LAST, Support
from proofs.notation.latex.tokens import Tokens, Unread, argument, environment, group_end, split, text_at
from proofs.notation.latex.usage import after_scripts


def hypergeometric(reader: Cursor) -> Expr:
    """Raises `Unread` if none stands here."""
    tokens, at = reader.tokens, reader.at
    at = argument(tokens, at + 1)[1] if reader.text == "_" else at
    start = after_scripts(tokens, at + 1)
    is_plain = all(each.text in "_{}" or is_digit(each.text) for each in tokens[at + 1 : start])
    end = group_end(tokens, start) if text_at(tokens, start) in ("(", "[") else None
    if text_at(tokens, at) != "F" or not is_plain or end is None:
        raise Unread("it is no hypergeometric series", reader.token)
    above, below, place = _groups(tokens[start + 1 : end], reader)
    upper, lower = (
        [reader.inner(each) for each in split(row, ",")[0]] if row else [] for row in (above, below)
    )
    z = reader.inner(place)
    k = Sym(fresh_name("k", free_symbols(Mul((z, *upper, *lower))) | reader.names.chain.bare))
    top, bottom = ([Call("rf", (each, k)) for each in row] for row in (upper, lower))
    term = Mul((*top, z**k)) / Mul((*bottom, Call("factorial", (k,))))
    last = Support(k.name, (), reader).end(term, LAST)
    reader.choices.note("F was read as the hypergeometric series")
    reader.choices.doubt("F is continued beyond its series, or is a limit at a lower parameter")
    reader.at = end + 1
    return Sum(term, k.name, Num(0), INFINITY if last is None else last.limit)


def _groups(content: Tokens, reader: Cursor) -> list[Tokens]:
    """The upper parameters, the lower ones, and the argument."""
    *rows, place = split(content, ("|", ";"))[0]
    if len(rows) == 1:
        stack = argument(rows[0], 0)[0] if argument(rows[0], 0)[1] == len(rows[0]) else rows[0]
        bare = [each for each in stack if not (environment(each) or environment(each, "end"))]
        rows = split(bare, (ROW, r"\atop"))[0]
        rows = rows[:2] if rows[2:] and not any(rows[2:]) else rows
    if len(rows) != 2:
        raise Unread("it is no hypergeometric series", reader.token)
    return [*rows, place]
