"""Reads F|_a^b, [F]_a^b and F|_{x=a}."""

from __future__ import annotations

from proofs.claims.expr import Expr, Sym, free_symbols, substitute
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.tokens import Unread, split


def evaluated(expr: Expr, reader: Cursor) -> Expr:
    """The reader stands before the scripts. With no `x =`, the letter is the one that they do not hold."""
    below, above, primes = reader.scripts()
    scripts = [list(map(reader.inner, split(each, "=")[0])) for each in (below, above) if each]
    named = {each for script in scripts for each in script[:-1]}
    ends = [script[-1] for script in scripts]
    letters: set[Expr] = set(named) or set(map(Sym, free_symbols(expr).difference(*map(free_symbols, ends))))
    if len(letters) > 1 and not named and len(usual := [each for each in "xk" if Sym(each) in letters]) == 1:
        reader.choices.note(f"an evaluation bar was read as one in {usual[0]}")
        letters = {Sym(usual[0])}
    letter = letters.pop() if len(letters) == 1 else None
    if primes or not below or not (named or above) or not isinstance(letter, Sym):
        raise Unread("the evaluation bar does not show which letter gets a value", reader.token)
    if letter.name not in free_symbols(expr):
        raise Unread(f"what stands before the evaluation bar does not show {letter.name}", reader.token)
    reader.choices.doubt("an evaluation bar covers more, or less, than was read")
    values = [substitute(expr, {letter.name: end}) for end in ends]
    return values[0] if above is None else values[1] - values[0]
