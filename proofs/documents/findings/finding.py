"""The job of judging one step, and its result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from proofs import kernel
from proofs.claims.claim import Claim
from proofs.claims.verdict import Outcome, Verdict
from proofs.documents.context.scope import Context
from proofs.documents.steps.links import Step
from proofs.notation.latex.usage import Usage


@dataclass(frozen=True)
class Job:
    """`document` says how the names of the step are used elsewhere."""

    step: Step
    context: Context
    document: Usage
    upto: int
    timeout: float
    lemmas: Mapping[str, kernel.Theorem] = field(default_factory=dict)
    sympy: bool = False


@dataclass(frozen=True)
class Finding:
    """`notes` say how the step was read. An `open` equation is no identity, and may bind its symbols.

    A `near_miss` is one small change away from an identity, and too long for that to be chance.
    """

    outcome: Outcome
    claim: Claim | None = None
    notes: tuple[str, ...] = ()
    open: bool = False
    near_miss: bool = False


def undecided(
    reason: str, claim: Claim | None = None, notes: tuple[str, ...] = (), open: bool = False
) -> Finding:
    return Finding(Outcome(Verdict.UNDECIDED, reason), claim, notes, open)
