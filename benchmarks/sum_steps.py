"""The paper's self-contained sum steps: the engine beside SymPy's `doit` and `simplify`."""

from __future__ import annotations

from benchmarks.systems import Attempt, plain_sympy, proof_audit
from proofs import quicksort_variance
from proofs.claims.claim import Claim
from proofs.claims.expr import Binder, walk
from proofs.suite.gathering import modules_of, steps_of

_LIMIT = 20


def self_contained() -> list[Claim]:
    """The sound steps that the paper prints with a sum in them and no named sequence."""
    steps = [step for module in modules_of(quicksort_variance) for step in steps_of(module)]
    corrections = {step.correction for step in steps}
    printed = [step for step in steps if not step.supplied and step not in corrections]
    claims = [step.claim for step in printed if step.claim and step.erratum is None]
    return [
        claim
        for claim in dict.fromkeys(claims)
        if not claim.sequences and any(isinstance(node, Binder) for node in walk(claim.left - claim.right))
    ]


def compare() -> tuple[list[Attempt], list[Attempt]]:
    claims = self_contained()
    return proof_audit.attempts(claims, _LIMIT), plain_sympy.attempts_by_doit_and_simplify(claims, _LIMIT)
