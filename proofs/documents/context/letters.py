"""Decides whether H, F, L and C stand for the usual sequences in a document."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from proofs.claims.expr import Num, Sym, Term, free_symbols
from proofs.documents.context.conditions import READING_SECONDS
from proofs.documents.context.cues import Cue
from proofs.documents.steps.links import Step
from proofs.documents.tex.layout import Document
from proofs.notation.functions import BY_LETTER
from proofs.notation.latex.choices import Choices
from proofs.notation.latex.grammar import read_formula
from proofs.notation.latex.linear import is_linear
from proofs.notation.latex.meaning import Notation, claim_of
from proofs.notation.latex.spelling import DEFINES, DOTS
from proofs.notation.latex.tokens import Unread, text_at
from proofs.notation.latex.usage import INDEXED, Names, Usage, is_name
from proofs.notation.latex.values import sample_points, value_at
from proofs.runtime.deadline import OutOfTime, time_limit


def with_standard_letters(
    notation: Notation, document: Document, steps: list[Step], usage: Usage
) -> Notation:
    """A letter has its usual meaning if the text names it and defines it no other way.

    H needs no naming where it stands in a sum.
    """
    text = " ".join([document.title, *(each.before for each in document.formulas), document.after])
    standard, guessed = set(), set()
    for letter in BY_LETTER.keys() - notation.arities.keys():
        named = bool(re.search(BY_LETTER[letter].named_by, text, re.IGNORECASE))
        if not named and letter + INDEXED in usage.called:
            continue
        verdicts = []
        for step in (step for step in steps if text_at(step.left, 0) == letter):
            with suppress(OutOfTime), time_limit(READING_SECONDS):
                verdicts.append(_agrees(step, letter, named))
        if False in verdicts:
            continue
        if named or (letter == "H" and (True in verdicts or any(_sums_over(step, letter) for step in steps))):
            standard.add(letter)
        elif BY_LETTER[letter].familiar:
            guessed.add(letter)
    return replace(notation, standard=frozenset(standard), guessed=frozenset(guessed))


def _sums_over(step: Step, letter: str) -> bool:
    tokens = [*step.left, *step.right]
    indexed = any(a.text == letter and b.text in "_^" for a, b in pairwise(tokens))
    return indexed and bool(step.sign) and any(token.text in (r"\sum", DOTS) for token in tokens)


def _agrees(step: Step, letter: str, named: bool) -> bool | None:
    """Whether a step that defines the letter fits its usual meaning. None if it defines nothing."""
    if step.sign not in ("=", DEFINES) or not step.first or not is_name(step.left):
        return None
    notation = Notation(standard=frozenset(letter))
    names = Names(step.usage, arities=notation.arities)
    defines = step.sign == DEFINES or Cue.DEFINED in step.context.cues
    try:
        left, right = (read_formula(side, names, Choices()) for side in (step.left, step.right))
    except Unread:
        return False if defines and not named else None
    match left:
        case Term(_, (Num(0 | 1 | 2),)) if isinstance(right, Num):
            pass
        case Term(_, (Sym(),)) if defines:
            pass
        case Term(_, (index,)) if (
            not named and is_linear(index) and free_symbols(left) <= free_symbols(right)
        ):
            pass
        case _:
            return None
    claim = claim_of(left, right, notation, Choices())
    values = [
        [value_at(side, point) for side in (claim.left, claim.right)]
        for point in sample_points([left, right])
    ]
    return all(ours == theirs for ours, theirs in values)
