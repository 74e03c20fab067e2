"""What in the context of a false step may make it true."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Binder, Expr, Mul, Neg, Sym, Term, contains, product_of
from proofs.claims.verdict import Counterexample, Excuse
from proofs.documents.context.conditions import Assignment, Stated
from proofs.documents.context.scope import Context
from proofs.documents.findings.assertion import has_fractions
from proofs.documents.findings.given import given_for
from proofs.documents.findings.substitution import is_needed, substituted, value_text
from proofs.documents.steps.links import Step
from proofs.notation.english import listed
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.tokens import source_text
from proofs.notation.latex.values import value_at
from proofs.notation.letters import COMPLEMENTS, COUNTERS
from proofs.notation.text.printer import condition_text
from proofs.policy.domains import fitted
from proofs.policy.trial import is_telling

_ROUNDING = Fraction(1, 500)
_LINES_OF_A_CASE = 6
_BRACKETED_NUMBER = re.compile(r"[\w})!] \((\d{1,100})\)$")


def from_context(claim: Claim, failure: Counterexample, step: Step, context: Context) -> Iterator[Excuse]:
    names, whole = claim.symbols, claim.left - claim.right
    if _is_rounded(step, failure):
        yield Excuse("a decimal was rounded", innocent=True, shown=True)
    if (modulus := _modulus(claim, step, failure)) is not None:
        yield Excuse(f"({modulus}) marks a congruence, and is no factor", shown=True)
    yield from _out_of_scope(claim, step, context)
    if bound := sorted(names & context.hypotheses):
        yield Excuse(f"it rests on what its sentence says of {listed(bound)}", innocent=True)
    if has_fractions(whole) and (defined := sorted(names.intersection(context.defined))):
        yield Excuse(
            f"it rests on what line {context.defined[defined[0]].line} says of {defined[0]}", innocent=True
        )
    if failure.is_undefined and (has_fractions(whole) or contains(whole, Term)):
        yield Excuse("a convention gives both sides a value", innocent=True)


def _is_rounded(step: Step, failure: Counterexample) -> bool:
    digits = [len(each) for each in re.findall(r"\d\.(\d+)", step.printed.replace(" ", ""))]
    if not digits or failure.is_undefined or len(failure.left + failure.right) > 1_000:
        return False
    try:
        left, right = (Fraction(each.removeprefix("about ")) for each in (failure.left, failure.right))
    except ValueError:
        return False
    return abs(left - right) <= max(Fraction(1, 10 ** max(digits)), abs(right) * _ROUNDING)


def _modulus(claim: Claim, step: Step, failure: Counterexample) -> int | None:
    """The number in brackets that stands apart at the end of a side, if the sides agree modulo it."""
    for tokens, own, other in ((step.left, claim.left, claim.right), (step.right, claim.right, claim.left)):
        if found := _BRACKETED_NUMBER.search(source_text(tokens)):
            modulus = int(found[1])
            gap = value_at(_without_last_factor(own) - other, failure.point, claim.sequences)
            if modulus > 1 and gap is not None and gap % modulus == 0:
                return modulus
    return None


def _without_last_factor(expr: Expr) -> Expr:
    match expr:
        case Add((*others, last)):
            return Add((*others, _without_last_factor(last)))
        case Neg(inner):
            return Neg(_without_last_factor(inner))
        case Mul((*others, _)):
            return product_of(others)
    return expr


def _out_of_scope(claim: Claim, step: Step, context: Context) -> Iterator[Excuse]:
    """What was said of the letters, is not in scope, and would make the claim hold."""
    names = claim.symbols
    has_sum = contains(claim.left - claim.right, Binder)
    values = [
        each
        for each in (*context.mentions, *context.values)
        if isinstance(each, Assignment)
        and (
            not each.is_number
            or is_needed(each, claim)
            or (not has_sum and (step.place.line or 0) - each.line < _LINES_OF_A_CASE)
        )
    ]
    customary = Assignment(COMPLEMENTS[1], 1 - Sym(COMPLEMENTS[0]), 0)
    ever = (*context.defined.values(), customary)
    old = (each for each in ever if each.names <= names and each.name not in COUNTERS)
    for group in (*([each] for each in (*reversed(values), *old) if each.name in names), values):
        changed = substituted(Reading(claim), group).value
        if changed != claim and _holds(changed, context):
            used = [each for each in group if each.name in names]
            yield Excuse(
                listed(map(value_text, used)),
                innocent=True,
                shown=any(is_needed(each, claim) for each in used),
            )
            return
    stated = [
        each
        for each in context.mentions
        if isinstance(each, Stated) and each.condition is not None and each.names <= names
    ]
    latest = tuple({each.topic: each for each in stated}.values())
    if latest and _holds(claim, replace(context, standing=(*latest, *context.standing)), must_tell=True):
        said = (
            f"{condition_text(each.condition)} from line {each.line}"
            for each in latest
            if each.condition is not None
        )
        yield Excuse(listed(said), innocent=True)


def _holds(claim: Claim, context: Context, must_tell: bool = False) -> bool:
    fit = fitted(claim, given_for(claim, context))
    return fit.holds and (not must_tell or is_telling(fit.claim))
