"""A paper's own way of writing a sequence, such as `P(C_n = k)`.

It is plain text and never LaTeX, so that nothing a user wrote reaches TeX as a command.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from proofs.notation.latex.printer import name_latex

_TOKEN = re.compile(r"(_?)([^\W\d_]+|[0-9]+)|(\S)")
_SIGNS = {**{each: each for each in "()[],;=<>"}, "|": r"\mid", "≤": r"\le", "≥": r"\ge"}
_LONGEST = 80


def template(text: str, parameters: Sequence[str]) -> tuple[str | int, ...]:
    r"""Pieces of LaTeX, and between them the number of each argument. Raises `ValueError`.

    >>> template("P(C_n = k)", ["n", "k"])
    ('P', '(', 'C', '_{', 0, '}', ' = ', 1, ')')
    """
    if len(text) > _LONGEST:
        raise ValueError(f"a notation has at most {_LONGEST} characters")
    pieces: list[str | int] = []
    previous = "("
    for lowered, word, sign in _TOKEN.findall(text):
        if sign:
            if sign not in _SIGNS:
                raise ValueError(f"a notation holds letters, digits, _ and {' '.join(_SIGNS)}, not {sign!r}")
            pieces.append(sign if sign in "()[],;" else f" {_SIGNS[sign]} ")
            previous = sign
            continue
        # An argument may be a sum, so it has to stand alone: in a subscript, or between signs.
        if previous != "name" if lowered else previous not in _SIGNS or previous in ")]":
            raise ValueError(f"{lowered}{word} cannot stand there in the notation {text!r}")
        piece = parameters.index(word) if word in parameters else _name(word)
        pieces += ["_{", piece, "}"] if lowered else [piece]
        previous = "name" if not lowered and word not in parameters else "argument"
    for number, name in enumerate(parameters):
        if number not in pieces:
            raise ValueError(f"the notation {text!r} does not show the parameter {name}")
    return tuple(pieces)


def _name(word: str) -> str:
    return word if word.isdigit() else name_latex(word).replace(r"\mathit", r"\mathrm")
