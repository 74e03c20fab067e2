"""The verdict on a claim in LaTeX, which may have several readings. It is refuted only if all are false."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from proofs.claims.assumed import assume_domain
from proofs.claims.claim import Claim, Domain
from proofs.claims.verdict import Outcome, Verdict
from proofs.commands.answer import Answer
from proofs.notation.english import counterexample_text
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.equation import readings_of
from proofs.notation.text.printer import claim_text
from proofs.notation.text.vocabulary import maybe_constants
from proofs.runtime import workers
from proofs.witnesses import exact

#: Is given a claim, and a function that takes each interim answer.
Judge: TypeAlias = Callable[[Claim, Callable[[Answer], None]], Answer]
_TRIAL_UPTO = 8
_ADVICE = "to settle it, use SymPy's syntax"


def judge_readings(text: str, domain: Domain, judge: Judge) -> Answer:
    """The answer under the first reading that is not refuted. Raises `ParseError`."""
    found = readings_of(text, domain)
    holding = [each for each in found if _holds_at_first(each.value)] if len(found) > 1 else []
    fair = [each for each in holding if not each.strained] or found[:1]
    doubts = [
        *(f"it may mean {claim_text(each.value)}: {_ADVICE}" for each in holding if each.strained),
        *(f"{doubt}: {_ADVICE}" for each in found for doubt in each.doubts),
        *(
            f"{name} may be a particular number: if not, rename it"
            for name in maybe_constants(found[0].value)
        ),
    ]
    for reading in fair:
        pending = [] if reading is fair[-1] else ["it has another reading"]
        worded = partial(_worded, reading, doubts + pending)
        answer = judge(reading.value, partial(_post, worded))
        if answer.outcome is None or answer.outcome.verdict != Verdict.REFUTED:
            break
    return worded(answer)


def _post(worded: Callable[[Answer], Answer], answer: Answer) -> None:
    workers.post(worded(answer))


def _worded(reading: Reading[Claim], doubts: list[str], answer: Answer) -> Answer:
    answer = replace(answer, remarks=(*reading.notes, *answer.remarks))
    if not doubts or answer.outcome is None or (example := answer.outcome.counterexample) is None:
        return answer
    reason = f"as read, {counterexample_text(example)}, but {doubts[0]}"
    return replace(answer, outcome=Outcome(Verdict.UNDECIDED, reason))


def _holds_at_first(claim: Claim) -> bool:
    with suppress(exact.Unevaluable):
        tried = claim if claim.domain.variables else assume_domain(claim)
        return exact.check(tried, _TRIAL_UPTO).counterexample is None
    return False
