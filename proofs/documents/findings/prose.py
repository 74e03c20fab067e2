"""Formulas with a sign in them that claim nothing: lists, words, maps, and what the text only supposes."""

from __future__ import annotations

from dataclasses import replace

from proofs.claims.verdict import Outcome, Verdict
from proofs.documents.context.roles import Role
from proofs.documents.context.scope import Context
from proofs.documents.findings.finding import Finding
from proofs.documents.steps.links import Step
from proofs.notation.latex.signs import CLAIMING, DOTS, words_of
from proofs.notation.latex.tokens import Tokens, group_end, split, text_at

MAPS_AND_MEMBERS = frozenset([r"\mapsto", r"\gets", r"\in", r"\notin"])


def no_claim(step: Step) -> str | None:
    """Why an equation is not one between numbers."""
    if any(map(_is_list, (step.left, step.right))):
        return "it gives a list, a tuple or a set"
    if any(
        all(len(words_of(each.text) or "") > 1 or each.text == DOTS for each in side)
        for side in (step.left, step.right)
    ):
        return "a side of it is words"
    return None


def unless_supposed(finding: Finding, step: Step, context: Context) -> Finding:
    outcome = finding.outcome
    if is_bound_in_passing(step) and not _holds_throughout(finding, context):
        return Finding(Outcome(Verdict.NO_CLAIM, "a bound in the running text may be a condition"))
    is_supposed = context.role in (Role.SUPPOSES, Role.CONFINES) and step.first and step.sign in CLAIMING
    if is_supposed and outcome.verdict == Verdict.UNDECIDED and not (outcome.suspect or step.rewrites):
        return replace(
            finding, outcome=Outcome(Verdict.NO_CLAIM, "the text supposes it"), claim=None, notes=()
        )
    return finding


def is_bound_in_passing(step: Step) -> bool:
    return step.place.display is None and CLAIMING.get(step.sign, "=")[0] in "<>"


def _holds_throughout(finding: Finding, context: Context) -> bool:
    """One that needs a later start than the text gives it may be what picks that start."""
    is_narrowed = finding.raised or bool(finding.values) or context.role == Role.CONFINES
    return finding.outcome.verdict == Verdict.PROVED and not is_narrowed


def _is_list(side: Tokens) -> bool:
    opener = text_at(side, 0)
    is_bracketed = opener in ("(", "[", r"\{") and group_end(side, 0) == len(side) - 1
    separators = (",", ":", "|") if opener == r"\{" else (",",)
    if any(each.text == r"\begin{cases}" for each in side):
        return False
    return side[0].text == r"\emptyset" or bool(split(side[1:-1] if is_bracketed else side, separators)[1])
