"""Reads P(X_n = k), E[X_n] and Var(X_n) as terms of sequences.

The random variables and the relations go into the name, and the numbers become the arguments: P(C_n = k) is
P_C(n, k). Nothing is known of such a sequence unless the user declares it.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from proofs.claims.expr import Expr, Sym, Term
from proofs.notation.latex.signs import words_of
from proofs.notation.latex.tokens import Tokens, Unread, argument, group_end, source_text, split, text_at
from proofs.notation.latex.usage import is_name

_OPERATORS = {"P": "P", "Pr": "P", "Prob": "P", "E": "E", "Var": "Var", "var": "Var", "V": "Var"}
_FONTS = (r"\mathbb", r"\mathbf", r"\Bbb")
_JOINS = {"=": "", "|": "given", ",": "and", "<": "lt", ">": "gt", r"\le": "le", r"\ge": "ge", r"\ne": "ne"}


def operator_at(tokens: Tokens, at: int, read: Callable[[Tokens], Expr]) -> tuple[Expr, int] | None:
    """The probability or moment that starts here, if one does, and where it ends."""
    word, start = _operator(tokens, at)
    if word not in _OPERATORS or text_at(tokens, start) not in ("(", "[", r"\{"):
        return None
    if (end := group_end(tokens, start)) is None:
        return None
    parts, joins = split(tokens[start + 1 : end], _JOINS)
    if not any(map(_has_capital, parts)) or (word in ("P", "V") and {each.text for each in joins} <= {","}):
        return None
    words, args = [_OPERATORS[word]], list[Expr]()
    for part, join in zip(parts, ["", *(_JOINS[each.text] for each in joins)], strict=True):
        words += [join] * bool(join)
        if not _has_capital(part):
            args.append(read(part))
        elif is_name(part):
            words.append(part[0].text)
            args += map(read, split(argument(part, 2)[0], ",")[0]) if len(part) > 1 else []
        else:
            raise Unread(
                f"{word} of {source_text(part)} is not read, only of one random variable", tokens[at]
            )
    name = "_".join(words)
    if not re.fullmatch(r"\w+", name):
        raise Unread(f"this argument of {word} is not read", tokens[at])
    return Term(name, tuple(args)) if args else Sym(name), end + 1


def _operator(tokens: Tokens, at: int) -> tuple[str, int]:
    text = text_at(tokens, at)
    if text in _FONTS:
        content, after = argument(tokens, at + 1)
        return source_text(content), after
    for length in (4, 3, 2):
        if (word := "".join(each.text for each in tokens[at : at + length])) in _OPERATORS:
            return word, at + length
    return words_of(text) or text.removeprefix("\\"), at + 1


def _has_capital(tokens: Tokens) -> bool:
    return any(len(each.text) == 1 and each.text.isupper() and each.text != "N" for each in tokens)
