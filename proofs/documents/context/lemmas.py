"""The lemmas of a definitions file. They are proved like any claim, and only then may steps use them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from proofs import engine, kernel
from proofs.claims.claim import Claim
from proofs.claims.expr import Expr, Term, walk
from proofs.claims.record import Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.runtime import workers

INTERNAL_ERROR = "internal error"
_Results = list[tuple[Outcome, kernel.Theorem | None]]


@dataclass(frozen=True)
class Lemma:
    """`by` names the earlier lemmas, and the sequences, that its proof may use."""

    name: str
    claim: Claim
    by: tuple[str, ...]

    @property
    def id(self) -> str:
        return f"lemma_{self.name}"


def prove_lemmas(
    lemmas: tuple[Lemma, ...], upto: int, timeout: float, sympy: bool = False
) -> tuple[list[Record], dict[str, kernel.Theorem]]:
    """A record for each, and the theorems of those that were proved."""
    if not lemmas:
        return [], {}
    limit = workers.hard_limit(timeout * len(lemmas) * (1 + sympy))
    [found] = workers.run_jobs(_decide_all, [(lemmas, upto, timeout, sympy)], seconds=limit)
    if isinstance(found, workers.Stopped):
        reason = f"{INTERNAL_ERROR}: {found.message}" if found.cause == "error" else found.message
        unreached = Outcome(Verdict.UNDECIDED, reason), None
        found = [*(found.interim or ()), *[unreached] * len(lemmas)]
    records = []
    theorems: dict[str, kernel.Theorem] = {}
    for lemma, (outcome, theorem) in zip(lemmas, found, strict=False):
        records.append(
            Record(lemma.id, outcome, lemma.claim, lemma.name, uses=uses_of(outcome), supplied=True)
        )
        theorems |= {} if theorem is None else {lemma.id: theorem}
    return records, theorems


def _decide_all(job: tuple[tuple[Lemma, ...], int, float, bool]) -> _Results:
    lemmas, upto, timeout, sympy = job
    results: _Results = []
    for lemma in lemmas:
        earlier = zip(lemmas, results, strict=False)
        cited = {each.id: theorem for each, (_, theorem) in earlier if theorem and each.name in lemma.by}
        outcome, theorem = engine.decide(
            lemma.claim, lemmas=cited, unfold=lemma.by, upto=upto, timeout=timeout
        )
        if sympy:
            outcome = engine.with_sympy(lemma.claim, outcome, cited, timeout=timeout)
        results.append((outcome, theorem))
        workers.post(results)
    return results


def uses_of(outcome: Outcome) -> tuple[str, ...]:
    return (*outcome.uses, *(f"definition_{name}" for name in outcome.unfolds))


def bearing_on(claim: Claim, theorems: Mapping[str, kernel.Theorem]) -> dict[str, kernel.Theorem]:
    """The lemmas whose left side shares a sequence with the claim, or has none."""
    names = _names(*claim.expressions)
    lefts = {key: _names(theorem.claim.left) for key, theorem in reversed(list(theorems.items()))}
    return {key: theorems[key] for key, own in lefts.items() if not own or own & names}


def _names(*exprs: Expr) -> set[str]:
    return {node.name for expr in exprs for node in walk(expr) if isinstance(node, Term)}
