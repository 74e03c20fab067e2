"""A part that is not read, as a term of an unknown function.

Its name is what is printed, with a slot for each letter, and the letters are its arguments. So it is the
same function wherever it is printed the same, and a value for a letter reaches into it.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from proofs.claims.expr import Expr, Sym, Term, free_symbols, substitute, walk
from proofs.notation.latex.signs import is_letter, name_of
from proofs.notation.latex.tokens import Tokens, source_text
from proofs.notation.text.printer import to_text

#: These begin the name of a part, and that of a function, such as log, whose argument is read.
PART, FUNCTION = "?", "!"
#: The name of the operator that gives a sequence its generating function.
GENERATING = "G_cal"
#: Where a sum with no last term is cut off. A claim about it holds for every such place.
TOP = Sym("top")
ENDLESS = r"\infty is not read: a sum or product with no last term is only compared term by term"
CUT_OFF = "an endless sum or product was cut off at top: the step follows if it converges absolutely"
_SLOT = re.compile(r"#(\d+);")


def printed_part(tokens: Tokens, own: Collection[str] = ()) -> Term:
    """`own` letters are bound within it."""
    letters: dict[str, int] = {}
    slotted = [
        token._replace(text=f"#{letters.setdefault(name_of(token.text), len(letters))};")
        if is_letter(token.text) and name_of(token.text) not in own
        else token
        for token in tokens
    ]
    text = source_text(each._replace(spaced=False) for each in slotted)
    return Term(PART + text, tuple(map(Sym, letters)))


def applied_part(operator: str, operand: Expr, closing: str = "") -> Term:
    """Of an operator that is not read, on an operand that is."""
    free = free_symbols(operand)
    letters = dict.fromkeys(
        node.name for node in walk(operand) if isinstance(node, Sym) and node.name in free
    )
    slotted = substitute(operand, {name: Sym(f"#{at};") for at, name in enumerate(letters)})
    return Term(f"{PART}{operator}[{shown(slotted)}{closing}]", tuple(map(Sym, letters)))


def is_part(expr: Expr) -> bool:
    return isinstance(expr, Term) and expr.name.startswith((PART, FUNCTION))


def narrowed(part: Term, integers: Collection[str]) -> Term:
    """With only the `integers` left as arguments. Any other letter has one value throughout a claim."""
    kept: list[Expr] = []

    def filled(slot: re.Match[str]) -> str:
        arg = part.args[int(slot[1])]
        if isinstance(arg, Sym) and arg.name not in integers:
            return f"{{{arg.name}}}"
        kept.extend([arg] * (arg not in kept))
        return f"#{kept.index(arg)};"

    return Term(_SLOT.sub(filled, part.name), tuple(kept))


def part_text(part: Term) -> str:
    text = _SLOT.sub(lambda slot: f"{{{shown(part.args[int(slot[1])])}}}", part.name[1:])
    return re.sub(r"(?<![\^_}])\{(\w+)\}(?!\{)", r" \1", text).replace("( ", "(").replace("[ ", "[").strip()


def shown(expr: Expr) -> str:
    """Without the marks that say how each name was written."""
    return re.sub(r"_\^?(?:\(\))?(?='*\()", "", to_text(expr))
