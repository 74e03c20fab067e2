"""The job of judging one step, and its result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from proofs import kernel
from proofs.claims.claim import Claim
from proofs.claims.verdict import Excuse, Outcome, Verdict
from proofs.documents.context.conditions import Assignment
from proofs.documents.context.facts import Basis
from proofs.documents.context.scope import Context
from proofs.documents.steps.links import Step
from proofs.notation.latex.usage import Names, Usage


@dataclass(frozen=True)
class Job:
    """`document` says how the names of the step are used elsewhere. It is judged on the facts of `basis`, and
    if it is false there, the `doubts` are about them.
    """

    step: Step
    context: Context
    document: Usage
    upto: int
    timeout: float
    lemmas: Mapping[str, kernel.Theorem] = field(default_factory=dict)
    sympy: bool = False
    basis: Basis = field(default_factory=Basis)
    doubts: tuple[Excuse, ...] = ()


@dataclass(frozen=True)
class Finding:
    """`notes` say how the step was read. An `open` equation is no identity, and may bind its symbols.

    A `near_miss` is one small change away from an identity, and too long for that to be chance.
    It `rests_on` the steps with these ids and on `values`, and
    `origins` has those that define each sequence of its claim. It is `raised` if it needs a later start.
    """

    outcome: Outcome
    claim: Claim | None = None
    notes: tuple[str, ...] = ()
    open: bool = False
    near_miss: bool = False
    rests_on: tuple[str, ...] = ()
    values: tuple[Assignment, ...] = ()
    origins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    raised: bool = False


def undecided(
    reason: str, claim: Claim | None = None, notes: tuple[str, ...] = (), open: bool = False
) -> Finding:
    return Finding(Outcome(Verdict.UNDECIDED, reason), claim, notes, open)


def names_for(job: Job) -> Names:
    notation = job.context.notation
    return Names(
        job.step.usage,
        job.document,
        notation.arities,
        unknowns=True,
        operators=notation.operators,
        topics=notation.topics,
        integers=frozenset(name for each in job.context.conditions if each.integer for name in each.names),
    )
