"""Reads a step under the values that the text has given its symbols, such as n = k + 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Binder, Sym, free_symbols, substitute, walk
from proofs.documents.context.conditions import Assignment
from proofs.documents.context.cues import Cue
from proofs.documents.steps.links import Step
from proofs.notation.english import listed
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.usage import COUNTERS
from proofs.notation.text.printer import to_text

_LINES_OF_A_BASE_CASE = 3


def substituted(reading: Reading[Claim], step: Step) -> Iterator[Reading[Claim]]:
    """With each value alone, then with several. The last note of each reading says with which."""
    claim = reading.value
    known = [each for each in reversed(step.context.assignments) if _applies(each, claim, step)]
    groups = [[each] for each in known if each.name in symbols_of(claim)]
    groups += [[each for each in known if free_symbols(each.value)], known, known[::-1]]
    seen = [claim]
    for group in groups:
        changed, used = _with_values(claim, group)
        # Values from different parts of the text, put together, can turn any variable into a number.
        is_sound = all(not free_symbols(b.value) & {a.name} for a, b in combinations(used, 2))
        if changed not in seen and is_sound and (len(used) == 1 or symbols_of(changed) <= symbols_of(claim)):
            seen.append(changed)
            said = listed(f"{each.name} = {to_text(each.value)} from line {each.line}" for each in used)
            strained = reading.strained or any(_looks_past(claim, each) for each in used)
            yield Reading(changed, (*reading.notes, f"with {said}"), reading.doubts, strained)


def is_plainly_meant(written: Claim, changed: Claim, step: Step) -> bool:
    """Whether a substitution among integers is what gives the two sides the same symbols."""
    gone = symbols_of(written) - symbols_of(changed)
    used = [each for each in step.context.assignments if each.name in gone]
    if not used or not gone <= COUNTERS or any(each.solved for each in used):
        return False
    if _is_balanced(written) or not _is_balanced(changed):
        return False
    if all(free_symbols(each.value) for each in used):
        return True
    line = step.place.line or 0
    return not symbols_of(changed) and all(0 <= line - each.line <= _LINES_OF_A_BASE_CASE for each in used)


def symbols_of(claim: Claim) -> frozenset[str]:
    return free_symbols(Add(claim.expressions))


def _is_balanced(claim: Claim) -> bool:
    return free_symbols(claim.left) == free_symbols(claim.right)


def _applies(value: Assignment, claim: Claim, step: Step) -> bool:
    """An equation is not proved by its own solution, or by an earlier statement of itself."""
    if not step.sign:
        return False
    if step.first and (claim.left == Sym(value.name) or (value.solved and not step.rewrites)):
        return False
    if Cue.TO_SOLVE in step.context.cues and not free_symbols(value.value) and not step.rewrites:
        return False
    has_sum = any(isinstance(node, Binder) for node in walk(Add(claim.expressions)))
    is_general = has_sum or Cue.IDENTITY in step.context.cues
    return bool(free_symbols(value.value)) or not (is_general and _looks_past(claim, value))


def _looks_past(claim: Claim, value: Assignment) -> bool:
    """Whether the text may have moved on from a case such as n = 1 to the general one."""
    on_both_sides = all(value.name in free_symbols(side) for side in claim.expressions)
    if value.near or value.solved or not on_both_sides:
        return False
    return not free_symbols(value.value) or (_is_balanced(claim) and value.name in COUNTERS)


def _with_values(claim: Claim, assignments: list[Assignment]) -> tuple[Claim, list[Assignment]]:
    used = []
    for each in assignments:
        if each.name in symbols_of(claim):
            left, right = (substitute(side, {each.name: each.value}) for side in claim.expressions)
            claim = replace(claim, left=left, right=right)
            used.append(each)
    return claim, used
